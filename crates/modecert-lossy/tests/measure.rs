//! Measurements, against the checker's rule and against density matrices in a small Fock space.

mod common;

use common::{
    Matrix, dense, diagonal, exclusion, fourier, game, helstrom, labelled, psk, random, two,
    uniform,
};
use modecert_lossy::{Channel, Error, Measurement, measure};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

fn probe(cutoff: usize, seed: u64) -> Vec<Complex64> {
    random(cutoff + 1, 1, seed).data.into()
}

fn binomial(m: usize, l: usize) -> f64 {
    (0..l).map(|i| (m - i) as f64 / (i + 1) as f64).product()
}

/// Γ = ⊕ K^n.
fn gram(channel: &Channel, cutoff: usize) -> Matrix {
    let modes = channel.rewards.nrows();
    Matrix::from_fn(modes * (cutoff + 1), modes * (cutoff + 1), |row, column| {
        let n = row / modes;
        channel.overlaps[(row % modes, column % modes)].powu(n as u32)
            * f64::from(column / modes == n)
    })
}

/// C, rounded to 56 fractional bits.
fn rounded(measurement: &Measurement) -> Matrix {
    let round = |x: f64| (x * 2f64.powi(56)).round() / 2f64.powi(56);
    measurement
        .vectors
        .map(|z| Complex64::new(round(z.re), round(z.im)))
}

fn least_eigenvalue(a: Matrix) -> f64 {
    a.symmetric_eigenvalues().min()
}

#[test]
fn passes_the_rule_of_the_checker() {
    for (channel, cutoff) in [
        (two(Complex64::new(0.3, -0.6), 0.2, 0.7), 12),
        (two(0.0, 0.5, 0.1), 5),
        (two(Complex64::cis(0.3), 0.5, 0.99), 40),
        (uniform(&psk(4), 0.5), 9),
        (uniform(&fourier(2), 0.9), 5),
        (uniform(&fourier(3), 0.3), 4),
        (uniform(&random(2, 5, 3), 0.6), 5),
        (game(&fourier(2), labelled(&[0, 1, 0, 1]), 0.5), 7),
        (game(&psk(5), exclusion(5), 0.5), 5),
        (game(&random(3, 4, 3), dense(4, 7, 1), 0.6), 4),
    ] {
        let (amplitudes, eta, modes) = (
            probe(cutoff, 1),
            channel.transmittance,
            channel.rewards.nrows(),
        );
        let measurement = measure(&channel, &amplitudes).unwrap();
        let (c, gamma) = (rounded(&measurement), gram(&channel, cutoff));
        assert_eq!(
            c.shape(),
            (modes * (cutoff + 1), measurement.outcomes.len())
        );
        assert!(
            least_eigenvalue(Matrix::identity(c.ncols(), c.ncols()) - c.adjoint() * &gamma * &c)
                > 1e-12
        );

        let (overlaps, mut value) = (c.adjoint() * gamma, 0.0);
        for (a, &answer) in measurement.outcomes.iter().enumerate() {
            for (j, l) in (0..modes).flat_map(|j| (0..=cutoff).map(move |l| (j, l))) {
                let root = |n: usize| {
                    (binomial(n + l, l) * (1.0 - eta).powi(l as i32) * eta.powi(n as i32)).sqrt()
                };
                let hit: Complex64 = (0..=cutoff - l)
                    .map(|n| overlaps[(a, n * modes + j)] * amplitudes[n + l] * root(n))
                    .sum();
                value += channel.rewards[(j, answer)] * hit.norm_sqr();
            }
        }
        assert!(
            (value - measurement.value).abs() < 1e-13,
            "{value} against {}",
            measurement.value
        );
    }
}

#[test]
fn keeps_its_margin_when_the_modes_are_almost_equal() {
    let amplitudes = probe(4, 2);
    for gap in [1e-6, 1e-10, 1e-13, 1e-14, 1e-15, 0.0] {
        let k: f64 = 1.0 - gap;
        let measurement = measure(&two(k, 0.5, 1.0), &amplitudes).unwrap();
        let c = rounded(&measurement);
        // 1 − k^n with no cancellation, for an exact k a little off the one given.
        let below_one =
            |n: usize, error: f64| -(n as f64 * (k - 1.0 + error).min(0.0).ln_1p()).exp_m1();
        for error in [-4.0 * f64::EPSILON, 4.0 * f64::EPSILON] {
            // K^n has the eigenvectors (1, ±1)/√2, with eigenvalues 1 ± k^n.
            let vectors = Matrix::from_fn(c.nrows(), c.ncols(), |row, a| {
                let (n, sign) = (row / 2, [1.0, -1.0][row % 2]);
                let eigenvalue = [2.0 - below_one(n, error), below_one(n, error)][row % 2];
                (c[(2 * n, a)] + c[(2 * n + 1, a)] * sign) * (eigenvalue / 2.0).sqrt()
            });
            assert!(
                least_eigenvalue(Matrix::identity(c.ncols(), c.ncols()) - vectors.ad_mul(&vectors))
                    > 1e-12
            );
        }
        let miss: f64 = amplitudes
            .iter()
            .enumerate()
            .map(|(n, c)| c.norm_sqr() * below_one(n, 0.0))
            .sum();
        let lost = (1.0 + (miss * (2.0 - miss)).sqrt()) / 2.0 - measurement.value;
        assert!(
            lost > -1e-9 && lost < if gap >= 1e-10 { 1e-9 } else { 1e-7 },
            "gap {gap}: lost {lost}"
        );
    }
}

#[test]
fn a_coherent_probe_stays_pure() {
    let (k, nbar) = (Complex64::new(-0.2, 0.5), 1.5_f64);
    let mut amplitudes = vec![Complex64::from((-nbar / 2.0).exp())];
    for n in 1..25 {
        amplitudes.push(amplitudes[n - 1] * (nbar / n as f64).sqrt());
    }
    let measurement = measure(&two(k, 0.3, 0.4), &amplitudes).unwrap();
    assert_eq!(measurement.outcomes, [0, 1]);
    assert!((measurement.value - helstrom(0.3, (0.8 * nbar * (k.re - 1.0)).exp())).abs() < 1e-11);
}

const CUTOFF: usize = 3;
/// Two orthogonal modes, each with up to [`CUTOFF`] photons.
const FOCK: usize = (CUTOFF + 1) * (CUTOFF + 1);

/// The creation operator of the mode with these two amplitudes.
fn creation(modes: &Matrix, j: usize) -> Matrix {
    let one = Matrix::identity(CUTOFF + 1, CUTOFF + 1);
    let raise =
        one.map_with_location(|m, n, _| Complex64::from(f64::from(m == n + 1) * (m as f64).sqrt()));
    raise.kronecker(&one) * modes[(0, j)] + one.kronecker(&raise) * modes[(1, j)]
}

/// The number states of a mode, from its creation operator.
fn number_states(creation: &Matrix) -> Vec<DVector<Complex64>> {
    let mut states = vec![DVector::from_fn(creation.nrows(), |i, _| {
        f64::from(i == 0).into()
    })];
    for n in 1..=CUTOFF {
        states.push((creation * &states[n - 1]).unscale((n as f64).sqrt()));
    }
    states
}

/// Sends a† to t a† + r b†, and traces out b.
fn received(creation: &Matrix, transmittance: f64, amplitudes: &[Complex64]) -> Matrix {
    let one = Matrix::identity(FOCK, FOCK);
    let split = one.kronecker(creation).scale(transmittance.sqrt())
        + creation.kronecker(&one).scale((1.0 - transmittance).sqrt());
    let state: DVector<Complex64> = number_states(&split)
        .iter()
        .zip(amplitudes)
        .map(|(state, &c)| state * c)
        .sum();
    let state = Matrix::from_column_slice(FOCK, FOCK, state.as_slice());
    &state * state.adjoint()
}

/// Σ_j W_ja ρ_j for each answer a.
fn by_answer(modes: &Matrix, channel: &Channel, amplitudes: &[Complex64]) -> Vec<Matrix> {
    let states: Vec<_> = (0..modes.ncols())
        .map(|j| received(&creation(modes, j), channel.transmittance, amplitudes))
        .collect();
    channel
        .rewards
        .column_iter()
        .map(|rewards| {
            states
                .iter()
                .zip(&rewards)
                .map(|(rho, &w)| rho.scale(w))
                .sum()
        })
        .collect()
}

#[test]
fn two_answers_follow_helstroms_formula() {
    // The last mode of this table has no preference, and still has to be answered.
    let indifferent = DMatrix::from_row_slice(3, 2, &[0.3, 0.0, 0.1, 0.3, 0.4, 0.4]);
    for (modes, rewards) in [
        (fourier(2), labelled(&[0, 1, 0, 1])),
        (random(2, 5, 1), labelled(&[0, 1, 1, 1, 0])),
        (random(2, 4, 2), dense(4, 2, 1)),
        (random(2, 3, 3), indifferent),
    ] {
        let (channel, amplitudes) = (game(&modes, rewards, 0.7), probe(CUTOFF, 5));
        let states = by_answer(&modes, &channel, &amplitudes);
        let distance = (&states[0] - &states[1]).symmetric_eigenvalues().lp_norm(1);
        let expected = (channel.rewards.sum() + distance) / 2.0;
        let value = measure(&channel, &amplitudes).unwrap().value;
        assert!(
            (value - expected).abs() < 1e-10,
            "{value} against {expected}"
        );
    }
}

#[test]
fn large_dense_tables_give_few_vectors_and_beat_a_blind_answer() {
    for (count, rewards, cutoff) in [(20, exclusion(20), 9), (5, dense(5, 128, 1), 15)] {
        let channel = game(&random(4, count, 1), rewards, 0.5);
        let measurement = measure(&channel, &probe(cutoff, 1)).unwrap();
        assert!(measurement.outcomes.len() <= 4 * count * (cutoff + 1) + channel.rewards.ncols());
        assert!(measurement.value > channel.rewards.row_sum().max());
    }
}

#[test]
fn is_optimal_for_density_matrices_behind_a_beam_splitter() {
    // Their overlaps are circulant, and have a rank above 1.
    let cone = Matrix::from_fn(2, 5, |i, j| [Complex64::from(0.6), psk(5)[j] * 0.8][i]);
    for (modes, rewards) in [
        (cone.clone(), diagonal(&[0.2; 5])),
        (cone, exclusion(5)),
        (random(2, 2, 4), diagonal(&[0.3, 0.5])),
        (random(2, 3, 5), diagonal(&[0.2, 0.3, 0.5])),
        (random(2, 5, 6), diagonal(&[0.1, 0.2, 0.0, 0.3, 0.3])),
        (fourier(2), diagonal(&[0.25; 4])),
        (fourier(2), labelled(&[0, 1, 0, 1])),
        (random(2, 6, 7), labelled(&[0, 1, 2, 2, 2, 2])),
        (random(2, 3, 8), exclusion(3)),
        (random(2, 3, 9), dense(3, 1, 1)),
        (random(2, 5, 9), dense(5, 2, 2)),
        (random(2, 4, 9), dense(4, 3, 3)),
        (random(2, 3, 9), dense(3, 6, 4)),
    ] {
        let (amplitudes, count) = (probe(CUTOFF, 3), rewards.nrows());
        let channel = game(&modes, rewards, 0.6);
        let measurement = measure(&channel, &amplitudes).unwrap();

        let creations: Vec<_> = (0..count).map(|j| creation(&modes, j)).collect();
        let states: Vec<_> = creations.iter().map(number_states).collect();
        let basis = Matrix::from_fn(FOCK, count * (CUTOFF + 1), |i, column| {
            states[column % count][column / count][i]
        });
        let vectors = basis * &measurement.vectors;
        assert!(
            least_eigenvalue(Matrix::identity(FOCK, FOCK) - &vectors * vectors.adjoint()) > 1e-12
        );

        let weighted = by_answer(&modes, &channel, &amplitudes);
        let y: Matrix = vectors
            .column_iter()
            .zip(&measurement.outcomes)
            .map(|(m, &j)| &weighted[j] * m * m.adjoint())
            .sum();
        assert!((y.trace().re - measurement.value).abs() < 1e-13);
        // Holevo's condition Y ⪰ Σ_j W_ja ρ_j. Its defect is of first order in the measurement's error,
        // and the loss of value is of second order.
        for state in weighted {
            let defect = least_eigenvalue(y.hermitian_part() - state);
            assert!(defect > -1e-6, "{defect} for {}", channel.rewards);
        }
    }
}

#[test]
fn refuses_a_probe_that_is_not_normalised_or_too_long() {
    let channel = two(0.4, 0.5, 0.5);
    for amplitudes in [vec![], vec![Complex64::ONE; 2], vec![f64::NAN.into()]] {
        assert_eq!(
            measure(&channel, &amplitudes),
            Err(Error::Invalid("the amplitudes must have norm 1"))
        );
    }
    assert_eq!(
        measure(&channel, &probe(128, 1)),
        Err(Error::TooLarge {
            modes: 2,
            photons: 128
        })
    );
}
