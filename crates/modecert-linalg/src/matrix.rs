//! Dense complex linear algebra over any [`Real`].

use super::{Real, Solver};
use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;

pub type Mat<T> = DMatrix<Complex<T>>;

/// A = U diag(s) V†.
pub struct Svd<T> {
    pub u: Mat<T>,
    pub s: Vec<T>,
    pub v: Mat<T>,
}

pub fn adjoint<T: Real>(a: &Mat<T>) -> Mat<T> {
    Mat::from_fn(a.ncols(), a.nrows(), |i, j| a[(j, i)].conj())
}

pub fn narrowed<T: Real>(a: &Mat<T>) -> Mat<f64> {
    a.map(|z| Complex::new(z.re.to_f64(), z.im.to_f64()))
}

pub fn widened<T: Real>(a: &Mat<f64>) -> Mat<T> {
    a.map(|z| Complex::new(T::of(z.re), T::of(z.im)))
}

/// A B C.
pub fn triple<T: Real>(a: &Mat<T>, b: &Mat<T>, c: &Mat<T>) -> Mat<T> {
    T::product(&T::product(a, b), c)
}

/// A with entry (i, j) multiplied by `factor(i, j)`.
pub fn scaled<T: Real>(a: &Mat<T>, factor: impl Fn(usize, usize) -> T) -> Mat<T> {
    Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].scale(factor(i, j)))
}

/// A + diag(d).
pub fn shifted<T: Real>(mut a: Mat<T>, d: impl Fn(usize) -> T) -> Mat<T> {
    (0..a.nrows()).for_each(|i| a[(i, i)].re += d(i));
    a
}

/// The rows and columns of A that are listed.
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

/// The columns of A, then those of B.
pub fn beside<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
    Mat::from_iterator(a.nrows(), a.ncols() + b.ncols(), a.iter().chain(b).copied())
}

/// Σ c_k A_k, over at least one matrix.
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

/// Re Tr(A† B).
pub fn inner<T: Real>(a: &Mat<T>, b: &Mat<T>) -> T {
    a.as_slice()
        .iter()
        .zip(b.as_slice())
        .map(|(a, b)| a.re * b.re + a.im * b.im)
        .sum()
}

/// The real part of the diagonal of A B†.
pub fn row_products<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Vec<T> {
    let mut sums = vec![T::zero(); a.nrows()];
    for (a, b) in a
        .as_slice()
        .chunks(a.nrows())
        .zip(b.as_slice().chunks(a.nrows()))
    {
        sums.iter_mut()
            .zip(a.iter().zip(b))
            .for_each(|(sum, (a, b))| *sum += a.re * b.re + a.im * b.im);
    }
    sums
}

/// Re Tr(A_m† A_n) for all pairs.
pub fn inner_products<T: Real>(all: &[Mat<T>]) -> DMatrix<T> {
    let length = all.first().map_or(0, |a| a.len());
    let stack = Mat::from_iterator(
        length,
        all.len(),
        all.iter().flat_map(|a| a.as_slice()).copied(),
    );
    T::product(&adjoint(&stack), &stack).map(|z| z.re)
}

/// y += factor · x.
fn axpy<T: Real>(y: &mut [Complex<T>], factor: Complex<T>, x: &[Complex<T>]) {
    if !factor.is_zero() {
        y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
    }
}

/// Columns i < j of A.
fn two_columns<S: nalgebra::Scalar>(
    a: &mut DMatrix<S>,
    i: usize,
    j: usize,
) -> (&mut [S], &mut [S]) {
    let rows = a.nrows();
    let (left, right) = a.as_mut_slice().split_at_mut(j * rows);
    (&mut left[i * rows..(i + 1) * rows], &mut right[..rows])
}

pub fn plain_product<T: Real>(a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
    let mut c = Mat::zeros(a.nrows(), b.ncols());
    for (j, column) in c.as_mut_slice().chunks_mut(a.nrows().max(1)).enumerate() {
        a.as_slice()
            .chunks(a.nrows())
            .enumerate()
            .for_each(|(k, a)| axpy(column, b[(k, j)], a));
    }
    c
}

/// The lower triangular L with L L† = A, if A is positive definite.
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

/// The inverse of a Cholesky factor.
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

/// Cholesky with the largest pivot first, until none exceeds `floor`. Gives the pivots' rows and F with F F† ≈ A.
pub fn pivoted_cholesky<T: Real>(a: &Mat<T>, floor: T) -> (Vec<usize>, Mat<T>) {
    let order = a.nrows();
    let mut rest: Vec<T> = (0..order).map(|i| a[(i, i)].re).collect();
    let (mut rows, mut columns) = (Vec::new(), Vec::<Vec<Complex<T>>>::new());
    let best = |rest: &[T]| {
        (0..order)
            .reduce(|i, j| if rest[j] > rest[i] { j } else { i })
            .filter(|&i| rest[i] > floor)
    };
    while let Some(i) = best(&rest) {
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
pub fn jacobi_svd<T: Real>(a: &Mat<T>) -> Option<Svd<T>> {
    let (mut u, order) = (a.clone(), a.ncols());
    let mut v = Mat::identity(order, order);
    let norm = |x: &[Complex<T>]| x.iter().map(Complex::norm_sqr).sum::<T>();
    let noise = T::epsilon() * T::count(4 * a.nrows());
    for _ in 0..60 {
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
            return s.iter().all(|&s| s > T::zero()).then(|| Svd {
                u: scaled(&u, |_, j| T::one() / s[j]),
                s,
                v,
            });
        }
    }
    None
}

/// Gaussian elimination with partial pivoting.
pub fn plain_lu<T: Real>(mut a: DMatrix<T>) -> Solver<T> {
    let order = a.nrows();
    let mut swaps = Vec::new();
    for k in 0..order {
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

/// A solver for a symmetric matrix whose rows differ widely in size, as given by `sizes`.
pub fn balanced_lu<T: Real>(a: &DMatrix<T>, sizes: &[T]) -> Solver<T> {
    let d: Vec<T> = sizes.iter().map(|&size| T::one() / size).collect();
    let solve = T::lu(a.map_with_location(|i, j, x| x * d[i] * d[j]));
    Box::new(move |b| {
        solve(&b.map_with_location(|i, _, x| x * d[i])).map_with_location(|i, _, x| x * d[i])
    })
}
