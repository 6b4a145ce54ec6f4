//! Tells the text above and below a matrix from its rows.

use super::cell::{Look, Row, has_long_word};
use super::split::SPAN;
use crate::error::quoted;
use crate::number::is_space;

/// What the rows of the matrix look like.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pattern {
    /// Cells that are not empty.
    pub width: usize,
    pub labelled: bool,
}

/// Whether `row` is certainly not a row of the matrix, not even one with typos.
///
/// A line with numbers in it gets a note, since skipping it is a judgement.
pub(crate) fn is_text(row: &Row, pattern: Pattern, notes: &mut Vec<String>) -> bool {
    let cells: Vec<&str> = row
        .cells
        .iter()
        .copied()
        .filter(|cell| !cell.is_empty())
        .collect();
    // A lone cell may be a whole row with another separator.
    let parts = match cells[..] {
        [only] => only
            .split(|c| is_space(c) || ",;".contains(c))
            .take(SPAN)
            .collect(),
        _ => cells.clone(),
    };
    let (mut words, mut long_words, mut letters, mut numbers) = (0, 0, 0, 0);
    for part in &parts {
        match Look::of(part) {
            Look::Word if part.contains(char::is_alphabetic) => {
                words += 1;
                long_words += usize::from(has_long_word(part));
            }
            Look::Letter => letters += 1,
            Look::Number | Look::Typo => numbers += 1,
            Look::Word | Look::Empty => {}
        }
    }
    if is_code(&cells) || ends_in_entries(&cells, &parts, pattern) {
        return false;
    }
    if (numbers == 0 && (letters == 0 || words > letters)) || is_size_header(&parts) {
        return true;
    }
    let like_a_row =
        cells.len() == pattern.width || (pattern.labelled && cells.len() > 1 && words == 1);
    let worded = long_words > 0 || parts.iter().any(|part| part.contains([':', '=']));
    let is_text = if like_a_row {
        long_words >= 2 && words > numbers + letters
    } else {
        worded && words >= numbers
    };
    // In a sheet, `Date: 2024-05-17` is one cell beside empty ones.
    let is_text = is_text || (cells.len() == 1 && pattern.width > 1 && long_words >= 2);
    if is_text {
        notes.push(format!(
            "line {}, {}, was skipped as text",
            row.line,
            quoted(&cells.join(" "))
        ));
    }
    is_text
}

/// Whether a whole row of entries follows the words, as it does after a label that was cut apart.
fn ends_in_entries(cells: &[&str], parts: &[&str], pattern: Pattern) -> bool {
    // Only a stray quote joins entries into one cell. Elsewhere `0,5` may be one number.
    let parts = if cells.iter().any(|cell| cell.contains('"')) {
        parts
    } else {
        cells
    };
    let entries = pattern.width.saturating_sub(usize::from(pattern.labelled));
    let numbers = parts
        .iter()
        .rev()
        .take_while(|part| Look::of(part) == Look::Number);
    entries > 1 && numbers.count() >= entries
}

/// An open bracket, as in `K = sqrt([`, belongs to an expression that changes the matrix.
fn is_code(cells: &[&str]) -> bool {
    let count = |marks: [char; 2]| {
        cells
            .iter()
            .map(|cell| cell.matches(marks).count())
            .sum::<usize>()
    };
    // In double-byte code pages, half of a letter can look like a bracket.
    cells.iter().all(|cell| cell.is_ascii()) && count(['[', '{']) != count([']', '}'])
}

/// Julia's `3×3 Matrix{ComplexF64}:` and `3-element Vector{…}:`, or MATLAB's `3×3 double`.
fn is_size_header(parts: &[&str]) -> bool {
    let [size, name, ..] = parts else {
        return false;
    };
    let whole = |text: &str| text.parse::<usize>().is_ok();
    let is_size = size.contains(['×', 'x']) && size.split(['×', 'x']).all(whole);
    (is_size || size.strip_suffix("-element").is_some_and(whole)) && has_long_word(name)
}
