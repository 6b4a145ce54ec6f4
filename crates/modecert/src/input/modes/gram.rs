//! A matrix K as it was printed: taken as it is if valid, and moved to nearby valid modes if rounding has spoilt it.

use super::spans::{Origin, Rank};
use super::valid::ValidModes;
use crate::error::{Error, Result};
use crate::input::note::Note;
use crate::input::rounding::digits::{are_conjugates, in_doubles, printing_error};
use crate::input::rounding::noise::{
    NOISE_CAP, NOISE_PER_FAULT, TOLERANCE, eigenvalue_spread, truncate,
};
use crate::input::rounding::units::{self, Amplitudes};
use modecert_linalg::decompose::{eigen, solve_upper};
use modecert_linalg::largest;
use modecert_linalg::matrix::{Mat, cholesky_of_rank, product};
use modecert_model::{Modes, Number};
use num_complex::Complex64;

type Matrix = Mat<f64>;

/// The modes whose overlaps are the square matrix `k`, or nearby ones with a note that says so.
pub fn modes(k: &[Vec<Number>], notes: &mut Vec<Note>) -> Result<ValidModes> {
    let printed = in_doubles(k)?;
    let defect = entry_defect(k, &printed)?;
    if let Some(modes) = unchanged(k)? {
        return Ok(modes);
    }
    let Repair {
        vectors,
        rank,
        change,
        noise,
    } = repair(&printed, defect, printing_error(k))?;
    let text = format!(
        "K is valid only up to rounding, and was moved to nearby modes of rank {rank}; the largest change to an entry \
         is {change:.1e}, and the certificate states the new modes"
    );
    notes.push(Note::of_change(text, change, k.len()));
    let decimals = vectors.iter().map(|vector| units::decimals(vector, 0));
    let modes = ValidModes::new(Modes::Vectors(decimals.collect::<Result<_>>()?))?;
    let origin = Origin {
        rank: Rank::Numerical {
            noise,
            measured: None,
        },
        is_lowered: rank < k.len(),
    };
    Ok(modes.with_origins(vec![origin; k.len()]))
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

/// Valid modes near a printed K.
struct Repair {
    vectors: Vec<Amplitudes>,
    /// The number of amplitudes of each mode.
    rank: usize,
    /// The largest change to an entry of K.
    change: f64,
    /// How far the rounding of K may have moved each mode.
    noise: f64,
}

/// Drops the eigenvalues that rounding explains, and factorises what is left.
fn repair(printed: &Matrix, defect: f64, printing_error: f64) -> Result<Repair> {
    let mut spectrum = eigen(&printed.hermitian_part())
        .map_err(|_| Error::input("the eigenvalues of K could not be computed"))?;
    let least = spectrum.eigenvalues.min();
    let indefinite = || {
        Error::input(format!(
            "K is not positive semidefinite: it has the eigenvalue {least:.4}, so no modes have these overlaps; \
             if they were measured, fit vectors to them, and give those as vectors:FILE"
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
    let faintest = spectrum
        .eigenvalues
        .iter()
        .copied()
        .find(|&value| value > 0.0)
        .unwrap_or(1.0);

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
                noise: (noise / faintest.sqrt()).max(units::ERROR),
            });
        }
    }
    Err(indefinite())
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
        let kept = |part: Complex64| {
            if part.norm() > negligible {
                part
            } else {
                Complex64::ZERO
            }
        };
        units::combinations(&self.basis, &self.parts.map(kept))
    }
}

/// How far the overlaps of these vectors, once normalised, are from the printed ones.
fn largest_change(vectors: &[Amplitudes], printed: &Matrix) -> f64 {
    let mut unit = units::in_doubles(vectors);
    for mut column in unit.column_iter_mut() {
        column.normalize_mut();
    }
    let changes = product(&unit.adjoint(), &unit) - printed;
    largest(changes.iter().map(|z| z.norm()))
}
