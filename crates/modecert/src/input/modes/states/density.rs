//! One density matrix.

use super::spectrum::{self, HOW_TO_PROJECT, Hermitian, Judgement};
use crate::error::{Error, Result};
use crate::input::modes::spans::Rank;
use crate::input::rounding::digits::{self, READING_BITS};
use crate::input::rounding::noise::{TOLERANCE, distance};
use modecert_linalg::matrix::{Mat, product};
use modecert_model::{Number, State};
use modecert_table::Matrix;
use num_complex::Complex64;

/// A valid state, and how it came from the matrix in the file.
pub struct Reading {
    pub state: State,
    /// The trace as written.
    pub trace: f64,
    pub change: Change,
    pub rank: Rank,
}

/// A repair, with its largest change to an entry of the state of trace 1.
pub enum Change {
    None,
    Symmetrised(f64),
    Factorised(f64),
}

/// The state that a square matrix stands for.
pub fn read(written: &Matrix) -> Result<Reading> {
    // 1. Refuse entries that no rounding explains.
    let printed = digits::in_doubles(written)?;
    let trace = trace(written, &printed)?;
    let unit = printed.unscale(trace);
    check_entries(written, &unit)?;

    // 2. Make the matrix Hermitian, and keep it if its eigenvalues allow.
    let (upper, is_changed) = upper_triangle(written, &printed)?;
    let hermitian = Hermitian {
        written,
        upper,
        unit: &unit,
        trace,
    };
    let Judgement { rank, factor } = spectrum::judge(&hermitian)?;
    let (state, change) = match factor {
        None if is_changed => {
            let change = distance(&unit.hermitian_part(), &unit);
            (State::Matrix(hermitian.upper), Change::Symmetrised(change))
        }
        None => (State::Matrix(hermitian.upper), Change::None),
        Some(factor) => factorised(&factor, &unit)?,
    };
    Ok(Reading {
        state,
        trace,
        change,
        rank,
    })
}

fn entry(written: &Matrix, i: usize, j: usize) -> String {
    format!(
        "row {}, column {} holds {:.60}",
        i + 1,
        j + 1,
        written[i][j]
    )
}

fn trace(written: &Matrix, printed: &Mat<f64>) -> Result<f64> {
    if let Some(at) = printed.iter().position(|z| !z.is_finite()) {
        let entry = entry(written, at % written.len(), at / written.len());
        return Err(Error::input(format!(
            "{entry}, which is too large; scale the matrix to the trace 1"
        )));
    }
    match printed.trace().re {
        trace if trace > 0.0 && trace.is_normal() => Ok(trace),
        trace => Err(Error::input(format!(
            "a density matrix has the trace 1, but this one has {trace:?}"
        ))),
    }
}

fn check_entries(written: &Matrix, unit: &Mat<f64>) -> Result<()> {
    let beyond_repair = |fault: f64| fault > TOLERANCE || fault.is_nan();
    for i in 0..written.len() {
        if beyond_repair(unit[(i, i)].im.abs()) {
            let entry = entry(written, i, i);
            return Err(Error::input(format!(
                "the diagonal of a density matrix is real, but {entry}"
            )));
        }
        for j in i + 1..written.len() {
            if beyond_repair((unit[(i, j)] - unit[(j, i)].conj()).norm()) {
                return Err(Error::input(format!(
                    "the matrix is not Hermitian: {}, and {}, which is not its conjugate",
                    entry(written, i, j),
                    entry(written, j, i)
                )));
            }
        }
    }
    Ok(())
}

/// The upper triangle of the Hermitian part, and whether that differs from what is written.
///
/// An entry that mirrors its partner stays exact.
fn upper_triangle(written: &Matrix, printed: &Mat<f64>) -> Result<(Matrix, bool)> {
    let is_real = |entry: &Number| entry.enclose(READING_BITS).is_ok_and(|z| z.is_real());
    let mut is_changed = false;
    let mut entry = |i: usize, j: usize| {
        let is_kept = if i == j {
            is_real(&written[i][i])
        } else {
            digits::are_conjugates(&written[i][j], &written[j][i])
        };
        if is_kept {
            return Ok(written[i][j].clone());
        }
        is_changed = true;
        digits::number(printed[(i, j)] / 2.0 + printed[(j, i)].conj() / 2.0)
    };
    let d = written.len();
    let upper = (0..d)
        .map(|i| (i..d).map(|j| entry(i, j)).collect())
        .collect::<Result<_>>()?;
    Ok((upper, is_changed))
}

/// The state F F†, unless that is too far from the matrix in the file.
fn factorised(factor: &Mat<f64>, unit: &Mat<f64>) -> Result<(State, Change)> {
    let moved = product(factor, &factor.adjoint()).unscale(factor.norm_squared());
    let change = distance(&moved, unit);
    if factor.is_empty() || change > TOLERANCE {
        return Err(Error::input(format!(
            "the matrix is not positive semidefinite, and a repair would change an entry by {change:.1e}; \
             {HOW_TO_PROJECT}"
        )));
    }
    let ket = |column: &[Complex64]| column.iter().copied().map(digits::number).collect();
    let kets = factor
        .as_slice()
        .chunks(factor.nrows())
        .map(ket)
        .collect::<Result<_>>()?;
    Ok((State::Kets(kets), Change::Factorised(change)))
}
