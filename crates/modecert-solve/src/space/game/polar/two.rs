//! Two answers: Helstrom's measurement, on the eigenvectors of W₀ − W₁.

use super::Solved;
use crate::effort::is_wide;
use modecert_linalg::Real;
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::{Mat, adjoint, inner, narrowed, scaled, shifted, widened};

pub fn solve<T: Real>(first: &Mat<T>, second: &Mat<T>) -> Option<Solved<T>> {
    let (values, vectors) = decomposed(&(first - second))?;
    let (positive, others): (Vec<usize>, Vec<usize>) =
        (0..values.len()).partition(|&i| values[i] > T::zero());
    let own = vectors.select_columns(&positive);
    let positive_part = T::product(&scaled(&own, |_, j| values[positive[j]]), &adjoint(&own));
    Some(Solved {
        witness: second + positive_part,
        vectors: vec![own, vectors.select_columns(&others)],
    })
}

/// The eigenvalues and eigenvectors of a Hermitian matrix.
fn decomposed<T: Real>(a: &Mat<T>) -> Option<(Vec<T>, Mat<T>)> {
    if !is_wide::<T>() {
        let found = eigen(&narrowed(a)).ok()?;
        return Some((
            found
                .eigenvalues
                .iter()
                .map(|&value| T::of(value))
                .collect(),
            widened(&found.eigenvectors),
        ));
    }
    // Once it is lifted above 0, its singular vectors are those.
    let norm = inner(a, a).sqrt();
    let lift = if norm.is_zero() {
        T::one()
    } else {
        norm + norm
    };
    let svd = T::svd(&shifted(a.clone(), |_| lift))?;
    Some((svd.s.iter().map(|&s| s - lift).collect(), svd.v))
}
