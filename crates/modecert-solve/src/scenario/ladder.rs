//! Finds the photon numbers at which a witness earns most above a line, by branch and bound on the checker's rule.
//!
//! The numbers that it has tried are the rungs with which the checker can repeat the bound.

use super::envelope::chord;
use crate::budget;
use crate::program::Space;
use modecert_linalg::Real;
use std::collections::{BTreeMap, BinaryHeap};

pub struct Ladder<T> {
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
    let price = |n: u64, served: u64| {
        slopes
            .iter()
            .zip([n, least_total.saturating_sub(served)])
            .map(|(&y, count)| y * T::of(count as f64))
            .sum::<T>()
    };
    let mut earned = BTreeMap::from([(0, space.earn(dual, &space.power(0)))]);
    let gap = |from: u64, to: Option<u64>| {
        let bound = match to {
            Some(to) if to == from + 1 => return None,
            Some(to) => {
                let [near, far] = space.between(dual, from, to);
                (near - price(from, to)).max(far - price(to, to))
            }
            None => space.tail(dual, &space.power(from + 1), from + 1) - price(from + 1, u64::MAX),
        };
        Some(Gap { bound, from, to })
    };
    let mut gaps: BinaryHeap<Gap<T>> = gap(0, None).into_iter().collect();
    let (slack, mut best) = (space.accuracy().share::<T>(budget::LINE_SLACK), level);
    let patience =
        (8_000_000 / space.size()).clamp(600, if T::BITS > 53 { 30_000 } else { 300_000 });
    while let Some(&Gap { bound, from, to }) = gaps.peek() {
        // Once there is a better column, it is enough to know that none is very much better.
        let settled = best > level + slack
            && (bound - best < (best - level) * T::of(0.02) || earned.len() > trials);
        let n = to.map_or(2 * from + 1, |to| from + (to - from) / 2);
        if bound <= best + slack || settled || earned.len() > patience || n > space.horizon() {
            break;
        }
        gaps.pop();
        let value = space.earn(dual, &space.power(n));
        earned.insert(n, value);
        if !known.contains(&n) {
            best = best.max(value - price(n, n));
        }
        gaps.extend(gap(from, Some(n)).into_iter().chain(gap(n, to)));
    }
    let gains: Vec<(u64, T)> = earned
        .iter()
        .map(|(&n, &value)| (n, value - price(n, n)))
        .collect();
    let mut better: Vec<(u64, T)> = gains
        .iter()
        .filter(|(n, gain)| *gain > level + slack && !known.contains(n))
        .copied()
        .collect();
    // Peaks come before their flanks, so that one round can add several.
    let is_peak = |&(n, gain): &(u64, T)| {
        let at = gains.partition_point(|(m, _)| *m < n);
        gains[at.saturating_sub(1)..gains.len().min(at + 2)]
            .iter()
            .all(|&(_, other)| other <= gain)
    };
    better.sort_by(|a, b| {
        is_peak(b)
            .cmp(&is_peak(a))
            .then(b.1.to_f64().total_cmp(&a.1.to_f64()))
    });
    let mut excesses: BTreeMap<u64, T> = gains.iter().copied().collect();
    for gap in &gaps {
        excesses
            .entry(gap.from)
            .and_modify(|excess| *excess = excess.max(gap.bound));
    }
    Ladder {
        excesses: excesses.into_iter().collect(),
        intercept: gaps.peek().map_or(best, |gap| gap.bound.max(best)),
        truncated: gaps
            .peek()
            .is_some_and(|gap| gap.bound > level + slack * T::of(1e3)),
        exhausted: earned.len() > patience,
        rungs: earned.into_keys().collect(),
        better: better.into_iter().map(|(n, _)| n).collect(),
    }
}
