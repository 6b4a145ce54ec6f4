//! The search, against the paper, reference values and closed forms.

mod common;

use std::f64::consts::TAU;

use common::{
    dense, diagonal, exclusion, fourier, game, helstrom, labelled, psk, random, two, uniform,
};
use modecert_lossy::{Candidate, Channel, Error, Options, measure, search};
use num_complex::Complex64;

fn cutoff(photons: usize) -> Options {
    Options {
        max_photons: Some(photons),
        hint: None,
    }
}

/// Searches, and checks what every probe must satisfy.
fn found(channel: &Channel, nbar: f64, options: &Options) -> Candidate {
    let probe = search(channel, nbar, options).unwrap();
    let weights = weights(&probe);
    let mean: f64 = weights.iter().enumerate().map(|(n, p)| n as f64 * p).sum();
    assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-14);
    assert!(mean <= nbar, "{mean} photons, above {nbar}");
    assert!(options.max_photons.is_none_or(|m| weights.len() == m + 1));
    assert_eq!(
        probe.value,
        measure(channel, &probe.amplitudes).unwrap().value
    );
    probe
}

fn best(channel: &Channel, nbar: f64) -> f64 {
    found(channel, nbar, &Options::default()).value
}

fn weights(probe: &Candidate) -> Vec<f64> {
    probe.amplitudes.iter().map(Complex64::norm_sqr).collect()
}

#[test]
fn reproduces_table_one() {
    let rows = [
        (0.5, [0.3075, 0.4363, 0.2092, 0.0430, 0.0039, 0.0001]),
        (0.2, [0.3450, 0.3914, 0.1952, 0.0567, 0.0105, 0.0012]),
    ];
    for (transmittance, row) in rows {
        let probe = found(&two(0.4, 0.5, transmittance), 1.0, &cutoff(5));
        assert!(probe.amplitudes.iter().all(|c| c.im == 0.0 && c.re >= 0.0));
        for (p, printed) in weights(&probe).iter().zip(row) {
            assert!((p - printed).abs() <= 5e-5, "{p} against {printed}");
        }
    }
}

#[test]
fn beats_the_row_of_table_one_with_least_loss() {
    let channel = two(0.4, 0.5, 0.9);
    let printed = [0.1458, 0.7088, 0.1454].map(|p: f64| Complex64::from(p.sqrt()));
    assert!((measure(&channel, &printed).unwrap().value - 0.924918).abs() < 1e-6);
    assert!((found(&channel, 1.0, &cutoff(5)).value - 0.925358).abs() < 1e-6);
}

#[test]
fn reaches_the_reference_probes_and_stays_below_the_idler() {
    for (k, transmittance, low, idler) in [
        (0.0, 0.9, 0.977795632759, 0.978186814104),
        (0.0, 0.5, 0.903457473316, 0.903510268698),
        (0.0, 0.2, 0.788061751609, 0.788064213522),
        (0.4, 0.9, 0.925358248658, 0.925874029115),
        (0.4, 0.5, 0.838855408215, 0.838871417755),
        (0.4, 0.2, 0.731314146938, 0.731315407676),
        (0.8, 0.9, 0.779299788416, 0.779353550145),
        (0.8, 0.5, 0.713252676066, 0.713254217856),
        (0.8, 0.2, 0.638669680350, 0.638670761239),
    ] {
        let value = best(&two(k, 0.5, transmittance), 1.0);
        assert!(
            low <= value && value <= idler,
            "k = {k}, η = {transmittance}: {value}"
        );
    }
}

#[test]
fn two_modes_do_no_worse_than_the_coherent_probe() {
    for (k, q) in [
        (Complex64::from(0.8), 0.5),
        (Complex64::from(-0.6), 0.3),
        (Complex64::cis(0.7), 0.8),
    ] {
        for (nbar, transmittance) in [
            (0.01, 0.01),
            (0.01, 0.999),
            (1.5, 0.6),
            (10.0, 0.01),
            (10.0, 0.999),
        ] {
            let coherent = helstrom(q, (2.0 * transmittance * nbar * (k.re - 1.0)).exp());
            let value = best(&two(k, q, transmittance), nbar);
            assert!(
                value > coherent - 1e-8,
                "k = {k}, n̄ = {nbar}, η = {transmittance}: {value} < {coherent}"
            );
        }
    }
}

/// Symmetric pure states with these weights on the photon numbers modulo N.
fn symmetric(weights: &[f64]) -> f64 {
    weights.iter().map(|p| p.sqrt()).sum::<f64>().powi(2) / weights.len() as f64
}

#[test]
fn phase_shifts_do_no_worse_than_the_coherent_probe() {
    for count in [3, 4] {
        let (mut poisson, mut residues) = ((-0.5_f64).exp(), vec![0.0; count]);
        for n in 0..30 {
            residues[n % count] += poisson;
            poisson *= 0.5 / (n + 1) as f64;
        }
        assert!(best(&uniform(&psk(count), 0.5), 1.0) > symmetric(&residues));
    }
}

#[test]
fn finds_the_lossless_optima() {
    let assert_best = |channel: Channel, nbar: f64, optimum: f64| {
        let value = best(&channel, nbar);
        assert!((value - optimum).abs() < 1e-8, "{value} against {optimum}");
    };
    // The overlap Σ p_n k^n is convex in n for k ≥ 0, and falls fastest at n = 1 for k < 0.
    assert_best(two(0.4, 0.5, 1.0), 1.0, helstrom(0.5, 0.4 * 0.4));
    assert_best(two(0.4, 0.3, 1.0), 1.5, helstrom(0.3, 0.28 * 0.28));
    assert_best(two(-0.5, 0.5, 1.0), 0.4, helstrom(0.5, 0.4 * 0.4));
    // Equal weights on 0, …, N − 1 photons make the states orthogonal.
    assert_best(uniform(&psk(3), 1.0), 1.0, 1.0);
    assert_best(uniform(&psk(4), 1.0), 2.0, 1.0);
}

#[test]
fn finds_the_lossless_optima_of_games() {
    // The labels of four phases alternate, so only photon numbers that differ by 2 tell them apart.
    let parity = best(&game(&psk(4), labelled(&[0, 1, 0, 1]), 1.0), 0.4);
    assert!(
        (parity - (0.5 + (0.2_f64 * 0.8).sqrt())).abs() < 1e-8,
        "{parity}"
    );
    // Symmetric states are wrongly excluded with the chance (√p_0 − √p_1 − …)² / N, if p_0 dominates.
    let value = found(&game(&psk(3), exclusion(3), 1.0), 0.2, &cutoff(1)).value;
    let wrong = (0.8_f64.sqrt() - 0.2_f64.sqrt()).powi(2) / 3.0;
    assert!((value - (1.0 - wrong)).abs() < 1e-8, "{value}");
}

#[test]
fn an_answer_that_earns_nothing_changes_nothing() {
    // It does move the search from the trace distance to the polar route.
    for rewards in [labelled(&[0, 1, 0, 1]), dense(4, 2, 5)] {
        let padded = rewards.clone().insert_column(2, 0.0);
        let [two, three] = [rewards, padded].map(|w| best(&game(&fourier(2), w, 0.5), 0.4));
        assert!((two - three).abs() < 1e-7, "{two} against {three}");
    }
}

#[test]
fn a_reward_for_every_answer_adds_to_the_value() {
    let plain = uniform(&psk(3), 0.5);
    let raised = game(&psk(3), plain.rewards.scale(0.5).add_scalar(0.1), 0.5);
    assert!((best(&raised, 0.6) - (0.3 + best(&plain, 0.6) / 2.0)).abs() < 1e-8);
}

#[test]
fn leaves_energy_unused_when_the_cutoff_makes_that_better() {
    let probe = found(&uniform(&psk(3), 1.0), 0.9, &cutoff(1));
    assert!((probe.value - symmetric(&[0.5, 0.5, 0.0])).abs() < 1e-9);
    assert!((weights(&probe)[1] - 0.5).abs() < 1e-4);
}

#[test]
fn a_mode_with_no_prior_changes_nothing() {
    // Three modes take the polar route and two the trace distance, so each checks the other.
    let mut three = uniform(&random(3, 3, 5), 0.7);
    three.rewards = diagonal(&[0.15, 0.35, 0.0]);
    let pair = two(three.overlaps[(0, 1)], 0.3, 0.7);
    assert!((2.0 * best(&three, 1.2) - best(&pair, 1.2)).abs() < 1e-8);
}

#[test]
fn no_probe_on_a_grid_is_better() {
    for channel in [
        two(Complex64::new(0.7, 0.5), 0.7, 0.8),
        uniform(&fourier(2), 0.8),
        uniform(&random(2, 3, 1), 0.6),
    ] {
        let value = found(&channel, 0.8, &cutoff(2)).value;
        for step in 0..=8 {
            let p2 = 0.05 * f64::from(step);
            let [c0, c1, c2] = [0.2 + p2, (0.8 - 2.0 * p2).max(0.0), p2].map(f64::sqrt);
            for turn in 0..12 {
                let probe = [
                    c0.into(),
                    c1.into(),
                    Complex64::from_polar(c2, TAU * f64::from(turn) / 12.0),
                ];
                assert!(measure(&channel, &probe).unwrap().value < value + 1e-10);
            }
        }
    }
}

#[test]
fn keeps_phases_that_help() {
    let channel = two(-1.0, 0.5, 0.9);
    let probe = found(&channel, 1.0, &cutoff(6));
    let moduli: Vec<Complex64> = probe.amplitudes.iter().map(|c| c.norm().into()).collect();
    assert!(probe.value > measure(&channel, &moduli).unwrap().value + 1e-4);
}

#[test]
fn does_no_worse_than_its_hint() {
    let mut hint = vec![0.0; 48];
    (hint[0], hint[47]) = (0.99, 0.01);
    let channel = two(Complex64::cis(0.05), 0.5, 0.9999);
    let amplitudes: Vec<Complex64> = hint.iter().map(|p: &f64| p.sqrt().into()).collect();
    let value = found(
        &channel,
        0.47,
        &Options {
            max_photons: None,
            hint: Some(hint),
        },
    )
    .value;
    assert!(value >= measure(&channel, &amplitudes).unwrap().value);
}

#[test]
fn is_deterministic() {
    let run = || search(&uniform(&fourier(3), 0.9), 0.3, &Options::default());
    assert_eq!(run(), run());
}

#[test]
fn guesses_the_likeliest_mode_when_nothing_can_be_learnt() {
    let with_priors = |modes, priors: &[f64], transmittance| Channel {
        rewards: diagonal(priors),
        ..uniform(&modes, transmittance)
    };
    for (channel, nbar, options) in [
        (two(1.0, 0.3, 0.5), 1.0, Options::default()),
        (two(0.4, 0.3, 0.0), 1.0, Options::default()),
        (two(0.4, 0.3, 0.5), 1e-300, Options::default()),
        (two(0.4, 0.3, 0.5), 5e-324, Options::default()),
        (two(0.4, 0.3, 0.5), 1e300, cutoff(0)),
        (
            two(0.4, 0.0, 0.5),
            1.0,
            Options {
                max_photons: None,
                hint: Some(vec![]),
            },
        ),
        (with_priors(psk(1), &[0.4], 0.5), 1.0, Options::default()),
        (with_priors(psk(3), &[0.0; 3], 0.5), 1.0, Options::default()),
        (
            with_priors(psk(3), &[0.2, 0.5, 0.3], 1e-300),
            1.0,
            Options {
                max_photons: None,
                hint: Some(vec![1e300, 0.0]),
            },
        ),
        (
            with_priors(fourier(2), &[0.2, 0.4, 0.3, 0.1], 0.5),
            1.0,
            cutoff(0),
        ),
    ] {
        let likeliest = channel.rewards.max();
        let value = found(&channel, nbar, &options).value;
        assert!((value - likeliest).abs() < 1e-9, "{value} for {channel:?}");
    }
}

#[test]
fn refuses_what_does_not_fit() {
    let too_large = |modes, photons| Err(Error::TooLarge { modes, photons });
    assert_eq!(
        search(&two(0.4, 0.5, 0.5), 1.0, &cutoff(128)),
        too_large(2, 128)
    );
    assert_eq!(
        search(&two(0.4, 0.5, 0.5), 1e300, &Options::default()),
        too_large(2, usize::MAX)
    );
    assert_eq!(
        search(&uniform(&psk(64), 0.5), 25.0, &Options::default()),
        too_large(64, 40)
    );
    assert_eq!(
        search(&game(&psk(3), dense(3, 129, 1), 0.5), 1.0, &cutoff(2)),
        Err(Error::TooManyAnswers(129))
    );
}

#[test]
fn names_the_broken_precondition() {
    let assert_invalid = |channel: &Channel, nbar: f64, options: &Options, reason: &str| {
        let result = search(channel, nbar, options);
        assert!(
            matches!(result, Err(Error::Invalid(text)) if text.contains(reason)),
            "{reason}: {result:?}"
        );
    };
    let valid = uniform(&psk(3), 0.5);
    for nbar in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_invalid(&valid, nbar, &Options::default(), "energy");
    }
    for weight in [-1.0, f64::NAN] {
        assert_invalid(
            &valid,
            1.0,
            &Options {
                max_photons: None,
                hint: Some(vec![weight]),
            },
            "hint",
        );
    }
    let assert_broken = |reason: &str, spoil: fn(&mut Channel)| {
        let mut channel = valid.clone();
        spoil(&mut channel);
        assert_invalid(&channel, 1.0, &Options::default(), reason);
    };
    assert_broken("a mode", |c| c.rewards = diagonal(&[]));
    assert_broken("an answer", |c| c.rewards = dense(3, 0, 1));
    assert_broken("each row", |c| c.rewards = exclusion(4));
    assert_broken("negative", |c| c.rewards[(0, 0)] = f64::NAN);
    assert_broken("sum", |c| c.rewards[(0, 0)] = 0.9);
    assert_broken("transmittance", |c| c.transmittance = 1.5);
    assert_broken("modulus", |c| c.overlaps[(0, 1)] = f64::NAN.into());
    assert_broken("diagonal", |c| c.overlaps[(1, 1)] = 0.5.into());
    assert_broken("Hermitian", |c| c.overlaps[(0, 1)] = 0.5.into());
    assert_broken("semidefinite", |c| {
        c.overlaps = c
            .overlaps
            .map_with_location(|i, j, z| if i == j { z } else { -Complex64::ONE })
    });
}
