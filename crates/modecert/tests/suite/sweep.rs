//! `sweep`.

use crate::support::*;
use insta::assert_snapshot;

#[test]
fn each_quantity_follows_its_closed_form() {
    type Value = fn(f64) -> f64;
    let cases: [(&str, &str, Value); 5] = [
        (
            "two:0.4 --scenario channel --nbar 0.001:1:log:7",
            "nbar",
            |nbar| 0.6 * nbar,
        ),
        (
            "dps:1 --scenario source --per-pulse 0:0.5:lin:6",
            "per_pulse",
            |mu| 2.0 * mu,
        ),
        (
            "two:0 --scenario source --nbar 1 --transmittance 0:1:lin:4",
            "transmittance",
            |eta| eta,
        ),
        (
            "two:-1 --scenario channel --nbar 1 --reference-nbar 0,0.1,0.25",
            "reference_nbar",
            |reference| 2.0 * reference,
        ),
        (
            "two --scenario source --nbar 1 --overlap -1:1:lin:5",
            "overlap",
            |k| 1.0 - k.abs(),
        ),
    ];
    for (arguments, key, value) in cases {
        let report = Folder::new()
            .run(&format!("sweep {arguments} --task unambiguous --json"))
            .exits(0)
            .json();
        let points = report["points"].as_array().unwrap();
        assert!(points.len() >= 3);
        points
            .iter()
            .for_each(|point| assert_proves(point, value(exact(&point[key]).to_f64())));
    }
}

#[test]
fn a_failed_point_is_marked_and_loses_no_other() {
    let folder = Folder::new();
    let line = "sweep two:0.5:1.5:lin:3 --scenario source --task unambiguous --probe fock:1 -o t.csv --plot t.svg --certificates proofs";
    folder
        .run(line)
        .exits(3)
        .says("2 of 3 points proved")
        .says("--overlap 1.5");
    assert_snapshot!(stable(&folder.read("t.csv")));
    folder.run("verify proofs").exits(0).says("2 of 2 accepted");
    assert!(folder.read("t.svg").contains("overlap k"));
}

#[test]
fn bad_ranges_are_refused() {
    let cases = [
        ("--nbar 1", "exactly one of"),
        ("--nbar 0,1 --transmittance 0,1", "exactly one of"),
        ("--nbar 0:0.1:1", "FROM:TO:lin:COUNT"),
        ("--nbar 0:1:log:5", "above 0"),
        ("--nbar 0:1:lin:1", "at least 2 points"),
        ("--nbar 0:1:lin:99999999", "must be at most 10000"),
        ("--per-pulse 0,1", "only for dps"),
        ("--nbar 1 --overlap 0,1", "only for two modes"),
        ("--nbar 0,1 --plot p.png", ".svg or .pdf"),
    ];
    for (rest, words) in cases {
        Folder::new()
            .run(&format!(
                "sweep psk:3 --scenario channel --task min-error {rest}"
            ))
            .exits(2)
            .says(words);
    }
}
