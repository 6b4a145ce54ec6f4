//! Tells the format of a file from its bytes, and takes out the part that is to be read.

use crate::error::{Error, at_most};
use crate::sheet::Sheet;
use crate::zip::Archive;
use crate::{Array, Matrix, decode, mat, npy, npz, octave, printouts, xlsx, zip};
use modecert_model::limits::FILE_BYTES;
use modecert_model::printable;
use std::borrow::Cow;

/// The characters of a name that are shown.
const NAME_LENGTH: usize = 64;
/// The names that a refusal lists.
const LISTED: usize = 30;
/// The variables of a file, or the members of an archive.
pub(crate) const MOST_PARTS: usize = 4096;

/// What a file or one of its variables holds.
pub(crate) enum Content<'a> {
    Text(Cow<'a, str>),
    Sheet(Sheet),
    Array(Array<'a>),
    /// At least one matrix, all of one size.
    List(Vec<Matrix>),
}

/// The content, and its name if the file gives it one.
pub(crate) type Opened<'a> = (Content<'a>, Option<String>);

pub(crate) fn open<'a>(bytes: &'a [u8], name: Option<&str>) -> Result<Opened<'a>, Error> {
    at_most("the bytes in a file", bytes.len(), FILE_BYTES)?;
    if zip::is_archive(bytes) {
        let archive = Archive::open(bytes)?;
        return if archive.has(xlsx::WORKBOOK) {
            xlsx::open(archive, name)
        } else {
            npz::open(archive, name)
        };
    }
    if mat::is_mat(bytes) {
        return mat::open(bytes, name);
    }
    let content = if let Some(rest) = bytes.strip_prefix(npy::MAGIC) {
        Content::Array(npy::open(rest)?)
    } else {
        let text = decode::text(bytes)?;
        if octave::is_saved(&text) {
            return octave::open(&text, name);
        }
        printouts::read(&text)?.map_or(Content::Text(text), Content::List)
    };
    match name {
        None => Ok((content, None)),
        Some(name) => Err(Error::File(format!(
            "the file has no named variables or sheets, so `{}` names nothing; write FILE in place of FILE:NAME",
            printable(name, NAME_LENGTH)
        ))),
    }
}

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

/// The refusal of a variable that is `what`, such as "a struct".
pub(crate) fn not_numeric(what: &str) -> Error {
    Error::File(format!(
        "the variable holds {what}, which is not read; save a numeric array, or a cell array of them, as a variable of its own"
    ))
}
