//! Gaussian states as a user spells them: in JSON, in TOML, or as arrays. Every number keeps its digits.

use crate::error::{Error, Result};
use crate::files;
use crate::input::document::{Document, Item};
use crate::input::numbers::Array;
use modecert_model::printable;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::path::Path;

const EXAMPLE: &str =
    r#"{"hbar": 2, "order": "xpxp", "states": [{"mean": [2, 0], "cov": [[1, 0], [0, 1]]}, …]}"#;

/// The contents of a file, with each number as a T.
#[derive(Default, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with the keys hbar, order and states"
)]
pub struct Spelt<T = String> {
    pub hbar: Option<T>,
    pub order: Option<String>,
    pub states: Vec<SpeltState<T>>,
}

#[derive(Default, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with the keys mean and cov"
)]
pub struct SpeltState<T = String> {
    pub mean: Vec<T>,
    pub cov: Vec<Vec<T>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Hbar,
    Order,
    States,
}

impl Spelt {
    /// An error names the file.
    pub fn read(path: &Path) -> Result<Self> {
        let is_toml = files::has_extension(path, "toml");
        let text = files::read_text(path).map_err(|error| match path.is_file() {
            true => Error::input(format_args!(
                "{error}; Gaussian states are JSON or TOML, as in {EXAMPLE}"
            )),
            false => error,
        })?;
        if is_toml
            || !(files::has_extension(path, "json") || text.trim_start().starts_with(['{', '[']))
        {
            let with_example = |error: Error| match is_toml {
                true => error,
                false => Error::input(format_args!(
                    "{error}; Gaussian states are JSON or TOML, as in {EXAMPLE}"
                )),
            };
            return Document::new(path, text)
                .read(Self::of_toml)
                .map_err(with_example);
        }
        Self::of_json(&text)
            .map_err(|error| Error::input(printable(&error.to_string(), 300)).at(files::name(path)))
    }

    fn of_json(text: &str) -> serde_json::Result<Self> {
        let raw: Spelt<&RawValue> = serde_json::from_str(text)?;
        let text = |value: &RawValue| {
            serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
        };
        let list = |values: Vec<&RawValue>| values.into_iter().map(text).collect();
        let state = |SpeltState { mean, cov }| SpeltState {
            mean: list(mean),
            cov: Vec::into_iter(cov).map(list).collect(),
        };
        Ok(Self {
            hbar: raw.hbar.map(text),
            order: raw.order,
            states: raw.states.into_iter().map(state).collect(),
        })
    }

    fn of_toml(table: Item) -> Result<Self> {
        let mut spelt = Self::default();
        for (key, item) in table.fields(&[
            ("hbar", Key::Hbar),
            ("order", Key::Order),
            ("states", Key::States),
        ])? {
            match key {
                Key::Hbar => spelt.hbar = Some(item.text()?),
                Key::Order => spelt.order = Some(item.text()?),
                Key::States => spelt.states = each(item, SpeltState::of_toml)?,
            }
        }
        Ok(spelt)
    }

    /// The `means` have the shape (N, 2k). The `covs` have the shape (N, 2k, 2k), or are one matrix for all.
    pub fn of_arrays(means: &Array, covs: &Array, hbar: &str, order: Option<&str>) -> Result<Self> {
        let (Some((&[count, size @ (1..)], means)), Some((shape, covs))) =
            (means.entries(), covs.entries())
        else {
            return Err(Error::input(
                "the means must be an array (states, 2·modes), with one state a row",
            ));
        };
        if shape != [count, size, size] && shape != [size, size] {
            return Err(Error::input(format!(
                "the means have the shape ({count}, {size}), so the covariances need ({count}, {size}, {size}), or ({size}, {size}) for all"
            )));
        }
        let state = |(mean, cov): (&[String], &[String])| SpeltState {
            mean: mean.into(),
            cov: cov.chunks(size).map(Vec::from).collect(),
        };
        Ok(Self {
            hbar: Some(hbar.into()),
            order: order.map(String::from),
            states: means
                .chunks(size)
                .zip(covs.chunks(size.saturating_mul(size)).cycle())
                .map(state)
                .collect(),
        })
    }
}

impl SpeltState {
    fn of_toml(table: Item) -> Result<Self> {
        let number = |item: Item| match item.elements() {
            Some(_) => Err(item.fault("a number is needed here")),
            None => item.text(),
        };
        let mut state = Self::default();
        for (is_mean, item) in table.fields(&[("mean", true), ("cov", false)])? {
            match is_mean {
                true => state.mean = each(item, number)?,
                false => state.cov = each(item, |row| each(row, number))?,
            }
        }
        Ok(state)
    }
}

fn each<T>(list: Item, read: impl Fn(Item) -> Result<T>) -> Result<Vec<T>> {
    let items = list
        .elements()
        .ok_or_else(|| list.fault("a list is needed here"))?;
    items.into_iter().map(read).collect()
}
