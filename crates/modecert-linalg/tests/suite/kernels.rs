//! The kernels that serve every number type.

use crate::support::*;
use modecert_linalg::matrix::{
    Mat, adjoint, balanced_lu, cholesky, cholesky_of_rank, invert_lower, jacobi_svd,
    pivoted_cholesky, plain_lu, plain_product, scaled, shifted,
};
use modecert_linalg::{Real, Wide, least_eigenvalue};
use nalgebra::DMatrix;

const ORDERS: [usize; 5] = [1, 2, 3, 8, 17];

/// Makes two tests of each generic function.
macro_rules! in_both_precisions {
    ($($name:ident,)*) => {
        mod double {
            $(#[test] fn $name() { super::$name::<f64>() })*
        }
        mod wide {
            $(#[test] fn $name() { super::$name::<super::Wide<3>>() })*
        }
    };
}

in_both_precisions! {
    products_are_sums_of_products_of_entries,
    cholesky_factorises_and_its_factor_inverts,
    cholesky_refuses_what_is_not_positive_definite,
    pivoted_cholesky_stops_at_the_rank,
    pivoted_cholesky_ends_on_any_input,
    cholesky_of_rank_takes_the_first_of_equal_pivots,
    svd_recomposes_from_orthonormal_vectors,
    svd_refuses_zero_and_what_is_not_finite,
    lu_solves_a_system_that_needs_pivoting,
    balanced_lu_solves_a_graded_system,
    positive_solver_solves_from_the_lower_triangle,
    positive_solver_refuses_what_is_not_positive_definite,
    least_eigenvalue_of_a_shifted_singular_matrix_is_the_shift,
}

/// A real positive definite matrix that is well conditioned.
fn positive<T: Real>(order: usize) -> DMatrix<T> {
    shifted(gram(&random::<T>(order, order, 1)), |_| T::one()).map(|z| z.re)
}

#[track_caller]
fn assert_solves<T: Real>(a: &DMatrix<T>, x: &DMatrix<T>, b: &DMatrix<T>) {
    assert_close(&complex(&T::real_product(a, x)), &complex(b));
}

fn products_are_sums_of_products_of_entries<T: Real>() {
    for (m, k, n) in [
        (1, 1, 1),
        (3, 5, 2),
        (20, 17, 19),
        (0, 2, 3),
        (2, 0, 3),
        (2, 3, 0),
    ] {
        let by_entries = |a: &Mat<T>, b: &Mat<T>| {
            Mat::from_fn(m, n, |i, j| (0..k).map(|l| a[(i, l)] * b[(l, j)]).sum())
        };
        let (a, b) = (random(m, k, 1), random(k, n, 2));
        assert_close(&T::product(&a, &b), &by_entries(&a, &b));
        assert_close(&plain_product(&a, &b), &by_entries(&a, &b));
        let (a, b) = (random_real(m, k, 3), random_real(k, n, 4));
        assert_close(
            &complex(&T::real_product(&a, &b)),
            &by_entries(&complex(&a), &complex(&b)),
        );
    }
}

fn cholesky_factorises_and_its_factor_inverts<T: Real>() {
    for order in ORDERS {
        let a = gram(&random::<T>(order, 2 * order, 1));
        let l = cholesky(&a.lower_triangle()).unwrap();
        assert_eq!(l, l.lower_triangle());
        assert_close(&gram(&l), &a);
        assert_close(
            &T::product(&invert_lower(&l), &l),
            &Mat::identity(order, order),
        );
    }
}

fn cholesky_refuses_what_is_not_positive_definite<T: Real>() {
    let singular = gram(&random::<T>(5, 4, 1));
    assert_eq!(cholesky(&shifted(singular, |_| T::of(-1e-6))), None);
    assert_eq!(cholesky(&Mat::<T>::zeros(2, 2)), None);
}

fn pivoted_cholesky_stops_at_the_rank<T: Real>() {
    for order in ORDERS {
        for rank in [0, order / 2, order] {
            let a = gram(&random::<T>(order, rank, 2));
            for (rows, f) in [
                pivoted_cholesky(&a, T::epsilon().sqrt()),
                cholesky_of_rank(&a, rank),
            ] {
                assert_eq!((rows.len(), f.ncols()), (rank, rank));
                assert_close(&gram(&f), &a);
                for (j, &row) in rows.iter().enumerate() {
                    assert!((j + 1..rank).all(|later| f[(row, later)] == T::zero().into()));
                    assert!(j == 0 || f[(row, j)].re <= f[(rows[j - 1], j - 1)].re);
                }
            }
        }
    }
}

fn pivoted_cholesky_ends_on_any_input<T: Real>() {
    for entry in NOT_FINITE.into_iter().chain([0.0, 1.0]) {
        let a = Mat::from_element(3, 3, T::of(entry).into());
        assert!(pivoted_cholesky(&a, -T::one()).0.len() <= 3);
        assert!(cholesky_of_rank(&a, usize::MAX).0.len() <= 3);
    }
}

fn cholesky_of_rank_takes_the_first_of_equal_pivots<T: Real>() {
    let diagonal = [1.0, 1.0 + 1e-14, 2.0, 0.0];
    let a = shifted(Mat::zeros(4, 4), |i| T::of(diagonal[i]));
    assert_eq!(pivoted_cholesky(&a, T::zero()).0, [2, 1, 0]);
    assert_eq!(cholesky_of_rank(&a, 2).0, [2, 0]);
    assert_eq!(cholesky_of_rank(&a, 4).0, [2, 0, 1]);
}

fn svd_recomposes_from_orthonormal_vectors<T: Real>() {
    for order in ORDERS {
        let graded = scaled(&random(order + 3, order, 3), |_, j| {
            T::of(0.25f64.powi(j as i32))
        });
        for a in [random(order, order, 4), graded] {
            for svd in [jacobi_svd(&a).unwrap(), T::svd(&a).unwrap()] {
                assert_orthonormal_columns(&svd.u);
                assert_orthonormal_columns(&svd.v);
                assert_close(
                    &T::product(&scaled(&svd.u, |_, j| svd.s[j]), &adjoint(&svd.v)),
                    &a,
                );
            }
        }
    }
}

fn svd_refuses_zero_and_what_is_not_finite<T: Real>() {
    for entry in NOT_FINITE.into_iter().chain([0.0]) {
        let a = shifted(Mat::zeros(2, 2), |i| T::of([1.0, entry][i]));
        assert!(jacobi_svd(&a).is_none() && T::svd(&a).is_none(), "{entry}");
    }
}

fn lu_solves_a_system_that_needs_pivoting<T: Real>() {
    for order in ORDERS.map(|order| order + 1) {
        let (mut a, b) = (random_real(order, order, 5), random_real(order, 3, 6));
        a[(0, 0)] = T::zero();
        for solve in [plain_lu(a.clone()), T::lu(a.clone())] {
            assert_solves(&a, &solve(&b), &b);
        }
    }
}

fn balanced_lu_solves_a_graded_system<T: Real>() {
    let sizes = [1e-40, 1.0, 1e40, 1e-10].map(T::of);
    let (a, b) = (positive::<T>(4), random_real::<T>(4, 2, 7));
    let by_rows = |a: &DMatrix<T>| a.map_with_location(|i, _, x| x * sizes[i]);
    let graded = a.map_with_location(|i, j, x| x * sizes[i] * sizes[j]);
    let x = balanced_lu(&graded, &sizes)(&by_rows(&b));
    assert_solves(&a, &by_rows(&x), &b);
}

fn positive_solver_solves_from_the_lower_triangle<T: Real>() {
    // faer works in blocks at the last order.
    for order in [0, 1, 2, 3, 8, 17, 140] {
        let (a, b) = (positive::<T>(order), random_real(order, 3, 8));
        let lower = a.map_with_location(|i, j, x| if i < j { T::of(f64::NAN) } else { x });
        assert_solves(&a, &T::positive_solver(lower).unwrap()(&b), &b);
    }
}

fn positive_solver_refuses_what_is_not_positive_definite<T: Real>() {
    assert!(T::positive_solver(DMatrix::from_element(2, 2, T::one())).is_none());
    for order in [3, 140] {
        let last = order - 1;
        for place in [(0, 0), (last, 0), (last, last - 1), (last, last)] {
            for entry in NOT_FINITE.into_iter().chain([-2.0]) {
                let mut a = DMatrix::identity(order, order);
                a[place] = T::of(entry);
                assert!(T::positive_solver(a).is_none(), "{entry} at {place:?}");
            }
        }
    }
}

fn least_eigenvalue_of_a_shifted_singular_matrix_is_the_shift<T: Real>() {
    let singular = gram(&random::<T>(6, 3, 9));
    let least = |shift: f64| least_eigenvalue(&shifted(singular.clone(), |_| T::of(shift)));
    assert!((least(-0.25).unwrap() + 0.25).abs() < 1e-14);
    assert_eq!(least(f64::NAN), None);
}
