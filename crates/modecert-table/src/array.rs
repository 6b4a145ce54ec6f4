//! Arrays of any number of axes, from a binary file or from a program.

use crate::error::{Error, STACKS_ARE_STATES, check_size};
use crate::npy::Packed;
use crate::{Matrix, Shape, number};
use modecert_model::Number;

/// An array whose entries are still to be read.
pub struct Array<'a> {
    pub(crate) sizes: Vec<usize>,
    pub(crate) entries: Entries<'a>,
}

pub(crate) enum Entries<'a> {
    Packed(Packed<'a>),
    Written(&'a [String]),
}

impl<'a> Array<'a> {
    /// An array of written numbers, in which the last axis runs fastest.
    pub fn written(sizes: &[usize], entries: &'a [String]) -> Self {
        Self {
            sizes: sizes.into(),
            entries: Entries::Written(entries),
        }
    }

    /// The array as one matrix, of any width.
    pub(crate) fn matrix(&self, shape: Shape) -> Result<Matrix, Error> {
        let wrong = format!(
            "a matrix has 2 dimensions, but the array has {}",
            self.sizes.len()
        );
        let (height, width) = match self.sizes[..] {
            [height, width] => (height, width),
            [length] if shape == Shape::RowsOrList => (length, 1),
            [_, _, _] => return Err(Error::File(format!("{wrong}; {STACKS_ARE_STATES}"))),
            _ => return Err(Error::File(wrong)),
        };
        check_size(height, width)?;
        self.check_length(height * width)?;
        self.layer(0, [1, height, width])
    }

    /// The matrices along the first axis, for `sizes` that are within the limits.
    pub(crate) fn matrices(&self, sizes: [usize; 3]) -> Result<Vec<Matrix>, Error> {
        self.check_length(sizes.iter().product())?;
        (0..sizes[0])
            .map(|index| {
                self.layer(index, sizes)
                    .map_err(|error| error.in_matrix(index))
            })
            .collect()
    }

    fn check_length(&self, wanted: usize) -> Result<(), Error> {
        match &self.entries {
            Entries::Packed(packed) => packed.check_length(wanted),
            Entries::Written(entries) if entries.len() == wanted => Ok(()),
            Entries::Written(entries) => Err(Error::File(format!(
                "an array of the shape {:?} has {wanted} entries, but {} are given",
                self.sizes,
                entries.len()
            ))),
        }
    }

    fn entry(
        &self,
        [index, row, column]: [usize; 3],
        [count, height, width]: [usize; 3],
    ) -> Result<Number, Error> {
        let by_rows = (index * height + row) * width + column;
        match &self.entries {
            Entries::Packed(packed) if packed.is_fortran() => {
                packed.entry((column * height + row) * count + index)
            }
            Entries::Packed(packed) => packed.entry(by_rows),
            Entries::Written(entries) => number(&entries[by_rows]),
        }
    }

    fn layer(&self, index: usize, sizes @ [_, height, width]: [usize; 3]) -> Result<Matrix, Error> {
        let entry = |row: usize, column: usize| {
            self.entry([index, row, column], sizes)
                .map_err(|error| Error::entry(row, column, None, error))
        };
        (0..height)
            .map(|row| (0..width).map(|column| entry(row, column)).collect())
            .collect()
    }
}
