//! The matrices of this crate.

use modecert_linalg::matrix::Mat;

pub(crate) type Matrix = Mat<f64>;

/// [A, A, …], with `copies` blocks.
pub(crate) fn repeated(a: &Matrix, copies: usize) -> Matrix {
    Matrix::from_fn(a.nrows(), copies * a.ncols(), |row, column| {
        a[(row, column % a.ncols())]
    })
}
