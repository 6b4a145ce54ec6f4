//! Quoted cells that go on over several lines.

use crate::error::Error;
use crate::number::is_number;

const MARKS: [char; 4] = [',', ';', '\t', '|'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The offset of a quote that opens a cell and is still open at the end of `text`.
pub(crate) fn left_open(text: &str) -> Option<usize> {
    let mut open = None;
    let mut closed = None;
    for (at, _) in text.match_indices('"') {
        let starts_cell = at == 0 || text[..at].ends_with(MARKS) || text[..at].ends_with(' ');
        match (open.take(), closed) {
            (Some(start), _) => closed = Some((start, at)),
            // Two quotes in a row stand for one inside the cell.
            (None, Some((start, end))) if end + 1 == at => open = Some(start),
            (None, _) => open = starts_cell.then_some(at),
        }
    }
    open
}

/// The length of the row that starts `text`, whose first line has the given `length` and `number`.
pub(crate) fn row_length(text: &str, mut length: usize, number: usize) -> Result<usize, Error> {
    let mut start = 0;
    while let Some(open) = left_open(&text[start..length]) {
        let inside = start + open + 1;
        let Some(close) = closing(&text[inside..]).map(|at| inside + at) else {
            if text[inside..length].contains(|c: char| c.is_ascii_digit()) {
                return Err(Error::line(
                    number,
                    "a quote opens here and is never closed",
                ));
            }
            break;
        };
        let ends_in_entry = |line: &str| {
            line.rsplit_once(MARKS)
                .is_some_and(|(_, last)| is_number(last))
        };
        if text[inside..close].split(LINE_ENDS).any(ends_in_entry) {
            return Err(Error::line(
                number,
                "a quote opens here and takes in a line of numbers; close it, or keep the label on one line",
            ));
        }
        start = close + 1;
        if start > length {
            length = text[start..]
                .find(LINE_ENDS)
                .map_or(text.len(), |end| start + end);
        }
    }
    Ok(length)
}

/// The offset of the next single quote, if it ends a cell.
fn closing(text: &str) -> Option<usize> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    let next = text[at + 1..].chars().next();
    next.is_none_or(|c| c.is_whitespace() || MARKS.contains(&c))
        .then_some(at)
}
