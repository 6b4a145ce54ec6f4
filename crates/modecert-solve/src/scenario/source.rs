//! The source scenario in two steps: an SDP for each photon number, then the LP over the weights.

use super::envelope::chord;
use super::stairs::Stairs;
use super::{line, lower, upper};
use crate::photons::Window;
use crate::program::Space;
use crate::{Draft, Error, budget};
use modecert_linalg::Real;
use modecert_model::certificate::Weight;
use modecert_model::{Light, limits};
use rug::Rational;
use std::collections::BTreeMap;

/// The most received photons that a binomial sum of a rung runs over.
const DEPTH: u64 = 20_000;
/// The same for a fixed probe, which has few sums.
const FIXED_DEPTH: u64 = 500_000;
/// The most rungs of a ladder.
const RUNGS: usize = 12_000;

pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    light: &Light,
    eta: Option<&Rational>,
) -> Result<Draft, Error> {
    let floor = space.accuracy().share(budget::SOURCE_TAIL);
    let summable = |mean: &Rational| *mean < FIXED_DEPTH;
    // A sum too long to check still starts somewhere, and every photon past that point only helps.
    let too_long = || Window::point(FIXED_DEPTH);
    let parts: Vec<(T, Window<T>)> = match light {
        Light::Best(nbar) => return best(space, nbar, eta),
        Light::Coherent(mean) => {
            vec![(
                T::one(),
                if summable(mean) {
                    Window::poisson(mean, floor)
                } else {
                    too_long()
                },
            )]
        }
        Light::Fixed(weights) => {
            let received = |m: u64| match eta {
                Some(eta) if summable(&(eta * m).into()) => Window::binomial(m, eta, floor),
                Some(_) => too_long(),
                None => Window::point(m),
            };
            weights
                .iter()
                .map(|(m, p)| (T::exact(p), received(*m)))
                .collect()
        }
    };
    let mut weights = BTreeMap::new();
    for (p, window) in &parts {
        window
            .iter()
            .for_each(|(n, weight)| *weights.entry(n).or_insert(T::zero()) += *p * weight);
    }
    let weights = || weights.iter().map(|(&n, &weight)| (n, weight));
    let mut stairs = Stairs::new(space);
    let open = |(low, high): (T, T)| high - low > space.accuracy().share(budget::FIXED_SOURCE_GAP);
    while stairs.solve(stairs.wanted(weights()))? && open(stairs.average(weights())) {}
    let sums = eta.is_some() || matches!(light, Light::Coherent(_));
    let depth = parts
        .iter()
        .filter(|_| sums)
        .map(|(_, window)| window.end())
        .max()
        .unwrap_or(0);
    let truncated = stairs.is_full() || depth > FIXED_DEPTH;
    let (strategies, witnesses) = stairs.rules(weights().map(|(n, _)| n), depth);
    Ok(Draft {
        truncated,
        ..Draft::new(
            lower(space, Vec::new(), strategies),
            upper(space, None, witnesses),
        )
    })
}

/// What arrives of m photons.
struct Rung<T> {
    window: Window<T>,
    /// Whether the checker sums the window. If not, it bounds the value by that of all m photons.
    summed: bool,
}

fn best<T: Real, S: Space<T>>(
    space: &S,
    nbar: &Rational,
    eta: Option<&Rational>,
) -> Result<Draft, Error> {
    let rung = |m: u64| match eta.filter(|eta| Rational::from(*eta * m) < DEPTH) {
        Some(eta) => (
            m,
            Rung {
                window: Window::binomial(m, eta, space.accuracy().share(budget::SOURCE_TAIL)),
                summed: true,
            },
        ),
        None => (
            m,
            Rung {
                window: Window::point(m),
                summed: false,
            },
        ),
    };
    let first = if space.size() <= 64 * 64 { 6 } else { 2 };
    let mut rungs: BTreeMap<u64, Rung<T>> = (0..=first).map(rung).collect();
    let mut stairs = Stairs::new(space);
    stairs.solve(0..=first)?;
    let (low, high, reached) = loop {
        // Each rung is a point of the lower LP, and of the upper one at the smallest number that it serves.
        let (mut reached, mut allowed, mut smallest) = (Vec::new(), Vec::new(), 0);
        for (&m, rung) in &rungs {
            let (low, high) = stairs.average(rung.window.iter());
            reached.push((
                m,
                if rung.summed || eta.is_none() {
                    low
                } else {
                    T::zero()
                },
            ));
            allowed.push((smallest, high));
            smallest = m + 1;
        }
        allowed.push((smallest, space.ceiling()));
        let (low, high) = (
            chord(&reached, T::exact(nbar)),
            chord(&allowed, T::exact(nbar)),
        );
        let gap = high.value - low.value;
        if gap <= space.accuracy().share(budget::BEST_SOURCE_GAP) {
            break (low, high, reached);
        }

        // Whatever comes near the line is refined: its sum, its distance from the last rung, or the cutoff.
        let line = |n: u64| high.value + high.slope * (T::of(n as f64) - T::exact(nbar));
        let near = |&(n, value): &(u64, T)| line(n) - value < gap * T::of(0.5);
        let (mut sectors, mut more) = (Vec::new(), Vec::new());
        for (i, (&m, rung)) in rungs.iter().enumerate().filter(|(i, _)| near(&allowed[*i])) {
            let (smallest, value) = allowed[i];
            if value - reached[i].1 > gap * T::of(0.1) {
                sectors.extend(stairs.wanted(rung.window.iter()));
            }
            if smallest < m && value - reached[i - 1].1 > gap * T::of(0.25) {
                more.push(smallest + (m - smallest) / 2);
            }
        }
        let reach = if eta.is_some() {
            limits::PHOTONS / 2
        } else {
            space.horizon()
        };
        if near(&allowed[rungs.len()]) && smallest < reach {
            more.push(
                (if smallest < 8 {
                    smallest
                } else {
                    smallest + smallest / 2
                })
                .min(reach),
            );
        }
        more.truncate(RUNGS.saturating_sub(rungs.len()));
        let grown = stairs.solve(
            sectors
                .into_iter()
                .chain(more.iter().copied().filter(|_| eta.is_none())),
        )?;
        if !grown && (more.is_empty() || eta.is_none()) {
            break (low, high, reached);
        }
        rungs.extend(more.into_iter().map(rung));
    };

    let truncated = stairs.is_full() || rungs.len() >= RUNGS;
    let (left, right) = (reached[low.ends.0].0, reached[low.ends.1].0);
    let share = if left == right {
        Rational::new()
    } else {
        Rational::from(nbar - left) / (right - left)
    };
    let share = share.clamp(&0, &1);
    let mixture = [(left, Rational::from(1 - &share)), (right, share)]
        .into_iter()
        .filter(|(_, p)| *p > 0);
    let probe: Vec<Weight> = mixture
        .map(|(photons, p)| Weight {
            photons,
            reference: None,
            weight: p.into(),
        })
        .collect();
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
    let line = line(space, &[high.slope], rungs.keys().copied().collect());
    Ok(Draft {
        truncated,
        ..Draft::new(
            lower(space, probe, strategies),
            upper(space, line, witnesses),
        )
    })
}
