//! The level up to which eigenvalues are the noise of rounding.

use modecert_linalg::decompose::Eigen;
use modecert_linalg::largest;
use modecert_linalg::matrix::Mat;

/// The most that a repair may change an entry: 10⁻³, with room for its own rounding.
pub const TOLERANCE: f64 = 1.000_001e-3;
/// Neither rounding that digits can show, nor a numerical integration, leaves an eigenvalue above this.
pub const CLEARLY_POSITIVE: f64 = 1e-5;
/// Errors of one size in every entry move the eigenvalues by about 2√N times that, and at most
/// N − 1 times. Both estimates are raised by this factor.
const SPREAD_MARGIN: f64 = 1.5;
/// An eigenvalue is noise up to this many times the largest fault that a matrix shows.
pub const NOISE_PER_FAULT: f64 = 3.0;
/// But it is no noise above this many times the most negative eigenvalue that would be repaired.
pub const NOISE_CAP: f64 = 2.0;

/// How far an error of this size in every entry can move an eigenvalue.
pub fn eigenvalue_spread(order: usize, entry_error: f64) -> f64 {
    let (typical, worst) = (2.0 * (order as f64).sqrt(), (order - 1) as f64);
    SPREAD_MARGIN * typical.min(worst) * entry_error
}

/// Sets the eigenvalues up to `noise` to zero, and counts the others.
pub fn truncate(spectrum: &mut Eigen, noise: f64) -> usize {
    let mut rank = 0;
    for value in spectrum.eigenvalues.iter_mut() {
        if *value > noise {
            rank += 1;
        } else {
            *value = 0.0;
        }
    }
    rank
}

/// Whether no value lies between the noise and its square root, for values of size up to 1. Only then do they have a
/// numerical rank. Those that fall off steadily, like the eigenvalues of thermal light, have none.
pub fn has_clear_gap(values: &[f64], noise: f64) -> bool {
    !values
        .iter()
        .any(|&value| noise < value && value < noise.sqrt())
}

/// The largest difference between entries.
pub fn distance(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    largest(a.iter().zip(b).map(|(x, y)| (x - y).norm()))
}
