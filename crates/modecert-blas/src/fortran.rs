//! Fortran's arguments as Rust values.

use faer::{MatMut, MatRef};
use std::ffi::c_char;

/// An option, given by its first letter.
pub type Letter = *const c_char;
pub type Int = *const i32;

/// The letter, in upper case.
pub unsafe fn letter(option: Letter) -> u8 {
    // SAFETY: the crate's contract.
    unsafe { *option.cast::<u8>() }.to_ascii_uppercase()
}

/// A negative size counts as 0.
pub unsafe fn size(value: Int) -> usize {
    // SAFETY: the crate's contract.
    usize::try_from(unsafe { *value }).unwrap_or(0)
}

/// A matrix whose columns start `stride` entries apart.
pub unsafe fn view<'a>(
    data: *const f64,
    (rows, columns): (usize, usize),
    stride: Int,
) -> MatRef<'a, f64> {
    // SAFETY: the crate's contract.
    unsafe { MatRef::from_raw_parts(data, rows, columns, 1, *stride as isize) }
}

pub unsafe fn view_mut<'a>(
    data: *mut f64,
    (rows, columns): (usize, usize),
    stride: Int,
) -> MatMut<'a, f64> {
    // SAFETY: the crate's contract.
    unsafe { MatMut::from_raw_parts_mut(data, rows, columns, 1, *stride as isize) }
}

/// op(A), which has this shape: A for the option `N`, and otherwise its transpose.
pub unsafe fn operand<'a>(
    option: Letter,
    data: *const f64,
    (rows, columns): (usize, usize),
    stride: Int,
) -> MatRef<'a, f64> {
    // SAFETY: the crate's contract.
    unsafe {
        match letter(option) {
            b'N' => view(data, (rows, columns), stride),
            _ => view(data, (columns, rows), stride).transpose(),
        }
    }
}

/// A square matrix, turned so that the triangle which `uplo` names is the lower one.
pub unsafe fn lower<'a>(
    uplo: Letter,
    data: *const f64,
    order: usize,
    stride: Int,
) -> MatRef<'a, f64> {
    // SAFETY: the crate's contract.
    let (uplo, matrix) = unsafe { (letter(uplo), view(data, (order, order), stride)) };
    if uplo == b'L' {
        matrix
    } else {
        matrix.transpose()
    }
}

pub unsafe fn lower_mut<'a>(
    uplo: Letter,
    data: *mut f64,
    order: usize,
    stride: Int,
) -> MatMut<'a, f64> {
    // SAFETY: the crate's contract.
    let (uplo, matrix) = unsafe { (letter(uplo), view_mut(data, (order, order), stride)) };
    if uplo == b'L' {
        matrix
    } else {
        matrix.transpose_mut()
    }
}

/// The places of the lower triangle, diagonal included.
pub fn triangle(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..order).flat_map(move |column| (column..order).map(move |row| (row, column)))
}
