//! Seeded matrices, and comparisons in units of the roundoff.

use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, adjoint, inner, plain_product, widened};
use nalgebra::DMatrix;
use num_complex::{Complex, Complex64};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The error that is allowed, in unit roundoffs for each row and column.
const ROUNDOFFS: usize = 50;

pub const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

/// Entries whose real and imaginary parts are uniform between −1 and 1.
pub fn random<T: Real>(rows: usize, columns: usize, seed: u64) -> Mat<T> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut part = || rng.random_range(-1.0..1.0);
    widened(&Mat::from_fn(rows, columns, |_, _| {
        Complex64::new(part(), part())
    }))
}

pub fn random_real<T: Real>(rows: usize, columns: usize, seed: u64) -> DMatrix<T> {
    random::<T>(rows, columns, seed).map(|z| z.re)
}

pub fn complex<T: Real>(a: &DMatrix<T>) -> Mat<T> {
    a.map(Complex::from)
}

/// A A†.
pub fn gram<T: Real>(a: &Mat<T>) -> Mat<T> {
    plain_product(a, &adjoint(a))
}

/// Asserts that the matrices agree up to rounding, relative to the norm of `expected`.
#[track_caller]
pub fn assert_close<T: Real>(found: &Mat<T>, expected: &Mat<T>) {
    let (rows, columns) = expected.shape();
    let norm = |a: &Mat<T>| inner(a, a).sqrt();
    let error = norm(&(found - expected));
    let allowed = T::count(ROUNDOFFS * (rows + columns)) * T::epsilon() * norm(expected);
    assert!(
        error <= allowed,
        "{rows} × {columns}: the error {:e} exceeds {:e}",
        error.to_f64(),
        allowed.to_f64()
    );
}

#[track_caller]
pub fn assert_orthonormal_columns<T: Real>(a: &Mat<T>) {
    assert_close(&gram(&adjoint(a)), &Mat::identity(a.ncols(), a.ncols()));
}
