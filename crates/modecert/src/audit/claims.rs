//! Claims files.

use crate::error::Result;
use crate::files;
use crate::input::document::{Document, Item};
use crate::input::{words, written::Written};
use crate::job::Job;
use modecert_model::{Fraction, printable};
use std::path::Path;

/// Characters that are kept of a label or a source.
const LABEL_LENGTH: usize = 500;

/// The keys that say what is claimed, of which a claim has one, and its other keys.
const RELATIONS: [&str; 5] = ["at-most", "at-least", "equals", "above", "same-as"];
const BEFORE: [&str; 3] = ["label", "source", "problem"];
const AFTER: [&str; 2] = ["tolerance", "expect"];

/// Keys that stand for themselves.
fn words<'a>(keys: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    keys.iter().map(|&key| (key, key)).collect()
}

/// The verdict on a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The proved intervals imply it.
    Proved,
    /// They imply its opposite.
    Refuted,
    /// They are too wide to tell.
    Undecided,
}

impl Outcome {
    /// The word that reports use.
    pub fn name(self) -> &'static str {
        ["PROVED", "REFUTED", "UNDECIDED"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    /// Strictly, where there is no tolerance.
    Above,
    Equals,
}

/// What an optimum is compared with.
#[derive(Clone, Debug)]
pub enum Other {
    Number(Fraction),
    Problem(Box<Job>),
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub label: String,
    pub source: String,
    pub job: Job,
    pub relation: Relation,
    pub other: Other,
    /// By how much the relation may miss. An equality always has one.
    pub tolerance: Option<Fraction>,
    pub expected: Option<Outcome>,
}

impl Claim {
    /// Its problem, and the one that it is compared with.
    pub fn jobs(&self) -> Vec<&Job> {
        match &self.other {
            Other::Number(_) => vec![&self.job],
            Other::Problem(other) => vec![&self.job, other],
        }
    }

    pub fn jobs_mut(&mut self) -> Vec<&mut Job> {
        match &mut self.other {
            Other::Number(_) => vec![&mut self.job],
            Other::Problem(other) => vec![&mut self.job, other],
        }
    }

    /// What was changed or guessed in reading those.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for note in self.jobs().into_iter().flat_map(|job| &job.notes) {
            if !notes.contains(note) {
                notes.push(note.clone());
            }
        }
        notes
    }
}

pub fn read(path: &Path) -> Result<Vec<Claim>> {
    Document::open(path)?.read(|top| {
        let fields = top.fields(&words(&["problems", "claim"]))?;
        let field = |key| {
            fields
                .iter()
                .find(|(name, _)| *name == key)
                .map(|(_, item)| item)
        };
        let named = field("problems")
            .map(Item::entries)
            .transpose()?
            .unwrap_or_default();
        let named = named
            .into_iter()
            .map(|(name, item)| Ok((name, problem(item, &[])?)))
            .collect::<Result<Vec<_>>>()?;
        let claims = field("claim")
            .and_then(Item::elements)
            .filter(|claims| !claims.is_empty());
        let none = || {
            field("claim")
                .unwrap_or(&top)
                .fault("there are no claims; each one starts with [[claim]]")
        };
        claims
            .ok_or_else(none)?
            .into_iter()
            .map(|item| claim(item, &named))
            .collect()
    })
}

/// A table of settings, the name of one under `[problems]`, or a problem file.
fn problem(item: Item, named: &[(&str, Job)]) -> Result<Job> {
    let Some(name) = item.value.as_str() else {
        return Written::from_table(item)?.job();
    };
    let path = files::folder(&item.document.path).join(name);
    match named.iter().find(|(known, _)| *known == name) {
        Some((_, job)) => Ok(job.clone()),
        None if named.is_empty() || path.extension().is_some() => Written::read(&path)
            .and_then(|written| written.job())
            .map_err(|error| item.locate(error)),
        None => Err(item.locate(words::unknown(
            "problem",
            name,
            &named.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
        ))),
    }
}

fn claim(table: Item, named: &[(&str, Job)]) -> Result<Claim> {
    let fields = table.fields(&words(&[&BEFORE[..], &RELATIONS, &AFTER].concat()))?;
    let field = |key: &str| {
        fields
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, item)| *item)
    };
    let required =
        |key: &str| field(key).ok_or_else(|| table.fault(format_args!("the claim has no `{key}`")));
    let number = |key: &str, item: Item| {
        words::fraction(key, &item.text()?).map_err(|error| item.locate(error))
    };
    let shown = |item: Item| item.text().map(|text| printable(&text, LABEL_LENGTH));

    let relations: Vec<_> = fields
        .iter()
        .filter(|(key, _)| RELATIONS.contains(key))
        .collect();
    let [&(key, item)] = relations[..] else {
        let place = relations.get(1).map_or(&table, |(_, item)| item);
        return Err(place.fault(format_args!(
            "a claim needs exactly one of {}",
            RELATIONS.join(", ")
        )));
    };
    let (relation, other) = match key {
        "at-most" => (Relation::AtMost, Other::Number(number(key, item)?)),
        "at-least" => (Relation::AtLeast, Other::Number(number(key, item)?)),
        "equals" => (Relation::Equals, Other::Number(number(key, item)?)),
        "above" => (
            Relation::Above,
            Other::Problem(problem(item, named)?.into()),
        ),
        _ => (
            Relation::Equals,
            Other::Problem(problem(item, named)?.into()),
        ),
    };
    let tolerance = match field("tolerance") {
        Some(item) => {
            let tolerance =
                Some(number("tolerance", item)?).filter(|tolerance| *tolerance.value() > 0);
            Some(tolerance.ok_or_else(|| item.fault("a tolerance must be above 0"))?)
        }
        None if relation == Relation::Equals => {
            let places = if key == "equals" {
                words::places(&item.text()?).filter(|&places| places > 0)
            } else {
                None
            };
            let advice = "an equality is proved only to a tolerance: give `tolerance`, or a number with its printed decimals";
            Some(words::half_unit(places.ok_or_else(|| item.fault(advice))?).into())
        }
        None => None,
    };
    let outcomes = [
        ("proved", Outcome::Proved),
        ("refuted", Outcome::Refuted),
        ("undecided", Outcome::Undecided),
    ];
    let expected = |item: Item| {
        words::choice("verdict", &item.text()?.to_lowercase(), &outcomes)
            .map_err(|error| item.locate(error))
    };
    Ok(Claim {
        label: shown(required("label")?)?,
        source: field("source").map(shown).transpose()?.unwrap_or_default(),
        job: problem(required("problem")?, named)?,
        relation,
        other,
        tolerance,
        expected: field("expect").map(expected).transpose()?,
    })
}
