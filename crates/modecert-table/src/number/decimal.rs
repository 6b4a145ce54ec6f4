//! Decimals, respelled digit by digit so that nothing is rounded.

/// Reads the unsigned decimal that starts `text`. Gives its tidy spelling and what follows it.
pub(super) fn decimal(text: &str) -> Result<(String, &str), String> {
    let (whole, rest) = digits(text);
    let (part, mut rest) = rest.strip_prefix('.').map_or(("", rest), digits);
    if whole.is_empty() && part.is_empty() {
        return Err("a point needs a digit beside it".into());
    }
    if rest.starts_with('`') {
        // Mathematica's precision mark, as in 0.5`16., is no part of the value.
        rest = rest
            .trim_start_matches('`')
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    }
    let (exponent, rest) = exponent(rest).unwrap_or((0, rest));
    Ok((
        tidy(&[whole, part].concat(), exponent - part.len() as i64),
        rest,
    ))
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// `*^` is Mathematica's, `f` Julia's for single precision, and `D` Fortran's.
fn exponent(text: &str) -> Option<(i64, &str)> {
    let rest = text
        .strip_prefix(['e', 'E', 'f', 'd', 'D'])
        .or_else(|| text.strip_prefix("*^"))?;
    let (sign, rest) = match rest.strip_prefix(super::is_minus) {
        Some(rest) => (-1, rest),
        None => (1, rest.strip_prefix('+').unwrap_or(rest)),
    };
    let (size, rest) = digits(rest);
    // A size that overflows stays far past the limit, which the strict grammar then reports.
    (!size.is_empty()).then(|| (sign * i64::from(size.parse().unwrap_or(u32::MAX)), rest))
}

/// Spells `digits` · 10^`exponent`, with an exponent only where that saves many zeros.
fn tidy(digits: &str, exponent: i64) -> String {
    let digits = digits.trim_start_matches('0');
    let point = digits.len() as i64 + exponent;
    let digits = digits.trim_end_matches('0');
    let zeros = |count: i64| "0".repeat(count as usize);
    match digits.len() as i64 {
        0 => "0".into(),
        length if (length..=length + 6).contains(&point) => {
            format!("{digits}{}", zeros(point - length))
        }
        length if (1..length).contains(&point) => {
            let (whole, part) = digits.split_at(point as usize);
            format!("{whole}.{part}")
        }
        _ if (-5..=0).contains(&point) => format!("0.{}{digits}", zeros(-point)),
        1 => format!("{digits}e{}", point - 1),
        _ => format!("{}.{}e{}", &digits[..1], &digits[1..], point - 1),
    }
}
