//! Lemma 3: a Cholesky factorisation in fixed point that proves a matrix positive definite.

use modecert_model::{Enclosure, Gaussian, Row, in_parallel};
use rug::Integer;

/// The rows of L that are begun side by side. No entry of L depends on this.
const BATCH: usize = 32;
/// The fractional bits at which an entry of L below 4 fills two limbs of a [`Row`].
const COARSE_BITS: u32 = 110;
/// They are tried from this order on, unless the proof asks for more bits than this, and so will need them.
const COARSE_ORDER: usize = 32;
const MOST_COARSENED: u32 = 256;

/// Whether every Hermitian matrix in `a` is shown to be positive definite. Reads the lower triangle.
pub fn is_positive(a: &Enclosure) -> bool {
    Cholesky::new(a).is_some()
}

/// The same for a matrix whose entries are at most about 1. Few bits mostly suffice for that, so they are tried first.
pub fn is_plainly_positive(a: &Enclosure) -> bool {
    let is_worth_a_try =
        a.order() >= COARSE_ORDER && (COARSE_BITS..=MOST_COARSENED).contains(&a.centre.scale());
    (is_worth_a_try && is_positive(&a.coarsened(COARSE_BITS))) || is_positive(a)
}

/// σ = (n + 1)(r + ε), in units of the last place. It outweighs the norm of any matrix of order
/// n + 1 whose entries are below the radius r plus the rounding ε, so it covers one border too.
pub fn shift(a: &Enclosure) -> Integer {
    let diagonal = (0..a.order()).map(|i| &a.centre[(i, i)].re);
    let largest = diagonal.max().cloned().unwrap_or_default().abs();
    // A division by L_jj leaves a remainder below L_jj units in each part, and L_jj² ≤ A_jj.
    let above_every_root: Integer = (largest >> a.centre.scale()).sqrt() + 1;
    let rounding: Integer = 2 * above_every_root;
    (rounding + &a.radius) * (a.order() + 1)
}

/// A factor L of A − σI. Entries of A and L are in units of 2^−bits, and products of two in units
/// of 2^−2·bits.
pub struct Cholesky {
    rows: Vec<Row<'static>>,
    shift: Integer,
    bits: u32,
}

/// The first entries of a row of L.
struct Unfinished {
    row: Row<'static>,
    /// What they leave of the diagonal, in the units of a product. It only ever falls.
    pivot: Integer,
}

impl Cholesky {
    /// Succeeds only if every Hermitian matrix in `a` is positive definite. Reads the lower triangle.
    pub fn new(a: &Enclosure) -> Option<Self> {
        let mut factor = Self {
            rows: Vec::new(),
            shift: shift(a),
            bits: a.centre.scale(),
        };
        for first in (0..a.order()).step_by(BATCH) {
            // 1. The columns before `first` need only the rows before it, which are finished.
            let count = BATCH.min(a.order() - first);
            let begun = in_parallel(count, count * first * first / 2, |place| {
                let i = first + place;
                let empty = factor.begin(i + 1, &a.centre[(i, i)].re);
                factor.extend(empty, &a.centre.row(i)[..first])
            });
            // 2. The other columns need the rows of this batch, one after another.
            for (i, unfinished) in (first..).zip(begun) {
                let Unfinished { mut row, pivot } =
                    factor.extend(unfinished?, &a.centre.row(i)[first..i])?;
                // The root rounds down, so what it leaves on the diagonal is not negative.
                row.push(Gaussian::real(pivot.sqrt()));
                factor.rows.push(row);
            }
        }
        Some(factor)
    }

    /// Whether A ⪰ e_j e_jᵀ / c, with c in units of the last place. It holds if A bordered by e_j
    /// and c is positive definite.
    pub fn dominates(&self, j: usize, c: &Integer) -> bool {
        let mut border = vec![Gaussian::default(); self.rows.len()];
        border[j].re = Integer::from(1) << self.bits;
        // Before column j the border is 0, and so is its row of L.
        let mut unfinished = self.begin(border.len(), c);
        (0..j).for_each(|_| unfinished.row.push(Gaussian::default()));
        self.extend(unfinished, &border[j..]).is_some()
    }

    /// A row of L that is to have this length, for a row of A with this diagonal entry.
    fn begin(&self, length: usize, diagonal: &Integer) -> Unfinished {
        Unfinished {
            row: Row::with_capacity(length),
            pivot: Integer::from(diagonal - &self.shift) << self.bits,
        }
    }

    /// Continues a row of L by the next `entries` of its row of A, if its pivot stays positive.
    fn extend(&self, unfinished: Unfinished, entries: &[Gaussian]) -> Option<Unfinished> {
        let Unfinished { mut row, mut pivot } = unfinished;
        for (j, entry) in (row.entries().len()..).zip(entries) {
            // The row has j entries so far, so this sum stops short of L_jj.
            let known = row.dot(&self.rows[j]);
            let divisor = &self.rows[j].entries()[j].re;
            let solve =
                |a: &Integer, known: Integer| (Integer::from(a << self.bits) - known) / divisor;
            let next = Gaussian {
                re: solve(&entry.re, known.re),
                im: solve(&entry.im, known.im),
            };
            pivot -= next.re.square_ref();
            pivot -= next.im.square_ref();
            if pivot <= 0 {
                return None;
            }
            row.push(next);
        }
        (pivot > 0).then_some(Unfinished { row, pivot })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecert_model::Matrix;

    /// What lemma 3 rests on, at an order that has several batches and threads: each entry of
    /// A − σI − LL† is the remainder of one division or one root.
    #[test]
    fn a_large_factor_leaves_only_remainders() {
        let (order, bits) = (7 * BATCH + 5, 128);
        let part = |seed: usize| (Integer::from((seed * seed % 1009) as i32 - 504) << bits) / 1009;
        let entry = |i: usize, j: usize| match i == j {
            true => Gaussian::real(Integer::from(order) << bits),
            false => Gaussian {
                re: part(31 * i + j),
                im: part(i + 57 * j),
            },
        };
        let a = Enclosure::exact(&Matrix::hermitian(order, bits, entry), bits);
        let factor = Cholesky::new(&a).unwrap();
        let shifted = a.plus_diagonal(|_| -shift(&a));
        for (i, j) in (0..order).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let (row, above) = (factor.rows[i].entries(), factor.rows[j].entries());
            let wanted = shifted.centre[(i, j)].clone().rescaled(bits, 2 * bits);
            let (found, root) = (Gaussian::dot(row, above), &above[j].re);
            if i == j {
                let left = wanted.re - found.re;
                assert!(left >= 0 && left <= Integer::from(root * 2));
            } else {
                assert!((wanted.re - found.re).abs() < *root);
                assert!((wanted.im - found.im).abs() < *root);
            }
        }

        // One bad row fails the whole, wherever in a batch it lies.
        for bad in [0, 6 * BATCH, 7 * BATCH - 1, order - 1] {
            let lowered = |i| -(Integer::from(if i == bad { order } else { 0 }) << bits);
            assert!(!is_positive(&a.plus_diagonal(lowered)));
        }
    }

    /// Every 2 × 2 matrix on a coarse grid, where rounding is as large as it ever gets, against its determinant.
    #[test]
    fn success_implies_the_exact_inequality() {
        let (mut factored, mut dominated) = (0, 0);
        let grid = |range: std::ops::Range<i64>| range.step_by(7);
        for (a, d, radius) in
            grid(0..200).flat_map(|a| grid(0..200).flat_map(move |d| [(a, d, 0), (a, d, 3)]))
        {
            for (re, im) in grid(-200..200).flat_map(|re| grid(0..30).map(move |im| (re, im))) {
                let entry = |i, j| match (i, j) {
                    (0, 0) => Gaussian::real(a.into()),
                    (1, 1) => Gaussian::real(d.into()),
                    _ => Gaussian {
                        re: re.into(),
                        im: im.into(),
                    },
                };
                let enclosure = Enclosure {
                    centre: Matrix::hermitian(2, 5, entry),
                    radius: radius.into(),
                };
                let Some(factor) = Cholesky::new(&enclosure) else {
                    continue;
                };
                let determinant =
                    (a - radius) * (d - radius) - (re.abs() + radius).pow(2) - im * im;
                assert!(a > radius && determinant > 0);
                factored += 1;
                for c in grid(1..60).filter(|&c| factor.dominates(0, &c.into())) {
                    assert!((d - radius) * 32 * 32 <= c * determinant);
                    dominated += 1;
                }
            }
        }
        assert!(factored > 10_000 && dominated > 10_000);
    }
}
