//! The decompositions in doubles, mostly on matrices that lack rank.

use crate::support::*;
use modecert_linalg::decompose::{Failure, eigen, polar_factor, qr, row_space, solve_upper, svd};
use modecert_linalg::matrix::{Mat, cholesky, inner, product, scaled};
use num_complex::Complex64;

type Matrix = Mat<f64>;

/// Square, tall and wide, on both sides of the sizes at which faer changes its method.
const SHAPES: [(usize, usize); 14] = [
    (1, 1),
    (1, 4),
    (4, 1),
    (2, 2),
    (3, 3),
    (4, 4),
    (7, 5),
    (5, 7),
    (12, 3),
    (3, 12),
    (20, 20),
    (90, 40),
    (40, 90),
    (140, 130),
];

/// Matrices of at most this rank: dense, graded, of small integers, with repeated columns, and with
/// columns of zeros.
fn of_rank(rows: usize, columns: usize, rank: usize, seed: u64) -> [Matrix; 5] {
    let (left, right) = (
        random(rows, rank, 2 * seed),
        random(rank, columns, 2 * seed + 1),
    );
    let integers = |a: &Matrix| a.map(|z| Complex64::new(z.re.round(), z.im.round()));
    let dense = product(&left, &right);
    [
        scaled(&dense, |i, j| 0.1f64.powi((i + 2 * j) as i32)),
        product(&integers(&left), &integers(&right)),
        Matrix::from_fn(rows, columns, |i, j| dense[(i, j / 2)]),
        scaled(&dense, |_, j| (j % 2) as f64),
        dense,
    ]
}

/// Matrices of every shape, each with a bound on its rank.
fn samples() -> Vec<(Matrix, usize)> {
    let mut samples = Vec::new();
    for (rows, columns) in SHAPES {
        let full = rows.min(columns);
        let seeds = if full < 10 { 20 } else { 1 };
        for rank in [0, 1, full / 2, full - 1, full] {
            let matrices = (0..seeds).flat_map(|seed| of_rank(rows, columns, rank, seed));
            samples.extend(matrices.map(|a| (a, rank)));
        }
    }
    samples
}

/// How many of these values are more than the rounding of numbers of this size.
fn significant(values: &[f64], size: f64) -> usize {
    values.iter().filter(|x| x.abs() > 1e-12 * size).count()
}

/// For this matrix, with a tolerance of `f64::EPSILON`, nalgebra 0.35 finds the singular value 6.87
/// and not 5.20, and a polar factor that attains only 76% of the trace norm.
#[test]
fn the_svd_is_right_on_a_singular_matrix_where_that_of_nalgebra_is_wrong() {
    let z = Complex64::new;
    let a = Matrix::from_row_slice(
        2,
        2,
        &[z(0.0, 1.0), z(1.0, -1.0), z(-2.0, 2.0), z(4.0, 0.0)],
    );
    // The rank is 1, so the only singular value is the Frobenius norm.
    let norm = 27f64.sqrt();
    let s = svd(&a).unwrap().s;
    assert!((s[0] - norm).abs() < 1e-14 && s[1] < 1e-14, "{s:?}");
    assert!((inner(&polar_factor(&a).unwrap(), &a) - norm).abs() < 1e-14);
}

#[test]
fn eigen_diagonalises_an_indefinite_matrix_from_its_lower_triangle() {
    for (a, rank) in samples() {
        let signed = scaled(&a, |_, j| if j % 3 == 0 { -1.0 } else { 1.0 });
        let hermitian = product(&signed, &a.adjoint()).hermitian_part();
        let found = eigen(&hermitian.lower_triangle()).unwrap();
        assert_orthonormal_columns(&found.eigenvectors);
        assert_close(&found.recompose(), &hermitian);
        assert!(found.eigenvalues.as_slice().is_sorted());
        assert!(significant(found.eigenvalues.as_slice(), a.norm_squared()) <= rank);
    }
}

#[test]
fn qr_has_orthonormal_columns_beyond_the_rank() {
    for (a, _) in samples() {
        let (q, r) = qr(&a).unwrap();
        assert_eq!(q.shape(), (a.nrows(), a.nrows().min(a.ncols())));
        assert_orthonormal_columns(&q);
        assert_eq!(r, r.upper_triangle());
        assert_close(&product(&q, &r), &a);
    }
}

#[test]
fn svd_recomposes_and_shows_the_rank() {
    for (a, rank) in samples() {
        let found = svd(&a).unwrap();
        assert_orthonormal_columns(&found.u);
        assert_orthonormal_columns(&found.v);
        assert_close(
            &product(&scaled(&found.u, |_, j| found.s[j]), &found.v.adjoint()),
            &a,
        );
        assert!(found.s.iter().rev().is_sorted() && found.s.iter().all(|&s| s >= 0.0));
        assert!(significant(&found.s, a.norm()) <= rank);
    }
}

#[test]
fn the_polar_factor_is_an_isometry_that_attains_the_trace_norm() {
    for (a, _) in samples() {
        let w = polar_factor(&a).unwrap();
        let trace_norm: f64 = svd(&a).unwrap().s.iter().sum();
        assert!((inner(&w, &a) - trace_norm).abs() <= 1e-12 * trace_norm);
        assert_orthonormal_columns(&if w.nrows() < w.ncols() {
            w.adjoint()
        } else {
            w
        });
    }
}

#[test]
fn the_row_space_holds_every_row_in_no_more_columns_than_the_rank() {
    for (a, rank) in samples() {
        let tolerance = 1e-20 * a.norm_squared();
        let w = row_space(&a, tolerance).unwrap();
        assert!((1..=rank.max(1)).contains(&w.ncols()));
        assert_orthonormal_columns(&w);
        let rest = &a - product(&product(&a, &w), &w.adjoint());
        assert!(
            rest.row_iter()
                .all(|row| row.norm_squared() <= 1.01 * tolerance)
        );
    }
}

#[test]
fn solve_upper_solves_unless_the_diagonal_has_a_zero() {
    for order in [1, 2, 5, 40] {
        let mut u = cholesky(&gram(&random(order, 2 * order, 1)))
            .unwrap()
            .adjoint();
        let b = random(order, 3, 2);
        assert_close(&product(&u, &solve_upper(&u, &b).unwrap()), &b);
        u[(order / 2, order / 2)] = Complex64::ZERO;
        assert_eq!(solve_upper(&u, &b), Err(Failure::NotFinite));
    }
}

#[test]
fn the_scale_of_a_matrix_does_not_matter() {
    let a = gram(&random::<f64>(6, 3, 1));
    for scale in [1e-100, 1e100] {
        let b = a.scale(scale);
        assert_close(&eigen(&b).unwrap().recompose(), &b);
        let (q, r) = qr(&b).unwrap();
        assert_close(&product(&q, &r), &b);
        // A positive semidefinite matrix is its own positive part.
        assert_close(&product(&polar_factor(&b).unwrap(), &b), &b);
    }
}

#[test]
fn an_empty_matrix_has_empty_factors() {
    assert!(eigen(&Matrix::zeros(0, 0)).unwrap().eigenvalues.is_empty());
    for (rows, columns) in [(0, 0), (3, 0), (0, 3)] {
        let a = Matrix::zeros(rows, columns);
        assert_eq!(
            qr(&a),
            Ok((Matrix::zeros(rows, 0), Matrix::zeros(0, columns)))
        );
        assert_eq!(
            row_space(&a, 0.0).unwrap().shape(),
            (columns, columns.min(1))
        );
        assert_eq!(polar_factor(&a), Ok(a));
    }
}

#[test]
fn an_entry_that_is_not_finite_is_refused() {
    let identity = Matrix::identity(3, 3);
    for entry in NOT_FINITE {
        for (place, z) in [((1, 1), entry.into()), ((0, 2), Complex64::new(0.0, entry))] {
            let mut a = identity.clone();
            a[place] = z;
            let failures = [
                eigen(&a).err(),
                qr(&a).err(),
                svd(&a).err(),
                polar_factor(&a).err(),
                row_space(&a, 0.0).err(),
                solve_upper(&a, &identity).err(),
                solve_upper(&identity, &a).err(),
            ];
            assert_eq!(failures, [Some(Failure::NotFinite); 7]);
        }
    }
}
