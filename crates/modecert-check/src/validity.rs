//! Lemma 5: an explicit K, a density matrix or the V + iΩ of a covariance is valid only if it is positive semidefinite.

use crate::budget::{Budget, allowance};
use crate::cholesky::{is_plainly_positive, is_positive, shift};
use crate::cost;
use crate::elimination::{Outcome, eliminate};
use crate::rejection::{Rejection, Result, require};
use modecert_model::{Enclosure, Error, Fault, Part, Problem, State, Statement, limits};
use rug::Integer;
use std::ops::Deref;

/// The precision at which K is tested.
const BITS: u32 = 256;
/// K is refused unless its eigenvalues are shown to lie above −2^−DOUBT, which is about −10⁻⁵¹.
const DOUBT: u32 = 170;
/// Elimination may take the work that is allowed to a file with this many bytes for each entry.
const BYTES_PER_ENTRY: usize = 16;

/// Whether modes with the stated overlaps exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Validity {
    /// They do.
    Proved,
    /// K has irrational entries and an eigenvalue within 10⁻⁵⁰ of zero, whose sign stays open. A
    /// claim then holds for K if that is valid, and otherwise for one valid matrix that close to it.
    Assumed,
}

/// A problem whose modes have been tested.
#[derive(Clone, Debug)]
pub struct ValidProblem {
    problem: Problem,
    validity: Validity,
}

impl ValidProblem {
    /// Decides whether the modes of a problem exist.
    pub fn new(problem: Problem) -> Result<Self> {
        let validity = check_modes(&problem)?;
        Ok(Self { problem, validity })
    }

    /// The problem of another statement. Modes that stay the same are not tested again.
    pub fn restate(&self, statement: Statement) -> std::result::Result<Self, Fault> {
        let has_same_modes = statement.modes == self.statement().modes;
        let problem = self.problem.restate(statement)?;
        if has_same_modes {
            return Ok(Self {
                problem,
                validity: self.validity,
            });
        }
        Self::new(problem).map_err(|rejection| Fault {
            part: Part::Modes,
            error: Error::Problem(rejection.to_string()),
        })
    }

    /// Whether the modes are proved to exist.
    pub fn validity(&self) -> Validity {
        self.validity
    }
}

impl Deref for ValidProblem {
    type Target = Problem;
    fn deref(&self) -> &Problem {
        &self.problem
    }
}

fn check_modes(problem: &Problem) -> Result<Validity> {
    let modes = &problem.statement().modes;
    let states = modes.states().unwrap_or_default();
    // A few small kets count as matrices, as they do in version 2. Otherwise only the entries that are written count.
    let are_small = State::are_few_and_small(states);
    let entries = |state: &State| match are_small {
        true => state.dimension().pow(2),
        false => state.dimension() * state.width(),
    };
    let budget = elimination_budget(states.iter().map(entries).sum());
    for (place, state) in (1..).zip(states) {
        require(
            is_semidefinite(state, &budget)?,
            Rejection::IndefiniteState(place),
        )?;
    }
    if let Some(gaussian) = modes.gaussian() {
        let budget = elimination_budget(gaussian.states.len() * (2 * gaussian.modes()).pow(2));
        for (place, state) in (1..).zip(&gaussian.states) {
            // A matrix that cannot even be scaled to the trace 1 is not shown to be semidefinite.
            let keeps = |matrix: State| match matrix.span(BITS) {
                Ok(_) => is_semidefinite(&matrix, &budget),
                Err(_) => Ok(false),
            };
            require(
                state.uncertainty().map_or(Ok(true), keeps)?,
                Rejection::Uncertainty(place),
            )?;
        }
    }
    let Some(order) = problem.count().to_usize().filter(|_| modes.is_explicit()) else {
        return Ok(Validity::Proved);
    };
    // 1. A positive definite K needs only its enclosure.
    let k = modes.enclose(&(0..order).collect::<Vec<_>>(), BITS)?;
    if is_positive(&k) {
        return Ok(Validity::Proved);
    }
    // 2. So does one that is clearly indefinite.
    require(
        is_positive_after(&k, BITS - DOUBT),
        Rejection::IndefiniteModes,
    )?;
    // 3. In between only exact arithmetic decides, and for rational entries it must.
    let budget = elimination_budget(order * order);
    let is_rational = |i, j| {
        modes
            .exact(i, j, &mut 0)
            .is_some_and(|k| k.is_gaussian_rational())
    };
    match eliminate(order, |i, j, work| modes.exact(i, j, work), &budget)? {
        Outcome::Reduced { positive: true, .. } => Ok(Validity::Proved),
        Outcome::Indefinite => Err(Rejection::IndefiniteModes),
        _ if (0..order).all(|i| (0..i).all(|j| is_rational(i, j))) => Err(Error::Limit {
            what: "the bits of a number in the elimination of a singular K".into(),
            limit: limits::EXACT_BITS.to_string(),
        }
        .into()),
        _ => Ok(Validity::Assumed),
    }
}

/// Lemma 21: whether a state is shown to be positive semidefinite. That is never assumed.
pub fn is_state(state: &State) -> Result<bool> {
    is_semidefinite(state, &elimination_budget(state.dimension().pow(2)))
}

fn elimination_budget(entries: usize) -> Budget {
    Budget::new(allowance(BYTES_PER_ENTRY * entries), BITS)
}

fn is_semidefinite(state: &State, budget: &Budget) -> Result<bool> {
    let enclosure = state.span(BITS)?;
    if matches!(state, State::Kets(_)) || is_plainly_positive(&enclosure) {
        return Ok(true);
    }
    if !is_positive_after(&enclosure, BITS - DOUBT) {
        return Ok(false);
    }
    let outcome = eliminate(
        enclosure.order(),
        |i, j, work| state.exact(j, i, work),
        budget,
    )?;
    Ok(matches!(outcome, Outcome::Reduced { positive: true, .. }))
}

/// Whether K + δI is shown to be positive definite, for δ = 2^exponent units of K's last place.
fn is_positive_after(k: &Enclosure, exponent: u32) -> bool {
    is_positive(&k.plus_diagonal(|_| Integer::from(1) << exponent))
}

/// An enclosure of an assumed K, widened by a δ with K + δI ≻ 0. It then holds the valid matrix of
/// lemma 5, whose entries are within δ of those of K.
///
/// Any such δ is sound. So that honest proofs lose few bits, it is the least power of two that passes
/// and is above twice the shift of lemma 3.
pub fn widened(mut k: Enclosure, budget: &Budget) -> Result<Enclosure> {
    let order = k.order() as u64;
    let passes = |exponent: u32| -> Result<bool> {
        budget.spend(order * order, cost::shifted_cholesky(order))?;
        Ok(is_positive_after(&k, exponent))
    };
    // A singular K needs as much as lemma 3 takes away, and a valid one at most twice that.
    let mut passing = shift(&k).significant_bits() + 1;
    if !passes(passing)? {
        // Step 2 of `check_modes` has left no eigenvalue below −2^−DOUBT.
        let mut failing = passing;
        passing = passing.max(budget.bits.saturating_sub(DOUBT)) + 1;
        require(passes(passing)?, Rejection::IndefiniteModes)?;
        while passing - failing > 1 {
            let middle = failing.midpoint(passing);
            if passes(middle)? {
                passing = middle;
            } else {
                failing = middle;
            }
        }
    }
    k.radius += Integer::from(1) << passing;
    Ok(k)
}
