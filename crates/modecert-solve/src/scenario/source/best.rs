//! The best probe in the source scenario: the envelopes of both bounds, refined until they meet at the mean.

use crate::photons::Window;
use crate::program::Space;
use crate::scenario::ending::Ending;
use crate::scenario::envelope::{Chord, chord};
use crate::scenario::stairs::Stairs;
use crate::scenario::{line, lower, upper};
use crate::{Draft, Error, budget, round};
use modecert_linalg::Real;
use modecert_model::certificate::Weight;
use modecert_model::limits;
use rug::Rational;
use std::collections::BTreeMap;

/// The most received photons that the binomial sum of a rung runs over. The checker repeats it for every rung.
const DEPTH: u64 = 20_000;
/// The most rungs, which keeps those sums within the checker's allowance of work.
const RUNGS: usize = 12_000;
/// Gram matrices up to this size are solved so fast that a few more than needed cost nothing.
const SMALL_SIZE: usize = 64 * 64;
/// The last of the first rungs with such matrices, whose values a reader wants to see in any case.
const FIRST_RUNGS_SMALL: u64 = 6;
/// The same with larger ones: the fewest that show a bend in the envelope.
const FIRST_RUNGS_LARGE: u64 = 2;
/// Below this the cutoff rises one photon at a time, since each changes the value much. Then it rises by half.
const SINGLE_STEPS: u64 = 8;
/// A point within this share of the gap below the line may be the next to hold it up, and is refined in the same round.
const NEAR_LINE: f64 = 0.5;
/// A rung whose own bounds differ by less than this share of the gap is not what keeps it open.
const LOOSE_SUM: f64 = 0.1;
/// The same for the rise from one rung to the next.
const STEEP_RISE: f64 = 0.25;

/// What arrives of m photons.
struct Rung<T> {
    window: Window<T>,
    /// Whether the checker sums the window. If not, it bounds the value by that of all m photons.
    summed: bool,
}

struct Search<'a, T: Real, S: Space<T>> {
    space: &'a S,
    nbar: &'a Rational,
    eta: Option<&'a Rational>,
    rungs: BTreeMap<u64, Rung<T>>,
    stairs: Stairs<'a, T, S>,
}

/// The points of both linear programmes, and their solutions.
struct Envelopes<T> {
    /// What each rung is known to earn.
    reached: Vec<(u64, T)>,
    /// What each rung may earn, at the smallest number that it serves. Then the ceiling, just past the last rung.
    allowed: Vec<(u64, T)>,
    low: Chord<T>,
    high: Chord<T>,
}

impl<T: Real> Envelopes<T> {
    fn gap(&self) -> T {
        self.high.value - self.low.value
    }
}

/// What the next round should add.
struct Refinement {
    /// Numbers of received photons to solve.
    sectors: Vec<u64>,
    /// Numbers of sent photons to test the line at.
    rungs: Vec<u64>,
}

pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    nbar: &Rational,
    eta: Option<&Rational>,
) -> Result<Draft, Error> {
    let mut search = Search::start(space, nbar, eta)?;
    let mut round = 0;
    let (envelopes, ending) = loop {
        round += 1;
        let envelopes = search.envelopes();
        log::info!(
            "source round {round}: {} rungs and {} sectors leave the gap {:.2e}",
            search.rungs.len(),
            search.stairs.count(),
            envelopes.gap().to_f64(),
        );
        if envelopes.gap() <= space.accuracy().share(budget::BEST_SOURCE_GAP) {
            break (envelopes, Ending::Closed);
        }
        if !search.refine(search.refinement(&envelopes))? {
            break (envelopes, search.dead_end());
        }
    };
    log::info!("source stopped in round {round}: {ending}");
    Ok(search.into_draft(&envelopes))
}

impl<'a, T: Real, S: Space<T>> Search<'a, T, S> {
    fn start(space: &'a S, nbar: &'a Rational, eta: Option<&'a Rational>) -> Result<Self, Error> {
        let mut search = Self {
            space,
            nbar,
            eta,
            rungs: BTreeMap::new(),
            stairs: Stairs::new(space),
        };
        let last = if space.size() <= SMALL_SIZE {
            FIRST_RUNGS_SMALL
        } else {
            FIRST_RUNGS_LARGE
        };
        (0..=last).for_each(|m| search.add_rung(m));
        search.stairs.solve(0..=last)?;
        Ok(search)
    }

    fn add_rung(&mut self, m: u64) {
        let floor = self.space.accuracy().share(budget::SOURCE_TAIL);
        let eta = self.eta.filter(|eta| Rational::from(*eta * m) < DEPTH);
        let window = eta.map_or(Window::point(m), |eta| Window::binomial(m, eta, floor));
        let summed = eta.is_some();
        self.rungs.insert(m, Rung { window, summed });
    }

    fn envelopes(&self) -> Envelopes<T> {
        let (mut reached, mut allowed, mut smallest) = (Vec::new(), Vec::new(), 0);
        for (&m, rung) in &self.rungs {
            let (low, high) = self.stairs.average(rung.window.iter());
            let is_received = rung.summed || self.eta.is_none();
            reached.push((m, if is_received { low } else { T::zero() }));
            allowed.push((smallest, high));
            smallest = m + 1;
        }
        allowed.push((smallest, self.space.ceiling()));
        Envelopes {
            low: chord(&reached, T::exact(self.nbar)),
            high: chord(&allowed, T::exact(self.nbar)),
            reached,
            allowed,
        }
    }

    /// Whatever comes near the line is refined: its sum, its distance from the last rung, or the cutoff.
    fn refinement(&self, envelopes: &Envelopes<T>) -> Refinement {
        let Envelopes {
            reached,
            allowed,
            high,
            ..
        } = envelopes;
        let gap = envelopes.gap();
        let line = |n: u64| high.value + high.slope * (T::of(n as f64) - T::exact(self.nbar));
        let is_near = |(n, value): (u64, T)| line(n) - value < gap * T::of(NEAR_LINE);
        let (mut sectors, mut rungs) = (Vec::new(), Vec::new());
        for (i, (&m, rung)) in self.rungs.iter().enumerate() {
            if !is_near(allowed[i]) {
                continue;
            }
            let (smallest, value) = allowed[i];
            if value - reached[i].1 > gap * T::of(LOOSE_SUM) {
                sectors.extend(self.stairs.wanted(rung.window.iter()));
            }
            if smallest < m && value - reached[i - 1].1 > gap * T::of(STEEP_RISE) {
                rungs.push(smallest + (m - smallest) / 2);
            }
        }
        let tail = allowed[self.rungs.len()];
        if is_near(tail) {
            rungs.extend(self.next_cutoff(tail.0));
        }
        rungs.truncate(RUNGS.saturating_sub(self.rungs.len()));
        Refinement { sectors, rungs }
    }

    /// The next last rung, given the first number `beyond` the present one.
    fn next_cutoff(&self, beyond: u64) -> Option<u64> {
        // Under loss a rung needs no sector of its own, so it may lie past the horizon.
        let reach = match self.eta {
            Some(_) => limits::PHOTONS / 2,
            None => self.space.horizon(),
        };
        let stride = if beyond < SINGLE_STEPS { 0 } else { beyond / 2 };
        (beyond < reach).then(|| (beyond + stride).min(reach))
    }

    /// Says if anything was added. With no loss, a rung helps only with a sector of its own.
    fn refine(&mut self, Refinement { mut sectors, rungs }: Refinement) -> Result<bool, Error> {
        if self.eta.is_none() {
            sectors.extend(&rungs);
        }
        let has_grown = self.stairs.solve(sectors)? || (self.eta.is_some() && !rungs.is_empty());
        if has_grown {
            rungs.into_iter().for_each(|m| self.add_rung(m));
        }
        Ok(has_grown)
    }

    fn dead_end(&self) -> Ending {
        if self.rungs.len() >= RUNGS {
            Ending::OutOfRungs
        } else {
            self.stairs.dead_end()
        }
    }

    fn into_draft(self, envelopes: &Envelopes<T>) -> Draft {
        let Self {
            space,
            nbar,
            rungs,
            stairs,
            ..
        } = self;
        let truncated = stairs.is_full() || rungs.len() >= RUNGS;
        let (left, right) = envelopes.low.ends;
        let probe = mixture(envelopes.reached[left].0, envelopes.reached[right].0, nbar);
        let depth = rungs
            .values()
            .filter(|rung| rung.summed)
            .map(|rung| rung.window.end())
            .max()
            .unwrap_or(0);
        let used = probe
            .iter()
            .flat_map(|weight| rungs[&weight.photons].window.iter().map(|(n, _)| n));
        let (strategies, witnesses) = stairs.rules(used, depth);
        let line = line(
            space,
            &[envelopes.high.slope],
            rungs.keys().copied().collect(),
        );
        Draft {
            truncated,
            ..Draft::new(
                lower(space, probe, strategies),
                upper(space, line, witnesses),
            )
        }
    }
}

/// The mixture of two photon numbers whose mean is nearest to `nbar`.
fn mixture(left: u64, right: u64, nbar: &Rational) -> Vec<Weight> {
    let share = if left == right {
        Rational::new()
    } else {
        Rational::from(nbar - left) / (right - left)
    };
    let share = share.clamp(&0, &1);
    let mut weights = [Rational::from(1 - &share), share];
    round::make_writable(&mut weights);
    [left, right]
        .into_iter()
        .zip(weights)
        .filter(|(_, p)| *p > 0)
        .map(|(photons, p)| Weight {
            photons,
            reference: None,
            weight: p.into(),
        })
        .collect()
}
