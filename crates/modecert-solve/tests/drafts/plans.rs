//! The plan for every task in every setting.

use crate::support::{fractions, settings, steps};
use modecert_model::{
    GaussianState, GaussianStates, Limit, Modes, Probe, Problem, State, StatedTask, Statement, Task,
};
use modecert_solve::{Method, Precision, Sides, Step, When};
use std::fmt::Write;

/// Every task, on a statement about four modes or states.
fn tasks(statement: &Statement) -> [(&'static str, Statement); 9] {
    let with = |task: StatedTask, limit: Option<Limit>, labels: Option<[&str; 4]>| {
        let mut statement = statement.clone();
        (statement.task, statement.limit) = (task, limit);
        statement.labels = labels.map(|labels| labels.map(String::from).into());
        statement
    };
    let (small, halves) = (|| "0.03".parse().unwrap(), Some(["a", "a", "b", "b"]));
    let rewards = [["1", "0"], ["1/2", "1/4"], ["0", "1"], ["0", "1/3"]].map(|row| fractions(&row));
    [
        ("min-error", with(StatedTask::MinError, None, None)),
        ("unambiguous", with(StatedTask::Unambiguous, None, None)),
        ("labels", with(StatedTask::MinError, None, halves)),
        (
            "labels, unambiguous",
            with(StatedTask::Unambiguous, None, halves),
        ),
        ("exclude", with(StatedTask::Exclude, None, None)),
        (
            "rewards",
            with(StatedTask::Rewards(rewards.into()), None, None),
        ),
        (
            "max-error",
            with(StatedTask::MinError, Some(Limit::MaxError(small())), None),
        ),
        (
            "inconclusive",
            with(
                StatedTask::MinError,
                Some(Limit::Inconclusive(small())),
                None,
            ),
        ),
        (
            "false-alarm",
            with(
                StatedTask::MinError,
                Some(Limit::FalseAlarm(small())),
                halves,
            ),
        ),
    ]
}

/// Every setting, with its best probe and with a fixed one.
fn all_settings() -> Vec<(&'static str, Statement)> {
    let [channel, source, lossy_source, idler, lossy, reference] =
        settings(&Modes::Fourier(2), Task::MinError, "1");
    let fixed = |statement: &Statement| {
        let mut statement = statement.clone();
        (statement.probe, statement.nbar) =
            (Some(Probe::Weights(fractions(&["1/2", "0", "1/2"]))), None);
        statement
    };
    let heavy = |statement: &Statement| {
        let mut statement = statement.clone();
        statement.loss.as_mut().unwrap().transmittance = "1e-6".parse().unwrap();
        statement.nbar = Some("1e6".parse().unwrap());
        statement
    };
    let ket =
        |entries: [&str; 2]| State::Kets(vec![entries.map(|entry| entry.parse().unwrap()).into()]);
    let states = Modes::States(
        [["1", "0"], ["0", "1"], ["1", "1"], ["1", "-1"]]
            .map(ket)
            .into(),
    );
    let codewords =
        ["1", "i", "-1", "-i"].map(|alpha| GaussianState::Coherent(vec![alpha.parse().unwrap()]));
    let noisy = GaussianStates {
        thermal: "0.1".parse().unwrap(),
        ..GaussianStates::new(codewords.into())
    };
    let unequal = |statement: &Statement| {
        let mut statement = statement.clone();
        statement.mode_transmittance = Some(fractions(&["1", "1/2", "1", "0"]));
        statement
    };
    let device = |columns: [[&str; 2]; 2]| {
        columns
            .map(|column| column.map(|entry| entry.parse().unwrap()).into())
            .into()
    };
    let mut devices = channel.clone();
    devices.modes = Modes::Devices(
        ["1", "i", "-1", "-i"]
            .map(|phase| device([["1", "0"], ["0", phase]]))
            .into(),
    );
    vec![
        ("channel", channel.clone()),
        ("channel, fixed probe", fixed(&channel)),
        ("source", source.clone()),
        ("source, fixed probe", fixed(&source)),
        ("source, loss", lossy_source.clone()),
        ("source, heavy loss", heavy(&lossy_source)),
        ("idler", idler.clone()),
        ("idler, fixed probe", fixed(&idler)),
        ("idler, heavy loss", heavy(&idler)),
        ("loss", lossy.clone()),
        ("loss, fixed probe", fixed(&lossy)),
        ("heavy loss", heavy(&lossy)),
        ("unequal loss, idler", unequal(&idler)),
        ("unequal loss", unequal(&lossy)),
        ("unequal loss, fixed probe", unequal(&fixed(&lossy))),
        ("weak reference", reference),
        ("devices", devices),
        ("states", Statement::bare(states, Task::MinError)),
        (
            "noise",
            Statement::bare(Modes::Gaussian(noisy), Task::MinError),
        ),
    ]
}

fn brief(step: &Step) -> String {
    let name = step.method.name();
    let side = match step.sides {
        Sides::Lower => "≥",
        Sides::Upper => "≤",
        Sides::Both => "",
    };
    match step.when {
        When::Wide | When::Always => format!("{name}{side}"),
        When::Reserve => format!("({name}{side})"),
        When::Rescue | When::Near(_) => format!("[{name}{side}]"),
    }
}

#[test]
fn every_task_has_a_real_method_for_each_side_in_every_setting() {
    let mut table = String::from(
        "The steps in doubles. ≥ lower bound only, ≤ upper bound only, (in reserve), [if the exact method falls short]\n",
    );
    for (setting, statement) in all_settings() {
        writeln!(table, "\n{setting}").unwrap();
        for (task, statement) in tasks(&statement) {
            let Ok(problem) = Problem::new(statement) else {
                writeln!(table, "  {task:<21}refused").unwrap();
                continue;
            };
            let plan = steps(&problem, 9);
            assert_eq!(plan[0].method, Method::Blind, "{task}, {setting}");
            let is_real = |step: &&Step| {
                step.method != Method::Blind && matches!(step.when, When::Wide | When::Always)
            };
            for side in [Sides::Lower, Sides::Upper] {
                let mut real = plan.iter().filter(is_real);
                assert!(
                    real.any(|step| [side, Sides::Both].contains(&step.sides)),
                    "no {side:?} bound for {task}, {setting}"
                );
            }
            let in_doubles = plan
                .iter()
                .filter(|step| step.effort.precision == Precision::Bits53);
            writeln!(
                table,
                "  {task:<21}{}",
                Vec::from_iter(in_doubles.map(brief)).join(" ")
            )
            .unwrap();
        }
    }
    insta::assert_snapshot!(table);
}

/// The rows of the manual's table, each with the settings that it stands for.
const ROWS: [(&str, &[&str]); 11] = [
    ("modes, channel", &["channel", "channel, fixed probe"]),
    ("… with a weak reference", &["weak reference"]),
    (
        "… under loss, with an idler",
        &["idler", "idler, fixed probe"],
    ),
    (
        "… under loss, with no idler",
        &["loss", "loss, fixed probe"],
    ),
    (
        "… with a loss for each mode, and an idler",
        &["unequal loss, idler"],
    ),
    (
        "… with a loss for each mode, and no idler",
        &["unequal loss", "unequal loss, fixed probe"],
    ),
    ("modes, source", &["source", "source, fixed probe"]),
    ("… under loss", &["source, loss"]),
    ("devices", &["devices"]),
    ("states, or codewords with no noise", &["states"]),
    ("noisy codewords, or Gaussian states", &["noise"]),
];

#[test]
fn the_table_in_the_manual_is_that_of_the_plan() {
    let mark = |statement: Statement| match Problem::new(statement) {
        Err(_) => "refused",
        Ok(problem)
            if steps(&problem, 9)
                .iter()
                .any(|step| step.method.is_exact() && step.sides == Sides::Both) =>
        {
            "tight"
        }
        Ok(_) => "gap",
    };
    let (manual, settings) = (include_str!("../../../../docs/tasks.md"), all_settings());
    for (title, names) in ROWS {
        for name in names {
            let (_, statement) = settings.iter().find(|(own, _)| own == name).unwrap();
            // The manual has one column for a task with and without labels.
            let columns = tasks(statement).map(|(_, statement)| mark(statement));
            assert_eq!(columns[..2], columns[2..4]);
            let row = format!("| {title} | {} |", columns[2..].join(" | "));
            assert!(manual.lines().any(|line| line == row), "{row}");
        }
    }
}

#[test]
fn a_game_on_many_modes_with_a_fixed_probe_starts_with_polar_factors() {
    let first = |task: StatedTask, limit: Option<Limit>| {
        let [mut channel, ..] = settings(&Modes::Psk(100), Task::MinError, "1");
        (channel.probe, channel.task, channel.limit) = (Some(Probe::Coherent), task, limit);
        let plan = steps(&Problem::new(channel).unwrap(), 9);
        plan.iter()
            .find(|step| step.when == When::Wide)
            .unwrap()
            .method
    };
    let no_errors = Limit::MaxError("0".parse().unwrap());
    assert_eq!(first(StatedTask::Exclude, None), Method::Polar);
    assert_eq!(first(StatedTask::Exclude, Some(no_errors)), Method::Channel);
}

#[test]
fn a_large_symmetric_family_is_diluted_under_heavy_loss() {
    let [.., mut idler, _, _] = settings(&Modes::Psk(40), Task::MinError, "1e6");
    idler.loss.as_mut().unwrap().transmittance = "1e-6".parse().unwrap();
    let plan = steps(&Problem::new(idler).unwrap(), 9);
    assert!(plan.iter().any(|step| step.method == Method::Diluted));
}
