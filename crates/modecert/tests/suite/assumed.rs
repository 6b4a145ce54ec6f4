//! Modes whose existence is only assumed: honest proofs still pass, and attacks on an indefinite K fail.

use crate::support::*;
use modecert_check::{ValidProblem, Validity, prove_lower};
use modecert_model::certificate::LowerProof;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::ops::Pow;
use rug::{Integer, Rational};
use serde_json::{from_value, json};

/// Three real modes in a plane, at the angles 0, 1 and 5/2.
const PLANE: &str = "1,cos(1),cos(5/2)\ncos(1),1,cos(3/2)\ncos(5/2),cos(3/2),1";
const INDEFINITE: &str =
    "1,-1/2-pi*1e-60,-1/2-pi*1e-60\n-1/2-pi*1e-60,1,-1/2-pi*1e-60\n-1/2-pi*1e-60,-1/2-pi*1e-60,1";

#[test]
fn honest_proofs_about_assumed_modes_pass_both_checkers() {
    let folder = Folder::new();
    folder
        .write("k.csv", PLANE)
        .write("v.csv", "1,0\ncos(1),sin(1)\ncos(5/2),sin(5/2)");
    let problems = [
        "--scenario source --task min-error --probe fock:1",
        "--scenario source --task min-error --probe fock:1 --digits 60",
        "--scenario channel --task min-error --nbar 0.7",
        "--scenario channel --task unambiguous --nbar 0.7 --digits 60",
        "--scenario source --task unambiguous --nbar 1.5",
    ];
    for problem in problems {
        let assumed = folder.bound(&format!("gram:k.csv {problem} -o c.json"));
        assert_eq!(assumed["assumes_valid_modes"], true);
        assert_meet(&assumed, &folder.bound(&format!("vectors:v.csv {problem}")));
        folder.verify_twice("c.json");
    }
}

#[test]
fn an_indefinite_matrix_gets_the_bounds_of_its_valid_neighbour() {
    let folder = Folder::new();
    folder.write("k.csv", INDEFINITE);
    let problem = "gram:k.csv --scenario source --task min-error --probe fock:1";
    assert_proves(&folder.bound(problem), 2.0 / 3.0);
    let fine = folder
        .run(&format!("bound {problem} --digits 80 --json"))
        .exits(3)
        .json();
    assert_proves(&fine, 2.0 / 3.0);
}

/// The point of the unit circle with the parameter t, as whole numbers over its last entry.
fn pythagorean(t: i64) -> [i64; 3] {
    [49 - t * t, 14 * t, 49 + t * t]
}

/// Three modes in a plane have an exact kernel vector z. Taking ε·z_i·z_j from each overlap makes z a
/// vector of negative length, so that any multiple of it passes for a measurement in the written K.
#[test]
fn no_vector_of_negative_length_lifts_a_lower_bound_above_the_upper() {
    let trial = |seed: u64| {
        let (mut rng, folder) = (ChaCha8Rng::seed_from_u64(seed), Folder::new());
        let first = rng.random_range(-9..0);
        let points = [
            first,
            first + rng.random_range(1..6),
            first + rng.random_range(6..12),
        ]
        .map(pythagorean);
        let cross = |a: [i64; 3], b: [i64; 3]| a[0] * b[1] - a[1] * b[0];
        let z = [0, 1, 2].map(|i| cross(points[(i + 1) % 3], points[(i + 2) % 3]) * points[i][2]);
        let depth = rng.random_range(66..100);
        let k = |i: usize, j: usize| {
            let ([a, b, c], [d, e, f]) = (points[i], points[j]);
            format!(
                "{}/{}-({})*pi*1e-{depth}",
                a * d + b * e,
                c * f,
                z[i] * z[j]
            )
        };
        let gram = json!([[k(0, 1), k(0, 2)], [k(1, 2)]]);
        let problem = json!({ "modes": { "gram": gram }, "scenario": "source", "task": "min-error", "probe": { "fock": 1 } });
        let problem = ValidProblem::new(from_value(problem).unwrap()).unwrap();
        assert_eq!(problem.validity(), Validity::Assumed);

        folder.write(
            "v.csv",
            points.map(|[x, y, _]| format!("{x},{y}")).join("\n"),
        );
        let neighbour =
            folder.bound("vectors:v.csv --scenario source --task min-error --probe fock:1");
        let truth = exact(&neighbour["upper"]) + Rational::from((1, 1_000_000_000));
        let mut passed = 0;
        for size in (0..depth + 10).step_by(3) {
            let row =
                |i: usize| vec![(Integer::from(10).pow(size) * z[i]).to_string(); 3].join(" ");
            let vectors =
                json!({ "scale": 0, "re": [row(0), row(1), row(2)], "im": vec!["0 0 0"; 3] });
            let proof: LowerProof = from_value(json!({
                "precision": 64 * rng.random_range(2..=32),
                "basis": { "groups": [[0], [1], [2]] },
                "probe": [],
                "rule": { "source": { "sectors": [[1, { "vectors": vectors }]], "depth": 0 } },
            }))
            .unwrap();
            if let Ok(proved) = prove_lower(&problem, proof) {
                assert!(*proved.bound() <= truth, "seed {seed}, size 1e{size}");
                passed += 1;
            }
        }
        passed
    };
    let passed: usize = (0..40u64).into_par_iter().map(trial).sum();
    assert!(
        passed > 40,
        "only {passed} harmless vectors got through to a bound"
    );
}

#[test]
fn every_saved_result_carries_the_assumption_and_the_notes() {
    let folder = Folder::new();
    folder.write("k.csv", INDEFINITE);
    let (assumption, note) = ("assumes that the overlap matrix", "were scaled to sum to 1");
    let problem = "gram:k.csv --scenario source --task min-error --priors 0.333,0.333,0.333";

    folder
        .run(&format!(
            "sweep {problem} --nbar 0.5,1 -o t.csv --plot t.svg"
        ))
        .exits(0);
    for row in folder.read("t.csv").lines().skip(1) {
        assert!(
            row.contains(assumption) && row.contains(note) && row.ends_with(",true"),
            "{row}"
        );
    }
    let plot = folder.read("t.svg");
    assert!(plot.contains("This assumes") && plot.contains("Note: the priors"));
    let sweep = folder
        .run(&format!("sweep {problem} --nbar 0.5,1 --json"))
        .json();
    assert_eq!(sweep["points"][1]["assumes_valid_modes"], true);
    assert!(sweep["notes"][0].as_str().unwrap().contains(note));

    let energy = format!("energy {problem} --target 0.6");
    let text = folder.run(&energy).exits(0).out;
    assert!(text.contains(assumption) && text.contains(note), "{text}");
    let energy = folder.run(&format!("{energy} --json")).json();
    assert_eq!(energy["assumes_valid_modes"], true);
    assert!(energy["notes"][0].as_str().unwrap().contains(note));

    let settings = "modes = 'gram:k.csv', scenario = 'source', task = 'min-error', nbar = 1, priors = [0.333, 0.333, 0.333]";
    folder.write(
        "c.toml",
        format!("[[claim]]\nlabel = 'a'\nproblem = {{ {settings} }}\nat-most = 0.9"),
    );
    for form in ["", "--markdown"] {
        let table = folder
            .run(&format!("audit c.toml --no-evidence {form}"))
            .exits(0)
            .out;
        assert!(
            table.contains("if K is valid") && table.contains(note),
            "{table}"
        );
    }
    let claim = &folder.run("audit c.toml --no-evidence --json").json()["claims"][0];
    assert_eq!(claim["assumes_valid_modes"], true);
    assert!(claim["notes"][0].as_str().unwrap().contains(note));
}
