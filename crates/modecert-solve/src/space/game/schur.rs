//! The linear system of a step, in the r² real unknowns of a Hermitian matrix.
//!
//! A Hermitian H is held as the real matrix Re H + Im H, whose symmetric and antisymmetric parts give
//! it back. That keeps inner products, and needs no table of places.

use modecert_linalg::matrix::Mat;
use modecert_linalg::{Real, map};
use nalgebra::DMatrix;
use num_complex::Complex;

/// The coordinates of the Hermitian part of a matrix, column by column.
pub fn coordinates<T: Real>(h: &Mat<T>) -> Vec<T> {
    let order = h.nrows();
    let entry = |place: usize| {
        let (i, j) = (place % order, place / order);
        let twice = h[(i, j)] + h[(j, i)].conj();
        (twice.re + twice.im) * T::of(0.5)
    };
    (0..order * order).map(entry).collect()
}

/// The Hermitian matrix that has the first order² of these coordinates.
pub fn hermitian<T: Real>(coordinates: &[T], order: usize) -> Mat<T> {
    Mat::from_fn(order, order, |i, j| {
        let (own, mirror) = (coordinates[j * order + i], coordinates[i * order + j]);
        Complex::new(own + mirror, own - mirror).scale(T::of(0.5))
    })
}

/// The lower triangle of the map H ↦ Σ (U H V + V H U)/2 over pairs of Hermitian U and V, with
/// `spare` more rows and columns of zeros.
///
/// Its entry for H_kl and the result's entry ij is Re Q(ik, lj) + Im Q(il, kj), where Q(m, n) is
/// Σ (U_m V_n + V_m U_n)/2. So each l takes two products of real matrices.
pub fn matrix<T: Real>(pairs: &[[Mat<T>; 2]], spare: usize, heavy: bool) -> DMatrix<T> {
    let order = pairs[0][0].nrows();
    let (entries, width) = (order * order, 4 * pairs.len());
    // Column 4a + 2s + p holds part p (real, imaginary) of matrix s of pair a, or of its partner.
    let entry = |column: usize, partner: usize, place: usize| {
        pairs[column / 4][(column / 2 + partner) % 2].as_slice()[place]
    };
    let left = DMatrix::from_fn(entries, width, |place, column| {
        let z = entry(column, 0, place);
        (if column % 2 == 0 { z.re } else { z.im }) * T::of(0.5)
    });
    let for_real = |column: usize, place: usize| {
        let z = entry(column, 1, place);
        if column.is_multiple_of(2) {
            z.re
        } else {
            -z.im
        }
    };
    let for_imaginary = DMatrix::from_fn(width, entries, |column, place| {
        let z = entry(column, 1, place);
        if column % 2 == 0 { z.im } else { z.re }
    });

    let size = entries + spare;
    let mut matrix = DMatrix::zeros(size, size);
    let slabs = matrix
        .as_mut_slice()
        .chunks_mut(size * order)
        .take(order)
        .enumerate();
    map(slabs, heavy, |(l, slab)| {
        // Only the results with j ≥ l reach the lower triangle.
        let later = order - l;
        let real = T::real_product(
            &left,
            &DMatrix::from_fn(width, later, |column, j| {
                for_real(column, (l + j) * order + l)
            }),
        );
        let imaginary = T::real_product(
            &left.rows(l * order, order).into_owned(),
            &for_imaginary.columns(l * order, later * order).into_owned(),
        );
        for (k, column) in slab.chunks_mut(size).enumerate() {
            for j in 0..later {
                let real = &real.as_slice()[j * entries + k * order..][..order];
                let imaginary = &imaginary.as_slice()[(j * order + k) * order..][..order];
                let target = &mut column[(l + j) * order..][..order];
                for ((target, &real), &imaginary) in target.iter_mut().zip(real).zip(imaginary) {
                    *target = real + imaginary;
                }
            }
        }
    });
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;
    use modecert_linalg::matrix::triple;

    #[test]
    fn the_matrix_is_the_map() {
        let some = |seed: usize| {
            hermitian(
                &(0..9)
                    .map(|i| ((i * i + 7 * seed * i) as f64).sin())
                    .collect::<Vec<_>>(),
                3,
            )
        };
        let (pairs, h) = ([[some(1), some(2)], [some(3), some(4)]], some(5));
        let mut map = matrix(&pairs, 0, false);
        map.fill_upper_triangle_with_lower_triangle();
        let image = map * DMatrix::from_vec(9, 1, coordinates(&h));
        let expected = coordinates(
            &(triple(&pairs[0][0], &h, &pairs[0][1]) + triple(&pairs[1][0], &h, &pairs[1][1])),
        );
        assert!(
            image
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-13)
        );
    }
}
