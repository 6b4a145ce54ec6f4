//! Many modes or photons, against density matrices of one mode, closed forms and the checker's limits.

#[allow(dead_code)]
mod common;

use common::{Matrix, diagonal, exclusion, fourier, game, helstrom, psk, random, uniform};
use modecert_check::cost;
use modecert_lossy::{Channel, Error, Measurement, Options, measure, search};
use num_complex::Complex64;

/// The probe behind the loss, from the channel's Kraus operators.
fn attenuated(amplitudes: &[Complex64], eta: f64) -> Matrix {
    let levels = amplitudes.len();
    let probe = Matrix::from_column_slice(levels, 1, amplitudes);
    let lowering = Matrix::from_fn(levels, levels, |m, n| {
        (f64::from(m + 1 == n) * (n as f64).sqrt()).into()
    });
    let (mut lowered, mut rho) = (probe, Matrix::zeros(levels, levels));
    for lost in 1..=levels {
        let branch = lowered.map_with_location(|n, _, c| c * eta.sqrt().powi(n as i32));
        rho += &branch * branch.adjoint();
        lowered = (&lowering * lowered).scale(((1.0 - eta) / lost as f64).sqrt());
    }
    rho
}

/// Checks a measurement of phases in the Fock space of their one mode: it is valid, it earns its
/// value, and by Holevo's dual no other earns `gap` more.
fn assert_best_measurement(phases: &Matrix, channel: &Channel, amplitudes: &[Complex64], gap: f64) {
    let measurement = measure(channel, amplitudes).unwrap();
    assert_fits_the_checker(channel, &measurement);
    let (modes, levels) = (phases.ncols(), amplitudes.len());
    let phase = |j: usize, n: usize| phases[j].powu(n as u32);
    let vectors = Matrix::from_fn(levels, measurement.outcomes.len(), |n, a| {
        (0..modes)
            .map(|j| phase(j, n) * measurement.vectors[(n * modes + j, a)])
            .sum()
    });
    let largest = (&vectors * vectors.adjoint()).symmetric_eigenvalues().max();
    assert!(largest < 1.0 - 1e-12, "{largest}");

    let rho = attenuated(amplitudes, channel.transmittance);
    let state = |j: usize| rho.map_with_location(|m, n, z| phase(j, m) * z * phase(j, n).conj());
    let states: Vec<Matrix> = (0..modes).map(state).collect();
    let weighted: Vec<Matrix> = (channel.rewards.column_iter())
        .map(|rewards| (0..modes).map(|j| states[j].scale(rewards[j])).sum())
        .collect();
    let y: Matrix = (vectors.column_iter().zip(&measurement.outcomes))
        .map(|(m, &answer)| &weighted[answer] * m * m.adjoint())
        .sum();
    assert!((y.trace().re - measurement.value).abs() < 1e-12);
    // Y plus the negative parts of every Y − Σ_j W_ja ρ_j is a feasible point of the dual.
    let negative_part = |state: &Matrix| {
        let eigenvalues = (y.hermitian_part() - state).symmetric_eigenvalues();
        eigenvalues.map(|lambda| (-lambda).max(0.0)).sum()
    };
    let defect: f64 = weighted.iter().map(negative_part).sum();
    assert!(defect < gap, "{defect}");
}

/// The limits of the checker, and the work of its `mixed` rule against its allowance.
fn assert_fits_the_checker(channel: &Channel, measurement: &Measurement) {
    let ((rows, columns), modes) = (measurement.vectors.shape(), channel.rewards.nrows());
    assert!(rows <= 2048 && columns <= 2048);
    let plain = channel.rewards == diagonal(channel.rewards.diagonal().as_slice());
    let modes_per_column = if plain { 1 } else { modes as u64 };
    let work = cost::mixed(
        modes as u64,
        (rows / modes) as u64,
        columns as u64,
        modes_per_column,
    );
    let bytes: usize = (measurement.vectors.iter())
        .flat_map(|z| [z.re, z.im])
        .map(|x| format!("{} ", (x * 2f64.powi(56)).round() as i128).len())
        .sum();
    assert!(work < cost::allowance(bytes), "{work} for {bytes} bytes");
}

/// A real probe whose photon number has about this mean and spread.
fn bell(mean: f64, spread: f64, cutoff: usize) -> Vec<Complex64> {
    let height = |n: usize, _| (-((n as f64 - mean) / spread).powi(2) / 4.0).exp().into();
    Matrix::from_fn(cutoff + 1, 1, height)
        .normalize()
        .data
        .into()
}

#[test]
fn a_covariant_measurement_is_the_best_of_all() {
    let shuffled = psk(7).select_columns(&[2, 0, 5, 6, 1, 4, 3]);
    let complex: Vec<Complex64> = random(13, 1, 1).data.into();
    for (phases, amplitudes) in [
        (psk(16), bell(10.0, 4.0, 30)),
        (psk(24), bell(3.0, 2.0, 9)),
        (psk(5), complex.clone()),
        (shuffled, complex),
    ] {
        assert_best_measurement(&phases, &uniform(&phases, 0.8), &amplitudes, 1e-4);
    }
}

#[test]
fn a_circulant_table_has_a_covariant_measurement_too() {
    // Near misses earn something, and more on one side than on the other.
    let rewards = exclusion(6)
        .map_with_location(|j, a, _| [1.0, 0.5, 0.0, 0.0, 0.0, 0.2][(6 + a - j) % 6] / 6.0);
    let channel = game(&psk(6), rewards, 0.7);
    assert_best_measurement(&psk(6), &channel, &bell(3.0, 2.0, 12), 1e-4);
}

#[test]
fn priors_or_phases_that_break_the_symmetry_are_respected() {
    let priors = diagonal(&[0.1, 0.1, 0.2, 0.1, 0.15, 0.1, 0.05, 0.2]);
    let mut moved = psk(8);
    moved[3] *= Complex64::cis(0.05);
    for (phases, channel) in [
        (psk(8), game(&psk(8), priors, 0.8)),
        (moved.clone(), uniform(&moved, 0.8)),
    ] {
        assert_best_measurement(&phases, &channel, &bell(5.0, 3.0, 26), 1e-4);
    }
}

#[test]
fn sixteen_phases_with_ten_photons_reach_the_value_of_a_see_saw() {
    let channel = uniform(&psk(16), 0.8);
    let probe = search(&channel, 10.0, &Options::default()).unwrap();
    assert!(probe.value >= 0.9282648, "{}", probe.value);
    let photons = probe.amplitudes.iter().enumerate();
    assert!(photons.map(|(n, c)| n as f64 * c.norm_sqr()).sum::<f64>() <= 10.0);
    assert_best_measurement(&psk(16), &channel, &probe.amplitudes, 1e-3);
}

#[test]
fn two_close_phases_with_many_photons_beat_the_coherent_probe() {
    let (angle, nbar, eta) = (0.05_f64, 75.0, 0.9);
    let phases = Matrix::from_row_slice(1, 2, &[Complex64::ONE, Complex64::cis(angle)]);
    let channel = uniform(&phases, eta);
    let probe = search(&channel, nbar, &Options::default()).unwrap();
    assert!(probe.value > helstrom(0.5, (2.0 * eta * nbar * (angle.cos() - 1.0)).exp()));
    assert_best_measurement(&phases, &channel, &probe.amplitudes, 1e-6);
}

#[test]
fn the_largest_measurements_fit_the_checker_and_beat_a_blind_answer() {
    for (channel, amplitudes) in [
        (uniform(&psk(16), 0.5), bell(50.0, 20.0, 127)),
        (game(&psk(16), exclusion(16), 0.9), bell(20.0, 10.0, 60)),
    ] {
        let measurement = measure(&channel, &amplitudes).unwrap();
        assert_fits_the_checker(&channel, &measurement);
        assert!(measurement.value > channel.rewards.row_sum().max());
    }
}

#[test]
fn refuses_what_is_out_of_reach() {
    for (channel, nbar, photons) in [
        (uniform(&psk(16), 0.8), 1000.0, 1095),
        (uniform(&psk(16), 0.001), 100.0, 130),
        (uniform(&psk(2), 0.001), 100.0, 130),
        // So few photons arrive that the file would be too short for its check.
        (uniform(&psk(16), 0.001), 81.0, 108),
        // The checker would take these rows, but the span is too large.
        (uniform(&fourier(8), 0.5), 16.0, 28),
        // The span is small, but the checker would try every vector on every mode.
        (game(&psk(4), exclusion(4), 0.5), 49.0, 70),
    ] {
        let modes = channel.rewards.nrows();
        assert_eq!(
            search(&channel, nbar, &Options::default()),
            Err(Error::TooLarge { modes, photons })
        );
    }
}
