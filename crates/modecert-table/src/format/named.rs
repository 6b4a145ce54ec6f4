//! The variables or sheets of a file, and the choice of one.

use crate::error::{Error, not_numeric};
use modecert_model::printable;

/// The characters of a name that are shown.
pub(crate) const NAME_LENGTH: usize = 64;
/// The names that a refusal lists.
const LISTED: usize = 30;
/// The most structs that may lie one within another.
const DEEPEST_FIELD: usize = 16;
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

/// The part with the wanted name, or else the only one. `noun` is "variable", "field" or "sheet".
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

/// Like [`choose`], where the wanted name may go on to a field of the part.
pub(crate) fn choose_toward<T>(
    parts: Vec<Named<T>>,
    wanted: Option<&str>,
    noun: &str,
) -> Result<Named<T>, Error> {
    let start = wanted.map(|wanted| {
        let ends = wanted.rmatch_indices('.').map(|(at, _)| at);
        let mut starts = [wanted.len()]
            .into_iter()
            .chain(ends)
            .map(|end| &wanted[..end]);
        starts
            .find(|start| parts.iter().any(|part| part.name == *start))
            .unwrap_or(wanted)
    });
    choose(parts, start, noun)
}

/// The variable with the wanted name, or its field, as in `run.K`. `fields` gives those of a struct, and `None` for
/// any other value. A name that is left out is that of the only variable or field.
pub(crate) fn choose_field<T>(
    variables: Vec<Named<T>>,
    wanted: Option<&str>,
    fields: impl Fn(&T) -> Result<Option<Vec<Named<T>>>, Error>,
) -> Result<Named<T>, Error> {
    let mut chosen = choose_toward(variables, wanted, "variable")?;
    for _ in 0..DEEPEST_FIELD {
        let further = wanted.filter(|&name| name != chosen.name && name.starts_with(&chosen.name));
        let Some(mut fields) = fields(&chosen.value)? else {
            return match further {
                None => Ok(chosen),
                Some(_) => Err(Error::File(format!(
                    "`{}` is no struct, so it has no fields",
                    chosen.shown_name()
                ))),
            };
        };
        for field in &mut fields {
            field.name = format!("{}.{}", chosen.name, field.name);
        }
        chosen = choose_toward(fields, further, "field")?;
    }
    Err(not_numeric("structs that are nested too deeply"))
}

/// Refuses an array of several structs, whose fields hold a value for each.
pub(crate) fn require_one_struct(sizes: &[usize]) -> Result<(), Error> {
    match sizes.iter().all(|&size| size == 1) {
        true => Ok(()),
        false => Err(Error::File(
            "the variable is an array of structs, which is not read; save one of them, or their fields as a cell \
             array such as {run.rho}"
                .into(),
        )),
    }
}
