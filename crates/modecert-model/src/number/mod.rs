//! Numbers as they are written: exact expressions that keep their text.

mod decimal;
mod exact;
mod expr;
mod parse;

pub(crate) use decimal::Decimal;
pub use exact::Exact;
pub(crate) use expr::Expr;

use crate::{Error, Rectangle, limits};
use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// A complex number such as `0.3-0.8i` or `0.9*exp(i*pi/3)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Number {
    text: Arc<str>,
    /// Absent for plain decimals, which are quick to read again.
    expr: Option<Arc<Expr>>,
}

impl Number {
    /// The text, as it was written.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Its real and its imaginary part, if they are written as plain decimals.
    pub(crate) fn decimals(&self) -> Option<[Decimal; 2]> {
        decimal::parts(&self.text)
    }

    pub(crate) fn expr(&self) -> Cow<'_, Expr> {
        match &self.expr {
            Some(expr) => Cow::Borrowed(expr),
            None => {
                Cow::Owned(parse::parse(&self.text).expect("the grammar has all plain decimals"))
            }
        }
    }

    /// self + i.
    pub(crate) fn plus_i(&self) -> Self {
        Self {
            text: format!("({})+i", self.text).into(),
            expr: Some(Expr::Sum(vec![self.expr().into_owned(), Expr::I]).into()),
        }
    }

    /// A rectangle around the value, computed with `bits` bits.
    pub fn enclose(&self, bits: u32) -> Result<Rectangle, Error> {
        self.expr().enclose(bits).map_err(|reason| Error::Number {
            text: self.text.to_string(),
            reason: reason.into(),
        })
    }

    /// The value in closed form, where [`Exact`] can hold it.
    pub fn exact(&self) -> Option<Exact> {
        self.expr().exact(&mut 0)
    }
}

impl FromStr for Number {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self {
            expr: match decimal::parts(text) {
                Some(_) => None,
                None => Some(parse::parse(text)?.into()),
            },
            text: text.into(),
        })
    }
}

/// A rational number, written as a decimal or a quotient of two: `-0.4`, `1e-3`, `4/5`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Fraction {
    text: String,
    value: Rational,
}

impl Fraction {
    /// The exact value.
    pub fn value(&self) -> &Rational {
        &self.value
    }

    /// The decimal `units` · 10^−`places`, with every place written out.
    pub fn decimal(units: Integer, places: u32) -> Self {
        let digits = format!(
            "{:0>width$}",
            units.as_abs().to_string(),
            width = places as usize + 1
        );
        let (whole, part) = digits.split_at(digits.len() - places as usize);
        let (sign, point) = (
            if units < 0 { "-" } else { "" },
            if places > 0 { "." } else { "" },
        );
        Self {
            text: format!("{sign}{whole}{point}{part}"),
            value: (units, Integer::from(10).pow(places)).into(),
        }
    }

    /// The exact sum, refused where unrelated denominators would make it huge.
    pub fn sum(terms: impl IntoIterator<Item = Rational>) -> Result<Rational, Error> {
        terms.into_iter().try_fold(Rational::new(), |sum, term| {
            limits::at_most(
                "the bits of a common denominator",
                sum.denom().significant_bits(),
                limits::EXACT_BITS,
            )?;
            Ok(sum + term)
        })
    }
}

impl From<Rational> for Fraction {
    /// Writes a decimal where the value has one, and a quotient otherwise.
    fn from(value: Rational) -> Self {
        let (odd, twos) = value.denom().clone().remove_factor(&2.into());
        match odd.remove_factor(&5.into()) {
            (rest, fives) if rest == 1 => {
                let places = twos.max(fives);
                Self::decimal(
                    (value * Integer::from(10).pow(places)).into_numer_denom().0,
                    places,
                )
            }
            _ => Self {
                text: value.to_string(),
                value,
            },
        }
    }
}

impl FromStr for Fraction {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self {
            value: parse::fraction(text)?,
            text: text.into(),
        })
    }
}

macro_rules! written_as_text {
    ($($number:ty),*) => {$(
        impl fmt::Display for $number {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.pad(&self.text)
            }
        }
        impl TryFrom<String> for $number {
            type Error = Error;
            fn try_from(text: String) -> Result<Self, Error> {
                text.parse().inspect_err(Error::note_for_reader)
            }
        }
        impl From<$number> for String {
            fn from(number: $number) -> String {
                number.text.to_string()
            }
        }
    )*};
}
written_as_text!(Number, Fraction);
