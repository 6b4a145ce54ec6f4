//! One number, in the spelling of any of the supported languages.

mod decimal;
mod lex;
mod parse;
mod term;

pub(crate) use lex::{is_minus, is_space};

use crate::error::{Error, at_most};
use modecert_model::{Number, limits};

/// The precision at which an expression is tried, to report `1/0` while its place is known.
const TRIAL_BITS: u32 = 128;

/// Reads one number, such as `0.3+0.4j`, `1/Sqrt[2]`, `π/3`, `2**-1` or `np.pi`.
///
/// The result has exactly the value written, in a tidy spelling. A decimal comma is refused,
/// and so is a spelling like `4/5i` on which languages disagree.
pub fn number(text: &str) -> Result<Number, Error> {
    at_most(
        "the characters in a number",
        text.len(),
        limits::NUMBER_LENGTH,
    )?;
    let refused = |reason| Error::Number {
        text: text.into(),
        reason,
    };
    let from_model = |error| match error {
        modecert_model::Error::Number { reason, .. } => refused(reason),
        limit => Error::Limit(limit),
    };
    let strict = translate(text).map_err(refused)?;
    let number: Number = strict.parse().map_err(from_model)?;
    if strict.contains(['/', '(', '^']) {
        number.enclose(TRIAL_BITS).map_err(from_model)?;
    }
    Ok(number)
}

/// What [`number`] gives for two plain decimals, each with its sign, without the work of translating.
///
/// `None` leaves the number to [`number`].
pub(crate) fn from_parts(re: &str, im: &str) -> Option<Number> {
    let tidy = |part: &str| decimal::decimal(part.get(1..)?).ok().map(|(size, _)| size);
    let (re_size, im_size) = (tidy(re)?, tidy(im)?);
    let re_sign = if re.starts_with('-') { "-" } else { "" };
    let text = match (&*re_size, &*im_size) {
        ("0", "0") => re_size,
        ("0", _) | (_, "1") => return None,
        (_, "0") => [re_sign, &re_size].concat(),
        _ => [re_sign, &re_size, &im[..1], &im_size, "i"].concat(),
    };
    text.parse().ok()
}

/// The number with these real and imaginary parts, which must both be real.
pub(crate) fn from_numbers(re: &Number, im: &Number) -> Result<Number, Error> {
    if let Some(part) = [re, im].into_iter().find(|part| !is_real(part)) {
        return Err(Error::Number {
            text: part.to_string(),
            reason: "a real or imaginary part cannot be complex".into(),
        });
    }
    let signed = |part: &Number| {
        let text = part.to_string();
        text.parse::<f64>().ok()?;
        Some(if text.starts_with('-') {
            text
        } else {
            format!("+{text}")
        })
    };
    match signed(re).zip(signed(im)) {
        Some((re, im)) => from_parts(&re, &im).map_or_else(|| number(&format!("{re}{im}*i")), Ok),
        None => number(&format!("({re})+({im})*i")),
    }
}

pub(crate) fn is_real(number: &Number) -> bool {
    number.to_string().parse::<f64>().is_ok()
        || number
            .enclose(TRIAL_BITS)
            .is_ok_and(|value| value.im.lo().is_zero() && value.im.hi().is_zero())
}

/// Whether `text` is spelled as a number, whatever its value.
pub(crate) fn is_number(text: &str) -> bool {
    text.len() <= limits::NUMBER_LENGTH && translate(text).is_ok()
}

fn translate(text: &str) -> Result<String, String> {
    parse::strict(&lex::tokens(text)?)
}
