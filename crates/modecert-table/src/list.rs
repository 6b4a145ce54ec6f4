//! Lists of matrices of one size.

use crate::error::{Error, STACKS_ARE_STATES, at_most, not_numeric};
use crate::matrix::{Matrix, Shape, size};
use modecert_model::limits::MODES;

/// More than any list that is within the limits for modes or for states.
const ENTRIES: usize = 2 * MODES * MODES;

pub(crate) const KETS_STAND_TOGETHER: &str =
    "if the rows are kets, write them as one table with no blank line";

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    at_most("the number of states or modes", count, MODES)
}

/// Reads `count` matrices, and stops at the first that has a wrong size.
pub(crate) fn gather(
    count: usize,
    mut read: impl FnMut(usize) -> Result<Matrix, Error>,
) -> Result<Vec<Matrix>, Error> {
    check_count(count)?;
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
        at_most("the entries in a list", count * height * width, ENTRIES)?;
    }
    Ok(matrices)
}

/// The length of a cell array, which must be one row or one column to have an evident order.
pub(crate) fn cell_count(sizes: &[usize]) -> Result<usize, Error> {
    if sizes.contains(&0) {
        return Err(not_numeric("an empty cell array"));
    }
    if sizes.iter().filter(|&&size| size > 1).count() > 1 {
        return Err(not_numeric("a cell array with several rows and columns"));
    }
    Ok(sizes.iter().copied().max().unwrap_or(1))
}

pub(crate) fn are_vectors(matrices: &[Matrix]) -> bool {
    matrices[0].len() == 1 || matrices[0][0].len() == 1
}

/// Each row or column vector as one row.
pub(crate) fn flattened(vectors: Vec<Matrix>) -> Matrix {
    let flat = |vector: Matrix| vector.into_iter().flatten().collect();
    vectors.into_iter().map(flat).collect()
}

/// The one matrix that a list stands for: its vectors as rows, or its only item.
pub(crate) fn matrix(mut matrices: Vec<Matrix>, shape: Shape) -> Result<Matrix, Error> {
    if shape == Shape::Columns && are_vectors(&matrices) && matrices.len() > 1 {
        return Err(Error::File(
            "each item of this stack is one vector already; leave out --columns".into(),
        ));
    }
    if shape != Shape::Square && are_vectors(&matrices) {
        return Ok(flattened(matrices));
    }
    if matrices.len() == 1 {
        return Ok(matrices.remove(0));
    }
    Err(Error::File(format!(
        "one matrix is expected, but this is a list of {}; a list of vectors is read by `vectors:FILE`, and {STACKS_ARE_STATES}",
        matrices.len()
    )))
}
