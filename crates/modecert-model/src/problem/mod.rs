//! The physical problem: as it is stated, and in the normal form that proofs address.

mod setting;
mod statement;
mod supported;

pub use setting::{Light, Setting};
pub use statement::{Loss, Probe, Scenario, Statement};

use crate::{Fault, Game, Likeness, Part, Scoring, Task};
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};
use supported::{distribution, setting_and_light};

/// A valid problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Statement", into = "Statement")]
pub struct Problem {
    statement: Statement,
    count: Integer,
    scoring: Scoring,
    setting: Setting,
    light: Light,
}

impl Problem {
    /// Validates a statement, and refuses by name a combination that is not supported.
    pub fn new(statement: Statement) -> Result<Self, Fault> {
        let count = statement.modes.validate().map_err(Part::Modes.blame())?;
        Self::with_count(statement, count)
    }

    /// The same for another statement, whose modes are not validated again if they are these.
    pub fn restate(&self, statement: Statement) -> Result<Self, Fault> {
        if statement.modes == self.statement.modes {
            Self::with_count(statement, self.count.clone())
        } else {
            Self::new(statement)
        }
    }

    /// Validates all but the modes, of which there are so many.
    fn with_count(statement: Statement, count: Integer) -> Result<Self, Fault> {
        if let Some(priors) = &statement.priors {
            let given = priors.len();
            Part::Priors.require(
                count == given,
                format_args!("there are {count} modes, but {given} priors"),
            )?;
            distribution(Part::Priors, "priors", priors)?;
        }
        let scoring = Scoring::of(&statement, &count)?;
        let (setting, light) = setting_and_light(&statement, &count)?;
        Ok(Self {
            statement,
            count,
            scoring,
            setting,
            light,
        })
    }

    /// The problem as it was written.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// N, the number of modes.
    pub fn count(&self) -> &Integer {
        &self.count
    }

    /// What the receiver is asked.
    pub fn scoring(&self) -> &Scoring {
        &self.scoring
    }

    /// The earlier name of [`Self::scoring`].
    #[doc(hidden)]
    pub fn stakes(&self) -> &Scoring {
        self.scoring()
    }

    /// The task, if it is one of the two that have shorter rules.
    pub fn plain_task(&self) -> Option<Task> {
        if let Scoring::Plain(task) = self.scoring {
            Some(task)
        } else {
            None
        }
    }

    /// The game, for any other.
    pub fn game(&self) -> Option<&Game> {
        if let Scoring::Game(game) = &self.scoring {
            Some(game)
        } else {
            None
        }
    }

    /// What the receiver gets.
    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    /// What is sent.
    pub fn light(&self) -> &Light {
        &self.light
    }

    /// Whether all priors are equal.
    pub fn is_uniform(&self) -> bool {
        self.statement
            .priors
            .as_ref()
            .is_none_or(|q| q.iter().all(|prior| prior.value() == q[0].value()))
    }

    /// Whether the modes certainly differ only in phase. Adds the cost of deciding it to `work`.
    pub fn is_one_mode(&self, work: &mut u64) -> bool {
        self.count.to_usize().is_some_and(|count| {
            (1..count).all(|j| {
                self.statement
                    .modes
                    .coincide(0, j, Likeness::UpToPhase, work)
            })
        })
    }

    /// The prior that a group of identical modes is worth as one mode, in a plain task (lemma 2).
    pub fn prior(&self, group: &[usize]) -> Rational {
        match (&self.statement.priors, self.plain_task()) {
            (_, Some(Task::Unambiguous)) if group.len() > 1 => Rational::new(),
            (Some(priors), _) => group
                .iter()
                .map(|&i| priors[i].value())
                .max()
                .cloned()
                .unwrap_or_default(),
            (None, _) => (1, &self.count).into(),
        }
    }
}

impl TryFrom<Statement> for Problem {
    type Error = Fault;
    fn try_from(statement: Statement) -> Result<Self, Fault> {
        Self::new(statement).inspect_err(|fault| fault.error.note_for_reader())
    }
}

impl From<Problem> for Statement {
    fn from(problem: Problem) -> Self {
        problem.statement
    }
}
