//! `dsyevr`, `dgesdd` and `dgesvd`.
//!
//! All use faer's QR iterations, whose steps are bounded, and allocate their own workspace.

use crate::fortran::{Int, Letter, letter, lower, size, view, view_mut};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, SelfAdjointEvdParams};
use faer::linalg::svd::{self, ComputeSvdVectors, SvdParams};
use faer::{Auto, Mat, MatRef, Par};

/// The order from which faer is to divide and conquer.
const NEVER: usize = usize::MAX;
/// The length of a workspace that asks how long it should be.
const QUERY: i32 = -1;
/// `info` for an entry that is not finite, or an iteration that does not converge.
const FAILED: i32 = 1;

/// The matrix divided by its largest entry, so that no square overflows, with that divisor.
fn normalised(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> Option<(Mat<f64>, f64)> {
    let matrix = Mat::from_fn(rows, columns, entry);
    let scale = matrix.norm_max().max(f64::MIN_POSITIVE);
    matrix.is_all_finite().then(|| {
        (
            Mat::from_fn(rows, columns, |i, j| matrix[(i, j)] / scale),
            scale,
        )
    })
}

fn times(values: &Diag<f64>, scale: f64) -> Vec<f64> {
    values
        .column_vector()
        .iter()
        .map(|value| value * scale)
        .collect()
}

/// The eigenvalues in rising order, and their vectors if they are wanted, from the lower triangle.
fn eigen(a: MatRef<f64>, wants_vectors: bool) -> Option<(Vec<f64>, Option<Mat<f64>>)> {
    let order = a.nrows();
    let (a, scale) = normalised(order, order, |i, j| a[(i.max(j), i.min(j))])?;
    let params = SelfAdjointEvdParams {
        recursion_threshold: NEVER,
        ..Auto::<f64>::auto()
    };
    let scratch = evd::self_adjoint_evd_scratch::<f64>(
        order,
        ComputeEigenvectors::Yes,
        Par::Seq,
        params.into(),
    );
    let (mut values, mut vectors) = (
        Diag::zeros(order),
        wants_vectors.then(|| Mat::zeros(order, order)),
    );
    evd::self_adjoint_evd(
        a.as_ref(),
        values.as_mut(),
        vectors.as_mut().map(Mat::as_mut),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        params.into(),
    )
    .ok()?;
    Some((times(&values, scale), vectors))
}

/// The eigenvalues of a symmetric matrix: all, those in (vl, vu], or those numbered il to iu. With `V`, their vectors too.
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyevr_(
    jobz: Letter,
    range: Letter,
    uplo: Letter,
    n: Int,
    a: *const f64,
    lda: Int,
    vl: *const f64,
    vu: *const f64,
    il: Int,
    iu: Int,
    _abstol: *const f64,
    m: *mut i32,
    w: *mut f64,
    z: *mut f64,
    ldz: Int,
    isuppz: *mut [i32; 2],
    work: *mut f64,
    lwork: &i32,
    iwork: *mut i32,
    liwork: &i32,
    info: *mut i32,
) {
    // SAFETY: the crate's contract. At most n values are chosen, each with one column of Z.
    unsafe {
        info.write(0);
        work.write(1.0);
        iwork.write(1);
        if *lwork == QUERY || *liwork == QUERY {
            return;
        }
        let Some((values, vectors)) = eigen(lower(uplo, a, size(n), lda), letter(jobz) == b'V')
        else {
            return info.write(FAILED);
        };
        let is_chosen = |&index: &usize| match letter(range) {
            b'V' => *vl < values[index] && values[index] <= *vu,
            b'I' => (size(il)..=size(iu)).contains(&(index + 1)),
            _ => true,
        };
        let chosen: Vec<usize> = (0..values.len()).filter(is_chosen).collect();
        m.write(chosen.len() as i32);
        for (place, &index) in chosen.iter().enumerate() {
            w.add(place).write(values[index]);
            if let Some(vectors) = &vectors {
                view_mut(z, (size(n), chosen.len()), ldz)
                    .col_mut(place)
                    .copy_from(vectors.col(index));
                isuppz.add(place).write([1, *n]);
            }
        }
    }
}

/// A = U diag(s) Vᵀ, with s in falling order.
struct Singular {
    u: Mat<f64>,
    s: Vec<f64>,
    v: Mat<f64>,
}

/// U and V are square if `is_full`, and have min(m, n) columns otherwise.
fn singular(a: MatRef<f64>, is_full: bool) -> Option<Singular> {
    let (rows, columns) = a.shape();
    let (a, scale) = normalised(rows, columns, |i, j| a[(i, j)])?;
    let count = rows.min(columns);
    let kind = if is_full {
        ComputeSvdVectors::Full
    } else {
        ComputeSvdVectors::Thin
    };
    let basis = |length| Mat::zeros(length, if is_full { length } else { count });
    let params = SvdParams {
        recursion_threshold: NEVER,
        ..Auto::<f64>::auto()
    };
    let scratch = svd::svd_scratch::<f64>(rows, columns, kind, kind, Par::Seq, params.into());
    let (mut u, mut s, mut v) = (basis(rows), Diag::zeros(count), basis(columns));
    svd::svd(
        a.as_ref(),
        s.as_mut(),
        Some(u.as_mut()),
        Some(v.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        params.into(),
    )
    .ok()?;
    Some(Singular {
        u,
        s: times(&s, scale),
        v,
    })
}

/// The singular values. For each of U and Vᵀ, the option `A` gives all vectors, `S` the first min(m, n), `O` those in
/// place of A, and `N` none.
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesvd_(
    jobu: Letter,
    jobvt: Letter,
    m: Int,
    n: Int,
    a: *mut f64,
    lda: Int,
    s: *mut f64,
    u: *mut f64,
    ldu: Int,
    vt: *mut f64,
    ldvt: Int,
    work: *mut f64,
    lwork: &i32,
    info: *mut i32,
) {
    // SAFETY: the crate's contract. A is overwritten only once it has been read.
    unsafe {
        info.write(0);
        work.write(1.0);
        if *lwork == QUERY {
            return;
        }
        let (jobu, jobvt) = (letter(jobu), letter(jobvt));
        let Some(found) = singular(
            view(a, (size(m), size(n)), lda),
            jobu == b'A' || jobvt == b'A',
        ) else {
            return info.write(FAILED);
        };
        let count = found.s.len();
        s.copy_from_nonoverlapping(found.s.as_ptr(), count);
        let store = |job, all: MatRef<f64>, first: MatRef<f64>, data, stride| match job {
            b'A' => view_mut(data, all.shape(), stride).copy_from(all),
            b'S' => view_mut(data, first.shape(), stride).copy_from(first),
            b'O' => view_mut(a, first.shape(), lda).copy_from(first),
            _ => {}
        };
        store(jobu, found.u.as_ref(), found.u.subcols(0, count), u, ldu);
        store(
            jobvt,
            found.v.transpose(),
            found.v.subcols(0, count).transpose(),
            vt,
            ldvt,
        );
    }
}

/// The same with one option for both. With `O`, the factor that has the shape of A takes its place.
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesdd_(
    jobz: Letter,
    m: Int,
    n: Int,
    a: *mut f64,
    lda: Int,
    s: *mut f64,
    u: *mut f64,
    ldu: Int,
    vt: *mut f64,
    ldvt: Int,
    work: *mut f64,
    lwork: &i32,
    _iwork: *mut i32,
    info: *mut i32,
) {
    // SAFETY: the crate's contract, which is the same for both routines.
    unsafe {
        let (jobu, jobvt) = match letter(jobz) {
            b'O' if *m >= *n => (jobz, c"S".as_ptr()),
            b'O' => (c"S".as_ptr(), jobz),
            _ => (jobz, jobz),
        };
        dgesvd_(
            jobu, jobvt, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, info,
        );
    }
}
