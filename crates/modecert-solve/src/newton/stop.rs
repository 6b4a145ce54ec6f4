//! The ways in which an iteration ends.

use std::fmt;

/// Why an iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Converged,
    Stalled,
    OutOfIterations,
    Broke(Breakdown),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Converged => f.write_str("converged"),
            Self::Stalled => f.write_str("no more progress"),
            Self::OutOfIterations => f.write_str("out of iterations"),
            Self::Broke(breakdown) => breakdown.fmt(f),
        }
    }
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
