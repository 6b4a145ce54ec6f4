//! `states:FILE`: what is proved as written, what is repaired, and what is refused.

use crate::support::{Folder, Run, assert_proves, ends, helstrom, npy};
use std::f64::consts::FRAC_1_SQRT_2;

const MIXED: &str = "[[0.5, 0], [0, 0.5]]";

fn run(file: impl AsRef<[u8]>, task: &str) -> Run {
    Folder::new()
        .write("s", file)
        .run(&format!("bound states:s --task {task} --json"))
}

/// Asserts the value, and gives the run for a look at its notes.
#[track_caller]
fn proves(file: impl AsRef<[u8]>, task: &str, value: f64) -> Run {
    let run = run(file, task).exits(0);
    assert_proves(&run.json(), value);
    run
}

#[track_caller]
fn assert_no_repair(run: &Run) {
    let all = format!("{}{}", run.out, run.err);
    assert!(
        !all.contains("up to rounding") && !all.contains("scaled to"),
        "{all}"
    );
}

#[test]
fn exact_states_are_proved_as_written() {
    for file in [
        "1, 0\n1/sqrt(2), i/sqrt(2)\n",
        "[[[1], [0]], [[1/sqrt(2)], [1/sqrt(2)]]]",
        "1 0\n0 0\n\n0.5 0.5\n0.5 0.5\n",
        "{{{1, 0}, {0, 0}}, {{1/2, -I/2}, {I/2, 1/2}}}",
    ] {
        assert_no_repair(&proves(file, "min-error", helstrom(FRAC_1_SQRT_2)));
    }
    let array = npy("(2, 2, 2)", &[0.9, 0.0, 0.0, 0.1, 0.2, 0.0, 0.0, 0.8]);
    assert_no_repair(&proves(array, "min-error", 0.85));
    let flagged = r#"[[["7/10",0,0],[0,"3/10",0],[0,0,0]], [[0,0,0],[0,"1/2",0],[0,0,"1/2"]]]"#;
    assert_no_repair(&proves(flagged, "unambiguous", 0.6));
}

#[test]
fn a_small_eigenvalue_that_is_typed_stays() {
    for (rho, value) in [
        ("[[0.999, 0], [0, 0.001]]", 0.7495),
        ("[[1-1e-12, 0], [0, 1e-12]]", 0.75 - 5e-13),
        ("[[1, 0], [0, 1e-20]]", 0.75),
        (
            "[[0.5, 0.499999999999], [0.499999999999, 0.5]]",
            0.75 - 5e-13,
        ),
    ] {
        assert_no_repair(&proves(format!("[{rho}, {MIXED}]"), "min-error", value));
    }
}

#[test]
fn pure_states_in_floats_can_be_recognised() {
    for noise in [-3e-16, 3e-16] {
        let pure = |angle: f64| {
            let (sin, cos) = angle.sin_cos();
            [cos * cos + noise, cos * sin, cos * sin, sin * sin + noise]
        };
        let array = npy("(2, 2, 2)", &[pure(0.3), pure(1.1)].concat());
        proves(array, "unambiguous", 1.0 - 0.8_f64.cos())
            .says("states 1 and 2 were singular up to rounding, and moved to rank 1");
    }
}

#[test]
fn a_repair_spares_the_other_blocks() {
    let file = "0.999 0 0\n0 0.001 0\n0 0 -1e-17\n\n1 0 0\n0 0 0\n0 0 0\n";
    proves(file, "min-error", 0.5005)
        .says("state 1 was singular up to rounding, and moved to rank 2");
}

#[test]
fn printed_states_are_repaired() {
    let file = format!("[[[0.9+1e-17j, 1e-17], [0, 0.1]], {MIXED}]");
    proves(file, "min-error", 0.7).says("state 1 was Hermitian only up to rounding");
    let file = format!("[[[0.8536, 0.3536], [0.3536, 0.1464]], {MIXED}]");
    let (lower, upper) = ends(&run(file, "min-error").exits(0).says("rank 1").json());
    assert!(0.75 - 1e-9 <= lower && upper <= 0.75 + 1e-9);
}

#[test]
fn a_multiple_of_a_state_is_no_prior() {
    proves("3 0\n0 0\n\n1 0\n0 1\n", "min-error", 0.75)
        .says("states 1 and 2 were scaled to the trace 1")
        .says("priors are not taken from traces");
    proves("1 0\n1 1\n", "min-error", helstrom(FRAC_1_SQRT_2))
        .says("state 2 was scaled to the norm 1");
}

#[test]
fn faults_are_named() {
    for (rho, words) in [
        ("[[0.5, 0.6], [0.6, 0.5]]", "it has the eigenvalue -0.1"),
        (
            "[[0.5, 0.1j], [0.1j, 0.5]]",
            "state 2: the matrix is not Hermitian: row 1, column 2",
        ),
        ("[[0.5, 0], [0, 0.5+0.1j]]", "is real, but row 2, column 2"),
        (
            "[[0, 0], [0, 0]]",
            "state 2: a density matrix has the trace 1",
        ),
        ("[[1e999, 0], [0, 1]]", "too large"),
    ] {
        run(format!("[{MIXED}, {rho}]"), "min-error")
            .exits(2)
            .says(words);
    }
    for (file, words) in [
        ("1 0\n0 0\n0.6 0.8\n", "state 2"),
        ("0.7 0.1\n0.1 0.3\n", "looks like one density matrix"),
        (
            "0.6 0 0.5 0.5\n0 0.4 0.5 0.5\n",
            "2 density matrices side by side",
        ),
        (
            "1 0 0.5 0.5\n0 0 0.5 0.5\n0.5 0 0 0\n0 0.5 0 1\n",
            "4 density matrices side by side",
        ),
        (
            "1 0\n0 0\n0.5 0.5\n0.5 0.5\n",
            "looks like 2 density matrices",
        ),
        (
            "[[[1, 0.5], [0, 0.5]], [[0, 0.5], [0, 0.5]]]",
            "as in MATLAB",
        ),
    ] {
        run(file, "min-error").exits(2).says(words);
    }
    run(npy("(2, 2, 3)", &[0.5; 12]), "min-error")
        .exits(2)
        .says("as in MATLAB");
}
