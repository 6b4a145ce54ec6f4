//! The grammar of numbers, by recursive descent. `docs/format.md` states it.

use super::Expr;
use crate::{Error, limits};
use rug::ops::Pow;
use rug::{Integer, Rational};

pub(super) fn parse(text: &str) -> Result<Expr, Error> {
    let mut parser = Parser::new(text)?;
    let expr = parser.sum()?;
    if parser.rest.trim_start_matches(' ').is_empty() {
        Ok(expr)
    } else {
        Err(parser.expected("+, -, * or /"))
    }
}

pub(super) fn fraction(text: &str) -> Result<Rational, Error> {
    let mut parser = Parser::new(text)?;
    let sign = if parser.glued("-") { -1 } else { 1 };
    let numerator = parser.decimal()? * sign;
    let denominator = if parser.glued("/") {
        parser.decimal()?
    } else {
        1.into()
    };
    if parser.rest.is_empty() && denominator > 0 {
        Ok(numerator / denominator)
    } else {
        Err(parser.expected("a decimal or a quotient to end"))
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Result<Self, Error> {
        limits::at_most(
            "the characters in a number",
            text.len(),
            limits::NUMBER_LENGTH,
        )?;
        Ok(Self {
            text,
            rest: text,
            depth: 0,
        })
    }

    fn expected(&self, what: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()]
            .chars()
            .count()
            + 1;
        Error::Number {
            text: self.text.into(),
            reason: format!("expected {what} at character {place}"),
        }
    }

    /// Consumes `token` if it comes next, with no space before it.
    fn glued(&mut self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn token(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(' ');
        self.glued(token)
    }

    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    fn sum(&mut self) -> Result<Expr, Error> {
        let mut terms = vec![self.product()?];
        while self.rest.trim_start_matches(' ').starts_with(['+', '-']) {
            self.token("+");
            terms.push(self.product()?);
        }
        Ok(if terms.len() == 1 {
            terms.remove(0)
        } else {
            Expr::Sum(terms)
        })
    }

    fn product(&mut self) -> Result<Expr, Error> {
        let mut factors = vec![self.factor(true)?];
        loop {
            if self.token("*") {
                factors.push(self.factor(true)?);
            } else if self.token("/") {
                factors.push(Expr::Recip(self.factor(false)?.into()));
            } else {
                return Ok(if factors.len() == 1 {
                    factors.remove(0)
                } else {
                    Expr::Product(factors)
                });
            }
        }
    }

    /// `2i` and `2pi` are products, except as a divisor or a base, where readers disagree on `4/5i`.
    fn factor(&mut self, may_glue: bool) -> Result<Expr, Error> {
        let negative = !self.token("+") && self.token("-");
        self.token("");
        let is_decimal = self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let mut value = if is_decimal {
            Expr::Rational(self.decimal()?)
        } else {
            self.atom()?
        };
        if is_decimal && self.rest.starts_with(['i', 'p']) {
            if !may_glue {
                return Err(self.expected("brackets or `*`, as in 4/(5i) or 4/5*i,"));
            }
            value = value.times(self.atom()?);
        } else if self.token("^") {
            self.token("");
            let exponent = self.exponent()?;
            value = Expr::Power(value.into(), exponent.unsigned_abs());
            if exponent < 0 {
                value = Expr::Recip(value.into());
            }
        }
        Ok(match value {
            Expr::Rational(value) if negative => Expr::Rational(-value),
            value if negative => value.negated(),
            value => value,
        })
    }

    fn atom(&mut self) -> Result<Expr, Error> {
        Ok(
            match ["i", "pi", "(", "sqrt(", "exp(", "cos(", "sin("]
                .into_iter()
                .find(|name| self.glued(name))
            {
                Some("i") => Expr::I,
                Some("pi") => Expr::Pi,
                Some("(") => self.bracket()?,
                Some("sqrt(") => Expr::Sqrt(self.bracket()?.into()),
                Some("exp(") => Expr::Exp(self.bracket()?.into()),
                Some("cos(") => Expr::Cos(self.bracket()?.into()),
                Some(_) => Expr::Cos(
                    Expr::Sum(vec![self.bracket()?, Expr::ratio(-1, 2).times(Expr::Pi)]).into(),
                ),
                None => return Err(self.expected("a number, i, pi, sqrt(, exp(, cos( or sin(")),
            },
        )
    }

    fn bracket(&mut self) -> Result<Expr, Error> {
        self.depth += 1;
        limits::at_most(
            "the depth of brackets in a number",
            self.depth,
            limits::NESTING,
        )?;
        let inside = self.sum()?;
        self.depth -= 1;
        if self.token(")") {
            Ok(inside)
        } else {
            Err(self.expected("`)`"))
        }
    }

    fn decimal(&mut self) -> Result<Rational, Error> {
        let whole = self.digits();
        let part = if self.glued(".") { self.digits() } else { "" };
        let digits: Integer = format!("{whole}{part}")
            .parse()
            .map_err(|_| self.expected("a digit"))?;
        let exponent = if self.glued("e") || self.glued("E") {
            self.exponent()?
        } else {
            0
        };
        Ok(Rational::from(10).pow(exponent - part.len() as i32) * digits)
    }

    fn exponent(&mut self) -> Result<i32, Error> {
        let negative = !self.glued("+") && self.glued("-");
        let size = match self.digits() {
            "" => return Err(self.expected("a whole exponent")),
            digits => digits.parse().unwrap_or(u32::MAX),
        };
        limits::at_most("the size of an exponent", size, limits::EXPONENT)?;
        Ok(if negative {
            -(size as i32)
        } else {
            size as i32
        })
    }
}
