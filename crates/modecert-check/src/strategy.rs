//! Measurements that are written out in the states: their tests, and what they earn.

use crate::budget::Budget;
use crate::cholesky::is_positive;
use crate::elimination::{Outcome, eliminate};
use crate::groups::Groups;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::rising;
use crate::validity::Validity;
use modecert_model::{Enclosure, Exact, Fraction, Interval, Matrix};
use rug::Integer;

/// Lemma 13: if C†GC ⪯ I, the columns of C extend to a measurement. Gives GC, whose entry (j, a)
/// is the overlap of state j with vector a.
pub fn measurement(gram: &Enclosure, vectors: &Matrix, budget: &Budget) -> Result<Enclosure> {
    // A solver's matrix has not been through the reader, which tests this too.
    vectors.within_limits()?;
    let (rows, columns) = vectors.shape();
    let work_per_column = rows * (rows + columns) + columns * columns / 6;
    budget.spend(columns as u64, work_per_column as u64)?;
    let adjoint = vectors.adjoint();
    let overlaps = gram.times_adjoint(&adjoint);
    let among_vectors = overlaps.adjoint().times_adjoint(&adjoint);
    let rest = among_vectors
        .negated()
        .plus_diagonal(|_| Integer::from(1) << budget.bits);
    require(is_positive(&rest), Rejection::NotAMeasurement)?;
    Ok(overlaps)
}

/// Lemma 13: Σ q_j |⟨ψ_j|m_j⟩|².
pub fn guess(groups: &Groups, vectors: &Matrix, gram: &Enclosure) -> Result<Interval> {
    groups.square("the matrix of a strategy", vectors)?;
    let budget = groups.budget;
    let overlaps = measurement(gram, vectors, budget)?;
    let hit = |(j, q)| &budget.number(q) * &overlaps.entry(j, j).norm();
    Ok(budget.sum(groups.priors.iter().enumerate().map(hit)))
}

/// Lemma 14: Σ q_j s_j, if s ≥ 0 and G − diag s ⪰ 0. G mixes these `photons`.
pub fn recognise(
    groups: &Groups,
    s: &[Fraction],
    dependent: &[usize],
    gram: &Enclosure,
    photons: &[u64],
) -> Result<Interval> {
    // 1. The chances are not negative, and 0 for the dependent states.
    let (order, budget) = (groups.order(), groups.budget);
    dimension("the list of chances", s.len(), order)?;
    require(
        s.iter().all(|s| *s.value() >= 0),
        Rejection::Negative("a chance of recognition"),
    )?;
    rising(dependent.iter().map(|&j| j as u64))?;
    let is_zero = |&j: &usize| s.get(j).is_some_and(|s| *s.value() == 0);
    require(
        dependent.iter().all(is_zero),
        Rejection::Malformed("a dependent state must have the chance 0"),
    )?;
    let chances: Vec<Interval> = s.iter().map(|s| budget.number(s.value())).collect();

    // 2. G − diag s is positive definite on the states that are not struck, with s rounded up.
    if s.iter().any(|s| *s.value() > 0) {
        let struck = redundant(groups, dependent, photons)?;
        let kept: Vec<usize> = (0..order).filter(|j| !struck.contains(j)).collect();
        groups.spend_per_entry(order as u64 / 6 + 5)?;
        let rounded_up = |i: usize| chances[kept[i]].units(budget.bits).1;
        let rest = gram.block(&kept).plus_diagonal(|i| -rounded_up(i));
        require(is_positive(&rest), Rejection::NotUnambiguous)?;
    }

    // 3. What they earn.
    let hit = |(q, s)| &budget.number(q) * s;
    Ok(budget.sum(groups.priors.iter().zip(&chances).map(hit)))
}

/// Lemma 14: those of the `states` that are combinations of earlier ones, at all of these photon
/// numbers at once.
fn redundant(groups: &Groups, states: &[usize], photons: &[u64]) -> Result<Vec<usize>> {
    // Lemma 5: a dependence in the written K need not hold in the valid matrix beside it.
    if groups.problem.validity() == Validity::Assumed {
        return Ok(Vec::new());
    }
    let (modes, mode) = (&groups.problem.statement().modes, |i: usize| {
        groups.chosen[states[i]]
    });
    let sum_of_powers = |i: usize, j: usize, work: &mut u64| {
        let k = modes.exact(mode(i), mode(j), work)?;
        photons.iter().try_fold(Exact::integer(0), |sum, &n| {
            let power = k.power(n)?;
            *work += sum.cost() + 2 * power.cost() * u64::from((n + 1).ilog2());
            sum.plus(&power)
        })
    };
    match eliminate(states.len(), sum_of_powers, groups.budget)? {
        Outcome::Reduced { redundant, .. } => {
            Ok(redundant.into_iter().map(|i| states[i]).collect())
        }
        _ => Err(Rejection::DependenceUndecided),
    }
}
