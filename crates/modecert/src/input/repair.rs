//! A matrix K as it was printed: taken as it is if valid, and moved to nearby valid modes if rounding has spoilt it.

use super::modes::ValidModes;
use super::places;
use crate::error::{Error, Result};
use modecert_linalg::decompose::{Eigen, eigen, solve_upper};
use modecert_linalg::largest;
use modecert_linalg::matrix::{Mat, cholesky_of_rank, product};
use modecert_model::{Exact, Fraction, Modes, Number};
use num_complex::{Complex, Complex64};
use rug::Rational;

/// The most that a repair may change an entry: 10⁻³, with room for its own rounding.
pub(super) const TOLERANCE: f64 = 1.000_001e-3;
/// Decimal places of each of the two factors of a repaired amplitude.
const PLACES: u32 = 14;

/// The precision at which an entry is evaluated, on its way to a double.
pub(super) const READING_BITS: u32 = 128;
/// The precision at which entries are compared if they have no closed form.
const COMPARING_BITS: u32 = 256;
/// Such entries are equal if they are closer than this.
const INDISTINGUISHABLE: f64 = 1e-70;

/// Shorter decimals, such as 0.5, are taken to have lost trailing zeros.
const FEWEST_PLACES: i32 = 3;
/// The error of an entry that has been through doubles, however it was printed.
pub(super) const DOUBLE_ERROR: f64 = 2e-15;
/// Errors of one size in every entry move the eigenvalues by about 2√N times that, and at most
/// N − 1 times. Both estimates are raised by this factor.
const SPREAD_MARGIN: f64 = 1.5;
/// An eigenvalue is noise up to this many times the largest fault that K shows.
pub(super) const NOISE_PER_FAULT: f64 = 3.0;
/// But it is no noise above this many times the most negative eigenvalue that would be repaired.
pub(super) const NOISE_CAP: f64 = 2.0;

type Matrix = Mat<f64>;
/// The amplitudes of one mode, in units of 10^(−2·PLACES).
type Amplitudes = Vec<Complex<i128>>;

/// The modes whose overlaps are the square matrix `k`, or nearby ones with a note that says so.
pub fn modes(k: &[Vec<Number>], notes: &mut Vec<String>) -> Result<ValidModes> {
    let printed = in_doubles(k)?;
    let defect = entry_defect(k, &printed)?;
    if let Some(modes) = unchanged(k)? {
        return Ok(modes);
    }
    let Repair {
        vectors,
        rank,
        change,
    } = repair(&printed, defect, printing_error(k))?;
    notes.push(format!(
        "K is valid only up to rounding, and was moved to nearby modes of rank {rank}; the largest change to an entry \
         is {change:.1e}, and the certificate states the new modes"
    ));
    let decimals = |vector: &Amplitudes| vector.iter().map(decimal).collect();
    ValidModes::new(Modes::Vectors(
        vectors.iter().map(decimals).collect::<Result<_>>()?,
    ))
}

fn in_doubles(k: &[Vec<Number>]) -> Result<Matrix> {
    let mut entries = Vec::new();
    for entry in k.iter().flatten() {
        let z = entry.enclose(READING_BITS)?;
        entries.push(Complex64::new(z.re.lo().to_f64(), z.im.lo().to_f64()));
    }
    Ok(Matrix::from_row_slice(k.len(), k.len(), &entries))
}

/// How far K is from a Hermitian matrix with a unit diagonal, or an error that names an entry
/// beyond repair.
fn entry_defect(k: &[Vec<Number>], printed: &Matrix) -> Result<f64> {
    let entry =
        |i: usize, j: usize| format!("row {}, column {} holds {:.60}", i + 1, j + 1, k[i][j]);
    let beyond_repair = |fault: f64| fault > TOLERANCE || fault.is_nan();
    let mut defect: f64 = 0.0;
    for i in 0..k.len() {
        let from_one = (printed[(i, i)] - 1.0).norm();
        if beyond_repair(from_one) {
            return Err(Error::input(format!(
                "the diagonal of K must be 1, but {}",
                entry(i, i)
            )));
        }
        defect = defect.max(from_one);
        for j in i + 1..k.len() {
            let from_mirror = (printed[(i, j)] - printed[(j, i)].conj()).norm();
            if beyond_repair(from_mirror) {
                return Err(Error::input(format!(
                    "K is not Hermitian: {}, and {}, which is not its conjugate",
                    entry(i, j),
                    entry(j, i)
                )));
            }
            if beyond_repair(printed[(i, j)].norm() - 1.0) {
                return Err(Error::input(format!(
                    "an overlap must have |k| at most 1, but {}",
                    entry(i, j)
                )));
            }
            defect = defect.max(from_mirror);
        }
    }
    Ok(defect)
}

/// K itself, if the checker accepts it. `None` asks for a repair.
fn unchanged(k: &[Vec<Number>]) -> Result<Option<ValidModes>> {
    if !is_exactly_hermitian(k) {
        return Ok(None);
    }
    let upper_triangle = (1..k.len()).map(|i| k[i - 1][i..].to_vec());
    match ValidModes::new(Modes::Gram(upper_triangle.collect())) {
        Err(fault) if k.len() < 2 => Err(fault),
        outcome => Ok(outcome.ok()),
    }
}

/// Whether K has a unit diagonal and mirrors itself.
fn is_exactly_hermitian(k: &[Vec<Number>]) -> bool {
    let Ok(one) = "1".parse::<Number>() else {
        return false;
    };
    (0..k.len()).all(|i| {
        are_conjugates(&k[i][i], &one) && (0..i).all(|j| are_conjugates(&k[i][j], &k[j][i]))
    })
}

/// Whether a is the conjugate of b, in closed form or else to within [`INDISTINGUISHABLE`].
pub(super) fn are_conjugates(a: &Number, b: &Number) -> bool {
    let in_closed_form = || {
        let minus_conjugate = b.exact()?.conj().times(&Exact::integer(-1))?;
        let gap = a.exact()?.plus(&minus_conjugate)?.norm()?;
        Some(gap.rational()? == 0)
    };
    let in_digits = || {
        let (a, b) = (
            a.enclose(COMPARING_BITS).ok()?,
            b.enclose(COMPARING_BITS).ok()?,
        );
        let gap = [&a.re - &b.re, &a.im + &b.im];
        Some(gap.iter().all(|part| *part.abs().hi() < INDISTINGUISHABLE))
    };
    in_closed_form().or_else(in_digits).unwrap_or(false)
}

/// The error that printing has left in each entry: half a unit in the last place.
pub(super) fn printing_error(k: &[Vec<Number>]) -> f64 {
    let mut all: Vec<i32> = k
        .iter()
        .flatten()
        .filter_map(finest_places)
        .filter(|&places| places > 0)
        .collect();
    all.sort_unstable();
    // Printing to so many significant digits gives small entries more places, so the median is the fair count.
    let median = all.get(all.len() / 2);
    let half_unit = |&places: &i32| 0.5 * 0.1f64.powi(places.max(FEWEST_PLACES));
    median.map_or(0.0, half_unit).max(DOUBLE_ERROR)
}

/// The decimal places of the real or the imaginary part, whichever has more.
fn finest_places(entry: &Number) -> Option<i32> {
    // The sign of an exponent hides as `~` while the other signs split the parts.
    let text = entry.to_string().replace("e-", "e~");
    text.split(['+', '-', 'i'])
        .filter_map(|part| places(&part.replace('~', "-")))
        .max()
}

/// Valid modes near a printed K.
struct Repair {
    vectors: Vec<Amplitudes>,
    /// The number of amplitudes of each mode.
    rank: usize,
    /// The largest change to an entry of K.
    change: f64,
}

/// Drops the eigenvalues that rounding explains, and factorises what is left.
fn repair(printed: &Matrix, defect: f64, printing_error: f64) -> Result<Repair> {
    let mut spectrum = eigen(&printed.hermitian_part())
        .map_err(|_| Error::input("the eigenvalues of K could not be computed"))?;
    let least = spectrum.eigenvalues.min();
    let indefinite = || {
        Error::input(format!(
            "K is not positive semidefinite: it has the eigenvalue {least:.4}"
        ))
    };

    // 1. Refuse a negative eigenvalue that rounding cannot explain.
    let spread = eigenvalue_spread(printed.nrows(), printing_error);
    let bearable = TOLERANCE.max(spread);
    if least < -bearable {
        return Err(indefinite());
    }

    // 2. Positive eigenvalues of the size of the faults are noise too.
    let fault = defect.max(-least);
    let noise = spread
        .max(NOISE_PER_FAULT * fault)
        .min(NOISE_CAP * bearable);
    let rank = truncate(&mut spectrum, noise);

    // 3. Write each mode in a basis of modes: without its noisy parts, unless that moves K too far.
    let expansion = Expansion::new(&spectrum.recompose(), rank).ok_or_else(indefinite)?;
    for negligible in [noise, 0.0] {
        let vectors = expansion.vectors(negligible);
        let change = largest_change(&vectors, printed);
        if change <= TOLERANCE {
            return Ok(Repair {
                vectors,
                rank: expansion.rank(),
                change,
            });
        }
    }
    Err(indefinite())
}

/// How far an error of this size in every entry can move an eigenvalue.
pub(super) fn eigenvalue_spread(order: usize, entry_error: f64) -> f64 {
    let (typical, worst) = (2.0 * (order as f64).sqrt(), (order - 1) as f64);
    SPREAD_MARGIN * typical.min(worst) * entry_error
}

/// Sets the eigenvalues up to `noise` to zero, and counts the others.
pub(super) fn truncate(spectrum: &mut Eigen, noise: f64) -> usize {
    let mut rank = 0;
    for value in spectrum.eigenvalues.iter_mut() {
        if *value > noise {
            rank += 1;
        } else {
            *value = 0.0;
        }
    }
    rank
}

/// Every mode as a combination of a few of them, the basis.
struct Expansion {
    /// Column b holds the amplitudes of basis mode b.
    basis: Matrix,
    /// Entry (b, i) is the part of basis mode b in mode i.
    parts: Matrix,
}

impl Expansion {
    /// For a positive semidefinite K of this rank. `None` if nothing is left of K.
    fn new(k: &Matrix, rank: usize) -> Option<Self> {
        let (pivots, factor) = cholesky_of_rank(k, rank);
        // K = F F†, so the columns of F† are the modes, and those at the pivots form a triangle.
        let modes = factor.adjoint();
        let basis = modes.select_columns(&pivots);
        let parts = solve_upper(&basis, &modes).ok()?;
        (!pivots.is_empty()).then_some(Self { basis, parts })
    }

    fn rank(&self) -> usize {
        self.basis.ncols()
    }

    /// Vectors v_i with ⟨v_i|v_j⟩ ≈ K_ij, without the parts that are `negligible` or smaller.
    ///
    /// The basis and the parts are rounded first, and then combined exactly. So a mode that lay
    /// outside the span of the others still does, and can still be recognised.
    fn vectors(&self, negligible: f64) -> Vec<Amplitudes> {
        let basis = self.basis.map(in_units);
        let vector = |i: usize| {
            let mut amplitudes = vec![Complex::new(0, 0); self.rank()];
            for (&part, mode) in self.parts.column(i).iter().zip(basis.column_iter()) {
                if part.norm() > negligible {
                    let part = in_units(part);
                    for (sum, amplitude) in amplitudes.iter_mut().zip(mode.iter()) {
                        *sum += part * amplitude;
                    }
                }
            }
            amplitudes
        };
        (0..self.parts.ncols()).map(vector).collect()
    }
}

/// The nearest whole number of units of 10^(−PLACES).
fn in_units(z: Complex64) -> Complex<i128> {
    let part = |x: f64| (x * 10f64.powi(PLACES as i32)).round() as i128;
    Complex::new(part(z.re), part(z.im))
}

/// How far the overlaps of these vectors, once normalised, are from the printed ones.
fn largest_change(vectors: &[Amplitudes], printed: &Matrix) -> f64 {
    let entry =
        |a: usize, i: usize| Complex64::new(vectors[i][a].re as f64, vectors[i][a].im as f64);
    let mut unit = Matrix::from_fn(vectors[0].len(), vectors.len(), entry);
    for mut column in unit.column_iter_mut() {
        column.normalize_mut();
    }
    let changes = product(&unit.adjoint(), &unit) - printed;
    largest(changes.iter().map(|z| z.norm()))
}

/// An amplitude as an exact number.
fn decimal(z: &Complex<i128>) -> Result<Number> {
    let part = |x: i128| Fraction::from(Rational::from((x, 10i128.pow(2 * PLACES))));
    let text = if z.im == 0 {
        part(z.re).to_string()
    } else {
        let sign = if z.im < 0 { '-' } else { '+' };
        format!("{}{sign}{}i", part(z.re), part(z.im.abs()))
    };
    Ok(text.parse()?)
}
