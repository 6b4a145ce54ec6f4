//! Arrays of any number of axes, from a binary file or from a program.

pub(crate) mod packed;

use crate::error::{Error, STACKS_ARE_STATES, check_size};
use crate::matrix::{Matrix, Shape};
use crate::number::from_numbers;
use crate::{list, number};
use modecert_model::Number;
use packed::Packed;
use std::borrow::Cow;

/// An array whose entries are still to be read.
pub struct Array<'a> {
    pub(crate) sizes: Vec<usize>,
    pub(crate) order: Order,
    pub(crate) entries: Entries<'a>,
}

/// How the entries of an array (N, rows, columns) follow one another.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// The last axis runs fastest.
    C,
    /// The first axis runs fastest.
    Fortran,
    /// One matrix after another, each by columns: MATLAB's array (rows, columns, N).
    Pages,
}

pub(crate) enum Entries<'a> {
    /// With the imaginary parts, where they are stored apart.
    Packed(Packed<'a>, Option<Packed<'a>>),
    Written(Cow<'a, [String]>),
    /// Why they do not fit the sizes. A fault in the sizes themselves is reported first.
    Damaged(Error),
}

impl<'a> Array<'a> {
    /// An array of written numbers, in which the last axis runs fastest.
    pub fn written(sizes: &[usize], entries: &'a [String]) -> Self {
        Self {
            sizes: sizes.into(),
            order: Order::C,
            entries: Entries::Written(entries.into()),
        }
    }

    /// An array with MATLAB's `sizes`, whose last axis counts the matrices.
    pub(crate) fn paged(mut sizes: Vec<usize>, entries: Entries<'a>) -> Self {
        while sizes.len() > 2 && sizes.pop_if(|size| *size == 1).is_some() {}
        if sizes.len() == 3 {
            sizes.rotate_right(1);
        }
        Self {
            sizes,
            order: Order::Pages,
            entries,
        }
    }

    pub(crate) fn into_owned(self) -> Array<'static> {
        let entries = match self.entries {
            Entries::Packed(re, im) => Entries::Packed(re.into_owned(), im.map(Packed::into_owned)),
            Entries::Written(entries) => Entries::Written(entries.into_owned().into()),
            Entries::Damaged(fault) => Entries::Damaged(fault),
        };
        Array {
            sizes: self.sizes,
            order: self.order,
            entries,
        }
    }

    /// Says which axis counts, where an array that came from NumPy would have another.
    pub(crate) fn note(&self) -> Option<String> {
        match self.sizes[..] {
            [count, height, width] if self.order == Order::Pages => Some(format!(
                "the {height}×{width}×{count} array was read as in MATLAB: its last axis counts {count} arrays of {height}×{width}"
            )),
            _ => None,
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
            [count, height, width]
                if shape != Shape::Square && height.min(width) == 1 && count > 0 =>
            {
                check_size(count, height.max(width))?;
                return list::matrix(self.matrices([count, height, width])?, shape);
            }
            [_, _, _] => return Err(Error::File(format!("{wrong}; {STACKS_ARE_STATES}"))),
            _ => return Err(Error::File(wrong)),
        };
        check_size(height, width)?;
        self.table_of(height, width)
    }

    /// The same for sizes that are known to be within the limits.
    pub(crate) fn table_of(&self, height: usize, width: usize) -> Result<Matrix, Error> {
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
            // The reader of each format has tested the length of what is packed.
            Entries::Packed(..) => Ok(()),
            Entries::Damaged(fault) => Err(fault.clone()),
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
        let place = match self.order {
            Order::C => (index * height + row) * width + column,
            Order::Fortran => (column * height + row) * count + index,
            Order::Pages => (index * width + column) * height + row,
        };
        match &self.entries {
            Entries::Packed(packed, None) => packed.entry(place),
            Entries::Packed(re, Some(im)) => from_numbers(&re.entry(place)?, &im.entry(place)?),
            Entries::Written(entries) => number(&entries[place]),
            Entries::Damaged(fault) => Err(fault.clone()),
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

/// The number of entries in an array of these sizes, unless that overflows.
pub(crate) fn entry_count(sizes: &[usize]) -> Option<usize> {
    sizes
        .iter()
        .try_fold(1_usize, |count, &size| count.checked_mul(size))
}
