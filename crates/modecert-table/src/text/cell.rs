//! What a cell looks like, before it is known whether it is an entry.

use crate::number::{is_minus, is_number, is_space};
use modecert_model::limits::NUMBER_LENGTH;

/// The cells of one row, and the line on which it starts.
pub(crate) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Look {
    Empty,
    Number,
    /// `i`, `j` and the like: a number, and just as good a label.
    Letter,
    /// Not a number, but too like one to be dropped as text.
    Typo,
    Word,
}

impl Look {
    pub fn of(cell: &str) -> Self {
        match cell {
            "" => Self::Empty,
            "i" | "j" | "I" | "J" | "im" | "Im" | "IM" => Self::Letter,
            _ if cell.len() > NUMBER_LENGTH => Self::Typo,
            _ if is_number(cell) || with_point(cell).is_some_and(|cell| is_number(&cell)) => {
                Self::Number
            }
            _ if resembles_number(cell) => Self::Typo,
            _ => Self::Word,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Letter | Self::Typo)
    }
}

/// `cell` with points for its decimal commas, if it has any. `(1,0)` is a pair, not a decimal.
pub(crate) fn with_point(cell: &str) -> Option<String> {
    let digit = |c: char| c.is_ascii_digit();
    let decimal =
        |(at, _): (usize, _)| cell[..at].ends_with(digit) && cell[at + 1..].starts_with(digit);
    let pair = cell.starts_with('(') && cell.ends_with(')') && !cell.contains(['i', 'j']);
    (cell.contains(',') && !pair && cell.match_indices(',').all(decimal) && !is_number(cell))
        .then(|| cell.replace(',', "."))
}

/// `cell` without the spaces and quotes around it.
pub(crate) fn bare(cell: &str) -> &str {
    let cell = cell.trim_matches(is_space);
    let quotes = [
        ("\"", "\""),
        ("=\"", "\""),
        ("'", "'"),
        ("“", "”"),
        ("'", ""),
    ];
    let inside = quotes
        .iter()
        .find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    inside.unwrap_or(cell).trim_matches(is_space)
}

/// Whether `text` has three letters in a row that are not a name used in numbers.
pub(crate) fn has_long_word(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().nth(2).is_some() && !is_maths(word))
}

fn is_maths(word: &str) -> bool {
    let functions = [
        "sqrt", "sqr", "srqt", "exp", "cos", "sin", "tan", "log", "conj", "complex", "np", "math",
    ];
    functions.iter().any(|name| word.eq_ignore_ascii_case(name)) || is_missing(word)
}

fn is_missing(word: &str) -> bool {
    let names = [
        "nan",
        "nanj",
        "inf",
        "infinity",
        "na",
        "n/a",
        "null",
        "none",
        "missing",
        "indeterminate",
        "true",
        "false",
    ];
    names.iter().any(|name| word.eq_ignore_ascii_case(name))
}

fn resembles_number(cell: &str) -> bool {
    let core =
        cell.trim_start_matches(|c| is_minus(c) || is_space(c) || "+([{.,=~\"'$€£√".contains(c));
    let (name, rest) = core.split_at(
        core.find(|c: char| !c.is_alphabetic())
            .unwrap_or(core.len()),
    );
    let has_digit = core.contains(|c: char| c.is_ascii_digit());
    let has_decimal = core
        .as_bytes()
        .windows(2)
        .any(|pair| matches!(pair, [b'.' | b',', b'0'..=b'9']));
    // `a: 1` and `K = 1` hold an entry, whereas `l=1` names a mode.
    let holds_entry = core
        .rsplit_once([':', '='])
        .is_some_and(|(_, end)| end.starts_with(' ') && is_number(end));
    core.starts_with(|c: char| c.is_numeric() || c == '\u{fffd}')
        || (core.starts_with('#')
            && core.len() > 1
            && !core[1..].starts_with(|c: char| c.is_ascii_digit()))
        || is_missing(core)
        || (is_maths(name) && rest.starts_with(['(', '[', '.', '+', '-']))
        || holds_entry
        || (!has_long_word(core) && (has_decimal || (has_digit && core.contains(['/', '*', '^']))))
}
