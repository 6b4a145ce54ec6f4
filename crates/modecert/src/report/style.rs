//! How the numbers and the labels of a problem are set, in plain text or in LaTeX.
//!
//! The grammar of numbers has no character that steers either. A label may hold anything.

use super::latex;
use modecert_model::printable;
use std::fmt::Display;

/// Numbers in a list, beyond which the reader is sent to the certificate. How long they are does not
/// count, or padding could hide them.
pub const LISTED: usize = 12;

/// Characters that look like a double quote, alone or in pairs.
const LIKE_QUOTES: &str = "\u{a8}\u{b4}\u{2b9}\u{2ba}\u{2bb}\u{2bc}\u{2bd}\u{2c8}\u{2dd}\u{2ee}\u{2f6}\u{30b}\u{30e}\u{374}\u{5f2}\u{5f3}\u{5f4}\
    \u{1cd3}\u{2018}\u{2019}\u{201b}\u{201c}\u{201d}\u{201f}\u{2032}\u{2033}\u{2035}\u{2036}\u{275d}\u{275e}\u{3003}\u{301d}\u{301e}\
    \u{a78b}\u{a78c}\u{ff02}\u{ff07}";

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

    /// A label. One that is more than ASCII letters and digits stands in quotes, so that it cannot pass for part of
    /// the sentence. What is invisible in it, or could pass for the closing quote, is escaped.
    pub fn label(self, label: &str) -> String {
        let escape = |c: char| match c {
            '\\' | '"' => format!("\\{c}"),
            _ if LIKE_QUOTES.contains(c) => c.escape_unicode().collect(),
            _ => printable(c.encode_utf8(&mut [0; 4]), 1),
        };
        let text = match label.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            true => label.into(),
            false => format!(
                "\"{}\"",
                label
                    .chars()
                    .map(escape)
                    .collect::<String>()
                    .replace("''", r"\'\'")
            ),
        };
        match self {
            Self::Plain => text,
            Self::Latex => latex::verbatim(&text),
        }
    }
}
