//! How fast the witnesses of a blend fall, and what the checker charges for that.

use crate::round::short_decimal;
use modecert_linalg::matrix::{Mat, adjoint, cholesky, invert_lower, triple};
use modecert_linalg::{Real, largest, least_eigenvalue, map};
use modecert_model::Fraction;

/// A drift is this many times what the witnesses need, so that the checker's strict test passes after rounding.
const SURPLUS: f64 = 1.02;
/// The least drift that multiplies, as a share of η. Equal witnesses need some too.
const LEAST_SHARE: f64 = 1e-6;
/// The decimal places of a fall, after its first digit.
const PLACES: usize = 2;
/// The checker's e.
const EULER: f64 = 2.72;

/// ρ, with Y − Y′ ≺ ρ(b − a)·Y′ in every gap, unless a witness is singular.
pub fn share<T: Real>(rungs: &[u64], witnesses: &[Mat<T>], eta: f64) -> Option<f64> {
    let rate = |i: usize| {
        let (y, next) = (&witnesses[i - 1], &witnesses[i]);
        let whitener = invert_lower(&cholesky(next)?);
        let least = least_eigenvalue(&triple(&whitener, &(next - y), &adjoint(&whitener)))?;
        Some(-least / (rungs[i] - rungs[i - 1]) as f64)
    };
    let rates: Vec<f64> = (1..rungs.len()).map(rate).collect::<Option<_>>()?;
    let drift = largest(rates) * SURPLUS + eta * LEAST_SHARE;
    log::info!("blend: the drift is {drift:.2e}");
    Some(drift)
}

/// For each gap s, with Y − Y′ ≺ s(b − a)·I by this `margin`.
pub fn falls<T: Real>(rungs: &[u64], witnesses: &[Mat<T>], margin: f64) -> Vec<f64> {
    map(1..rungs.len(), true, |i| {
        let rise = &witnesses[i] - &witnesses[i - 1];
        let size = || {
            rise.iter()
                .map(|entry| entry.norm_sqr().to_f64())
                .sum::<f64>()
                .sqrt()
        };
        let fall = least_eigenvalue(&rise).map_or_else(size, |least| (-least).max(0.0));
        (fall * SURPLUS + margin) / (rungs[i] - rungs[i - 1]) as f64
    })
}

pub fn written(fall: f64) -> Option<Fraction> {
    short_decimal(fall, PLACES)
}

/// What lemma 23 adds for these falls to the control points of each gap, and last to those of the tail.
pub fn tolls<T: Real>(rungs: &[u64], falls: &[f64], eta: f64, order: f64) -> Vec<[T; 3]> {
    let fall = |i: usize| falls.get(i).copied().unwrap_or(0.0);
    let mut steepest = 0.0_f64;
    let toll = |(i, &a): (usize, &u64)| {
        let b = rungs.get(i + 1).copied().unwrap_or(a);
        steepest = steepest.max(fall(i));
        let (local, extra) = i.checked_sub(1).map_or((fall(0), 0.0), |before| {
            let (mean, width) = (eta * b as f64, (a - rungs[before]) as f64);
            (
                fall(i).max(fall(before)),
                steepest * mean * (EULER * mean / width).min(1.0).powf(width),
            )
        });
        [a, a.midpoint(b), b].map(|m| T::of(order * (local * eta * m as f64 + extra)))
    };
    rungs.iter().enumerate().map(toll).collect()
}
