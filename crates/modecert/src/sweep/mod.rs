//! One problem at many values of one quantity.

pub mod band;
mod range;

pub use range::Range;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::prove::{self, Bound};
use crate::question::Question;
use crate::report::json;
use modecert_model::{Fraction, Modes};
use rayon::prelude::*;
use rug::Rational;
use serde_json::{Value, json};

/// What a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Energy,
    /// n̄/(ℓ + 1), for `dps:ℓ`.
    EnergyPerPulse,
    Transmittance,
    Reference,
    /// K in `two:K`.
    Overlap,
}

impl Quantity {
    /// Its flag, its column in a table, and its label on an axis.
    pub fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Energy => ("--nbar", "nbar", "mean photon number n̄"),
            Self::EnergyPerPulse => ("--per-pulse", "per_pulse", "energy per pulse μ"),
            Self::Transmittance => ("--transmittance", "transmittance", "transmittance t²"),
            Self::Reference => (
                "--reference-nbar",
                "reference_nbar",
                "mean photon number of the reference",
            ),
            Self::Overlap => ("--overlap", "overlap", "overlap k"),
        }
    }

    /// Sets the quantity in a question.
    pub fn set(self, question: &mut Question, value: &Fraction) -> Result<()> {
        match (self, &question.modes) {
            (Self::Energy, _) => question.nbar = Some(value.clone()),
            (Self::EnergyPerPulse, Some(Modes::Dps(length))) => {
                question.nbar = Some(Rational::from(value.value() * (length + 1)).into())
            }
            (Self::EnergyPerPulse, _) => {
                return Err(Error::input(
                    "the energy per pulse is supported only for dps modes",
                ));
            }
            (Self::Transmittance, _) => question.transmittance = Some(value.clone()),
            (Self::Reference, _) => question.reference_nbar = Some(value.clone()),
            (Self::Overlap, None | Some(Modes::Two(_))) => {
                question.modes = Some(Modes::Two(value.to_string().parse()?))
            }
            (Self::Overlap, _) => {
                return Err(Error::input(
                    "a sweep of the overlap is supported only for two modes",
                ));
            }
        }
        Ok(())
    }
}

/// The bounds at each value. A point that fails keeps its error, and loses no other.
pub struct Sweep {
    pub quantity: Quantity,
    pub is_log: bool,
    pub points: Vec<(Fraction, Result<Bound>)>,
}

/// Proves a bound for each question, on all cores.
pub fn bounds(questions: Vec<Result<Question>>, progress: &Progress) -> Vec<Result<Bound>> {
    progress.expect(questions.len());
    let prove = |question: Question| {
        prove::bound(&question.problem()?, &question.options, &Progress::silent())
    };
    questions
        .into_par_iter()
        .with_max_len(1)
        .map(|question| question.and_then(prove))
        .inspect(|_| progress.step())
        .collect()
}

impl Sweep {
    pub fn run(question: &Question, quantity: Quantity, range: Range, progress: &Progress) -> Self {
        let at = |value| {
            let mut question = question.clone();
            quantity.set(&mut question, value).map(|()| question)
        };
        let bounds = bounds(range.values.iter().map(at).collect(), progress);
        Self {
            quantity,
            is_log: range.is_log,
            points: range.values.into_iter().zip(bounds).collect(),
        }
    }

    /// The points that have a bound.
    pub fn proved(&self) -> impl Iterator<Item = (&Fraction, &Bound)> {
        self.points
            .iter()
            .filter_map(|(value, bound)| Some((value, bound.as_ref().ok()?)))
    }

    /// One object a point, with the same keys in each. `files` names the certificate of each point, if there is one.
    pub fn records(&self, files: &[Option<String>]) -> Vec<Value> {
        let record = |(i, (value, result)): (usize, &(Fraction, Result<Bound>))| {
            let (bound, mut record) = (result.as_ref().ok(), json!({}));
            let ends = bound.map_or(json!({}), json::interval);
            let line = bound.and_then(Bound::line);
            record[self.quantity.names().1] = plain(value).into();
            (record["lower"], record["upper"]) = (ends["lower"].clone(), ends["upper"].clone());
            record["status"] = bound
                .map_or("failed", |bound| {
                    if bound.why_undecided().is_some() {
                        "wide"
                    } else {
                        "proved"
                    }
                })
                .into();
            record["intercept"] = json!(line.map(|line| &line.intercept));
            record["slope"] = json!(line.map(|line| plain(&line.slope)));
            record["reference_slope"] = json!(line.and_then(|line| line.reference_slope.as_ref()));
            record["certificate"] = json!(files.get(i));
            record["note"] = match result {
                Ok(bound) => bound.why_undecided().into(),
                Err(error) => format!("error: {error}").into(),
            };
            record
        };
        self.points.iter().enumerate().map(record).collect()
    }
}

/// A value as a decimal that any program reads, exact where it can be.
pub fn plain(value: &Fraction) -> String {
    let text = value.to_string();
    if text.parse::<f64>().is_ok() {
        text
    } else {
        value.value().to_f64().to_string()
    }
}
