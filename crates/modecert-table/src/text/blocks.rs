//! Cuts a text into the parts that each hold one matrix.

use super::brackets;
use super::lines::{Line, spacing};
use crate::error::{Error, at_most};
use modecert_model::limits::MODES;

/// The lines of each matrix, with its titles. Every line is in exactly one part.
///
/// A matrix ends at a blank line outside all brackets, or where brackets around its rows close.
pub(crate) fn split<'a, 'b>(lines: &'a [Line<'b>]) -> Result<Vec<&'a [Line<'b>]>, Error> {
    let is_code = brackets::start(lines).is_some();
    let spacing = spacing(lines);
    let mut nesting = Nesting::default();
    let (mut parts, mut start) = (Vec::new(), 0);
    // Where the current matrix has ended, if it has. Titles after that belong to the next one.
    let mut end = None;
    let mut has_numbers = false;
    for (index, line) in lines.iter().enumerate() {
        let is_outside = nesting.depth == 0;
        let is_break = line.blanks_before > spacing || line.is_empty_row() || nesting.had_rows;
        if is_outside && is_break && has_numbers {
            end.get_or_insert(index);
        }
        if is_code {
            nesting.pass(line.text);
        }
        let opens_matrix = is_code && brackets::start(&lines[index..=index]).is_some();
        let is_wanted = !has_numbers || end.is_some();
        if is_wanted && (opens_matrix || !line.is_empty_row() && !is_title(line)) {
            has_numbers = true;
            if let Some(end) = end.take() {
                parts.push(&lines[start..end]);
                start = end;
                at_most("the matrices in a file", parts.len(), MODES)?;
            }
        }
    }
    parts.push(&lines[start..]);
    Ok(parts)
}

/// This only picks the part that a line goes to. The reader of that part decides whether to skip it.
fn is_title(line: &Line) -> bool {
    brackets::is_title(line.text)
}

/// The brackets that have been passed.
#[derive(Default)]
struct Nesting {
    depth: usize,
    /// Whether the last outer brackets hold several rows, and so a whole matrix.
    had_rows: bool,
}

impl Nesting {
    fn pass(&mut self, text: &str) {
        // The bracket in `Sqrt[2]` opens no row.
        let mut follows_name = false;
        for c in text.chars() {
            match c {
                '[' | '{' => {
                    self.had_rows = self.depth > 0 && (self.had_rows || !follows_name);
                    self.depth += 1;
                }
                ']' | '}' => self.depth = self.depth.saturating_sub(1),
                ';' if self.depth > 0 => self.had_rows = true,
                _ => {}
            }
            follows_name = c.is_alphanumeric();
        }
    }
}
