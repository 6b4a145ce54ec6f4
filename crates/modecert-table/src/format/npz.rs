//! NumPy's `.npz` format: an archive with one `.npy` file for each variable.

use super::content::{Content, Opened};
use super::named::{Named, choose};
use super::npy;
use super::zip::Archive;
use crate::error::Error;

/// Enough for the header of any plain array.
const HEAD: usize = 1024;

pub(crate) fn open(mut archive: Archive, wanted: Option<&str>) -> Result<Opened<'static>, Error> {
    let variable = |member: &str| {
        Some(Named {
            name: member.strip_suffix(".npy")?.into(),
            sizes: sizes(&archive, member).unwrap_or_default(),
            value: member.to_owned(),
        })
    };
    let variables: Vec<_> = archive.names().filter_map(variable).collect();
    if variables.is_empty() {
        return Err(Error::File("the file is a zip archive with no NumPy array or .xlsx workbook in it; unpack it, or save the sheet as .xlsx or CSV".into()));
    }
    if archive.has("format.npy") && archive.has("shape.npy") && archive.has("data.npy") {
        return Err(Error::File(
            "the file is a sparse matrix of SciPy, which is not read; save `matrix.toarray()`"
                .into(),
        ));
    }
    let chosen = choose(variables, wanted, "variable")?;
    let bytes = archive.unpack(&chosen.value)?;
    let array = npy::open(bytes.strip_prefix(npy::MAGIC).ok_or_else(npy::damaged)?)?;
    Ok((
        Content::Array(array.into_owned()),
        Some(chosen.shown_name()),
    ))
}

fn sizes(archive: &Archive, member: &str) -> Option<Vec<usize>> {
    let head = archive.head(member, HEAD)?;
    Some(npy::open(head.strip_prefix(npy::MAGIC)?).ok()?.sizes)
}
