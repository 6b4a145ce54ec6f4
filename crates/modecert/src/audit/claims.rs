//! Claims files.

use crate::error::Result;
use crate::files;
use crate::input::document::{Document, Item};
use crate::input::{self, problem_file};
use crate::question::Question;
use modecert_model::{Fraction, printable};
use std::path::Path;

const KEYS: [&str; 10] = [
    "label",
    "source",
    "problem",
    "at-most",
    "at-least",
    "equals",
    "above",
    "same-as",
    "tolerance",
    "expect",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Proved,
    Refuted,
    Undecided,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["PROVED", "REFUTED", "UNDECIDED"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    /// Strictly, where there is no tolerance.
    Above,
    Equals,
}

/// What an optimum is compared with.
pub enum Other {
    Number(Fraction),
    Problem(Box<Question>),
}

pub struct Claim {
    pub label: String,
    pub source: String,
    pub question: Question,
    pub relation: Relation,
    pub other: Other,
    /// By how much the relation may miss. An equality always has one.
    pub tolerance: Option<Fraction>,
    pub expected: Option<Outcome>,
}

pub fn read(path: &Path) -> Result<Vec<Claim>> {
    Document::open(path)?.read(|top| {
        let fields = top.fields(&["problems", "claim"])?;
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
fn problem(item: Item, named: &[(&str, Question)]) -> Result<Question> {
    let Some(name) = item.value.as_str() else {
        return problem_file::from_table(item, &|_| Ok(()));
    };
    let path = files::folder(&item.document.path).join(name);
    match named.iter().find(|(known, _)| *known == name) {
        Some((_, question)) => Ok(question.clone()),
        None if named.is_empty() || path.extension().is_some() => {
            problem_file::read(&path).map_err(|error| item.locate(error))
        }
        None => Err(item.locate(input::unknown(
            "problem",
            name,
            &named.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
        ))),
    }
}

fn claim(table: Item, named: &[(&str, Question)]) -> Result<Claim> {
    let fields = table.fields(&KEYS)?;
    let field = |key: &str| {
        fields
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, item)| *item)
    };
    let required =
        |key: &str| field(key).ok_or_else(|| table.fault(format_args!("the claim has no `{key}`")));
    let number = |key: &str, item: Item| {
        input::fraction(key, &item.text()?).map_err(|error| item.locate(error))
    };
    let words = |item: Item| item.text().map(|text| printable(&text, 500));

    let relations: Vec<_> = fields
        .iter()
        .filter(|(key, _)| KEYS[3..8].contains(key))
        .collect();
    let [&(key, item)] = relations[..] else {
        let place = relations.get(1).map_or(&table, |(_, item)| item);
        return Err(place.fault(format_args!(
            "a claim needs exactly one of {}",
            KEYS[3..8].join(", ")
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
                input::places(&item.text()?).filter(|&places| places > 0)
            } else {
                None
            };
            let advice = "an equality is proved only to a tolerance: give `tolerance`, or a number with its printed decimals";
            Some(input::half_unit(places.ok_or_else(|| item.fault(advice))?).into())
        }
        None => None,
    };
    let outcomes = [
        ("proved", Outcome::Proved),
        ("refuted", Outcome::Refuted),
        ("undecided", Outcome::Undecided),
    ];
    let expected = |item: Item| {
        input::choice("verdict", &item.text()?.to_lowercase(), &outcomes)
            .map_err(|error| item.locate(error))
    };
    Ok(Claim {
        label: words(required("label")?)?,
        source: field("source").map(words).transpose()?.unwrap_or_default(),
        question: problem(required("problem")?, named)?,
        relation,
        other,
        tolerance,
        expected: field("expect").map(expected).transpose()?,
    })
}
