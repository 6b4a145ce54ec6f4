//! Labels, exclusion, rewards and limits, in every command.

use crate::support::*;
use insta::assert_snapshot;
use rayon::prelude::*;
use rug::{Float, Rational};
use serde_json::Value;

const BIT: &str = "fourier:2 --labels 0,1,0,1";

/// The detection probability of two pure states with overlap k, at the false-alarm rate a < k².
fn detection(k: f64, a: f64) -> f64 {
    (k * a.sqrt() + ((1.0 - a) * (1.0 - k * k)).sqrt()).powi(2)
}

fn version(folder: &Folder) -> Value {
    serde_json::from_str::<Value>(&folder.read("c.json")).unwrap()["format"]["version"].clone()
}

#[test]
fn the_reports() {
    assert_snapshot!(
        "bit",
        report(&format!(
            "{BIT} --scenario source --task min-error --nbar 0.8"
        ))
    );
    assert_snapshot!(
        "alarm",
        report("two:0.6 --labels off,on --task min-error --probe fock:1 --false-alarm 0.01")
    );
}

#[test]
fn a_plain_task_in_other_words_is_still_version_1() {
    let folder = Folder::new();
    let cases = [
        ("--labels a,b", 1),
        ("--max-error 0", 1),
        ("--labels a,b --max-error 0", 1),
        ("--inconclusive 0", 2),
    ];
    for (rest, expected) in cases {
        folder.bound(&format!(
            "two:0.6 --task min-error --probe fock:1 {rest} -o c.json"
        ));
        assert_eq!(version(&folder), expected, "{rest}");
    }
    let named = bound("two:0.6 --task unambiguous --probe fock:1 --labels H,V");
    assert_eq!(named["answers"], serde_json::json!(["H", "V", "decline"]));
}

/// A table of rewards that is the identity, and exclusion of one of two, are the plain tasks again.
#[test]
fn the_general_rules_agree_with_the_short_cuts_in_every_setting() {
    let settings = [
        "--scenario channel --nbar 0.7",
        "--scenario source --nbar 1.3",
        "--scenario source --nbar 1 --transmittance 0.5",
        "--scenario source --nbar 1 --probe coherent",
        "--scenario channel --nbar 1 --probe coherent --transmittance 0.4",
        "--scenario channel --probe weights:0.3,0.5,0.2",
        "--scenario channel --probe weights:0.3,0.5,0.2 --transmittance 0.7 --idler",
        "--probe fock:3 --transmittance 0.5",
        "--scenario channel --nbar 0.4 --transmittance 0.7 --idler",
        "--scenario channel --nbar 0.5 --reference-nbar 0.2",
    ];
    settings.par_iter().for_each(|setting| {
        let folder = Folder::new();
        folder.write("r.csv", "1,0,0\n0,1,0\n0,0,1");
        let three = |task: &str| {
            folder.bound(&format!(
                "phases:0,2,4.5 --priors 0.5,0.3,0.2 {setting} --task {task}"
            ))
        };
        assert_meet(&three("rewards:r.csv"), &three("min-error"));
        let two = |task: &str| {
            folder.bound(&format!(
                "two:0.6*exp(2i) --priors 0.7,0.3 {setting} --task {task} -o c.json"
            ))
        };
        assert_meet(&two("unambiguous"), &two("exclude --max-error 0"));
        folder.verify_twice("c.json");
        assert_meet(&two("min-error"), &two("min-error --max-error 0.9"));

        // Each limit that binds lies between no error and no limit, and two of them meet.
        let limited = two("min-error --max-error 1/100");
        folder.verify_twice("c.json");
        let declined = 0.99 - ends(&limited).0;
        let same = two(&format!("min-error --inconclusive {declined:.12}"));
        assert!((ends(&same).0 - ends(&limited).0).abs() < 1e-8, "{setting}");
        assert!(ends(&two("unambiguous")).1 < ends(&limited).0, "{setting}");
    });
}

#[test]
fn under_loss_with_no_idler_the_heuristic_takes_labels_and_the_simple_probes_take_a_limit() {
    let folder = Folder::new();
    let problem = format!(
        "{BIT} --scenario channel --task min-error --nbar 0.4 --transmittance 0.5 -o c.json"
    );
    let free = folder.bound(&problem);
    folder.verify_twice("c.json");
    assert_eq!(free["lower_from"], "heuristic");
    assert!(ends(&free).0 > ends(&free["baselines"]["coherent"]).1 + 1e-4);
    assert_proves(
        &folder.bound(&format!("{problem} --idler")),
        ends(&free).1 - 1e-11,
    );

    let limited = folder.bound(&format!("{problem} --max-error 0.01"));
    folder.verify_twice("c.json");
    assert_eq!(limited["lower_from"], "coherent");
    assert!((ends(&limited).0 - ends(&limited["baselines"]["coherent"]).0).abs() < 1e-9);
}

#[test]
fn each_game_agrees_with_clarabel() {
    let games = [
        "min-error --labels 0,1,0,1",
        "unambiguous --labels 0,1,0,1",
        "exclude",
        "exclude --max-error 0",
        "exclude --max-error 0.01",
        "min-error --inconclusive 0.3",
        "min-error --labels 0,1,0,1 --false-alarm 0.05",
        "min-error --labels 0,1,0,1 --false-alarm 0",
        "rewards:r.csv",
    ];
    games.par_iter().for_each(|game| {
        let folder = Folder::new();
        folder
            .write("r.csv", "1,0,0.5\n0,1,0.6\n0.2,0,1\n1,0.7,0")
            .write("v.csv", "1,0,0\n1,1,0\n1,i,1\n0,1,2i");
        for modes in [
            "fourier:2 --scenario channel --nbar 0.4",
            "vectors:v.csv --scenario source --nbar 0.8",
            "states:v.csv",
        ] {
            let arguments = format!("{modes} --task {game}");
            assert_meet(
                &folder.bound(&format!("{arguments} --engine clarabel --digits 5")),
                &folder.bound(&arguments),
            );
        }
    });
}

#[test]
fn thirty_digits() {
    let folder = Folder::new();
    folder.write("v.csv", "1,0\n3,4");
    let root = |text: &str| Float::with_val(400, text.parse::<Rational>().unwrap()).sqrt();
    let value: Float = (root("36/10000") + root("6336/10000")).square();
    for modes in ["two:0.6 --probe fock:1", "states:v.csv"] {
        let result = folder.bound(&format!(
            "{modes} --task min-error --false-alarm 0.01 --digits 30"
        ));
        let (lower, upper) = (exact(&result["lower"]), exact(&result["upper"]));
        assert!(lower < value && value < upper && upper - lower < 1e-30);
    }
    for task in ["min-error", "unambiguous", "min-error --max-error 0.01"] {
        let arguments = format!("{BIT} --scenario channel --nbar 0.4 --task {task}");
        assert_meet(
            &bound(&format!("{arguments} --digits 30")),
            &bound(&arguments),
        );
    }
}

#[test]
fn a_roc_curve_and_the_other_limits_can_be_swept() {
    let sweep = |rest: &str| {
        let line =
            format!("sweep two:0.6 --task min-error --probe fock:1 {rest} --json --plot p.svg");
        Folder::new().run(&line).exits(0).json()["points"]
            .as_array()
            .unwrap()
            .clone()
    };
    for point in sweep("--false-alarm 0:0.3:lin:4") {
        assert_proves(
            &point,
            detection(0.6, exact(&point["false_alarm"]).to_f64()),
        );
    }
    for point in sweep("--max-error 0,0.01,0.05") {
        let error = exact(&point["max_error"]).to_f64();
        assert_proves(&point, (error.sqrt() + 0.4f64.sqrt()).powi(2));
    }
    for point in sweep("--inconclusive 0.6,0.8,1") {
        assert_proves(&point, 1.0 - exact(&point["inconclusive"]).to_f64());
    }
}

#[test]
fn energy_audits_and_problem_files_take_games() {
    let folder = Folder::new();
    // The best probe for two modes has the overlap 1 − 0.4·n̄, below one photon.
    let target = detection(1.0 - 0.4 * 0.5, 0.01);
    let line = format!(
        "energy two:0.6 --scenario channel --task min-error --false-alarm 0.01 --target {target} --json"
    );
    let (lower, upper) = ends(&folder.run(&line).exits(0).json());
    assert!(lower <= 0.5 && 0.5 <= upper && upper - lower <= 1e-6);

    folder.write("sub/r.csv", "1,0\n0,1\n1,0\n0,1");
    folder.write(
        "sub/p.toml",
        "modes = 'fourier:2'\nscenario = 'channel'\ntask = 'rewards:r.csv'\nnbar = 0.4",
    );
    let bit = "modes = 'fourier:2', scenario = 'channel', task = 'min-error', nbar = 0.4, labels = [0, 1, 0, 1]";
    let claim = |rest: &str, what: &str| {
        format!("[[claim]]\nlabel = 'a'\nproblem = {{ {bit}{rest} }}\n{what}\n")
    };
    let claims = claim("", "same-as = 'p.toml'\ntolerance = 1e-9")
        + &claim(", max_error = 0.01", "equals = 0.17885");
    folder
        .write("sub/c.toml", claims)
        .run("audit sub/c.toml")
        .exits(0)
        .says("2 proved");
}

#[test]
fn codewords_keep_their_energies_and_lose_them_to_loss() {
    let folder = Folder::new();
    folder.write("a.csv", "1,0.5i\n-0.2,0");
    let overlap = |eta: f64| (-eta * (1.44 + 0.25) / 2.0).exp();
    let points = folder
        .run(
            "sweep coherent:a.csv --task min-error --transmittance 0,0.3,1 --json --certificates p",
        )
        .exits(0)
        .json();
    for point in points["points"].as_array().unwrap() {
        assert_proves(
            point,
            helstrom(overlap(exact(&point["transmittance"]).to_f64())),
        );
    }
    folder.verify_twice("p");
    assert_proves(
        &folder.bound("coherent:a.csv --task min-error --false-alarm 0.01"),
        detection(overlap(1.0), 0.01),
    );
}

#[test]
fn labels_stay_text_in_the_terminal_and_in_latex() {
    let folder = Folder::new();
    folder
        .write("v.csv", "1,0\n1,1\n0,1")
        .write("r.csv", "1,0\n1/2,1/2\n0,1");
    let problems = [
        "psk:4 --scenario channel --nbar 1 --task exclude --max-error 0.1 --labels $x_1%,\\end{a}&#,α\u{1b}[2J,~^",
        "states:v.csv --task min-error --labels a_,b},a_ --false-alarm 0 --priors 0.5,0.5,0",
        "coherent:v.csv --task rewards:r.csv --transmittance 1/3",
    ];
    let theorems = problems.map(|problem| {
        let report = folder
            .run(&format!("bound {problem} -o c.json"))
            .exits(0)
            .out;
        assert!(!(report + &folder.run("show c.json").out).contains('\u{1b}'));
        folder.run("show c.json --latex").exits(0).out
    });
    assert!(theorems[0].contains("[U+03B1]") && theorems[1].contains("prior 0"));
    folder.typeset(&theorems.concat());
}

#[test]
fn a_combination_with_no_meaning_is_refused_by_name() {
    let folder = Folder::new();
    folder
        .write("v.csv", "1,0\n1,1")
        .write("r.csv", "1,0\n0,1")
        .write("big.csv", "1,0\n0,2")
        .write("tall.csv", "1,0\n0,1\n1,1");
    folder.write("wide.csv", format!("{0}\n{0}", ["0"; 129].join(",")));
    let fock = |rest: &str| format!("bound two:0.5 --probe fock:1 --task {rest}");
    let cases = [
        fock("min-error --labels a,a"),
        fock("min-error --labels a,b,c"),
        fock("min-error --labels a,"),
        fock("min-error --max-error 1.5"),
        fock("min-error --max-error 0.1 --inconclusive 0.1"),
        fock("min-error --false-alarm 0.1 --priors 1,0"),
        fock("unambiguous --max-error 0.1"),
        fock("exclude --false-alarm 0.1"),
        fock("exclude --measurement m.npy"),
        fock("exlude"),
        fock("rewards"),
        fock("rewards:r.csv --labels a,b"),
        fock("rewards:r.csv --inconclusive 0.1"),
        fock("rewards:big.csv"),
        fock("rewards:tall.csv"),
        fock("rewards:wide.csv"),
        "bound psk:3 --probe fock:1 --task min-error --false-alarm 0.1".into(),
        "bound psk:81 --scenario channel --nbar 1 --task exclude".into(),
        "bound dps:100 --probe fock:1 --task exclude".into(),
        "bound psk:3 --task exclude --nbar 1".into(),
        "bound psk:3 --task exclude --nbar 1 --scenario channel --paper-relaxation 5".into(),
        "bound states:v.csv --task min-error --scenario channel".into(),
        "bound states:v.csv --task min-error --nbar 1".into(),
        "bound states:v.csv --task min-error --probe fock:1".into(),
        "bound states:v.csv --task min-error --transmittance 0.5".into(),
        "bound states:v.csv --task min-error --measurement m.csv".into(),
        "bound coherent:v.csv --task min-error --transmittance 0.5 --idler".into(),
        "bound coherent:v.csv --task min-error --transmittance 2".into(),
        "bound coherent:v.csv --task min-error --reference-nbar 1".into(),
        "energy states:v.csv --task min-error --target 0.6".into(),
        "sweep coherent:v.csv --task min-error --nbar 1,2".into(),
    ];
    let message = |case: String| format!("{case}\n    {}", folder.run(&case).exits(2).err);
    assert_snapshot!(cases.map(message).concat());
}
