//! From floats to the exact numbers of a proof, with margins that cost a small part of the asked width.

use crate::budget::Accuracy;
use crate::effort::is_wide;
use modecert_linalg::matrix::{Mat, adjoint};
use modecert_linalg::{Real, largest, map};
use modecert_model::certificate::Weight;
use modecert_model::{Fraction, Gaussian, Matrix, limits};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// Decimals of a matrix entry beyond the asked ones: two reach the margin, and one more stays inside it.
const MATRIX_GUARD_DIGITS: u32 = 3;
/// Significant digits of a number beyond the asked ones, so that the errors of thousands still sum to less than the margin.
const DECIMAL_GUARD_DIGITS: usize = 6;
/// A plain decimal is easier to read, and may be this much longer than the same number with an exponent.
const PLAIN_ALLOWANCE: usize = 2;
/// The vacuum that removes excess energy is this many times what is needed, so that it still suffices once rounded.
const OVERCUT: f64 = 1.01;
/// Bits of a factor beyond those of its product, so that rounding the factor adds little to rounding the product.
const FACTOR_GUARD_BITS: u32 = 8;
/// Units added to a diagonal entry for each entry of its row. Rounding moves an entry by less than two.
const DIAGONAL_LIFT: usize = 4;
/// From this order on, the rows of an exact product repay sharing them among the cores.
const PARALLEL_ORDER: usize = 32;
/// Up to this scale, a double times the power of two is far from overflow and underflow.
const QUICK_SCALE: u32 = 256;
/// The decimals of a number that is too long for a certificate. They leave room for a whole part as long, and still lie
/// far below what the widest floats resolve.
const WRITABLE_PLACES: u32 = limits::NUMBER_LENGTH as u32 / 2;

impl Accuracy {
    /// Fractional bits at which rounding a matrix of this order costs far less than the margin.
    pub fn scale(&self, order: usize) -> u32 {
        let bits = (self.rounded_digits + MATRIX_GUARD_DIGITS) * 10 / 3; // log₂ 10 < 10/3
        bits + 2 * order.next_power_of_two().ilog2()
    }

    /// A number that is not negative, with enough significant digits to stay well within the margin.
    pub fn decimal<T: Real>(&self, value: T) -> Fraction {
        let value = value.max(T::zero()).to_float();
        let text = value.to_string_radix(
            10,
            Some(self.rounded_digits as usize + DECIMAL_GUARD_DIGITS),
        );
        // What is too small to be written, or is not a number, becomes 0; the checker judges the result.
        let Ok(scientific) = text.parse::<Fraction>() else {
            return Rational::new().into();
        };
        let plain = Fraction::from(scientific.value().clone());
        if plain.to_string().len() <= text.len() + PLAIN_ALLOWANCE {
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
            let cut = (T::exact(&(1 - load.recip())) * T::of(OVERCUT)).min(T::one());
            let cut = self.decimal(cut).value().clone();
            let keep = Rational::from(1 - &cut);
            exact.iter_mut().for_each(|p| *p *= &keep);
            exact[0] += cut;
        }
        make_writable(&mut exact);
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

fn is_writable(value: &Rational) -> bool {
    Fraction::from(value.clone()).to_string().len() <= limits::NUMBER_LENGTH
}

fn shortened_below(value: &Rational) -> Rational {
    let one = Integer::from(10).pow(WRITABLE_PLACES);
    Rational::from(value * &one).floor() / one
}

/// The nearest decimal with so many `places` after its first digit, unless the float has no value.
pub fn short_decimal(value: f64, places: usize) -> Option<Fraction> {
    format!("{value:.places$e}").parse().ok()
}

/// The value itself, or one just above it if a certificate cannot hold so many digits.
pub fn writable_above(value: Rational) -> Fraction {
    if is_writable(&value) {
        value.into()
    } else {
        (-shortened_below(&-value)).into()
    }
}

/// Shortens a distribution that a certificate cannot hold. The first weight, which must cost least, takes up the rest.
pub fn make_writable(weights: &mut [Rational]) {
    if weights.iter().all(is_writable) {
        return;
    }
    for weight in &mut weights[1..] {
        *weight = shortened_below(weight);
    }
    weights[0] = 1 - weights[1..].iter().sum::<Rational>();
}

/// Whether doubles can change to and from this scale by themselves.
fn is_quick<T: Real>(scale: u32) -> bool {
    !is_wide::<T>() && scale <= QUICK_SCALE
}

/// A B. In wide floats, a large one is formed in fixed point, which is many times faster. Its error then goes by the largest
/// entry of each factor, and not entry by entry.
pub fn product<W: Real>(a: &Mat<W>, b: &Mat<W>) -> Mat<W> {
    if !is_wide::<W>() || a.nrows() < PARALLEL_ORDER || b.is_empty() {
        return W::product(a, b);
    }
    let fixed = |a: &Mat<W>| {
        let size = largest(a.iter().map(|z| z.re.abs().max(z.im.abs())));
        let whole_bits = size.to_float().get_exp().unwrap_or(0);
        matrix(a, W::BITS.saturating_add_signed(-whole_bits))
    };
    let (a, b) = (fixed(a), fixed(&adjoint(b)));
    let (left, right) = (a.rows(), b.rows());
    let mut sums = map(&left, true, |row| {
        Vec::from_iter(right.iter().map(|column| row.dot(column)))
    });
    floats(&Matrix::from_fn(
        (left.len(), right.len()),
        a.scale() + b.scale(),
        |i, j| std::mem::take(&mut sums[i][j]),
    ))
}

/// The nearest fixed-point matrix. An entry that is not a number becomes 0.
pub fn matrix<T: Real>(a: &Mat<T>, scale: u32) -> Matrix {
    let units = |x: T| match is_quick::<T>(scale) {
        true => Integer::from_f64((x.to_f64() * 2f64.powi(scale as i32)).round_ties_even())
            .unwrap_or_default(),
        false => (x.to_float() << scale).to_integer().unwrap_or_default(),
    };
    Matrix::from_fn(a.shape(), scale, |i, j| Gaussian {
        re: units(a[(i, j)].re),
        im: units(a[(i, j)].im),
    })
}

/// F F†, computed exactly, so that large columns which cancel on the states still cancel.
///
/// Each diagonal entry is then raised to its `floor`, and by enough to outweigh the final rounding.
pub fn gram_of_rows<T: Real>(factor: &Mat<T>, floors: &[Rational], scale: u32) -> Matrix {
    let (order, fine) = (factor.nrows(), scale + FACTOR_GUARD_BITS);
    let fixed = matrix(factor, fine);
    let f = fixed.rows();
    let row = |i: usize| {
        (0..=i)
            .map(|j| f[i].dot(&f[j]).rescaled(2 * fine, scale))
            .collect::<Vec<_>>()
    };
    let mut rows = map(0..order, order >= PARALLEL_ORDER, row);
    for (i, floor) in floors.iter().enumerate() {
        let floor: Integer = (floor.clone() << scale).ceil().into_numer_denom().0;
        rows[i][i].re = floor.max(rows[i][i].re.clone()) + DIAGONAL_LIFT * order;
    }
    Matrix::hermitian(order, scale, |i, j| std::mem::take(&mut rows[i][j]))
}

/// A Hermitian matrix in fixed point that is at least A, in the order of operators.
pub fn hermitian_above<T: Real>(a: &Mat<T>, scale: u32) -> Matrix {
    let rounded = matrix(a, scale);
    let lift = Rational::from(DIAGONAL_LIFT * a.nrows()) >> scale;
    plus_diagonal(&rounded, &vec![lift; a.nrows()])
}

/// The Hermitian matrix with the lower triangle of A + diag(d), where d is rounded up.
pub fn plus_diagonal(a: &Matrix, d: &[Rational]) -> Matrix {
    Matrix::hermitian(d.len(), a.scale(), |i, j| {
        let mut entry = a[(i, j)].clone();
        if i == j {
            entry.re += (d[i].clone() << a.scale()).ceil().numer();
        }
        entry
    })
}

/// A fixed-point matrix as floats.
pub fn floats<T: Real>(a: &Matrix) -> Mat<T> {
    let float = |x: &Integer| match x.to_i128().filter(|_| is_quick::<T>(a.scale())) {
        Some(word) => T::of(word as f64 * 0.5f64.powi(a.scale() as i32)),
        None => T::from_float(&(rug::Float::with_val(T::BITS, x) >> a.scale())),
    };
    Mat::from_fn(a.shape().0, a.shape().1, |i, j| {
        num_complex::Complex::new(float(&a[(i, j)].re), float(&a[(i, j)].im))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probe_far_above_its_limit_becomes_the_vacuum() {
        let limit = Rational::from(10).pow(-900);
        let probe = Accuracy::new(9).probe(&[[0, 0], [1, 0]], &[0.5, 0.5], &[limit]);
        let weights: Vec<_> = probe
            .iter()
            .map(|w| (w.photons, w.weight.to_string()))
            .collect();
        assert_eq!(weights, [(0, "1".into())]);
    }
}
