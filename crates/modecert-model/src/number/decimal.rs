//! Numbers that are plain decimals, as programs write them. There may be a million, so they need no expression tree.

/// A longer text is left to the parser.
const LONGEST: usize = 100;
/// The digits of an exponent, which so stays within its limit.
const EXPONENT_DIGITS: usize = 3;

/// digits · 10^exponent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Decimal {
    pub digits: i128,
    pub exponent: i32,
}

/// The real and the imaginary part of a number that is written as `a`, `bi`, `a+bi` or `a-bi`, where a and the lone b
/// may be negative. The grammar gives each such text this same value.
pub(super) fn parts(text: &str) -> Option<[Decimal; 2]> {
    if text.len() > LONGEST {
        return None;
    }
    let (first, rest) = signed(text.as_bytes())?;
    let (second, rest) = match rest {
        [] => return Some([first, Decimal::default()]),
        [b'i'] => return Some([Decimal::default(), first]),
        [b'+', rest @ ..] => unsigned(rest)?,
        [b'-', ..] => signed(rest)?,
        _ => return None,
    };
    (rest == b"i").then_some([first, second])
}

/// Each of these reads from the start of a text, and gives what is left of it.
fn signed(text: &[u8]) -> Option<(Decimal, &[u8])> {
    let Some(size) = text.strip_prefix(b"-") else {
        return unsigned(text);
    };
    let (Decimal { digits, exponent }, rest) = unsigned(size)?;
    Some((
        Decimal {
            digits: -digits,
            exponent,
        },
        rest,
    ))
}

fn unsigned(text: &[u8]) -> Option<(Decimal, &[u8])> {
    let (whole, rest) = run_of_digits(text)?;
    let (part, rest) = match rest {
        [b'.', rest @ ..] => run_of_digits(rest)?,
        _ => (&[][..], rest),
    };
    let (exponent, rest) = match rest {
        [b'e', b'-', rest @ ..] => exponent(rest).map(|(size, rest)| (-size, rest))?,
        [b'e', b'+', rest @ ..] | [b'e', rest @ ..] => exponent(rest)?,
        _ => (0, rest),
    };
    let digits = value(whole.iter().chain(part))?;
    Some((
        Decimal {
            digits,
            exponent: exponent - part.len() as i32,
        },
        rest,
    ))
}

fn exponent(text: &[u8]) -> Option<(i32, &[u8])> {
    let (digits, rest) =
        run_of_digits(text).filter(|(digits, _)| digits.len() <= EXPONENT_DIGITS)?;
    Some((value(digits.iter())? as i32, rest))
}

/// At least one digit.
fn run_of_digits(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then(|| text.split_at(count))
}

fn value<'a>(mut digits: impl Iterator<Item = &'a u8>) -> Option<i128> {
    let append =
        |value: u128, digit: &u8| value.checked_mul(10)?.checked_add((digit - b'0').into());
    digits.try_fold(0, append)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Exact;
    use crate::number::parse::parse;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rug::Rational;
    use rug::ops::Pow;

    #[test]
    fn every_text_that_is_read_here_has_the_same_value_in_the_grammar() {
        let long = "170141183460469231731687303715884105727";
        let pieces = [
            "0", "7", "25", "1", "999", "1001", long, ".", "e", "e-", "-", "+", "i", "i", " ", "E",
        ];
        let (rng, mut complex) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..200_000 {
            let length = 1 + rng.next_u32() % 7;
            let text: String = (0..length)
                .map(|_| pieces[rng.next_u32() as usize % pieces.len()])
                .collect();
            let Some(read) = parts(&text) else { continue };
            let [re, im] =
                read.map(|part| Exact::from(Rational::from(10).pow(part.exponent) * part.digits));
            let value = im.times(&Exact::i()).unwrap().plus(&re).unwrap();
            let parsed = parse(&text).unwrap().exact(&mut 0).unwrap();
            assert!(parsed.negated().plus(&value).unwrap().is_zero(), "{text}");
            complex += usize::from(read.iter().all(|part| part.digits != 0));
        }
        assert!(complex > 100);
    }
}
