//! Watching long work from another thread, and stopping it.

use crate::error::{Error, Result};
use modecert_linalg::stop::{Stop, checkpoint};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// How far some work has come. Its clones watch the same work.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    stage: Arc<Mutex<Stage>>,
    stop: Stop,
}

/// What the work is doing at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// In a few words.
    pub activity: String,
    /// The points of a sweep, or the claims of an audit, that are finished.
    pub done: usize,
    /// How many there are, or 0 for work that has no such steps.
    pub total: usize,
}

impl Progress {
    /// For work that has not begun.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the work is now.
    pub fn stage(&self) -> Stage {
        self.locked().clone()
    }

    /// Ends the work with [`Error::Stopped`], at the next step of the solver or the checker.
    /// That unwinds its stack, so it needs `panic = "unwind"`, which is Cargo's default.
    pub fn stop(&self) {
        self.stop.raise();
    }

    /// For a part of the work, which shows nothing of its own and stops with the whole.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            stage: Arc::default(),
            stop: self.stop.clone(),
        }
    }

    /// Runs work so that it can be stopped. Whatever it made of a stop within it is discarded.
    pub(crate) fn guard<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        let to_the_end = || {
            let result = work();
            checkpoint();
            result
        };
        self.stop.guard(to_the_end).unwrap_or(Err(Error::Stopped))
    }

    /// Runs work until a deadline, and gives nothing if that or a stop has cut it short.
    pub(crate) fn until<R>(
        &self,
        deadline: Option<Instant>,
        work: impl FnOnce() -> R,
    ) -> Option<R> {
        self.stop.until(deadline).guard(work).ok()
    }

    pub(crate) fn doing(&self, what: impl Into<String>) {
        self.locked().activity = what.into();
    }

    pub(crate) fn expect(&self, steps: usize) {
        self.locked().total += steps;
    }

    pub(crate) fn step(&self) {
        self.locked().done += 1;
    }

    fn locked(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
