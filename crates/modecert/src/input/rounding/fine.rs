//! Floats wide enough to tell a dependence up to rounding from an exact one.

use crate::error::Result;
use modecert_linalg::matrix::{Mat, adjoint, narrowed, pivoted_cholesky, product, scaled};
use modecert_linalg::{Real, Wide};
use modecert_model::{Enclosure, Number, State};
use num_complex::Complex;
use rug::Rational;

pub type Fine = Wide<6>;
/// The squared distance, between vectors of length about 1, that is 0 in them.
pub const ZERO: f64 = 1e-70;

/// The centre of an enclosure that was computed with [`Fine::BITS`].
pub fn centre(enclosure: &Enclosure) -> Mat<Fine> {
    let part = |units| Fine::exact(&(Rational::from(units) >> Fine::BITS));
    let (height, width) = enclosure.centre.shape();
    Mat::from_fn(height, width, |i, j| {
        Complex::new(
            part(&enclosure.centre[(i, j)].re),
            part(&enclosure.centre[(i, j)].im),
        )
    })
}

/// The Hermitian matrix with this upper triangle. However small an entry is, it keeps all its bits.
pub fn hermitian(upper: &[Vec<Number>]) -> Result<Mat<Fine>> {
    let mut matrix = Mat::zeros(upper.len(), upper.len());
    for (i, row) in upper.iter().enumerate() {
        for (j, entry) in (i..).zip(row) {
            let z = entry.enclose(Fine::BITS)?;
            let z = Complex::new(Fine::from_float(z.re.lo()), Fine::from_float(z.im.lo()));
            (matrix[(j, i)], matrix[(i, j)]) = (z.conj(), z);
        }
    }
    Ok(matrix)
}

/// F with ρ = F F†, for a valid state.
pub fn factor(state: &State) -> Result<Mat<Fine>> {
    Ok(match state {
        State::Kets(_) => adjoint(&centre(&state.span(Fine::BITS)?)),
        State::Matrix(_) => {
            pivoted_cholesky(&centre(&state.enclose(Fine::BITS)?), Fine::of(ZERO)).1
        }
    })
}

/// Each column at the length 1.
pub fn normalised(columns: &Mat<Fine>) -> Mat<Fine> {
    let inverse = |j: usize| {
        let squared: Fine = columns.column(j).iter().map(Complex::norm_sqr).sum();
        Fine::of(1.0) / squared.sqrt().max(Fine::of(f64::MIN_POSITIVE))
    };
    let inverses: Vec<Fine> = (0..columns.ncols()).map(inverse).collect();
    scaled(columns, |_, j| inverses[j])
}

/// Independent columns of length 1, far from parallel, that span exactly what these of length 1 do.
pub fn basis(columns: &Mat<Fine>) -> Mat<f64> {
    let sum = product(columns, &adjoint(columns));
    narrowed(&normalised(&pivoted_cholesky(&sum, Fine::of(ZERO)).1))
}

/// The rank of columns of length 1, where a distance up to `noise` is none. With no noise it is the exact rank.
pub fn rank(columns: &Mat<Fine>, noise: f64) -> usize {
    let rows = adjoint(columns);
    let gram = match columns.ncols() <= columns.nrows() {
        true => product(&rows, columns),
        false => product(columns, &rows),
    };
    pivoted_cholesky(&gram, Fine::of(ZERO.max(noise * noise)))
        .0
        .len()
}
