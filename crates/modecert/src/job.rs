//! A valid problem, with how it is to be solved and what was noted in reading it.

use crate::error::Result;
use modecert_check::ValidProblem;
use modecert_model::Statement;
use modecert_solve::Engine;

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
}

impl Default for Options {
    fn default() -> Self {
        Self {
            digits: DEFAULT_DIGITS,
            engine: Engine::Structured,
            max_photons: None,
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
        })
    }

    /// The same problem, to another number of digits.
    pub fn to_digits(&self, digits: u32) -> Self {
        let mut job = self.clone();
        job.options.digits = digits;
        job
    }
}
