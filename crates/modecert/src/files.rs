//! Reading within the size limit, and writing so that a file is either whole or untouched.

use crate::error::{Error, Result};
use modecert_model::{limits, printable};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static WRITING: Mutex<()> = Mutex::new(());

/// Waits for a write in progress to end, and holds off the next.
pub fn pause_writes() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A path as it may be shown on a terminal.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy(), 4096)
}

fn failed(verb: &str, path: &Path) -> impl Fn(io::Error) -> Error {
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

/// The folder that holds a file.
pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Fails before any long work if `path` cannot be a result file, or is one of the `inputs`.
pub fn check_output(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let is_input = |input: &PathBuf| {
        fs::canonicalize(input).is_ok_and(|input| fs::canonicalize(path).is_ok_and(|p| p == input))
    };
    let fault = match () {
        () if path.is_dir() => "it is a folder",
        () if !folder(path).join(".").is_dir() => "its folder does not exist",
        () if inputs.iter().any(is_input) => "it is an input of this command",
        () => return Ok(()),
    };
    Err(Error::input(format!(
        "cannot write {}: {fault}",
        name(path)
    )))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let replace = || {
        // A device or a pipe cannot be replaced, and a link keeps pointing where it did.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(path, &bytes);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let _writing = pause_writes();
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(folder(&target).join("."))?;
        file.write_all(bytes.as_ref())?;
        file.persist(target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    replace().map_err(failed("write", path))
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(failed("make the folder", path))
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
