//! Single words, numbers and lists, as flags and keys spell them.

use crate::error::{Error, Result};
use modecert_model::{Fraction, Number, Scenario, printable};
use rug::Rational;
use rug::ops::Pow;
use std::str::FromStr;
use std::time::Duration;

pub const SCENARIOS: [(&str, Scenario); 2] =
    [("channel", Scenario::Channel), ("source", Scenario::Source)];

/// The error for a word that is none of the `known` ones.
pub fn unknown(what: &str, word: &str, known: &[&str]) -> Error {
    let closeness =
        |name: &&&str| strsim::damerau_levenshtein(&printable(word, 40).to_lowercase(), name);
    let advice = match known
        .iter()
        .min_by_key(closeness)
        .filter(|name| closeness(name) <= 1 + name.len() / 5)
    {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the choices are {}", known.join(", ")),
    };
    Error::input(format!(
        "unknown {what} `{}`; {advice}",
        printable(word, 40)
    ))
}

pub fn choice<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
    choices
        .iter()
        .find(|(name, _)| *name == word)
        .map(|(_, value)| *value)
        .ok_or_else(|| unknown(what, word, &names))
}

pub fn number(what: &str, text: &str) -> Result<Number> {
    modecert_table::number(text).map_err(|error| Error::input(error).at(what))
}

/// Any expression with a rational value. A plain decimal or quotient keeps its spelling.
pub fn fraction(what: &str, text: &str) -> Result<Fraction> {
    let number = number(what, text)?;
    number
        .enclose(128)
        .map_err(|error| Error::from(error).at(what))?;
    let value = || {
        number
            .exact()?
            .rational()
            .map(Fraction::from)?
            .to_string()
            .parse()
            .ok()
    };
    let irrational = || {
        Error::input(format!(
            "a real decimal or fraction is needed, not `{number:.60}`"
        ))
        .at(what)
    };
    number
        .to_string()
        .parse()
        .ok()
        .or_else(value)
        .ok_or_else(irrational)
}

pub fn whole<T: FromStr>(what: &str, text: &str) -> Result<T> {
    let digits = text.trim();
    digits.parse().map_err(|_| {
        match !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            true => Error::input(format!(
                "a limit is passed: {} is too large for {what}",
                printable(digits, 40)
            )),
            false => Error::input(format!(
                "{what} needs a whole number that is not negative, not `{}`",
                printable(text, 40)
            )),
        }
    })
}

pub fn seconds(what: &str, text: &str) -> Result<Duration> {
    let seconds = fraction(what, text)?;
    if *seconds.value() <= 0 {
        return Err(Error::input(format!(
            "{what} needs a number of seconds above 0, not {seconds}"
        )));
    }
    Ok(Duration::try_from_secs_f64(seconds.value().to_f64()).unwrap_or(Duration::MAX))
}

/// The items of a list with commas, in square brackets or not.
pub fn list(text: &str) -> impl Iterator<Item = &str> {
    text.trim()
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .unwrap_or(text)
        .split(',')
        .map(str::trim)
}

/// The decimal places that a plain decimal is written to, which are negative for `5e2`.
pub fn places(text: &str) -> Option<i32> {
    let (digits, exponent) = text
        .trim()
        .split_once(['e', 'E'])
        .unwrap_or((text.trim(), "0"));
    let (whole, part) = digits
        .trim_start_matches(['+', '-'])
        .split_once('.')
        .unwrap_or((digits, ""));
    let plain = whole
        .bytes()
        .chain(part.bytes())
        .all(|byte| byte.is_ascii_digit());
    exponent
        .parse::<i16>()
        .ok()
        .filter(|_| plain)
        .map(|exponent| part.len() as i32 - i32::from(exponent))
}

/// Half a unit in the given decimal place.
pub fn half_unit(places: i32) -> Rational {
    Rational::from(10).pow(-places) / 2
}

/// `1 mode`, or `2 modes`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
