//! The MODES argument.

use super::doubts::Vectors;
use super::source::{Numbers, Source};
use super::{choice, list, number, repair, states, unknown, whole};
use crate::error::{Error, Result};
use modecert_check::ValidProblem;
use modecert_model::{Codebook, Fault, Modes, Probe, Problem, Scenario, Statement, Task};
use modecert_table::{Layout, Shape};
use rug::{Integer, Rational};
use std::sync::Arc;

const FAMILIES: [&str; 9] = [
    "two", "psk", "phases", "fourier", "dps", "gram", "vectors", "states", "coherent",
];

/// What an [`Array`](crate::Array) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The overlap matrix K of the modes.
    Gram,
    /// One mode a row, as amplitudes.
    Vectors,
    /// Kets, one a row, or a stack of density matrices.
    States,
    /// Coherent-state codewords, one a row, or a list of single amplitudes.
    Coherent,
}

impl std::str::FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [
            ("gram", Self::Gram),
            ("vectors", Self::Vectors),
            ("states", Self::States),
            ("coherent", Self::Coherent),
        ];
        choice("family of modes", name, &all)
    }
}

/// Modes that have been tested, held as the simplest problem about them.
#[derive(Clone, Debug)]
pub struct ValidModes {
    problem: ValidProblem,
    /// The table that they came from, if it held vectors.
    vectors: Option<Arc<Vectors>>,
}

impl ValidModes {
    pub fn new(modes: Modes) -> Result<Self> {
        let mut statement = Statement::bare(modes, Task::MinError);
        if !statement.modes.are_sent_once() {
            statement.scenario = Some(Scenario::Source);
            statement.probe = Some(Probe::Fock(1));
        }
        ValidProblem::new(Problem::new(statement)?)
            .map(|problem| Self {
                problem,
                vectors: None,
            })
            .map_err(Error::input)
    }

    pub fn modes(&self) -> &Modes {
        &self.problem.statement().modes
    }

    pub fn count(&self) -> &Integer {
        self.problem.count()
    }

    /// Signs that they were meant otherwise, as far as those matter to this problem.
    pub fn doubts(&self, problem: &Problem) -> Vec<String> {
        self.vectors
            .as_ref()
            .map_or_else(Vec::new, |vectors| vectors.notes(problem))
    }

    /// How many there are, and of what dimension.
    pub fn size(&self) -> String {
        let count = self.count();
        match self.modes() {
            Modes::Vectors(rows) => format!("{count} modes of dimension {}", rows[0].len()),
            Modes::States(states) => {
                format!("{count} states of dimension {}", states[0].dimension())
            }
            Modes::Coherent(codebook) => format!(
                "{count} codewords of length {}",
                codebook.codewords[0].len()
            ),
            _ => format!("the overlaps of {count} modes"),
        }
    }

    /// The problem of a statement about these modes, which are not tested again.
    pub fn problem(&self, statement: Statement) -> std::result::Result<ValidProblem, Fault> {
        self.problem.restate(statement)
    }
}

/// Whether the text starts like MODES, as opposed to the name of a problem file.
pub fn names_family(text: &str) -> bool {
    FAMILIES.contains(&text.split(':').next().unwrap_or_default())
}

pub(super) fn read(text: &str, source: &mut Source) -> Result<ValidModes> {
    let (family, argument) = text.split_once(':').unwrap_or((text, ""));
    ValidModes::new(match family {
        _ if !names_family(text) => return Err(unknown("family of modes", family, &FAMILIES)),
        _ if argument.is_empty() => {
            let examples =
                "two:0.4, psk:4, phases:0,pi/3, fourier:3, dps:2, gram:FILE or states:FILE";
            return Err(Error::input(format!(
                "`{family}` needs a value after a colon, as in {examples}"
            )));
        }
        "two" | "psk" | "phases" | "fourier" | "dps" | "gram" if source.columns => {
            return Err(Error::input(
                "--columns is for the files of vectors:, states: and coherent:",
            ));
        }
        "two" => Modes::Two(number("K in two:K", argument)?),
        "psk" => Modes::Psk(whole("N in psk:N", argument)?),
        "phases" => Modes::Phases(
            list(argument)
                .map(|phase| number("phases", phase))
                .collect::<Result<_>>()?,
        ),
        "fourier" => Modes::Fourier(whole("D in fourier:D", argument)?),
        "dps" => Modes::Dps(whole("L in dps:L", argument)?),
        _ => {
            let family = family.parse()?;
            return source.file(argument, |numbers| from_numbers(family, numbers));
        }
    })
}

pub fn from_numbers(family: Family, numbers: &mut Numbers) -> Result<ValidModes> {
    let (modes, vectors) = match family {
        Family::Gram => return repair::modes(&numbers.rows(Shape::Square)?, &mut numbers.notes),
        Family::Vectors => {
            let rows = numbers.rows(Shape::Rows)?;
            (Modes::Vectors(rows.clone()), Vectors::new(rows))
        }
        Family::States => {
            let layout = numbers.stack()?;
            let kets = match &layout {
                Layout::Table(rows) | Layout::Vectors(rows) => Vectors::new(rows.clone()),
                Layout::Matrices(_) => None,
            };
            (
                Modes::States(states::read(layout, &mut numbers.notes)?),
                kets,
            )
        }
        Family::Coherent => {
            let codewords = numbers.rows(Shape::RowsOrList)?;
            (
                Modes::Coherent(Codebook {
                    codewords,
                    transmittance: Rational::from(1).into(),
                }),
                None,
            )
        }
    };
    let orientation = vectors
        .as_ref()
        .and_then(|vectors| vectors.orientation(numbers.columns));
    // Read the wrong way round, a table may well have a zero vector, or too many.
    let with_advice = |error: Error| match &orientation {
        Some(advice) => Error::input(format_args!("{error}; {advice}")),
        None => error,
    };
    let modes = ValidModes::new(modes).map_err(with_advice)?;
    numbers.notes.extend(orientation);
    Ok(ValidModes {
        vectors: vectors.map(Arc::new),
        ..modes
    })
}
