//! Writing results as Unix tools do, and so that a file is either whole or untouched.

use crate::error::{Error, Result};
use crate::files::{failed, folder, name};
use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most links that are followed in a row, as in Linux.
const LINKS: usize = 40;

static WRITING: Mutex<()> = Mutex::new(());

/// Waits for a write in progress to end, and holds off the next.
pub fn pause_writes() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path is `-`, which stands for standard output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What a path leads to.
enum Destination {
    Stdout,
    Stderr,
    /// A device, a pipe or another open descriptor. What it holds already is kept.
    Stream(PathBuf),
    /// A regular file, or the place for a new one, with every link resolved.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        if is_dash(path) {
            return Ok(Self::Stdout);
        }
        // Links are followed one by one, since the last may dangle, or stand for a descriptor.
        let mut path = path.to_owned();
        for _ in 0..LINKS {
            let file_name = path.file_name().filter(|_| !names_folder(&path));
            let file_name = file_name.ok_or_else(|| io::Error::other("it is a folder"))?;
            let parent =
                fs::canonicalize(folder(&path).join(".")).map_err(|error| match error.kind() {
                    ErrorKind::NotFound => io::Error::other("its folder does not exist"),
                    _ => error,
                })?;
            let resolved = parent.join(file_name);
            if holds_descriptors(&parent) {
                return Ok(match file_name.to_str() {
                    Some("1") => Self::Stdout,
                    Some("2") => Self::Stderr,
                    _ => Self::Stream(resolved),
                });
            }
            match fs::symlink_metadata(&resolved) {
                Ok(found) if found.is_symlink() => path = parent.join(fs::read_link(&resolved)?),
                Ok(found) if !found.is_file() => return Ok(Self::Stream(resolved)),
                _ => return Ok(Self::File(resolved)),
            }
        }
        Err(io::Error::other("it leads through too many links"))
    }
}

/// What tells one file from another: its device and number where it has those, or else its place.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Node(u64, u64),
    Place(PathBuf),
}

impl Identity {
    fn of(path: PathBuf) -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = fs::metadata(&path) {
            use std::os::unix::fs::MetadataExt;
            return Self::Node(metadata.dev(), metadata.ino());
        }
        Self::Place(path)
    }
}

fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Whether the entries of a folder are the open descriptors of this process.
fn holds_descriptors(folder: &Path) -> bool {
    fs::canonicalize("/dev/fd").is_ok_and(|descriptors| descriptors == folder)
}

/// What is known of a file that is there and may be written. Replacing a file needs only the right
/// to its folder, so the right to the file itself is asked for here.
fn writable(path: &Path) -> io::Result<Option<Metadata>> {
    let Ok(metadata) = fs::metadata(path) else {
        return Ok(None);
    };
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    File::options().write(true).open(path)?;
    Ok(Some(metadata))
}

/// Fails before any long work if an output cannot be written, or would replace an input or another
/// output.
pub fn check(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<()> {
    let inputs = inputs
        .iter()
        .filter_map(|input| fs::canonicalize(input).ok());
    let inputs: Vec<Identity> = inputs.map(Identity::of).collect();
    let mut earlier = HashMap::new();
    for path in outputs {
        let refuse = |cause: &str| {
            Err(Error::input(format!(
                "cannot write {}: {cause}",
                name(path)
            )))
        };
        let Destination::File(file) = Destination::of(path).map_err(failed("write", path))? else {
            continue;
        };
        writable(&file).map_err(failed("write", path))?;
        let identity = Identity::of(file);
        if inputs.contains(&identity) {
            return refuse("it is an input of this command");
        }
        if let Some(other) = earlier.insert(identity, path) {
            return refuse(&format!(
                "it is also {}, and two results need two different files",
                name(other)
            ));
        }
    }
    Ok(())
}

/// Writes a result. A reader that has seen enough and left is no error.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let bytes = bytes.as_ref();
    let outcome = Destination::of(path).and_then(|destination| match destination {
        Destination::Stdout => pour(io::stdout().lock(), bytes),
        Destination::Stderr => pour(io::stderr().lock(), bytes),
        Destination::Stream(path) => pour(File::options().append(true).open(path)?, bytes),
        Destination::File(path) => replace(&path, bytes),
    });
    let shown = if is_dash(path) {
        Path::new("the result")
    } else {
        path
    };
    outcome.map_err(failed("write", shown))
}

fn pour(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Writes a new file beside the old one, and moves it into place.
///
/// Where the new file could not stand for the old one, because that has other names, another owner
/// or a closed folder, the old one is written in place. An interruption waits for that too.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = writable(path)?;
    let _writing = pause_writes();
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let successor = builder.tempfile_in(folder(path));
    let mut successor = match (&existing, successor) {
        (None, successor) => successor?,
        (Some(old), Ok(successor)) if inherits(successor.as_file(), old) => successor,
        (Some(_), Err(error)) if error.kind() != ErrorKind::PermissionDenied => return Err(error),
        (Some(_), _) => return fs::write(path, bytes),
    };
    successor.write_all(bytes)?;
    successor
        .persist(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// Gives a new file the owner and the permissions of an old one, and says if it can take its place.
fn inherits(new: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 || fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
            return false;
        }
    }
    new.set_permissions(old.permissions()).is_ok()
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(failed("make the folder", path))
}
