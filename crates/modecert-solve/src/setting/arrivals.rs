//! Which states reach each strategy of a lower proof. It mirrors the checker's rules in floats.

use super::Case;
use crate::photons::Window;
use crate::space::Space;
use crate::space::dimming::Dimmed;
use modecert_linalg::Real;
use modecert_model::certificate::{LowerRule, Strategy, Weight};
use modecert_model::{Light, Matrix};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// A sum whose mean is this many times its depth, and this many photons more, has no weight below it.
const FAR_PAST_DEPTH: (u64, u64) = (2, 5000);

/// What the receiver measures first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sorting {
    Nothing,
    /// The photons that arrive, where all numbers from the depth on count as the depth.
    Received {
        depth: u64,
    },
    Lost,
    /// The photons that arrive where the losses differ. Each number is a sector of its own, and the light is fixed.
    Counted,
    /// The photons in signal and reference together.
    Total,
}

impl Sorting {
    pub fn of(rule: &LowerRule) -> Self {
        match rule {
            LowerRule::Channel(_)
            | LowerRule::Coherent(_)
            | LowerRule::Bursts { .. }
            | LowerRule::Mixed { .. }
            | LowerRule::Devices { .. } => Self::Nothing,
            LowerRule::Source { depth, .. } => Self::Received { depth: *depth },
            LowerRule::Idler(_) => Self::Lost,
            LowerRule::Counted(_) => Self::Counted,
            LowerRule::Reference(_) => Self::Total,
        }
    }
}

/// The strategies of a rule, each with its sector.
pub fn strategies(rule: &LowerRule) -> Vec<(u64, &Strategy)> {
    match rule {
        LowerRule::Channel(strategy)
        | LowerRule::Coherent(strategy)
        | LowerRule::Bursts { strategy, .. }
        | LowerRule::Devices { strategy, .. } => vec![(0, strategy)],
        LowerRule::Source { sectors, .. }
        | LowerRule::Idler(sectors)
        | LowerRule::Counted(sectors)
        | LowerRule::Reference(sectors) => sectors
            .iter()
            .map(|(sector, strategy)| (*sector, strategy))
            .collect(),
        LowerRule::Mixed { .. } => Vec::new(),
    }
}

/// A Gram matrix whose largest entry on the diagonal is 1.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Content {
    /// Kⁿ.
    Photons(u64),
    /// That of coherent states with this mean.
    Coherent(Rational),
    /// Kⁿ, with each state as bright as its own loss leaves it.
    Dimmed(Dimmed),
}

impl Content {
    pub fn gram<T: Real, S: Space<T>>(&self, space: &S) -> S::Gram {
        match self {
            Self::Photons(n) => space.power(*n),
            Self::Coherent(mean) => space.coherent(mean),
            Self::Dimmed(content) => space.dimmed(content),
        }
    }

    /// What its states earn if they are perfectly distinguishable, given the space's own `ceiling`.
    pub fn ceiling<T: Real>(&self, space: &impl Space<T>, ceiling: T) -> T {
        match self {
            Self::Photons(_) | Self::Coherent(_) => ceiling,
            Self::Dimmed(content) => space.dimmed_ceiling(content),
        }
    }
}

/// A sector, with a term of its Gram matrix and the weight of that term.
pub type Part<T> = (u64, Content, T);

pub struct Arrivals<'a, T> {
    pub case: &'a Case,
    pub sorting: Sorting,
    /// The sectors that have a strategy, rising. Where photons are counted, each serves the numbers up to the next.
    pub sectors: &'a [u64],
    /// The weight, relative to its peak, at which a sum ends.
    pub floor: T,
}

impl<T: Real> Arrivals<'_, T> {
    /// Where so many photons in the signal and in the reference go.
    pub fn of(&self, [photons, reference]: [u64; 2]) -> Vec<Part<T>> {
        let whole = |sector: u64| vec![(sector, Content::Photons(photons), T::one())];
        match (self.sorting, self.case.setting.transmittance()) {
            (Sorting::Lost, None) if self.case.setting.transmittances().is_some() => {
                let sent = [(photons, Rational::from(1))];
                let by_loss = |(arrived, content, weight)| (photons - arrived, content, weight);
                self.dimmed(&sent).into_iter().rev().map(by_loss).collect()
            }
            (Sorting::Counted, _) => self.dimmed(&[(photons, 1.into())]),
            (Sorting::Nothing, _) | (Sorting::Lost, None) => whole(0),
            (Sorting::Total, _) => whole(photons + reference),
            (Sorting::Received { .. }, None) => self.counted(&Window::point(photons), u64::MAX),
            (Sorting::Received { depth }, Some(eta)) => {
                self.summed(&(eta * photons).into(), depth, || {
                    Window::binomial(photons, eta, self.floor)
                })
            }
            (Sorting::Lost, Some(eta)) => {
                let losses = Window::binomial(photons, &Rational::from(1 - eta), self.floor);
                losses
                    .iter()
                    .map(|(lost, chance)| (lost, Content::Photons(photons - lost), chance))
                    .collect()
            }
        }
    }

    /// Where the case's own probe goes. For the best probe that is the coherent one.
    pub fn of_fixed_light(&self) -> Vec<Part<T>> {
        let mean = match &self.case.light {
            Light::Fixed(weights) => return self.of_all(weights.iter().map(|(n, p)| ([*n, 0], p))),
            Light::Coherent(_) | Light::Best(_) => self.case.arriving(),
        };
        match self.sorting {
            Sorting::Received { depth } => {
                self.summed(&mean, depth, || Window::poisson(&mean, self.floor))
            }
            Sorting::Nothing | Sorting::Lost | Sorting::Counted | Sorting::Total => {
                vec![(0, Content::Coherent(mean), T::one())]
            }
        }
    }

    /// Where the probe of a proof goes. With no weights, it is the problem's own.
    pub fn of_probe(&self, probe: &[Weight]) -> Vec<Part<T>> {
        if probe.is_empty() {
            return self.of_fixed_light();
        }
        self.of_all(
            probe
                .iter()
                .map(|w| ([w.photons, w.reference.unwrap_or(0)], w.weight.value())),
        )
    }

    fn of_all<'w>(&self, weights: impl Iterator<Item = ([u64; 2], &'w Rational)>) -> Vec<Part<T>> {
        if self.sorting == Sorting::Counted {
            return self.dimmed(&Vec::from_iter(weights.map(|([m, _], p)| (m, p.clone()))));
        }
        let weighted = |(photons, p)| {
            let p = T::exact(p);
            self.of(photons)
                .into_iter()
                .map(move |(sector, content, weight)| (sector, content, weight * p))
        };
        merged(weights.flat_map(weighted))
    }

    /// Where the losses differ, the photons that arrive of a probe, each number with its largest chance in any mode.
    fn dimmed(&self, probe: &[(u64, Rational)]) -> Vec<Part<T>> {
        let mut largest = BTreeMap::new();
        for eta in BTreeSet::from_iter(self.case.setting.transmittances().unwrap_or_default()) {
            let mut chances = BTreeMap::new();
            for (sent, p) in probe {
                for (n, chance) in Window::binomial(*sent, eta, self.floor).iter() {
                    *chances.entry(n).or_insert(T::zero()) += chance * T::exact(p);
                }
            }
            for (n, chance) in chances {
                largest
                    .entry(n)
                    .and_modify(|most: &mut T| *most = most.max(chance))
                    .or_insert(chance);
            }
        }
        let part = |(arrived, chance)| {
            let sent = probe
                .iter()
                .filter(|(sent, _)| *sent >= arrived)
                .cloned()
                .collect();
            (arrived, Content::Dimmed(Dimmed { arrived, sent }), chance)
        };
        largest.into_iter().map(part).collect()
    }

    /// Counts a distribution of this mean, which is not written out if it lies wholly past the depth.
    fn summed(
        &self,
        mean: &Rational,
        depth: u64,
        window: impl FnOnce() -> Window<T>,
    ) -> Vec<Part<T>> {
        let (times, more) = FAR_PAST_DEPTH;
        self.counted(
            &if *mean > times * depth + more {
                Window::point(depth)
            } else {
                window()
            },
            depth,
        )
    }

    /// The receiver discards photons down to the last number that has a strategy.
    fn counted(&self, window: &Window<T>, depth: u64) -> Vec<Part<T>> {
        let served = |(n, weight): (u64, T)| {
            let sector =
                *self.sectors[..self.sectors.partition_point(|&s| s <= n.min(depth))].last()?;
            Some((sector, Content::Photons(sector), weight))
        };
        merged(window.iter().filter_map(served))
    }
}

/// Adds up the weights of like terms.
fn merged<T: Real>(parts: impl Iterator<Item = Part<T>>) -> Vec<Part<T>> {
    let mut sums = BTreeMap::new();
    for (sector, content, weight) in parts {
        *sums.entry((sector, content)).or_insert(T::zero()) += weight;
    }
    sums.into_iter()
        .map(|((sector, content), weight)| (sector, content, weight))
        .collect()
}

/// The measurement vectors of a strategy that has some.
pub fn vectors(strategy: &Strategy) -> Option<&Matrix> {
    match strategy {
        Strategy::Vectors(vectors) => Some(vectors),
        Strategy::Answers(answers) => Some(&answers.vectors),
        Strategy::Recognise { .. } | Strategy::Symmetric | Strategy::Rest => None,
    }
}
