//! Decides one claim from proved intervals.

use super::Finding;
use super::claims::{Claim, Other, Outcome, Relation};
use crate::bound::Bound;
use crate::error::Result;
use crate::job::{Job, MAX_DIGITS};
use crate::progress::Progress;
use crate::prove;
use rug::Rational;

/// An audit goes to at least this many digits before it gives up, and this many past the claim's own.
const LEAST_FINAL_DIGITS: u32 = 40;
const SPARE_DIGITS: u32 = 10;

/// Raises the digits until the claim is decided, or more of them no longer narrow anything.
pub fn decide(claim: Claim, progress: &Progress) -> Result<Finding> {
    let jobs: Vec<Job> = claim
        .jobs()
        .into_iter()
        .map(|job| job.clone().started())
        .collect();
    // The finest detail of the claim sets how far to go: a printed number, or a tolerance.
    let number = if let Other::Number(number) = &claim.other {
        Some(number)
    } else {
        None
    };
    let detail = number
        .into_iter()
        .chain(&claim.tolerance)
        .map(|x| x.value().denom().significant_bits() * 3 / 10)
        .max();
    let last = (detail.unwrap_or(0) + SPARE_DIGITS).clamp(LEAST_FINAL_DIGITS, MAX_DIGITS);
    let mut digits = jobs.iter().map(|job| job.options.digits).max().unwrap_or(0);
    let mut earlier: Option<Vec<Bound>> = None;
    loop {
        let prove = |job: &Job| prove::bound(&job.to_digits(digits), progress);
        let evidence = jobs.iter().map(prove).collect::<Result<Vec<_>>>();
        let evidence =
            evidence.map_err(|error| error.at(format_args!("the claim `{}`", claim.label)))?;
        // A round that ran out of time may have less to show than the one before.
        let is_late = evidence.iter().any(|bound| bound.is_cut_short);
        let evidence = earlier.take().filter(|_| is_late).unwrap_or(evidence);
        let outcome = compare(&claim, &evidence);
        if outcome != Outcome::Undecided
            || is_late
            || digits >= last
            || evidence.iter().all(|bound| bound.why_wide().is_some())
        {
            return Ok(Finding {
                claim,
                outcome,
                evidence,
                files: Vec::new(),
            });
        }
        earlier = Some(evidence);
        digits = (2 * digits + 2).min(last);
    }
}

fn compare(claim: &Claim, evidence: &[Bound]) -> Outcome {
    let (lower, upper) = evidence[0].ends();
    let (other_lower, other_upper) = match &claim.other {
        Other::Number(number) => (number.value(), number.value()),
        Other::Problem(_) => evidence[1].ends(),
    };
    // The optimum minus the other lies between these.
    let (least, most) = (
        Rational::from(lower - other_upper),
        Rational::from(upper - other_lower),
    );
    let slack = claim
        .tolerance
        .as_ref()
        .map_or(Rational::new(), |tolerance| tolerance.value().clone());
    let not_above = (most <= slack, least > slack);
    let not_below = (least >= -slack.clone(), most < -slack);
    let (holds, fails) = match claim.relation {
        Relation::AtMost => not_above,
        Relation::Above if claim.tolerance.is_none() => (not_above.1, not_above.0),
        Relation::AtLeast | Relation::Above => not_below,
        Relation::Equals => (not_above.0 && not_below.0, not_above.1 || not_below.1),
    };
    match (holds, fails) {
        (true, _) => Outcome::Proved,
        (_, true) => Outcome::Refuted,
        _ => Outcome::Undecided,
    }
}
