//! Cuts a line into cells. Brackets and quotes hold a cell together.

use super::cell::{Look, bare};
use crate::number::{is_minus, is_space};
use modecert_model::limits::MODES;

/// Rows or columns that are looked at: the largest matrix, with room for titles and labels.
pub(crate) const SPAN: usize = MODES + 100;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    Mark(char),
    Space,
}

impl Separator {
    /// The cells up to the last that is not empty. More than [`SPAN`] means that the line has too many.
    pub fn cells(self, text: &str) -> Vec<&str> {
        // A MATLAB row may end in a semicolon, whatever separates its entries.
        let text = text.trim_end_matches(|c| is_space(c) || c == ';' || self == Self::Mark(c));
        let mut cells: Vec<_> = match self {
            Self::Mark(mark) => pieces(text, move |c| c == mark)
                .take(SPAN + 1)
                .map(bare)
                .collect(),
            Self::Space => spaced(text, |_, _| false).into_iter().map(bare).collect(),
        };
        while cells.len() <= SPAN && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

/// The pieces between the separators that stand outside brackets and quotes.
pub(crate) fn pieces(text: &str, separates: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut quoted) = (0_usize, false);
    text.split(move |c| {
        match c {
            '"' => quoted = !quoted,
            _ if quoted => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => return depth == 0 && separates(c),
        }
        false
    })
}

/// Cuts at white space, but not around an operator, as in `0.5 - 0.25i`, nor where `joins` says so.
pub(crate) fn spaced(text: &str, joins: fn(&str, &str) -> bool) -> Vec<&str> {
    let is_operator = |c: char| is_minus(c) || "+*/^".contains(c);
    let offset = |piece: &str| piece.as_ptr().addr() - text.as_ptr().addr();
    let mut cells: Vec<&str> = Vec::new();
    // A label such as `H+` must not swallow the entry after it.
    let mut is_label = false;
    for piece in pieces(text, is_space).filter(|piece| !piece.is_empty()) {
        let infix = piece.chars().all(is_operator) || piece.starts_with(['*', '/', '^']);
        match cells.last_mut() {
            Some(last)
                if !is_label && (infix || last.ends_with(is_operator) || joins(last, piece)) =>
            {
                *last = &text[offset(last)..offset(piece) + piece.len()];
            }
            _ => {
                let stem = piece.trim_end_matches(is_operator);
                is_label = cells.is_empty() && !Look::of(stem).is_numeric();
                cells.push(piece);
            }
        }
        if cells.len() > SPAN {
            break;
        }
    }
    cells
}
