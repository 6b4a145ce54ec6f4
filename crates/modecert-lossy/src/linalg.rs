//! Matrix decompositions that always return.

use nalgebra::{DMatrix, Dyn, SymmetricEigen};
use num_complex::Complex64;

use crate::Error;

pub(crate) type Matrix = DMatrix<Complex64>;

/// Shifted QR needs two or three steps for each eigenvalue.
const STEPS_PER_ROW: usize = 60;

/// Drops entries so small that the squares in a Householder reflection would underflow.
fn flushed(a: &Matrix) -> Result<Matrix, Error> {
    if !a.iter().all(|z| z.is_finite()) {
        return Err(Error::NoConvergence);
    }
    Ok(a.map(|z| {
        if z.l1_norm() < 1e-30 {
            Complex64::ZERO
        } else {
            z
        }
    }))
}

/// AB, by real products, for which alone nalgebra has vectorised kernels.
pub(crate) fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let parts = |m: &Matrix| (m.map(|z| z.re), m.map(|z| z.im));
    let ((a_re, a_im), (b_re, b_im)) = (parts(a), parts(b));
    (&a_re * &b_re - &a_im * &b_im).zip_map(&(a_re * b_im + a_im * b_re), Complex64::new)
}

/// Rows × columns × rank, to which the time of a decomposition is proportional.
pub(crate) fn work(rows: usize, columns: usize) -> usize {
    rows * columns * rows.min(columns)
}

/// The eigendecomposition of a Hermitian matrix that is not empty, in no order.
pub(crate) fn eigen(a: &Matrix) -> Result<SymmetricEigen<Complex64, Dyn>, Error> {
    flushed(a)?
        .try_symmetric_eigen(f64::EPSILON, STEPS_PER_ROW * a.nrows())
        .filter(|e| e.eigenvalues.iter().all(|x| x.is_finite()))
        .ok_or(Error::NoConvergence)
}

/// A = QR, where Q has orthonormal columns and no more of them than A.
pub(crate) fn qr(a: &Matrix) -> Result<(Matrix, Matrix), Error> {
    Ok(flushed(a)?.qr().unpack())
}

/// The contraction U that maximises Re Tr U†A, for a matrix that is not empty.
///
/// A(A†A)^(−1/2) would be cheaper, but would lose the singular values below 10⁻⁸.
pub(crate) fn polar_factor(a: &Matrix) -> Result<Matrix, Error> {
    flushed(a)?
        .try_svd_unordered(true, true, f64::EPSILON, STEPS_PER_ROW * a.nrows())
        .and_then(|svd| Some(product(&svd.u?, &svd.v_t?)))
        .ok_or(Error::NoConvergence)
}

/// Orthonormal columns W, at least one, such that no row of A − AWW† has a squared norm above
/// `tolerance`. Gram–Schmidt on the rows, the longest first.
pub(crate) fn row_space(a: &Matrix, tolerance: f64) -> Matrix {
    let mut rest = a.adjoint();
    let mut basis = Matrix::identity(a.ncols(), a.ncols());
    let mut rank = 0;
    while rank < basis.ncols() {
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
    basis.columns(0, rank.max(1)).into_owned()
}

/// Re Tr A†B, the inner product in which every gradient of this crate is taken.
pub(crate) fn inner(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.re * b.re + a.im * b.im)
        .sum()
}

/// [A, A, …], with `copies` blocks.
pub(crate) fn repeated(a: &Matrix, copies: usize) -> Matrix {
    Matrix::from_fn(a.nrows(), copies * a.ncols(), |row, column| {
        a[(row, column % a.ncols())]
    })
}
