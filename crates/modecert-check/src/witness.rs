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
        require(
            y.scale() <= bits,
            Rejection::Malformed("a witness has more fractional bits than the precision"),
        )?;
        space.spend_per_entry(order as u64 / 3 + 20)?;
        let centre = Matrix::hermitian(order, bits, |i, j| {
            y[(i, j)].clone().rescaled(y.scale(), bits)
        });
        let exact = Enclosure {
            centre,
            radius: Integer::new(),
        };
        let factor = Cholesky::new(&exact).ok_or(Rejection::IndefiniteWitness)?;
        for (j, q) in space.priors.iter().enumerate().filter(|(_, q)| **q > 0) {
            let covered = match space.problem.statement().task {
                Task::MinError => {
                    factor.dominates(j, &(Integer::from(q.denom() << bits) / q.numer()))
                }
                Task::Unambiguous => Rational::from(&y[(j, j)].re) >> y.scale() >= *q,
            };
            require(covered, Rejection::PriorNotCovered(j))?;
        }
        let moduli: Vec<Integer> = y.entries().iter().map(Gaussian::modulus).collect();
        Ok(Self {
            space,
            y,
            total: moduli.iter().sum(),
            moduli,
        })
    }

    fn value(&self, centre: &Integer, radius: &Integer) -> Interval {
        let bits = self.space.budget.bits;
        Interval::around(centre, radius, bits + self.y.scale(), bits)
    }

    /// Tr(A G), where each entry of A is that of Y, or 0.
    fn trace(&self, a: &Matrix, gram: &Enclosure) -> Interval {
        self.value(
            &Gaussian::dot(a.entries(), gram.centre.entries()).re,
            &(&gram.radius * &self.total).into(),
        )
    }

    /// |Y_ij| |G_ij| for each j < i, counted twice for the mirror entry.
    fn terms<'t>(
        &'t self,
        gram: &'t Enclosure,
    ) -> impl Iterator<Item = ((usize, usize), Integer)> + 't {
        let order = self.space.order();
        let size = move |i, j| {
            (gram.centre[(i, j)].modulus() + &gram.radius) * &self.moduli[i * order + j] * 2
        };
        (0..order).flat_map(move |i| (0..i).map(move |j| ((i, j), size(i, j))))
    }
}

impl Bound<Enclosure> for MatrixBound<'_> {
    fn earn(&self, gram: &Enclosure) -> Result<Interval> {
        self.space.spend_per_entry(INTERVAL)?;
        Ok(self.trace(self.y, gram))
    }

    /// Lemma 9: Tr Y + Σ_(i≠j) |Y_ij| |k_ij|ⁿ.
    fn tail(&self, gram: &Enclosure, _: u64) -> Result<Interval> {
        self.space.spend_per_entry(6)?;
        let trace: Integer = (0..self.space.order()).map(|i| &self.y[(i, i)].re).sum();
        let rest: Integer = self.terms(gram).map(|(_, term)| term).sum();
        Ok(self.value(&((trace << self.space.budget.bits) + rest), &Integer::ZERO))
    }

    /// Lemma 9: a term that moves slowly stays near its chord, and one that moves fast stays within its modulus.
    fn between(&self, grams: [&Enclosure; 2], a: u64, b: u64) -> Result<[Interval; 2]> {
        self.space.spend_per_entry(20)?;
        let (k, bits) = (&self.space.k, self.space.budget.bits);
        let one = Integer::from(1) << bits;
        // (b − a)² |1 − k|², in squared units.
        let curves = Matrix::hermitian(self.space.order(), 0, |i, j| {
            let step = Gaussian {
                re: (&k.centre[(i, j)].re - &one).into(),
                im: k.centre[(i, j)].im.clone(),
            };
            Gaussian::real(((step.modulus() + &k.radius) * (b - a)).square())
        });
        let (fast, whole) = (
            Integer::from(7) << (2 * bits),
            Integer::from(8) << (2 * bits),
        );
        let is_fast = |at: (usize, usize)| at.0 != at.1 && curves[at].re > fast;
        let rises = self
            .terms(grams[0])
            .map(|(at, term)| term * if is_fast(at) { &whole } else { &curves[at].re });
        let rise = self.value(
            &((rises.sum::<Integer>() >> (2 * bits + 3)) + 1),
            &Integer::ZERO,
        );
        let entry = |i, j| {
            if is_fast((i, j)) {
                Gaussian::default()
            } else {
                self.y[(i, j)].clone()
            }
        };
        let slow = Matrix::hermitian(self.space.order(), self.y.scale(), entry);
        Ok(grams.map(|gram| &self.trace(&slow, gram) + &rise))
    }
}
