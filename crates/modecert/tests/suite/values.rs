//! Values from closed forms and from independent solvers, and the hard cases.

use crate::support::*;
use rayon::prelude::*;
use rug::{Float, Rational};
use serde_json::Value;
use std::fs;

#[test]
fn the_reference_values_are_met_and_their_certificates_verify() {
    let cases = fs::read_to_string(root().join("tests/values.jsonl")).unwrap();
    cases.par_lines().for_each(|line| {
        let (case, folder): (Value, _) = (serde_json::from_str(line).unwrap(), Folder::new());
        let arguments = case["args"].as_str().unwrap();
        if let Some(name) = arguments
            .split([':', ' '])
            .find(|word| word.contains('/') && root().join("tests").join(word).is_file())
        {
            folder.write(name, fs::read(root().join("tests").join(name)).unwrap());
        }
        let result = folder.bound(&format!("{arguments} -o c.json"));
        let (lower, upper) = (exact(&result["lower"]), exact(&result["upper"]));
        assert!(
            lower <= exact(&case["high"]) && exact(&case["low"]) <= upper,
            "{arguments}"
        );
        assert!(upper - lower <= exact(&case["width"]), "{arguments}");
        folder.run("verify c.json").exits(0);
    });
}

#[test]
fn nearly_identical_modes_follow_the_closed_forms() {
    for (gap, k) in [(1e-12f64, "0.999999999999"), (1e-3, "0.999")] {
        for (nbar, photons, share) in [
            ("1e-9", 0.0, 1e-9),
            ("1", 1.0, 0.0),
            ("1000.5", 1000.0, 0.5),
        ] {
            // 1 − kⁿ, without cancellation.
            let miss = |n: f64| -(n * (-gap).ln_1p()).exp_m1();
            let mix =
                |f: &dyn Fn(f64) -> f64| (1.0 - share) * f(photons) + share * f(photons + 1.0);
            let guess = |miss: f64| (1.0 + (miss * (2.0 - miss)).sqrt()) / 2.0;
            let solve = |rest: &str| bound(&format!("two:{k} --nbar {nbar} {rest}"));
            assert_proves(
                &solve("--scenario channel --task min-error"),
                guess(mix(&miss)),
            );
            assert_proves(
                &solve("--scenario source --task min-error"),
                mix(&|n| guess(miss(n))),
            );
            assert_proves(&solve("--scenario channel --task unambiguous"), mix(&miss));
            assert_proves(&solve("--scenario source --task unambiguous"), mix(&miss));
        }
    }
}

#[test]
fn a_small_phase_is_best_seen_with_vacuum_and_one_large_number() {
    for angle in [std::f64::consts::PI / 1000.0, 1e-5] {
        let overlap = |m: f64| (1.0 - 2.0 / m * (1.0 - 1.0 / m) * (1.0 - (m * angle).cos())).sqrt();
        let least = (1..1_000_000)
            .map(|m| overlap(m.into()))
            .fold(1.0, f64::min);
        let result = bound(&format!(
            "phases:0,{angle:e} --scenario channel --task unambiguous --nbar 1"
        ));
        assert_proves(&result, 1.0 - least);
    }
}

#[test]
fn a_small_phase_beside_a_large_one_reaches_the_width() {
    for task in ["min-error", "unambiguous"] {
        let solve = |phases: &str| {
            ends(&bound(&format!(
                "phases:{phases} --scenario channel --task {task} --nbar 1"
            )))
        };
        let (close, merged) = (solve("0,1e-4,pi"), solve("0,0,pi"));
        assert!(close.1 - close.0 <= 1e-9 && close.0 > merged.1 && close.1 < solve("0,1e-3,pi").0);
    }
}

#[test]
fn a_ladder_that_runs_out_still_leaves_a_close_bound() {
    let run = Folder::new()
        .run("bound phases:0,1e-6,pi --scenario channel --task unambiguous --nbar 1 --json");
    let (lower, upper) = ends(&run.exits(3).says("more photon numbers").json());
    assert!(
        1.0 / 3.0 < lower && upper - lower < 1e-4,
        "[{lower}, {upper}]"
    );
}

#[test]
fn identical_modes_and_extreme_priors() {
    let cases = [
        (
            "phases:0,0,pi --scenario channel --task min-error --nbar 0.5",
            2.0 / 3.0,
        ),
        (
            "phases:0,2pi,pi --scenario channel --task unambiguous --nbar 7",
            1.0 / 3.0,
        ),
        (
            "phases:0,1,sqrt(2) --scenario source --task min-error --nbar 1000 --priors 0.2,0.5,0.3",
            0.5,
        ),
        (
            "psk:1024 --scenario source --task unambiguous --nbar 3",
            0.0,
        ),
        (
            "two:0.5 --scenario channel --task unambiguous --probe fock:1 --priors 1,0",
            0.75,
        ),
        (
            "two:0.6 --scenario source --task min-error --probe fock:1 --priors 1e-12,0.999999999999",
            1.0 - 0.36e-12,
        ),
        // The third state is never guessed: the first two are orthogonal, and far more likely.
        (
            "gram:k.csv --scenario source --task min-error --probe fock:1 --priors 0.45,0.45,0.1",
            0.9,
        ),
    ];
    let folder = Folder::new();
    folder.write("k.csv", "1,0,0.6\n0,1,0.8\n0.6,0.8,1");
    cases
        .iter()
        .for_each(|(arguments, value)| assert_proves(&folder.bound(arguments), *value));
}

#[test]
fn a_state_outside_the_span_of_dependent_ones_is_recognised() {
    let folder = Folder::new();
    folder.write(
        "trine.csv",
        "1,0,0\n-1/2,sqrt(3)/2,0\n-1/2,-sqrt(3)/2,0\n1,1,1",
    );
    folder.write("plane.csv", "1,0,0\n0,1,0\n1,1,0\n1,2i,0\n3,1,2");
    // Its chance is its squared distance from that span.
    let solve = |file: &str| {
        folder.bound(&format!(
            "vectors:{file} --scenario source --task unambiguous --probe fock:1"
        ))
    };
    assert_proves(&solve("trine.csv"), 1.0 / 3.0 / 4.0);
    assert_proves(&solve("plane.csv"), 4.0 / 14.0 / 5.0);
}

#[test]
fn fifty_digits_without_a_symmetry() {
    let result = bound(
        "two:0.3+0.4i --scenario source --task min-error --probe fock:1 --priors 0.7,0.3 --digits 50",
    );
    let value: Float = (Float::with_val(400, Rational::from((79, 100))).sqrt() + 1) / 2;
    let (lower, upper) = (exact(&result["lower"]), exact(&result["upper"]));
    assert!(lower < value && value < upper && upper - lower < 1e-50);
    for task in ["min-error", "unambiguous"] {
        let arguments = format!("fourier:3 --scenario channel --task {task} --nbar 1");
        let fine = bound(&format!("{arguments} --digits 50"));
        assert!(exact(&fine["upper"]) - exact(&fine["lower"]) < 1e-50);
        assert_meet(&fine, &bound(&arguments));
    }
}
