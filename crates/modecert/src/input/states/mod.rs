//! Kets and density matrices.

use super::rows;
use crate::error::Result;
use modecert_model::State;
use modecert_table::Shape;

/// The states in a file.
pub fn read(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<State>> {
    Ok(rows(bytes, Shape::Rows, notes)?
        .into_iter()
        .map(|ket| State::Kets(vec![ket]))
        .collect())
}
