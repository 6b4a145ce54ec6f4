//! `energy`.

use crate::support::*;

#[test]
fn the_least_energy_has_its_closed_form() {
    let cases = [
        (
            "two:0.4 --scenario source --task unambiguous --target 0.3",
            0.5,
        ),
        (
            "two:0.4 --scenario channel --task min-error --target 0.99",
            1.0 + (0.4 - 0.0396f64.sqrt()) / 0.24,
        ),
        (
            "two:0.4 --scenario channel --task min-error --target 0.5001",
            (1.0 - (1.0 - 4e-8f64).sqrt()) / 0.6,
        ),
        (
            "two:0.4 --scenario channel --task min-error --target 0.4",
            0.0,
        ),
        (
            "two:0.5 --scenario channel --task unambiguous --target 1-2^-40",
            40.0,
        ),
        (
            "psk:1024 --scenario channel --task unambiguous --target 0.5",
            1023.0 / 4.0,
        ),
        (
            "two:0.4 --scenario channel --task unambiguous --probe coherent --transmittance 0.1 --target 0.99",
            100f64.ln() / 0.06,
        ),
    ];
    for (arguments, nbar) in cases {
        let (lower, upper) = ends(
            &Folder::new()
                .run(&format!("energy {arguments} --json"))
                .exits(0)
                .json(),
        );
        assert!(
            lower <= nbar && nbar <= upper && upper - lower <= 1e-6,
            "{arguments}: [{lower}, {upper}]"
        );
    }
}

#[test]
fn both_ends_come_with_a_certificate() {
    let folder = Folder::new();
    folder
        .run("energy fourier:3 --scenario channel --task min-error --target 0.9 --certificates proofs")
        .exits(0)
        .says("(proved)");
    let report = folder.run("verify proofs --json").exits(0).json();
    assert!(
        ends(&report["certificates"][0]).0 >= 0.9 && report["certificates"][1]["proved"] == true
    );
}

#[test]
fn a_target_above_the_ceiling_is_proved_out_of_reach() {
    let cases = [
        "psk:4 --scenario source --task min-error",
        "two:-1 --scenario channel --task unambiguous --reference-nbar 0.1",
        "phases:0,0,pi --scenario channel --task min-error",
        "phases:0,0,pi --scenario channel --task min-error --probe coherent",
        "two:0 --scenario channel --task min-error --probe coherent --transmittance 0",
    ];
    for problem in cases {
        Folder::new()
            .run(&format!("energy {problem} --target 0.7"))
            .exits(0)
            .says("No energy reaches P = 0.7");
    }
}

#[test]
fn a_target_at_the_ceiling_stays_open_and_a_bad_one_is_refused() {
    let run = |rest: &str| {
        Folder::new().run(&format!(
            "energy psk:2 --scenario channel --task unambiguous {rest}"
        ))
    };
    let report = run("--target 1 --json").exits(3).json();
    assert!(
        report["upper"].is_null() && (0.49999..=0.5).contains(&exact(&report["lower"]).to_f64())
    );
    run("--target 1.5").exits(2).says("between 0 and 1");
    run("--target 0.5 --probe fock:1")
        .exits(2)
        .says("fixes its own energy");
}
