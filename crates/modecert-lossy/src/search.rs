//! Short climbs from several starts, then long ones from the best while the cutoff grows.

use num_complex::Complex64;

use crate::ascent::Effort;
use crate::choice::choose;
use crate::energy::{Tilted, coordinates};
use crate::error::require;
use crate::loss::Loss;
use crate::reach::SMALL_DIMENSION;
use crate::sectors::Sectors;
use crate::starts::{extended, fock, starts};
use crate::work::Meter;
use crate::{Channel, Error, helstrom, polar};

/// How hard to climb from each start, and in each round after that.
struct Plan {
    scout: Effort,
    refine: Effort,
}

/// Small problems take milliseconds, and are solved by the hundred in a sweep.
const QUICK: Plan = Plan {
    scout: Effort {
        tolerance: 1e-7,
        evaluations: 60,
        work: 30_000_000,
    },
    refine: Effort {
        tolerance: 1e-11,
        evaluations: 400,
        work: 250_000_000,
    },
};
/// With many photons a start has far to go before it shows its worth.
const PATIENT: Plan = Plan {
    scout: Effort {
        tolerance: 1e-7,
        evaluations: 300,
        work: 100_000_000,
    },
    refine: Effort {
        tolerance: 1e-11,
        evaluations: 1500,
        work: 350_000_000,
    },
};
/// No round begins once this much work is spent.
const CLIMBING_WORK: usize = 1_600_000_000;
const MAX_ROUNDS: usize = 12;
/// A round that gains less than this is the last.
const LEAST_GAIN: f64 = 1e-9;
/// A probe with more weight than this on its highest photon numbers is held back by the cutoff.
const CROWDED: f64 = 1e-7;
/// Hinted photon numbers with less than this share of the largest weight do not raise the first cutoff.
const HINT_THRESHOLD: f64 = 1e-5;

/// What the caller knows about the probe.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Fixes the cutoff M. Without it the cutoff grows until that gains less than 10⁻⁹, or until
    /// the limits on size or on work stop it.
    pub max_photons: Option<usize>,
    /// Photon-number weights p_0, p_1, … of one more start, such as the best probe with an idler.
    /// They need not be normalised or keep to the energy limit or the cutoff.
    pub hint: Option<Vec<f64>>,
}

/// The best probe found, which is not proved to be the best there is.
#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    /// c_0, …, c_M, with norm 1 and a mean photon number within the limit. They are real unless
    /// phases gain more than 10⁻¹⁰, and not negative unless signs do. The two largest are always real
    /// and not negative, up to rounding.
    pub amplitudes: Vec<Complex64>,
    /// The value that [`measure`](crate::measure) gives for these amplitudes.
    pub value: f64,
}

/// Looks for the probe, of mean photon number at most `nbar`, that earns the most.
///
/// The result may be a local optimum. Where the size limit stops the cutoff from growing, it may
/// even be worse than the coherent probe, which has no cutoff.
///
/// # Errors
///
/// [`Error::TooLarge`] if the fixed cutoff does not fit, or with a free one, if n̄ + 3√n̄ does not.
/// Also if there are too many answers, an argument is invalid or a decomposition fails.
pub fn search(channel: &Channel, nbar: f64, options: &Options) -> Result<Candidate, Error> {
    require(
        nbar > 0.0 && nbar.is_finite(),
        "the energy limit must be positive and finite",
    )?;
    let hint = options.hint.as_deref();
    let weights = hint.unwrap_or_default();
    require(
        weights.iter().all(|p| p.is_finite() && *p >= 0.0),
        "the hint must be finite and not negative",
    )?;
    let least = options
        .max_photons
        .unwrap_or((nbar + 3.0 * nbar.sqrt()).ceil() as usize);
    channel.validate(least)?;
    let last = options.max_photons.unwrap_or(channel.largest_cutoff());
    let mut cutoff = last.min((least + 2).max(reach(weights)));

    let small = channel.modes() * (cutoff + 1) <= SMALL_DIMENSION;
    let plan = if small { QUICK } else { PATIENT };
    let meter = Meter::default();

    let landscape = Landscape::new(channel, nbar, cutoff, &meter)?;
    let mut best = Candidate {
        amplitudes: fock(nbar, cutoff),
        value: f64::NEG_INFINITY,
    };
    for start in starts(nbar, cutoff, hint) {
        landscape.improve(&mut best, &start, plan.scout);
    }
    let mut rounds = Vec::new();
    for round in 0..MAX_ROUNDS {
        let (before, start) = (best.value, extended(&best.amplitudes, cutoff));
        Landscape::new(channel, nbar, cutoff, &meter)?.improve(&mut best, &start, plan.refine);
        rounds.push(best.clone());
        let stalled = round > 0 && best.value < before + LEAST_GAIN;
        if stalled || meter.spent() >= CLIMBING_WORK {
            break;
        }
        cutoff = last.min(next_cutoff(channel.modes(), &best.amplitudes, cutoff));
    }
    choose(channel, nbar, &rounds, &meter)
}

/// The cutoff of the next round. A problem stops being small only if its probe fills the room.
fn next_cutoff(modes: usize, amplitudes: &[Complex64], cutoff: usize) -> usize {
    let grown = cutoff + 2 + cutoff / 4;
    let largest_small = (SMALL_DIMENSION / modes).saturating_sub(1);
    // Some good probes skip photon numbers, so one amplitude would not tell.
    let top = amplitudes
        .iter()
        .skip(cutoff.saturating_sub(1 + cutoff / 8));
    if cutoff < largest_small {
        grown.min(largest_small)
    } else if top.map(Complex64::norm_sqr).sum::<f64>() > CROWDED {
        grown
    } else {
        cutoff
    }
}

/// The highest photon number that matters in a hint.
fn reach(weights: &[f64]) -> usize {
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights
        .iter()
        .rposition(|&p| p > HINT_THRESHOLD * largest)
        .unwrap_or(0)
}

/// What a probe earns above each mode's least reward, at one cutoff.
struct Landscape<'a> {
    sectors: Sectors,
    loss: Loss,
    nbar: f64,
    meter: &'a Meter,
}

impl<'a> Landscape<'a> {
    fn new(channel: &Channel, nbar: f64, cutoff: usize, meter: &'a Meter) -> Result<Self, Error> {
        Ok(Self {
            sectors: Sectors::new(channel, cutoff, meter)?,
            loss: Loss::new(channel.transmittance, cutoff),
            nbar,
            meter,
        })
    }

    /// Climbs from `start`, and replaces `best` if it gets higher.
    fn improve(&self, best: &mut Candidate, start: &[Complex64], effort: Effort) {
        let climb = if self.sectors.prizes.len() == 2 {
            helstrom::climb
        } else {
            polar::climb
        };
        if let Some((x, value)) = climb(
            &self.sectors,
            &self.loss,
            self.nbar,
            coordinates(start, self.nbar),
            effort,
            self.meter,
        ) && value > best.value
            && let Some(probe) = Tilted::new(&x, self.nbar)
        {
            *best = Candidate {
                amplitudes: probe.amplitudes,
                value,
            };
        }
    }
}
