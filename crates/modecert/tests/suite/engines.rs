//! Each fast path against the general engine, and both against the paper's own relaxations.

use crate::support::*;
use rayon::prelude::*;

#[test]
fn each_path_agrees_with_clarabel() {
    let problems = [
        "fourier:3 --scenario channel --nbar 1",
        "fourier:2 --scenario source --nbar 1.5 --priors 0.4,0.3,0.2,0.1",
        "psk:5 --scenario channel --nbar 0.8",
        "psk:3 --scenario channel --nbar 0.8 --probe coherent",
        "dps:3 --scenario channel --nbar 1.5",
        "dps:3 --scenario source --nbar 2.3",
        "dps:2 --scenario channel --nbar 0.8 --probe coherent",
        "dps:2 --scenario channel --probe weights:0.2,0.5,0.3",
        "psk:3 --scenario channel --nbar 0.5 --transmittance 0.5 --idler",
        "psk:3 --scenario channel --nbar 0.5 --reference-nbar 0.3",
        "two:0.6+0.3i --scenario channel --nbar 0.5 --transmittance 0.7 --idler --priors 0.3,0.7",
        "phases:0,1 --scenario channel --nbar 0.5 --reference-nbar 0.3 --priors 0.6,0.4",
    ];
    problems.par_iter().for_each(|problem| {
        for task in ["min-error", "unambiguous"] {
            let arguments = format!("{problem} --task {task}");
            let general = bound(&format!("{arguments} --engine clarabel --digits 6"));
            let fast = bound(&arguments);
            assert_meet(&general, &fast);
            for side in ["lower", "upper"] {
                assert_eq!(
                    general["methods"][side]["engine"], "clarabel",
                    "{arguments}"
                );
                assert_eq!(fast["methods"][side]["engine"], "structured", "{arguments}");
            }
        }
    });
}

#[test]
fn the_engine_that_is_named_is_the_one_that_ran() {
    let has_run = |flags: &str| {
        let trace = Folder::new()
            .run(&format!("bound {F3} --digits 6 --verbose {flags}"))
            .exits(0)
            .err;
        ["Clarabel stopped", "complementarity"].map(|words| trace.contains(words))
    };
    assert_eq!(has_run("--engine clarabel"), [true, false]);
    assert_eq!(has_run(""), [false, true]);
}

/// Two modes have a cone programme of their own in doubles. Wider floats take the general method.
#[test]
fn the_cone_programme_of_two_modes_agrees_with_the_general_method() {
    let problems = [
        "two:0.6+0.7i --nbar 1 --transmittance 0.8 --idler",
        "phases:0,1 --nbar 0.5 --reference-nbar 1 --priors 0.3,0.7",
    ];
    problems.par_iter().for_each(|problem| {
        for task in ["min-error", "unambiguous"] {
            let line = format!("bound {problem} --scenario channel --task {task} --json --verbose");
            let cones = Folder::new()
                .run(&line)
                .exits(0)
                .says("two modes stopped")
                .json();
            let general = Folder::new().run(&format!("{line} --digits 13")).exits(0);
            assert!(!general.err.contains("two modes"));
            assert_meet(&cones, &general.json());
        }
    });
}

#[test]
fn the_moment_matrices_of_the_paper_give_the_same_values() {
    let cases = [
        (
            "two:0.5i --scenario channel --task min-error --nbar 0.5",
            1e-6,
        ),
        (
            "fourier:2 --scenario channel --task min-error --nbar 1",
            1e-6,
        ),
        (
            "fourier:2 --scenario source --task min-error --nbar 2.3 --priors 0.4,0.3,0.2,0.1",
            1e-6,
        ),
        // The unambiguous form has no interior point, which costs Clarabel most of its digits.
        (
            "two:0.4 --scenario source --task unambiguous --nbar 0.5",
            2e-3,
        ),
        ("psk:4 --scenario channel --task unambiguous --nbar 1", 2e-3),
    ];
    for (arguments, tolerance) in cases {
        let result = bound(&format!("{arguments} --paper-relaxation 40"));
        let relaxed = result["paper_relaxation"]["value"].as_f64().unwrap();
        assert!(
            (relaxed - ends(&result).1).abs() < tolerance,
            "{arguments}: {relaxed}"
        );
    }
}

#[test]
fn a_low_cutoff_counts_the_rest_as_perfect() {
    let result = bound("two:0.8 --scenario source --task min-error --nbar 1 --paper-relaxation 0");
    assert!((result["paper_relaxation"]["value"].as_f64().unwrap() - 1.0).abs() < 1e-6);
}

#[test]
fn a_panic_becomes_an_error() {
    let error = modecert_solve::without_panic::<()>(|| panic!("no convergence")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "an internal error stopped the computation: no convergence"
    );
}

#[test]
fn a_relaxation_that_stopped_short_says_so() {
    let problem = |task: &str| {
        format!("psk:4 --scenario channel --task {task} --nbar 1 --paper-relaxation 40")
    };
    assert!(bound(&problem("unambiguous"))["paper_relaxation"]["inexact"].is_string());
    Folder::new()
        .run(&format!("bound {}", problem("unambiguous")))
        .says("That value is inexact: Clarabel stopped with");
    let exact =
        bound("two:0.4 --scenario channel --task min-error --nbar 0.5 --paper-relaxation 10");
    assert!(exact["paper_relaxation"]["inexact"].is_null());
}
