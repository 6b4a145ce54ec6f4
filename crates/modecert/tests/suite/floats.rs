//! States in floats, in tasks that forbid errors: rounding must not decide the answer.

use modecert::{Array, Bound, Error, Family, Question};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

type Matrix = DMatrix<Complex64>;

/// A ket is a matrix with one column.
fn array(state: &Matrix) -> Array {
    Array::new(&[state.nrows(), state.ncols()], state.transpose().iter())
}

fn states(states: &[Matrix]) -> Question {
    Question::of(Family::States, &Array::list(states.iter().map(array))).unwrap()
}

fn real(rows: usize, columns: usize, entries: &[f64]) -> Matrix {
    DMatrix::from_row_slice(rows, columns, entries).map(Complex64::from)
}

fn pure(ket: &Matrix) -> Matrix {
    ket * ket.adjoint()
}

fn unambiguous(all: &[Matrix]) -> Result<Bound, Error> {
    states(all).task("unambiguous")?.bound()
}

#[track_caller]
fn assert_holds(bound: &Bound, value: f64) {
    let (lower, upper) = bound.verified().interval().into_inner();
    assert!(
        lower - 1e-11 <= value && value <= upper + 1e-11 && bound.why_wide().is_none(),
        "{value} against [{lower}, {upper}]: {:?}",
        bound.notes()
    );
}

fn has_note(bound: &Bound, words: &str) -> bool {
    bound.warnings().iter().any(|note| note.contains(words))
}

fn random(rng: &mut ChaCha8Rng, rows: usize, columns: usize) -> Matrix {
    Matrix::from_fn(rows, columns, |_, _| {
        Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0))
    })
}

fn unitary(rng: &mut ChaCha8Rng, d: usize) -> Matrix {
    random(rng, d, d).qr().q()
}

/// Kets with small whole amplitudes, many of them 0, so that all kinds of dependence occur.
fn exact_kets(rng: &mut ChaCha8Rng) -> Vec<Matrix> {
    let (count, d) = (rng.random_range(2..=6), rng.random_range(2..=4));
    let ket = |_| loop {
        let ket = Matrix::from_fn(d, 1, |_, _| {
            (*[0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0].choose(rng).unwrap()).into()
        });
        if ket.norm() > 0.0 {
            return ket;
        }
    };
    (0..count).map(ket).collect()
}

/// The same kets in floats: beside a pure or mixed ancilla, in another basis, and some or all as density matrices.
fn disguised(rng: &mut ChaCha8Rng, kets: &[Matrix]) -> Vec<Matrix> {
    let ancilla = match rng.random_range(0..4) {
        0 => real(1, 1, &[1.0]),
        1 => real(2, 1, &[1.0, 1.0]),
        2 => random(rng, 2, 1),
        _ => random(rng, 3, 2),
    };
    let d = kets[0].nrows();
    let own = unitary(rng, d).kronecker(&Matrix::identity(ancilla.nrows(), ancilla.nrows()));
    let basis = if rng.random() {
        own
    } else {
        unitary(rng, own.nrows())
    };
    let share_of_kets = *[0.0, 0.0, 0.5, 1.0].choose(rng).unwrap();
    let disguise = |ket: &Matrix| {
        let factor = (&basis * ket.kronecker(&ancilla)).normalize();
        match factor.ncols() == 1 && rng.random_bool(share_of_kets) {
            true => factor,
            false => pure(&factor),
        }
    };
    kets.iter().map(disguise).collect()
}

#[test]
fn kets_and_their_floats_give_one_answer_in_any_basis_and_with_any_ancilla() {
    let rounds = std::env::var("FLOAT_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let moved = (0..rounds).into_par_iter().filter(|&seed| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let kets = exact_kets(rng);
        let (task, limit, most_labels) = *[
            ("unambiguous", None, 6),
            ("unambiguous", None, 3),
            ("exclude", Some("max-error"), 3),
            ("min-error", Some("false-alarm"), 2),
        ]
        .choose(rng)
        .unwrap();
        let solve = |all: &[Matrix]| {
            let question = states(all)
                .task(task)?
                .labels((0..all.len()).map(|x| x % most_labels));
            limit
                .map_or(Ok(question.clone()), |limit| question.set(limit, "0"))?
                .bound()
        };
        let exact = solve(&kets).unwrap().verified().interval();
        let floats =
            solve(&disguised(rng, &kets)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let interval = floats.verified().interval();
        assert!(
            (interval.start() - exact.start()).abs() < 2e-9 && floats.why_wide().is_none(),
            "seed {seed}: {interval:?} against {exact:?}: {:?}",
            floats.notes()
        );
        has_note(&floats, "linearly dependent up to rounding")
    });
    assert!(moved.count() as u64 > rounds / 10);
}

#[test]
fn fewer_digits_change_no_rank() {
    let spellings: [fn(f64) -> String; 4] = [
        |x| format!("{x:.7e}"),
        |x| format!("{x:.11e}"),
        |x| format!("{x:.10}"),
        |x| format!("{:e}", f64::from(x as f32)),
    ];
    (0..120).into_par_iter().for_each(|seed: usize| {
        let (d, spell) = (2 + seed % 3, spellings[seed % 4]);
        let basis = unitary(&mut ChaCha8Rng::seed_from_u64(seed as u64), d);
        let state = |ket: [f64; 2]| pure(&(basis.columns(0, 2) * real(2, 1, &ket))).transpose();
        let pair = [state([1.0, 0.0]), state([0.6, 0.8])];
        let entries = pair
            .iter()
            .flatten()
            .map(|z| format!("complex({}, {})", spell(z.re), spell(z.im)));
        let question = Question::of(Family::States, &Array::new(&[2, d, d], entries)).unwrap();
        let bound = question.task("unambiguous").unwrap().bound().unwrap();
        assert!(
            (bound.verified().interval().start() - 0.4).abs() < 1e-6,
            "seed {seed}: {:?}",
            bound.notes()
        );
    });
}

/// An integrator leaves errors far above the rounding, which nothing tells from a real admixture.
#[test]
fn a_faint_direction_that_is_kept_is_noted() {
    let basis = unitary(&mut ChaCha8Rng::seed_from_u64(3), 3);
    let ket = |entries: [f64; 3]| (&basis * real(3, 1, &entries)).normalize();
    let (first, last) = (ket([1.0, 0.0, 0.0]), ket([0.0, 0.0, 1.0]));
    let blurred = pure(&first) + Matrix::identity(3, 3).scale(2e-7);
    assert!(has_note(
        &unambiguous(&[blurred, pure(&last)]).unwrap(),
        "state 1 was taken as written"
    ));
    let kets = [first, ket([0.0, 1.0, 0.0]), ket([0.6, 0.8, 1e-6]), last];
    assert!(has_note(
        &unambiguous(&kets).unwrap(),
        "states 1, 2 and 3 were taken as written"
    ));
}

#[test]
fn equal_rows_hide_no_noise() {
    for step in 1..15 {
        let angle = f64::from(step) / 20.0;
        let ket = |sign: f64| real(2, 1, &[angle.cos(), sign * angle.sin()]);
        let plus = real(2, 2, &[0.5; 4]);
        let bound =
            unambiguous(&[1.0, -1.0].map(|sign| plus.kronecker(&pure(&ket(sign))))).unwrap();
        assert_holds(&bound, 1.0 - (2.0 * angle).cos());
    }
}

/// Three kets in a plane, and its normal, which is recognised whenever it is sent.
#[test]
fn a_dependence_among_kets_is_restored_and_noted() {
    let basis = unitary(&mut ChaCha8Rng::seed_from_u64(1), 3);
    let kets = [
        [1.0, 0.0, 0.0],
        [0.6, 0.8, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
    ]
    .map(|ket| &basis * real(3, 1, &ket));
    let bound = unambiguous(&kets).unwrap();
    assert_holds(&bound, 0.25);
    assert!(has_note(
        &bound,
        "states 1, 2 and 3 were linearly dependent up to rounding"
    ));
    assert!(
        states(&kets)
            .task("min-error")
            .unwrap()
            .bound()
            .unwrap()
            .notes()
            .is_empty()
    );
}

/// One label has three modes in a plane, and the other three that are tilted out of it by 45°.
#[test]
fn a_repaired_gram_matrix_keeps_the_span_of_a_label() {
    let rows = [
        [1.0, 0.0, 0.0],
        [1.0, 0.3, 0.0],
        [1.0, -0.2, 0.0],
        [0.0, 1.0, 1.0],
        [0.0, -1.0, 1.0],
        [1.0, 0.0, 1.0],
    ];
    let basis = unitary(&mut ChaCha8Rng::seed_from_u64(2), 3);
    let columns = rows
        .map(|row| DVector::from_column_slice((&basis * real(3, 1, &row)).normalize().as_slice()));
    let modes = Matrix::from_columns(&columns);
    let question = Question::of(Family::Gram, &array(&(modes.adjoint() * modes))).unwrap();
    let question = question
        .labels([0, 0, 0, 1, 1, 1])
        .task("unambiguous")
        .unwrap();
    assert_holds(&question.probe("fock:1").unwrap().bound().unwrap(), 0.25);
}

/// Thermal light of 0.01 photons, in a basis that mixes its levels.
fn thermal(seed: u64) -> Matrix {
    let levels = DVector::from_fn(12, |n, _| Complex64::from(0.99 * 0.01f64.powi(n as i32)));
    let basis = unitary(&mut ChaCha8Rng::seed_from_u64(seed), 12);
    &basis * Matrix::from_diagonal(&levels) * basis.adjoint()
}

#[test]
fn a_spectrum_with_no_gap_is_refused_only_where_it_would_decide() {
    let pair = [thermal(1), thermal(2)];
    let error = unambiguous(&pair).unwrap_err().to_string();
    assert!(
        error.contains("rounding would decide")
            && error.contains("--task min-error --max-error 1e-6"),
        "{error}"
    );
    let advised = states(&pair)
        .task("min-error")
        .unwrap()
        .max_error("1e-6")
        .unwrap();
    assert!(advised.bound().unwrap().why_wide().is_none());

    // With no false alarm, only the span of the first state counts, and the second is seen outside it.
    let vacuum = Matrix::identity(12, 1);
    let detection = states(&[vacuum, pair[1].clone()])
        .task("min-error")
        .unwrap()
        .false_alarm("0")
        .unwrap();
    assert_holds(&detection.bound().unwrap(), 1.0 - pair[1][(0, 0)].re);
}

/// The coherent state α in `d` levels.
fn coherent(alpha: Complex64, d: usize) -> Matrix {
    let amplitude =
        |n: usize| (1..=n).fold(Complex64::ONE, |term, k| term * alpha / (k as f64).sqrt());
    Matrix::from_fn(d, 1, |n, _| amplitude(n) * (-alpha.norm_sqr() / 2.0).exp())
}

#[test]
fn a_matrix_that_is_definite_as_written_keeps_its_tail() {
    for d in [20, 36] {
        let diffused = |alpha: f64| {
            let rho = pure(&coherent(alpha.into(), d));
            Matrix::from_fn(d, d, |m, n| {
                rho[(m, n)] * (-(m.abs_diff(n).pow(2) as f64) / 2.0).exp()
            })
        };
        let bound = unambiguous(&[diffused(0.5), diffused(-0.5)]).unwrap();
        assert_holds(&bound, 0.0);
        assert!(has_note(&bound, "taken as written"));
    }
}

#[test]
fn kets_with_no_clear_span_are_refused_if_something_lies_outside_it() {
    let (count, d) = (24, 26);
    let phase =
        |x: usize| Complex64::from_polar(0.3, std::f64::consts::TAU * x as f64 / count as f64);
    let mut kets: Vec<Matrix> = (0..count).map(|x| coherent(phase(x), d)).collect();
    let mut detect = |last: Matrix| {
        kets.truncate(count);
        kets.push(last);
        let labels = (0..=count).map(|x| x / count);
        states(&kets)
            .labels(labels)
            .task("min-error")?
            .false_alarm("0")?
            .bound()
    };
    let error = detect(Matrix::from_fn(d, 1, |n, _| f64::from(n == 22).into()))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("no clear rank") && error.contains("--false-alarm 1e-6"),
        "{error}"
    );
    assert_holds(&detect(coherent(0.1.into(), d)).unwrap(), 0.0);
}

#[test]
fn exact_and_wide_entries_keep_their_small_parts() {
    let solve = |shape: &[usize], entries: &[&str]| {
        let question = Question::of(Family::States, &Array::new(shape, entries)).unwrap();
        let labels = (1..=shape[0]).map(|place| place / shape[0]);
        question
            .labels(labels)
            .task("min-error")
            .unwrap()
            .false_alarm("0")
            .unwrap()
            .bound()
            .unwrap()
    };
    let wide = "1.2345678901234567890123456789012345e-20";
    let long = "0.987654321098765432109876543210987654321";
    assert_holds(&solve(&[3, 2], &["1", "0", "1", "1e-20", "0", "1"]), 0.0);
    assert_holds(&solve(&[3, 2], &["1", "0", long, wide, "0", "1"]), 0.0);
    assert_holds(
        &solve(&[3, 2], &["1", "0", "1", "6.123233995736766e-17", "0", "1"]),
        1.0,
    );
    assert_holds(
        &solve(&[2, 2, 2], &["1", "0", "0", "1e-20", "0", "0", "0", "1"]),
        0.0,
    );
    assert_holds(
        &solve(&[2, 2, 2], &["1", "0", "0", wide, "0", "0", "0", "1"]),
        0.0,
    );
}

#[test]
fn a_cutoff_is_measured() {
    let cut = |alpha: f64| coherent(alpha.into(), 10);
    let typed = Matrix::from_diagonal(&DVector::from_vec(vec![0.9, 0.09, 0.009, 0.0009]).cast());
    let bound = states(&[typed, Matrix::identity(4, 1)])
        .task("min-error")
        .unwrap()
        .bound()
        .unwrap();
    assert!(has_note(&bound, "lacks 1.0e-4"));
    // The Poisson distribution of mean 1 has 1.1e-7 from 10 on.
    for pair in [[cut(1.0), cut(-1.0)], [pure(&cut(1.0)), pure(&cut(-1.0))]] {
        let bound = states(&pair).task("min-error").unwrap().bound().unwrap();
        assert!(has_note(
            &bound,
            "lacks 1.1e-7 of its weight, as if that much was cut off"
        ));
    }
}

#[test]
fn two_mode_kets_are_no_density_matrices() {
    let squeezed = |r: f64| {
        Matrix::from_fn(12, 12, |m, n| {
            (f64::from(m == n) * r.tanh().powi(n as i32) / r.cosh()).into()
        })
    };
    let product = coherent(0.5.into(), 12) * coherent(Complex64::I, 12).transpose();
    for pair in [
        [squeezed(0.0), squeezed(0.4)],
        [squeezed(0.002), squeezed(0.001)],
        [squeezed(0.0), product],
    ] {
        let error = Question::of(Family::States, &Array::list(pair.iter().map(array))).unwrap_err();
        assert!(error.to_string().contains("two-mode kets"), "{error}");
    }
}
