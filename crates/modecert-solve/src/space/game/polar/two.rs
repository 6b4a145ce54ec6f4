//! Two answers: Helstrom's measurement, on the eigenvectors of W₀ − W₁.

use super::Solved;
use crate::effort::is_wide;
use crate::round;
use crate::space::noise::noise;
use modecert_linalg::Real;
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::{
    Mat, adjoint, cholesky, inner, invert_lower, narrowed, scaled, shifted, widened,
};
use modecert_linalg::stop::checkpoint;
use num_complex::Complex;

/// The most sweeps of Jacobi's method. It converges quadratically, once the eigenvalues near 0 have come apart.
const SWEEPS: usize = 40;
/// What is left off the diagonal costs each side up to d² times its size. It may take this share of the gap.
const OFF_DIAGONAL: f64 = 0.25;

/// X†AX is the diagonal matrix of the `values`, to within the `error` in norm.
struct Decomposed<T> {
    values: Vec<T>,
    vectors: Mat<T>,
    error: T,
}

/// The solution to within a `gap`, as far as the floats allow.
pub fn solve<T: Real>(first: &Mat<T>, second: &Mat<T>, gap: T) -> Option<Solved<T>> {
    let Decomposed {
        values,
        vectors,
        error,
    } = Decomposed::new(&(first - second), gap)?;
    let (positive, others): (Vec<usize>, Vec<usize>) =
        (0..values.len()).partition(|&i| values[i] > T::zero());
    let own = vectors.select_columns(&positive);
    let positive_part = round::product(&scaled(&own, |_, j| values[positive[j]]), &adjoint(&own));
    Some(Solved {
        witness: shifted(second + positive_part, |_| error),
        vectors: vec![own, vectors.select_columns(&others)],
    })
}

impl<T: Real> Decomposed<T> {
    /// In doubles, and then refined if their error would show in the `gap`.
    fn new(a: &Mat<T>, gap: T) -> Option<Self> {
        let (found, order) = (eigen(&narrowed(a)).ok()?, a.nrows());
        let vectors = widened(&found.eigenvectors);
        let error = T::of(noise::<f64>(order)) * inner(a, a).sqrt();
        if is_wide::<T>() && error * T::count(order) > gap {
            return Self::refined(
                a,
                &vectors,
                gap * T::of(OFF_DIAGONAL) / T::count(order * order),
            );
        }
        Some(Self {
            values: found
                .eigenvalues
                .iter()
                .map(|&value| T::of(value))
                .collect(),
            vectors,
            error: if is_wide::<T>() { error } else { T::zero() },
        })
    }

    /// Jacobi's method, from nearly orthonormal vectors, until nothing off the diagonal is above the `floor`.
    fn refined(a: &Mat<T>, start: &Mat<T>, floor: T) -> Option<Self> {
        let whitener = invert_lower(&cholesky(&round::product(&adjoint(start), start))?);
        let mut vectors = round::product(start, &adjoint(&whitener));
        let mut b = round::product(&adjoint(&vectors), &round::product(a, &vectors));
        let order = b.nrows();
        for _ in 0..SWEEPS {
            checkpoint();
            let mut is_diagonal = true;
            for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
                if b[(i, j)].norm_sqr() > floor * floor {
                    rotate(&mut b, &mut vectors, i, j);
                    is_diagonal = false;
                }
            }
            if is_diagonal {
                let values = b.diagonal().iter().map(|z| z.re).collect();
                return Some(Self {
                    values,
                    vectors,
                    error: floor * T::count(order),
                });
            }
        }
        None
    }
}

/// Turns the vectors i and j, so that their entry of the Hermitian B becomes 0.
fn rotate<T: Real>(b: &mut Mat<T>, vectors: &mut Mat<T>, i: usize, j: usize) {
    let (first, second, entry) = (b[(i, i)].re, b[(j, j)].re, b[(i, j)]);
    let size = entry.norm_sqr().sqrt();
    let zeta = (second - first) / (size + size);
    let root = (zeta * zeta + T::one()).sqrt();
    let tangent = T::one()
        / if zeta < T::zero() {
            zeta - root
        } else {
            zeta + root
        };
    let cosine = T::one() / (tangent * tangent + T::one()).sqrt();
    let sine = entry.scale(cosine * tangent / size);
    for matrix in [&mut *b, vectors] {
        for row in 0..matrix.nrows() {
            let (x, y) = (matrix[(row, i)], matrix[(row, j)]);
            (matrix[(row, i)], matrix[(row, j)]) = (
                x.scale(cosine) - sine.conj() * y,
                sine * x + y.scale(cosine),
            );
        }
    }
    for column in 0..b.ncols() {
        (b[(i, column)], b[(j, column)]) = (b[(column, i)].conj(), b[(column, j)].conj());
    }
    (b[(i, i)], b[(j, j)]) = (
        (first - tangent * size).into(),
        (second + tangent * size).into(),
    );
    (b[(i, j)], b[(j, i)]) = (Complex::from(T::zero()), Complex::from(T::zero()));
}
