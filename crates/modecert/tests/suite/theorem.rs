//! A quoted theorem must be true as a stranger reads it.

use crate::support::*;
use serde_json::Value;

/// The theorem of a certificate says these words, in text and in LaTeX.
#[track_caller]
fn assert_states(folder: &Folder, words: &str) {
    folder.run("show c.json").exits(0).says(words);
    folder.run("show c.json --latex").exits(0).says(words);
}

fn proved(problem: &str) -> Folder {
    let folder = Folder::new();
    folder.bound(&format!("{problem} -o c.json"));
    folder
}

#[test]
fn a_weak_reference_may_be_entangled_with_a_probe_in_one_mode() {
    let folder =
        proved("two:-1 --scenario channel --task min-error --nbar 1/2 --reference-nbar 1/2");
    assert_states(&folder, "occupies one fixed input mode");
    assert_states(&folder, "may be entangled with the reference beam");
}

#[test]
fn a_mode_of_prior_0_must_still_never_be_mistaken() {
    let problem = "two:0.5 --scenario source --task unambiguous --probe fock:1";
    assert_states(
        &proved(&format!("{problem} --priors 1,0")),
        "even a mode of prior 0 must never be mistaken",
    );
    assert!(!proved(problem).run("show c.json").out.contains("prior 0"));
}

#[test]
fn padding_hides_no_number() {
    let folder = proved(
        "phases:0,0.125 --scenario source --task min-error --probe fock:1 --priors 0.75,0.25",
    );
    let mut certificate: Value = serde_json::from_str(&folder.read("c.json")).unwrap();
    certificate["problem"]["modes"]["phases"][1] = format!("0.125{}", " ".repeat(900)).into();
    certificate["problem"]["priors"][0] = format!("0.75{}", "0".repeat(900)).into();
    folder.write("c.json", certificate.to_string());
    assert_states(&folder, "0.125");
    assert_states(&folder, "0.75");
    assert!(
        folder
            .run("show c.json --latex")
            .out
            .contains(r"0\allowbreak 0")
    );
}

#[test]
fn a_sweep_prints_each_point_exactly() {
    let line =
        "sweep two:0.4 --scenario source --task unambiguous --nbar 1/3,1/2,2e-1 --digits 22 --json";
    let report = Folder::new().run(line).exits(0).json();
    for (point, nbar) in report["points"]
        .as_array()
        .unwrap()
        .iter()
        .zip(["1/3", "0.5", "0.2"])
    {
        assert_eq!(point["nbar"], nbar);
        let value: rug::Rational = exact(&point["nbar"]) * 3 / 5;
        assert!(exact(&point["lower"]) <= value && exact(&point["upper"]) >= value);
    }
}

#[test]
fn a_declined_shot_is_said_to_count_as_a_failure() {
    for limit in ["--inconclusive 0.2", "--max-error 0.01", "--max-error 0"] {
        let folder = proved(&format!("psk:3 --task exclude --probe fock:1 {limit}"));
        assert_states(&folder, "a declined shot counts as a failure");
    }
}

#[test]
fn no_label_passes_for_part_of_the_sentence() {
    for (label, shown) in [
        (
            "0\u{ffa0}and\u{ffa0}no\u{ffa0}loss",
            r#""0\u{ffa0}and\u{ffa0}no\u{ffa0}loss""#,
        ),
        (
            "a\u{200b}\u{3164}\u{fe0f}",
            r#""a\u{200b}\u{3164}\u{fe0f}""#,
        ),
        ("a\u{2ee}b\u{201d}", r#""a\u{2ee}b\u{201d}""#),
        (r"\u{ffa0}", r#""\\u{ffa0}""#),
        ("ψ₀", r#""ψ₀""#),
    ] {
        let folder = proved(&format!(
            "two:0.5 --task exclude --probe fock:1 --labels {label},b"
        ));
        folder
            .run("show c.json")
            .says(&format!("the labels {shown}, b"));
    }
}

/// To circular light, the rotators by 0°, 90°, 45° and −45° are phases.
#[test]
fn another_input_mode_of_the_same_rotators_leaks_more() {
    let leak = |modes: &str| {
        let rest = "--labels 0,1,0,1 --scenario channel --task min-error --nbar 0.4";
        ends(&bound(&format!("{modes} {rest}"))).0
    };
    assert!((leak("fourier:2") - 0.7222).abs() < 5e-5);
    assert!((leak("phases:0,pi/2,pi/4,-pi/4") - 0.7828).abs() < 5e-5);
}
