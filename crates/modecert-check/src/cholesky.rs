//! Lemma 3: a Cholesky factorisation in fixed point that proves a matrix positive definite.

use modecert_model::{Enclosure, Gaussian};
use rug::Integer;

/// Whether every Hermitian matrix in `a` is shown to be positive definite. Reads the lower triangle.
pub fn is_positive(a: &Enclosure) -> bool {
    Cholesky::new(a).is_some()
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
    rows: Vec<Vec<Gaussian>>,
    shift: Integer,
    bits: u32,
}

impl Cholesky {
    /// Succeeds only if every Hermitian matrix in `a` is positive definite. Reads the lower triangle.
    pub fn new(a: &Enclosure) -> Option<Self> {
        let mut factor = Self {
            rows: Vec::new(),
            shift: shift(a),
            bits: a.centre.scale(),
        };
        for i in 0..a.order() {
            let row = factor.next_row(0, &a.centre.row(i)[..i], &a.centre[(i, i)].re)?;
            factor.rows.push(row);
        }
        Some(factor)
    }

    /// Whether A ⪰ e_j e_jᵀ / c, with c in units of the last place. It holds if A bordered by e_j
    /// and c is positive definite.
    pub fn dominates(&self, j: usize, c: &Integer) -> bool {
        let mut border = vec![Gaussian::default(); self.rows.len() - j];
        border[0].re = Integer::from(1) << self.bits;
        self.next_row(j, &border, c).is_some()
    }

    /// The row of L below those so far, from column `start` on, if its pivot is positive. The row of
    /// A is 0 before that column, then has these `entries`, then the `diagonal`.
    fn next_row(
        &self,
        start: usize,
        entries: &[Gaussian],
        diagonal: &Integer,
    ) -> Option<Vec<Gaussian>> {
        let mut row = Vec::with_capacity(entries.len() + 1);
        // What is left of the diagonal, in the units of a product. It only ever falls.
        let mut pivot = Integer::from(diagonal - &self.shift) << self.bits;
        for (j, entry) in (start..).zip(entries) {
            let known = Gaussian::dot(&row, &self.rows[j][start..j]);
            let divisor = &self.rows[j][j].re;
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
        if pivot <= 0 {
            return None;
        }
        // The root rounds down, so what it leaves on the diagonal is not negative.
        row.push(Gaussian::real(pivot.sqrt()));
        Some(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecert_model::Matrix;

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
