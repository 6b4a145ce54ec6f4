//! Files of states, which hold one table or several matrices of one size.

use crate::array::{Array, Order};
use crate::error::{Error, advised, at_most};
use crate::list::{self, KETS_STAND_TOGETHER, gather};
use crate::matrix::{Matrix, Shape, size};
use crate::several::{self, Found};
use modecert_model::limits::{COMMAS, DIMENSION, KET_LENGTH, STATES};

/// How the numbers in a file of states are arranged.
#[derive(Clone, Debug, PartialEq)]
pub enum Layout {
    /// One 2-D table. It is within the limits with its rows or with its columns as the states.
    Table(Matrix),
    /// An array (N, d, 1) or (N, 1, d), here with one vector a row.
    Vectors(Matrix),
    /// An array (N, d, d) with d ≥ 2. In a list, some items may be kets instead, each as one row.
    Matrices(Vec<Matrix>),
}

/// The contents of a file of states: 1 to [`STATES`] of them, of one dimension from 1 to [`DIMENSION`]. Few kets may be longer.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// The numbers.
    pub layout: Layout,
    /// Choices made in reading that the user should be shown.
    pub notes: Vec<String>,
    /// The variable or sheet that was read, safe to print, if the file names one.
    pub variable: Option<String>,
}

/// Reads a 3-D array, a list of matrices, matrices between blank lines, or else one table.
///
/// ```
/// use modecert_table::{Layout, read_stack};
///
/// let stack = read_stack(b"1 0\n0 0\n\n1/2 1/2\n1/2 1/2\n")?;
/// assert!(matches!(stack.layout, Layout::Matrices(matrices) if matrices.len() == 2));
/// # Ok::<(), modecert_table::Error>(())
/// ```
pub fn read_stack(bytes: &[u8]) -> Result<Stack, Error> {
    read_stack_named(bytes, None)
}

/// Like [`read_stack`], for the variable or sheet with this `name`. A file that has several needs one.
pub fn read_stack_named(bytes: &[u8], name: Option<&str>) -> Result<Stack, Error> {
    let mut notes = Vec::new();
    let (layout, variable) = several::open(bytes, name, &mut notes, layout)?;
    Ok(Stack {
        layout,
        notes,
        variable,
    })
}

impl Array<'_> {
    /// Reads the array as [`read_stack`] reads a file.
    pub fn stack(&self) -> Result<Stack, Error> {
        Ok(Stack {
            layout: from_array(self)?,
            notes: Vec::new(),
            variable: None,
        })
    }
}

/// Reads a list of arrays as [`read_stack`] reads a cell array. A 1-D array is a ket.
pub fn stack_of(arrays: &[Array]) -> Result<Stack, Error> {
    check_sizes([arrays.len(), 1, 1])?;
    let item = |index: usize| arrays[index].matrix(Shape::RowsOrList);
    Ok(Stack {
        layout: stacked(gather(arrays.len(), item)?)?,
        notes: Vec::new(),
        variable: None,
    })
}

fn from_array(array: &Array) -> Result<Layout, Error> {
    match array.sizes[..] {
        [count, length] => {
            check_table(count, length)?;
            table(array.table_of(count, length)?)
        }
        [count, height, width]
            if array.order == Order::Pages && height != width && height.min(width) > 1 =>
        {
            Err(Error::File(format!(
                "in MATLAB and Octave, density matrices are an array d×d×N, but this one is {height}×{width}×{count}; \
             if the first axis counts the states, save permute(rho, [2 3 1]) or numpy.moveaxis(rho, 0, -1)"
            )))
        }
        [count, height, width] => {
            check_sizes([count, height, width])?;
            stacked(array.matrices([count, height, width])?)
        }
        _ => Err(Error::File(format!(
            "states are an array (N, d) of kets or (N, d, d) of density matrices, but the array is {}-D",
            array.sizes.len()
        ))),
    }
}

fn layout(found: Found, notes: &mut Vec<String>) -> Result<Layout, Error> {
    match found {
        Found::Array(array) => from_array(array),
        Found::List(matrices) => stacked(matrices),
        Found::Blocks(blocks) if blocks.are_several() => {
            let matrices = blocks.matrices(notes)?;
            // One row that a blank line sets apart from d others may as well be one of d + 1 kets.
            list::require_one_size(&matrices, KETS_STAND_TOGETHER)?;
            stacked(matrices)
        }
        Found::Blocks(only) => table(only.table(0, notes)?),
    }
}

fn table(rows: Matrix) -> Result<Layout, Error> {
    let (count, length) = size(&rows)?;
    check_table(count, length)?;
    Ok(Layout::Table(rows))
}

/// The caller may take the columns for the states, so a table may fit either way round.
fn check_table(height: usize, width: usize) -> Result<(), Error> {
    check_sizes([width, 1, height]).or_else(|_| check_sizes([height, 1, width]))
}

/// The layout of a list that [`gather`] has read.
fn stacked(matrices: Vec<Matrix>) -> Result<Layout, Error> {
    let square = matrices.iter().find(|matrix| !list::is_vector(matrix));
    let (height, width) = size(square.unwrap_or(&matrices[0]))?;
    check_sizes([matrices.len(), height, width])?;
    if square.is_none() {
        return Ok(Layout::Vectors(list::flattened(matrices)));
    }
    let ket_as_row = |item: Matrix| match list::is_vector(&item) {
        true => list::flattened(vec![item]),
        false => item,
    };
    Ok(Layout::Matrices(
        matrices.into_iter().map(ket_as_row).collect(),
    ))
}

/// Refuses an array that is neither vectors nor square matrices, or passes a limit.
fn check_sizes(sizes @ [count, height, width]: [usize; 3]) -> Result<(), Error> {
    if sizes.contains(&0) {
        return Err(Error::File("the file holds no matrix of numbers".into()));
    }
    let are_vectors = height == 1 || width == 1;
    if !are_vectors && height != width {
        let advice = if count == height {
            "if the last axis counts the states, as in MATLAB, move it to the front with \
             numpy.moveaxis(rho, -1, 0) or permute(rho, [3 1 2]); "
        } else {
            ""
        };
        return Err(Error::File(format!(
            "density matrices are an array (N, d, d), but this one is ({count}, {height}, {width}); \
             {advice}{KETS_STAND_TOGETHER}"
        )));
    }
    let d = height.max(width);
    at_most("the number of states", count, STATES).map_err(|limit| {
        advised(
            limit,
            "average those that share a label into one density matrix",
        )
    })?;
    let (most, entries) = match are_vectors {
        true if count <= DIMENSION => (KET_LENGTH, d),
        true => (DIMENSION, d),
        false => (DIMENSION, d.saturating_mul(d.saturating_add(1)) / 2),
    };
    let what = if are_vectors {
        format!("the length of {count} kets")
    } else {
        "the dimension of the states".into()
    };
    at_most(&what, d, most)
        .and_then(|()| {
            at_most(
                "the entries that a certificate must list for the states",
                count * entries,
                COMMAS,
            )
        })
        .map_err(|limit| {
            advised(
                limit,
                if are_vectors {
                    ON_THEIR_SPAN
                } else {
                    "use a lower cutoff, or fewer states"
                },
            )
        })
}

const ON_THEIR_SPAN: &str = "write the kets in a basis of their span, with numpy.linalg.qr(kets.T, mode='r').T, or use fewer of them";
