//! The best proof of each side that the checker has accepted so far.

use modecert_check::{Proved, Rejection, ValidProblem, prove_lower, prove_upper};
use modecert_model::certificate::{LowerProof, UpperProof};
use rayon::prelude::*;
use rug::Rational;

pub struct Sides<'p> {
    problem: &'p ValidProblem,
    /// The decimals of a line's intercept.
    places: u32,
    pub lower: Option<Proved<'p, LowerProof>>,
    pub upper: Option<Proved<'p, UpperProof>>,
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
            lower: None,
            upper: None,
        }
    }

    /// Has the checker judge each candidate, and keeps those that improve a side.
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
        let lower = self
            .lower
            .take()
            .into_iter()
            .chain(lower.into_iter().flatten());
        let upper = self
            .upper
            .take()
            .into_iter()
            .chain(upper.into_iter().flatten());
        self.lower = lower.max_by(|a, b| a.bound().cmp(b.bound()));
        self.upper = upper.min_by(|a, b| a.bound().cmp(b.bound()));
        rejections
    }

    /// The distance between the bounds, if there are both.
    pub fn width(&self) -> Option<Rational> {
        Some((self.upper.as_ref()?.bound() - self.lower.as_ref()?.bound()).into())
    }
}

fn faults<P>(verdicts: &[Result<P, Rejection>]) -> Vec<Rejection> {
    verdicts
        .iter()
        .filter_map(|verdict| verdict.as_ref().err().cloned())
        .collect()
}
