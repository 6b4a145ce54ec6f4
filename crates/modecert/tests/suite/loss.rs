//! Loss and weak references.

use crate::support::*;

const TWO: &str = "two:0.4 --scenario channel --task min-error --nbar 1";

#[test]
fn the_ends_of_the_transmittance_are_the_lossless_value_and_the_blind_guess() {
    for rest in [
        "--scenario source",
        "--scenario channel",
        "--scenario channel --idler",
    ] {
        for (task, blind) in [("min-error", 0.4), ("unambiguous", 0.0)] {
            let problem =
                format!("fourier:2 --priors 0.4,0.3,0.2,0.1 --nbar 1.5 --task {task} {rest}");
            assert_proves(&bound(&format!("{problem} --transmittance 0")), blind);
            let lossless = bound(&problem.replace("--idler", ""));
            assert_meet(&bound(&format!("{problem} --transmittance 1")), &lossless);
            let nearly = ends(&bound(&format!("{problem} --transmittance 0.999"))).1;
            assert!(nearly <= ends(&lossless).1 + 1e-9 && nearly > ends(&lossless).0 - 2e-3);
        }
    }
}

#[test]
fn a_weak_reference_rises_from_the_source_to_the_channel() {
    for task in ["min-error", "unambiguous"] {
        let solve = |rest: &str| {
            bound(&format!(
                "fourier:2 --task {task} --nbar 1 --scenario {rest}"
            ))
        };
        let at = |reference: &str| solve(&format!("channel --reference-nbar {reference}"));
        assert_meet(&at("0"), &solve("source"));
        assert_meet(&at("1000"), &solve("channel"));
        let values = ["0", "1e-8", "0.1", "0.5", "1000"].map(|reference| ends(&at(reference)));
        assert!(
            values.is_sorted_by(|a, b| a.0 <= b.1)
                && values[1].1 < values[0].0 + 1e-3
                && values[2].1 < values[3].0
        );
    }
}

#[test]
fn five_photons_reproduce_table_one_and_beat_its_first_row() {
    let rows = [
        ("0.5", [0.3075, 0.4363, 0.2092, 0.0430, 0.0039, 0.0001]),
        ("0.2", [0.3450, 0.3914, 0.1952, 0.0567, 0.0105, 0.0012]),
    ];
    for (transmittance, row) in rows {
        let result = bound(&format!(
            "{TWO} --transmittance {transmittance} --max-photons 5"
        ));
        for (n, printed) in row.into_iter().enumerate() {
            assert!((result["weights"][n]["weight"].as_f64().unwrap() - printed).abs() < 6e-5);
        }
    }
    let best = ends(&bound(&format!(
        "{TWO} --transmittance 0.9 --max-photons 5"
    )))
    .0;
    let printed = ends(&bound(&format!(
        "{TWO} --transmittance 0.9 --probe weights:0.1458,0.7088,0.1454"
    )));
    assert!(
        (best - 0.925358).abs() < 1e-6 && (printed.0 - 0.924918).abs() < 1e-6 && printed.1 < best
    );
}

#[test]
fn at_low_loss_the_best_probe_needs_amplitudes_of_both_signs() {
    let best = bound(&format!("{TWO} --transmittance 0.9 --max-photons 5"));
    assert!(
        (best["heuristic"]["phases"][3].as_f64().unwrap().abs() - std::f64::consts::PI).abs()
            < 1e-4
    );
    let weights = "weights:0.121767,0.761675,0.111623,0.004680,0.000236,0.000019";
    let equal = bound(&format!(
        "two:0.4 --scenario channel --task min-error --transmittance 0.9 --probe {weights}"
    ));
    assert!(equal["heuristic"]["value"].as_f64().unwrap() < ends(&best).0 - 3e-3);
}

#[test]
fn the_baselines_have_their_closed_forms_and_only_a_fixed_cutoff_falls_below_them() {
    let problem = "two:0.8 --scenario channel --task min-error --nbar 1 --transmittance 0.2";
    let (free, coherent) = (bound(problem), helstrom((-0.2f64 * 0.2).exp()));
    assert_proves(&free["baselines"]["coherent"], coherent);
    assert_proves(&free["baselines"]["fock"], 0.8 * 0.5 + 0.2 * helstrom(0.8));
    assert!(
        ends(&free).0 > coherent
            && ends(&bound(&format!("{problem} --max-photons 5"))).0 < coherent
    );
}

#[test]
fn the_unambiguous_lower_bound_is_the_better_simple_strategy() {
    let solve = |modes: &str| {
        bound(&format!(
            "{modes} --scenario channel --task unambiguous --nbar 1 --transmittance 0.5"
        ))
    };
    let (phases, orthogonal) = (solve("two:-1"), solve("two:0"));
    assert!(
        phases["lower_from"] == "coherent"
            && (ends(&phases).0 - (1.0 - (-1f64).exp())).abs() < 1e-9
    );
    assert!(
        orthogonal["lower_from"] == "photon-counting" && (ends(&orthogonal).0 - 0.5).abs() < 1e-9
    );
}

#[test]
fn the_recipe_of_the_paper_is_reported_with_its_inverse() {
    let result = bound("two:0.4 --scenario source --task min-error --nbar 2 --transmittance 0.5");
    assert_proves(&result["paper_recipe"], helstrom(0.4));
    assert_eq!(
        result["paper_recipe"]["inverse_weights"],
        serde_json::json!([-1.0, 2.0])
    );
    assert_eq!(result["paper_recipe"]["has_negative_weights"], true);
    let faint = bound("two:0.4 --scenario source --task min-error --nbar 0.5 --transmittance 0.5");
    assert_eq!(faint["paper_recipe"]["has_negative_weights"], false);
    assert_meet(&faint, &faint["paper_recipe"]);
}

#[test]
fn a_very_lossy_channel_is_bounded_by_the_lossless_one_at_the_energy_that_arrives() {
    let (lower, upper) = ends(&bound(&format!("{TWO} --transmittance 1e-6")));
    assert!(lower >= helstrom((-0.6e-6f64).exp()) - 1e-9 && upper <= helstrom(1.0 - 0.6e-6) + 1e-9);
}
