//! From verdicts to what a reader sees.

pub mod findings;
pub mod json;
mod latex;
#[cfg(feature = "cli")]
pub mod npy;
pub mod photons;
mod probe;
mod sentence;
mod style;
pub mod text;
pub mod theorem;

use modecert_check::Validity;
use modecert_model::Fraction;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// What must travel with a result wherever it is saved: its assumption, and the notes on its input.
///
/// Each starts with the program's own words, so a file's name can never start a cell of a table.
pub fn caveats(validity: Validity, notes: &[String]) -> Vec<String> {
    let assumption = (validity == Validity::Assumed).then(|| theorem::ASSUMPTION.to_owned());
    assumption
        .into_iter()
        .chain(notes.iter().map(|note| format!("Note: {note}.")))
        .collect()
}

/// The nearest decimal of so many places that is not above the value.
pub fn round_down(value: &Rational, places: u32) -> Fraction {
    Fraction::decimal(
        (value.clone() * Integer::from(10).pow(places))
            .floor()
            .into_numer_denom()
            .0,
        places,
    )
}

/// The nearest decimal of so many places that is not below the value.
pub fn round_up(value: &Rational, places: u32) -> Fraction {
    Fraction::decimal(
        (value.clone() * Integer::from(10).pow(places))
            .ceil()
            .into_numer_denom()
            .0,
        places,
    )
}

/// The bounds on 1 − P, exactly, given those on P.
pub fn failure((lower, upper): (&Rational, &Rational)) -> (Fraction, Fraction) {
    (
        Rational::from(1 - upper).into(),
        Rational::from(1 - lower).into(),
    )
}

/// A decimal from 0 to 1 with an exponent, and with all its digits.
pub fn scientific(value: &Fraction) -> String {
    let text = value.to_string();
    let Some(places) = text.strip_prefix("0.") else {
        return text;
    };
    let digits = places.trim_start_matches('0');
    let (first, rest) = digits.split_at(digits.len().min(1));
    let point = if rest.is_empty() { "" } else { "." };
    format!("{first}{point}{rest}e-{}", places.len() - digits.len() + 1)
}

/// The width of an interval, to two digits.
pub fn width((lower, upper): (&Rational, &Rational)) -> String {
    format!("{:.1e}", Rational::from(upper - lower).to_f64())
}

/// Breaks a paragraph into lines of at most 100 characters, each with the given indent.
pub fn wrap(paragraph: &str, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < 100)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n")
}

/// Rows of cells as columns of even width.
pub fn columns(rows: &[Vec<String>]) -> String {
    let length = |cell: &String| cell.chars().filter(|&c| c != '\u{304}').count();
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(length)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0))
        .map(width)
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - length(cell))));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Rows of cells as CSV. Every cell is a number or starts with the program's own words, so none is a formula.
pub fn csv(rows: &[Vec<String>]) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    rows.iter()
        .try_for_each(|row| writer.write_record(row))
        .ok();
    writer.into_inner().unwrap_or_default()
}
