//! From floats to the exact numbers of a proof, with margins that cost a small part of the asked width.

use crate::budget::Accuracy;
use modecert_linalg::matrix::Mat;
use modecert_linalg::{Real, map};
use modecert_model::certificate::Weight;
use modecert_model::{Fraction, Gaussian, Matrix};
use rug::{Integer, Rational};

impl Accuracy {
    /// Fractional bits at which rounding a matrix of this order costs far less than the margin.
    pub fn scale(&self, order: usize) -> u32 {
        (self.digits + 3) * 10 / 3 + 2 * order.next_power_of_two().ilog2()
    }

    /// A number that is not negative, with enough significant digits to stay well within the margin.
    pub fn decimal<T: Real>(&self, value: T) -> Fraction {
        let value = value.max(T::zero()).to_float();
        let text = value.to_string_radix(10, Some(self.digits as usize + 6));
        // What is too small to be written, or is not a number, becomes 0; the checker judges the result.
        let Ok(scientific) = text.parse::<Fraction>() else {
            return Rational::new().into();
        };
        let plain = Fraction::from(scientific.value().clone());
        if plain.to_string().len() <= text.len() + 2 {
            plain
        } else {
            scientific
        }
    }

    /// Weights with sum exactly 1 and means within the limits, for columns of the given costs.
    pub fn probe<T: Real>(
        &self,
        costs: &[[u64; 2]],
        weights: &[T],
        limits: &[Rational],
    ) -> Vec<Weight> {
        let total: T = weights.iter().copied().sum();
        let mut exact: Vec<Rational> = weights
            .iter()
            .map(|&p| self.decimal(p / total).value().clone())
            .collect();
        // The heaviest weight takes up the rounding, which changes it by the least relative amount.
        let heaviest = (0..exact.len()).max_by_key(|&c| &exact[c]).unwrap_or(0);
        let excess = exact.iter().sum::<Rational>() - 1;
        exact[heaviest] -= excess as Rational;
        // Energy over a limit goes by mixing in vacuum, which is the first column.
        let mean = |e: usize| {
            exact
                .iter()
                .zip(costs)
                .map(|(p, cost)| p.clone() * cost[e])
                .sum::<Rational>()
        };
        let load = limits
            .iter()
            .enumerate()
            .map(|(e, limit)| mean(e) / limit)
            .max()
            .unwrap_or_default();
        if load > 1 {
            let cut = self
                .decimal(T::exact(&(1 - load.recip())) * T::of(1.01))
                .value()
                .clone();
            let keep = Rational::from(1 - &cut);
            exact.iter_mut().for_each(|p| *p *= &keep);
            exact[0] += cut;
        }
        let weight = |(p, cost): (Rational, &[u64; 2])| Weight {
            photons: cost[0],
            reference: (limits.len() > 1).then_some(cost[1]),
            weight: p.into(),
        };
        let mut probe: Vec<Weight> = exact
            .into_iter()
            .zip(costs)
            .filter(|(p, _)| *p > 0)
            .map(weight)
            .collect();
        probe.sort_by_key(|w| (w.photons, w.reference));
        probe
    }
}

/// The nearest fixed-point matrix. An entry that is not a number becomes 0.
pub fn matrix<T: Real>(a: &Mat<T>, scale: u32) -> Matrix {
    let units = |x: T| (x.to_float() << scale).to_integer().unwrap_or_default();
    Matrix::from_fn(a.shape(), scale, |i, j| Gaussian {
        re: units(a[(i, j)].re),
        im: units(a[(i, j)].im),
    })
}

/// F F†, computed exactly, so that large columns which cancel on the states still cancel.
///
/// Each diagonal entry is then raised to its `floor`, and by enough to outweigh the final rounding.
pub fn gram_of_rows<T: Real>(factor: &Mat<T>, floors: &[Rational], scale: u32) -> Matrix {
    let (order, fine) = (factor.nrows(), scale + 8);
    let f = matrix(factor, fine);
    let row = |i| {
        (0..=i)
            .map(|j| Gaussian::dot(f.row(i), f.row(j)).rescaled(2 * fine, scale))
            .collect::<Vec<_>>()
    };
    let mut rows = map(0..order, order >= 32, row);
    for (i, floor) in floors.iter().enumerate() {
        let floor: Integer = (floor.clone() << scale).ceil().into_numer_denom().0;
        rows[i][i].re = floor.max(rows[i][i].re.clone()) + 4 * order;
    }
    Matrix::hermitian(order, scale, |i, j| std::mem::take(&mut rows[i][j]))
}

/// A fixed-point matrix as floats.
pub fn floats<T: Real>(a: &Matrix) -> Mat<T> {
    let float = |x: &Integer| T::from_float(&(rug::Float::with_val(T::BITS, x) >> a.scale()));
    Mat::from_fn(a.shape().0, a.shape().1, |i, j| {
        num_complex::Complex::new(float(&a[(i, j)].re), float(&a[(i, j)].im))
    })
}
