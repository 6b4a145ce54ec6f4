//! Seeded random problems from solver to checker, and seeded random edits of real proofs.

use crate::support::*;
use modecert::{Question, Scenario, Task};
use modecert_check::{ValidProblem, prove_lower, prove_upper};
use modecert_model::{Certificate, Fraction};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::{Integer, Rational};
use serde_json::Value;

/// 250 sets of 2 to 12 modes of any rank, each in both tasks and both scenarios.
#[test]
fn a_thousand_random_problems_reach_the_width_and_keep_their_order() {
    (0..250u64).into_par_iter().for_each(|seed| {
        let (mut rng, folder) = (ChaCha8Rng::seed_from_u64(seed), Folder::new());
        let count = rng.random_range(2..=12);
        let (rank, complex) = (rng.random_range(1..=count), rng.random_bool(0.7));
        let mut amplitude = |a: usize| {
            let re: i32 = if a == 0 {
                rng.random_range(1..10)
            } else {
                rng.random_range(-9..10)
            };
            format!(
                "{re}{:+}i",
                if complex { rng.random_range(-9..10) } else { 0 }
            )
        };
        let rows: Vec<String> = (0..count)
            .map(|_| (0..rank).map(&mut amplitude).collect::<Vec<_>>().join(","))
            .collect();
        folder.write("v.csv", rows.join("\n"));
        let shares: Vec<u32> = (0..count)
            .map(|_| rng.random_range(1..40u32).pow(3))
            .collect();
        let priors: Vec<String> = shares
            .iter()
            .map(|share| format!("{share}/{}", shares.iter().sum::<u32>()))
            .collect();
        let nbar = format!("{:.3e}", 10f64.powf(rng.random_range(-4.0..30f64.log10())));
        let solve = |scenario, task| {
            let question = Question::new(
                &format!("vectors:{}", folder.path("v.csv").display()),
                scenario,
                task,
            )
            .unwrap();
            let bound = question
                .nbar(&nbar)
                .unwrap()
                .priors(&priors.join(","))
                .unwrap()
                .bound()
                .unwrap();
            let verified = modecert::verify(bound.certificate().as_bytes()).unwrap();
            let (lower, upper): (f64, f64) = (
                verified.lower().parse().unwrap(),
                verified.upper().parse().unwrap(),
            );
            assert!(
                lower <= upper && upper - lower <= 1e-9,
                "seed {seed}, {scenario:?}, {task:?}: {:?}",
                bound.why_wide()
            );
            (lower, upper)
        };
        let [channel, source] = [Scenario::Channel, Scenario::Source]
            .map(|s| [Task::MinError, Task::Unambiguous].map(|t| solve(s, t)));
        for (better, worse) in [
            (channel[0], source[0]),
            (channel[1], source[1]),
            (channel[0], channel[1]),
            (source[0], source[1]),
        ] {
            assert!(better.1 >= worse.0, "seed {seed}");
        }
    });
}

fn pointers(value: &Value, path: String, all: &mut Vec<String>) {
    match value {
        Value::Object(object) => object
            .iter()
            .for_each(|(key, value)| pointers(value, format!("{path}/{key}"), all)),
        Value::Array(array) => array
            .iter()
            .enumerate()
            .for_each(|(i, value)| pointers(value, format!("{path}/{i}"), all)),
        _ => {}
    }
    all.push(path);
}

/// Scales a number or a whole part of the proof, shifts a count, or drops, repeats or swaps an item.
fn edit(value: &mut Value, factor: &Rational, rng: &mut ChaCha8Rng) {
    match value {
        Value::String(text) => {
            let scale = |word: &str| match (word.parse::<Integer>(), word.parse::<Fraction>()) {
                (Ok(whole), _) if text.contains(' ') => {
                    (factor.clone() * whole).round().to_string()
                }
                (_, Ok(number)) => Fraction::from(factor.clone() * number.value()).to_string(),
                _ => word.into(),
            };
            *text = text.split(' ').map(scale).collect::<Vec<_>>().join(" ");
        }
        Value::Number(count) => {
            *value = count
                .as_u64()
                .unwrap()
                .saturating_add_signed(rng.random_range(-2..=2))
                .into()
        }
        Value::Array(items) if !items.is_empty() && rng.random_bool(0.5) => {
            let (i, j) = (
                rng.random_range(0..items.len()),
                rng.random_range(0..items.len()),
            );
            match rng.random_range(0..4) {
                0 => drop(items.remove(i)),
                1 => items.insert(i, items[i].clone()),
                2 => items.truncate(i),
                _ => items.swap(i, j),
            }
        }
        Value::Array(items) => items
            .iter_mut()
            .filter(|item| !item.is_number())
            .for_each(|item| edit(item, factor, rng)),
        Value::Object(object) if object.len() == 1 && rng.random_bool(0.1) => {
            *value = "ceiling".into()
        }
        Value::Object(object) => object
            .values_mut()
            .filter(|item| !item.is_number())
            .for_each(|item| edit(item, factor, rng)),
        _ => {}
    }
}

/// Problems under heavy loss, each with a key of the rule that proves it.
const HEAVY: [(&str, &str); 6] = [
    (
        "dps:1 --scenario channel --idler --task unambiguous --nbar 1e6 --transmittance 1e-6",
        "diluted",
    ),
    (
        "psk:3 --scenario channel --idler --task min-error --nbar 1e5 --transmittance 1e-6",
        "drift",
    ),
    (
        "phases:0,0.5 --scenario channel --idler --task unambiguous --nbar 1e4 --transmittance 1e-4",
        "turns",
    ),
    (
        "fourier:2 --scenario channel --idler --task unambiguous --nbar 3.2e6 --transmittance 1e-6",
        "falls",
    ),
    (
        "fourier:2 --scenario channel --idler --task unambiguous --nbar 80 --transmittance 3e-3",
        "milder",
    ),
    (
        "two:0.5 --scenario source --task min-error --nbar 1e5 --transmittance 1e-5",
        "smooth",
    ),
];

#[test]
fn no_edit_of_a_real_proof_establishes_a_false_claim() {
    let settings = [
        "--scenario channel --nbar 0.7",
        "--scenario source --nbar 1.3",
        "--scenario source --nbar 1 --transmittance 0.5",
        "--scenario source --nbar 1 --probe coherent",
        "--scenario channel --probe weights:0.3,0.5,0.2",
        "--scenario channel --nbar 0.4 --transmittance 0.7",
        "--scenario channel --nbar 0.4 --transmittance 0.7 --idler",
        "--scenario channel --nbar 0.5 --reference-nbar 0.2",
    ];
    let modes = ["two:0.6*exp(2i) --priors 0.7,0.3", "phases:0,0,2", "dps:2"];
    let problems = modes.map(|m| {
        settings.map(|s| {
            [
                "min-error",
                "unambiguous",
                "exclude --max-error 0",
                "min-error --max-error 0.02",
            ]
            .map(|t| format!("{m} {s} --task {t} --digits 4"))
        })
    });
    let games = ["min-error", "unambiguous", "min-error --max-error 0.02"];
    let others = [
        "phases:0,0,2 --mode-transmittance 1,0,0.5 --scenario channel --nbar 0.4 --idler",
        "two:0.6i --mode-transmittance 0.9,0.4 --scenario channel --nbar 2",
        "two:0.6i --mode-transmittance 0.9,0.4 --scenario channel --probe weights:0.3,0.5,0.2 --idler",
        "two:0.6i --mode-transmittance 0.9,0.4 --scenario channel --nbar 2 --probe coherent",
        "states:kets.txt",
        "states:mixed.txt",
        "devices:devices.txt --nbar 0.3",
    ];
    let others = others
        .iter()
        .flat_map(|problem| games.map(|task| format!("{problem} --task {task} --digits 4")));
    let heavy = HEAVY.map(|(problem, _)| format!("{problem} --digits 4"));
    let noisy = games.iter().step_by(2).map(|task| {
        format!("coherent:words.txt --thermal 0.1 --phase-noise 0.2 --task {task} --digits 4")
    });
    let problems = Vec::from_iter(
        problems
            .as_flattened()
            .as_flattened()
            .iter()
            .cloned()
            .chain(others)
            .chain(heavy)
            .chain(noisy),
    );
    let factors = [
        "0",
        "-1",
        "1/2",
        "2",
        "9/10",
        "11/10",
        "999/1000",
        "1001/1000",
    ]
    .map(|text| text.parse::<Rational>().unwrap());
    let trial = |(seed, arguments): (usize, &String)| {
        let (mut rng, folder, mut passed) =
            (ChaCha8Rng::seed_from_u64(seed as u64), Folder::new(), 0);
        folder
            .write("kets.txt", "1 0 0\n1 i 0\n1 1 1\n")
            .write(
                "mixed.txt",
                "1/2 1/4 0\n1/4 1/2 0\n0 0 0\n\n0 0 0\n0 1/3 0\n0 0 2/3\n",
            )
            .write("words.txt", "0.5\n-0.5i\n")
            .write(
                "devices.txt",
                "1 0\n0 1\n0 0\n\n0 0.8\n0.6i 0.48\n0.8 0.36i\n\n0 -1\n1 0\n0 0\n",
            );
        folder.bound(&format!("{arguments} -o c.json"));
        let real: Value = serde_json::from_str(&folder.read("c.json")).unwrap();
        if let Some((_, rule)) = HEAVY
            .iter()
            .find(|(problem, _)| arguments.starts_with(problem))
        {
            assert!(real["proof"].to_string().contains(rule), "{arguments}");
        }
        let (lower, upper) = (
            exact(&real["claim"]["lower"]),
            exact(&real["claim"]["upper"]),
        );
        for _ in 0..150 {
            let mut forged = real.clone();
            for _ in 0..rng.random_range(1..4) {
                let mut all = Vec::new();
                pointers(&forged["proof"], "/proof".into(), &mut all);
                // Of two places the shallower one, since a whole witness or probe is the more dangerous edit.
                let place = [all.choose(&mut rng).unwrap(), all.choose(&mut rng).unwrap()]
                    .into_iter()
                    .min_by_key(|p| p.len());
                edit(
                    forged.pointer_mut(place.unwrap()).unwrap(),
                    factors.choose(&mut rng).unwrap(),
                    &mut rng,
                );
            }
            let (side, false_bound) = if rng.random() {
                ("lower", upper.clone() + Rational::from((1, 1_000_000)))
            } else {
                ("upper", lower.clone() - Rational::from((1, 1_000_000)))
            };
            forged["claim"][side] = Fraction::from(false_bound).to_string().into();
            let file = forged.to_string();
            assert!(
                modecert::verify(file.as_bytes()).is_err(),
                "{arguments}: {file}"
            );
            // Stronger: whatever either edited side proves, with its line moved as low as it will go, is true.
            let Ok(Certificate { problem, proof, .. }) = Certificate::from_json(file.as_bytes())
            else {
                continue;
            };
            let problem = ValidProblem::new(problem).unwrap();
            let (below, above) = (
                prove_lower(&problem, proof.lower),
                prove_upper(&problem, proof.upper, 12),
            );
            assert!(
                below.iter().all(|proved| *proved.bound() <= upper),
                "{arguments}: {file}"
            );
            assert!(
                above.iter().all(|proved| *proved.bound() >= lower),
                "{arguments}: {file}"
            );
            passed += usize::from(below.is_ok() && above.is_ok());
        }
        passed
    };
    let passed: usize = problems.par_iter().enumerate().map(trial).sum();
    assert!(
        passed > 500,
        "only {passed} edited proofs got through to a bound"
    );
}

#[test]
fn damaged_certificates_never_panic() {
    let honest: Value =
        serde_json::from_slice(&std::fs::read(root().join("tests/forgeries.json")).unwrap())
            .unwrap();
    let texts: Vec<String> = honest["honest"]
        .as_object()
        .unwrap()
        .values()
        .map(Value::to_string)
        .collect();
    let pieces = [
        "0",
        "1",
        "9",
        "-",
        "e",
        "[",
        "]",
        "{",
        "}",
        "\"",
        ",",
        " ",
        "",
        "null",
        "99999999999999999999",
        "e999",
        "e-999",
        "000000",
    ];
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    let accepted = (0..rounds).into_par_iter().filter(|&seed: &u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut text = texts.choose(&mut rng).unwrap().clone();
        for _ in 0..rng.random_range(1..4) {
            let digits: Vec<usize> = text
                .match_indices(|c: char| c.is_ascii_digit())
                .map(|(at, _)| at)
                .collect();
            let at = if rng.random_bool(0.8) {
                *digits.choose(&mut rng).unwrap()
            } else {
                rng.random_range(0..text.len())
            };
            text.replace_range(
                at..at + rng.random_range(0..2),
                pieces.choose(&mut rng).unwrap(),
            );
        }
        let value = |text: String| text.parse::<Fraction>().unwrap().value().clone();
        modecert::verify(text.as_bytes())
            .inspect(|claim| assert!(value(claim.lower()) <= value(claim.upper()), "{text}"))
            .is_ok()
    });
    assert!(accepted.count() > 0);
}
