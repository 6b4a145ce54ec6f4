//! Lists of matrices of one size, or of kets and matrices of one dimension.

use crate::error::{Error, STACKS_ARE_STATES, at_most, not_numeric};
use crate::matrix::{Matrix, Shape, size};
use modecert_model::limits::{COMMAS, STATES};

/// More than any list that is within the limits for modes or for states.
const ENTRIES: usize = 2 * COMMAS;

pub(crate) const KETS_STAND_TOGETHER: &str =
    "if the rows are kets, write them as one table with no blank line";

const ONE_SPACE: &str = "the items of a list must all be written in one space";

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    at_most("the number of states or modes", count, STATES)
}

/// Reads `count` matrices of one size, except that vectors of length d may stand beside matrices d×d.
pub(crate) fn gather(
    count: usize,
    read: impl FnMut(usize) -> Result<Matrix, Error>,
) -> Result<Vec<Matrix>, Error> {
    let matrices = read_each(count, read)?;
    let model = matrices.iter().position(|matrix| !is_vector(matrix));
    require_sizes(
        &matrices,
        model.unwrap_or(0),
        ONE_SPACE,
        |own, (d, width)| own == (d, width) || (d == width && (own == (d, 1) || own == (1, d))),
    )?;
    Ok(matrices)
}

/// Reads `count` matrices of any sizes.
pub(crate) fn read_each(
    count: usize,
    mut read: impl FnMut(usize) -> Result<Matrix, Error>,
) -> Result<Vec<Matrix>, Error> {
    check_count(count)?;
    let (mut matrices, mut entries) = (Vec::new(), 0);
    for index in 0..count {
        let sized = read(index).and_then(|matrix| Ok((size(&matrix)?, matrix)));
        let ((height, width), matrix) = sized.map_err(|error| error.in_matrix(index))?;
        entries += height * width;
        at_most("the entries in a list", entries, ENTRIES)?;
        matrices.push(matrix);
    }
    Ok(matrices)
}

/// Refuses matrices of several sizes, where nothing but the sizes says that they are a list.
pub(crate) fn require_one_size(matrices: &[Matrix], advice: &str) -> Result<(), Error> {
    require_sizes(matrices, 0, advice, |own, first| own == first)
}

/// Refuses the first matrix whose size does not fit that of the one at the index `model`.
fn require_sizes(
    matrices: &[Matrix],
    model: usize,
    advice: &str,
    fits: fn((usize, usize), (usize, usize)) -> bool,
) -> Result<(), Error> {
    let (height, width) = size(&matrices[model])?;
    for (place, matrix) in (1..).zip(matrices) {
        let (rows, columns) = size(matrix)?;
        if !fits((rows, columns), (height, width)) {
            let advice = match (rows, columns) == (width, height) && rows.min(columns) == 1 {
                true => "a row beside a column may be a bra, so give all kets as columns",
                false => advice,
            };
            return Err(Error::File(format!(
                "matrix {place} is {rows}×{columns}, but matrix {} is {height}×{width}; {advice}",
                model + 1
            )));
        }
    }
    Ok(())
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
    matrices.iter().all(is_vector)
}

pub(crate) fn is_vector(matrix: &Matrix) -> bool {
    matrix.len() == 1 || matrix[0].len() == 1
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
