//! Each routine through the bindings that Clarabel uses, against its definition in plain loops.
#![allow(unsafe_code, reason = "the bindings are unsafe")]

use modecert_blas as _;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Spare entries below each column. They hold NaN, so reading or writing one shows.
const PADDING: usize = 2;
const SIZES: [usize; 5] = [1, 2, 5, 17, 70];

#[derive(Clone)]
struct Matrix {
    rows: usize,
    columns: usize,
    data: Vec<f64>,
}

impl Matrix {
    fn new(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut data = vec![f64::NAN; (rows + PADDING) * columns];
        for (j, column) in data.chunks_mut(rows + PADDING).enumerate() {
            (0..rows).for_each(|i| column[i] = entry(i, j));
        }
        Self {
            rows,
            columns,
            data,
        }
    }

    fn random(rows: usize, columns: usize, rng: &mut ChaCha8Rng) -> Self {
        Self::new(rows, columns, |_, _| rng.random_range(-1.0..1.0))
    }

    fn blank(rows: usize, columns: usize) -> Self {
        Self::new(rows, columns, |_, _| f64::NAN)
    }

    fn diagonal(values: &[f64]) -> Self {
        Self::new(values.len(), values.len(), |i, j| {
            if i == j { values[i] } else { 0.0 }
        })
    }

    fn stride(&self) -> i32 {
        (self.rows + PADDING) as i32
    }

    fn at(&self, i: usize, j: usize) -> f64 {
        self.data[i + j * (self.rows + PADDING)]
    }

    fn corner(&self, rows: usize, columns: usize) -> Self {
        Self::new(rows, columns, |i, j| self.at(i, j))
    }

    fn transposed(&self) -> Self {
        Self::new(self.columns, self.rows, |i, j| self.at(j, i))
    }

    /// What must be passed with this option for the routine to see this matrix.
    fn stored(&self, trans: u8) -> Self {
        if trans == b'N' {
            self.clone()
        } else {
            self.transposed()
        }
    }

    fn times(&self, other: &Self) -> Self {
        let entry = |i, j| {
            (0..self.columns)
                .map(|k| self.at(i, k) * other.at(k, j))
                .sum()
        };
        Self::new(self.rows, other.columns, entry)
    }

    /// α self + β other.
    fn mixed(&self, alpha: f64, other: &Self, beta: f64) -> Self {
        Self::new(self.rows, self.columns, |i, j| {
            alpha * self.at(i, j) + beta * other.at(i, j)
        })
    }

    /// One triangle, with `rest` in the other.
    fn half(&self, uplo: u8, rest: f64) -> Self {
        let is_inside = |i, j| if uplo == b'L' { i >= j } else { i <= j };
        Self::new(self.rows, self.columns, |i, j| {
            if is_inside(i, j) { self.at(i, j) } else { rest }
        })
    }

    #[track_caller]
    fn assert_is(&self, expected: &Self) {
        assert_eq!(self.data.len(), expected.data.len());
        for (a, b) in self.data.iter().zip(&expected.data) {
            assert!(
                (a - b).abs() < 1e-10 || (a.is_nan() && b.is_nan()),
                "{a} is not {b}"
            );
        }
    }

    #[track_caller]
    fn assert_has_orthonormal_columns(&self) {
        self.transposed()
            .times(self)
            .assert_is(&Self::diagonal(&vec![1.0; self.columns]));
    }
}

fn shapes() -> impl Iterator<Item = (usize, usize)> {
    SIZES.into_iter().flat_map(|m| SIZES.map(|n| (m, n)))
}

#[test]
fn general_products() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for ((m, n), k) in shapes().zip(SIZES.into_iter().cycle().skip(2).step_by(2)) {
        for [ta, tb] in [*b"NN", *b"NT", *b"TN", *b"tc"] {
            let (a, b, c) = (
                Matrix::random(m, k, rng),
                Matrix::random(k, n, rng),
                Matrix::random(m, n, rng),
            );
            let (left, right) = (a.stored(ta), b.stored(tb));
            // With β = 0, what C held must not be read.
            for (beta, mut out) in [(0.3, c.clone()), (0.0, Matrix::blank(m, n))] {
                let ldc = out.stride();
                unsafe {
                    blas::dgemm(
                        ta,
                        tb,
                        m as i32,
                        n as i32,
                        k as i32,
                        -1.5,
                        &left.data,
                        left.stride(),
                        &right.data,
                        right.stride(),
                        beta,
                        &mut out.data,
                        ldc,
                    );
                }
                out.assert_is(&a.times(&b).mixed(-1.5, &c, beta));
            }
        }
    }
}

#[test]
fn symmetric_updates_touch_one_triangle() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (n, k) in shapes() {
        for [uplo, trans] in [*b"UN", *b"UT", *b"LN", *b"LT"] {
            let (a, b, c) = (
                Matrix::random(n, k, rng),
                Matrix::random(n, k, rng),
                Matrix::random(n, n, rng),
            );
            let (left, right) = (a.stored(trans), b.stored(trans));
            let (mut one, mut two) = (c.half(uplo, 7.0), c.half(uplo, 7.0));
            let (n, k, ld, ldc) = (n as i32, k as i32, left.stride(), c.stride());
            unsafe {
                blas::dsyrk(
                    uplo,
                    trans,
                    n,
                    k,
                    0.5,
                    &left.data,
                    ld,
                    -2.0,
                    &mut one.data,
                    ldc,
                );
                blas::dsyr2k(
                    uplo,
                    trans,
                    n,
                    k,
                    0.5,
                    &left.data,
                    ld,
                    &right.data,
                    ld,
                    -2.0,
                    &mut two.data,
                    ldc,
                );
            }
            one.assert_is(
                &a.times(&a.transposed())
                    .mixed(0.5, &c, -2.0)
                    .half(uplo, 7.0),
            );
            let both = a
                .times(&b.transposed())
                .mixed(1.0, &b.times(&a.transposed()), 1.0);
            two.assert_is(&both.mixed(0.5, &c, -2.0).half(uplo, 7.0));
        }
    }
}

fn factorise(uplo: u8, a: &Matrix) -> (Matrix, i32) {
    let (mut factor, mut info) = (a.half(uplo, f64::NAN), -1);
    unsafe { lapack::dpotrf(uplo, a.rows as i32, &mut factor.data, a.stride(), &mut info) };
    (factor, info)
}

#[test]
fn cholesky_factors_and_solves() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for (n, sides) in shapes() {
        for uplo in *b"LU" {
            let root = Matrix::random(n, n, rng);
            let a =
                root.times(&root.transposed())
                    .mixed(1.0, &Matrix::diagonal(&vec![1.0; n]), 1.0);
            let (factor, mut info) = factorise(uplo, &a);
            assert_eq!(info, 0);
            factor.assert_is(&factor.half(uplo, f64::NAN));
            let l = factor
                .half(uplo, 0.0)
                .stored(if uplo == b'L' { b'N' } else { b'T' });
            l.times(&l.transposed()).assert_is(&a);

            let x = Matrix::random(n, sides, rng);
            let mut b = a.times(&x);
            unsafe {
                lapack::dpotrs(
                    uplo,
                    n as i32,
                    sides as i32,
                    &factor.data,
                    a.stride(),
                    &mut b.data,
                    x.stride(),
                    &mut info,
                )
            };
            assert_eq!(info, 0);
            b.assert_is(&x);
        }
    }
}

#[test]
fn cholesky_names_the_pivot_that_fails() {
    for bad in [-1.0, 0.0, f64::NAN] {
        assert_eq!(
            factorise(b'L', &Matrix::diagonal(&[1.0, 2.0, bad, 4.0])).1,
            3
        );
    }
}

/// The options are `jobz`, `range` and `uplo`. The range `V` is (1.5, 3], and `I` is 2 to 4.
fn eigen([jobz, range, uplo]: [u8; 3], a: &Matrix) -> Result<(Vec<f64>, Matrix), i32> {
    let n = a.rows;
    let (mut input, mut values, mut vectors) =
        (a.half(uplo, f64::NAN), vec![0.0; n], Matrix::blank(n, n));
    let (mut found, mut info, mut support) = (0, -1, vec![0; 2 * n]);
    let (mut work, mut iwork) = ([0.0], [0]);
    for length in [-1, 1] {
        unsafe {
            lapack::dsyevr(
                jobz,
                range,
                uplo,
                n as i32,
                &mut input.data,
                a.stride(),
                1.5,
                3.0,
                2,
                4,
                -1.0,
                &mut found,
                &mut values,
                &mut vectors.data,
                a.stride(),
                &mut support,
                &mut work,
                length,
                &mut iwork,
                length,
                &mut info,
            );
        }
        assert_eq!((work, iwork), ([1.0], [1]));
    }
    values.truncate(found as usize);
    if info == 0 {
        Ok((values, vectors.corner(n, found as usize)))
    } else {
        Err(info)
    }
}

#[test]
fn eigenvectors_rebuild_the_matrix_at_any_rank() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for ((n, rank), uplo) in shapes().zip(b"LU".iter().cycle()) {
        let (x, y) = (Matrix::random(n, rank, rng), Matrix::random(n, 1, rng));
        let a = x
            .times(&x.transposed())
            .mixed(1.0, &y.times(&y.transposed()), -1.0);
        let (values, vectors) = eigen([b'V', b'A', *uplo], &a).unwrap();
        assert!(values.is_sorted());
        vectors.assert_has_orthonormal_columns();
        vectors
            .times(&Matrix::diagonal(&values))
            .times(&vectors.transposed())
            .assert_is(&a);
        Matrix::diagonal(&eigen([b'N', b'A', *uplo], &a).unwrap().0)
            .assert_is(&Matrix::diagonal(&values));
    }
}

#[test]
fn eigenvalues_are_chosen_by_range_and_found_at_any_scale() {
    let a = Matrix::diagonal(&[4.0, 1.0, 2.5, 8.0, 2.0]);
    assert_eq!(eigen(*b"VVU", &a).unwrap().0, [2.0, 2.5]);
    let (values, vectors) = eigen(*b"VIU", &a).unwrap();
    assert_eq!(values, [2.0, 2.5, 4.0]);
    a.times(&vectors)
        .assert_is(&vectors.times(&Matrix::diagonal(&values)));
    for scale in [0.0, 1e-250, 1e250] {
        let values = eigen(*b"NAU", &Matrix::new(4, 4, |_, _| scale)).unwrap().0;
        assert!((values[3] - 4.0 * scale).abs() <= 1e-14 * scale);
    }
    assert_eq!(
        eigen(*b"NAU", &Matrix::diagonal(&[1.0, f64::NAN])).err(),
        Some(1)
    );
}

/// U, s and Vᵀ with one option for both, by `dgesdd`, which calls `dgesvd`.
fn singular(job: u8, a: &Matrix) -> Result<(Matrix, Vec<f64>, Matrix), i32> {
    let (m, n, k) = (a.rows, a.columns, a.rows.min(a.columns));
    let (mut input, mut s, mut u, mut vt) = (
        a.clone(),
        vec![0.0; k],
        Matrix::blank(m, m),
        Matrix::blank(n, n),
    );
    let (ldu, ldvt, mut info) = (u.stride(), vt.stride(), -1);
    for length in [-1, 1] {
        unsafe {
            lapack::dgesdd(
                job,
                m as i32,
                n as i32,
                &mut input.data,
                a.stride(),
                &mut s,
                &mut u.data,
                ldu,
                &mut vt.data,
                ldvt,
                &mut [0.0],
                length,
                &mut vec![0; 8 * k],
                &mut info,
            );
        }
    }
    match job {
        _ if info != 0 => Err(info),
        b'O' if m >= n => Ok((input, s, vt)),
        b'O' => Ok((u, s, input)),
        _ => Ok((u, s, vt)),
    }
}

#[test]
fn singular_vectors_rebuild_the_matrix_at_any_rank() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for ((m, n), rank) in shapes().zip([1, 3, 100].into_iter().cycle()) {
        let (a, k) = (
            Matrix::random(m, rank, rng).times(&Matrix::random(rank, n, rng)),
            m.min(n),
        );
        for job in *b"SAO" {
            let (u, s, vt) = singular(job, &a).unwrap();
            assert!(s.iter().rev().is_sorted() && s[k - 1] >= 0.0);
            u.corner(m, k)
                .times(&Matrix::diagonal(&s))
                .times(&vt.corner(k, n))
                .assert_is(&a);
            u.corner(m, if job == b'A' { m } else { k })
                .assert_has_orthonormal_columns();
            vt.corner(if job == b'A' { n } else { k }, n)
                .transposed()
                .assert_has_orthonormal_columns();
        }
        singular(b'N', &a)
            .unwrap()
            .0
            .assert_is(&Matrix::blank(m, m));
    }
    assert_eq!(
        singular(b'S', &Matrix::diagonal(&[1.0, f64::INFINITY])).err(),
        Some(1)
    );
}
