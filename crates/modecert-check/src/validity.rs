//! Lemma 5: an explicit K describes modes only if it is positive semidefinite.

use crate::budget::{Budget, allowance};
use crate::cholesky::Cholesky;
use crate::dense::plus_diagonal;
use crate::elimination::{Outcome, eliminate};
use crate::rejection::{Rejection, Result, require};
use modecert_model::{Error, Problem, limits};
use rug::Integer;

const BITS: u32 = 256;

/// Whether modes with the stated overlaps exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Validity {
    /// They do.
    Proved,
    /// K has irrational entries and an eigenvalue within 10⁻⁵⁰ of zero, whose sign stays open.
    Assumed,
}

/// Decides whether the modes of a problem exist.
pub fn check_modes(problem: &Problem) -> Result<Validity> {
    let modes = &problem.statement().modes;
    let Some(order) = problem.count().to_usize().filter(|_| modes.is_explicit()) else {
        return Ok(Validity::Proved);
    };
    // 1. A positive definite K needs only its enclosure.
    let k = modes.enclose(&(0..order).collect::<Vec<_>>(), BITS)?;
    if Cholesky::new(&k).is_some() {
        return Ok(Validity::Proved);
    }
    // 2. Neither does one that is clearly indefinite.
    let nearly = Cholesky::new(&plus_diagonal(&k, |_| Integer::from(1) << (BITS - 170))).is_some();
    require(nearly, Rejection::IndefiniteModes)?;
    // 3. In between only exact arithmetic decides, and for rational entries it must.
    let budget = Budget::new(allowance(16 * order * order), BITS);
    let is_rational = |i, j| {
        modes
            .exact(i, j, &mut 0)
            .is_some_and(|k| k.is_gaussian_rational())
    };
    match eliminate(order, |i, j, work| modes.exact(i, j, work), &budget)? {
        Outcome::Reduced { positive: true, .. } => Ok(Validity::Proved),
        Outcome::Indefinite => Err(Rejection::IndefiniteModes),
        _ if (0..order).all(|i| (0..i).all(|j| is_rational(i, j))) => {
            let what = "the bits of a number in the elimination of a singular K".into();
            Err(Error::Limit {
                what,
                limit: limits::EXACT_BITS.to_string(),
            }
            .into())
        }
        _ => Ok(Validity::Assumed),
    }
}
