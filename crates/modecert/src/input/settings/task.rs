//! The task and the labels.

use crate::error::{Error, Result};
use crate::input::numbers::{Numbers, Source};
use crate::input::words::{fraction, list, unknown};
use modecert_model::StatedTask;
use modecert_table::Shape;

pub(super) fn read(text: &str, source: &mut Source) -> Result<StatedTask> {
    match text.split_once(':').unwrap_or((text, "")) {
        ("min-error", "") => Ok(StatedTask::MinError),
        ("unambiguous", "") => Ok(StatedTask::Unambiguous),
        ("exclude", "") => Ok(StatedTask::Exclude),
        ("rewards", "") => Err(Error::input(
            "the task `rewards` needs a file, as in rewards:table.csv",
        )),
        ("rewards", name) => source.file(name, rewards),
        _ => Err(unknown(
            "task",
            text,
            &["min-error", "unambiguous", "exclude", "rewards:FILE"],
        )),
    }
}

pub fn rewards(numbers: &mut Numbers) -> Result<StatedTask> {
    let mut table = Vec::new();
    for (x, row) in (1..).zip(numbers.rows(Shape::Rows)?) {
        let reward = |(a, number): (usize, _)| {
            fraction(&format!("row {x}, column {a}"), &format!("{number}"))
        };
        table.push((1..).zip(row).map(reward).collect::<Result<_>>()?);
    }
    Ok(StatedTask::Rewards(table))
}

/// One word for each mode. Quotes around a word, as Python prints a list, are not part of it.
pub fn labels(text: &str) -> Vec<String> {
    let unquoted = |word: &str| {
        let inside = ['\'', '"']
            .into_iter()
            .find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote));
        inside.unwrap_or(word).to_owned()
    };
    list(text).map(unquoted).collect()
}
