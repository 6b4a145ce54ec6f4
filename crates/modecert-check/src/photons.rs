//! Photon statistics, and averages over them of a value that never falls as photons are added.

use crate::budget::Budget;
use crate::cost;
use crate::rejection::Result;
use modecert_model::{Interval, Light, limits};
use rug::Rational;

/// The chances of 0, 1, … successes in m trials, for fewer than `depth` successes and 0 < chance < 1.
pub fn binomial(m: u64, chance: &Rational, depth: u64, budget: &Budget) -> Result<Vec<Interval>> {
    let depth = depth.min(m + 1);
    limits::at_most("the depth of a binomial sum", depth, limits::TERMS)?;
    budget.spend(depth + cost::BINOMIAL_START, cost::BINOMIAL_STEP)?;
    let failure = Rational::from(1 - chance);
    let odds = Interval::new(&Rational::from(chance / &failure), budget.bits);
    Ok(series(
        Interval::new(&failure, budget.bits).abs_pow(m),
        depth,
        |last, n| (last * &odds).times(m - n + 1).over(n),
    ))
}

/// The Poisson weights of fewer than `depth` photons.
pub fn poisson(mean: &Rational, depth: u64, budget: &Budget) -> Result<Vec<Interval>> {
    limits::at_most("the depth of a Poisson sum", depth, limits::TERMS)?;
    budget.spend(depth, cost::POISSON_STEP)?;
    let mean = Interval::new(mean, budget.bits);
    Ok(series((-mean.clone()).exp(), depth, |last, n| {
        (last * &mean).over(n)
    }))
}

/// Probabilities by a recurrence. Once the first has underflowed, only the cap at 1 keeps the upper ends in range.
fn series(
    first: Interval,
    length: u64,
    next: impl Fn(&Interval, u64) -> Interval,
) -> Vec<Interval> {
    let one = Interval::new(1, first.hi().prec());
    let mut terms = vec![first];
    for n in 1..length {
        let term = next(&terms[n as usize - 1], n);
        terms.push(if *term.hi() <= 1 {
            term
        } else {
            term.min(&one)
        });
    }
    terms.truncate(length as usize);
    terms
}

/// Lemma 10: one-sided bounds on V(Kⁿ) for every n, from bounds at a few rising photon numbers.
pub struct Staircase<'a> {
    pub steps: Vec<(u64, Interval)>,
    /// The ceiling if the bounds are from above, and `None` if they are from below.
    pub ceiling: Option<Interval>,
    pub transmittance: Option<&'a Rational>,
    pub depth: u64,
    pub budget: &'a Budget,
}

impl Staircase<'_> {
    /// The bound on V(Kⁿ): the nearest step at or above n from above, and at or below n from below.
    fn at(&self, n: u64) -> Interval {
        let step = match &self.ceiling {
            Some(ceiling) => {
                let above = self.steps.get(self.steps.partition_point(|(m, _)| *m < n));
                Some(above.map_or(ceiling, |(_, value)| value))
            }
            None => self.steps[..self.steps.partition_point(|(m, _)| *m <= n)]
                .last()
                .map(|(_, value)| value),
        };
        step.cloned()
            .unwrap_or_else(|| Interval::new(0, self.budget.bits))
    }

    /// The average under a distribution on 0..=most, of which only the first weights are given.
    fn average(&self, weights: &[Interval], most: u64) -> Interval {
        let rest = self.at(if self.ceiling.is_some() {
            most
        } else {
            most.min(weights.len() as u64)
        });
        (0..).zip(weights).fold(rest.clone(), |sum, (n, weight)| {
            &sum + &(weight * &(&self.at(n) - &rest))
        })
    }

    /// The bound on what m photons earn, before the loss.
    pub fn fock(&self, m: u64) -> Result<Interval> {
        Ok(match self.transmittance {
            None => self.at(m),
            Some(eta) => self.average(&binomial(m, eta, self.depth, self.budget)?, m),
        })
    }

    /// The bound on what a probe earns: coherent light, or else these weights.
    pub fn probe(&self, light: &Light, weights: &[(u64, Rational)]) -> Result<Interval> {
        if let Light::Coherent(mean) = light {
            return Ok(self.average(&poisson(mean, self.depth, self.budget)?, u64::MAX));
        }
        let weight = |p: &Rational| Interval::new(p, self.budget.bits);
        weights
            .iter()
            .try_fold(weight(Rational::ZERO), |sum, (m, p)| {
                Ok(&sum + &(&weight(p) * &self.fock(*m)?))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::ops::Pow;

    /// The first term underflows, and the odds then carry its upper end across the whole range of MPFR.
    #[test]
    fn a_series_that_starts_in_underflow_stays_a_probability() {
        let chance = 1 - Rational::from(10).pow(-1000);
        let terms = binomial(1_000_000, &chance, 1_000_000, &Budget::new(u64::MAX, 128)).unwrap();
        assert!(terms.iter().all(|term| *term.lo() >= 0 && *term.hi() <= 1));
    }
}
