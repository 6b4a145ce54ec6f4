//! Numbers that a program holds in memory.

use modecert_table::{Error, Shape, Stack, Table, Transfers};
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
pub struct Array(Form);

#[derive(Clone, Debug)]
enum Form {
    Block(Block),
    /// Items of several shapes.
    List(Vec<Array>),
}

#[derive(Clone, Debug)]
struct Block {
    shape: Vec<usize>,
    entries: Vec<String>,
}

impl Array {
    /// The entries come with the last axis running fastest, and each means what it prints. So a float or a
    /// `Complex64` is its shortest decimal, and a string may be any exact number.
    pub fn new(shape: &[usize], entries: impl IntoIterator<Item: Display>) -> Self {
        Self(Form::Block(Block {
            shape: shape.into(),
            entries: entries.into_iter().map(|entry| entry.to_string()).collect(),
        }))
    }

    /// States that differ in shape: kets of length d beside density matrices d×d.
    pub fn list(states: impl IntoIterator<Item = Self>) -> Self {
        Self(Form::List(states.into_iter().collect()))
    }

    /// The shape and the entries, if it is one block whose entries fill its shape.
    pub(crate) fn entries(&self) -> Option<(&[usize], &[String])> {
        let Form::Block(Block { shape, entries }) = &self.0 else {
            return None;
        };
        let count = shape
            .iter()
            .try_fold(1, |count: usize, &size| count.checked_mul(size));
        (count == Some(entries.len())).then_some((shape, entries))
    }

    pub(super) fn table(&self, shape: Shape) -> Result<Table, Error> {
        self.unread()?.table(shape)
    }

    pub(super) fn stack(&self) -> Result<Stack, Error> {
        match &self.0 {
            Form::Block(_) => self.unread()?.stack(),
            Form::List(items) => modecert_table::stack_of(
                &items
                    .iter()
                    .map(Self::unread)
                    .collect::<Result<Vec<_>, _>>()?,
            ),
        }
    }

    pub(super) fn transfers(&self) -> Result<Transfers, Error> {
        self.unread()?.transfers()
    }

    fn unread(&self) -> Result<modecert_table::Array<'_>, Error> {
        match &self.0 {
            Form::Block(Block { shape, entries }) => {
                Ok(modecert_table::Array::written(shape, entries))
            }
            Form::List(_) => Err(Error::File(
                "a list of arrays holds states, each a ket or a density matrix".into(),
            )),
        }
    }
}
