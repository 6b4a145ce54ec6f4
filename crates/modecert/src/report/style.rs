//! How the numbers and the labels of a problem are set, in plain text or in LaTeX.
//!
//! The grammar of numbers has no character that steers either. A label may hold anything.

use super::latex;
use modecert_model::{limits, printable};
use std::fmt::Display;

/// Numbers in a list, beyond which the reader is sent to the certificate. How long they are does not
/// count, or padding could hide them.
pub const LISTED: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Latex,
}

impl Style {
    pub fn pick<'a>(self, plain: &'a str, latex: &'a str) -> &'a str {
        if self == Self::Plain { plain } else { latex }
    }

    pub fn number(self, number: impl Display) -> String {
        let text = number.to_string().replace(' ', "");
        match self {
            Self::Plain => text,
            Self::Latex => format!("${}$", latex::breakable_number(&text)),
        }
    }

    /// The numbers with commas between them, if they are few.
    pub fn list<N: Display>(self, numbers: &[N]) -> Option<String> {
        let shown = numbers.iter().map(|number| self.number(number));
        (numbers.len() <= LISTED).then(|| shown.collect::<Vec<_>>().join(", "))
    }

    /// Each row in brackets, if the numbers are few.
    pub fn rows<N: Display + Clone>(self, rows: &[Vec<N>]) -> Option<String> {
        self.list(&rows.concat())?;
        Some(
            rows.iter()
                .map(|row| Some(format!("({})", self.list(row)?)))
                .collect::<Option<Vec<_>>>()?
                .join(", "),
        )
    }

    /// A label. One that is more than letters and digits stands in quotes, so that it cannot pass
    /// for part of the sentence.
    pub fn label(self, label: &str) -> String {
        let mut text = printable(label, limits::LABEL_LENGTH);
        if !label.chars().all(char::is_alphanumeric) {
            text = format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
        }
        match self {
            Self::Plain => text,
            Self::Latex => latex::verbatim(&text),
        }
    }
}
