//! Finds the photon numbers at which a witness earns most above a line, by branch and bound on the checker's rule.
//!
//! The numbers that it has tried are the rungs with which the checker can repeat the bound.

use crate::budget;
use crate::effort::is_wide;
use crate::envelope::chord;
use crate::method::ending::Ending;
use crate::space::Space;
use modecert_linalg::Real;
use std::collections::{BTreeMap, BinaryHeap};

/// The entries of Gram matrices that the checker may have to compute over all rungs, within its allowance of work.
const RUNG_ENTRIES: usize = 8_000_000;
/// The rungs that are allowed however large the matrices are, since the most modes need about as many photon numbers.
const FEWEST_RUNGS: usize = 600;
/// The rungs that are allowed however small the matrices are, which keeps a certificate within the format's limits.
const MOST_RUNGS: usize = 300_000;
/// The same in wide floats, where each rung takes far longer.
const MOST_RUNGS_WIDE: usize = 30_000;
/// Once a number improves on the level, it is enough to know that none improves on it by this share more.
const NEAR_BEST: f64 = 0.02;
/// An excess of this many slacks is too large to be roundoff, so wider floats would not remove it.
const TRUNCATION_SLACKS: f64 = 1e3;

pub struct Ladder<T> {
    pub ending: Ending,
    pub rungs: Vec<u64>,
    /// The intercept that the checker will need.
    pub intercept: T,
    /// Whether the search ended before it had bounded every photon number closely.
    pub truncated: bool,
    /// The most that is left above the line from each rung up to the next.
    excesses: Vec<(u64, T)>,
    /// Whether it tried as many numbers as a certificate should hold.
    pub exhausted: bool,
    /// Photon numbers that would improve the probe, the best first.
    pub better: Vec<u64>,
}

impl<T: Real> Ladder<T> {
    /// What to add to the slope for the lowest bound at `nbar`. A far excess is cheap to clear by tilting the line.
    pub fn tilt(&self, nbar: T) -> T {
        chord(&self.excesses, nbar).slope
    }
}

/// The numbers strictly between two rungs, or past the last one, and the most that any of them may gain.
#[derive(PartialEq)]
struct Gap<T> {
    bound: T,
    from: u64,
    to: Option<u64>,
}

impl<T: Real> Eq for Gap<T> {}

impl<T: Real> Ord for Gap<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.bound
            .partial_cmp(&other.bound)
            .unwrap_or(self.from.cmp(&other.from))
    }
}

impl<T: Real> PartialOrd for Gap<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The branch and bound. A number's gain is what it earns less its price, and so the intercept that it needs.
struct BranchAndBound<'a, T: Real, S: Space<T>> {
    space: &'a S,
    dual: &'a S::Dual,
    slopes: &'a [T],
    least_total: u64,
    known: &'a [u64],
    level: T,
    /// A gain within this of the level is no improvement.
    slack: T,
    /// The gain of each number that was tried.
    gains: BTreeMap<u64, T>,
    /// The largest gain of a new number, or the level.
    best: T,
    gaps: BinaryHeap<Gap<T>>,
}

/// `level` is the intercept that the `known` numbers need, and n photons come with `least_total` − n in the reference.
/// After so many `trials`, any better number ends the search.
pub fn climb<T: Real, S: Space<T>>(
    space: &S,
    dual: &S::Dual,
    slopes: &[T],
    least_total: u64,
    level: T,
    known: &[u64],
    trials: usize,
) -> Ladder<T> {
    let mut search = BranchAndBound {
        space,
        dual,
        slopes,
        least_total,
        known,
        level,
        slack: space.accuracy().share(budget::LINE_SLACK),
        gains: BTreeMap::new(),
        best: level,
        gaps: BinaryHeap::new(),
    };
    search.gains.insert(0, search.gain(0));
    search.gaps.extend(search.gap(0, None));
    let ending = loop {
        match search.next_rung(trials) {
            Ok(n) => search.split_worst_gap(n),
            Err(ending) => break ending,
        }
    };
    log::info!("ladder stopped at {} rungs: {ending}", search.gains.len());
    search.into_ladder(ending)
}

impl<T: Real, S: Space<T>> BranchAndBound<'_, T, S> {
    /// The price of n photons, with the reference that `served` photons need.
    fn price(&self, n: u64, served: u64) -> T {
        let counts = [n, self.least_total.saturating_sub(served)];
        self.slopes
            .iter()
            .zip(counts)
            .map(|(&slope, count)| slope * T::of(count as f64))
            .sum()
    }

    fn gain(&self, n: u64) -> T {
        self.space.earn(self.dual, &self.space.power(n)) - self.price(n, n)
    }

    /// The gap between two rungs, unless they are neighbours.
    fn gap(&self, from: u64, to: Option<u64>) -> Option<Gap<T>> {
        let (space, first) = (self.space, from + 1);
        let bound = match to {
            Some(to) if to == first => return None,
            Some(to) => {
                let [near, far] = space.between(self.dual, from, to);
                (near - self.price(from, to)).max(far - self.price(to, to))
            }
            None => space.tail(self.dual, &space.power(first), first) - self.price(first, u64::MAX),
        };
        Some(Gap { bound, from, to })
    }

    fn is_exhausted(&self) -> bool {
        let most = if is_wide::<T>() {
            MOST_RUNGS_WIDE
        } else {
            MOST_RUNGS
        };
        self.gains.len() > (RUNG_ENTRIES / self.space.size()).clamp(FEWEST_RUNGS, most)
    }

    /// The number that splits the worst gap, or why the search is over.
    fn next_rung(&self, trials: usize) -> Result<u64, Ending> {
        let has_better = self.best > self.level + self.slack;
        let finished = if has_better {
            Ending::FoundBetter
        } else {
            Ending::NothingMissed
        };
        let &Gap { bound, from, to } = self.gaps.peek().ok_or(finished)?;
        let is_near_best = bound - self.best < (self.best - self.level) * T::of(NEAR_BEST);
        let is_settled = has_better && (is_near_best || self.gains.len() > trials);
        let n = to.map_or(2 * from + 1, |to| from + (to - from) / 2);
        if bound <= self.best + self.slack || is_settled {
            Err(finished)
        } else if self.is_exhausted() {
            Err(Ending::OutOfRungs)
        } else if n > self.space.horizon() {
            Err(Ending::PastHorizon)
        } else {
            Ok(n)
        }
    }

    fn split_worst_gap(&mut self, n: u64) {
        let Some(Gap { from, to, .. }) = self.gaps.pop() else {
            return;
        };
        let gain = self.gain(n);
        self.gains.insert(n, gain);
        if !self.known.contains(&n) {
            self.best = self.best.max(gain);
        }
        let halves = self.gap(from, Some(n)).into_iter().chain(self.gap(n, to));
        self.gaps.extend(halves);
    }

    /// The new numbers that gain more than the level. Peaks come before their flanks, so that one round can add several.
    fn better(&self) -> Vec<u64> {
        let is_peak = |n: u64, gain: T| {
            let before = self.gains.range(..n).next_back();
            let after = self.gains.range(n + 1..).next();
            before
                .into_iter()
                .chain(after)
                .all(|(_, &other)| other <= gain)
        };
        let mut better: Vec<(u64, bool, f64)> = self
            .gains
            .iter()
            .filter(|(n, gain)| **gain > self.level + self.slack && !self.known.contains(n))
            .map(|(&n, &gain)| (n, is_peak(n, gain), gain.to_f64()))
            .collect();
        better.sort_by(|(_, a_peak, a_gain), (_, b_peak, b_gain)| {
            b_peak.cmp(a_peak).then(b_gain.total_cmp(a_gain))
        });
        better.into_iter().map(|(n, ..)| n).collect()
    }

    fn excesses(&self) -> Vec<(u64, T)> {
        let mut excesses = self.gains.clone();
        for gap in &self.gaps {
            excesses
                .entry(gap.from)
                .and_modify(|excess| *excess = excess.max(gap.bound));
        }
        excesses.into_iter().collect()
    }

    fn into_ladder(self, ending: Ending) -> Ladder<T> {
        let worst = self.gaps.peek().map(|gap| gap.bound);
        Ladder {
            ending,
            excesses: self.excesses(),
            intercept: worst.map_or(self.best, |bound| bound.max(self.best)),
            truncated: worst
                .is_some_and(|bound| bound > self.level + self.slack * T::of(TRUNCATION_SLACKS)),
            exhausted: self.is_exhausted(),
            better: self.better(),
            rungs: self.gains.into_keys().collect(),
        }
    }
}
