//! Lemma 3: a Cholesky factorisation in fixed point that proves a matrix positive definite.

use modecert_model::{Enclosure, Gaussian};
use rug::Integer;

/// A factor L of A − shift·I, where the shift outweighs both the radius of A and every rounding in L.
pub struct Cholesky {
    rows: Vec<Vec<Gaussian>>,
    shift: Integer,
    bits: u32,
}

impl Cholesky {
    /// Succeeds only if every Hermitian matrix in `a` is positive definite. Reads the lower triangle.
    pub fn new(a: &Enclosure) -> Option<Self> {
        let (order, bits) = (a.centre.shape().0, a.centre.scale());
        let largest = (0..order)
            .map(|i| &a.centre[(i, i)].re)
            .max()?
            .clone()
            .abs();
        // Each division by L_jj ≤ √largest leaves a remainder below √2·L_jj. The order counts one border.
        let remainder = 2 * ((largest >> bits).sqrt() + 1);
        let mut factor = Self {
            rows: Vec::new(),
            shift: (&a.radius + remainder as Integer) * (order + 1),
            bits,
        };
        for i in 0..order {
            let row = factor.next_row(0, &a.centre.row(i)[..i], &a.centre[(i, i)].re)?;
            factor.rows.push(row);
        }
        Some(factor)
    }

    /// Whether A ⪰ e_j e_jᵀ / c, with c in units of the last place: A bordered by e_j and c is positive definite.
    pub fn dominates(&self, j: usize, c: &Integer) -> bool {
        let mut border = vec![Gaussian::default(); self.rows.len() - j];
        border[0].re = Integer::from(1) << self.bits;
        self.next_row(j, &border, c).is_some()
    }

    /// The row of L below those so far, from column `start` on. The row of A is 0 before that column.
    fn next_row(
        &self,
        start: usize,
        entries: &[Gaussian],
        diagonal: &Integer,
    ) -> Option<Vec<Gaussian>> {
        let mut row = Vec::with_capacity(entries.len() + 1);
        let mut pivot = Integer::from(diagonal - &self.shift) << self.bits;
        for (j, entry) in (start..).zip(entries) {
            let (known, divisor) = (
                Gaussian::dot(&row, &self.rows[j][start..j]),
                &self.rows[j][j].re,
            );
            let solve =
                |a: &Integer, known: Integer| (Integer::from(a << self.bits) - known) / divisor;
            let next = Gaussian {
                re: solve(&entry.re, known.re),
                im: solve(&entry.im, known.im),
            };
            pivot -= next.re.square_ref();
            pivot -= next.im.square_ref();
            row.push(Some(next).filter(|_| pivot > 0)?);
        }
        row.push(Gaussian::real(
            Some(pivot).filter(|pivot| *pivot > 0)?.sqrt(),
        ));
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
