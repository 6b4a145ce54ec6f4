//! The ways in which drafting fails.

/// Why there is no draft.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The problem cannot be evaluated, or passes a limit.
    #[error(transparent)]
    Input(#[from] modecert_model::Error),
    /// The paper has no relaxation for this kind of problem.
    #[error(
        "the paper's relaxation covers the best probe in one input mode for min-error and unambiguous, with no labels, limit, loss or weak reference"
    )]
    NotInPaper,
    /// The solver has no point to round at this precision.
    #[error("the solver broke down at its precision: {0}")]
    Stalled(Breakdown),
    /// The problem is valid, but too large for this way of solving it.
    #[error("{0}")]
    TooLarge(&'static str),
    /// The search under loss cannot take the cutoff that it was given.
    #[error(transparent)]
    Search(#[from] modecert_lossy::Error),
    /// Clarabel gave up.
    #[error("Clarabel failed: {0}")]
    Clarabel(String),
    /// A solver panicked.
    #[error("an internal error stopped the computation: {0}")]
    Panic(String),
}

/// What the floats could not do. Wider ones may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Breakdown {
    /// A sector has no strictly feasible point.
    #[error("a Gram matrix is singular at the start")]
    NoStart,
    /// A matrix that must be positive definite is not.
    #[error("the point left the domain")]
    LeftDomain,
    /// The direction is not finite.
    #[error("the Newton system is singular")]
    SingularSystem,
    /// The eigenvalues that limit a step were not found.
    #[error("the distance to the boundary has no value")]
    NoStepLength,
    /// The gap overflowed, or was not a number, at every point.
    #[error("no point had a finite gap")]
    NoFiniteGap,
    /// The solution cannot be factorised into a witness and a strategy.
    #[error("the solution is too near singular to be rounded")]
    Unroundable,
}
