//! Energies and transmittances at the edge of what can be written still give a narrow interval, in a file that opens.

use crate::support::{TASKS, drafted, proved, settings, steps};
use modecert_model::{Modes, Problem, Statement, Task};
use modecert_solve::{Step, When};
use rug::Rational;
use rug::ops::Pow;

/// The first method that is tried for these digits must reach them.
fn assert_narrow(statement: Statement, digits: u32) {
    assert_narrow_by(|step| step.when != When::Reserve, statement, digits);
}

fn assert_narrow_by(is_meant: fn(&Step) -> bool, statement: Statement, digits: u32) {
    let problem = Problem::new(statement).unwrap();
    let first = steps(&problem, digits).into_iter().find(is_meant);
    let (lower, upper) = proved(
        &problem,
        drafted(&problem, &first.unwrap()).unwrap(),
        digits + 3,
    );
    let width = upper - lower;
    assert!(
        width <= Rational::from((1, 10)).pow(digits),
        "the width is {:e} at {digits} digits for {:?}",
        width.to_f64(),
        problem.statement(),
    );
}

const FAMILIES: [Modes; 3] = [Modes::Fourier(2), Modes::Psk(3), Modes::Dps(2)];

#[test]
fn faint_light_in_every_setting() {
    for (nbar, digits) in [
        ("1e-30", 9),
        ("1e-320", 30),
        ("1e-1000", 9),
        ("1e-900", 150),
    ] {
        for modes in &FAMILIES {
            for statement in TASKS
                .into_iter()
                .flat_map(|task| settings(modes, task, nbar))
            {
                assert_narrow(statement, digits);
            }
        }
    }
}

#[test]
fn a_channel_that_passes_next_to_nothing() {
    for modes in &FAMILIES {
        for task in TASKS {
            let [_, _, _, idler, alone, _] = settings(modes, task, "1");
            for mut statement in [idler, alone] {
                statement.loss.as_mut().unwrap().transmittance = "1e-1000".parse().unwrap();
                assert_narrow(statement, 9);
            }
        }
    }
}

/// The states differ by 10⁻¹⁰⁰, which matters at 150 digits, so the vectors that tell them apart have length 10¹⁰⁰.
#[test]
fn long_measurement_vectors_get_the_precision_that_they_need() {
    let [channel, ..] = settings(
        &Modes::Two("0.6".parse().unwrap()),
        Task::MinError,
        "1e-200",
    );
    assert_narrow_by(
        |step| step.method.is_exact() && step.when != When::Reserve,
        channel,
        150,
    );
}
