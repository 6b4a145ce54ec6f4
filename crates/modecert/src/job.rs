//! A valid problem, with how it is to be solved and what was noted in reading it.

use crate::error::Result;
use modecert_check::ValidProblem;
use modecert_model::Statement;
use modecert_solve::Engine;
use std::time::{Duration, Instant};

/// The most digits that may be asked for.
pub const MAX_DIGITS: u32 = 150;
/// The digits that are asked for unless the user says otherwise.
pub const DEFAULT_DIGITS: u32 = 9;

/// How a bound is sought.
#[derive(Clone, Debug)]
pub struct Options {
    pub digits: u32,
    pub engine: Engine,
    /// A fixed cutoff for the heuristic under loss, whose probe is then the only candidate.
    pub max_photons: Option<usize>,
    pub time_limit: Option<Duration>,
    /// When the time limit began to run, if several bounds share it.
    pub start: Option<Instant>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            digits: DEFAULT_DIGITS,
            engine: Engine::Structured,
            max_photons: None,
            time_limit: None,
            start: None,
        }
    }
}

/// Everything that a proof sets out from.
#[derive(Clone, Debug)]
pub struct Job {
    pub problem: ValidProblem,
    /// The user's labels, which the problem leaves out where they only name the modes.
    pub labels: Option<Vec<String>>,
    pub options: Options,
    /// What was changed or guessed in reading the problem. Every result of it carries these.
    pub notes: Vec<String>,
    /// Those of them that can matter.
    pub warnings: Vec<String>,
    /// What was read from each file.
    pub readings: Vec<String>,
}

impl Job {
    /// The job for a changed statement. Modes that stay the same are not tested again.
    pub fn with(&self, change: impl FnOnce(&mut Statement)) -> Result<Self> {
        let mut statement = self.problem.statement().clone();
        change(&mut statement);
        Ok(Self {
            problem: self.problem.restate(statement)?,
            labels: self.labels.clone(),
            options: self.options.clone(),
            notes: self.notes.clone(),
            warnings: self.warnings.clone(),
            readings: self.readings.clone(),
        })
    }

    /// Starts the clock, for this job and all that are made from it.
    pub fn started(mut self) -> Self {
        self.options.start.get_or_insert_with(Instant::now);
        self
    }

    /// When the time limit ends. For a job that has not started, it runs from now.
    pub fn deadline(&self) -> Option<Instant> {
        self.options
            .start
            .unwrap_or_else(Instant::now)
            .checked_add(self.options.time_limit?)
    }

    pub fn is_late(&self) -> bool {
        self.deadline()
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The same problem, to another number of digits.
    pub fn to_digits(&self, digits: u32) -> Self {
        let mut job = self.clone();
        job.options.digits = digits;
        job
    }
}
