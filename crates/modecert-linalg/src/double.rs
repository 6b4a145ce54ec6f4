//! `f64`, with faer's vectorised kernels. Each runs on one thread, so results do not depend on the core count.

use super::matrix::{Mat, Svd, narrowed};
use super::{Real, Solver};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::{Accum, MatMut, MatRef, Par, Side};
use nalgebra::DMatrix;
use num_complex::Complex64;
use rug::Float;

fn view<T>(a: &DMatrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(a.data.as_slice(), a.nrows(), a.ncols())
}

fn owned<T: nalgebra::Scalar>(a: MatRef<T>) -> DMatrix<T> {
    DMatrix::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
}

impl Real for f64 {
    const BITS: u32 = 53;

    fn of(value: f64) -> Self {
        value
    }

    fn to_f64(self) -> f64 {
        self
    }

    fn from_float(value: &Float) -> Self {
        value.to_f64()
    }

    fn to_float(self) -> Float {
        Float::with_val(Self::MANTISSA_DIGITS, self)
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn product(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
        let mut c = Mat::zeros(a.nrows(), b.ncols());
        let target = MatMut::from_column_major_slice_mut(c.as_mut_slice(), a.nrows(), b.ncols());
        matmul(
            target,
            Accum::Replace,
            view(a),
            view(b),
            Complex64::ONE,
            Par::Seq,
        );
        c
    }

    fn svd(a: &Mat<f64>) -> Option<Svd<f64>> {
        let svd = a
            .iter()
            .all(|z| z.is_finite())
            .then(|| view(a).thin_svd().ok())??;
        let s: Vec<f64> = svd.S().column_vector().iter().map(|s| s.re).collect();
        s.iter().all(|&s| s > 0.0).then(|| Svd {
            u: owned(svd.U()),
            s,
            v: owned(svd.V()),
        })
    }

    fn lu(a: DMatrix<f64>) -> Solver<f64> {
        let lu = view(&a).partial_piv_lu();
        Box::new(move |b| owned(lu.solve(view(b)).as_ref()))
    }
}

/// The least eigenvalue of a Hermitian matrix, to double precision relative to the largest.
pub fn least_eigenvalue<T: Real>(a: &Mat<T>) -> Option<f64> {
    let a = narrowed(a);
    a.iter()
        .all(|z| z.is_finite())
        .then(|| view(&a).self_adjoint_eigenvalues(Side::Lower).ok())??
        .first()
        .copied()
}
