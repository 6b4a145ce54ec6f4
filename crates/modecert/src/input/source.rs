//! The files that settings name.

use super::array::Numbers;
use crate::error::Result;
use crate::files;
use std::path::{Path, PathBuf};

/// Where one setting is read from, and what reading it brings to light.
pub struct Source<'a> {
    /// File names are relative to this.
    pub folder: &'a Path,
    /// What was changed or guessed.
    pub notes: Vec<String>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
}

impl<'a> Source<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self {
            folder,
            notes: Vec::new(),
            files: Vec::new(),
        }
    }

    /// Passes the numbers in a file to `read`, and puts its name before each note and error.
    pub fn file<R>(
        &mut self,
        name: &str,
        read: impl FnOnce(Numbers, &mut Vec<String>) -> Result<R>,
    ) -> Result<R> {
        // A shell does not expand the `~` in `gram:~/k.csv`.
        let at_home = name.strip_prefix("~/").zip(std::env::home_dir());
        let path = at_home.map_or_else(|| self.folder.join(name), |(rest, home)| home.join(rest));
        let (shown, mut notes) = (files::name(&path), Vec::new());
        let result = read(Numbers::File(&files::read(&path)?), &mut notes)
            .map_err(|error| error.at(&shown))?;
        self.notes
            .extend(notes.iter().map(|note| format!("{shown}: {note}")));
        self.files.push(path);
        Ok(result)
    }
}
