//! The best probe in the source scenario: the envelopes of both bounds, refined until they meet at the mean.

use super::stairs::Stairs;
use crate::effort::{WIDE_COST, is_wide};
use crate::envelope::{CHORD_DIVISOR, Chord, chord, highest};
use crate::method::core::Outlet;
use crate::method::ending::Ending;
use crate::method::proofs::{Proofs, line, lower, upper};
use crate::photons::Window;
use crate::space::Space;
use crate::{Error, budget, round};
use modecert_linalg::Real;
use modecert_model::certificate::Weight;
use modecert_model::limits;
use rug::Rational;
use std::cell::Cell;
use std::collections::BTreeMap;

/// The most received photons that the binomial sum of a rung runs over. The checker repeats it for every rung.
const DEPTH: u64 = 20_000;
/// The most rungs.
const RUNGS: usize = 12_000;
/// The terms of those sums that the checker's allowance of work pays for: in any file, and for each rung, each sector and
/// each entry of a witness that the file holds.
const FREE_TERMS: usize = 1_100_000;
const TERMS_PER_RUNG: usize = 150;
const TERMS_PER_SECTOR: usize = 1500;
const TERMS_PER_ENTRY: usize = 300;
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

/// The work, in multiplications, at which what there is so far is first offered, and the ratio from one offer to the next.
const FIRST_OFFER: usize = 200_000_000;
const OFFER_RATIO: usize = 8;
/// The matrix products in a solve, what each costs beyond its entries, and the multiplications for a term of a sum.
const SOLVE_PRODUCTS: usize = 1000;
const OVERHEAD_ENTRIES: usize = 64;
const TERM_COST: usize = 1000;
/// Below this transmittance the stairs alone would take thousands of rungs, so gaps may pass by their chords.
const SMOOTH_BELOW: f64 = 1e-4;

/// What arrives of m photons.
struct Rung<T> {
    window: Window<T>,
    /// Whether the checker sums the window. If not, it bounds the value by that of all m photons.
    summed: bool,
    /// Bounds on its value, with the number of sectors for which they were found.
    value: Cell<Option<(usize, (T, T))>>,
}

/// The photon numbers at which the line is tested, and the sectors that bound them.
struct Rungs<'a, T: Real, S: Space<T>> {
    space: &'a S,
    nbar: &'a Rational,
    eta: Option<&'a Rational>,
    /// η and the checker's ceiling, where gaps may pass by their chords.
    smooth: Option<(T, T)>,
    rungs: BTreeMap<u64, Rung<T>>,
    stairs: Stairs<'a, T, S>,
}

/// The points of both linear programmes, and their solutions.
struct Envelopes<T> {
    /// What each rung is known to earn.
    reached: Vec<(u64, T)>,
    /// What each rung may earn.
    allowed: Vec<T>,
    /// For each rung, the two points that the line must clear for the numbers that it serves. Then the ceiling, just
    /// past the last rung.
    tests: Vec<[(u64, T); 2]>,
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

pub fn solve<T: Real, S: Space<T>>(
    space: &S,
    nbar: &Rational,
    eta: Option<&Rational>,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    let mut tested = Rungs::start(space, nbar, eta)?;
    let (mut round, mut next_offer) = (0, FIRST_OFFER);
    let (envelopes, ending) = loop {
        round += 1;
        let envelopes = tested.envelopes();
        log::info!(
            "source round {round}: {} rungs and {} sectors leave the gap {:.2e}",
            tested.rungs.len(),
            tested.stairs.count(),
            envelopes.gap().to_f64(),
        );
        if envelopes.gap() <= space.accuracy().share(budget::BEST_SOURCE_GAP) {
            break (envelopes, Ending::Closed);
        }
        if tested.work() > next_offer {
            if (outlet.offer)(tested.proofs(&envelopes)) {
                break (envelopes, Ending::Closed);
            }
            next_offer = tested.work() * OFFER_RATIO;
        } else {
            (outlet.save)(&|| tested.proofs(&envelopes));
        }
        if !tested.refine(tested.refinement(&envelopes))? {
            break (envelopes, tested.dead_end());
        }
    };
    log::info!("source stopped in round {round}: {ending}");
    Ok(tested.proofs(&envelopes))
}

impl<'a, T: Real, S: Space<T>> Rungs<'a, T, S> {
    fn start(space: &'a S, nbar: &'a Rational, eta: Option<&'a Rational>) -> Result<Self, Error> {
        let mut tested = Self {
            space,
            nbar,
            eta,
            smooth: eta
                .filter(|eta| **eta < SMOOTH_BELOW)
                .map(|eta| (T::exact(eta), space.raised_ceiling())),
            rungs: BTreeMap::new(),
            stairs: Stairs::new(space),
        };
        let last = if space.size() <= SMALL_SIZE {
            FIRST_RUNGS_SMALL
        } else {
            FIRST_RUNGS_LARGE
        };
        (0..=last).for_each(|m| tested.add_rung(m));
        tested.stairs.solve(0..=last)?;
        Ok(tested)
    }

    fn add_rung(&mut self, m: u64) {
        let floor = self.space.accuracy().share(budget::SOURCE_TAIL);
        let eta = self.eta.filter(|eta| Rational::from(*eta * m) < DEPTH);
        let window = eta.map_or(Window::point(m), |eta| Window::binomial(m, eta, floor));
        let summed = eta.is_some();
        self.rungs.insert(
            m,
            Rung {
                window,
                summed,
                value: Cell::new(None),
            },
        );
    }

    fn value(&self, rung: &Rung<T>) -> (T, T) {
        let known = rung
            .value
            .get()
            .filter(|(sectors, _)| *sectors == self.stairs.count());
        let value = known.map_or_else(
            || self.stairs.average(rung.window.iter()),
            |(_, value)| value,
        );
        rung.value.set(Some((self.stairs.count(), value)));
        value
    }

    fn envelopes(&self) -> Envelopes<T> {
        modecert_linalg::stop::checkpoint();
        let (mut reached, mut allowed) = (Vec::new(), Vec::new());
        for (&m, rung) in &self.rungs {
            let (low, high) = self.value(rung);
            let is_received = rung.summed || self.eta.is_none();
            reached.push((m, if is_received { low } else { T::zero() }));
            allowed.push(high);
        }
        let low = chord(&reached, T::exact(self.nbar));
        let gaps = (1..reached.len()).map(|i| {
            self.test(
                (reached[i - 1].0, allowed[i - 1]),
                (reached[i].0, allowed[i]),
                low.slope,
            )
        });
        let tail = (reached[reached.len() - 1].0 + 1, self.space.ceiling());
        let tests: Vec<_> = [[(0, allowed[0]); 2]]
            .into_iter()
            .chain(gaps)
            .chain([[tail; 2]])
            .collect();
        Envelopes {
            high: chord(&highest(tests.concat()), T::exact(self.nbar)),
            low,
            reached,
            allowed,
            tests,
        }
    }

    /// The points of the checker's easier test for the numbers after a and up to b, under a line of this slope.
    fn test(&self, (a, at_a): (u64, T), (b, at_b): (u64, T), slope: T) -> [(u64, T); 2] {
        let stair = (a + 1, at_b);
        let needs = |(m, value): (u64, T)| value - slope * T::of((m - a) as f64);
        let chord = self.smooth.map(|(eta, ceiling)| {
            let arriving = eta * T::of((b - a) as f64);
            let bend = ceiling * arriving * arriving / T::of(CHORD_DIVISOR);
            [(a, at_a + bend), (b, at_b + bend)]
        });
        chord
            .filter(|ends| ends.iter().all(|&end| needs(end) < needs(stair)))
            .unwrap_or([stair; 2])
    }

    /// Whatever comes near the line is refined: its sum, its distance from the last rung, or the cutoff.
    fn refinement(&self, envelopes: &Envelopes<T>) -> Refinement {
        let Envelopes {
            reached,
            allowed,
            tests,
            high,
            ..
        } = envelopes;
        let gap = envelopes.gap();
        let line = |n: u64| high.value + high.slope * (T::of(n as f64) - T::exact(self.nbar));
        let is_near = |(n, value): (u64, T)| line(n) - value < gap * T::of(NEAR_LINE);
        let (mut sectors, mut rungs) = (Vec::new(), Vec::new());
        for (i, (&m, rung)) in self.rungs.iter().enumerate() {
            let [first, second] = tests[i];
            if !is_near(first) && !is_near(second) {
                continue;
            }
            if allowed[i] - reached[i].1 > gap * T::of(LOOSE_SUM) {
                sectors.extend(self.stairs.wanted(rung.window.iter()));
            }
            let Some(&(last, at_last)) = reached[..i].last() else {
                continue;
            };
            let rise = first.1
                - if first.0 == last {
                    allowed[i - 1]
                } else {
                    at_last
                };
            if last + 1 < m && rise > gap * T::of(STEEP_RISE) {
                rungs.push((last + 1).midpoint(m));
            }
        }
        let tail = tests[self.rungs.len()][0];
        if is_near(tail) {
            rungs.extend(self.next_cutoff(tail.0));
        }
        // The rungs rise, so the cheapest come first.
        let affordable = (1..=rungs.len())
            .collect::<Vec<_>>()
            .partition_point(|&count| count <= self.room(rungs[count - 1]));
        rungs.truncate(affordable);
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
        if self.is_out_of_rungs() {
            Ending::OutOfRungs
        } else {
            self.stairs.dead_end()
        }
    }

    /// About the multiplications that the solves so far have taken, and that the checker's sums will.
    fn work(&self) -> usize {
        let (size, cost) = (
            self.space.size(),
            if is_wide::<T>() { WIDE_COST } else { 1 },
        );
        let solve = SOLVE_PRODUCTS * (size + OVERHEAD_ENTRIES) * size.isqrt() * cost;
        self.stairs.count() * solve + self.rungs.len() * self.depth() as usize * TERM_COST
    }

    /// How many more rungs, of up to this many photons, the checker will afford the sums of.
    fn room(&self, photons: u64) -> usize {
        let depth = self.depth();
        let unpaid = |m: u64| (depth.min(m + 1) as usize).saturating_sub(TERMS_PER_RUNG);
        let paid = FREE_TERMS
            + self.stairs.count() * (TERMS_PER_SECTOR + TERMS_PER_ENTRY * self.space.size());
        let left = paid.saturating_sub(self.rungs.keys().map(|&m| unpaid(m)).sum());
        left.checked_div(unpaid(photons))
            .unwrap_or(RUNGS)
            .min(RUNGS.saturating_sub(self.rungs.len()))
    }

    fn is_out_of_rungs(&self) -> bool {
        self.room(limits::PHOTONS) == 0
    }

    /// Where the last of the sums ends.
    fn depth(&self) -> u64 {
        let summed = self.rungs.values().filter(|rung| rung.summed);
        summed.map(|rung| rung.window.end()).max().unwrap_or(0)
    }

    fn proofs(&self, envelopes: &Envelopes<T>) -> Proofs {
        let &Self {
            space,
            nbar,
            ref rungs,
            ref stairs,
            smooth,
            ..
        } = self;
        let truncated = stairs.is_full() || self.is_out_of_rungs();
        let (left, right) = envelopes.low.ends;
        let probe = mixture(envelopes.reached[left].0, envelopes.reached[right].0, nbar);
        let used = probe
            .iter()
            .flat_map(|weight| rungs[&weight.photons].window.iter().map(|(n, _)| n));
        let (strategies, witnesses) = stairs.rules(used, self.depth(), smooth.is_some());
        let line = line(
            space,
            &[envelopes.high.slope],
            rungs.keys().copied().collect(),
        );
        Proofs {
            is_truncated: truncated,
            ..Proofs::new(
                lower(space, probe, strategies),
                upper(space, line, witnesses),
                envelopes.low.value,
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
