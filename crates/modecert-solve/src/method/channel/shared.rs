//! A sector that holds any photon numbers, which are added as its witness asks for them.
//!
//! It is the whole of the channel scenario, and the last sector with a weak reference.

use super::ladder::{Ladder, climb};
use crate::method::ending::Ending;
use crate::program::{Earlier, Program};
use crate::setting::{self, Arrivals, Case, Overflow, Sorting};
use crate::space::{Solution, Space};
use crate::{Error, budget};
use modecert_linalg::Real;

/// The most rounds of adding photon numbers. A search that needs more is creeping towards a probe of unbounded support.
const ROUNDS: usize = 60;
/// The rounds whose ladder may run to its limit, which is the slowest thing that a round can do.
const EXHAUSTED: usize = 4;
/// The photon numbers that a round may add. Each ladder finds many, but neighbours mostly serve the same end.
const BATCH: usize = 8;
/// A round may add one more for each so many first numbers, since many modes need many photon numbers.
const BATCH_DIVISOR: usize = 4;
/// The trials of a ladder double from this with each round. An early witness is too rough to repay a close search.
const TRIALS: usize = 100;
/// After this many doublings the ladder's own limit is the lower one.
const TRIAL_DOUBLINGS: usize = 20;

/// The photon numbers up to this hold nearly all the weight at the usual energies.
const SMALL_PHOTONS: u64 = 10;
/// The first numbers around the mean stay this many times below the horizon, so that a ladder can pass them.
const MEAN_HEADROOM: u64 = 16;
/// The run of near numbers grows by one part in this, so that it overshoots little and is tested seldom.
const NEAR_DIVISOR: u64 = 16;
/// The first of the far numbers, just beyond the small ones.
const FIRST_FAR: u64 = 16;
/// The ratio of the far numbers. It is odd, so that they do not all become multiples of a period 2^k.
const FAR_RATIO: u64 = 3;
/// The far numbers stop growing this many times below the horizon, for the same reason as those around the mean.
const FAR_HEADROOM: u64 = 8;
/// The most first numbers: enough to span the most modes that there may be.
const MOST_FIRST_PHOTONS: usize = 600;

/// One sector for each total below `totals`, and a last one with these photon numbers and at least `last_total` in all.
pub fn program<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    totals: u64,
    last_total: u64,
    photons: &[u64],
) -> Program<T, S::Gram> {
    let sectors: Vec<u64> = (0..totals).chain([last_total]).collect();
    let arrivals = Arrivals {
        case,
        sorting: Sorting::Total,
        sectors: &sectors,
        floor: T::zero(),
    };
    let own = (0..totals).flat_map(|total| (0..=total).map(move |n| [n, total - n]));
    let shared = photons.iter().map(|&n| [n, last_total.saturating_sub(n)]);
    setting::program(space, &arrivals, own.chain(shared), Overflow::Shared).0
}

/// The optimum when every total from `totals` on shares one sector. With no other sector, that is the channel.
pub struct Shared<T: Real, S: Space<T>> {
    pub program: Program<T, S::Gram>,
    pub solution: Solution<T, S::Dual>,
    /// The photon numbers in the shared sector.
    pub photons: Vec<u64>,
    /// Absent if the value is the ceiling.
    pub ladder: Option<Ladder<T>>,
}

impl<T: Real, S: Space<T>> Shared<T, S> {
    /// Starts from the photon numbers that are `known` to matter, and shows each round but the last to `after_round`.
    pub fn solve(
        space: &S,
        case: &Case,
        totals: u64,
        known: &[u64],
        after_round: &dyn Fn(&Self),
    ) -> Result<Self, Error> {
        let mut photons = first_photons(space, totals, case.nbar().to_f64());
        photons.extend(known);
        photons.sort_unstable();
        photons.dedup();
        let batch = BATCH + photons.len() / BATCH_DIVISOR;
        let (mut round, mut exhausted, mut earlier) = (0, 0, Earlier::new());
        let (mut shared, ending) = loop {
            round += 1;
            let shared = Self::round(space, case, totals, photons, round, earlier)?;
            let Some(ladder) = &shared.ladder else {
                break (shared, Ending::Saturated);
            };
            exhausted += usize::from(ladder.exhausted);
            if ladder.better.is_empty() {
                let ending = ladder.ending;
                break (shared, ending);
            } else if round == ROUNDS {
                break (shared, Ending::OutOfRounds);
            } else if exhausted == EXHAUSTED {
                break (shared, Ending::OutOfRungs);
            }
            after_round(&shared);
            earlier = shared.program.as_earlier(&shared.solution.weights);
            photons = shared.photons;
            photons.extend(ladder.better.iter().take(batch));
            photons.sort_unstable();
        };
        log::info!("channel stopped in round {round}: {ending}");
        if let Some(ladder) = shared.ladder.as_ref().filter(|ladder| ladder.truncated) {
            shared.solution.slopes[0] += ladder.tilt(shared.program.limits[0]);
        }
        Ok(shared)
    }

    /// Solves on these photon numbers, and tests the witness on all others.
    fn round(
        space: &S,
        case: &Case,
        totals: u64,
        photons: Vec<u64>,
        round: usize,
        earlier: Earlier<T>,
    ) -> Result<Self, Error> {
        let program = Program {
            earlier,
            ..program(space, case, totals, totals, &photons)
        };
        let mut solution = space.solve(&program)?;
        log::info!(
            "channel round {round}: {} photon numbers earn {:.12}",
            photons.len(),
            solution.value().to_f64(),
        );
        adjust_slopes(space, &mut solution.slopes, totals, program.limits[0]);
        let is_saturated =
            solution.value() >= space.ceiling() - space.accuracy().share(budget::SATURATION);
        let ladder = (!is_saturated).then(|| {
            let dual = &solution.answers[totals as usize].dual;
            let level = solution.intercept(&program);
            let trials = TRIALS << round.min(TRIAL_DOUBLINGS);
            climb(
                space,
                dual,
                &solution.slopes,
                totals,
                level,
                &photons,
                trials,
            )
        });
        Ok(Self {
            program,
            solution,
            photons,
            ladder,
        })
    }
}

/// Steepens the line in the signal, and levels it in a reference whose limit does not bind.
fn adjust_slopes<T: Real>(space: &impl Space<T>, slopes: &mut [T], totals: u64, nbar: T) {
    let accuracy = space.accuracy();
    slopes[0] += accuracy.share::<T>(budget::STEEPENING) / nbar.max(T::one());
    for slope in &mut slopes[1..] {
        if *slope * T::of(totals as f64) < accuracy.share(budget::IDLE_SLOPE) {
            *slope = T::zero();
        }
    }
}

/// The small numbers, those around the mean, and as many more as it takes to tell all modes apart.
fn first_photons<T: Real, S: Space<T>>(space: &S, totals: u64, nbar: f64) -> Vec<u64> {
    let small = totals.max(SMALL_PHOTONS);
    let mean = (nbar as u64).min(space.horizon() / MEAN_HEADROOM);
    let mut photons: Vec<u64> = (0..=small).collect();
    photons.extend((mean.saturating_sub(1)..=mean + 2).filter(|&n| n > small));
    let grams = |photons: &[u64]| {
        photons
            .iter()
            .map(|&n| (T::one(), space.power(n)))
            .collect::<Vec<_>>()
    };
    let is_spread = |sum: &S::Gram, count: usize| {
        space.is_spread(&space.mix(&[(T::one() / T::count(count), sum.clone())]))
    };
    let mut sum = space.mix(&grams(&photons));
    // Near numbers separate many modes that lie well apart, and far ones a few that lie close.
    let (mut near, mut far) = (small, FIRST_FAR);
    while !is_spread(&sum, photons.len()) && photons.len() < MOST_FIRST_PHOTONS {
        let next_near = near + 1 + near / NEAR_DIVISOR;
        let mut more: Vec<u64> = (near + 1..=next_near)
            .chain([far])
            .filter(|n| !photons.contains(n))
            .collect();
        more.dedup();
        near = next_near;
        if far < space.horizon() / FAR_HEADROOM {
            far *= FAR_RATIO;
        }
        let mut terms = grams(&more);
        terms.push((T::one(), sum));
        sum = space.mix(&terms);
        photons.extend(more);
    }
    photons.sort_unstable();
    photons.dedup();
    photons
}
