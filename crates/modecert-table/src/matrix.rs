//! A matrix, and what a caller knows of its shape.

use crate::error::Error;
use modecert_model::Number;

/// Rows of one length.
pub type Matrix = Vec<Vec<Number>>;

/// What the matrix is known to look like, which helps to tell labels from entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A Gram matrix, with as many rows as columns.
    Square,
    /// One mode a row, of any width.
    Rows,
    /// Like `Rows`, but a 1-D array or a flat list such as `[0, 0.7]` is one column.
    RowsOrList,
    /// Like `Rows`, for a table that the caller will turn. A stack of vectors is refused, since it has no other way round.
    Columns,
}

/// The numbers of rows and columns, which must not be 0.
pub(crate) fn size(rows: &Matrix) -> Result<(usize, usize), Error> {
    match rows.first().map_or(0, Vec::len) {
        0 => Err(Error::File("the file holds no matrix of numbers".into())),
        width => Ok((rows.len(), width)),
    }
}
