//! Short climbs from several starts, then long ones from the best while the cutoff grows.

use num_complex::Complex64;

use crate::ascent::Effort;
use crate::energy::{Tilted, coordinates};
use crate::error::require;
use crate::loss::Loss;
use crate::sectors::Sectors;
use crate::starts::{extended, fock, starts};
use crate::{Channel, Error, gauge, helstrom, measure, polar};

const SCOUT: Effort = Effort {
    tolerance: 1e-7,
    evaluations: 60,
    work: 4_000_000,
};
const REFINE: Effort = Effort {
    tolerance: 1e-11,
    evaluations: 400,
    work: 40_000_000,
};
const MAX_ROUNDS: usize = 12;
/// A round that gains less than this is the last.
const LEAST_GAIN: f64 = 1e-9;
/// Values this close are equal, and the simpler probe is returned.
const TIE: f64 = 1e-10;
/// Hinted photon numbers with less than this share of the largest weight do not raise the first cutoff.
const HINT_THRESHOLD: f64 = 1e-5;

/// What the caller knows about the probe.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Fixes the cutoff M. Without it the cutoff grows until that gains less than 10⁻⁹, or until
    /// N(M+1) reaches [`MAX_DIMENSION`](crate::MAX_DIMENSION).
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
    /// The value that [`measure`] gives for these amplitudes.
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

    let landscape = Landscape::new(channel, nbar, cutoff)?;
    let mut best = Candidate {
        amplitudes: fock(nbar, cutoff),
        value: f64::NEG_INFINITY,
    };
    for start in starts(nbar, cutoff, hint) {
        landscape.improve(&mut best, &start, SCOUT);
    }
    for round in 0..MAX_ROUNDS {
        let (before, start) = (best.value, extended(&best.amplitudes, cutoff));
        Landscape::new(channel, nbar, cutoff)?.improve(&mut best, &start, REFINE);
        if round > 0 && best.value < before + LEAST_GAIN {
            break;
        }
        cutoff = last.min(cutoff + 2 + cutoff / 4);
    }
    simplest(channel, nbar, &best.amplitudes)
}

/// The highest photon number that matters in a hint.
fn reach(weights: &[f64]) -> usize {
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights
        .iter()
        .rposition(|&p| p > HINT_THRESHOLD * largest)
        .unwrap_or(0)
}

/// The first of the Fock-like probe, and `amplitudes` with no phases, with signs only and with all
/// phases, that is as good as any. A climb can only approach a Fock state, where its coordinates
/// are singular.
fn simplest(channel: &Channel, nbar: f64, amplitudes: &[Complex64]) -> Result<Candidate, Error> {
    let probe = |amplitudes: Vec<Complex64>| {
        measure(channel, &amplitudes).map(|m| Candidate {
            amplitudes,
            value: m.value,
        })
    };
    let phased = probe(gauge::fix(amplitudes))?;
    let c = &phased.amplitudes;
    for simpler in [
        fock(nbar, c.len() - 1),
        gauge::moduli(c),
        gauge::signed_moduli(c),
    ] {
        let simpler = probe(simpler)?;
        if simpler.value >= phased.value - TIE {
            return Ok(simpler);
        }
    }
    Ok(phased)
}

/// What a probe earns above each mode's least reward, at one cutoff.
struct Landscape {
    sectors: Sectors,
    loss: Loss,
    nbar: f64,
}

impl Landscape {
    fn new(channel: &Channel, nbar: f64, cutoff: usize) -> Result<Self, Error> {
        Ok(Self {
            sectors: Sectors::new(channel, cutoff)?,
            loss: Loss::new(channel.transmittance, cutoff),
            nbar,
        })
    }

    /// Climbs from `start`, and replaces `best` if it gets higher.
    fn improve(&self, best: &mut Candidate, start: &[Complex64], effort: Effort) {
        let climb = if self.sectors.stakes.len() == 2 {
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
