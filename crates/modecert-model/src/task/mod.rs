//! What the receiver is asked, in the user's terms, and the game that this stands for.

mod exclude;
mod guess;
mod labels;
mod limit;
mod rewards;

pub use labels::Labels;
pub use limit::Limit;

use crate::{Answer, Error, Fault, Fraction, Game, Part, Probe, Statement, limits};
use rug::Rational;
use serde::{Deserialize, Serialize};

const NOTHING_FORBIDDEN: &str = "with noise, and for Gaussian states, no answer can be forbidden outright: the proof sees only \
    finitely many photon numbers, and so cannot show that an error never occurs. Allow a few, with --task min-error \
    --max-error 1e-6 or a --false-alarm above 0";

/// What counts as success.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    /// A right guess, where the receiver must always guess.
    MinError,
    /// An answer, where the receiver may decline but may never be wrong.
    Unambiguous,
}

/// Any task, of which each [`Task`] is one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StatedTask {
    /// Name the label that was sent.
    MinError,
    /// The same, where the receiver may decline but may never be wrong.
    Unambiguous,
    /// Name a label that was not sent.
    Exclude,
    /// Earn the reward that stands in the row of the mode and the column of the answer.
    Rewards(Vec<Vec<Fraction>>),
}

impl From<Task> for StatedTask {
    fn from(task: Task) -> Self {
        match task {
            Task::MinError => Self::MinError,
            Task::Unambiguous => Self::Unambiguous,
        }
    }
}

/// R(x, a), with a list over the modes for each answer.
type Table = Vec<Vec<Rational>>;

impl StatedTask {
    fn table(&self, statement: &Statement, labels: &Labels) -> Result<Table, Fault> {
        match self {
            Self::MinError | Self::Unambiguous => Ok(guess::table(labels)),
            Self::Exclude => Ok(exclude::table(labels)),
            Self::Rewards(rows) => rewards::table(rows, statement, labels),
        }
    }
}

/// A problem's task, in the form that proofs address.
#[derive(Clone, Debug, PartialEq)]
pub enum Scoring {
    /// Each mode is its own answer, and there is no limit. These games have shorter rules of their
    /// own, and so may have very many modes.
    Plain(Task),
    /// Any other game.
    Game(Game),
}

impl Scoring {
    /// The scoring of a statement with valid priors and this many modes.
    pub(crate) fn of(statement: &Statement, count: &rug::Integer) -> Result<Self, Fault> {
        let is_plain = statement.labels.is_none()
            && statement.limit.is_none()
            && statement.mode_transmittance.is_none()
            && statement.modes.devices().is_none()
            && statement.modes.have_overlaps();
        match statement.task {
            StatedTask::MinError if is_plain => return Ok(Self::Plain(Task::MinError)),
            StatedTask::Unambiguous if is_plain => return Ok(Self::Plain(Task::Unambiguous)),
            StatedTask::MinError
            | StatedTask::Unambiguous
            | StatedTask::Exclude
            | StatedTask::Rewards(_) => {}
        }
        let count = count.to_usize().unwrap_or(usize::MAX);
        most_modes(statement, count).map_err(Part::Modes.blame())?;
        let game = game(statement, count)?;
        let part = if statement.limit.is_some() {
            Part::Limit
        } else {
            Part::Task
        };
        part.require(
            statement.modes.gaussian().is_none() || !game.forbids(),
            NOTHING_FORBIDDEN,
        )?;
        Ok(Self::Game(game))
    }
}

/// Refuses a game with too many modes. States have a limit of their own.
fn most_modes(statement: &Statement, count: usize) -> Result<(), Error> {
    if statement.mode_transmittance.is_some() {
        return limits::at_most(
            "with a loss that differs between them, the number of modes",
            count,
            limits::GAME_MODES,
        );
    }
    let is_large_kind = match statement.probe {
        Some(Probe::Best) => false,
        Some(Probe::Weights(_)) => statement.loss.is_none(),
        Some(Probe::Coherent | Probe::Fock(_)) | None => true,
    };
    match (statement.modes.states(), is_large_kind) {
        (Some(_), _) => Ok(()),
        (None, true) => limits::at_most(
            "in a game, the number of modes or codewords",
            count,
            limits::MODES,
        ),
        (None, false) => limits::at_most(
            "in a game with the best probe, or with weights under loss, the number of modes",
            count,
            limits::GAME_MODES,
        ),
    }
}

fn game(statement: &Statement, count: usize) -> Result<Game, Fault> {
    // 1. The rewards of the task, weighted by the priors.
    let labels = Labels::new(statement.labels.as_deref(), count)?;
    let answers = match &statement.task {
        StatedTask::Rewards(rows) => rows.first().map_or(0, Vec::len).min(limits::ANSWERS),
        StatedTask::MinError | StatedTask::Unambiguous | StatedTask::Exclude => labels.names.len(),
    };
    limits::at_most(
        &format!("for {count} states, the number of answers, or of different labels,"),
        answers,
        limits::PAIRS / count,
    )
    .map_err(Part::Labels.blame())?;
    let table = statement.task.table(statement, &labels)?;
    let priors: Vec<Rational> = match &statement.priors {
        Some(priors) => priors.iter().map(|q| q.value().clone()).collect(),
        None => vec![(1, count).into(); count],
    };
    let weighted = |rewards: &Vec<Rational>| {
        Answer::free(
            rewards
                .iter()
                .zip(&priors)
                .map(|(r, q)| (r * q).into())
                .collect(),
        )
    };
    let game = Game {
        answers: table.iter().map(weighted).collect(),
        budget: None,
    };

    // 2. The limit. The unambiguous task is minimum error with no error allowed.
    let no_error = Limit::MaxError(Rational::new().into());
    let limit = match (&statement.task, &statement.limit) {
        (StatedTask::Unambiguous, limit) => {
            Part::Limit.require(
                limit.is_none(),
                "the unambiguous task is min-error with max-error 0, and takes no other limit",
            )?;
            &no_error
        }
        (StatedTask::MinError | StatedTask::Exclude | StatedTask::Rewards(_), limit) => match limit
        {
            Some(limit) => limit,
            None => return Ok(game),
        },
    };
    limit.restrict(game, &statement.task, &table, &priors, &labels)
}
