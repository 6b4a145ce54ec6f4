//! Which probe to return: among those that earn about the most, a short and simple one.

use num_complex::Complex64;

use crate::reach::SMALL_DIMENSION;
use crate::starts::fock;
use crate::work::Meter;
use crate::{Candidate, Channel, Error, gauge, measure};

/// Values this close are equal, and the simpler probe is returned.
const TIE: f64 = 1e-10;
/// The value that a large probe gives up for a lower cutoff, which is much quicker to check.
const PRICE_OF_BREVITY: f64 = 1e-8;
/// No further probe is measured if that is likely to take the whole search past this work.
const TOTAL_WORK: usize = 2_500_000_000;
/// A measurement of less work than this is worth trying on a probe that is unlikely to tie.
const CHEAP_MEASUREMENT: usize = 50_000_000;
/// The squared distance from the best probe within which another is likely to tie.
const NEAR: f64 = 1e-6;

/// The result of a search, from its best probe after each round. There must be a round.
pub(crate) fn choose(
    channel: &Channel,
    nbar: f64,
    rounds: &[Candidate],
    meter: &Meter,
) -> Result<Candidate, Error> {
    let mut judge = Judge {
        channel,
        meter,
        cost: 0,
    };
    let best = judge.best_round(without_idle_rounds(channel, rounds))?;
    judge.simplest(nbar, best)
}

/// Drops the last rounds if they made the probe large and gained next to nothing.
fn without_idle_rounds<'a>(channel: &Channel, mut rounds: &'a [Candidate]) -> &'a [Candidate] {
    let highest = rounds[rounds.len() - 1].value;
    while let [.., previous, last] = rounds
        && channel.modes() * last.amplitudes.len() > SMALL_DIMENSION
        && previous.value >= highest - PRICE_OF_BREVITY
    {
        rounds = &rounds[..rounds.len() - 1];
    }
    rounds
}

/// Measures probes while the work lasts.
struct Judge<'a> {
    channel: &'a Channel,
    meter: &'a Meter,
    /// The work of the dearest measurement so far, as an estimate of the next.
    cost: usize,
}

impl Judge<'_> {
    fn measured(&mut self, amplitudes: Vec<Complex64>) -> Result<Candidate, Error> {
        let before = self.meter.spent();
        let value = measure::metered(self.channel, &amplitudes, self.meter)?.value;
        self.cost = self.cost.max(self.meter.spent() - before);
        Ok(Candidate { amplitudes, value })
    }

    fn has_work_left(&self) -> bool {
        self.meter.spent() + self.cost <= TOTAL_WORK
    }

    /// The last round, unless an earlier one measures better. That happens where the checker's
    /// allowance leaves a long probe too few vectors.
    fn best_round(&mut self, rounds: &[Candidate]) -> Result<Candidate, Error> {
        let (last, earlier) = (&rounds[rounds.len() - 1], &rounds[..rounds.len() - 1]);
        // A climb counts only what is earned above each mode's least reward.
        let certain: f64 = self.channel.rewards.row_iter().map(|row| row.min()).sum();
        let mut best = self.measured(gauge::fix(&last.amplitudes))?;
        let mut length = last.amplitudes.len();
        for round in earlier.iter().rev() {
            let promising = certain + round.value > best.value + PRICE_OF_BREVITY;
            if promising && round.amplitudes.len() < length && self.has_work_left() {
                length = round.amplitudes.len();
                let shorter = self.measured(gauge::fix(&round.amplitudes))?;
                if shorter.value > best.value {
                    best = shorter;
                }
            }
        }
        Ok(best)
    }

    /// The first of the Fock-like probe, and `phased` with no phases, with signs only and as it is,
    /// that is as good as any. A climb can only approach a Fock state, where its coordinates are
    /// singular.
    fn simplest(&mut self, nbar: f64, phased: Candidate) -> Result<Candidate, Error> {
        let c = &phased.amplitudes;
        let mut probes = vec![
            fock(nbar, c.len() - 1),
            gauge::moduli(c),
            gauge::signed_moduli(c),
        ];
        probes.dedup();
        let cheap = self.cost <= CHEAP_MEASUREMENT;
        for probe in probes {
            let distance: f64 = probe.iter().zip(c).map(|(a, b)| (a - b).norm_sqr()).sum();
            if (cheap || distance <= NEAR) && self.has_work_left() {
                let simpler = self.measured(probe)?;
                if simpler.value >= phased.value - TIE {
                    return Ok(simpler);
                }
            }
        }
        Ok(phased)
    }
}
