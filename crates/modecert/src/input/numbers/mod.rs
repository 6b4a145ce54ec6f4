//! The files and arrays that settings name, and what reading them brings to light.

mod array;

pub use array::Array;

use super::note::Note;
use crate::error::{Error, Result};
use crate::files;
use modecert_table::{Layout, Matrix, Shape};
use std::path::{Path, PathBuf};

/// Where one setting is read from.
#[derive(Default)]
pub struct Source {
    /// File names are relative to this.
    pub folder: PathBuf,
    /// Whether a table has one vector a column.
    pub columns: bool,
    /// What was changed or guessed.
    pub notes: Vec<Note>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// The last of those, with the variable that was read from it, in words.
    pub origin: Option<String>,
}

/// The numbers of a file or an array, still to be read.
pub struct Numbers<'a> {
    contents: Contents<'a>,
    pub columns: bool,
    pub notes: Vec<Note>,
    /// The variable or sheet that they turned out to be.
    variable: Option<String>,
}

enum Contents<'a> {
    File {
        bytes: &'a [u8],
        name: Option<&'a str>,
    },
    Memory(&'a Array),
}

impl Source {
    /// Passes the numbers of `FILE` or `FILE:NAME` to `read`, and puts the file before each note and error.
    pub fn file<R>(
        &mut self,
        argument: &str,
        read: impl FnOnce(&mut Numbers) -> Result<R>,
    ) -> Result<R> {
        // A file whose own name has a colon comes first.
        let split = argument
            .rsplit_once(':')
            .filter(|(file, _)| !self.path(argument).exists() && self.path(file).is_file());
        let (path, name) = split.map_or((self.path(argument), None), |(file, name)| {
            (self.path(file), Some(name))
        });
        let (shown, bytes) = (files::name(&path), files::read(&path)?);
        let mut numbers = self.numbers(Contents::File {
            bytes: &bytes,
            name,
        });
        let result = read(&mut numbers).map_err(|error| error.at(&shown))?;
        self.notes
            .extend(numbers.notes.into_iter().map(|note| note.at(&shown)));
        self.origin = Some(match numbers.variable {
            Some(variable) => format!("`{variable}` in {shown}"),
            None => shown,
        });
        self.files.push(path);
        Ok(result)
    }

    /// The same for an array.
    pub fn array<R>(
        &mut self,
        array: &Array,
        read: impl FnOnce(&mut Numbers) -> Result<R>,
    ) -> Result<R> {
        let mut numbers = self.numbers(Contents::Memory(array));
        let result = read(&mut numbers)?;
        self.notes.append(&mut numbers.notes);
        Ok(result)
    }

    fn numbers<'a>(&self, contents: Contents<'a>) -> Numbers<'a> {
        Numbers {
            contents,
            columns: self.columns,
            notes: Vec::new(),
            variable: None,
        }
    }

    /// The file of this name.
    pub fn path(&self, name: &str) -> PathBuf {
        // A shell does not expand the `~` in `gram:~/k.csv`.
        let at_home = name.strip_prefix("~/").zip(std::env::home_dir());
        at_home.map_or_else(
            || self.folder.join(Path::new(name)),
            |(rest, home)| home.join(rest),
        )
    }
}

impl Numbers<'_> {
    /// One matrix, with its vectors in the rows.
    pub fn rows(&mut self, shape: Shape) -> Result<Matrix> {
        let shape = if self.columns { Shape::Columns } else { shape };
        let table = match self.contents {
            Contents::File { bytes, name } => modecert_table::read_named(bytes, name, shape),
            Contents::Memory(array) => array.table(shape),
        };
        let table = table.map_err(Error::input)?;
        self.notes.extend(table.notes.into_iter().map(Note::from));
        self.variable = table.variable;
        Ok(self.oriented(table.rows))
    }

    /// Kets or density matrices.
    pub fn stack(&mut self) -> Result<Layout> {
        let stack = match self.contents {
            Contents::File { bytes, name } => modecert_table::read_stack_named(bytes, name),
            Contents::Memory(array) => array.stack(),
        };
        let stack = stack.map_err(Error::input)?;
        self.notes.extend(stack.notes.into_iter().map(Note::from));
        self.variable = stack.variable;
        match stack.layout {
            Layout::Table(rows) => Ok(Layout::Table(self.oriented(rows))),
            Layout::Matrices(_) if self.columns => Err(Error::input(
                "--columns is for a table of kets, but these are matrices",
            )),
            layout => Ok(layout),
        }
    }

    /// Transfer matrices of one size.
    pub fn transfers(&mut self) -> Result<Vec<Matrix>> {
        let transfers = match self.contents {
            Contents::File { bytes, name } => modecert_table::read_transfers(bytes, name),
            Contents::Memory(array) => array.transfers(),
        };
        let transfers = transfers.map_err(Error::input)?;
        self.notes
            .extend(transfers.notes.into_iter().map(Note::from));
        self.variable = transfers.variable;
        Ok(transfers.matrices)
    }

    fn oriented(&self, rows: Matrix) -> Matrix {
        if !self.columns {
            return rows;
        }
        let column = |j: usize| rows.iter().map(|row| row[j].clone()).collect();
        (0..rows[0].len()).map(column).collect()
    }
}
