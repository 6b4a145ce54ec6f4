//! The first step of a plan, the blind guess and the ceiling, is accepted in every setting, light and task.

use crate::support::{TASKS, drafted, fractions, lights, proved, settings, steps};
use modecert_model::{Modes, Probe, Problem, Statement, Task};
use modecert_solve::{Draft, Error};

fn blind(problem: &Problem) -> Result<Draft, Error> {
    drafted(problem, &steps(problem, 9)[0])
}

fn interval(statement: Statement) -> (f64, f64) {
    let problem = Problem::new(statement).unwrap();
    let (lower, upper) = proved(&problem, blind(&problem).unwrap(), 12);
    (lower.to_f64(), upper.to_f64())
}

/// Every statement about these modes proves a blind guess worth `guess`, and an upper bound above that.
fn assert_accepted(modes: Modes, priors: Option<&[&str]>, energies: &[&str], guess: f64) {
    for task in TASKS {
        let least = if task == Task::MinError { guess } else { 0.0 };
        let in_settings = energies
            .iter()
            .flat_map(|nbar| settings(&modes, task, nbar));
        for mut statement in in_settings.flat_map(|statement| lights(&statement)) {
            statement.priors = priors.map(fractions);
            let (lower, upper) = interval(statement.clone());
            assert!(
                least - 1e-11 <= lower && lower <= upper,
                "[{lower}, {upper}] for {statement:?}"
            );
        }
    }
}

const ENERGIES: &[&str] = &["0", "1e-900", "0.7", "1e15"];

#[test]
fn dense_modes() {
    assert_accepted(Modes::Fourier(3), None, ENERGIES, 1.0 / 6.0);
}

#[test]
fn identical_modes_with_unequal_priors() {
    let phases = ["0", "1", "0"].map(|phase| phase.parse().unwrap());
    assert_accepted(
        Modes::Phases(phases.into()),
        Some(&["0.1", "0.2", "0.7"]),
        ENERGIES,
        0.7,
    );
}

#[test]
fn symmetric_modes() {
    assert_accepted(Modes::Psk(4), None, ENERGIES, 0.25);
    assert_accepted(Modes::Dps(2), None, ENERGIES, 0.25);
    assert_accepted(Modes::Dps(1), Some(&["0", "1"]), ENERGIES, 1.0);
}

#[test]
fn the_largest_symmetric_families() {
    assert_accepted(Modes::Psk(16_384), None, &["0.7"], 1.0 / 16_384.0);
    assert_accepted(Modes::Dps(255), None, &["1e15"], 0.0);
}

#[test]
fn too_many_groups_for_a_cheap_guess() {
    assert_accepted(Modes::Fourier(33), None, &["0.7"], 0.0);
}

#[test]
fn the_most_dense_modes_stay_within_the_allowance_of_work() {
    let [mut channel, ..] = settings(&Modes::Fourier(256), Task::Unambiguous, "0.7");
    channel.probe = Some(Probe::Coherent);
    assert_eq!(interval(channel), (0.0, 1.0));
}

#[test]
fn modes_that_no_proof_can_hold_are_refused_by_name() {
    let [mut channel, ..] = settings(&Modes::Psk(1000), Task::MinError, "1e15");
    channel.probe = Some(Probe::Coherent);
    let error = blind(&Problem::new(channel).unwrap()).unwrap_err();
    assert!(error.to_string().contains("the number of modes"), "{error}");
}
