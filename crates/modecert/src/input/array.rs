//! Numbers that a program holds in memory.

use std::fmt::Display;

/// A matrix, a list or a stack of matrices.
///
/// ```
/// use modecert::{Array, Family, Question};
///
/// let kets = Array::new(&[2, 2], ["1", "0", "sqrt(1/2)", "sqrt(1/2)"]);
/// let bound = Question::of(Family::States, &kets)?.task("min-error")?.bound()?;
/// assert!(bound.verified().interval().contains(&(0.5 + 0.125_f64.sqrt())));
/// # Ok::<(), modecert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Array {
    shape: Vec<usize>,
    entries: Vec<String>,
}

impl Array {
    /// The entries come with the last axis running fastest, and each means what it prints. So a float or a
    /// `Complex64` is its shortest decimal, and a string may be any exact number.
    pub fn new(shape: &[usize], entries: impl IntoIterator<Item: Display>) -> Self {
        Self {
            shape: shape.into(),
            entries: entries.into_iter().map(|entry| entry.to_string()).collect(),
        }
    }

    pub(super) fn unread(&self) -> modecert_table::Array<'_> {
        modecert_table::Array::written(&self.shape, &self.entries)
    }
}
