//! The lines that have content, and the printouts that are refused by name.

use super::cell::has_long_word;
use super::{parts, quotes};
use crate::error::{Error, HOW_TO_SAVE, at_most};
use crate::number::{is_number, is_space};
use modecert_model::limits::MODES;

/// Enough for the largest matrix with every entry and bracket on a line of its own.
const LINES: usize = MODES * (MODES + 3);
/// Enough for the largest matrix of 17-digit complex entries on one line.
const LINE_BYTES: usize = 64 * MODES * MODES;
/// No line that is known by its wording is longer.
const SHORT: usize = 80;

#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The blank lines and rules between this line and the content before it. Comments do not count.
    pub blanks_before: usize,
    /// The comment above this line that is likeliest to hold the headings from `numpy.savetxt`.
    pub comment: &'a str,
}

impl<'a> Line<'a> {
    pub fn bare(number: usize, text: &'a str) -> Self {
        Self {
            number,
            text,
            blanks_before: 0,
            comment: "",
        }
    }

    /// A spreadsheet writes a blank line as `,,,`.
    pub fn is_empty_row(&self) -> bool {
        self.text.chars().all(|c| is_space(c) || ",;\"".contains(c))
    }
}

/// The blank lines that stand between all lines, as in a file whose line ends were doubled.
pub(crate) fn spacing(lines: &[Line]) -> usize {
    let gaps = lines.iter().skip(1).map(|line| line.blanks_before);
    gaps.min().unwrap_or(0)
}

/// The lines of `text` without comments, blank lines and rules.
pub(crate) fn content(text: &str) -> Result<Vec<Line<'_>>, Error> {
    let mut lines = Vec::new();
    let (mut rest, mut number, mut blanks) = (text, 0, 0);
    let (mut comment, mut breaks_in_quotes) = ("", 0);
    while !rest.is_empty() {
        number += 1 + breaks_in_quotes;
        let mut length = rest
            .bytes()
            .position(|b| b == b'\n' || b == b'\r')
            .unwrap_or(rest.len());
        breaks_in_quotes = 0;
        if quotes::left_open(without_comment(&rest[..length])).is_some() {
            length = quotes::row_length(rest, length, number)?;
            breaks_in_quotes = rest[..length].matches('\n').count();
        }
        let (line, tail) = rest.split_at(length);
        rest = &tail[if tail.starts_with("\r\n") {
            2
        } else {
            tail.len().min(1)
        }..];
        at_most("the lines in a matrix file", number, 4 * LINES)?;
        at_most("the bytes in a line", line.len(), LINE_BYTES)?;
        let text = without_comment(line);
        let trimmed = text.trim_matches(is_space);
        if let Some(what) = partial_printout(trimmed).or_else(|| octave_storage(line)) {
            return Err(Error::line(
                number,
                format!("{what}; to keep it in full, {HOW_TO_SAVE}"),
            ));
        }
        if !trimmed.is_empty() && !is_rule(trimmed) {
            lines.push(Line {
                number,
                text,
                blanks_before: std::mem::take(&mut blanks),
                comment: std::mem::take(&mut comment),
            });
            at_most(
                "the lines with content in a matrix file",
                lines.len(),
                LINES,
            )?;
        } else if text.len() == line.len() {
            blanks += 1;
        } else if !parts::names_both(&[comment]) || parts::names_both(&[line]) {
            comment = line;
        }
    }
    Ok(lines)
}

fn without_comment(line: &str) -> &str {
    let start = line.trim_start_matches(is_space);
    if start.starts_with("//") || (start.starts_with("(*") && start.trim_end().ends_with("*)")) {
        return "";
    }
    let Some(at) = comment_mark(line) else {
        return line;
    };
    let (before, after) = (&line[..at], &line[at + 1..]);
    let code = before.trim_matches(is_space);
    let apart = code.is_empty() || before.ends_with(is_space) || before.ends_with([';', ']']);
    let is_comment = if line[at..].starts_with('#') {
        // `#` alone heads a column of row numbers, and `mode #1` is a label.
        let is_label = after.starts_with([',', ';', '\t']) && at == 0
            || !code.is_empty() && after.starts_with(|c: char| c.is_ascii_digit());
        apart && !is_label && !is_sheet_error(after)
    } else {
        // `50 %` is a percentage.
        apart
            && (!code.ends_with(|c: char| c.is_ascii_digit())
                || after.trim_start().starts_with(char::is_alphabetic))
    };
    if is_comment { before } else { line }
}

/// The first `#` or `%` that is not inside a quoted label with entries after it.
fn comment_mark(line: &str) -> Option<usize> {
    let find = |from: usize| {
        ['#', '%']
            .iter()
            .filter_map(|&mark| line[from..].find(mark))
            .min()
            .map(|at| from + at)
    };
    let at = find(0)?;
    match quotes::left_open(&line[..at]).and_then(|_| line.rfind('"')) {
        Some(last_quote) if last_quote > at => find(last_quote),
        _ => Some(at),
    }
}

/// Whether a `#` before `text` makes a spreadsheet's `#N/A`, `#DIV/0!` or `####`, which stands for an entry.
fn is_sheet_error(text: &str) -> bool {
    let cell = text.split([',', ';', '\t', ' ']).next().unwrap_or_default();
    let overflow = !cell.is_empty()
        && cell.bytes().all(|b| b == b'#')
        && text[cell.len()..].starts_with([',', ';', '\t']);
    let shouted = cell.ends_with(['!', '?'])
        && cell.starts_with(char::is_uppercase)
        && !cell.contains(char::is_lowercase);
    overflow || shouted || matches!(cell, "N/A" | "NV" | "N/D")
}

fn is_rule(text: &str) -> bool {
    text.chars().all(|c| "-=+|: ".contains(c)) && (text.contains("---") || text.contains("==="))
}

fn octave_storage(line: &str) -> Option<&'static str> {
    let kind = line.strip_prefix("# type: ")?;
    ["sparse", "diagonal", "permutation"]
        .iter()
        .any(|packed| kind.contains(packed))
        .then_some("Octave has saved a sparse or diagonal matrix in packed form")
}

fn partial_printout(text: &str) -> Option<&'static str> {
    if is_elided(text) {
        return Some("the printout is elided, so entries are missing");
    }
    if text.ends_with(" \\") {
        return Some("pandas has printed the columns in blocks");
    }
    if text.len() > SHORT {
        return None;
    }
    let columns = text
        .strip_prefix("Columns ")
        .or_else(|| text.strip_prefix("Column "));
    let is_range = |range: &str| {
        range
            .trim_end_matches(':')
            .split(' ')
            .all(|word| matches!(word, "through" | "and") || is_number(word))
    };
    if columns.is_some_and(is_range) {
        Some("MATLAB or Octave has displayed the matrix in blocks (\"Columns 1 through 4\")")
    } else if text
        .strip_suffix('*')
        .is_some_and(|factor| is_number(factor.rsplit('=').next().unwrap_or(factor)))
    {
        Some("the matrix is displayed with a common scale factor")
    } else {
        None
    }
}

fn is_elided(text: &str) -> bool {
    // Dots that end a line continue it in MATLAB.
    let text = text
        .strip_suffix("...")
        .filter(|code| !code.is_empty())
        .unwrap_or(text);
    let marks: &[&str] = if text.is_ascii() {
        &["...", "<<"]
    } else {
        &["...", "<<", "…", "⋮", "⋱", "⋯"]
    };
    let stands_alone = |mark: &&str| {
        text.contains(mark)
            && text
                .match_indices(mark)
                .any(|(at, _)| !text[..at].ends_with(char::is_alphanumeric))
    };
    marks.iter().any(stands_alone) && (text.contains("[[") || !has_long_word(text))
}
