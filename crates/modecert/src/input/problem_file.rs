//! A problem as a TOML table, whose keys are the flags of `bound`.

use super::document::{Document, Item};
use crate::error::Result;
use crate::files;
use crate::question::{KEYS, Question};
use std::path::Path;

/// A file that states a whole problem.
pub fn read(path: &Path) -> Result<Question> {
    read_with(path, &|_| Ok(()))
}

/// `amend` adds to the file's settings, or overrides them, before they must make up a problem.
pub fn read_with(path: &Path, amend: &dyn Fn(&mut Question) -> Result<()>) -> Result<Question> {
    Document::open(path)?.read(|table| from_table(table, amend))
}

pub fn from_table(table: Item, amend: &dyn Fn(&mut Question) -> Result<()>) -> Result<Question> {
    let (path, fields) = (&table.document.path, table.fields(&KEYS)?);
    let mut question = Question::blank();
    question.files.push(path.clone());
    for (key, item) in &fields {
        question
            .set(key, &item.text()?, files::folder(path))
            .map_err(|error| item.locate(error))?;
    }
    let as_written = question.clone();
    amend(&mut question)?;
    match question.problem() {
        Ok(_) => Ok(question),
        // A fault of the file itself is shown at the last setting that its message names.
        Err(error) if as_written.problem().is_err_and(|fault| fault == error) => {
            let named = KEYS
                .iter()
                .rev()
                .filter(|key| error.to_string().contains(*key));
            let item = named
                .filter_map(|key| fields.iter().find(|(name, _)| name == key))
                .next();
            Err(item.map_or(&table, |(_, item)| item).locate(error))
        }
        Err(error) => Err(error),
    }
}
