//! From bytes to text.

use crate::error::{Error, HOW_TO_SAVE};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

const AS_CSV: &str = "save the sheet as .xlsx or CSV";
const AS_MATRIX: &str = "load it and save the one matrix with writematrix or numpy.save";

/// The first bytes of a format, its name, and what to do instead.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", AS_CSV),
    (b"Octave-1-", "an Octave binary file", "save it with -v7"),
    (b"\x89HDF", "an HDF5 file", AS_MATRIX),
    (b"HDF5-based Julia", "a Julia .jld2 file", HOW_TO_SAVE),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"\x80\x04\x95", "a Python pickle", HOW_TO_SAVE),
    (b"\x80\x05\x95", "a Python pickle", HOW_TO_SAVE),
    (b"%PDF-", "a PDF document", HOW_TO_SAVE),
    (b"{\\rtf", "rich text (.rtf)", "save it as plain text"),
    (b"(* Content-type", "a Mathematica notebook", HOW_TO_SAVE),
    (b"%%MatrixMarket", "in Matrix Market format", HOW_TO_SAVE),
];

pub(crate) fn text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if let Some((name, advice)) = foreign(bytes) {
        return Err(Error::File(format!(
            "the file is {name}, which is not read; {advice}"
        )));
    }
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        // Numbers are ASCII in every code page, so a wrong guess only garbles titles and labels.
        None => str::from_utf8(bytes).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Cow::Borrowed,
        ),
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::File(format!(
            "the file is binary, or text in an encoding such as UTF-32 that is not read; {HOW_TO_SAVE}"
        )));
    }
    Ok(text)
}

fn foreign(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    FOREIGN
        .iter()
        .find(|(magic, ..)| bytes.starts_with(magic))
        .map(|&(_, name, advice)| (name, advice))
}

/// In UTF-16, one byte of each ASCII character is zero, and its side gives the byte order.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let head = &bytes[..bytes.len().min(4096)];
    let ascii = |zero: usize| {
        head.chunks_exact(2)
            .filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0)
            .count()
    };
    let (count, encoding) = if ascii(1) >= ascii(0) {
        (ascii(1), UTF_16LE)
    } else {
        (ascii(0), UTF_16BE)
    };
    (count > head.len() / 8).then_some((encoding, 0))
}
