//! The values V(Kⁿ) of the source scenario, solved only at the photon numbers where a bound needs them.

use crate::Error;
use crate::method::ending::Ending;
use crate::space::{Answer, Space};
use modecert_linalg::{Real, largest, map};
use modecert_model::certificate::{LowerRule, UpperRule};
use std::collections::{BTreeMap, BTreeSet};

/// The small photon numbers whose values are proved on both sides even if the probe does not use them.
const SHOWN: u64 = 64;
/// The numbers that the witnesses of a certificate may hold together, which keeps it within the format's limits.
const ENTRIES: usize = 500_000;
/// The sectors that are allowed however large they are, since fewer would bound nothing well.
const FEWEST_SECTORS: usize = 16;
/// The sectors that are allowed however small they are, since each takes a solve.
const MOST_SECTORS: usize = 12_000;
/// A stretch is split if it leaves this share of what the worst one leaves open, so that one round splits many.
const WORTH_SPLITTING: f64 = 0.05;

pub struct Stairs<'a, T: Real, S: Space<T>> {
    space: &'a S,
    solved: BTreeMap<u64, Answer<T, S::Dual>>,
}

impl<'a, T: Real, S: Space<T>> Stairs<'a, T, S> {
    pub fn new(space: &'a S) -> Self {
        Self {
            space,
            solved: BTreeMap::new(),
        }
    }

    fn room(&self) -> usize {
        (ENTRIES / self.space.size())
            .clamp(FEWEST_SECTORS, MOST_SECTORS)
            .saturating_sub(self.solved.len())
    }

    /// Whether a certificate should hold no more sectors.
    pub fn is_full(&self) -> bool {
        self.room() == 0
    }

    /// Why the bounds stay apart once there is nothing more to solve.
    pub fn dead_end(&self) -> Ending {
        if self.is_full() {
            Ending::OutOfSectors
        } else {
            Ending::NothingToRefine
        }
    }

    /// How many photon numbers are solved.
    pub fn count(&self) -> usize {
        self.solved.len()
    }

    /// Solves the new ones among these numbers, and says if there were any and room for them in a certificate.
    pub fn solve(&mut self, photons: impl IntoIterator<Item = u64>) -> Result<bool, Error> {
        let space = self.space;
        let room = self.room();
        let new: BTreeSet<u64> = photons
            .into_iter()
            .map(|n| n.min(space.horizon()))
            .collect();
        let new: Vec<u64> = new
            .into_iter()
            .filter(|n| !self.solved.contains_key(n))
            .take(room)
            .collect();
        for (n, answer) in new
            .iter()
            .zip(map(&new, true, |&n| space.solve_fixed(space.power(n))))
        {
            self.solved.insert(*n, answer?);
        }
        Ok(!new.is_empty())
    }

    /// Bounds on V(Kⁿ) from the nearest solved numbers.
    pub fn at(&self, n: u64) -> (T, T) {
        let below = self
            .solved
            .range(..=n)
            .next_back()
            .map_or(T::zero(), |(_, answer)| answer.value);
        (
            below,
            self.solved
                .range(n..)
                .next()
                .map_or(self.space.ceiling(), |(_, answer)| answer.earnings[0]),
        )
    }

    /// Bounds on an average of V(Kⁿ).
    pub fn average(&self, weights: impl Iterator<Item = (u64, T)>) -> (T, T) {
        weights.fold((T::zero(), T::zero()), |sum, (n, weight)| {
            let (low, high) = self.at(n);
            (sum.0 + weight * low, sum.1 + weight * high)
        })
    }

    /// The numbers that would narrow an average most: the median of each stretch that leaves much of it open.
    pub fn wanted(&self, weights: impl Iterator<Item = (u64, T)>) -> Vec<u64> {
        let mut stretches: BTreeMap<Option<u64>, Vec<(u64, T)>> = BTreeMap::new();
        for (n, weight) in weights.filter(|(n, _)| !self.solved.contains_key(n)) {
            let (low, high) = self.at(n);
            let before = self.solved.range(..n).next_back().map(|(&m, _)| m);
            stretches
                .entry(before)
                .or_default()
                .push((n, weight * (high - low)));
        }
        let open = |stretch: &[(u64, T)]| stretch.iter().map(|&(_, open)| open).sum::<T>();
        let threshold =
            largest(stretches.values().map(|stretch| open(stretch))) * T::of(WORTH_SPLITTING);
        let median = |stretch: &Vec<(u64, T)>| {
            let mut rest = open(stretch) * T::of(0.5);
            stretch.iter().find_map(|&(n, open)| {
                rest -= open;
                (rest <= T::zero()).then_some(n)
            })
        };
        stretches
            .values()
            .filter(|stretch| open(stretch) > threshold)
            .filter_map(median)
            .collect()
    }

    /// The rules of both sides. The lower one keeps the small numbers and those that serve the `used` ones.
    pub fn rules(
        &self,
        used: impl Iterator<Item = u64>,
        depth: u64,
        smooth: bool,
    ) -> (LowerRule, UpperRule) {
        let serving: BTreeSet<u64> = used
            .filter_map(|n| Some(*self.solved.range(..=n).next_back()?.0))
            .collect();
        let (mut strategies, mut witnesses) = (Vec::new(), Vec::new());
        for (&n, answer) in &self.solved {
            if n <= SHOWN || serving.contains(&n) {
                strategies.push((n, answer.strategy.clone()));
            }
            witnesses.push((n, answer.witness.clone()));
        }
        (
            LowerRule::Source {
                sectors: strategies,
                depth,
            },
            UpperRule::Source {
                sectors: witnesses,
                depth,
                smooth,
            },
        )
    }
}
