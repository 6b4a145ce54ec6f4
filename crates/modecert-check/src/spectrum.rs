//! Lemma 7: Gram matrices of symmetric modes, as one mass μ_χ for each eigenspace χ of share f_χ.

use crate::answers::Score;
use crate::budget::{Budget, INTERVAL};
use crate::cost;
use crate::photons::poisson;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Bound, Space};
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Interval, Masses, Problem, Symmetry, Task};
use rug::Rational;

/// The bound on the eigenvalues in a tail costs as much as advancing by so many photons.
const TAIL_STEPS: u64 = 8;
/// Past this many times the mean, each Poisson weight is below half of the one before.
const FALLING_FROM: u64 = 3;

pub struct Spectrum<'a> {
    symmetry: Box<dyn Symmetry>,
    shares: Vec<Interval>,
    task: Task,
    budget: &'a Budget,
}

impl<'a> Spectrum<'a> {
    pub fn new(problem: &Problem, budget: &'a Budget) -> Result<Self> {
        let symmetry = problem
            .statement()
            .modes
            .symmetry()
            .filter(|_| problem.is_uniform());
        let (symmetry, task) = symmetry
            .zip(problem.plain_task())
            .ok_or(Rejection::NotSymmetric)?;
        Ok(Self {
            shares: symmetry.shares(budget.bits),
            symmetry,
            task,
            budget,
        })
    }
}

impl Space for Spectrum<'_> {
    type Gram = Masses;

    fn budget(&self) -> &Budget {
        self.budget
    }

    fn vacuum(&self) -> Masses {
        Masses::from([(0, self.ceiling())])
    }

    fn advance(&self, gram: &Masses, from: u64, to: u64) -> Result<Masses> {
        self.budget
            .spend(self.symmetry.cost(to - from), cost::WEIGHTED)?;
        Ok(self
            .symmetry
            .advance(gram.clone(), from, to, self.budget.bits))
    }

    fn plus(&self, sum: Option<Masses>, weight: &Interval, gram: &Masses) -> Result<Masses> {
        self.budget.spend(gram.len() as u64, cost::WEIGHTED)?;
        let mut sum = sum.unwrap_or_default();
        for (&space, mass) in gram {
            let part = weight * mass;
            sum.entry(space)
                .and_modify(|mass| *mass = &*mass + &part)
                .or_insert(part);
        }
        Ok(sum)
    }

    /// Failing a closed form, the Poisson mixture up to a depth past which the weights do not matter. The rest may lie anywhere.
    fn coherent(&self, mean: &Rational) -> Result<Masses> {
        if let Some(masses) = self.symmetry.coherent(mean, self.budget.bits) {
            return Ok(masses);
        }
        let whole = mean.clone().ceil().numer().to_u64().unwrap_or(u64::MAX);
        let depth = whole
            .saturating_mul(FALLING_FROM)
            .saturating_add(self.budget.bits.into());
        let weights = poisson(mean, depth, self.budget)?;
        let left_out = (&self.ceiling() - &self.sum(weights.iter().cloned())).abs();
        let rest = left_out.hull(&self.number(Rational::ZERO));
        let masses = self.mixture(&(0..).zip(weights).collect::<Vec<_>>())?;
        let with_rest = |space| {
            (
                space,
                masses.get(&space).map_or(rest.clone(), |mass| mass + &rest),
            )
        };
        Ok((0..self.shares.len()).map(with_rest).collect())
    }

    fn ceiling(&self) -> Interval {
        self.number(Rational::ONE)
    }

    /// u > 0 and Σ f/u ≤ 1 for minimum error; u ≥ 0 and Σ f·u ≥ 1 for the unambiguous task.
    fn witness<'w>(&'w self, witness: &'w Witness) -> Result<Box<dyn Bound<Masses> + 'w>> {
        let Witness::Spectrum(u) = witness else {
            return Err(Rejection::Malformed("eigenspaces need spectra"));
        };
        dimension("the spectrum", u.len(), self.shares.len())?;
        require(
            u.iter().all(|u| *u.value() >= 0),
            Rejection::Negative("an eigenvalue of the witness"),
        )?;
        self.budget.spend(u.len() as u64, cost::NONLINEAR)?;
        let u: Vec<Interval> = u.iter().map(|u| self.number(u.value())).collect();
        let weighted =
            |values: &[Interval]| self.sum(values.iter().zip(&self.shares).map(|(u, f)| u * f));
        let trace = weighted(&u);
        let covered = match self.task {
            Task::MinError => {
                let inverses: Option<Vec<Interval>> = u.iter().map(Interval::recip).collect();
                inverses.is_some_and(|inverses| *weighted(&inverses).hi() <= 1)
            }
            Task::Unambiguous => *trace.lo() >= 1,
        };
        require(covered, Rejection::SpectrumTooSmall)?;
        let largest = u
            .iter()
            .fold(self.number(Rational::ZERO), |largest, u| largest.max(u));
        Ok(Box::new(SpectrumBound {
            space: self,
            u,
            trace,
            largest,
        }))
    }

    /// (Σ √(f·μ))² for minimum error, and min μ/f for the unambiguous task.
    fn achieve(&self, strategy: &Strategy, gram: &Masses, _: Option<&[u64]>) -> Result<Score> {
        require(
            *strategy == Strategy::Symmetric,
            Rejection::Malformed("the strategy is for another task or basis"),
        )?;
        self.budget.spend(gram.len() as u64, cost::NONLINEAR)?;
        let zero = self.number(Rational::ZERO);
        let pairs = gram
            .iter()
            .map(|(&space, mass)| (&self.shares[space], mass.max(&zero)));
        let value = match self.task {
            Task::MinError => self
                .sum(pairs.map(|(f, mass)| (f * &mass).abs_sqrt()))
                .abs_pow(2),
            Task::Unambiguous if gram.len() < self.shares.len() => zero.clone(),
            Task::Unambiguous => {
                let eigenvalues = pairs
                    .map(|(f, mass)| f.recip().map_or(zero.clone(), |inverse| &inverse * &mass));
                eigenvalues.fold(self.ceiling(), |least, eigenvalue| least.min(&eigenvalue))
            }
        };
        Ok(Score::free(value, self.budget))
    }
}

struct SpectrumBound<'w> {
    space: &'w Spectrum<'w>,
    u: Vec<Interval>,
    trace: Interval,
    largest: Interval,
}

impl Bound<Masses> for SpectrumBound<'_> {
    fn earn(&self, gram: &Masses) -> Result<Interval> {
        self.space.budget.spend(gram.len() as u64, cost::WEIGHTED)?;
        Ok(self
            .space
            .sum(gram.iter().map(|(&space, mass)| &self.u[space] * mass)))
    }

    /// Tr(Y G) is an average of u, and is also at most Tr Y times the largest eigenvalue of G.
    fn tail(&self, _: &Masses, n: u64) -> Result<Interval> {
        self.space
            .budget
            .spend(self.space.symmetry.cost(TAIL_STEPS), INTERVAL)?;
        Ok(self.largest.min(
            &(&self.trace
                * &self
                    .space
                    .symmetry
                    .largest_eigenvalue(n, self.space.budget.bits)),
        ))
    }
}
