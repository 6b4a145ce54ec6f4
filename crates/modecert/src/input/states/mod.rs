//! Kets and density matrices: taken as written if valid, and moved to nearby states if rounding has spoilt them.

mod density;
mod digits;
mod spectrum;

use super::repair::{READING_BITS, TOLERANCE, printing_error};
use crate::error::{Error, Result};
use density::Change;
use modecert_linalg::decompose::eigen;
use modecert_linalg::largest;
use modecert_linalg::matrix::Mat;
use modecert_model::{Number, State};
use modecert_table::{Layout, Matrix};

pub use digits::in_doubles;

/// Arithmetic in floats, single precision too, leaves a trace or a norm this close to 1.
const ARITHMETIC_MISS: f64 = 1e-6;
/// No rounding explains a trace or a norm that is further from 1.
const LARGEST_MISS: f64 = 1e-2;
/// A note names this many states, and counts the others.
const NAMED_STATES: usize = 6;

pub fn read(layout: Layout, notes: &mut Vec<String>) -> Result<Vec<State>> {
    match layout {
        Layout::Table(rows) => {
            refuse_density_matrices(&rows)?;
            kets(rows, notes)
        }
        Layout::Vectors(rows) => kets(rows, notes),
        Layout::Matrices(matrices) => density_matrices(&matrices, notes),
    }
}

/// Refuses a table that is one density matrix, or several with nothing between them.
///
/// The rows of a density matrix never all have the norm 1, so normalised kets always pass.
fn refuse_density_matrices(rows: &[Vec<Number>]) -> Result<()> {
    let d = rows[0].len();
    if d < 2 || !rows.len().is_multiple_of(d) || !rows.chunks(d).all(looks_like_density_matrix) {
        return Ok(());
    }
    let what = match rows.len() / d {
        1 => "one density matrix".into(),
        count => format!("{count} density matrices"),
    };
    Err(Error::input(format!(
        "a table holds one ket a row, but this one looks like {what}; give all the states as a 3-D array or \
         with a blank line between matrices, or, if the rows are kets, scale them to the norm 1"
    )))
}

fn looks_like_density_matrix(rows: &[Vec<Number>]) -> bool {
    digits::in_doubles(rows).is_ok_and(|rho| {
        (rho.trace() - 1.0).norm() <= LARGEST_MISS
            && is_nearly_hermitian(&rho)
            && eigen(&rho.hermitian_part()).is_ok_and(|it| it.eigenvalues.min() >= -TOLERANCE)
    })
}

fn is_nearly_hermitian(matrix: &Mat<f64>) -> bool {
    (matrix - matrix.adjoint())
        .iter()
        .all(|z| z.norm() <= TOLERANCE)
}

fn kets(rows: Matrix, notes: &mut Vec<String>) -> Result<Vec<State>> {
    if rows[0].len() == 1 {
        notes.push("each ket has one component, so all states are alike; write one ket a row, or use `coherent:FILE` for amplitudes".into());
    }
    let (mut states, mut scaled) = (Vec::new(), Vec::new());
    for (place, ket) in (1..).zip(rows) {
        let ket = vec![ket];
        let norm = digits::in_doubles(&ket)?.norm();
        if !is_one(norm, &ket) {
            scaled.push((place, norm));
        }
        let state = State::Kets(ket);
        if !norm.is_normal() {
            state
                .span(READING_BITS)
                .map_err(|error| in_state(error.into(), place))?;
        }
        states.push(state);
    }
    notes.extend(scale_note("norm", &scaled));
    Ok(states)
}

fn density_matrices(matrices: &[Matrix], notes: &mut Vec<String>) -> Result<Vec<State>> {
    let mut states = Vec::new();
    let (mut scaled, mut symmetrised, mut factorised) = (Vec::new(), Vec::new(), Vec::new());
    for (place, matrix) in (1..).zip(matrices) {
        let reading = density::read(matrix)
            .map_err(|error| with_advice_on_axes(in_state(error, place), matrices))?;
        if !is_one(reading.trace, matrix) {
            scaled.push((place, reading.trace));
        }
        match reading.change {
            Change::None => {}
            Change::Symmetrised(change) => symmetrised.push((place, change)),
            Change::Factorised(change) => factorised.push((place, change)),
        }
        states.push(reading.state);
    }
    notes.extend(scale_note("trace", &scaled));
    notes.extend(repair_note(
        "Hermitian only up to rounding, and symmetrised",
        &symmetrised,
    ));
    notes.extend(repair_note(
        &format!(
            "singular up to rounding, and moved to {}",
            ranks(&factorised, &states)
        ),
        &factorised,
    ));
    Ok(states)
}

fn in_state(error: Error, place: usize) -> Error {
    error.at(format!("state {place}"))
}

/// The sizes of an array (d, d, d) do not tell which axis counts the states.
fn with_advice_on_axes(error: Error, matrices: &[Matrix]) -> Error {
    let d = matrices[0].len();
    let is_page_a_state = |k: usize| {
        let row = |matrix: &Matrix| matrix.iter().map(|row| row[k].clone()).collect();
        looks_like_density_matrix(&matrices.iter().map(row).collect::<Matrix>())
    };
    if matrices.len() != d || !(0..d).all(is_page_a_state) {
        return error;
    }
    Error::input(format!(
        "{error}; the last axis seems to count the states, as in MATLAB, so move it to the front with \
         numpy.moveaxis(rho, -1, 0) or permute(rho, [3 1 2])"
    ))
}

/// Whether rounding explains how far the trace or the norm of these entries is from 1.
fn is_one(size: f64, entries: &[Vec<Number>]) -> bool {
    let miss = (size - 1.0).abs();
    let explained = || entries[0].len() as f64 * printing_error(entries);
    miss <= ARITHMETIC_MISS || miss <= explained().min(LARGEST_MISS)
}

/// Places of states, which count from 1, each with a figure.
type Report = [(usize, f64)];

fn scale_note(what: &str, scaled: &Report) -> Option<String> {
    let (place, size) = scaled.first()?;
    Some(format!(
        "{} scaled to the {what} 1 (state {place} has {:?}); priors are not taken from {what}s, but from --priors",
        subject(scaled),
        *size as f32
    ))
}

fn repair_note(what: &str, changes: &Report) -> Option<String> {
    let change = largest(changes.iter().map(|&(_, change)| change));
    (!changes.is_empty()).then(|| {
        format!(
            "{} {what}; the largest change to an entry is {change:.1e}, and the certificate states the new states",
            subject(changes)
        )
    })
}

/// `state 2 was`, `states 1 and 3 were`, or `states 1, 2, 3, 4, 5, 6 and 10 more were`.
fn subject(findings: &Report) -> String {
    let mut names: Vec<String> = findings
        .iter()
        .take(NAMED_STATES)
        .map(|(place, _)| place.to_string())
        .collect();
    if findings.len() > NAMED_STATES {
        names.push(format!("{} more", findings.len() - NAMED_STATES));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        format!("state {last} was")
    } else {
        format!("states {} and {last} were", names.join(", "))
    }
}

/// `rank 2`, or `ranks 1 to 3`.
fn ranks(factorised: &Report, states: &[State]) -> String {
    let ranks = factorised
        .iter()
        .map(|&(place, _)| states[place - 1].width());
    match (ranks.clone().min().unwrap_or(0), ranks.max().unwrap_or(0)) {
        (least, most) if least == most => format!("rank {least}"),
        (least, most) => format!("ranks {least} to {most}"),
    }
}
