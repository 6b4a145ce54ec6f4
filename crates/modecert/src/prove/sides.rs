//! The proofs of each side that the checker has accepted so far, and the best certificate that they make.

use modecert_check::{Proved, Rejection, Verdict, certify};
use modecert_model::certificate::{LowerProof, UpperProof};
use modecert_solve::{Method, Step};
use rug::Rational;

/// Where a proof has come from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub step: Step,
    /// Counts the steps that have been taken.
    pub turn: usize,
    /// Whether it was made only in case the time runs out, or all else fails.
    pub is_spare: bool,
}

/// The proofs that count.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// All but the spare ones. So a time limit that is not reached changes nothing.
    Planned,
    All,
}

pub struct Kept<'p, P> {
    pub proved: Proved<'p, P>,
    pub origin: Origin,
}

/// A file, with its verdict and the steps that gave its two sides.
pub struct Certified {
    pub verdict: Verdict,
    pub file: String,
    pub steps: [Step; 2],
}

impl Certified {
    pub fn width(&self) -> Rational {
        let claim = &self.verdict.certificate().claim;
        Rational::from(claim.upper.value() - claim.lower.value())
    }
}

/// Each list is in the order of arrival.
#[derive(Default)]
pub struct Sides<'p> {
    pub lower: Vec<Kept<'p, LowerProof>>,
    pub upper: Vec<Kept<'p, UpperProof>>,
}

type Pair<'s, 'p> = (&'s Kept<'p, LowerProof>, &'s Kept<'p, UpperProof>);

fn within<'s, 'p, P>(
    all: &'s [Kept<'p, P>],
    scope: Scope,
) -> impl Iterator<Item = &'s Kept<'p, P>> {
    all.iter()
        .filter(move |kept| scope == Scope::All || !kept.origin.is_spare)
}

fn distance((lower, upper): &Pair) -> Rational {
    (upper.proved.bound() - lower.proved.bound()).into()
}

impl<'p> Sides<'p> {
    /// The distance between the best bounds, if there are both.
    pub fn width(&self, scope: Scope) -> Option<Rational> {
        let lower = within(&self.lower, scope)
            .map(|kept| kept.proved.bound())
            .max()?;
        Some((self.least_upper(scope)? - lower).into())
    }

    pub fn least_upper(&self, scope: Scope) -> Option<&Rational> {
        within(&self.upper, scope)
            .map(|kept| kept.proved.bound())
            .min()
    }

    /// Whether some side has nothing but the blind guess or the ceiling.
    pub fn is_half_blind(&self) -> bool {
        let is_blind = |origin: &Origin| origin.step.method == Method::Blind;
        self.lower.iter().all(|kept| is_blind(&kept.origin))
            || self.upper.iter().all(|kept| is_blind(&kept.origin))
    }

    /// The narrowest pair that makes a file within the limits, if any does, and why a narrower one does not.
    ///
    /// But two sides from one step come first if they are narrow `enough`. They show the best probe, and need no newer
    /// rule than that step's.
    pub fn certify(
        &self,
        scope: Scope,
        enough: &Rational,
        places: u32,
    ) -> (Option<Certified>, Option<Rejection>) {
        let with_each_upper = |lower| within(&self.upper, scope).map(move |upper| (lower, upper));
        let mut pairs: Vec<Pair> = within(&self.lower, scope)
            .flat_map(with_each_upper)
            .collect();
        pairs.sort_by_cached_key(|pair @ (lower, upper)| {
            let is_whole = lower.origin.turn == upper.origin.turn && distance(pair) <= *enough;
            // Of equal bounds, the later lower and the earlier upper one is taken, unless that is blind.
            let is_blind = upper.origin.step.method == Method::Blind;
            (
                !is_whole,
                distance(pair),
                std::cmp::Reverse(lower.origin.turn),
                is_blind,
            )
        });
        let mut refusal = None;
        for (lower, upper) in pairs {
            match certify(&lower.proved, &upper.proved, places) {
                Ok((verdict, file)) => {
                    let steps = [lower.origin.step, upper.origin.step];
                    return (
                        Some(Certified {
                            verdict,
                            file,
                            steps,
                        }),
                        refusal,
                    );
                }
                Err(rejection) => {
                    log::info!("the checker refused a file: {rejection}");
                    refusal.get_or_insert(rejection);
                }
            }
        }
        (None, refusal)
    }
}
