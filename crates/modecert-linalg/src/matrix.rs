//! Dense complex linear algebra over any [`Real`].

use super::{Real, Solver, dot};
use crate::stop::checkpoint;
use nalgebra::{DMatrix, Scalar};
use num_complex::Complex;
use num_traits::{NumAssign, Zero};

/// Jacobi's method converges quadratically, so a matrix that needs this many sweeps never will.
const MAX_SWEEPS: usize = 60;
/// The rounding error of an inner product, in unit roundoffs for each term.
const ROUNDOFFS_PER_TERM: usize = 4;
/// Pivots that agree to this relative amount are equal for [`cholesky_of_rank`].
const PIVOT_TIE: f64 = 1e-12;

/// A complex matrix, stored by columns.
pub type Mat<T> = DMatrix<Complex<T>>;

/// A = U diag(s) V†.
pub struct Svd<T> {
    /// The left singular vectors, as orthonormal columns.
    pub u: Mat<T>,
    /// The singular values, one for each column of U and of V.
    pub s: Vec<T>,
    /// The right singular vectors, as orthonormal columns.
    pub v: Mat<T>,
}

/// The conjugate transpose A†.
pub fn adjoint<T: Real>(a: &Mat<T>) -> Mat<T> {
    Mat::from_fn(a.ncols(), a.nrows(), |i, j| a[(j, i)].conj())
}

/// A, rounded to doubles.
pub fn narrowed<T: Real>(a: &Mat<T>) -> Mat<f64> {
    a.map(|z| Complex::new(z.re.to_f64(), z.im.to_f64()))
}

/// A, exactly, in another type.
pub fn widened<T: Real>(a: &Mat<f64>) -> Mat<T> {
    a.map(|z| Complex::new(T::of(z.re), T::of(z.im)))
}

/// The nearest matrix in other floats.
pub fn converted<T: Real, U: Real>(a: &Mat<T>) -> Mat<U> {
    a.map(|z| Complex::new(z.re.cast(), z.im.cast()))
}

/// A B, by the kernel of its number type.
pub fn product<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
    checkpoint();
    T::product(a, b)
}

/// A B C, as (A B) C.
pub fn triple<T: Real>(a: &Mat<T>, b: &Mat<T>, c: &Mat<T>) -> Mat<T> {
    T::product(&T::product(a, b), c)
}

/// A with entry (i, j) multiplied by `factor(i, j)`.
pub fn scaled<T: Real>(a: &Mat<T>, factor: impl Fn(usize, usize) -> T) -> Mat<T> {
    Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].scale(factor(i, j)))
}

/// A + diag(d), for a square A.
pub fn shifted<T: Real>(mut a: Mat<T>, d: impl Fn(usize) -> T) -> Mat<T> {
    (0..a.nrows()).for_each(|i| a[(i, i)].re += d(i));
    a
}

/// The rows and columns of A that are listed, in the order of the lists.
pub fn submatrix<T: Real>(a: &Mat<T>, rows: &[usize], columns: &[usize]) -> Mat<T> {
    Mat::from_fn(rows.len(), columns.len(), |i, j| a[(rows[i], columns[j])])
}

/// The matrix of `order` rows that has the rows of A at the listed places, and zeros elsewhere.
pub fn embed_rows<T: Real>(a: &Mat<T>, places: &[usize], order: usize) -> Mat<T> {
    let mut embedded = Mat::zeros(order, a.ncols());
    places
        .iter()
        .enumerate()
        .for_each(|(i, &place)| embedded.set_row(place, &a.row(i)));
    embedded
}

/// The columns of A, then those of B, which must have as many rows.
pub fn beside<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
    Mat::from_iterator(a.nrows(), a.ncols() + b.ncols(), a.iter().chain(b).copied())
}

/// Σ c_k A_k, over matrices of one shape. With no terms it is the 0 × 0 matrix.
pub fn combine<'a, T: Real>(terms: impl IntoIterator<Item = (T, &'a Mat<T>)>) -> Mat<T> {
    let mut sum: Option<Mat<T>> = None;
    for (c, a) in terms {
        let sum = sum.get_or_insert_with(|| Mat::zeros(a.nrows(), a.ncols()));
        sum.as_mut_slice()
            .iter_mut()
            .zip(a.as_slice())
            .for_each(|(sum, a)| *sum += a.scale(c));
    }
    sum.unwrap_or_else(|| Mat::zeros(0, 0))
}

/// Re Σ ā_i b_i, over the length of the shorter slice.
pub fn real_dot<T: Real>(a: &[Complex<T>], b: &[Complex<T>]) -> T {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.re * b.re + a.im * b.im)
        .sum()
}

/// Re Tr(A† B), for matrices of one shape.
pub fn inner<T: Real>(a: &Mat<T>, b: &Mat<T>) -> T {
    real_dot(a.as_slice(), b.as_slice())
}

/// The real part of the diagonal of A B†, for matrices of one shape.
pub fn row_products<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Vec<T> {
    let mut sums = vec![T::zero(); a.nrows()];
    let height = a.nrows().max(1);
    for (a, b) in a.as_slice().chunks(height).zip(b.as_slice().chunks(height)) {
        sums.iter_mut()
            .zip(a.iter().zip(b))
            .for_each(|(sum, (a, b))| *sum += a.re * b.re + a.im * b.im);
    }
    sums
}

/// Re Tr(A_m† A_n) for all pairs, from matrices of one shape.
pub fn inner_products<T: Real>(all: &[Mat<T>]) -> DMatrix<T> {
    let length = all.first().map_or(0, |a| a.len());
    let parts = all
        .iter()
        .flat_map(|a| a.as_slice())
        .flat_map(|z| [z.re, z.im]);
    let stack = DMatrix::from_iterator(2 * length, all.len(), parts);
    T::real_product(&stack.transpose(), &stack)
}

/// Whether x is above zero and finite.
fn is_positive<T: Real>(x: T) -> bool {
    x > T::zero() && (x * T::zero()).is_zero()
}

/// y += factor · x.
fn axpy<S: NumAssign + Copy>(y: &mut [S], factor: S, x: &[S]) {
    if !factor.is_zero() {
        y.iter_mut().zip(x).for_each(|(y, &x)| *y += factor * x);
    }
}

/// Columns i < j of A.
fn two_columns<S: Scalar>(a: &mut DMatrix<S>, i: usize, j: usize) -> (&mut [S], &mut [S]) {
    let rows = a.nrows();
    let (left, right) = a.as_mut_slice().split_at_mut(j * rows);
    (&mut left[i * rows..(i + 1) * rows], &mut right[..rows])
}

/// A B, with no tuning: the default of [`Real::product`].
pub fn plain_product<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
    product_by_columns(a, b)
}

/// A B, for real or complex entries. The zeros of B cost nothing.
pub(crate) fn product_by_columns<S: Scalar + NumAssign + Copy>(
    a: &DMatrix<S>,
    b: &DMatrix<S>,
) -> DMatrix<S> {
    assert_eq!(a.ncols(), b.nrows(), "the factors do not fit");
    let mut c = DMatrix::zeros(a.nrows(), b.ncols());
    for (j, column) in c.as_mut_slice().chunks_mut(a.nrows().max(1)).enumerate() {
        a.as_slice()
            .chunks(a.nrows())
            .enumerate()
            .for_each(|(k, a)| axpy(column, b[(k, j)], a));
    }
    c
}

/// The lower triangular L with L L† = A, if the Hermitian A is positive definite.
///
/// Only the lower triangle is read. The diagonal of L is real and positive.
pub fn cholesky<T: Real>(a: &Mat<T>) -> Option<Mat<T>> {
    let mut l = a.lower_triangle();
    for j in 0..l.nrows() {
        for k in 0..j {
            let (done, column) = two_columns(&mut l, k, j);
            axpy(&mut column[j..], -done[j].conj(), &done[j..]);
        }
        let pivot = Some(l[(j, j)].re)
            .filter(|&pivot| pivot > T::zero())?
            .sqrt();
        l.column_mut(j).apply(|z| *z = z.unscale(pivot));
        l[(j, j)] = pivot.into();
    }
    Some(l)
}

/// The inverse of a Cholesky factor: a lower triangular matrix with a real diagonal free of zeros.
pub fn invert_lower<T: Real>(l: &Mat<T>) -> Mat<T> {
    let order = l.nrows();
    let mut x = Mat::identity(order, order);
    for (j, column) in x.as_mut_slice().chunks_mut(order.max(1)).enumerate() {
        for k in j..order {
            let solved = column[k].unscale(l[(k, k)].re);
            column[k] = solved;
            axpy(
                &mut column[k + 1..],
                -solved,
                &l.as_slice()[k * order + k + 1..(k + 1) * order],
            );
        }
    }
    x
}

/// Cholesky with the largest pivot first, until none exceeds `floor`, which must not be negative.
///
/// For a positive semidefinite A, gives the pivots' rows and an F with a column for each. No entry
/// of A − F F† exceeds `floor`, up to rounding. Those rows of F, in order, are a Cholesky factor.
pub fn pivoted_cholesky<T: Real>(a: &Mat<T>, floor: T) -> (Vec<usize>, Mat<T>) {
    cholesky_with_pivots(a, a.nrows(), |rest| {
        (0..rest.len())
            .reduce(|i, j| if rest[j] > rest[i] { j } else { i })
            .filter(|&i| rest[i] > floor)
    })
}

/// As [`pivoted_cholesky`], but for a known rank: it stops there, or when no pivot is positive.
///
/// Among pivots that agree to 12 digits the first is taken, so that rounding does not choose.
pub fn cholesky_of_rank<T: Real>(a: &Mat<T>, rank: usize) -> (Vec<usize>, Mat<T>) {
    let clearly_above = |x: T, y: T| x > y + T::of(PIVOT_TIE) * x;
    cholesky_with_pivots(a, rank, |rest| {
        (0..rest.len())
            .reduce(|i, j| {
                if clearly_above(rest[j], rest[i]) {
                    j
                } else {
                    i
                }
            })
            .filter(|&i| rest[i] > T::zero())
    })
}

/// At most `limit` steps of Cholesky. `choose` picks each pivot from the diagonal of A − F F†.
fn cholesky_with_pivots<T: Real>(
    a: &Mat<T>,
    limit: usize,
    choose: impl Fn(&[T]) -> Option<usize>,
) -> (Vec<usize>, Mat<T>) {
    let order = a.nrows();
    let mut rest: Vec<T> = (0..order).map(|i| a[(i, i)].re).collect();
    let (mut rows, mut columns) = (Vec::new(), Vec::<Vec<Complex<T>>>::new());
    while rows.len() < limit
        && let Some(i) = choose(&rest)
    {
        let mut column: Vec<Complex<T>> = a.column(i).iter().copied().collect();
        columns
            .iter()
            .for_each(|done| axpy(&mut column, -done[i].conj(), done));
        let pivot = rest[i].sqrt();
        column.iter_mut().for_each(|z| *z = z.unscale(pivot));
        rows.iter().for_each(|&done| column[done] = Complex::zero());
        rest.iter_mut()
            .zip(&column)
            .for_each(|(rest, z)| *rest -= z.norm_sqr());
        (column[i], rest[i]) = (pivot.into(), T::zero());
        rows.push(i);
        columns.push(column);
    }
    (rows, Mat::from_vec(order, columns.len(), columns.concat()))
}

/// One-sided Jacobi: rotates pairs of columns until all are orthogonal.
///
/// It is the default of [`Real::svd`], and has that contract.
pub fn jacobi_svd<T: Real>(a: &Mat<T>) -> Option<Svd<T>> {
    let (mut u, order) = (a.clone(), a.ncols());
    let mut v = Mat::identity(order, order);
    let norm = |x: &[Complex<T>]| x.iter().map(Complex::norm_sqr).sum::<T>();
    let noise = T::epsilon() * T::count(ROUNDOFFS_PER_TERM * a.nrows());
    for _ in 0..MAX_SWEEPS {
        checkpoint();
        let mut rotated = false;
        for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (x, y) = two_columns(&mut u, i, j);
            let (xx, yy, xy) = (
                norm(x),
                norm(y),
                x.iter()
                    .zip(&*y)
                    .map(|(x, y)| x.conj() * y)
                    .sum::<Complex<T>>(),
            );
            let size = xy.norm_sqr().sqrt();
            if size > noise * (xx * yy).sqrt() {
                let zeta = (yy - xx) / (size + size);
                let root = (zeta * zeta + T::one()).sqrt();
                let tangent = T::one()
                    / if zeta < T::zero() {
                        zeta - root
                    } else {
                        zeta + root
                    };
                let cosine = T::one() / (tangent * tangent + T::one()).sqrt();
                let sine = xy.scale(cosine * tangent / size);
                for (x, y) in [(x, y), two_columns(&mut v, i, j)] {
                    for (x, y) in x.iter_mut().zip(y) {
                        (*x, *y) = (
                            x.scale(cosine) - sine.conj() * *y,
                            sine * *x + y.scale(cosine),
                        );
                    }
                }
                rotated = true;
            }
        }
        if !rotated {
            let s: Vec<T> = u
                .as_slice()
                .chunks(a.nrows())
                .map(|x| norm(x).sqrt())
                .collect();
            return s.iter().all(|&s| is_positive(s)).then(|| Svd {
                u: scaled(&u, |_, j| T::one() / s[j]),
                s,
                v,
            });
        }
    }
    None
}

/// Gaussian elimination with partial pivoting: the default of [`Real::lu`].
pub fn plain_lu<T: Real>(mut a: DMatrix<T>) -> Solver<T> {
    let order = a.nrows();
    let mut swaps = Vec::new();
    for k in 0..order {
        checkpoint();
        let pivot = (k..order).fold(k, |best, i| {
            if a[(i, k)].abs() > a[(best, k)].abs() {
                i
            } else {
                best
            }
        });
        a.swap_rows(k, pivot);
        swaps.push(pivot);
        let inverse = T::one() / a[(k, k)];
        (k + 1..order).for_each(|i| a[(i, k)] *= inverse);
        for j in k + 1..order {
            let (l, column) = two_columns(&mut a, k, j);
            let factor = column[k];
            if !factor.is_zero() {
                (k + 1..order).for_each(|i| column[i] -= l[i] * factor);
            }
        }
    }
    Box::new(move |b| {
        let mut x = b.clone();
        swaps
            .iter()
            .enumerate()
            .for_each(|(k, &pivot)| x.swap_rows(k, pivot));
        for x in x.as_mut_slice().chunks_mut(order.max(1)) {
            for i in 0..order {
                let known: T = (0..i).map(|k| a[(i, k)] * x[k]).sum();
                x[i] -= known;
            }
            for i in (0..order).rev() {
                x[i] = (x[i] - (i + 1..order).map(|k| a[(i, k)] * x[k]).sum()) / a[(i, i)];
            }
        }
        x
    })
}

/// Real Cholesky, then substitution: the default of [`Real::positive_solver`].
pub(crate) fn plain_positive_solver<T: Real>(mut l: DMatrix<T>) -> Option<Solver<T>> {
    let order = l.nrows();
    for j in 0..order {
        checkpoint();
        for k in 0..j {
            let (done, column) = two_columns(&mut l, k, j);
            axpy(&mut column[j..], -done[j], &done[j..]);
        }
        // An entry that is not finite spoils the pivot of its row.
        let root = Some(l[(j, j)]).filter(|&pivot| is_positive(pivot))?.sqrt();
        (j..order).for_each(|i| l[(i, j)] /= root);
    }
    Some(Box::new(move |b| {
        let below_diagonal = |k: usize| &l.as_slice()[k * order + k + 1..(k + 1) * order];
        let mut x = b.clone();
        for x in x.as_mut_slice().chunks_mut(order.max(1)) {
            // L y = b.
            for k in 0..order {
                let solved = x[k] / l[(k, k)];
                x[k] = solved;
                axpy(&mut x[k + 1..], -solved, below_diagonal(k));
            }
            // Lᵀ x = y.
            for k in (0..order).rev() {
                x[k] = (x[k] - dot(below_diagonal(k), &x[k + 1..])) / l[(k, k)];
            }
        }
        x
    }))
}

/// A solver for a symmetric matrix whose rows differ widely in size.
///
/// It factorises A_ij / (size_i size_j), so every size must be positive.
pub fn balanced_lu<T: Real>(a: &DMatrix<T>, sizes: &[T]) -> Solver<T> {
    let d: Vec<T> = sizes.iter().map(|&size| T::one() / size).collect();
    let solve = T::lu(a.map_with_location(|i, j, x| x * d[i] * d[j]));
    Box::new(move |b| {
        solve(&b.map_with_location(|i, _, x| x * d[i])).map_with_location(|i, _, x| x * d[i])
    })
}
