//! The MODES argument.

use super::{list, number, repair, unknown, whole};
use crate::error::{Error, Result};
use crate::files;
use modecert_check::ValidProblem;
use modecert_model::{Fault, Modes, Probe, Problem, Scenario, Statement, Task};
use modecert_table::Shape;
use std::path::{Path, PathBuf};

const FAMILIES: [&str; 7] = ["two", "psk", "phases", "fourier", "dps", "gram", "vectors"];

/// Modes that have been tested, held as the simplest problem about them.
#[derive(Clone, Debug)]
pub struct ValidModes(ValidProblem);

impl ValidModes {
    pub fn new(modes: Modes) -> Result<Self> {
        let mut statement = Statement::new(modes, Scenario::Source, Task::MinError);
        statement.probe = Probe::Fock(1);
        ValidProblem::new(Problem::new(statement)?)
            .map(Self)
            .map_err(Error::input)
    }

    pub fn modes(&self) -> &Modes {
        &self.0.statement().modes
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

/// Valid modes. A file name is relative to `folder`, and is added to `used`.
pub fn read(
    text: &str,
    folder: &Path,
    notes: &mut Vec<String>,
    used: &mut Vec<PathBuf>,
) -> Result<ValidModes> {
    let (family, argument) = text.split_once(':').unwrap_or((text, ""));
    let modes = match family {
        _ if !names_family(text) => return Err(unknown("family of modes", family, &FAMILIES)),
        _ if argument.is_empty() => {
            let examples =
                "two:0.4, psk:4, phases:0,pi/3, fourier:3, dps:2, gram:FILE or vectors:FILE";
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
            let path = resolve(argument, folder);
            let (bytes, mut own_notes) = (files::read(&path)?, Vec::new());
            let modes = from_file(&bytes, family == "gram", &mut own_notes)
                .map_err(|error| error.at(files::name(&path)))?;
            notes.extend(
                own_notes
                    .into_iter()
                    .map(|note| format!("{}: {note}", files::name(&path))),
            );
            used.push(path);
            return Ok(modes);
        }
    };
    ValidModes::new(modes)
}

/// A shell does not expand the `~` in `gram:~/k.csv`.
fn resolve(name: &str, folder: &Path) -> PathBuf {
    name.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| folder.join(name), |(rest, home)| home.join(rest))
}

fn from_file(bytes: &[u8], is_gram: bool, notes: &mut Vec<String>) -> Result<ValidModes> {
    let table = modecert_table::read(bytes, if is_gram { Shape::Square } else { Shape::Rows })
        .map_err(Error::input)?;
    notes.extend(table.notes);
    if is_gram {
        repair::modes(&table.rows, notes)
    } else {
        ValidModes::new(Modes::Vectors(table.rows))
    }
}
