//! A loss that differs between the modes, against closed forms and an SDP over all testers.

use crate::support::*;

fn cell(transmittances: &str, flags: &str) -> String {
    format!("phases:0,0 --mode-transmittance {transmittances} --scenario channel {flags}")
}

fn coherent(a: f64, b: f64, nbar: f64) -> f64 {
    helstrom((-nbar * (a.sqrt() - b.sqrt()).powi(2) / 2.0).exp())
}

#[test]
fn coherent_and_fock_probes_have_their_closed_forms() {
    for (transmittances, flags, value) in [
        (
            "0.5,0.9",
            "--task min-error --probe coherent --nbar 7",
            coherent(0.5, 0.9, 7.0),
        ),
        (
            "0,1",
            "--task min-error --probe coherent --nbar 2 --transmittance 0.3",
            coherent(0.0, 0.3, 2.0),
        ),
        (
            "0.7,1",
            "--task min-error --probe fock:4",
            1.0 - 0.7f64.powi(4) / 2.0,
        ),
        (
            "0.7,1",
            "--task unambiguous --probe fock:4",
            (1.0 - 0.7f64.powi(4)) / 2.0,
        ),
        (
            "1,0.7",
            "--task min-error --false-alarm 0.1 --probe fock:1",
            0.3 + 0.7 * 0.1,
        ),
        ("0,1", "--task min-error --idler --nbar 1", 1.0),
    ] {
        let (result, certificate) = certified(&cell(transmittances, flags));
        assert_proves(&result, value);
        assert_eq!(certificate["format"]["version"], 3);
    }
}

#[test]
fn fixed_weights_with_an_idler_earn_the_sum_of_their_sectors() {
    let (etas, weights, k) = ([0.4f64, 0.9], [0.2, 0.5, 0.3], 0.6f64);
    let entry = |x: usize, y: usize, lost: i32| {
        let (kept, gone) = (
            (etas[x] * etas[y]).sqrt(),
            ((1.0 - etas[x]) * (1.0 - etas[y])).sqrt(),
        );
        let term = |m: i32| {
            let ways = if (m, lost) == (2, 1) { 2.0 } else { 1.0 };
            weights[m as usize]
                * ways
                * gone.powi(lost)
                * (kept * if x == y { 1.0 } else { k }).powi(m - lost)
        };
        (lost..3).map(term).sum::<f64>()
    };
    let sector = |lost| {
        let mean = (entry(0, 0, lost) + entry(1, 1, lost)) / 2.0;
        (mean + (mean * mean - entry(0, 1, lost).powi(2)).sqrt()) / 2.0
    };
    let (result, _) = certified(
        "two:0.6 --mode-transmittance 0.4,0.9 --scenario channel --idler --task min-error --probe weights:0.2,0.5,0.3",
    );
    assert_proves(&result, (0..3).map(sector).sum());
}

/// The values are from CVXPY, on the Choi matrices of the channels at a cutoff of up to four photons.
#[test]
fn the_best_probe_earns_what_the_best_tester_does() {
    for (problem, value) in [
        (
            "phases:0,0 --mode-transmittance 0.5,0.9 --task min-error --nbar 0.3",
            0.595_469_997_4,
        ),
        (
            "phases:0,1 --mode-transmittance 0.5,0.9 --task min-error --nbar 0.3",
            0.737_646_577_1,
        ),
        (
            "phases:0,2 --mode-transmittance 0.6,1 --task unambiguous --nbar 0.3",
            0.360_770_229_5,
        ),
        (
            "phases:0,2,4 --mode-transmittance 0.9,0.7,0.5 --task min-error --nbar 0.4",
            0.768_706_711_9,
        ),
    ] {
        let (lower, upper) = ends(&certified(&format!("{problem} --scenario channel --idler")).0);
        assert!(
            (lower - value).abs() < 1e-8 && upper - lower <= 1e-9,
            "{problem}: [{lower}, {upper}]"
        );
    }
}

#[test]
fn every_task_lies_between_coherent_light_and_the_idler() {
    for task in [
        "exclude",
        "unambiguous --labels a,b,b",
        "min-error --max-error 0.05",
        "min-error --inconclusive 0.3",
    ] {
        let problem = format!(
            "phases:0,1,0 --mode-transmittance 1,0.8,0.3 --scenario channel --nbar 0.5 --digits 6 --task {task}"
        );
        let [steady, alone, assisted] = ["--probe coherent", "", "--idler"]
            .map(|flags| ends(&certified(&format!("{problem} {flags}")).0));
        assert!(assisted.1 - assisted.0 <= 1e-6, "{task}");
        assert!(
            steady.0 <= alone.0 + 1e-6
                && alone.0 <= assisted.1
                && (alone.1 - assisted.1).abs() <= 1e-6,
            "{task}"
        );
    }
}

#[test]
fn equal_transmittances_give_the_certificate_of_one() {
    let problem = "psk:3 --scenario channel --idler --task min-error --nbar 0.5";
    let one = certified(&format!("{problem} --transmittance 0.4")).1;
    assert_eq!(one["format"]["version"], 1);
    for flags in [
        "--mode-transmittance 0.4,2/5,0.40",
        "--mode-transmittance 0.8,0.8,0.8 --transmittance 0.5",
    ] {
        assert_eq!(certified(&format!("{problem} {flags}")).1, one);
    }
}

#[test]
fn the_report_has_the_coherent_baseline() {
    let (assisted, alone) = (
        cell("0.5,1", "--idler --task min-error --nbar 1"),
        cell("0.5,0.9", "--task min-error --nbar 2.5"),
    );
    assert_proves(
        &bound(&assisted)["baselines"]["coherent"],
        coherent(0.5, 1.0, 1.0),
    );
    assert_eq!(bound(&alone)["lower_from"], "photon-counting");
    insta::assert_snapshot!([assisted, alone].map(|problem| report(&problem)).join("\n"));
}

#[test]
fn the_least_energy_to_read_a_cell() {
    // With an error of 1/32, four photons read 1/2 against 1, and coherent light has this overlap.
    let energy = |flags: &str| {
        let line = format!(
            "energy {} --target 31/32 --json",
            cell("0.5,1", &format!("--task min-error {flags}"))
        );
        ends(&Folder::new().run(&line).exits(0).json())
    };
    let needed = -(1.0 - (15.0f64 / 16.0).powi(2)).ln() / (1.0 - 0.5f64.sqrt()).powi(2);
    let (steady, best) = (energy("--probe coherent"), energy("--idler"));
    assert!(steady.0 <= needed && needed <= steady.1 && steady.1 - steady.0 <= 1e-6);
    assert!(
        3.0 < best.0 && best.0 <= 4.0 && best.1 - best.0 <= 1e-6,
        "{best:?}"
    );
}

#[test]
fn what_has_no_rule_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("words.csv", "1\n-1\n");
    for (problem, words) in [
        (
            "psk:2 --nbar 1 --scenario source --mode-transmittance 0.5,1",
            "not supported in the source scenario",
        ),
        (
            "psk:2 --nbar 1 --scenario channel --reference-nbar 1 --mode-transmittance 0.5,1",
            "not supported with a weak reference",
        ),
        (
            "psk:3 --nbar 1 --scenario channel --mode-transmittance 0.5,1",
            "there are 3 modes, but 2 mode transmittances",
        ),
        (
            "psk:2 --nbar 1 --scenario channel --mode-transmittance -0.5,1",
            "must lie in [0, 1], but one is -0.5",
        ),
        (
            "psk:2 --nbar 1 --scenario channel --mode-transmittance 0.5,1 --max-photons 4",
            "one --transmittance and no idler",
        ),
        (
            "coherent:words.csv --mode-transmittance 0.5,1",
            "take no mode-transmittance",
        ),
    ] {
        folder
            .run(&format!("bound {problem} --task min-error"))
            .exits(2)
            .says(words);
    }
}
