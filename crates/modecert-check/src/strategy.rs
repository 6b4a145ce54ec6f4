//! Measurements that are written out in the states: their tests, and what they earn.

use crate::cholesky::Cholesky;
use crate::dense::{Dense, plus_diagonal};
use crate::elimination::{Outcome, eliminate};
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Space, rising};
use modecert_model::{Enclosure, Exact, Fraction, Gaussian, Interval, Matrix};
use rug::Integer;

impl Dense<'_> {
    /// Lemma 13: if C†ΓC ⪯ I, the columns of C extend to a measurement. Gives the overlaps C†Γ as ΓC.
    pub fn measurement(&self, gram: &Enclosure, vectors: &Matrix) -> Result<Enclosure> {
        let (rows, columns) = vectors.shape();
        let bits = self.budget.bits;
        self.budget.spend(
            columns as u64,
            (rows * (rows + columns) + columns * columns / 6) as u64,
        )?;
        let adjoint = vectors.adjoint();
        let images = gram.times_adjoint(&adjoint);
        let Enclosure { centre, radius } = Enclosure {
            centre: images.centre.adjoint(),
            radius: images.radius.clone(),
        }
        .times_adjoint(&adjoint);
        let negated = |z: &Gaussian| Gaussian {
            re: (-&z.re).into(),
            im: (-&z.im).into(),
        };
        let negative = Enclosure {
            centre: Matrix::hermitian(columns, bits, |a, b| negated(&centre[(a, b)])),
            radius,
        };
        let rest = plus_diagonal(&negative, |_| Integer::from(1) << bits);
        require(Cholesky::new(&rest).is_some(), Rejection::NotAMeasurement)?;
        Ok(images)
    }

    /// Lemma 13: Σ q_j |⟨ψ_j|m_j⟩|².
    pub fn guess(&self, vectors: &Matrix, gram: &Enclosure) -> Result<Interval> {
        self.square("the matrix of a strategy", vectors)?;
        let images = self.measurement(gram, vectors)?;
        let hits = self
            .priors
            .iter()
            .enumerate()
            .map(|(j, q)| &self.number(q) * &images.entry(j, j).norm());
        Ok(self.sum(hits))
    }

    /// Lemma 14: Σ q_j s_j, if s ≥ 0 and G − diag s ⪰ 0.
    pub fn recognise(
        &self,
        s: &[Fraction],
        dependent: &[usize],
        gram: &Enclosure,
        photons: &[u64],
    ) -> Result<Interval> {
        dimension("the list of chances", s.len(), self.order())?;
        require(
            s.iter().all(|s| *s.value() >= 0),
            Rejection::Negative("a chance of recognition"),
        )?;
        rising(dependent.iter().map(|&j| j as u64))?;
        let unrecognised = dependent
            .iter()
            .all(|&j| s.get(j).is_some_and(|s| *s.value() == 0));
        require(
            unrecognised,
            Rejection::Malformed("a dependent state must have the chance 0"),
        )?;
        let chances: Vec<Interval> = s.iter().map(|s| self.number(s.value())).collect();
        if s.iter().any(|s| *s.value() > 0) {
            let (redundant, bits) = (self.redundant(dependent, photons)?, self.budget.bits);
            let kept: Vec<usize> = (0..self.order())
                .filter(|j| !redundant.contains(j))
                .collect();
            self.spend_per_entry(self.order() as u64 / 6 + 5)?;
            let centre = Matrix::hermitian(kept.len(), bits, |i, j| {
                gram.centre[(kept[i], kept[j])].clone()
            });
            let block = Enclosure {
                centre,
                radius: gram.radius.clone(),
            };
            let rest = plus_diagonal(&block, |i| -chances[kept[i]].units(bits).1);
            require(Cholesky::new(&rest).is_some(), Rejection::NotUnambiguous)?;
        }
        let hits = self
            .priors
            .iter()
            .zip(&chances)
            .map(|(q, s)| &self.number(q) * s);
        Ok(self.sum(hits))
    }

    /// Those of the `dependent` states that are combinations of the others at all of these photon numbers at once.
    fn redundant(&self, dependent: &[usize], photons: &[u64]) -> Result<Vec<usize>> {
        let entry = |i: usize, j: usize, work: &mut u64| {
            let k = self.problem.statement().modes.exact(
                self.chosen[dependent[i]],
                self.chosen[dependent[j]],
                work,
            )?;
            photons.iter().try_fold(Exact::integer(0), |sum, &n| {
                let power = k.power(n)?;
                *work += sum.cost() + 2 * power.cost() * u64::from((n + 1).ilog2());
                sum.plus(&power)
            })
        };
        match eliminate(dependent.len(), entry, self.budget)? {
            Outcome::Reduced { redundant, .. } => {
                Ok(redundant.into_iter().map(|i| dependent[i]).collect())
            }
            _ => Err(Rejection::DependenceUndecided),
        }
    }
}
