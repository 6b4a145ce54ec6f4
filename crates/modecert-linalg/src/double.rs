//! `f64`, with faer's vectorised kernels. Each runs on one thread, so results do not depend on the core count.

use super::decompose::thin_svd;
use super::matrix::{Mat, Svd, narrowed};
use super::{Real, Solver};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::linalg::svd::SvdParams;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::traits::ComplexField;
use faer::{Accum, Auto, MatMut, MatRef, Par, Side};
use nalgebra::{DMatrix, Scalar};
use num_complex::Complex64;
use num_traits::{One, Zero};
use rug::Float;

pub(crate) fn view<T>(a: &DMatrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(a.data.as_slice(), a.nrows(), a.ncols())
}

pub(crate) fn view_mut<T>(a: &mut DMatrix<T>) -> MatMut<'_, T> {
    let (rows, columns) = a.shape();
    MatMut::from_column_major_slice_mut(a.data.as_mut_slice(), rows, columns)
}

pub(crate) fn owned<T: Scalar>(a: MatRef<T>) -> DMatrix<T> {
    DMatrix::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
}

/// A B, for real or complex entries.
fn multiply<T: ComplexField + Scalar + Zero + One>(a: &DMatrix<T>, b: &DMatrix<T>) -> DMatrix<T> {
    let mut c = DMatrix::zeros(a.nrows(), b.ncols());
    matmul(
        view_mut(&mut c),
        Accum::Replace,
        view(a),
        view(b),
        T::one(),
        Par::Seq,
    );
    c
}

impl Real for f64 {
    const BITS: u32 = 53;

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn from_float(value: &Float) -> Self {
        value.to_f64()
    }

    #[inline]
    fn to_float(self) -> Float {
        Float::with_val(Self::MANTISSA_DIGITS, self)
    }

    #[inline]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn product(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
        multiply(a, b)
    }

    fn real_product(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
        multiply(a, b)
    }

    fn svd(a: &Mat<f64>) -> Option<Svd<f64>> {
        let svd = thin_svd(a, <SvdParams as Auto<Complex64>>::auto()).ok()?;
        svd.s.iter().all(|&s| s > 0.0).then_some(svd)
    }

    fn lu(a: DMatrix<f64>) -> Solver<f64> {
        let lu = view(&a).partial_piv_lu();
        Box::new(move |b| owned(lu.solve(view(b)).as_ref()))
    }

    fn positive_solver(a: DMatrix<f64>) -> Option<Solver<f64>> {
        // An entry that is not finite spoils the pivot of its row, which faer then refuses.
        let cholesky = view(&a).llt(Side::Lower).ok()?;
        Some(Box::new(move |b| owned(cholesky.solve(view(b)).as_ref())))
    }
}

/// Solves AᵀA x = b for a tall A of full rank, by A = QR. That loses half the digits that forming AᵀA would.
pub fn gram_solver(a: &DMatrix<f64>) -> Solver<f64> {
    let qr = view(a).qr();
    Box::new(move |b| {
        let (r, mut x) = (qr.thin_R(), b.clone());
        solve_lower_triangular_in_place(r.transpose(), view_mut(&mut x), Par::Seq);
        solve_upper_triangular_in_place(r, view_mut(&mut x), Par::Seq);
        x
    })
}

/// The least eigenvalue of a Hermitian matrix, to double precision relative to the largest.
///
/// Only the lower triangle counts. `None` if the matrix is empty, an entry is not a finite double,
/// or the iteration does not converge.
pub fn least_eigenvalue<T: Real>(a: &Mat<T>) -> Option<f64> {
    let a = narrowed(a);
    a.iter()
        .all(|z| z.is_finite())
        .then(|| view(&a).self_adjoint_eigenvalues(Side::Lower).ok())??
        .first()
        .copied()
}
