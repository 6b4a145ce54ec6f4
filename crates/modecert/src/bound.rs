//! The result of a proof.

use crate::receiver::Receiver;
use crate::verified::Verified;
use modecert_check::Verdict;
use modecert_model::Problem;
use modecert_model::certificate::{Claim, Line};
use modecert_solve::{Found, Step};
use rug::Rational;

/// Decimals that are printed beyond the digits asked for.
pub const GUARD_PLACES: u32 = 3;

/// A proved interval around the optimum of a problem.
#[derive(Clone, Debug)]
pub struct Bound {
    pub(crate) verified: Verified,
    pub(crate) digits: u32,
    /// The steps that gave the lower and the upper bound.
    pub(crate) steps: [Step; 2],
    pub(crate) heuristic: Option<Found>,
    pub(crate) shortfall: Option<String>,
    /// Whether the time limit ended the work.
    pub(crate) is_cut_short: bool,
    /// What was changed or guessed in reading the problem.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) labels: Option<Vec<String>>,
}

impl Bound {
    /// A success probability that can be reached, as a decimal rounded down.
    pub fn lower(&self) -> String {
        self.claim().lower.to_string()
    }

    /// A success probability that cannot be exceeded, as a decimal rounded up.
    pub fn upper(&self) -> String {
        self.claim().upper.to_string()
    }

    /// The text of the certificate file.
    pub fn certificate(&self) -> &str {
        self.verified.certificate()
    }

    /// Why the interval is wider than was asked, if it is. It is proved all the same.
    pub fn why_wide(&self) -> Option<&str> {
        self.shortfall.as_deref()
    }

    /// Whether the bounds rest on the assumption that an irrational, singular K is positive semidefinite.
    pub fn assumes_valid_modes(&self) -> bool {
        self.verified.assumes_valid_modes()
    }

    /// The receiver that earns the lower bound.
    pub fn receiver(&self) -> Receiver<'_> {
        Receiver::new(self.verdict(), self.labels.as_deref())
    }

    /// What the certificate proves: the theorem, the probe, and the line at other energies.
    pub fn verified(&self) -> &Verified {
        &self.verified
    }

    /// What was changed or guessed in reading the problem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The notes, less those on changes in the last digits of a double that cannot show in the interval.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn verdict(&self) -> &Verdict {
        &self.verified.verdict
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.verdict().certificate().problem
    }

    pub(crate) fn claim(&self) -> &Claim {
        &self.verdict().certificate().claim
    }

    pub(crate) fn ends(&self) -> (&Rational, &Rational) {
        (self.claim().lower.value(), self.claim().upper.value())
    }

    pub(crate) fn line(&self) -> Option<&Line> {
        self.verdict().certificate().proof.upper.line.as_ref()
    }

    pub(crate) fn has_two_problems(&self) -> bool {
        self.problem().setting().has_two_problems()
    }

    /// Why the interval is wider than asked, where it might have been narrower.
    pub(crate) fn why_undecided(&self) -> Option<&str> {
        self.why_wide()
            .filter(|_| self.is_cut_short || !self.has_two_problems())
    }

    /// The decimals to which the claim is written.
    pub(crate) fn places(&self) -> u32 {
        self.digits + GUARD_PLACES
    }
}
