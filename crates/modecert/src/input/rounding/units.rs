//! Vectors that are exact combinations of a rounded basis, so that they depend on one another exactly.

use crate::error::Result;
use modecert_linalg::matrix::Mat;
use modecert_model::{Fraction, Number};
use num_complex::{Complex, Complex64};
use rug::Rational;
use rug::ops::Pow;

/// Decimal places of each of the two factors of an amplitude.
const PLACES: i32 = 14;
/// The error that those leave in a vector of length 1, with room for a sum of hundreds.
pub const ERROR: f64 = 1e-13;

/// The amplitudes of one vector, in units of 10^(−2·PLACES).
pub type Amplitudes = Vec<Complex<i128>>;

/// The combinations of the columns of `basis` that each column of `parts` gives. Both are rounded first, and no entry
/// of either may pass 10⁴.
pub fn combinations(basis: &Mat<f64>, parts: &Mat<f64>) -> Vec<Amplitudes> {
    let basis = basis.map(in_units);
    let vector = |i: usize| {
        let mut amplitudes = vec![Complex::new(0, 0); basis.nrows()];
        for (&part, column) in parts.column(i).iter().zip(basis.column_iter()) {
            let part = in_units(part);
            for (sum, amplitude) in amplitudes.iter_mut().zip(column.iter()) {
                *sum += part * amplitude;
            }
        }
        amplitudes
    };
    (0..parts.ncols()).map(vector).collect()
}

/// The nearest whole number of units of 10^(−PLACES).
fn in_units(z: Complex64) -> Complex<i128> {
    let part = |x: f64| (x * 10f64.powi(PLACES)).round() as i128;
    Complex::new(part(z.re), part(z.im))
}

/// The vectors as columns of doubles.
pub fn in_doubles(vectors: &[Amplitudes]) -> Mat<f64> {
    Mat::from_fn(vectors[0].len(), vectors.len(), |a, i| {
        Complex64::new(vectors[i][a].re as f64, vectors[i][a].im as f64)
            .unscale(10f64.powi(2 * PLACES))
    })
}

/// A vector times 10^`exponent`, in exact numbers.
pub fn decimals(vector: &Amplitudes, exponent: i32) -> Result<Vec<Number>> {
    let unit = Rational::from(10).pow(exponent - 2 * PLACES);
    let part = |x: i128| Fraction::from(unit.clone() * x);
    let decimal = |z: &Complex<i128>| {
        let text = if z.im == 0 {
            part(z.re).to_string()
        } else {
            let sign = if z.im < 0 { '-' } else { '+' };
            format!("{}{sign}{}i", part(z.re), part(z.im.abs()))
        };
        Ok(text.parse()?)
    };
    vector.iter().map(decimal).collect()
}
