//! The tokens of a number, with each language's names brought to one form.

use super::decimal::decimal;
use crate::error::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Decimal(String),
    I,
    Pi,
    E,
    Function(Function),
    /// One of `+ - * / ^ √ , ( ) [ ]`.
    Symbol(char),
    /// Julia's `//`.
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Sqrt,
    Exp,
    Cos,
    Sin,
    Cis,
    Complex,
    Fraction,
    /// A wrapper such as `np.float64`, which NumPy prints around each number in a list.
    Type,
}

#[derive(Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub after_space: bool,
}

impl Token<'_> {
    /// Mathematica alone writes capitals, and reads a space as a product.
    pub fn is_mathematica(&self) -> bool {
        matches!(
            self.text,
            "I" | "E" | "Pi" | "\\[Pi]" | "Sqrt" | "Exp" | "Cos" | "Sin"
        )
    }
}

/// White space, with the invisible marks that editors and pasting leave behind.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace()
        || matches!(
            c,
            '\0' | '\x1a' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
        )
}

/// The hyphen, the minus sign, and the dashes that word processors put for them.
pub(crate) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '‐' | '‑' | '‒' | '–' | '－')
}

pub(super) fn tokens(mut text: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::with_capacity(8);
    loop {
        let start = text.trim_start_matches(is_space);
        let Some(first) = start.chars().next() else {
            return Ok(tokens);
        };
        let (kind, rest) = match first {
            '0'..='9' | '.' => decimal(start).map(|(tidy, rest)| (Kind::Decimal(tidy), rest))?,
            'a'..='z' | 'A'..='Z' => name(start)?,
            _ => symbol(first, start)?,
        };
        tokens.push(Token {
            kind,
            text: &start[..start.len() - rest.len()],
            after_space: start.len() < text.len(),
        });
        text = rest;
    }
}

fn symbol(first: char, text: &str) -> Result<(Kind, &str), String> {
    for (long, kind) in [
        ("**", Kind::Symbol('^')),
        ("//", Kind::Over),
        ("\\[Pi]", Kind::Pi),
    ] {
        if let Some(rest) = text.strip_prefix(long) {
            return Ok((kind, rest));
        }
    }
    let kind = match first {
        '+' | '*' | '/' | '^' | '√' | ',' | '(' | ')' | '[' | ']' => Kind::Symbol(first),
        '×' | '·' | '⋅' | '∗' => Kind::Symbol('*'),
        '÷' => return Err("`÷` rounds in Julia; write /".into()),
        'π' => Kind::Pi,
        'ⅈ' => Kind::I,
        'ℯ' | 'ⅇ' => Kind::E,
        '%' => return Err("write a percentage as a decimal".into()),
        _ if is_minus(first) => Kind::Symbol('-'),
        _ => {
            return Err(format!(
                "{} is not part of a number",
                quoted(&text[..first.len_utf8()])
            ));
        }
    };
    Ok((kind, &text[first.len_utf8()..]))
}

fn name(text: &str) -> Result<(Kind, &str), String> {
    let modules = ["np.", "numpy.", "math.", "cmath.", "sp.", "sympy."];
    let text = modules
        .iter()
        .find_map(|module| text.strip_prefix(module))
        .unwrap_or(text);
    let (name, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphanumeric).count());
    let kind = match &*name.to_ascii_lowercase() {
        "i" | "j" | "im" => Kind::I,
        "pi" => Kind::Pi,
        "e" => Kind::E,
        "sqrt" => Kind::Function(Function::Sqrt),
        "exp" => Kind::Function(Function::Exp),
        "cos" => Kind::Function(Function::Cos),
        "sin" => Kind::Function(Function::Sin),
        "cis" => Kind::Function(Function::Cis),
        "complex" => Kind::Function(Function::Complex),
        "fraction" | "rational" => Kind::Function(Function::Fraction),
        "float32" | "float64" | "complex64" | "complex128" => Kind::Function(Function::Type),
        "int32" | "int64" if !rest.contains(['.', '/', 'e']) => Kind::Function(Function::Type),
        "nan" | "nanj" | "nani" | "inf" | "infj" | "infi" | "infinity" | "complexinfinity"
        | "indeterminate" => {
            return Err("it is not finite".into());
        }
        _ => {
            return Err(format!(
                "{} is not i, pi, sqrt, exp, cos or sin",
                quoted(name)
            ));
        }
    };
    Ok((kind, rest))
}
