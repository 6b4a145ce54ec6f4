//! The matrices of this crate, and what decomposing one costs.

use modecert_linalg::matrix::Mat;

pub(crate) type Matrix = Mat<f64>;

/// Rows × columns × rank, to which the time of a decomposition is proportional.
pub(crate) fn work(rows: usize, columns: usize) -> usize {
    rows * columns * rows.min(columns)
}

/// [A, A, …], with `copies` blocks.
pub(crate) fn repeated(a: &Matrix, copies: usize) -> Matrix {
    Matrix::from_fn(a.nrows(), copies * a.ncols(), |row, column| {
        a[(row, column % a.ncols())]
    })
}
