//! The phases c_n → e^(i(α + nθ)) c_n, which change no value.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// Makes the two largest amplitudes real and positive, and the rest as nearly so as that allows.
pub(crate) fn fix(amplitudes: &[Complex64]) -> Vec<Complex64> {
    let mut order: Vec<usize> = (0..amplitudes.len()).collect();
    order.sort_by(|&m, &n| amplitudes[n].norm().total_cmp(&amplitudes[m].norm()));
    let [first, second, ..] = order[..] else {
        return moduli(amplitudes);
    };
    let alpha = amplitudes[first].arg();
    let rotated = |theta: f64| -> Vec<Complex64> {
        let phase = |n: usize| Complex64::cis(-alpha - theta * (n as f64 - first as f64));
        amplitudes
            .iter()
            .enumerate()
            .map(|(n, c)| c * phase(n))
            .collect()
    };
    // Real counts for more than positive: some optima need signs, but no other phases.
    let positivity = |c: &[Complex64]| c.iter().map(|c| c.re - 10.0 * c.im.abs()).sum::<f64>();
    // Amplitudes d photons apart fix θ only up to a multiple of 2π/d.
    (0..first.abs_diff(second))
        .map(|turns| {
            (amplitudes[second].arg() - alpha + TAU * turns as f64) / (second as f64 - first as f64)
        })
        .map(rotated)
        .max_by(|a, b| positivity(a).total_cmp(&positivity(b)))
        .unwrap_or_default()
}

/// The probe with the same photon-number weights and no phases.
pub(crate) fn moduli(amplitudes: &[Complex64]) -> Vec<Complex64> {
    amplitudes.iter().map(|c| c.norm().into()).collect()
}

/// The nearest real probe with the same photon-number weights.
pub(crate) fn signed_moduli(amplitudes: &[Complex64]) -> Vec<Complex64> {
    amplitudes
        .iter()
        .map(|c| c.norm().copysign(c.re).into())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undoes_a_rotation_whatever_the_gap_between_the_largest_amplitudes() {
        for probe in [
            [0.5, 0.8, 0.3, 0.1, 0.0],
            [0.6, 0.1, 0.0, 0.7, 0.2],
            [0.7, 0.2, 0.0, -0.01, 0.6],
        ] {
            let rotated: Vec<_> = (0..5)
                .map(|n| Complex64::cis(1.0 + 2.5 * n as f64) * probe[n])
                .collect();
            for (fixed, expected) in fix(&rotated).iter().zip(probe) {
                assert!(
                    (fixed - expected).norm() < 1e-14,
                    "{fixed} against {expected}"
                );
            }
        }
    }
}
