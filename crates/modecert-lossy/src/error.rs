//! Why a search or a measurement was not found.

use modecert_linalg::decompose::Failure;

use crate::MAX_ANSWERS;

/// Why a search or a measurement was not found.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An argument breaks the precondition that the text names.
    #[error("invalid lossy channel problem: {0}")]
    Invalid(&'static str),
    /// The measurement would be too large for the checker, or the span of the states for the search.
    #[error(
        "the lossy search is too large: {modes} modes with up to {photons} photons are out of its reach"
    )]
    TooLarge {
        /// The number of modes.
        modes: usize,
        /// The photon cutoff that was asked for, or the least that the energy calls for.
        photons: usize,
    },
    /// The table of rewards has this many columns, which is more than [`MAX_ANSWERS`].
    #[error("the lossy search is too large: {0} answers are more than {MAX_ANSWERS}")]
    TooManyAnswers(usize),
    /// A matrix decomposition did not converge.
    #[error("a matrix decomposition did not converge in the lossy search")]
    NoConvergence,
}

impl From<Failure> for Error {
    fn from(_: Failure) -> Self {
        Self::NoConvergence
    }
}

/// Fails with [`Error::Invalid`] unless the precondition holds.
pub(crate) fn require(holds: bool, precondition: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Invalid(precondition))
}
