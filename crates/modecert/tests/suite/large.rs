//! Large states, long kets and many codewords, against closed forms and against the interior-point method.

use crate::support::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::Rational;
use serde_json::Value;

fn noise(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count)
        .map(|_| f64::from(rng.next_u32() % 2001) / 1000.0 - 1.0)
        .collect()
}

/// A folder with these states in `s.npy`.
fn with_states(shape: &str, entries: &[f64]) -> Folder {
    let folder = Folder::new();
    folder.write("s.npy", npy(shape, entries));
    folder
}

/// The result, which must be as narrow as asked, and its certificate.
#[track_caller]
fn narrow(folder: &Folder, arguments: &str) -> (Value, Value) {
    let (run, certificate) = folder.certify(arguments);
    (run.exits(0).json(), certificate)
}

/// H diag(p) H for each distribution p, where H is a reflection. They commute, but no entry is 0.
fn turned(distributions: &[Vec<f64>]) -> Vec<f64> {
    let d = distributions[0].len();
    let h = |i: usize, j: usize| f64::from(u8::from(i == j)) - 2.0 / d as f64;
    let entry = |p: &[f64], at: usize| (0..d).map(|k| h(at / d, k) * p[k] * h(k, at % d)).sum();
    distributions
        .iter()
        .flat_map(|p| (0..d * d).map(move |at| entry(p, at)))
        .collect()
}

fn distributions(count: u64, d: usize) -> Vec<Vec<f64>> {
    let distribution = |seed| {
        let weights: Vec<f64> = noise(seed, d).iter().map(|x| x + 1.1).collect();
        weights
            .iter()
            .map(|weight| weight / weights.iter().sum::<f64>())
            .collect()
    };
    (0..count).map(distribution).collect()
}

/// A A† for each of `count` matrices A with d rows and `rank` columns.
fn mixed(count: u64, d: usize, rank: usize) -> Vec<f64> {
    let state = |seed| {
        let a = noise(seed, d * rank);
        let trace: f64 = a.iter().map(|x| x * x).sum();
        (0..d * d).map(move |at| {
            (0..rank)
                .map(|k| a[at / d * rank + k] * a[at % d * rank + k])
                .sum::<f64>()
                / trace
        })
    };
    (0..count).flat_map(state).collect()
}

#[test]
fn commuting_states_get_the_classical_optimum_in_the_lowest_version() {
    for (count, d, version) in [(2, 66, 3), (3, 24, 2)] {
        let p = distributions(count, d);
        let folder = with_states(&format!("({count}, {d}, {d})"), &turned(&p));
        let sum = |pick: fn(f64, f64) -> f64| {
            (0..d)
                .map(|k| p.iter().map(|p| p[k]).reduce(pick).unwrap())
                .sum::<f64>()
        };
        let (result, certificate) = narrow(&folder, "states:s.npy --task min-error");
        assert_proves(&result, sum(f64::max) / count as f64);
        assert_eq!(result["methods"]["lower"]["name"], "polar");
        assert_eq!(certificate["format"]["version"], version);
        assert_proves(
            &folder.bound("states:s.npy --task exclude"),
            1.0 - sum(f64::min) / count as f64,
        );
    }
}

/// Six dimensions are solved by interior points. With another system beside them that is the same for all, polar factors
/// must find the same optimum.
#[test]
fn polar_factors_agree_with_interior_points() {
    let (d, other) = (6, [0.4, 0.3, 0.2, 0.1]);
    let (small, large) = (mixed(3, d, d + 2), d * other.len());
    let entry = |at: usize| {
        let (x, i, j) = (at / (large * large), at / large % large, at % large);
        if i / d == j / d {
            small[(x * d + i % d) * d + j % d] * other[i / d]
        } else {
            0.0
        }
    };
    let tasks = [
        "min-error --priors 0.5,0.3,0.2",
        "exclude",
        "min-error --max-error 0.05",
        "min-error --inconclusive 0.3",
        "min-error --labels a,b,b --false-alarm 0.01",
    ];
    tasks.par_iter().for_each(|task| {
        let arguments = format!("states:s.npy --task {task}");
        let interior = with_states(&format!("(3, {d}, {d})"), &small).bound(&arguments);
        let entries = Vec::from_iter((0..3 * large * large).map(entry));
        let polar = with_states(&format!("(3, {large}, {large})"), &entries).bound(&arguments);
        let methods = [&interior, &polar].map(|result| &result["methods"]["upper"]["name"]);
        assert_eq!(methods, ["states", "polar"], "{task}");
        assert_meet(&interior, &polar);
    });
}

/// The orthogonal modes are never confused, so the limit is met as for two modes of the overlap 1/2.
#[test]
fn a_limit_on_many_modes_with_a_fixed_probe() {
    let row = |x: usize| {
        Vec::from_iter((0..24).map(|k| {
            if k == x {
                "1"
            } else if k / 2 == x / 2 {
                "2-sqrt(3)"
            } else {
                "0"
            }
        }))
        .join(",")
    };
    let folder = Folder::new();
    folder.write("v.csv", Vec::from_iter((0..24).map(row)).join("\n"));
    let result = folder.bound("vectors:v.csv --probe fock:1 --task min-error --max-error 0.01");
    assert_proves(&result, (0.1 + 0.5f64.sqrt()).powi(2));
    assert_eq!(result["methods"]["lower"]["name"], "polar");
}

#[test]
fn long_kets_are_solved_on_their_span() {
    let (length, overlap) = (3000, 0.6);
    let second = (0..length).map(|k| if k % 2 == 0 { 7.0 } else { -1.0 });
    let folder = with_states(
        &format!("(2, {length})"),
        &Vec::from_iter(std::iter::repeat_n(1.0, length).chain(second)),
    );
    let cases = [
        ("min-error", helstrom(overlap)),
        ("unambiguous", 1.0 - overlap),
        (
            "min-error --max-error 0.01",
            (0.1 + (1.0f64 - overlap).sqrt()).powi(2),
        ),
    ];
    for (task, value) in cases {
        let (result, certificate) = narrow(&folder, &format!("states:s.npy --task {task}"));
        assert_proves(&result, value);
        assert_eq!(certificate["proof"]["upper"]["basis"], "kets");
        let right = (0..2).map(|x| result["chances"][x][x].as_f64().unwrap() / 2.0);
        assert!((right.sum::<f64>() - value).abs() < 1e-8, "{task}");
    }
    let exact_value = Rational::from((9, 10));
    let fine = folder.bound("states:s.npy --task min-error --digits 30");
    assert!(exact(&fine["lower"]) <= exact_value && exact_value <= exact(&fine["upper"]));
    folder
        .run("bound states:s.npy --task min-error --measurement m.npy")
        .exits(2)
        .says("must be at most 512");
}

#[test]
fn mixed_states_of_low_rank_keep_their_optimum_in_a_larger_space() {
    let (d, large) = (7, 70);
    let small = mixed(3, d, 2);
    let entry = |at: usize| {
        let (x, i, j) = (at / (large * large), at / large % large, at % large);
        small[(x * d + i % d) * d + j % d] * d as f64 / large as f64
    };
    let own = with_states(&format!("(3, {d}, {d})"), &small);
    let spread = with_states(
        &format!("(3, {large}, {large})"),
        &Vec::from_iter((0..3 * large * large).map(entry)),
    );
    for task in ["min-error", "unambiguous", "min-error --max-error 0.02"] {
        let arguments = format!("states:s.npy --task {task}");
        let (result, certificate) = narrow(&spread, &arguments);
        assert_eq!(certificate["proof"]["lower"]["basis"], "kets");
        let (lower, upper) = ends(&own.bound(&arguments));
        assert!(
            lower - 1e-9 <= ends(&result).0 && ends(&result).1 <= upper + 1e-9,
            "{task}"
        );
    }
}

#[test]
fn a_tiny_error_rate_keeps_its_digits() {
    let d = 30;
    let state = |is_first: bool| {
        Vec::from_iter((0..d).map(|k| if (k < d / 2) == is_first { 1.0 } else { 1e-12 }))
    };
    let diagonal =
        |p: Vec<f64>| (0..d * d).map(move |at| if at / d == at % d { p[at / d] } else { 0.0 });
    let folder = with_states(
        &format!("(2, {d}, {d})"),
        &Vec::from_iter([true, false].map(state).into_iter().flat_map(diagonal)),
    );
    let arguments = "states:s.npy --task min-error --digits 20";
    let (result, rate) = (
        folder.bound(arguments),
        Rational::from((1, 1_000_000_000_001u64)),
    );
    let [lower, upper] = ["lower", "upper"].map(|side| exact(&result["failure"][side]));
    assert!(lower <= rate && rate <= upper);
    assert_eq!(upper + exact(&result["lower"]), 1);
    let text = folder
        .run(&format!("bound {arguments}"))
        .exits(0)
        .says("e-13 ≤ 1 − P ≤ ")
        .out;
    assert!(text.contains("    9.99999"), "{text}");
}

#[test]
fn the_failure_is_drawn_on_a_logarithmic_axis() {
    let folder = Folder::new();
    let sweep = "sweep psk:2 --scenario channel --probe coherent --task min-error --nbar 1:6:lin:6 --digits 14";
    let points = folder
        .run(&format!("{sweep} --json --plot f.svg --failure"))
        .exits(0)
        .json();
    let rate = exact(&points["points"][5]["failure"]["upper"]).to_f64();
    assert!(
        (rate / ((-24.0f64).exp() / 4.0) - 1.0).abs() < 0.01,
        "{rate}"
    );
    assert!(folder.read("f.svg").contains("1 − guessing probability"));
    folder
        .run(&format!("{sweep} --failure"))
        .exits(2)
        .says("--plot");
}

#[test]
fn many_labelled_kets_are_two_mixed_states() {
    // A quarter of each label is the ket of the other.
    let ket = |x: usize| {
        if (x.is_multiple_of(2)) == (x % 8 < 2) {
            [0.0, 1.0]
        } else {
            [1.0, 0.0]
        }
    };
    let folder = with_states("(800, 2)", &Vec::from_iter((0..800).flat_map(ket)));
    let labels = ["a,b"; 400].join(",");
    assert_proves(
        &narrow(
            &folder,
            &format!("states:s.npy --task min-error --labels {labels}"),
        )
        .0,
        0.75,
    );
    folder
        .run("bound states:s.npy --task min-error")
        .exits(2)
        .says("the number of answers, or of different labels, must be at most 327");
}

#[test]
fn what_is_out_of_reach_is_refused_with_advice() {
    with_states("(2, 65537)", &vec![1.0; 2 * 65537])
        .run("bound states:s.npy --task min-error")
        .exits(2)
        .says("at most 65536; write the kets in a basis of their span");
    Folder::new()
        .run("bound psk:400 --probe coherent --scenario channel --nbar 9 --task exclude")
        .exits(2)
        .says("may have at most 67 answers");
    let folder = with_states("(2, 81, 81)", &turned(&distributions(2, 81)));
    folder
        .run("bound states:s.npy --task unambiguous")
        .exits(2)
        .says("--task min-error --max-error 1e-6");
}
