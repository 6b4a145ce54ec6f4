//! Seeded random games, from the solver to both checkers.

use crate::support::*;
use modecert::{Question, Scenario};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

fn table(rows: usize, columns: usize, mut entry: impl FnMut(usize) -> String) -> String {
    let mut row = |_| (0..columns).map(&mut entry).collect::<Vec<_>>().join(",");
    (0..rows).map(&mut row).collect::<Vec<_>>().join("\n")
}

/// 2 to 8 modes of any rank, with any priors, in either scenario.
fn modes(rng: &mut ChaCha8Rng, folder: &Folder) -> (Question, usize) {
    let count = rng.random_range(2..=8);
    let (rank, complex) = (rng.random_range(1..=count), rng.random_bool(0.7));
    let amplitude = |a: usize| {
        let re: i32 = rng.random_range(if a == 0 { 1..10 } else { -9..10 });
        format!(
            "{re}{:+}i",
            if complex { rng.random_range(-9..10) } else { 0 }
        )
    };
    folder.write("v.csv", table(count, rank, amplitude));
    let shares: Vec<u32> = (0..count)
        .map(|_| rng.random_range(1..40u32).pow(2))
        .collect();
    let priors: Vec<String> = shares
        .iter()
        .map(|share| format!("{share}/{}", shares.iter().sum::<u32>()))
        .collect();
    let nbar = format!("{:.2e}", 10f64.powf(rng.random_range(-3.0..1.0)));
    let question = Question::about(&format!("vectors:{}", folder.path("v.csv").display())).unwrap();
    let question = question.scenario(*[Scenario::Channel, Scenario::Source].choose(rng).unwrap());
    (
        question
            .nbar(&nbar)
            .unwrap()
            .priors(&priors.join(","))
            .unwrap(),
        count,
    )
}

/// Every task, with every limit that it takes.
fn game(rng: &mut ChaCha8Rng, folder: &Folder) -> Question {
    let (question, count) = modes(rng, folder);
    let kind = rng.random_range(0..11);
    if kind == 10 {
        let answers = rng.random_range(2..=6);
        folder.write(
            "r.csv",
            table(count, answers, |_| format!("{}/8", rng.random_range(0..=8))),
        );
        return question
            .task(&format!("rewards:{}", folder.path("r.csv").display()))
            .unwrap();
    }
    let different = if kind >= 8 {
        2
    } else {
        rng.random_range(2..=count)
    };
    let mut labels: Vec<String> = (0..count)
        .map(|x| {
            if x < different {
                x
            } else {
                rng.random_range(0..different)
            }
            .to_string()
        })
        .collect();
    labels.shuffle(rng);
    let task = if kind < 4 { "exclude" } else { "min-error" };
    let question = question.task(task).unwrap().labels(&labels);
    let small = format!("{:.2e}", 10f64.powf(rng.random_range(-5.0..-0.3)));
    match kind {
        8 => question.false_alarm(&small),
        9 => question.false_alarm("0"),
        _ if kind % 4 == 1 => question.max_error("0"),
        _ if kind % 4 == 2 => question.max_error(&small),
        _ if kind % 4 == 3 => question.inconclusive(&format!("{:.3}", rng.random::<f64>())),
        _ => Ok(question),
    }
    .unwrap()
}

#[test]
fn five_hundred_random_games_reach_the_width_and_pass_both_checkers() {
    (0..10u64).into_par_iter().for_each(|batch| {
        let folder = Folder::new();
        for seed in 50 * batch..50 * (batch + 1) {
            let bound = game(&mut ChaCha8Rng::seed_from_u64(seed), &folder)
                .bound()
                .unwrap();
            assert_eq!(bound.why_wide(), None, "seed {seed}");
            folder.write(&format!("proofs/{seed}.json"), bound.certificate());
        }
        folder.verify_twice("proofs");
    });
}
