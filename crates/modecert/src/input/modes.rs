//! The MODES argument.

use super::source::Source;
use super::{list, number, repair, rows, states, unknown, whole};
use crate::error::{Error, Result};
use modecert_check::ValidProblem;
use modecert_model::{Codebook, Fault, Modes, Probe, Problem, Scenario, Statement, Task};
use modecert_table::Shape;
use rug::{Integer, Rational};

const FAMILIES: [&str; 9] = [
    "two", "psk", "phases", "fourier", "dps", "gram", "vectors", "states", "coherent",
];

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

pub fn read(text: &str, source: &mut Source) -> Result<ValidModes> {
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
        _ => return source.file(argument, |bytes, notes| from_file(family, bytes, notes)),
    })
}

fn from_file(family: &str, bytes: &[u8], notes: &mut Vec<String>) -> Result<ValidModes> {
    ValidModes::new(match family {
        "gram" => return repair::modes(&rows(bytes, Shape::Square, notes)?, notes),
        "states" => Modes::States(states::read(bytes, notes)?),
        "coherent" => Modes::Coherent(Codebook {
            codewords: rows(bytes, Shape::RowsOrList, notes)?,
            transmittance: Rational::from(1).into(),
        }),
        _ => Modes::Vectors(rows(bytes, Shape::Rows, notes)?),
    })
}
