//! The values of a swept quantity: `FROM:TO:lin|log:COUNT`, or a list.

use crate::error::{Error, Result};
use crate::input::words::{choice, fraction, list, whole};
use modecert_model::{Fraction, limits};
use rug::{Float, Rational};

/// The most points in a sweep.
const POINTS: usize = 10_000;

/// A list is drawn on a log axis if it spans this factor, in steps whose logarithms agree to this share.
const LOG_SPAN: f64 = 10.0;
const LOG_EVENNESS: f64 = 0.01;

pub struct Range {
    pub values: Vec<Fraction>,
    pub is_log: bool,
}

impl Range {
    /// Whether the text gives several values.
    #[cfg(feature = "cli")]
    pub fn is_range(text: &str) -> bool {
        text.contains([':', ','])
    }

    pub fn parse(what: &str, text: &str) -> Result<Self> {
        let (from, to, is_log, count) = match text.split(':').collect::<Vec<_>>()[..] {
            [values] => {
                limits::at_most("the number of points", list(values).count(), POINTS)?;
                let values = list(values)
                    .map(|value| fraction(what, value))
                    .collect::<Result<Vec<_>>>()?;
                return Ok(Self {
                    is_log: is_geometric(&values),
                    values,
                });
            }
            [from, to, spacing, count] => (
                fraction(what, from)?,
                fraction(what, to)?,
                choice(
                    "spacing",
                    spacing,
                    &[("lin", false), ("linear", false), ("log", true)],
                )?,
                whole::<usize>("the number of points", count)?,
            ),
            _ => {
                return Err(Error::input(
                    "a range is FROM:TO:lin:COUNT or FROM:TO:log:COUNT, as in 0.001:10:log:50",
                )
                .at(what));
            }
        };
        limits::at_most("the number of points", count, POINTS)?;
        if count < 2 || from.value() == to.value() {
            return Err(
                Error::input("a range needs two different ends and at least 2 points").at(what),
            );
        }
        if is_log && (*from.value() <= 0 || *to.value() <= 0) {
            return Err(Error::input("both ends of a log range must be above 0").at(what));
        }
        let (a, b) = (from.value(), to.value());
        let inner = (1..count - 1).map(|i| {
            let share = Rational::from((i, count - 1));
            match is_log {
                true => (Float::with_val(128, Rational::from(b / a)).ln() * share).exp() * a,
                false => Float::with_val(128, Rational::from(b - a) * share + a),
            }
        });
        // Enough digits to keep neighbours apart, and few enough to read.
        let relative = Rational::from(b - a).abs() / a.clone().abs().max(b.clone().abs()) / count;
        let digits = (5.0 - relative.to_f64().log10()).clamp(6.0, 36.0) as usize;
        let inner = inner.map(|value| {
            Ok(fraction(what, &value.to_string_radix(10, Some(digits)))?
                .value()
                .clone()
                .into())
        });
        let inner = inner.collect::<Result<Vec<Fraction>>>()?;
        Ok(Self {
            values: [vec![from], inner, vec![to]].concat(),
            is_log,
        })
    }
}

fn is_geometric(values: &[Fraction]) -> bool {
    let logs: Vec<f64> = values
        .iter()
        .map(|value| value.value().to_f64().ln())
        .collect();
    let [first, _, .., last] = logs[..] else {
        return false;
    };
    let step = (last - first) / (logs.len() - 1) as f64;
    let is_even = |[a, b]: &[f64; 2]| ((b - a) / step - 1.0).abs() < LOG_EVENNESS;
    (last - first).abs() >= LOG_SPAN.ln() && logs.array_windows().all(is_even)
}
