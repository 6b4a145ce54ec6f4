//! Finding files, naming them, and reading them within the size limit.

use crate::error::{Error, Result};
use modecert_model::{limits, printable};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A path as it may be shown on a terminal.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy(), 4096)
}

/// The error for a file that could not be read or written, as the `verb` says.
pub fn failed(verb: &str, path: &Path) -> impl Fn(io::Error) -> Error {
    let what = format!("cannot {verb} {}", name(path));
    move |error| {
        Error::input(
            error
                .to_string()
                .split(" (os error")
                .next()
                .unwrap_or_default(),
        )
        .at(&what)
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let within = |size: u64| {
        limits::at_most("the bytes in a file", size, limits::FILE_BYTES as u64)
            .map_err(|e| Error::from(e).at(name(path)))
    };
    let file = File::open(path).map_err(failed("read", path))?;
    within(file.metadata().map_or(0, |metadata| metadata.len()))?;
    let mut bytes = Vec::new();
    file.take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(failed("read", path))?;
    within(bytes.len() as u64).map(|()| bytes)
}

/// Text in UTF-8, or in UTF-16 with a byte-order mark, as Windows shells write it.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read(path)?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes[2..]
            .as_chunks()
            .0
            .iter()
            .map(|&pair| unit(pair))
            .collect();
        String::from_utf16(&units)
            .map_err(|_| Error::input("the text is not valid UTF-16").at(name(path)))
    };
    match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => str::from_utf8(&bytes)
            .map(|text| text.trim_start_matches('\u{feff}').to_owned())
            .map_err(|error| {
                let line = bytes[..error.valid_up_to()]
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count()
                    + 1;
                Error::input("the text is not UTF-8; save the file as UTF-8")
                    .at(format_args!("{}, line {line}", name(path)))
            }),
    }
}

/// Whether a name ends in this extension, in any case.
pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The folder that holds a file.
pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The given files, with each folder replaced by the `.json` files in and below it.
pub fn certificates(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    fn below(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                below(&entry.path(), found)?;
            } else if entry
                .path()
                .extension()
                .is_some_and(|extension| extension == "json")
            {
                found.push(entry.path());
            }
        }
        Ok(())
    }
    let mut all = Vec::new();
    for path in paths {
        let mut found = Vec::new();
        if path.is_dir() {
            below(path, &mut found).map_err(failed("read", path))?
        } else {
            found.push(path.clone())
        }
        if found.is_empty() {
            return Err(Error::input(format!(
                "the folder {} holds no certificate (*.json)",
                name(path)
            )));
        }
        found.sort();
        all.extend(found);
    }
    Ok(all)
}

/// The signature of a certificate is the file beside it.
pub fn signature_of(certificate: &Path) -> PathBuf {
    certificate.with_added_extension("sig")
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
