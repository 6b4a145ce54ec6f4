//! Tells the format of a file from its bytes, and takes out the part that is to be read.

mod content;
mod mat;
mod named;
mod npy;
mod npz;
mod octave;
mod xlsx;
mod zip;

pub(crate) use content::Content;

use crate::error::{Error, at_most};
use crate::text::{decode, printouts};
use content::Opened;
use modecert_model::limits::FILE_BYTES;
use modecert_model::printable;
use named::NAME_LENGTH;
use zip::Archive;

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
