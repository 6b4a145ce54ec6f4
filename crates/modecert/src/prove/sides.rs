//! The proofs of each side that the checker has accepted so far.

use modecert_check::{Proved, Rejection, ValidProblem, Verdict, certify, prove_lower, prove_upper};
use modecert_model::certificate::{LowerProof, UpperProof};
use rayon::prelude::*;
use rug::Rational;

pub struct Sides<'p> {
    problem: &'p ValidProblem,
    /// The decimals of a line's intercept.
    places: u32,
    /// Each list has its best proof last.
    pub lower: Vec<Proved<'p, LowerProof>>,
    pub upper: Vec<Proved<'p, UpperProof>>,
}

/// Why the checker turned candidates down.
pub struct Rejections {
    pub lower: Vec<Rejection>,
    pub upper: Vec<Rejection>,
}

impl Rejections {
    pub fn first(&self) -> Option<&Rejection> {
        self.lower.first().or(self.upper.first())
    }

    /// Whether a strategy may have failed because the checker could not follow its dependences.
    pub fn may_be_of_dependence(&self) -> bool {
        self.lower.iter().any(|rejection| {
            matches!(
                rejection.reason(),
                Rejection::DependenceUndecided
                    | Rejection::NotUnambiguous
                    | Rejection::ForbiddenAnswer(_)
                    | Rejection::Input(_)
            )
        })
    }
}

impl<'p> Sides<'p> {
    pub fn new(problem: &'p ValidProblem, places: u32) -> Self {
        Self {
            problem,
            places,
            lower: Vec::new(),
            upper: Vec::new(),
        }
    }

    /// Has the checker judge each candidate, and keeps those that it accepts.
    pub fn consider(&mut self, lower: Vec<LowerProof>, upper: Vec<UpperProof>) -> Rejections {
        let (problem, places) = (self.problem, self.places);
        let (lower, upper): (Vec<_>, Vec<_>) = rayon::join(
            || {
                lower
                    .into_par_iter()
                    .map(|proof| prove_lower(problem, proof))
                    .collect()
            },
            || {
                upper
                    .into_par_iter()
                    .map(|proof| prove_upper(problem, proof, places))
                    .collect()
            },
        );
        let rejections = Rejections {
            lower: faults(&lower),
            upper: faults(&upper),
        };
        self.lower.extend(lower.into_iter().flatten());
        self.lower.sort_by(|a, b| a.bound().cmp(b.bound()));
        // Of equal upper bounds, the earliest is the best.
        self.upper.splice(..0, upper.into_iter().flatten().rev());
        self.upper.sort_by(|a, b| b.bound().cmp(a.bound()));
        rejections
    }

    /// The distance between the best bounds, if there are both.
    pub fn width(&self) -> Option<Rational> {
        Some((self.upper.last()?.bound() - self.lower.last()?.bound()).into())
    }

    /// The narrowest pair that makes a file within the limits, if any does, and why a narrower one does not.
    pub fn certify(&self) -> (Option<(Verdict, String)>, Option<Rejection>) {
        let mut pairs: Vec<_> = self
            .lower
            .iter()
            .rev()
            .flat_map(|lower| self.upper.iter().rev().map(move |upper| (lower, upper)))
            .collect();
        pairs.sort_by_cached_key(|(lower, upper)| Rational::from(upper.bound() - lower.bound()));
        let mut refusal = None;
        for (lower, upper) in pairs {
            match certify(lower, upper, self.places) {
                Ok(certified) => return (Some(certified), refusal),
                Err(rejection) => {
                    log::info!("the checker refused a file: {rejection}");
                    refusal.get_or_insert(rejection);
                }
            }
        }
        (None, refusal)
    }
}

fn faults<P>(verdicts: &[Result<P, Rejection>]) -> Vec<Rejection> {
    verdicts
        .iter()
        .filter_map(|verdict| verdict.as_ref().err().cloned())
        .collect()
}
