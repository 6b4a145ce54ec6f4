//! `dpotrf` and `dpotrs`.

use crate::fortran::{Int, Letter, lower, lower_mut, size, triangle, view_mut};
use faer::linalg::solvers::LltError;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Par, Side};

/// Overwrites one triangle of A with its Cholesky factor. `info` names, from 1, a pivot that is not positive.
#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrf_(uplo: Letter, n: Int, a: *mut f64, lda: Int, info: *mut i32) {
    // SAFETY: the crate's contract.
    let mut a = unsafe { lower_mut(uplo, a, size(n), lda) };
    let pivot = match a.as_ref().llt(Side::Lower) {
        Ok(factor) => {
            triangle(a.nrows()).for_each(|place| a[place] = factor.L()[place]);
            0
        }
        Err(LltError::NonPositivePivot { index }) => index as i32 + 1,
    };
    // SAFETY: the crate's contract.
    unsafe { info.write(pivot) };
}

/// B ← A⁻¹ B, from the factor that `dpotrf` gave.
#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrs_(
    uplo: Letter,
    n: Int,
    nrhs: Int,
    a: *const f64,
    lda: Int,
    b: *mut f64,
    ldb: Int,
    info: *mut i32,
) {
    // SAFETY: the crate's contract.
    let (factor, mut b) = unsafe {
        info.write(0);
        (
            lower(uplo, a, size(n), lda),
            view_mut(b, (size(n), size(nrhs)), ldb),
        )
    };
    solve_lower_triangular_in_place(factor, b.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(factor.transpose(), b, Par::Seq);
}
