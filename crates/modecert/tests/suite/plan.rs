//! The methods combine: every task gets the cheap proofs, and a limit gets the rules for heavy loss.

use crate::support::*;
use rayon::prelude::*;
use serde_json::Value;

fn method<'a>(result: &'a Value, side: &str) -> &'a str {
    result["methods"][side]["name"].as_str().unwrap()
}

#[test]
fn verbose_prints_the_plan_and_then_each_method_as_it_runs() {
    Folder::new()
        .run(&format!("bound {F3} --verbose"))
        .exits(0)
        .says("plan 1: blind (both bounds), in reserve")
        .says("plan 2: coherent (lower bound, 9 digits in 53-bit floats), in reserve")
        .says("plan 3: channel (both bounds, 9 digits in 53-bit floats)")
        .says("method: channel (both bounds, 9 digits in 53-bit floats)");
}

/// No solver reaches 150 digits of these in time, and the cheap proofs take a few hundredths of it.
#[test]
fn a_result_that_is_cut_short_is_as_good_as_the_cheap_proofs() {
    for task in ["min-error --max-error 0.03", "exclude", "unambiguous"] {
        let modes = format!("psk:3 --scenario channel --task {task}");
        let result = certified(&format!(
            "{modes} --nbar 300 --transmittance 0.001 --idler --digits 150 --time-limit 2"
        ))
        .0;
        let coherent = bound(&format!("{modes} --nbar 0.3 --probe coherent"));
        let lossless = bound(&format!("{modes} --nbar 0.3"));
        let (lower, upper) = ends(&result);
        assert!(lower >= ends(&coherent).0 - 1e-8, "{task}: {lower}");
        assert!(upper <= ends(&lossless).1 + 1e-8, "{task}: {upper}");
    }
}

/// Two equally likely pure states of this overlap, with a chance of error of at most b, by Hayashi, Hashimoto and Horibe.
fn with_error_margin(overlap: f64, b: f64) -> f64 {
    (b.sqrt() + (1.0 - overlap).sqrt())
        .powi(2)
        .min(helstrom(overlap))
}

#[test]
fn a_limit_under_heavy_loss_gets_a_diluted_witness() {
    let result = certified(
        "two:0.5 --scenario channel --task min-error --max-error 0.02 --nbar 1e6 --transmittance 1e-6 --idler --digits 6",
    ).0;
    let ((lower, upper), coherent) = (ends(&result), with_error_margin((-0.5f64).exp(), 0.02));
    assert!(
        coherent <= upper && coherent - 1e-6 <= lower && upper - lower <= 1e-6,
        "{lower} to {upper}"
    );
    assert_eq!(method(&result, "upper"), "diluted");
}

#[test]
fn a_limit_on_a_source_under_heavy_loss_closes() {
    let problem = "fourier:2 --scenario source --task min-error --labels 0,1,0,1 --false-alarm 0.003 --digits 7";
    let heavy = certified(&format!("{problem} --nbar 1e6 --transmittance 1e-6")).0;
    let (lower, upper) = ends(&heavy);
    assert!(upper - lower <= 1e-7, "{lower} to {upper}");
    assert!(lower >= ends(&bound(&format!("{problem} --nbar 1 --probe coherent"))).0);
}

#[test]
fn a_tiny_limit_keeps_its_lower_bound() {
    ["1e-16", "1e-26", "1e-40", "1e-100"]
        .par_iter()
        .for_each(|limit| {
            let task = format!("--task min-error --max-error {limit}");
            let value = |overlap| with_error_margin(overlap, limit.parse().unwrap());
            assert_proves(
                &certified(&format!("two:0.5 --probe fock:1 {task}")).0,
                value(0.5),
            );
            assert_proves(
                &certified(&format!("two:0.3+0.4i --probe fock:2 {task}")).0,
                value(0.25),
            );
            // One photon is the best probe for a real overlap.
            assert_proves(
                &certified(&format!("two:0.5 --scenario channel --nbar 1 {task}")).0,
                value(0.5),
            );
        });
}

/// Three coherent states of mean μ are recognised with three times the least chance of a residue of n modulo 3.
#[test]
fn the_energy_of_a_burst_is_the_best_one() {
    let recognised = |mean: f64| {
        let phase = |r: f64| 0.75f64.sqrt() * mean - r * std::f64::consts::TAU / 3.0;
        let residue = |r: f64| 1.0 + 2.0 * (-1.5 * mean).exp() * phase(r).cos();
        [0.0, 1.0, 2.0].map(residue).into_iter().fold(1.0, f64::min)
    };
    let means = (1..4_000_000).map(|step| f64::from(step) * 1e-6);
    let per_photon = means
        .map(|mean| recognised(mean) / mean)
        .fold(0.0, f64::max);
    let result = certified(
        "psk:3 --scenario channel --task unambiguous --nbar 1000 --transmittance 1e-4 --idler --digits 5",
    ).0;
    assert_eq!(method(&result, "lower"), "bursts");
    let (lower, upper) = ends(&result);
    assert!(
        (lower - 0.1 * per_photon).abs() < 1e-6 && upper - lower < 3e-6,
        "{lower} to {upper}"
    );
}
