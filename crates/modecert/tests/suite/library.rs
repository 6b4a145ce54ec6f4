//! The library alone: each thing that the command does, with no file and no process.

use crate::support::*;
use modecert::{
    Array, Claims, Error, Family, Outcome, Progress, Quantity, Question, Scenario, Task,
};
use num_complex::Complex64;

fn helstrom(overlap: f64) -> f64 {
    (1.0 + (1.0 - overlap * overlap).sqrt()) / 2.0
}

fn two_modes(task: Task) -> Question {
    Question::new("two:0.4", Scenario::Channel, task).unwrap()
}

#[test]
fn an_array_gives_the_certificate_that_its_file_gives() {
    let entries = [
        1.0.into(),
        Complex64::new(0.3, -0.1),
        Complex64::new(0.3, 0.1),
        1.0.into(),
    ];
    let question = Question::of(Family::Gram, &Array::new(&[2, 2], entries)).unwrap();
    let bound = question
        .task("min-error")
        .unwrap()
        .probe("fock:1")
        .unwrap()
        .bound()
        .unwrap();
    assert!(
        bound
            .verified()
            .interval()
            .contains(&helstrom(0.1f64.sqrt()))
    );

    let folder = Folder::new();
    folder.write("k.csv", "1,0.3-0.1i\n0.3+0.1i,1");
    folder
        .run("bound gram:k.csv --task min-error --probe fock:1 -o k.json")
        .exits(0);
    assert_eq!(folder.read("k.json"), bound.certificate());
}

#[test]
fn a_bad_array_is_refused_with_its_place() {
    let message = |shape: &[usize], entries: &[f64]| {
        Question::of(Family::Vectors, &Array::new(shape, entries))
            .unwrap_err()
            .to_string()
    };
    assert!(message(&[2, 2], &[1.0, 0.0, 1.0]).contains("has 4 entries, but 3 are given"));
    assert!(message(&[2, 2], &[1.0, 0.0, f64::NAN, 1.0]).contains("row 2, column 1"));
    assert!(message(&[4], &[1.0; 4]).contains("a matrix has 2 dimensions"));
    assert!(message(&[usize::MAX, 2], &[]).contains("a limit is passed"));
}

#[test]
fn rewards_and_labels_come_from_memory() {
    let question = two_modes(Task::MinError).probe("fock:1").unwrap();
    let halves = question
        .clone()
        .rewards(&Array::new(&[2, 2], [0.5, 0.0, 0.0, 0.5]))
        .unwrap();
    assert!(
        halves
            .bound()
            .unwrap()
            .verified()
            .interval()
            .contains(&(helstrom(0.4) / 2.0))
    );
    let named = question.labels(["a, b", "c"]).bound().unwrap();
    assert_eq!(named.receiver().answers().unwrap(), ["a, b", "c"]);
}

#[test]
fn the_band_holds_the_curve_between_the_samples() {
    let roc = |alarm: f64| ((0.16 * alarm).sqrt() + (0.84 * (1.0 - alarm)).sqrt()).powi(2);
    let with = |probe| two_modes(Task::MinError).probe(probe).unwrap();
    type Curve<'a> = &'a dyn Fn(f64) -> f64;
    let cases: [(Question, Quantity, &str, Curve, f64); 4] = [
        (
            with("best"),
            Quantity::Energy,
            "0.01:0.9:log:7",
            &|nbar| helstrom(1.0 - 0.6 * nbar),
            0.025,
        ),
        (
            with("coherent"),
            Quantity::Energy,
            "0.01:0.9:log:7",
            &|nbar| helstrom((-0.6 * nbar).exp()),
            0.2,
        ),
        (
            with("fock:1"),
            Quantity::FalseAlarm,
            "0.001:0.15:log:7",
            &roc,
            0.02,
        ),
        (
            with("fock:1"),
            Quantity::Inconclusive,
            "0:0.4:lin:5",
            &|q| (1.0 - q + (0.6 * (1.4 - 2.0 * q)).sqrt()) / 2.0,
            0.01,
        ),
    ];
    for (question, quantity, range, curve, widest) in cases {
        let (lower, upper) = question
            .sweep(quantity, range, &Progress::new())
            .unwrap()
            .band();
        assert!(lower.len() > 500);
        for ((x, low), (_, high)) in lower.into_iter().zip(upper) {
            assert!(
                low <= curve(x) && curve(x) <= high && high - low < widest,
                "{quantity:?} at {x}"
            );
        }
    }
}

/// The optimum is min(2n̄, 1), so its corner lies where the first sample's line meets the level 1.
#[test]
fn the_drawn_edge_passes_over_a_corner_of_the_curve() {
    let question = Question::new("psk:2", Scenario::Channel, Task::Unambiguous).unwrap();
    let (_, upper) = question
        .sweep(Quantity::Energy, "0.1,97", &Progress::new())
        .unwrap()
        .band();
    let [a, b] = upper
        .array_windows()
        .find(|[a, b]| a.0 <= 0.5 && 0.5 < b.0)
        .unwrap();
    assert!(a.1 + (b.1 - a.1) * (0.5 - a.0) / (b.0 - a.0) >= 1.0 - 1e-12);
}

#[test]
fn a_sweep_counts_its_points_and_knows_its_axis() {
    let (question, progress) = (two_modes(Task::Unambiguous), Progress::new());
    let sweep = question
        .sweep("nbar".parse().unwrap(), "0.01,0.1,1", &progress)
        .unwrap();
    assert_eq!((progress.stage().done, progress.stage().total), (3, 3));
    assert!(sweep.is_logarithmic() && sweep.svg().unwrap().contains("<svg"));
    for (value, bound) in sweep.points() {
        assert!(
            bound
                .unwrap()
                .verified()
                .interval()
                .contains(&(0.6 * value.parse::<f64>().unwrap()))
        );
    }
    let uneven = question
        .sweep(Quantity::Energy, "0.01,0.5,1", &progress)
        .unwrap();
    assert!(!uneven.is_logarithmic());
}

#[test]
fn the_least_energy_and_an_audit_are_values() {
    let energy = two_modes(Task::Unambiguous)
        .energy("0.3", &Progress::new())
        .unwrap();
    let [lower, upper] =
        [energy.lower(), energy.upper()].map(|end| end.unwrap().parse::<f64>().unwrap());
    assert!(lower <= 0.5 && 0.5 <= upper && energy.why_wide().is_none());

    let claims = Claims::from_file(root().join("tests/released/v1/claims.toml")).unwrap();
    let audit = claims.audit(None, &Progress::new()).unwrap();
    let refuted = audit
        .findings()
        .iter()
        .filter(|finding| finding.outcome() == Outcome::Refuted);
    assert_eq!((audit.findings().len(), refuted.count()), (5, 1));
}

#[test]
fn work_stops_when_it_is_asked_to() {
    let long = Question::new("fourier:8", Scenario::Channel, Task::MinError)
        .unwrap()
        .digits(150)
        .unwrap();
    let progress = Progress::new();
    std::thread::scope(|scope| {
        let work = scope.spawn(|| long.clone().nbar("1").unwrap().bound_watched(&progress));
        while progress.stage().activity.is_empty() {
            std::thread::yield_now();
        }
        progress.stop();
        assert_eq!(work.join().unwrap().unwrap_err(), Error::Stopped);
    });
    assert_eq!(
        long.sweep(Quantity::Energy, "1,2", &progress).unwrap_err(),
        Error::Stopped
    );
    assert_eq!(long.energy("0.9", &progress).unwrap_err(), Error::Stopped);
}
