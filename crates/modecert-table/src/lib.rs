//! Reads matrices as NumPy, pandas, MATLAB, Mathematica, Julia and spreadsheets save them.
//!
//! Every entry is translated, with its exact value, into the strict grammar of [`Number`].
//! What could mean two things is refused. `docs/matrix-files.md` lists the forms.
//!
//! ```
//! use modecert_table::{Shape, read};
//!
//! let table = read(b",a,b\na,(1+0j),(0.50-0.25j)\nb,(0.50+0.25j),(1+0j)\n", Shape::Square)?;
//! assert_eq!(table.rows[0][1].to_string(), "0.5-0.25i");
//! # Ok::<(), modecert_table::Error>(())
//! ```

mod array;
mod blocks;
mod brackets;
mod cell;
mod decode;
mod delimited;
mod entries;
mod error;
mod labels;
mod lines;
mod list;
mod mat;
mod npy;
mod npz;
mod number;
mod octave;
mod packed;
mod parts;
mod printouts;
mod quotes;
mod sheet;
mod source;
mod split;
mod stack;
mod titles;
mod xlsx;
mod xml;
mod zip;

pub use array::Array;
pub use error::Error;
pub use number::number;
pub use stack::{Layout, Stack, read_stack, read_stack_named};

use lines::Line;
use modecert_model::Number;
use source::Content;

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

/// A matrix read from a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// At least one row. All have the same length, which is at least 1.
    pub rows: Matrix,
    /// Choices made in reading that the user should be shown.
    pub notes: Vec<String>,
    /// The variable or sheet that was read, safe to print, if the file names one.
    pub variable: Option<String>,
}

/// Reads the matrix in a file, whose format and encoding are told from its bytes.
pub fn read(bytes: &[u8], shape: Shape) -> Result<Table, Error> {
    read_named(bytes, None, shape)
}

/// Like [`read`], for the variable or sheet with this `name`. A file that has several needs one.
pub fn read_named(bytes: &[u8], name: Option<&str>, shape: Shape) -> Result<Table, Error> {
    let (content, variable) = source::open(bytes, name)?;
    let mut notes = Vec::new();
    let rows = match content {
        Content::Text(text) => from_lines(&lines::content(&text)?, shape, &mut notes)?,
        Content::Sheet(sheet) => sheet.matrix(&sheet.lines(&sheet.texts()), shape, &mut notes)?,
        Content::List(matrices) => list::matrix(matrices, shape)?,
        Content::Array(array) => {
            notes.extend(array.note());
            array.matrix(shape)?
        }
    };
    checked(
        Table {
            rows,
            notes,
            variable,
        },
        shape,
    )
}

impl Array<'_> {
    /// Reads the array as [`read`] reads a file.
    pub fn table(&self, shape: Shape) -> Result<Table, Error> {
        checked(
            Table {
                rows: self.matrix(shape)?,
                notes: Vec::new(),
                variable: None,
            },
            shape,
        )
    }
}

fn checked(table: Table, shape: Shape) -> Result<Table, Error> {
    let (height, width) = size(&table.rows)?;
    if shape == Shape::Square && height != width {
        return Err(Error::File(format!(
            "a Gram matrix is square, but this one is {height}×{width} (rows × columns)"
        )));
    }
    Ok(table)
}

/// The one matrix in these lines.
fn from_lines(lines: &[Line], shape: Shape, notes: &mut Vec<String>) -> Result<Matrix, Error> {
    match brackets::start(lines) {
        Some(start) => brackets::read(lines, start, shape, notes),
        None => delimited::read(lines, shape, notes),
    }
}

/// The numbers of rows and columns, which must not be 0.
fn size(rows: &Matrix) -> Result<(usize, usize), Error> {
    match rows.first().map_or(0, Vec::len) {
        0 => Err(Error::File("the file holds no matrix of numbers".into())),
        width => Ok((rows.len(), width)),
    }
}
