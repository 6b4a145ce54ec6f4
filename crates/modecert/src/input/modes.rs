//! The MODES argument.

use super::{list, number, repair, unknown, whole};
use crate::error::{Error, Result};
use crate::files;
use modecert_model::Modes;
use modecert_table::Shape;
use std::path::{Path, PathBuf};

const FAMILIES: [&str; 7] = ["two", "psk", "phases", "fourier", "dps", "gram", "vectors"];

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
) -> Result<Modes> {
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
    modes.validate()?;
    Ok(modes)
}

/// A shell does not expand the `~` in `gram:~/k.csv`.
fn resolve(name: &str, folder: &Path) -> PathBuf {
    name.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| folder.join(name), |(rest, home)| home.join(rest))
}

fn from_file(bytes: &[u8], is_gram: bool, notes: &mut Vec<String>) -> Result<Modes> {
    let table = modecert_table::read(bytes, if is_gram { Shape::Square } else { Shape::Rows })
        .map_err(Error::input)?;
    notes.extend(table.notes);
    let modes = if is_gram {
        repair::modes(&table.rows, notes)?
    } else {
        Modes::Vectors(table.rows)
    };
    modes.validate()?;
    Ok(modes)
}
