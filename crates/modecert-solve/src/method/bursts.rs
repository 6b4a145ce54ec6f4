//! Coherent pulses in a share of the shots, and vacuum in the others. That beats steady light where the value starts
//! more slowly than the energy, as it does if many states must be ruled out at once.

use super::context::{AnySpace, Steady};
use super::context::{Context, Outcome};
use crate::budget::{self, Accuracy};
use crate::error::Error;
use modecert_linalg::Real;
use modecert_model::certificate::LowerRule;
use modecert_model::{Fraction, limits};

/// The ratio of the shares that are tried first.
const FIRST_RATIO: f64 = 0.5;
/// The smaller part of a golden section.
const GOLDEN: f64 = 0.381_966_011_250_105;
/// The most sections. They narrow the bracket 10¹² times.
const SECTIONS: usize = 58;
/// The significant digits of a share, as an accuracy.
const SHARE_DIGITS: Accuracy = Accuracy::new(9);

/// The best strategy at one share.
struct Trial<T> {
    share: Fraction,
    steady: Steady<T>,
}

impl<T: Real> Trial<T> {
    fn place(&self) -> f64 {
        self.share.value().to_f64()
    }

    fn beats(&self, other: &Self) -> bool {
        self.steady.value > other.steady.value
    }
}

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let (space, arriving): (AnySpace<T, W>, _) =
        (context.space(&context.case)?, context.case.arriving());
    let trial = |share: f64| {
        let share = SHARE_DIGITS.decimal(share);
        let steady = space.steady(&(&arriving / share.value()).into(), T::exact(share.value()))?;
        Ok::<_, Error>(Trial { share, steady })
    };
    let spread: T = space.accuracy().share(budget::BURST_SPREAD);

    // 1. Halve the share, until even perfect pulses would earn less than the best so far.
    let mut trials = vec![trial(1.0)?];
    let (mut best, mut share) = (0, FIRST_RATIO);
    while arriving.to_f64() / share <= limits::PHOTONS as f64 {
        trials.push(trial(share)?);
        if trials[trials.len() - 1].beats(&trials[best]) {
            best = trials.len() - 1;
        }
        if T::of(share) <= trials[best].steady.value.max(spread) {
            break;
        }
        share *= FIRST_RATIO;
    }

    // 2. Narrow the bracket around the best by golden sections.
    let end = |at: usize| (trials[at].place(), trials[at].steady.value);
    let mut ends = [
        end((best + 1).min(trials.len() - 1)),
        end(best.saturating_sub(1)),
    ];
    let mut best = trials.swap_remove(best);
    for _ in 0..SECTIONS {
        if ends
            .iter()
            .all(|&(_, value)| best.steady.value - value <= spread)
        {
            break;
        }
        let far = usize::from(ends[1].0 - best.place() > best.place() - ends[0].0);
        let mut next = trial(best.place() + GOLDEN * (ends[far].0 - best.place()))?;
        let side = if next.beats(&best) {
            std::mem::swap(&mut next, &mut best);
            1 - far
        } else {
            far
        };
        ends[side] = (next.place(), next.steady.value);
    }
    let Trial { share, steady } = best;
    if *share.value() == 1 {
        return Ok(Outcome::Declined("steady light is better"));
    }
    log::info!(
        "bursts in the share {share} of the shots earn {:.12}",
        steady.value.to_f64()
    );
    Ok(
        context.offer_steady(&space, steady, |strategy| LowerRule::Bursts {
            share,
            strategy,
        }),
    )
}
