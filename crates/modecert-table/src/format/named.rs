//! The variables or sheets of a file, and the choice of one.

use crate::error::Error;
use modecert_model::printable;

/// The characters of a name that are shown.
pub(crate) const NAME_LENGTH: usize = 64;
/// The names that a refusal lists.
const LISTED: usize = 30;
/// The variables of a file, or the members of an archive.
pub(crate) const MOST_PARTS: usize = 4096;

/// A variable or a sheet.
pub(crate) struct Named<T> {
    pub name: String,
    /// Empty if they are not known.
    pub sizes: Vec<usize>,
    pub value: T,
}

impl<T> Named<T> {
    pub fn shown_name(&self) -> String {
        printable(&self.name, NAME_LENGTH).to_string()
    }

    fn description(&self) -> String {
        let sizes: Vec<_> = self.sizes.iter().take(8).map(usize::to_string).collect();
        if sizes.is_empty() {
            format!("`{}`", self.shown_name())
        } else {
            format!("`{}` ({})", self.shown_name(), sizes.join("×"))
        }
    }
}

/// The part with the wanted name, or else the only one. `noun` is "variable" or "sheet".
pub(crate) fn choose<T>(
    mut parts: Vec<Named<T>>,
    wanted: Option<&str>,
    noun: &str,
) -> Result<Named<T>, Error> {
    if parts.is_empty() {
        return Err(Error::File(format!(
            "the file holds no {noun} with numbers"
        )));
    }
    let fitting: Vec<_> = (0..parts.len())
        .filter(|&index| wanted.is_none_or(|name| parts[index].name == name))
        .collect();
    let wanted = wanted.map(|name| printable(name, NAME_LENGTH));
    let fault = match (&fitting[..], wanted) {
        (&[only], _) => return Ok(parts.swap_remove(only)),
        (_, None) => format!("the file holds {} {noun}s", parts.len()),
        ([], Some(name)) => format!("the file has no {noun} `{name}`"),
        (_, Some(name)) => {
            return Err(Error::File(format!(
                "the file holds several {noun}s named `{name}`; save the one that is meant by itself"
            )));
        }
    };
    let names: Vec<_> = parts.iter().take(LISTED).map(Named::description).collect();
    let more = if parts.len() > LISTED { ", …" } else { "" };
    Err(Error::File(format!(
        "{fault}; write FILE:NAME with one of {}{more}",
        names.join(", ")
    )))
}
