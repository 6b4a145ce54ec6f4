//! Arrays that would pass for states, but hold them in another way.

use super::scale::{LARGEST_MISS, explained_miss};
use crate::error::{Error, Result};
use crate::input::rounding::digits;
use crate::input::rounding::noise::TOLERANCE;
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::Mat;
use modecert_model::Number;
use modecert_table::Matrix;

/// A ket that was cut off in Fock space keeps at least this norm.
const LEAST_NORM: f64 = 0.9;
/// A trace is far from 1, beside a norm, if it misses by this many times as much.
const TRACE_PER_NORM: f64 = 10.0;

/// Refuses a table that is one density matrix, or several with nothing between them: below or beside one another.
///
/// Kets of the norm 1 always pass. The rows of one density matrix never all have that norm.
pub fn refuse_density_matrices(rows: &[Vec<Number>]) -> Result<()> {
    let (height, width) = (rows.len(), rows[0].len());
    let is_unit = |row: &Vec<Number>| {
        digits::in_doubles(std::slice::from_ref(row))
            .is_ok_and(|ket| (ket.norm() - 1.0).abs() <= LARGEST_MISS)
    };
    let is_tiled = |&d: &usize| {
        let is_matrix = |band: &[Vec<Number>], start: usize| {
            looks_like_density_matrix(
                &band
                    .iter()
                    .map(|row| row[start..start + d].to_vec())
                    .collect::<Matrix>(),
            )
        };
        height.is_multiple_of(d)
            && width.is_multiple_of(d)
            && rows
                .chunks(d)
                .all(|band| (0..width).step_by(d).all(|start| is_matrix(band, start)))
    };
    let order = (2..=width).rev().find(is_tiled);
    let Some(d) = order.filter(|_| !rows.iter().all(is_unit)) else {
        return Ok(());
    };
    let what = match (height / d * (width / d), width / d) {
        (1, _) => "one density matrix".into(),
        (count, 1) => format!("{count} density matrices"),
        (count, _) => format!("{count} density matrices side by side"),
    };
    Err(Error::input(format!(
        "a table holds one ket a row, but this one looks like {what}; keep the states apart, as a 3-D array or one \
         below the other with a blank line between, or, if the rows are kets, scale them to the norm 1"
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

/// The sizes of an array (d, d, d) do not tell which axis counts the states.
pub fn with_advice_on_axes(error: Error, matrices: &[Matrix]) -> Error {
    let d = matrices[0].len();
    let is_page_a_state = |k: usize| {
        let row = |matrix: &Matrix| matrix.iter().map(|row| row[k].clone()).collect();
        looks_like_density_matrix(&matrices.iter().map(row).collect::<Matrix>())
    };
    if matrices.len() != d
        || matrices.iter().any(|item| item.len() != d)
        || !(0..d).all(is_page_a_state)
    {
        return error;
    }
    Error::input(format!(
        "{error}; the last axis seems to count the states, as in MATLAB, so move it to the front with \
         numpy.moveaxis(rho, -1, 0) or permute(rho, [3 1 2])"
    ))
}

/// Refuses two-mode kets, written as their d×d amplitudes. They have the norm 1, whatever their trace, whereas a
/// density matrix of norm 1 is pure, and has the trace 1 too.
pub fn refuse_two_mode_kets(matrices: &[Matrix]) -> Result<()> {
    let mut telling = None;
    for (place, written) in (1..).zip(matrices).filter(|(_, item)| item.len() > 1) {
        let amplitudes = digits::in_doubles(written)?;
        let (norm, trace) = (amplitudes.norm(), amplitudes.trace());
        if !(LEAST_NORM..=1.0 + LARGEST_MISS).contains(&norm) {
            return Ok(());
        }
        let (norm_miss, trace_miss) = ((norm - 1.0).abs(), (trace - 1.0).norm());
        if trace_miss > (TRACE_PER_NORM * norm_miss).max(explained_miss(written)) {
            telling.get_or_insert((place, trace.norm()));
        }
    }
    telling.map_or(Ok(()), |(place, trace)| {
        Err(Error::input(format!(
            "state {place} has the norm 1, but a trace of size {:?}, so these look like the amplitudes of two-mode kets, not like \
             density matrices; give each ket as one row, with psi.reshape(len(psi), -1) or, in MATLAB, \
             reshape(psi, [], size(psi, 3)).'; if they are density matrices, divide each by its trace",
            trace as f32
        )))
    })
}
