//! The tolerant grammar: what the languages agree on, or what only one of them can mean.

use super::lex::{Function, Kind, Token};
use super::term::Term;
use crate::error::quoted;
use modecert_model::limits;

type Parsed = Result<Term, String>;

/// Translates `tokens` into the strict grammar, or says why not.
pub(super) fn strict(tokens: &[Token]) -> Result<String, String> {
    if is_date(tokens) {
        return Err("it looks like a date, which a spreadsheet may have made of a fraction".into());
    }
    let mut parser = Parser {
        tokens,
        at: 0,
        depth: 0,
    };
    let value = parser.sum()?;
    if parser.peek().is_some() {
        Err(parser.expected("an operator"))
    } else {
        Ok(value.into_text())
    }
}

fn is_whole(token: &Token) -> bool {
    token.text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_date(tokens: &[Token]) -> bool {
    matches!(tokens, [a, first, b, second, c]
        if [a, b, c].into_iter().all(is_whole) && first.text == second.text && matches!(first.text, "-" | "/"))
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a Token<'a>> {
        self.tokens.get(self.at)
    }

    fn sees(&self, kind: &Kind) -> bool {
        self.peek().is_some_and(|token| token.kind == *kind)
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.sees(&Kind::Symbol(symbol));
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> String {
        match self.peek() {
            Some(token) if token.text == "," => {
                "a comma is not read here; write decimals with a point".into()
            }
            Some(token) => format!("expected {what} before {}", quoted(token.text)),
            None => format!("expected {what} at the end"),
        }
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(
            sign @ Token {
                kind: Kind::Symbol(symbol @ ('+' | '-')),
                ..
            },
        ) = self.peek()
        {
            self.at += 1;
            let start = self.at;
            let term = self.product()?;
            match &self.tokens[start..self.at] {
                [minus, _]
                    if *symbol == '+'
                        && minus.text == "-"
                        && !minus.after_space
                        && term.is_decimal() =>
                {
                    return Err("`+-` between real numbers looks like an uncertainty".into());
                }
                [only]
                    if sum.is_decimal()
                        && term.is_decimal()
                        && sign.after_space
                        && !only.after_space =>
                {
                    return Err("it looks like two numbers with no separator".into());
                }
                _ => sum = sum.plus(if *symbol == '-' { term.negated() } else { term }),
            }
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed(Self::power)?;
        let mut after_divisor = false;
        loop {
            if self.take('*') {
                (product, after_divisor) = (product.times(self.signed(Self::power)?), false);
            } else if self.take('/') {
                (product, after_divisor) = (product.over(self.signed(Self::power)?), true);
            } else if let Some(next) = self.unwritten_product() {
                if after_divisor && !(next.after_space && next.is_mathematica()) {
                    return Err(
                        "languages disagree on what is divided; write 4/5*i or 4/(5i)".into(),
                    );
                }
                product = product.times(self.power()?);
            } else {
                return Ok(product);
            }
        }
    }

    /// The next token, if it starts a factor with no `*` before it, as in `2pi` or `0.5 I`.
    fn unwritten_product(&self) -> Option<&'a Token<'a>> {
        self.peek().filter(|next| match next.kind {
            Kind::I | Kind::Pi | Kind::E | Kind::Symbol('√') => true,
            Kind::Function(function) => function != Function::Type,
            Kind::Symbol('(') => match &self.tokens[self.at + 1..] {
                // 0.53(2) is an uncertainty, and (1+2j) (3+4j) is two numbers.
                [_, close, ..] if close.text == ")" => false,
                _ => !next.after_space || self.tokens.iter().any(Token::is_mathematica),
            },
            _ => false,
        })
    }

    /// Refuses `√2i`, `e^2i` and `1//2im`, where the reach of the operator is in doubt.
    fn ends_clearly(&self, operator: &str) -> Result<(), String> {
        let closed = matches!(self.tokens[self.at - 1].text, ")" | "]");
        let glued = self
            .unwritten_product()
            .is_some_and(|next| !(next.after_space && next.is_mathematica()));
        if (glued && !closed) || self.sees(&Kind::Symbol('^')) || self.sees(&Kind::Over) {
            return Err(format!(
                "languages disagree on how far `{operator}` reaches; add brackets or `*`"
            ));
        }
        Ok(())
    }

    fn signed(&mut self, unsigned: fn(&mut Self) -> Parsed) -> Parsed {
        let negative = !self.take('+') && self.take('-');
        unsigned(self).map(|term| if negative { term.negated() } else { term })
    }

    fn power(&mut self) -> Parsed {
        let (is_e, value) = match &self.tokens[self.at..] {
            [
                a,
                Token {
                    kind: Kind::Over, ..
                },
                b,
                ..,
            ] if is_whole(a) && is_whole(b) => {
                let numerator = self.atom()?;
                self.at += 1;
                let ratio = numerator.over(self.atom()?);
                return self.ends_clearly("//").map(|()| ratio);
            }
            [
                Token {
                    kind: Kind::Symbol('√'),
                    ..
                },
                ..,
            ] => {
                self.at += 1;
                let root = self.atom()?.sqrt();
                return self.ends_clearly("√").map(|()| root);
            }
            [
                Token { kind: Kind::E, .. },
                Token {
                    kind: Kind::Symbol('^'),
                    ..
                },
                ..,
            ] => {
                self.at += 1;
                (true, Term::atom("e"))
            }
            _ => (false, self.atom()?),
        };
        let base = &self.tokens[..self.at];
        if !self.take('^') {
            return Ok(value);
        }
        if matches!(
            base,
            [
                ..,
                Token {
                    kind: Kind::Decimal(_),
                    ..
                },
                Token { kind: Kind::I, .. }
            ]
        ) {
            return Err("languages disagree on what is raised; write (2i)^2 or 2*i^2".into());
        }
        let exponent = self.signed(Self::atom)?;
        self.ends_clearly("^")?;
        if is_e {
            return Ok(Term::call("exp", exponent));
        }
        value
            .power(exponent)
            .ok_or_else(|| "an exponent must be whole or ±1/2, unless the base is e or -1".into())
    }

    fn atom(&mut self) -> Parsed {
        let value = match self.peek().map(|token| &token.kind) {
            Some(Kind::Decimal(text)) => Term::decimal(text),
            Some(Kind::I) => Term::atom("i"),
            Some(Kind::Pi) => Term::atom("pi"),
            Some(Kind::E) => return Err("`e` needs an exponent, as in 1e-3 or e^(i*pi)".into()),
            Some(Kind::Symbol('(')) => return Ok(self.arguments(false)?.0),
            Some(&Kind::Function(function)) => return self.call(function),
            _ => return Err(self.expected("a number")),
        };
        self.at += 1;
        Ok(value)
    }

    fn call(&mut self, function: Function) -> Parsed {
        self.at += 1;
        let (x, y) = self.arguments(matches!(function, Function::Complex | Function::Fraction))?;
        Ok(match (function, y) {
            (Function::Sqrt, _) => x.sqrt(),
            (Function::Exp, _) => Term::call("exp", x),
            (Function::Cos, _) => Term::call("cos", x),
            (Function::Sin, _) => Term::call("sin", x),
            (Function::Cis, _) => Term::call("exp", Term::atom("i").times(x)),
            (Function::Complex, Some(y)) => x.plus(y.times(Term::atom("i"))),
            (Function::Fraction, Some(y)) => x.over(y),
            (Function::Complex | Function::Fraction | Function::Type, _) => x,
        })
    }

    fn arguments(&mut self, may_be_two: bool) -> Result<(Term, Option<Term>), String> {
        let Some((_, close)) = [('(', ')'), ('[', ']')]
            .into_iter()
            .find(|&(open, _)| self.take(open))
        else {
            return Err(self.expected("`(`"));
        };
        self.depth += 1;
        limits::at_most(
            "the depth of brackets in a number",
            self.depth,
            limits::NESTING,
        )
        .map_err(|limit| limit.to_string())?;
        let first = self.sum()?;
        let second = if may_be_two && self.take(',') {
            Some(self.sum()?)
        } else {
            None
        };
        self.depth -= 1;
        if self.take(close) {
            Ok((first, second))
        } else {
            Err(self.expected(&format!("`{close}`")))
        }
    }
}
