//! The ground of real experiments: heavy loss, small phases, many photons, and a limit on the time.

use crate::support::*;
use rayon::prelude::*;
use serde_json::Value;

fn rule<'a>(certificate: &'a Value, side: &str) -> &'a str {
    certificate["proof"][side]["rule"]
        .as_object()
        .unwrap()
        .keys()
        .next()
        .unwrap()
}

#[track_caller]
fn assert_near(result: &Value, value: f64, width: f64) {
    let (lower, upper) = ends(result);
    assert!(
        value <= upper && lower - width <= value && upper - lower <= width,
        "{value} against {lower} to {upper}"
    );
}

/// m photons are recognised unless all of them are lost or missed, which has the chance (1 − η(1 − k))^m.
#[test]
fn a_fock_state_is_best_for_two_real_modes_at_any_loss() {
    let cases = [
        (1e-3, "--scenario channel --idler", "diluted"),
        (1e-6, "--scenario channel", "diluted"),
        (1e-8, "--scenario source", "source"),
    ];
    cases.par_iter().for_each(|&(eta, scenario, upper)| {
        let photons = (1.0f64 / eta).round();
        let (result, certificate) = certified(&format!(
            "two:0.5 --task unambiguous --nbar {photons} --transmittance {eta} {scenario} --digits 8"
        ));
        let ((lower, upper_bound), value) = (ends(&result), -(photons * (-eta / 2.0f64).ln_1p()).exp_m1());
assert!(lower <= value && value <= upper_bound && upper_bound - lower <= 1e-8, "{eta} {scenario}");
        assert_eq!(
            (
                rule(&certificate, "upper"),
                &certificate["format"]["version"]
            ),
            (upper, &2.into())
        );
    });
}

#[test]
fn a_mild_loss_is_still_written_as_version_1() {
    for scenario in ["source", "channel", "channel --idler"] {
        let (_, certificate) = certified(&format!(
            "two:0.5 --task min-error --nbar 1 --transmittance 0.3 --scenario {scenario}"
        ));
        assert_eq!(certificate["format"]["version"], 1);
    }
}

/// Two coherent states of mean μ, a phase φ apart, have the overlap e^(−μ(1 − cos φ)).
#[test]
fn under_heavy_loss_a_small_phase_is_left_with_coherent_light() {
    let (result, certificate) = certified(
        "phases:0,0.1 --scenario channel --task min-error --nbar 1e7 --transmittance 1e-7 --idler --digits 6",
    );
    assert_near(&result, helstrom((0.1f64.cos() - 1.0).exp()), 1e-6);
    assert!(
        certificate["proof"]["upper"]["rule"]["diluted"]["witnesses"]
            .as_array()
            .unwrap()
            .len()
            > 1
    );
}

/// The vacuum and n photons, with the weight p on those, earn 1/2 + √(p(1 − p)ηⁿ)·sin(nφ/2), all of it when none is lost.
#[test]
fn a_small_phase_behind_a_slight_loss_takes_a_rare_bright_pulse() {
    let (phase, nbar, eta) = (0.0264f64, 0.95, 0.99969f64);
    let earned = |n: i32| {
        let p = nbar / f64::from(n);
        0.5 + (p * (1.0 - p) * eta.powi(n)).sqrt() * (f64::from(n) * phase / 2.0).sin()
    };
    let pulse = (1..200).map(earned).fold(0.0, f64::max);
    let (lower, upper) = ends(&bound(&format!(
        "phases:0,{phase} --scenario channel --task min-error --nbar {nbar} --transmittance {eta} --idler"
    )));
    assert!(pulse <= upper && lower - pulse < 1e-5 && upper - lower <= 1e-9);
}

#[test]
fn a_milder_loss_closes_what_the_blend_leaves() {
    let (result, certificate) = certified(
        "fourier:2 --scenario channel --task min-error --nbar 1e6 --transmittance 1e-7 --digits 7",
    );
    let coherent =
        bound("fourier:2 --scenario channel --task min-error --nbar 0.1 --probe coherent");
    assert_near(&result, ends(&coherent).0, 1e-7);
    assert_eq!(rule(&certificate, "upper"), "milder");
}

#[test]
fn a_milder_loss_is_given_up_where_turns_do_better() {
    let run = Folder::new()
        .run("bound phases:0,0.1 --scenario channel --task min-error --nbar 1e3 --transmittance 1e-3 --idler --json -v")
        .exits(3)
        .says("it cannot beat the upper bound that is known");
    let result = run.json();
    assert_near(&result, helstrom((0.1f64.cos() - 1.0).exp()), 1e-4);
    assert_eq!(result["methods"]["upper"]["name"], "turned");
}

#[test]
fn the_chances_of_bursts_add_up_to_the_lower_bound() {
    let (result, certificate) = certified(
        "psk:3 --scenario channel --task unambiguous --nbar 1e6 --transmittance 1e-7 --idler --digits 5",
    );
    assert_eq!(rule(&certificate, "lower"), "bursts");
    let earned: f64 = (0..3)
        .map(|x| result["chances"][x][x].as_f64().unwrap() / 3.0)
        .sum();
    assert!((earned - ends(&result).0).abs() < 1e-7);
}

/// Ten photons, all in the signal or all in the reference, have the overlap cos(5φ).
#[test]
fn a_small_phase_with_a_weak_reference_takes_a_noon_state() {
    let result =
        bound("phases:0,0.1 --scenario channel --task min-error --nbar 5 --reference-nbar 5");
    assert_proves(&result, helstrom(0.5f64.cos()));
}

/// Hours of work.
const LONG: &str = "fourier:16 --scenario channel --task min-error --digits 150";

#[test]
fn a_time_limit_leaves_a_certificate_and_exits_3() {
    let folder = Folder::new();
    for (problem, limit) in [
        (LONG, "1e-9"),
        (LONG, "0.5"),
        (
            "psk:4 --scenario channel --task min-error --transmittance 0.5",
            "1e-9",
        ),
    ] {
        folder
            .run(&format!(
                "bound {problem} --nbar 1 --time-limit {limit} -o c.json"
            ))
            .exits(3)
            .says("the time limit was reached");
        folder.run("verify c.json").exits(0);
    }
    let sweep = folder
        .run(&format!(
            "sweep {LONG} --nbar 1,2,3 --time-limit 0.01 --json"
        ))
        .exits(3)
        .json();
    assert!(
        sweep["points"]
            .as_array()
            .unwrap()
            .iter()
            .all(|point| point["status"] == "wide")
    );
    folder
        .run(&format!("energy {LONG} --target 0.9 --time-limit 0.01"))
        .exits(3)
        .says("the time limit was reached");
    folder.write("c.toml", "[[claim]]\nlabel = 'a'\nat-most = 0.9\nproblem = { modes = 'psk:4', scenario = 'channel', task = 'min-error', nbar = 1 }");
    folder
        .run("audit c.toml --no-evidence --time-limit 1e-9")
        .exits(3)
        .says("1 undecided");
    folder
        .run("bound two:0.4 --task min-error --probe fock:1 --time-limit 0")
        .exits(2)
        .says("above 0");
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let problem = "fourier:2 --scenario channel --task min-error --nbar 1";
    assert_eq!(
        certified(problem).1,
        certified(&format!("{problem} --time-limit 1e30")).1
    );
}

#[test]
fn turns_and_falls_bring_heavy_loss_within_a_millionth_of_coherent_light() {
    // Two coherent states are told apart for certain with 1 less their overlap.
    for (problem, key, steady) in [
        (
            "phases:0,0.5 --nbar 1e8",
            "turns",
            Some(1.0 - (0.5f64.cos() - 1.0).exp()),
        ),
        ("fourier:2 --nbar 3.2e8", "falls", None),
    ] {
        let problem = format!(
            "{problem} --transmittance 1e-8 --scenario channel --task unambiguous --digits 6"
        );
        let (result, certificate) = certified(&format!("{problem} --idler"));
        let ((lower, upper), coherent) = (
            ends(&result),
            ends(&bound(&format!("{problem} --probe coherent"))),
        );
        let steady = steady.unwrap_or(coherent.0);
        assert!(
            steady <= upper && upper <= steady + 2e-6 && upper - lower <= 1e-6,
            "{problem}"
        );
        assert!(certificate["proof"]["upper"]["rule"]["diluted"][key].is_array());
        assert_eq!(certificate["format"]["version"], 3);
    }
}
