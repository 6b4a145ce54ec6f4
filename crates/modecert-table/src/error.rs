//! Why a file or a number cannot be read.

use modecert_model::{limits, printable};

/// A fault in the input. Lines, rows and columns count from 1, and quoted text is safe to print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a number, has no value, or means different things in different languages.
    #[error("cannot read the number `{}`: {reason}", printable(.text, 60))]
    Number {
        /// The offending text.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
    /// One entry is missing, unreadable or ambiguous.
    #[error("row {row}, column {column}{}: {reason}", .line.map(|n| format!(" (line {n})")).unwrap_or_default())]
    Entry {
        /// The row of the matrix, titles and labels not counted.
        row: usize,
        /// The column of the matrix, labels not counted.
        column: usize,
        /// The line of a text file on which the row starts.
        line: Option<usize>,
        /// What is wrong with the entry.
        reason: String,
    },
    /// A line of a text file cannot be part of a matrix file.
    #[error("line {line}: {reason}")]
    Line {
        /// The line.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// One of several matrices cannot be read.
    #[error("matrix {matrix}: {fault}")]
    Matrix {
        /// Its place in the file.
        matrix: usize,
        /// What is wrong with it.
        fault: Box<Error>,
    },
    /// The file as a whole has the wrong format or shape.
    #[error("{0}")]
    File(String),
    /// One of the stated [`limits`] is passed.
    #[error(transparent)]
    Limit(modecert_model::Error),
}

impl Error {
    pub(crate) fn line(line: usize, reason: impl Into<String>) -> Self {
        Self::Line {
            line,
            reason: reason.into(),
        }
    }

    /// The same fault, in the matrix with this index, which counts from 0.
    pub(crate) fn in_matrix(self, index: usize) -> Self {
        Self::Matrix {
            matrix: index + 1,
            fault: Box::new(self),
        }
    }

    /// Takes indices that count from 0.
    pub(crate) fn entry(
        row: usize,
        column: usize,
        line: Option<usize>,
        reason: impl ToString,
    ) -> Self {
        Self::Entry {
            row: row + 1,
            column: column + 1,
            line,
            reason: reason.to_string(),
        }
    }
}

pub(crate) const HOW_TO_SAVE: &str = "save the matrix with numpy.save or numpy.savetxt (Python), \
    writematrix (MATLAB), csvwrite (Octave), writedlm (Julia) or Export to CSV (Mathematica)";

pub(crate) const STACKS_ARE_STATES: &str = "a list of density matrices is read by `states:FILE`";

pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", printable(text, 60))
}

pub(crate) fn at_most(what: &str, value: usize, limit: usize) -> Result<(), Error> {
    limits::at_most(what, value, limit).map_err(Error::Limit)
}

pub(crate) fn check_size(rows: usize, columns: usize) -> Result<(), Error> {
    at_most("the rows of a matrix", rows, limits::MODES)
        .and_then(|()| at_most("the columns of a matrix", columns, limits::MODES))
        .map_err(|limit| {
            advised(
                limit,
                "only `states:FILE` takes more, from a dense array in a .npy or .mat file",
            )
        })
}

pub(crate) fn advised(limit: Error, advice: &str) -> Error {
    Error::File(format!("{limit}; {advice}"))
}

/// The refusal of a variable that is `what`, such as "a struct".
pub(crate) fn not_numeric(what: &str) -> Error {
    Error::File(format!(
        "the variable holds {what}, which is not read; save a numeric array, or a cell array of them, as a variable of its own"
    ))
}
