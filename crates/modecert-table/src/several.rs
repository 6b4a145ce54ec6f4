//! Finds the matrices in a file that may hold several, whatever they stand for.

use crate::array::Array;
use crate::error::Error;
use crate::format::{self, Content};
use crate::list;
use crate::matrix::{Matrix, Shape, size};
use crate::text::lines::Line;
use crate::text::seams::Joined;
use crate::text::{self, blocks, brackets, lines};

/// The form that they come in.
pub(crate) enum Found<'a> {
    Array(&'a Array<'a>),
    /// A cell array, or a list in brackets.
    List(Vec<Matrix>),
    Blocks(Blocks<'a>),
}

/// Reads the one matrix in some lines.
type Reader<'a> = &'a dyn Fn(&[Line], Shape, &mut Vec<String>) -> Result<Joined, Error>;

/// The parts of a text or a sheet that blank lines set apart. There is at least one.
pub(crate) struct Blocks<'a> {
    parts: &'a [&'a [Line<'a>]],
    read: Reader<'a>,
}

/// Opens a file, and gives what `take` makes of it, with the name of the variable or sheet that was read.
pub(crate) fn open<T>(
    bytes: &[u8],
    name: Option<&str>,
    notes: &mut Vec<String>,
    take: fn(Found, &mut Vec<String>) -> Result<T, Error>,
) -> Result<(T, Option<String>), Error> {
    let (content, variable) = format::open(bytes, name)?;
    let taken = match content {
        Content::Text(text) => {
            let lines = lines::content(&text)?;
            let parts = &blocks::split(&lines)?;
            if parts.len() == 1
                && let Some(start) = brackets::start(&lines)
                && let Some(matrices) = brackets::read_list(&lines, start, notes)?
            {
                take(Found::List(matrices), notes)?
            } else {
                let read = &text::read;
                take(Found::Blocks(Blocks { parts, read }), notes)?
            }
        }
        Content::Sheet(sheet) => {
            notes.extend_from_slice(sheet.notes());
            let texts = sheet.texts();
            let lines = sheet.lines(&texts);
            let blocks = Blocks {
                parts: &blocks::split(&lines)?,
                read: &|lines, shape, notes| sheet.matrix(lines, shape, notes),
            };
            take(Found::Blocks(blocks), notes)?
        }
        Content::List(matrices) => take(Found::List(matrices), notes)?,
        Content::Array(array) => {
            notes.extend(array.note());
            take(Found::Array(&array), notes)?
        }
    };
    Ok((taken, variable))
}

impl Blocks<'_> {
    pub(crate) fn are_several(&self) -> bool {
        self.parts.len() > 1
    }

    /// The part with this index, as a table of any shape.
    pub(crate) fn table(&self, index: usize, notes: &mut Vec<String>) -> Result<Matrix, Error> {
        unless_side_by_side((self.read)(self.parts[index], Shape::Rows, notes)?)
    }

    /// Every part. Their sizes may differ.
    pub(crate) fn matrices(&self, notes: &mut Vec<String>) -> Result<Vec<Matrix>, Error> {
        list::read_each(self.parts.len(), |index| self.matrix(index, notes))
    }

    /// Reads a square matrix if there is one, since its labels are easier to tell.
    fn matrix(&self, index: usize, notes: &mut Vec<String>) -> Result<Matrix, Error> {
        let mut own_notes = Vec::new();
        let matrix = (self.read)(self.parts[index], Shape::Square, &mut own_notes)?.rows;
        match size(&matrix)? {
            (height, width) if height == width && width > 1 => {
                notes.append(&mut own_notes);
                Ok(matrix)
            }
            _ => self.table(index, notes),
        }
    }
}

/// Refuses square matrices with empty columns between them, whose rows would run together into kets.
fn unless_side_by_side(Joined { rows, widths }: Joined) -> Result<Matrix, Error> {
    let (count, d) = (widths.len(), rows.len());
    if count > 1 && d > 1 && widths.iter().all(|&width| width == d) {
        return Err(Error::File(format!(
            "empty columns set apart {count} blocks of {d}×{d}, which would be joined into {d} long kets; put density \
             matrices one below the other, with an empty row between them, or, if the rows are kets, delete the empty columns"
        )));
    }
    Ok(rows)
}
