//! A problem as a TOML table, whose keys are the flags of `bound`.

use super::document::{Document, Item};
use super::modes::names_family;
use super::settings::Inputs;
use super::settings::key::{Fault, KEYS, Key};
use crate::error::{Error, Result};
use crate::files;
use crate::job::Job;
use std::path::Path;

/// Settings, with the place in a file of each one that stands there.
#[derive(Clone, Debug, Default)]
pub struct Written {
    pub settings: Inputs,
    /// The file or table as a whole.
    whole: Option<String>,
    places: Vec<(Key, String)>,
    /// The settings that flags have given.
    amended: Vec<Key>,
}

impl Written {
    pub fn read(path: &Path) -> Result<Self> {
        Document::open(path)?.read(Self::from_table)
    }

    /// The settings of a problem file, or else the one that names a family of modes.
    pub fn about(modes: &str, columns: bool) -> Result<Self> {
        let path = Path::new(modes);
        if !names_family(modes) {
            if files::has_extension(path, "toml") {
                return Document::open(path)?.read(|table| Self::from_table_by(table, columns));
            }
            if path.is_file() {
                let name = files::name(path);
                return Err(Error::input(format!(
                    "write gram:{name} or vectors:{name} for a matrix; a problem file ends in .toml"
                )));
            }
        }
        let mut written = Self::default();
        written.settings.columns = columns;
        written.amend(Key::Modes, modes)?;
        Ok(written)
    }

    pub fn from_table(table: Item) -> Result<Self> {
        Self::from_table_by(table, false)
    }

    /// With `columns`, the modes are read so whatever the table says.
    fn from_table_by(table: Item, columns: bool) -> Result<Self> {
        let path = &table.document.path;
        let mut written = Self {
            whole: Some(table.place()),
            ..Self::default()
        };
        written.settings.files.push(path.clone());
        written.settings.columns = columns;
        let mut fields = table.fields(&KEYS)?;
        fields.retain(|(key, _)| !columns || *key != Key::Columns);
        // That key says how the modes are read, wherever it stands.
        fields.sort_by_key(|(key, _)| *key != Key::Columns);
        for (key, item) in fields {
            let outcome = written
                .settings
                .set_from(key, &item.text()?, files::folder(path));
            outcome.map_err(|error| item.locate(error))?;
            written.places.push((key, item.place()));
        }
        Ok(written)
    }

    /// Sets a flag, which overrides the file.
    pub fn amend(&mut self, key: Key, text: &str) -> Result<()> {
        self.overridden(key).set(key, text)
    }

    /// The settings, for one of them to be overridden.
    pub fn overridden(&mut self, key: Key) -> &mut Inputs {
        self.amended.push(key);
        &mut self.settings
    }

    /// The job that the settings make up.
    pub fn job(&self) -> Result<Job> {
        self.settings.job().map_err(|fault| self.locate(fault))
    }

    /// Shows a fault at the line of its setting, or at the file that lacks it.
    fn locate(&self, Fault { key, error }: Fault) -> Error {
        let line = self
            .places
            .iter()
            .find(|(other, _)| *other == key)
            .map(|(_, place)| place);
        match line.or(self.whole.as_ref()) {
            Some(place) if !self.amended.contains(&key) => error.at(place),
            _ => error,
        }
    }
}
