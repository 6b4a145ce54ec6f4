//! The ways in which an iteration ends.

use crate::error::Breakdown;
use std::fmt;

/// Why an iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Converged,
    Stalled,
    Spoilt,
    OutOfIterations,
    Broke(Breakdown),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Converged => f.write_str("converged"),
            Self::Stalled => f.write_str("no more progress"),
            Self::Spoilt => f.write_str("roundoff has taken over"),
            Self::OutOfIterations => f.write_str("out of iterations"),
            Self::Broke(breakdown) => breakdown.fmt(f),
        }
    }
}
