//! Questions, as the package spells them out in text.

use crate::results::{Energy, Found, Sweep};
use crate::worker::{exception, run};
use modecert::{Array, Error, Question};
use pyo3::prelude::*;

/// The shape of an array, and its entries with the last axis running fastest.
type Entries = (Vec<usize>, Vec<String>);

fn array((shape, entries): Entries) -> Array {
    Array::new(&shape, entries)
}

/// Modes or states from memory, which have been read and tested.
#[pyclass(frozen, module = "modecert._native")]
pub struct Modes(Question);

#[pymethods]
impl Modes {
    #[new]
    fn new(family: &str, entries: Entries, watch: &Bound<PyAny>) -> PyResult<Self> {
        let family = family.parse().map_err(exception)?;
        run(watch, move |_| {
            Question::of(family, &array(entries)).map(Self)
        })
    }
}

#[derive(FromPyObject)]
enum Subject {
    Named(String),
    Read(Py<Modes>),
}

/// The attributes of the package's class of the same name.
#[derive(FromPyObject)]
pub struct Request {
    modes: Subject,
    columns: bool,
    flags: Vec<(String, String)>,
    quantities: Vec<(String, String)>,
    labels: Option<Vec<String>>,
    rewards: Option<Entries>,
}

impl Request {
    fn question(self) -> Result<Question, Error> {
        let mut question = match &self.modes {
            Subject::Named(modes) if self.columns => Question::about_columns(modes)?,
            Subject::Named(modes) => Question::about(modes)?,
            Subject::Read(modes) => modes.get().0.clone(),
        };
        for (name, text) in self.flags {
            question = question.set(&name, &text)?;
        }
        for (name, value) in self.quantities {
            question = question.at(name.parse()?, &value)?;
        }
        if let Some(labels) = self.labels {
            question = question.labels(labels);
        }
        match self.rewards {
            Some(table) => question.rewards(&array(table)),
            None => Ok(question),
        }
    }
}

#[pyfunction]
pub fn bound(request: Request, watch: &Bound<PyAny>) -> PyResult<Found> {
    run(watch, |progress| {
        Ok(Found::from(&request.question()?.bound_watched(progress)?))
    })
}

#[pyfunction]
pub fn sweep(
    request: Request,
    quantity: &str,
    range: String,
    watch: &Bound<PyAny>,
) -> PyResult<Sweep> {
    let quantity = quantity.parse().map_err(exception)?;
    run(watch, move |progress| {
        Ok(Sweep::new(
            &request.question()?.sweep(quantity, &range, progress)?,
            quantity,
        ))
    })
}

#[pyfunction]
pub fn energy(request: Request, target: String, watch: &Bound<PyAny>) -> PyResult<Energy> {
    run(watch, move |progress| {
        Ok(request.question()?.energy(&target, progress)?.into())
    })
}
