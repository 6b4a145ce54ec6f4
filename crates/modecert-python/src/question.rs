//! Questions, as the package spells them out in text.

use crate::results::{Energy, Found, Sweep};
use crate::words::Voice;
use crate::worker::{exception, run};
use modecert::{Array, Error, Question};
use pyo3::prelude::*;

/// The shape of an array, and its entries with the last axis running fastest.
type Entries = (Vec<usize>, Vec<String>);

/// One array, or states that differ in shape.
#[derive(FromPyObject)]
enum Items {
    Alike(Entries),
    Mixed(Vec<Entries>),
}

fn array((shape, entries): Entries) -> Array {
    Array::new(&shape, entries)
}

impl From<Items> for Array {
    fn from(items: Items) -> Self {
        match items {
            Items::Alike(entries) => array(entries),
            Items::Mixed(items) => Self::list(items.into_iter().map(array)),
        }
    }
}

/// Modes or states from memory, which have been read and tested.
#[pyclass(frozen, module = "modecert._native")]
pub struct Modes(Question);

#[pymethods]
impl Modes {
    #[new]
    fn new(family: &str, entries: Items, watch: &Bound<PyAny>) -> PyResult<Self> {
        let family = family.parse().map_err(exception)?;
        run(watch, move |_| {
            Question::of(family, &entries.into())
                .map(Self)
                .map_err(|error| Voice::Arrays.error(error))
        })
    }

    #[staticmethod]
    fn gaussian(
        means: Entries,
        covs: Entries,
        hbar: String,
        order: Option<String>,
        watch: &Bound<PyAny>,
    ) -> PyResult<Self> {
        run(watch, move |_| {
            Question::gaussian(&array(means), &array(covs), &hbar, order.as_deref())
                .map(Self)
                .map_err(|error| Voice::Arrays.error(error))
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
    fn voice(&self) -> Voice {
        match self.modes {
            Subject::Named(_) => Voice::Files,
            Subject::Read(_) => Voice::Arrays,
        }
    }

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
        let voice = request.voice();
        let has_baseline = request
            .flags
            .iter()
            .any(|(name, _)| name == "mode-transmittance");
        let question = request.question()?;
        let found = match has_baseline {
            true => question
                .report(None, progress)
                .map(|report| Found::with_baseline(&report, voice)),
            false => question
                .bound_watched(progress)
                .map(|bound| Found::new(&bound, voice)),
        };
        found.map_err(|error| voice.error(error))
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
        let voice = request.voice();
        Ok(Sweep::new(
            &request.question()?.sweep(quantity, &range, progress)?,
            quantity,
            voice,
        ))
    })
}

#[pyfunction]
pub fn energy(request: Request, target: String, watch: &Bound<PyAny>) -> PyResult<Energy> {
    run(watch, move |progress| {
        let voice = request.voice();
        Ok(Energy::new(
            &request.question()?.energy(&target, progress)?,
            voice,
        ))
    })
}
