//! Files of transfer matrices: several of one size, which need not be square.

use crate::array::Array;
use crate::error::{Error, at_most};
use crate::list::require_one_size;
use crate::matrix::Matrix;
use crate::several::{self, Found};
use modecert_model::limits::{GAME_MODES, MODES};

const SEVERAL: &str = "devices are an array (N, outputs, inputs), a list of matrices, or matrices with a blank line between them";
const SAME_MODES: &str = "all devices must share their input and output modes, so give a row of zeros for an output that one leaves dark";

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
    let mut notes = Vec::new();
    let (matrices, variable) = several::open(bytes, name, &mut notes, matrices)?;
    require_one_size(&matrices, SAME_MODES)?;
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

fn matrices(found: Found, notes: &mut Vec<String>) -> Result<Vec<Matrix>, Error> {
    match found {
        Found::Array(array) => Ok(array.transfers()?.matrices),
        Found::List(matrices) if matrices.is_empty() => Err(Error::File(SEVERAL.into())),
        Found::List(matrices) => Ok(matrices),
        Found::Blocks(blocks) if blocks.are_several() => blocks.matrices(notes),
        Found::Blocks(_) => Err(Error::File(format!("{SEVERAL}, but this is one table"))),
    }
}
