//! Games that the format allows, but whose proof could not be found, written or checked. They are refused before any work.

use crate::plan::{FACTORISATIONS, order};
use modecert_model::{Problem, State, StatedTask, limits};

/// The largest order at which states with forbidden answers are solved.
const FORBIDDING_ORDER: usize = 80;
/// The bytes that a number of a state takes beside its text, and those that each entry of a matrix adds to a proof.
const BYTES_PER_NUMBER: usize = 18;
const BYTES_PER_ENTRY: usize = 70;
/// The commas that are left to the proof and to the rest of the problem.
const OTHER_COMMAS: usize = 20_000;

/// Why a problem is out of reach, and what to do about it.
pub fn refusal(problem: &Problem, digits: u32) -> Option<String> {
    // Their block is cut down to what is in reach.
    if problem.statement().modes.gaussian().is_some() {
        return None;
    }
    let (game, order) = (problem.game()?, order(problem, digits));
    let states = problem.statement().modes.states().unwrap_or_default();
    let numbers = || {
        states
            .iter()
            .flat_map(|(State::Kets(rows) | State::Matrix(rows))| rows)
            .flatten()
    };
    let text: usize = numbers()
        .map(|number| number.as_str().len() + BYTES_PER_NUMBER)
        .sum();
    let most_answers = FACTORISATIONS / order.pow(3);

    if text + BYTES_PER_ENTRY * order * order > limits::FILE_BYTES
        || numbers().count() + OTHER_COMMAS > limits::COMMAS
    {
        Some("the states would not fit in a certificate, which has at most 64 MiB and a million numbers; use a lower cutoff, or fewer states".into())
    } else if game.forbids() && !states.is_empty() && order > FORBIDDING_ORDER {
        Some(format!(
            "with no errors allowed, the states may span at most {FORBIDDING_ORDER} dimensions, but these take {order}; allow a few, with --task min-error --max-error 1e-6 or a --false-alarm above 0"
        ))
    } else if game.answers.len() > most_answers {
        Some(format!(
            "a game in {order} dimensions may have at most {most_answers} answers, but this one has {}; {}",
            game.answers.len(),
            fewer_answers(problem),
        ))
    } else {
        None
    }
}

fn fewer_answers(problem: &Problem) -> &'static str {
    let statement = problem.statement();
    let is_plain = statement.labels.is_none()
        && statement.limit.is_none()
        && matches!(
            statement.task,
            StatedTask::MinError | StatedTask::Unambiguous
        );
    let is_short_ket = |state: &State| state.width() == 1 && state.dimension() <= limits::MODES;
    let states = statement.modes.states().unwrap_or_default();
    match is_plain && states.len() <= limits::MODES && states.iter().all(is_short_ket) {
        true => "for this task on pure states, use vectors:FILE --probe fock:1, with one ket a row",
        false => "ask for fewer different --labels",
    }
}
