//! TOML files, read with the line of every key and with numbers as they are written.

use crate::error::{Error, Result};
use crate::files;
use crate::input::words::choice;
use modecert_model::printable;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub struct Document {
    pub path: PathBuf,
    text: String,
}

/// A value, with where it stands.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub document: &'a Document,
    pub value: &'a DeValue<'a>,
    offset: usize,
}

impl Document {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self::new(path, files::read_text(path)?))
    }

    /// The same for a text that has been read.
    pub fn new(path: &Path, text: String) -> Self {
        Self {
            path: path.into(),
            text,
        }
    }

    /// Passes the top-level table to `read`.
    pub fn read<R>(&self, read: impl FnOnce(Item) -> Result<R>) -> Result<R> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            Error::input(printable(error.message(), 200))
                .at(self.place(error.span().map_or(0, |span| span.start)))
        })?;
        read(Item {
            document: self,
            value: &DeValue::Table(table.into_inner()),
            offset: usize::MAX,
        })
    }

    fn place(&self, offset: usize) -> String {
        match self.text.as_bytes().get(..offset) {
            Some(before) => format!(
                "{}, line {}",
                files::name(&self.path),
                before.split(|&b| b == b'\n').count()
            ),
            None => files::name(&self.path),
        }
    }
}

impl<'a> Item<'a> {
    /// Its file and line.
    pub fn place(&self) -> String {
        self.document.place(self.offset)
    }

    /// Puts this item's file and line before an error.
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.place())
    }

    pub fn fault(&self, message: impl std::fmt::Display) -> Error {
        self.locate(Error::input(message))
    }

    fn child(&self, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self {
            document: self.document,
            value: value.get_ref(),
            offset: value.span().start,
        }
    }

    /// The entries of a table, in the order of the file.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        let table = self
            .value
            .as_table()
            .ok_or_else(|| self.fault("a table is needed here"))?;
        let mut entries: Vec<_> = table
            .iter()
            .map(|(key, value)| (&key.get_ref()[..], self.child(value)))
            .collect();
        entries.sort_by_key(|(_, item)| item.offset);
        Ok(entries)
    }

    /// The entries of a table that may hold only the `known` keys, in which `_` may stand for `-`.
    pub fn fields<K: Copy + PartialEq>(&self, known: &[(&str, K)]) -> Result<Vec<(K, Self)>> {
        let mut fields: Vec<(K, Self)> = Vec::new();
        for (word, item) in self.entries()? {
            let name = word.replace('_', "-");
            let key = choice("key", &name, known).map_err(|error| item.locate(error))?;
            if fields.iter().any(|(other, _)| *other == key) {
                return Err(item.fault(format_args!("the key `{name}` is given twice")));
            }
            fields.push((key, item));
        }
        Ok(fields)
    }

    pub fn elements(&self) -> Option<Vec<Self>> {
        Some(
            self.value
                .as_array()?
                .iter()
                .map(|value| self.child(value))
                .collect(),
        )
    }

    /// A value as the command line would give it, with commas between the items of an array.
    pub fn text(&self) -> Result<String> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str().into()),
            DeValue::Float(number) => Ok(number.as_str().into()),
            DeValue::Boolean(value) => Ok(value.to_string()),
            DeValue::Array(items) if items.iter().all(|item| !item.get_ref().is_array()) => {
                Ok(items
                    .iter()
                    .map(|item| self.child(item).text())
                    .collect::<Result<Vec<_>>>()?
                    .join(","))
            }
            _ => Err(self.fault("a string, a decimal number or a list of those is needed here")),
        }
    }
}
