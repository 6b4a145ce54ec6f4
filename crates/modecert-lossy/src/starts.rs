//! The probes from which the search sets out.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::energy::Tilted;

const SEED: u64 = 0x1055;
const RANDOM_STARTS: usize = 2;
/// An amplitude of zero can be stationary without being best, so sparse starts get this much of the
/// coherent state.
const BLUR: f64 = 0.03;
/// Neither zero, for the same reason, nor real: with real overlaps a real probe stays real.
const NEW_AMPLITUDE: Complex64 = Complex64::new(1e-5, 3e-6);

/// Feasible probes with this cutoff, the most promising first.
pub(crate) fn starts(nbar: f64, cutoff: usize, hint: Option<&[f64]>) -> Vec<Vec<Complex64>> {
    let nbar = nbar.min(cutoff as f64);
    let coherent = coherent(nbar, cutoff);
    let blurred = |c: Vec<f64>| {
        c.iter()
            .zip(&coherent)
            .map(|(c, blur)| (c + BLUR * blur).into())
            .collect()
    };
    let mut starts: Vec<Vec<Complex64>> = Vec::new();
    if let Some(weights) = hint {
        let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        starts.push(blurred(
            (0..=cutoff)
                .map(|n| weights.get(n).map_or(0.0, |p| (p / largest).sqrt()))
                .collect(),
        ));
    }
    starts.push(coherent.iter().map(Complex64::from).collect());
    starts.push(blurred(fock(nbar, cutoff).iter().map(|c| c.re).collect()));
    // Small phase shifts are best seen by the vacuum beside many photons.
    starts.push(blurred(
        (0..=cutoff)
            .map(|n| if n == 0 || n == cutoff { 1.0 } else { 0.0 })
            .collect(),
    ));
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    for _ in 0..RANDOM_STARTS {
        let mut random = |c: &f64| {
            Complex64::from_polar(
                c.sqrt() * rng.random_range(0.2..1.0),
                TAU * rng.random::<f64>(),
            )
        };
        starts.push(coherent.iter().map(&mut random).collect());
    }
    starts
        .into_iter()
        .filter_map(|z| saturated(z, nbar))
        .collect()
}

/// The probe with a higher cutoff, not quite normalised.
pub(crate) fn extended(amplitudes: &[Complex64], cutoff: usize) -> Vec<Complex64> {
    let mut extended = amplitudes.to_vec();
    extended.resize(cutoff + 1, NEW_AMPLITUDE);
    extended
}

/// Tilts the amplitudes to the energy limit.
fn saturated(mut amplitudes: Vec<Complex64>, nbar: f64) -> Option<Vec<Complex64>> {
    amplitudes.push(Complex64::ZERO);
    Some(Tilted::new(&amplitudes, nbar)?.amplitudes)
}

/// The first amplitudes of the coherent state.
fn coherent(nbar: f64, cutoff: usize) -> Vec<f64> {
    let mut c = vec![(-nbar / 2.0).exp()];
    for n in 1..=cutoff {
        c.push(c[n - 1] * (nbar / n as f64).sqrt());
    }
    c
}

/// The photon numbers on either side of n̄, or the cutoff if that is lower.
pub(crate) fn fock(nbar: f64, cutoff: usize) -> Vec<Complex64> {
    let nbar = nbar.min(cutoff as f64);
    let below = nbar.floor();
    // The square of a rounded root must not overshoot the limit.
    let above = (nbar - below - 8.0 * f64::EPSILON * nbar).max(0.0);
    let mut c = vec![Complex64::ZERO; cutoff + 1];
    for (c, weight) in c.iter_mut().skip(below as usize).zip([1.0 - above, above]) {
        *c = weight.sqrt().into();
    }
    c
}
