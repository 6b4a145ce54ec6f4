//! Files that hold one matrix.

use crate::array::Array;
use crate::error::Error;
use crate::format::{self, Content};
use crate::list;
use crate::matrix::{Matrix, Shape, size};
use crate::text::{self, lines};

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
    let (content, variable) = format::open(bytes, name)?;
    let mut notes = Vec::new();
    let rows = match content {
        Content::Text(text) => text::read(&lines::content(&text)?, shape, &mut notes)?.rows,
        Content::Sheet(sheet) => {
            notes.extend_from_slice(sheet.notes());
            sheet
                .matrix(&sheet.lines(&sheet.texts()), shape, &mut notes)?
                .rows
        }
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
