//! `dgemm`, `dsyrk` and `dsyr2k`.

use crate::fortran::{Int, Letter, lower_mut, operand, size, triangle, view_mut};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// β c. With β = 0 the old entry is not read, since it may be NaN.
fn kept(beta: f64, old: f64) -> f64 {
    if beta == 0.0 { 0.0 } else { beta * old }
}

/// C ← α A B + β C.
fn accumulate(mut c: MatMut<f64>, alpha: f64, a: MatRef<f64>, b: MatRef<f64>, beta: f64) {
    for column in c.as_mut().col_iter_mut() {
        column
            .iter_mut()
            .for_each(|entry| *entry = kept(beta, *entry));
    }
    if alpha != 0.0 {
        matmul(c, Accum::Add, a, b, alpha, Par::Seq);
    }
}

/// α A Bᵀ.
fn outer(alpha: f64, a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.nrows());
    accumulate(product.as_mut(), alpha, a, b.transpose(), 0.0);
    product
}

/// C ← α op(A) op(B) + β C.
#[unsafe(no_mangle)]
unsafe extern "C" fn dgemm_(
    transa: Letter,
    transb: Letter,
    m: Int,
    n: Int,
    k: Int,
    alpha: &f64,
    a: *const f64,
    lda: Int,
    b: *const f64,
    ldb: Int,
    beta: &f64,
    c: *mut f64,
    ldc: Int,
) {
    // SAFETY: the crate's contract.
    let (a, b, c) = unsafe {
        let (m, n, k) = (size(m), size(n), size(k));
        (
            operand(transa, a, (m, k), lda),
            operand(transb, b, (k, n), ldb),
            view_mut(c, (m, n), ldc),
        )
    };
    accumulate(c, *alpha, a, b, *beta);
}

/// One triangle of C ← α op(A) op(A)ᵀ + β C.
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyrk_(
    uplo: Letter,
    trans: Letter,
    n: Int,
    k: Int,
    alpha: &f64,
    a: *const f64,
    lda: Int,
    beta: &f64,
    c: *mut f64,
    ldc: Int,
) {
    // SAFETY: the crate's contract.
    let (a, mut c) = unsafe {
        (
            operand(trans, a, (size(n), size(k)), lda),
            lower_mut(uplo, c, size(n), ldc),
        )
    };
    let product = outer(*alpha, a, a);
    for (i, j) in triangle(c.nrows()) {
        c[(i, j)] = product[(i, j)] + kept(*beta, c[(i, j)]);
    }
}

/// One triangle of C ← α (op(A) op(B)ᵀ + op(B) op(A)ᵀ) + β C.
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyr2k_(
    uplo: Letter,
    trans: Letter,
    n: Int,
    k: Int,
    alpha: &f64,
    a: *const f64,
    lda: Int,
    b: *const f64,
    ldb: Int,
    beta: &f64,
    c: *mut f64,
    ldc: Int,
) {
    // SAFETY: the crate's contract.
    let (a, b, mut c) = unsafe {
        let shape = (size(n), size(k));
        (
            operand(trans, a, shape, lda),
            operand(trans, b, shape, ldb),
            lower_mut(uplo, c, size(n), ldc),
        )
    };
    let product = outer(*alpha, a, b);
    for (i, j) in triangle(c.nrows()) {
        c[(i, j)] = product[(i, j)] + product[(j, i)] + kept(*beta, c[(i, j)]);
    }
}
