//! Why a number, a problem or a certificate cannot be read.

use std::cell::Cell;

/// A fault in the input, as opposed to a fault in a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a number, or has no value.
    #[error("cannot read the number `{}`: {reason}", printable(.text, 60))]
    Number {
        /// The offending text.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The problem has no physical meaning, or is a combination that is not supported.
    #[error("{0}")]
    Problem(String),
    /// The file is not a certificate.
    #[error("not a valid certificate: {}", printable(.0, 300))]
    Format(String),
    /// One of the stated [`limits`](crate::limits) is passed.
    #[error("a limit is passed: {what} must be at most {limit}")]
    Limit {
        /// The quantity.
        what: String,
        /// Its limit.
        limit: String,
    },
}

thread_local! {
    /// The last error that a value on this thread has given to serde, which keeps only its text.
    static GIVEN_TO_SERDE: Cell<Option<Error>> = const { Cell::new(None) };
}

impl Error {
    /// Keeps the error for [`Error::reading`].
    pub(crate) fn note_for_reader(&self) {
        GIVEN_TO_SERDE.set(Some(self.clone()));
    }

    /// Runs a step of serde. A limit that is passed stays a limit, and any other error is one of format.
    pub(crate) fn reading<T>(step: impl FnOnce() -> serde_json::Result<T>) -> Result<T, Self> {
        GIVEN_TO_SERDE.set(None);
        step().map_err(|error| match GIVEN_TO_SERDE.take() {
            Some(limit @ Self::Limit { .. }) => limit,
            _ => Self::Format(error.to_string()),
        })
    }
}

/// A setting of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(
    missing_docs,
    reason = "each is the field of that name in a statement or its loss"
)]
pub enum Part {
    Modes,
    Priors,
    Labels,
    Task,
    Limit,
    Scenario,
    Probe,
    Nbar,
    Transmittance,
    ModeTransmittance,
    Idler,
    ReferenceNbar,
}

/// Why a statement is no problem, with the setting that is to blame.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{error}")]
pub struct Fault {
    /// The setting.
    pub part: Part,
    /// What is wrong with it.
    pub error: Error,
}

impl Part {
    /// Blames this setting for an error.
    pub(crate) fn blame(self) -> impl Fn(Error) -> Fault {
        move |error| Fault { part: self, error }
    }

    /// Blames this setting unless the condition `holds`.
    pub(crate) fn require(self, holds: bool, otherwise: impl ToString) -> Result<(), Fault> {
        if holds {
            Ok(())
        } else {
            Err(self.blame()(Error::Problem(otherwise.to_string())))
        }
    }
}

/// Whether a character steers a terminal, or leaves no mark although it is no plain space.
fn is_invisible(c: char) -> bool {
    // After a letter, the standard library escapes controls, formats, other spaces and what is unassigned.
    let is_unprintable = || String::from_iter(['a', c]).escape_debug().count() > 2;
    // These count as letters, marks or symbols, and are blank all the same.
    let is_blank = matches!(c,
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}' | '\u{2800}' | '\u{3164}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}' | '\u{fffc}' | '\u{16fe4}' | '\u{1d159}' | '\u{e0100}'..='\u{e01ef}');
    c.is_control() || is_blank || (!c.is_ascii() && is_unprintable())
}

/// A stranger's text, cut to `length` characters, with nothing in it that is invisible or can steer a terminal.
pub fn printable(text: &str, length: usize) -> String {
    let shown = text.chars().take(length);
    let shown = shown.map(|c| {
        if is_invisible(c) {
            c.escape_default().collect()
        } else {
            String::from(c)
        }
    });
    shown
        .chain(text.chars().nth(length).map(|_| "…".into()))
        .collect()
}
