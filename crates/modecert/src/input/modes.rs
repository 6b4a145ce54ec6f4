//! The MODES argument.

use super::array::Numbers;
use super::source::Source;
use super::{choice, list, number, repair, states, unknown, whole};
use crate::error::{Error, Result};
use modecert_check::ValidProblem;
use modecert_model::{Codebook, Fault, Modes, Probe, Problem, Scenario, Statement, Task};
use modecert_table::Shape;
use rug::{Integer, Rational};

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
pub struct ValidModes(ValidProblem);

impl ValidModes {
    pub fn new(modes: Modes) -> Result<Self> {
        let mut statement = Statement::bare(modes, Task::MinError);
        if !statement.modes.are_sent_once() {
            statement.scenario = Some(Scenario::Source);
            statement.probe = Some(Probe::Fock(1));
        }
        ValidProblem::new(Problem::new(statement)?)
            .map(Self)
            .map_err(Error::input)
    }

    pub fn modes(&self) -> &Modes {
        &self.0.statement().modes
    }

    pub fn count(&self) -> &Integer {
        self.0.count()
    }

    /// The problem of a statement about these modes, which are not tested again.
    pub fn problem(&self, statement: Statement) -> std::result::Result<ValidProblem, Fault> {
        self.0.restate(statement)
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
            return source.file(argument, |numbers, notes| {
                from_numbers(family, numbers, notes)
            });
        }
    })
}

pub fn from_numbers(
    family: Family,
    numbers: Numbers,
    notes: &mut Vec<String>,
) -> Result<ValidModes> {
    ValidModes::new(match family {
        Family::Gram => return repair::modes(&numbers.rows(Shape::Square, notes)?, notes),
        Family::Vectors => Modes::Vectors(numbers.rows(Shape::Rows, notes)?),
        Family::States => Modes::States(states::read(numbers, notes)?),
        Family::Coherent => Modes::Coherent(Codebook {
            codewords: numbers.rows(Shape::RowsOrList, notes)?,
            transmittance: Rational::from(1).into(),
        }),
    })
}
