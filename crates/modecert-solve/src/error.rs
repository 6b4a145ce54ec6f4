//! The ways in which drafting fails.

use crate::Breakdown;

/// Why there is no draft.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The problem cannot be evaluated, or passes a limit.
    #[error(transparent)]
    Input(#[from] modecert_model::Error),
    /// The paper has no relaxation for this kind of problem.
    #[error(
        "the paper's relaxation covers the best probe for min-error and unambiguous, with no labels, limit, loss or weak reference"
    )]
    NotInPaper,
    /// The solver has no point to round at this precision.
    #[error("the solver broke down at its precision: {0}")]
    Stalled(Breakdown),
    /// The problem is valid, but too large for this way of solving it.
    #[error("{0}")]
    TooLarge(&'static str),
    /// Clarabel gave up.
    #[error("Clarabel failed: {0}")]
    Clarabel(String),
    /// A solver panicked.
    #[error("an internal error stopped the computation: {0}")]
    Panic(String),
}
