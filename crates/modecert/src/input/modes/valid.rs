//! Modes that exist, with what is known of how they were written.

use super::doubts::Vectors;
use super::spans::{self, Origin, Outcome};
use crate::error::{Error, Result};
use crate::input::note::Note;
use crate::input::words::counted;
use modecert_check::ValidProblem;
use modecert_model::{Fault, Modes, Probe, Problem, Scenario, Statement, Task};
use rug::{Integer, Rational};
use std::sync::Arc;

/// Modes that have been tested, held as the simplest problem about them.
#[derive(Clone, Debug)]
pub struct ValidModes {
    problem: ValidProblem,
    /// The table that they came from, if it held vectors.
    vectors: Option<Arc<Vectors>>,
    /// What rounding has done to each. It is empty for modes that are taken as written.
    origins: Arc<[Origin]>,
}

impl ValidModes {
    pub fn new(modes: Modes) -> Result<Self> {
        let mut statement = Statement::bare(modes, Task::MinError);
        if statement.modes.devices().is_some() {
            statement.scenario = Some(Scenario::Channel);
            (statement.probe, statement.nbar) = (Some(Probe::Best), Some(Rational::new().into()));
        } else if !statement.modes.are_sent_once() {
            statement.scenario = Some(Scenario::Source);
            statement.probe = Some(Probe::Fock(1));
        }
        // Thousands of states may not each be an answer.
        let count = statement.modes.states().map(<[_]>::len);
        let count = count.or(statement
            .modes
            .gaussian()
            .map(|gaussian| gaussian.states.len()));
        statement.labels = count.map(|count| (0..count).map(|x| x.min(1).to_string()).collect());
        ValidProblem::new(Problem::new(statement)?)
            .map(|problem| Self {
                problem,
                vectors: None,
                origins: Arc::default(),
            })
            .map_err(Error::input)
    }

    pub fn modes(&self) -> &Modes {
        &self.problem.statement().modes
    }

    pub fn count(&self) -> &Integer {
        self.problem.count()
    }

    pub(super) fn with_vectors(self, vectors: Option<Vectors>) -> Self {
        Self {
            vectors: vectors.map(Arc::new),
            ..self
        }
    }

    pub(super) fn with_origins(self, origins: Vec<Origin>) -> Self {
        Self {
            origins: origins.into(),
            ..self
        }
    }

    /// A problem about these modes, in which their rounding decides nothing unseen. Adds the notes that depend on it.
    pub fn as_meant(&self, problem: ValidProblem, notes: &mut Vec<Note>) -> Result<ValidProblem> {
        let Outcome {
            moved,
            notes: on_ranks,
        } = spans::settle(&problem, &self.origins)?;
        let vectors = self.vectors.as_deref();
        let lengths = vectors.and_then(|vectors| vectors.unequal_lengths(&problem));
        let as_written = vectors.filter(|_| on_ranks.is_empty());
        let dependence = as_written.and_then(|vectors| vectors.near_dependence(&problem));
        notes.extend(
            on_ranks
                .into_iter()
                .chain(lengths)
                .chain(dependence)
                .map(Note::from),
        );
        let Some(modes) = moved.or_else(|| self.of_one_input()) else {
            return Ok(problem);
        };
        let mut statement = problem.statement().clone();
        statement.modes = modes;
        Ok(problem.restate(statement)?)
    }

    /// Devices with one input mode leave the probe no choice, and are the modes that they make of it.
    fn of_one_input(&self) -> Option<Modes> {
        let devices = self
            .modes()
            .devices()
            .filter(|devices| devices.inputs() == 1)?;
        Some(Modes::Vectors(devices.0.concat()))
    }

    /// How many there are, and of what dimension.
    pub fn size(&self) -> String {
        let count = self.count();
        match self.modes() {
            Modes::Vectors(rows) => format!("{count} modes of dimension {}", rows[0].len()),
            Modes::States(states) => {
                format!("{count} states of dimension {}", states[0].dimension())
            }
            Modes::Coherent(codebook) => format!(
                "{count} codewords of length {}",
                codebook.codewords[0].len()
            ),
            Modes::Gaussian(states) => format!(
                "{count} Gaussian states of {}",
                counted(states.modes(), "mode")
            ),
            Modes::Devices(devices) => format!(
                "{count} devices with {} as columns and {} as rows",
                counted(devices[0].len(), "input mode"),
                counted(devices[0][0].len(), "output mode")
            ),
            _ => format!("the overlaps of {count} modes"),
        }
    }

    /// The problem of a statement about these modes, which are not tested again.
    pub fn problem(&self, statement: Statement) -> std::result::Result<ValidProblem, Fault> {
        self.problem.restate(statement)
    }
}
