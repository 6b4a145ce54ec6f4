//! Files of transfer matrices: several of one size, which need not be square.

use crate::array::Array;
use crate::error::{Error, at_most};
use crate::format::{self, Content};
use crate::list::{gather, require_one_size};
use crate::matrix::Matrix;
use crate::stack::{Reader, block};
use crate::text::lines::Line;
use crate::text::{self, blocks, brackets, lines};
use modecert_model::limits::{GAME_MODES, MODES};

const SEVERAL: &str = "devices are an array (N, outputs, inputs), a list of matrices, or matrices with a blank line between them";

/// The contents of such a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Transfers {
    /// At least one, and all of one size.
    pub matrices: Vec<Matrix>,
    /// Choices made in reading that the user should be shown.
    pub notes: Vec<String>,
    /// The variable or sheet that was read, safe to print, if the file names one.
    pub variable: Option<String>,
}

/// Reads a 3-D array, a list of matrices, or matrices between blank lines. A file with several variables needs a `name`.
pub fn read_transfers(bytes: &[u8], name: Option<&str>) -> Result<Transfers, Error> {
    let (content, variable) = format::open(bytes, name)?;
    let mut notes = Vec::new();
    let matrices = match content {
        Content::Text(text) => from_text(&lines::content(&text)?, &mut notes)?,
        Content::Sheet(sheet) => {
            notes.extend_from_slice(sheet.notes());
            let texts = sheet.texts();
            let lines = sheet.lines(&texts);
            from_blocks(
                &blocks::split(&lines)?,
                &|lines, shape, notes| sheet.matrix(lines, shape, notes),
                &mut notes,
            )?
        }
        Content::List(matrices) => matrices,
        Content::Array(array) => {
            notes.extend(array.note());
            array.transfers()?.matrices
        }
    };
    if matrices.is_empty() {
        return Err(Error::File(SEVERAL.into()));
    }
    require_one_size(&matrices)?;
    Ok(Transfers {
        matrices,
        notes,
        variable,
    })
}

impl Array<'_> {
    /// Reads the array as [`read_transfers`] reads a file.
    pub fn transfers(&self) -> Result<Transfers, Error> {
        let &[count @ (1..), height @ (1..), width @ (1..)] = &self.sizes[..] else {
            return Err(Error::File(format!(
                "{SEVERAL}, but this array has the shape {:?}",
                self.sizes
            )));
        };
        at_most("the number of devices", count, GAME_MODES)?;
        at_most("the rows or columns of a device", height.max(width), MODES)?;
        Ok(Transfers {
            matrices: self.matrices([count, height, width])?,
            notes: Vec::new(),
            variable: None,
        })
    }
}

fn from_text(lines: &[Line], notes: &mut Vec<String>) -> Result<Vec<Matrix>, Error> {
    let blocks = blocks::split(lines)?;
    if blocks.len() == 1
        && let Some(start) = brackets::start(lines)
        && let Some(matrices) = brackets::read_list(lines, start, notes)?
    {
        return Ok(matrices);
    }
    from_blocks(&blocks, &text::read, notes)
}

fn from_blocks(
    blocks: &[&[Line]],
    read: Reader,
    notes: &mut Vec<String>,
) -> Result<Vec<Matrix>, Error> {
    if blocks.len() < 2 {
        return Err(Error::File(format!("{SEVERAL}, but this is one table")));
    }
    gather(blocks.len(), |index| block(blocks[index], read, notes))
}
