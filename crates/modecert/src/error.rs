//! The ways in which a command or a library call fails.

use modecert_check::Rejection;
use std::fmt::Display;

/// What went wrong, in a sentence that names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not valid, a file cannot be read or written, or a stated limit is passed.
    #[error("{0}")]
    Input(String),
    /// A certificate or a signature is not accepted.
    #[error("{0}")]
    Rejected(String),
    /// No solver gave a proof that the checker accepts.
    #[error("{0}")]
    Solver(String),
    /// The work was stopped through its [`Progress`](crate::Progress).
    #[error("the work was stopped")]
    Stopped,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// The same error, with the place in which it arose in front.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        if let Self::Input(message) | Self::Rejected(message) | Self::Solver(message) = &mut self {
            *message = format!("{place}: {message}");
        }
        self
    }
}

impl From<modecert_model::Error> for Error {
    fn from(error: modecert_model::Error) -> Self {
        Self::input(error)
    }
}

impl From<modecert_model::Fault> for Error {
    fn from(fault: modecert_model::Fault) -> Self {
        Self::input(fault)
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        match rejection.reason() {
            Rejection::Input(modecert_model::Error::Limit { .. }) => Self::input(rejection),
            _ => Self::Rejected(rejection.to_string()),
        }
    }
}

impl From<modecert_solve::Error> for Error {
    fn from(error: modecert_solve::Error) -> Self {
        use modecert_solve::Error::{Input, NotInPaper, Search};
        if matches!(error, Input(_) | NotInPaper | Search(_)) {
            Self::input(error)
        } else {
            Self::Solver(error.to_string())
        }
    }
}
