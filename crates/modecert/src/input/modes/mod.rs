//! The MODES argument.

mod devices;
mod doubts;
pub mod gaussian;
mod gram;
mod places;
mod spans;
mod states;
mod valid;

pub use valid::ValidModes;

use super::numbers::{Numbers, Source};
use super::words::{choice, list, number, unknown, whole};
use crate::error::{Error, Result};
use doubts::Vectors;
use modecert_model::{Codebook, Modes};
use modecert_table::{Layout, Shape};
use rug::Rational;

const FAMILIES: [&str; 11] = [
    "two", "psk", "phases", "fourier", "dps", "gram", "vectors", "states", "coherent", "gaussian",
    "devices",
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
    /// A stack of lossless transfer matrices, each with a column for each input mode.
    Devices,
}

impl std::str::FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [
            ("gram", Self::Gram),
            ("vectors", Self::Vectors),
            ("states", Self::States),
            ("coherent", Self::Coherent),
            ("devices", Self::Devices),
        ];
        choice("family of modes", name, &all)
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
        "two" | "psk" | "phases" | "fourier" | "dps" | "gram" | "gaussian" | "devices"
            if source.columns =>
        {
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
        "gaussian" => return gaussian::read(argument, source),
        _ => {
            let family = family.parse()?;
            return source.file(argument, |numbers| from_numbers(family, numbers));
        }
    })
}

pub fn from_numbers(family: Family, numbers: &mut Numbers) -> Result<ValidModes> {
    let mut origins = Vec::new();
    let (modes, vectors) = match family {
        Family::Gram => return gram::modes(&numbers.rows(Shape::Square)?, &mut numbers.notes),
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
            let states;
            (states, origins) = states::read(layout, &mut numbers.notes)?
                .into_iter()
                .unzip();
            (Modes::States(states), kets)
        }
        Family::Devices => (
            devices::read(&numbers.transfers()?, &mut numbers.notes)?,
            None,
        ),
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
    numbers.notes.extend(orientation.map(Into::into));
    Ok(modes.with_vectors(vectors).with_origins(origins))
}
