//! What roundoff leaves of a Gram matrix.

use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, pivoted_cholesky};

/// Roundoffs of noise for each row: an entry errs by a few, and the norm by at most the sum over a row.
const NOISE_PER_ROW: usize = 4;
/// Roundoffs of noise at any order, for the powers and sums that made the entries.
const NOISE_BASE: usize = 16;
/// States at this squared distance give a witness of modest size, with which the search for photon numbers can start.
pub const SPREAD_DISTANCE: f64 = 0.01;

/// A generous estimate of the error, in norm, of a computed Gram matrix with a unit diagonal.
pub fn noise<T: Real>(order: usize) -> T {
    T::epsilon() * T::count(NOISE_PER_ROW * order + NOISE_BASE)
}

/// Whether the states of a Gram matrix are comfortably independent.
pub fn is_spread<T: Real>(gram: &Mat<T>) -> bool {
    pivoted_cholesky(gram, T::of(SPREAD_DISTANCE)).0.len() == gram.nrows()
}
