//! Files of states, which hold one table or several matrices of one size.

use crate::error::{Error, at_most};
use crate::lines::Line;
use crate::{Array, Matrix, Shape, blocks, brackets, decode, from_lines, lines, npy, size};
use modecert_model::limits::{DIMENSION, FILE_BYTES, GAME_MODES};

/// How the numbers in a file of states are arranged.
#[derive(Clone, Debug, PartialEq)]
pub enum Layout {
    /// One 2-D table.
    Table(Matrix),
    /// An array (N, d, 1) or (N, 1, d), here with one vector a row.
    Vectors(Matrix),
    /// An array (N, d, d) with d ≥ 2.
    Matrices(Vec<Matrix>),
}

/// The contents of a file of states: 1 to [`GAME_MODES`] of them, of one dimension from 1 to [`DIMENSION`].
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// The numbers.
    pub layout: Layout,
    /// Choices made in reading that the user should be shown.
    pub notes: Vec<String>,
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
    at_most("the bytes in a file", bytes.len(), FILE_BYTES)?;
    let mut notes = Vec::new();
    let layout = match bytes.strip_prefix(npy::MAGIC) {
        Some(rest) => from_array(&npy::open(rest)?)?,
        None => from_text(&lines::content(&decode::text(bytes)?)?, &mut notes)?,
    };
    Ok(Stack { layout, notes })
}

impl Array<'_> {
    /// Reads the array as [`read_stack`] reads a file.
    pub fn stack(&self) -> Result<Stack, Error> {
        Ok(Stack {
            layout: from_array(self)?,
            notes: Vec::new(),
        })
    }
}

fn from_array(array: &Array) -> Result<Layout, Error> {
    match array.sizes[..] {
        [count, length] => {
            check_sizes([count, 1, length])?;
            table(array.matrix(Shape::Rows)?)
        }
        [count, height, width] => {
            check_sizes([count, height, width])?;
            Ok(stacked(array.matrices([count, height, width])?))
        }
        _ => Err(Error::File(format!(
            "states are an array (N, d) of kets or (N, d, d) of density matrices, but the array is {}-D",
            array.sizes.len()
        ))),
    }
}

fn from_text(lines: &[Line], notes: &mut Vec<String>) -> Result<Layout, Error> {
    let blocks = blocks::split(lines)?;
    if blocks.len() > 1 {
        return gather(blocks.len(), |index| block(blocks[index], notes)).map(stacked);
    }
    if let Some(start) = brackets::start(lines)
        && let Some(matrices) = brackets::read_list(lines, start, notes)?
    {
        return Ok(stacked(matrices));
    }
    table(from_lines(lines, Shape::Rows, notes)?)
}

/// Reads a square matrix if there is one, since its labels are easier to tell, and otherwise a vector.
fn block(lines: &[Line], notes: &mut Vec<String>) -> Result<Matrix, Error> {
    let mut own_notes = Vec::new();
    let matrix = from_lines(lines, Shape::Square, &mut own_notes)?;
    match size(&matrix)? {
        (height, width) if height == width && width > 1 => {
            notes.append(&mut own_notes);
            Ok(matrix)
        }
        _ => from_lines(lines, Shape::Rows, notes),
    }
}

fn table(rows: Matrix) -> Result<Layout, Error> {
    let (count, length) = size(&rows)?;
    check_sizes([count, 1, length])?;
    Ok(Layout::Table(rows))
}

/// The layout of matrices whose sizes have been checked.
fn stacked(matrices: Vec<Matrix>) -> Layout {
    if matrices[0].len() == 1 || matrices[0][0].len() == 1 {
        let flat = |matrix: Matrix| matrix.into_iter().flatten().collect();
        Layout::Vectors(matrices.into_iter().map(flat).collect())
    } else {
        Layout::Matrices(matrices)
    }
}

/// Reads `count` matrices, and stops at the first that has a wrong size.
pub(crate) fn gather(
    count: usize,
    mut read: impl FnMut(usize) -> Result<Matrix, Error>,
) -> Result<Vec<Matrix>, Error> {
    let mut sized = |index: usize| {
        read(index)
            .and_then(|matrix| Ok((size(&matrix)?, matrix)))
            .map_err(|error| error.in_matrix(index))
    };
    let ((height, width), first) = sized(0)?;
    let mut matrices = vec![first];
    for index in 1..count {
        let ((rows, columns), matrix) = sized(index)?;
        if (rows, columns) != (height, width) {
            return Err(Error::File(format!(
                "matrix {} is {rows}×{columns}, but matrix 1 is {height}×{width}; {KETS_STAND_TOGETHER}",
                index + 1
            )));
        }
        matrices.push(matrix);
        // After the second, since a stray blank line is better told by unequal sizes.
        check_sizes([count, height, width])?;
    }
    check_sizes([count, height, width])?;
    Ok(matrices)
}

const KETS_STAND_TOGETHER: &str =
    "if the rows are kets, write them as one table with no blank line";

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    at_most("the number of states", count, GAME_MODES)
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
    let within_limits = check_count(count)
        .and_then(|()| at_most("the dimension of the states", height.max(width), DIMENSION));
    match within_limits {
        Err(limit) if are_vectors => Err(Error::File(format!(
            "{limit}; for more or longer kets, use `vectors:FILE --probe fock:1`, with one ket a row"
        ))),
        other => other,
    }
}
