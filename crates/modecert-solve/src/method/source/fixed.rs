//! A fixed probe in the source scenario, whose value is an average of V(Kⁿ) over the photons received.

use super::stairs::Stairs;
use crate::method::core::Outlet;
use crate::method::ending::Ending;
use crate::method::proofs::{Proofs, lower, upper};
use crate::photons::Window;
use crate::space::Space;
use crate::{Error, budget};
use modecert_linalg::Real;
use rug::Rational;
use std::collections::BTreeMap;

/// The most received photons that a sum runs over. A fixed probe has few sums, so each may be long.
const DEPTH: u64 = 500_000;

pub fn coherent<T: Real, S: Space<T>>(
    space: &S,
    mean: &Rational,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    let floor = space.accuracy().share(budget::SOURCE_TAIL);
    let window = summable(mean, || Window::poisson(mean, floor));
    average(space, &[(T::one(), window)], true, outlet)
}

pub fn mixture<T: Real, S: Space<T>>(
    space: &S,
    weights: &[(u64, Rational)],
    eta: Option<&Rational>,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    let floor = space.accuracy().share(budget::SOURCE_TAIL);
    let received = |m: u64| match eta {
        Some(eta) => summable(&(eta * m).into(), || Window::binomial(m, eta, floor)),
        None => Window::point(m),
    };
    let parts: Vec<_> = weights
        .iter()
        .map(|(m, p)| (T::exact(p), received(*m)))
        .collect();
    average(space, &parts, eta.is_some(), outlet)
}

/// A sum too long to check still starts somewhere, and every photon past that point only helps.
fn summable<T: Real>(mean: &Rational, window: impl FnOnce() -> Window<T>) -> Window<T> {
    if *mean < DEPTH {
        window()
    } else {
        Window::point(DEPTH)
    }
}

/// The proofs for a mixture of windows, which the checker `sums` unless they are exact points.
fn average<T: Real, S: Space<T>>(
    space: &S,
    parts: &[(T, Window<T>)],
    sums: bool,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    let mut weights = BTreeMap::new();
    for (p, window) in parts {
        for (n, weight) in window.iter() {
            *weights.entry(n).or_insert(T::zero()) += *p * weight;
        }
    }
    let ends = parts.iter().map(|(_, window)| window.end());
    let depth = ends.max().filter(|_| sums).unwrap_or(0);
    let proofs = |stairs: &Stairs<T, S>| {
        let (strategies, witnesses) = stairs.rules(weights.keys().copied(), depth, false);
        let (value, _) = stairs.average(weights.iter().map(|(&n, &weight)| (n, weight)));
        Proofs {
            is_truncated: stairs.is_full() || depth > DEPTH,
            ..Proofs::new(
                lower(space, Vec::new(), strategies),
                upper(space, None, witnesses),
                value,
            )
        }
    };
    let mut stairs = Stairs::new(space);
    let ending = narrow(space, &mut stairs, &weights, |stairs| {
        (outlet.save)(&|| proofs(stairs))
    })?;
    log::info!("source stopped at {} sectors: {ending}", stairs.count());
    Ok(proofs(&stairs))
}

/// Solves photon numbers until the bounds on the average meet.
fn narrow<T: Real, S: Space<T>>(
    space: &S,
    stairs: &mut Stairs<T, S>,
    weights: &BTreeMap<u64, T>,
    after_round: impl Fn(&Stairs<T, S>),
) -> Result<Ending, Error> {
    let weights = || weights.iter().map(|(&n, &weight)| (n, weight));
    let mut round = 0;
    while stairs.solve(stairs.wanted(weights()))? {
        round += 1;
        let (low, high) = stairs.average(weights());
        let gap = high - low;
        log::info!(
            "source round {round}: {} sectors leave the gap {:.2e}",
            stairs.count(),
            gap.to_f64()
        );
        if gap <= space.accuracy().share(budget::FIXED_SOURCE_GAP) {
            return Ok(Ending::Closed);
        }
        after_round(stairs);
    }
    Ok(stairs.dead_end())
}
