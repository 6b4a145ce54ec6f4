//! A witness that is a matrix: its test, and what it allows each photon number to earn.

use crate::budget::INTERVAL;
use crate::cholesky::Cholesky;
use crate::dense::Dense;
use crate::rejection::{Rejection, Result, require};
use crate::space::Bound;
use modecert_model::{Enclosure, Gaussian, Interval, Matrix, Task};
use rug::{Integer, Rational};

pub struct MatrixBound<'w> {
    space: &'w Dense<'w>,
    y: &'w Matrix,
    /// Bounds on each |Y_ij|, and their sum.
    moduli: Vec<Integer>,
    total: Integer,
}

impl<'w> MatrixBound<'w> {
    /// Lemma 6: Y ≻ 0, with Y ⪰ q_j e_j e_jᵀ for minimum error and Y_jj ≥ q_j for the unambiguous task.
    pub fn new(space: &'w Dense<'w>, y: &'w Matrix) -> Result<Self> {
        let (order, bits) = (space.order(), space.budget.bits);
        space.square("the witness", y)?;
        require(y.adjoint() == *y, Rejection::NotHermitian)?;
        require(y.scale() <= bits, Rejection::Malformed("a witness has more fractional bits than the precision"))?;
        space.spend_per_entry(order as u64 / 3 + 20)?;
        let centre = Matrix::hermitian(order, bits, |i, j| y[(i, j)].clone().rescaled(y.scale(), bits));
        let exact = Enclosure { centre, radius: Integer::new() };
        let factor = Cholesky::new(&exact).ok_or(Rejection::IndefiniteWitness)?;
        for (j, q) in space.priors.iter().enumerate().filter(|(_, q)| **q > 0) {
            let covered = match space.problem.statement().task {
                Task::MinError => factor.dominates(j, &(Integer::from(q.denom() << bits) / q.numer())),
                Task::Unambiguous => Rational::from(&y[(j, j)].re) >> y.scale() >= *q,
            };
            require(covered, Rejection::PriorNotCovered(j))?;
        }
        let moduli: Vec<Integer> = y.entries().iter().map(Gaussian::modulus).collect();
        Ok(Self { space, y, total: moduli.iter().sum(), moduli })
    }

    fn value(&self, centre: &Integer, radius: &Integer) -> Interval {
        let bits = self.space.budget.bits;
        Interval::around(centre, radius, bits + self.y.scale(), bits)
    }

    /// |Y_ij| |G_ij| for each j < i, counted twice for the mirror entry.
    fn terms<'t>(&'t self, gram: &'t Enclosure) -> impl Iterator<Item = ((usize, usize), Integer)> + 't {
        let order = self.space.order();
        let size = move |i, j| (gram.centre[(i, j)].modulus() + &gram.radius) * &self.moduli[i * order + j] * 2;
        (0..order).flat_map(move |i| (0..i).map(move |j| ((i, j), size(i, j))))
    }
}

impl Bound<Enclosure> for MatrixBound<'_> {
    fn earn(&self, gram: &Enclosure) -> Result<Interval> {
        self.space.spend_per_entry(INTERVAL)?;
        Ok(self.value(&Gaussian::dot(self.y.entries(), gram.centre.entries()).re, &(&gram.radius * &self.total).into()))
    }

    /// Lemma 9: Tr Y + Σ_(i≠j) |Y_ij| |k_ij|ⁿ.
    fn tail(&self, gram: &Enclosure, _: u64) -> Result<Interval> {
        self.space.spend_per_entry(6)?;
        let trace: Integer = (0..self.space.order()).map(|i| &self.y[(i, i)].re).sum();
        let rest: Integer = self.terms(gram).map(|(_, term)| term).sum();
        Ok(self.value(&((trace << self.space.budget.bits) + rest), &Integer::ZERO))
    }

    /// Lemma 9: Σ_(i≠j) |Y_ij| |k_ij|ⁿ min(2, gap² |1 − k_ij|² / 8).
    fn bulge(&self, gram: &Enclosure, gap: u64) -> Result<Interval> {
        self.space.spend_per_entry(12)?;
        let (k, bits) = (&self.space.k, self.space.budget.bits);
        let terms = self.terms(gram).map(|(at, term)| {
            let step = Gaussian { re: &k.centre[at].re - (Integer::from(1) << bits), im: k.centre[at].im.clone() };
            let curve = ((step.modulus() + &k.radius) * gap).square();
            term * curve.min(Integer::from(16) << (2 * bits))
        });
        Ok(self.value(&((terms.sum::<Integer>() >> (2 * bits + 3)) + 1), &Integer::ZERO))
    }
}
