//! Decompositions of complex matrices in doubles, for any rank.
//!
//! Each refuses an entry that is not finite, and returns after a bounded number of steps. For that
//! bound the eigenvalues and singular values come from faer's QR iterations at every size: its
//! divide and conquer finds roots in loops that have no limit.
//!
//! nalgebra only stores the matrices. Its own SVD is wrong on some singular ones
//! (<https://github.com/dimforge/nalgebra/issues/1172>).

use crate::double::{owned, view, view_mut};
use crate::largest;
use crate::matrix::{Mat, Svd, product, scaled};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, SelfAdjointEvdParams};
use faer::linalg::svd::{self as faer_svd, ComputeSvdVectors, SvdParams};
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Auto, Par, Side};
use nalgebra::DVector;
use num_complex::Complex64;

/// An entry this far below the largest is lost in any result, and its powers would underflow.
const NEGLIGIBLE: f64 = 1e-30;
/// The order from which faer is to divide and conquer.
const NEVER: usize = usize::MAX;

/// Why a decomposition was not found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// An entry of an argument, or of the result, is infinite or NaN.
    #[error("a matrix has an entry that is not finite")]
    NotFinite,
    /// The iteration reached its limit.
    #[error("a matrix decomposition did not converge")]
    NoConvergence,
}

/// A = U diag(λ) U†.
#[derive(Debug, Clone, PartialEq)]
pub struct Eigen {
    /// The eigenvalues λ, in rising order.
    pub eigenvalues: DVector<f64>,
    /// The unitary U, with a column for each eigenvalue.
    pub eigenvectors: Mat<f64>,
}

impl Eigen {
    /// U diag(λ) U†, with the eigenvalues as they are now.
    pub fn recompose(&self) -> Mat<f64> {
        let weighted = scaled(&self.eigenvectors, |_, j| self.eigenvalues[j]);
        product(&weighted, &self.eigenvectors.adjoint())
    }
}

/// The eigendecomposition of the Hermitian matrix that has the lower triangle of A.
pub fn eigen(a: &Mat<f64>) -> Result<Eigen, Failure> {
    let (a, order) = (flushed(a)?, a.nrows());
    let params = SelfAdjointEvdParams {
        recursion_threshold: NEVER,
        ..Auto::<Complex64>::auto()
    };
    let scratch = evd::self_adjoint_evd_scratch::<Complex64>(
        order,
        ComputeEigenvectors::Yes,
        Par::Seq,
        params.into(),
    );
    let (mut values, mut vectors) = (Diag::zeros(order), faer::Mat::zeros(order, order));
    evd::self_adjoint_evd(
        view(&a),
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        params.into(),
    )
    .map_err(|_| Failure::NoConvergence)?;
    Ok(Eigen {
        eigenvalues: real_parts(&values)?.into(),
        eigenvectors: finite(owned(vectors.as_ref()))?,
    })
}

/// The eigenvalues alone, in rising order, which is several times faster.
pub fn eigenvalues(a: &Mat<f64>) -> Result<Vec<f64>, Failure> {
    view(&flushed(a)?)
        .self_adjoint_eigenvalues(Side::Lower)
        .map_err(|_| Failure::NoConvergence)
}

/// Q and R with A = Q R. For an m × n matrix of any rank, Q has min(m, n) orthonormal columns, and
/// R is upper triangular.
pub fn qr(a: &Mat<f64>) -> Result<(Mat<f64>, Mat<f64>), Failure> {
    let qr = view(&flushed(a)?).qr();
    let (q, r) = (owned(qr.compute_thin_Q().as_ref()), owned(qr.thin_R()));
    Ok((finite(q)?, finite(r)?))
}

/// The thin decomposition of an m × n matrix, with min(m, n) singular values in falling order.
/// Unlike those of [`Real::svd`](crate::Real::svd), they may be zero.
pub fn svd(a: &Mat<f64>) -> Result<Svd<f64>, Failure> {
    let params = SvdParams {
        recursion_threshold: NEVER,
        ..Auto::<Complex64>::auto()
    };
    thin_svd(&flushed(a)?, params)
}

/// faer's thin decomposition, with these settings.
pub(crate) fn thin_svd(a: &Mat<f64>, params: SvdParams) -> Result<Svd<f64>, Failure> {
    require_finite(a)?;
    let (rows, columns) = a.shape();
    let size = rows.min(columns);
    let thin = ComputeSvdVectors::Thin;
    let scratch =
        faer_svd::svd_scratch::<Complex64>(rows, columns, thin, thin, Par::Seq, params.into());
    let mut s = Diag::zeros(size);
    let (mut u, mut v) = (
        faer::Mat::zeros(rows, size),
        faer::Mat::zeros(columns, size),
    );
    faer_svd::svd(
        view(a),
        s.as_mut(),
        Some(u.as_mut()),
        Some(v.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        params.into(),
    )
    .map_err(|_| Failure::NoConvergence)?;
    Ok(Svd {
        u: finite(owned(u.as_ref()))?,
        s: real_parts(&s)?,
        v: finite(owned(v.as_ref()))?,
    })
}

/// A contraction W that maximises Re Tr W†A. Its columns, or its rows if they are fewer, are
/// orthonormal even where A lacks rank.
///
/// A(A†A)^(−1/2) would be cheaper, but would lose the singular values below 10⁻⁸.
pub fn polar_factor(a: &Mat<f64>) -> Result<Mat<f64>, Failure> {
    let Svd { u, v, .. } = svd(a)?;
    Ok(product(&u, &v.adjoint()))
}

/// Orthonormal columns W such that no row of A − AWW† has a squared norm above `tolerance`, which
/// must not be negative. W has a column if A has one.
///
/// Gram–Schmidt on the rows, the longest first. Unlike a full pivoted QR, it stops at the rank.
pub fn row_space(a: &Mat<f64>, tolerance: f64) -> Result<Mat<f64>, Failure> {
    let mut rest = flushed(a)?.adjoint();
    let mut basis = Mat::identity(a.ncols(), a.ncols());
    let mut rank = 0;
    while rank < a.nrows().min(a.ncols()) {
        let lengths = rest.column_iter().map(|row| row.norm_squared()).enumerate();
        let longest = lengths.max_by(|x, y| x.1.total_cmp(&y.1));
        let Some((pivot, _)) = longest.filter(|x| x.1 > tolerance) else {
            break;
        };
        // A short remainder carries the rounding errors of the long row that it came from.
        let found = basis.columns(0, rank);
        let w = (rest.column(pivot) - found * found.ad_mul(&rest.column(pivot))).normalize();
        let along = rest.ad_mul(&w);
        rest.gerc(-Complex64::ONE, &w, &along, Complex64::ONE);
        basis.set_column(rank, &w);
        rank += 1;
    }
    finite(basis.columns(0, rank.max(1).min(a.ncols())).into_owned())
}

/// X with U X = B, where U is the upper triangle of a square matrix. A zero on its diagonal gives
/// [`Failure::NotFinite`].
pub fn solve_upper(u: &Mat<f64>, b: &Mat<f64>) -> Result<Mat<f64>, Failure> {
    require_finite(u)?;
    let mut x = b.clone();
    solve_upper_triangular_in_place(view(u), view_mut(&mut x), Par::Seq);
    finite(x)
}

fn require_finite(a: &Mat<f64>) -> Result<(), Failure> {
    let all_finite = a.as_slice().iter().all(|z| z.is_finite());
    all_finite.then_some(()).ok_or(Failure::NotFinite)
}

fn finite(a: Mat<f64>) -> Result<Mat<f64>, Failure> {
    require_finite(&a).map(|()| a)
}

/// The eigenvalues or singular values, which faer gives as complex numbers.
fn real_parts(values: &Diag<Complex64>) -> Result<Vec<f64>, Failure> {
    let real = |z: &Complex64| z.is_finite().then_some(z.re).ok_or(Failure::NotFinite);
    values.column_vector().iter().map(real).collect()
}

/// A without its [`NEGLIGIBLE`] entries.
fn flushed(a: &Mat<f64>) -> Result<Mat<f64>, Failure> {
    require_finite(a)?;
    let size = |z: &Complex64| z.re.abs().max(z.im.abs());
    let least = NEGLIGIBLE * largest(a.as_slice().iter().map(size));
    Ok(a.map(|z| if size(&z) < least { Complex64::ZERO } else { z }))
}
