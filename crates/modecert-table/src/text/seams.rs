//! The empty rows and columns across which numbers were joined into one matrix.

use super::cell::Row;
use super::lines::{Line, spacing};
use crate::matrix::Matrix;

/// A matrix, with the widths of the blocks that empty columns set apart in it.
pub(crate) struct Joined {
    pub rows: Matrix,
    pub widths: Vec<usize>,
}

impl Joined {
    /// A matrix with no empty column in it.
    pub fn whole(rows: Matrix) -> Self {
        Self {
            widths: rows.first().map(Vec::len).into_iter().collect(),
            rows,
        }
    }
}

/// Where the cells of a matrix stood.
pub(crate) struct Seams {
    /// The first empty line with rows above and below it.
    empty_line: Option<usize>,
    /// The place of each column, from 0.
    columns: Vec<usize>,
}

impl Seams {
    /// The `rows` were cut from some of the `lines`, and their cells from the last of the `columns`.
    pub fn new(lines: &[Line], rows: &[Row], columns: &[usize]) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        Self {
            empty_line: empty_line(lines, rows),
            columns: columns[columns.len().saturating_sub(width)..].into(),
        }
    }

    fn blocks(&self) -> impl Iterator<Item = &[usize]> {
        self.columns.chunk_by(|left, right| left + 1 == *right)
    }

    pub fn widths(&self) -> Vec<usize> {
        self.blocks().map(<[usize]>::len).collect()
    }

    /// A note for each direction in which numbers were joined.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let line = self.empty_line.map(|line| format!("line {line}"));
        // The column before the second block, counted from 1.
        let column = self
            .blocks()
            .nth(1)
            .map(|block| format!("column {}", block[0]));
        line.into_iter().chain(column).map(|place| {
            format!(
                "the numbers on both sides of the empty {place} were read as one table; delete any that are no part of it"
            )
        })
    }
}

fn empty_line(lines: &[Line], rows: &[Row]) -> Option<usize> {
    let (first, last, usual) = (rows.first()?.line, rows.last()?.line, spacing(lines));
    let mut inner = lines
        .iter()
        .filter(|line| first < line.number && line.number <= last);
    inner.find_map(|line| match line.is_empty_row() {
        true => Some(line.number),
        false => (line.blanks_before > usual).then_some(line.number - 1),
    })
}
