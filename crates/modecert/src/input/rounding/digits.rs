//! Entries as doubles, and what their digits tell of rounding.

use crate::error::Result;
use crate::input::words::places;
use modecert_linalg::largest;
use modecert_linalg::matrix::Mat;
use modecert_model::{Exact, Number};
use num_complex::Complex64;
use std::ops::RangeInclusive;

/// The precision at which an entry is evaluated, on its way to a double.
pub const READING_BITS: u32 = 128;
/// The precision at which entries are compared if they have no closed form.
const COMPARING_BITS: u32 = 256;
/// Such entries are equal if they are closer than this.
const INDISTINGUISHABLE: f64 = 1e-70;

/// Shorter decimals, such as 0.5, are taken to have lost trailing zeros.
const FEWEST_PLACES: i32 = 3;
/// An entry that is printed in full seldom ends in more zeros than this.
const LOST_ZEROS: usize = 2;
/// A float of single precision that is no round number ends in fewer zero bits than this.
const ROUND_BITS: u32 = 8;
/// The error of an entry that has been through doubles, however it was printed.
pub const DOUBLE_ERROR: f64 = 2e-15;
/// The significant digits of a double in full, from its shortest form to that of `numpy.savetxt`.
const DOUBLE_DIGITS: RangeInclusive<usize> = 16..=19;
/// Decimals with fewer significant digits may well be typed, and meant exactly.
const PRINTED_DIGITS: usize = 7;
/// So may longer ones with such a run, like 0.499999999999.
const TYPED_RUNS: [&str; 2] = ["0000", "9999"];
/// Arithmetic in wide floats leaves an error of this many half units in the last place that is printed.
const WIDE_ULPS: f64 = 100.0;
/// The error of an entry that has been through single precision, relative to the trace.
const SINGLE_ERROR: f64 = 1e-7;

/// The real and the imaginary part of an entry like `0.5-2e-7i`, each with its sign. `None` for other spellings.
fn parts(text: &str) -> Option<[&str; 2]> {
    let parts = match text.strip_suffix('i') {
        None => [text, "0"],
        Some(both) => {
            let is_cut = |pair: &[u8]| matches!(pair, [b'0'..=b'9', b'+' | b'-']);
            match both.as_bytes().windows(2).position(is_cut) {
                Some(end) => [&both[..=end], both[end + 1..].trim_start_matches('+')],
                None => ["0", both],
            }
        }
    };
    parts
        .iter()
        .all(|part| part.parse::<f64>().is_ok())
        .then_some(parts)
}

fn in_double(entry: &Number) -> Result<Complex64> {
    if let Some([Ok(re), Ok(im)]) = parts(entry.as_str()).map(|parts| parts.map(str::parse)) {
        return Ok(Complex64::new(re, im));
    }
    let z = entry.enclose(READING_BITS)?;
    let [re, im] = [z.re, z.im].map(|part| {
        let may_be_zero = *part.lo() <= 0 && *part.hi() >= 0;
        if may_be_zero { 0.0 } else { part.lo().to_f64() }
    });
    Ok(Complex64::new(re, im))
}

pub fn in_doubles(rows: &[Vec<Number>]) -> Result<Mat<f64>> {
    let entries = rows
        .iter()
        .flatten()
        .map(in_double)
        .collect::<Result<Vec<_>>>()?;
    Ok(Mat::from_row_slice(rows.len(), rows[0].len(), &entries))
}

/// The shortest decimal that rounds to `z`.
pub fn number(z: Complex64) -> Result<Number> {
    let text = if z.im == 0.0 {
        format!("{:?}", z.re)
    } else {
        format!("{:?}{:+?}i", z.re, z.im)
    };
    Ok(text.parse()?)
}

/// Whether a is the conjugate of b. Decimals that are spelled so need no arithmetic.
pub fn are_conjugates(a: &Number, b: &Number) -> bool {
    let are_opposite = |x: &str, y: &str| x.strip_prefix('-') == Some(y) || (x, y) == ("0", "0");
    match (parts(a.as_str()), parts(b.as_str())) {
        (Some([a_re, a_im]), Some([b_re, b_im])) => {
            a_re == b_re && (are_opposite(a_im, b_im) || are_opposite(b_im, a_im))
        }
        _ => have_conjugate_values(a, b),
    }
}

/// Whether a is the conjugate of b, in closed form or else to within [`INDISTINGUISHABLE`].
fn have_conjugate_values(a: &Number, b: &Number) -> bool {
    let in_closed_form = || {
        let minus_conjugate = b.exact()?.conj().times(&Exact::integer(-1))?;
        let gap = a.exact()?.plus(&minus_conjugate)?.norm()?;
        Some(gap.rational()? == 0)
    };
    let in_digits = || {
        let (a, b) = (
            a.enclose(COMPARING_BITS).ok()?,
            b.enclose(COMPARING_BITS).ok()?,
        );
        let gap = [&a.re - &b.re, &a.im + &b.im];
        Some(gap.iter().all(|part| *part.abs().hi() < INDISTINGUISHABLE))
    };
    in_closed_form().or_else(in_digits).unwrap_or(false)
}

/// The error that printing has left in each entry: half a unit in the last place.
pub fn printing_error(k: &[Vec<Number>]) -> f64 {
    half_unit(k).max(half_unit_of_largest(k)).max(DOUBLE_ERROR)
}

/// The real and imaginary parts of the entries that are plain decimals.
fn decimals(rows: &[Vec<Number>]) -> Vec<&str> {
    rows.iter()
        .flatten()
        .filter_map(|entry| parts(entry.as_str()))
        .flatten()
        .collect()
}

/// The most significant digits that any part of an entry has.
pub fn most_digits(rows: &[Vec<Number>]) -> usize {
    decimals(rows)
        .iter()
        .map(|part| significant(part).len())
        .max()
        .unwrap_or(0)
}

/// Where entries are printed to so many significant digits, the largest has the fewest places, and the largest error.
fn half_unit_of_largest(rows: &[Vec<Number>]) -> f64 {
    let parts: Vec<(usize, f64)> = decimals(rows)
        .iter()
        .filter_map(|part| Some((significant(part).len(), part.parse::<f64>().ok()?.abs())))
        .collect();
    let most = parts.iter().map(|&(digits, _)| digits).max().unwrap_or(0);
    if most <= FEWEST_PLACES as usize {
        return 0.0;
    }
    // A much shorter entry, such as 1, is exact.
    let full = parts
        .iter()
        .filter(|(digits, _)| digits + LOST_ZEROS >= most);
    let exponent = largest(full.map(|&(_, size)| size)).log10().floor();
    0.5 * 10f64.powf((exponent + 1.0 - most as f64).min(-f64::from(FEWEST_PLACES)))
}

fn half_unit(k: &[Vec<Number>]) -> f64 {
    let mut all: Vec<i32> = k
        .iter()
        .flatten()
        .filter_map(finest_places)
        .filter(|&places| places > 0)
        .collect();
    all.sort_unstable();
    // Printing to so many significant digits gives small entries more places, so the median is the fair count.
    let median = all.get(all.len() / 2);
    let half_unit = |&places: &i32| 0.5 * 0.1f64.powi(places.max(FEWEST_PLACES));
    median.map_or(0.0, half_unit)
}

/// The decimal places of the real or the imaginary part, whichever has more.
fn finest_places(entry: &Number) -> Option<i32> {
    // The sign of an exponent hides as `~` while the other signs split the parts.
    let text = entry.to_string().replace("e-", "e~");
    text.split(['+', '-', 'i'])
        .filter_map(|part| places(&part.replace('~', "-")))
        .max()
}

/// The error in each entry, relative to the `trace`, if their digits show that a program has rounded them.
pub fn evident_error(rows: &[Vec<Number>], trace: f64) -> Option<f64> {
    let all = decimals(rows);
    let decimals = || all.iter().copied();
    let is_printed = |digits: String| {
        digits.len() >= PRINTED_DIGITS && !TYPED_RUNS.iter().any(|run| digits.contains(run))
    };
    if are_widened_singles(&all) {
        Some(SINGLE_ERROR)
    } else if decimals().any(|part| DOUBLE_DIGITS.contains(&significant(part).len())) {
        Some(DOUBLE_ERROR)
    } else if !decimals().map(significant).any(is_printed) {
        None
    } else if decimals().all(is_single) {
        Some(SINGLE_ERROR)
    } else {
        Some(printing_error(rows) / trace)
    }
}

/// The error in each entry if they come from floats that are wider than doubles, and so show what doubles cannot.
pub fn wide_error(rows: &[Vec<Number>]) -> Option<f64> {
    let all = decimals(rows);
    let decimals = || all.iter().copied();
    let is_wide = |decimal: &str| {
        let digits = significant(decimal);
        let as_double = |double: f64| significant(&format!("{double:.*e}", digits.len() - 1));
        digits.len() > *DOUBLE_DIGITS.end() && decimal.parse().map(as_double) != Ok(digits.clone())
    };
    let is_double = |decimal: &str| DOUBLE_DIGITS.contains(&significant(decimal).len());
    (decimals().any(is_wide) && !decimals().any(is_double)).then(|| WIDE_ULPS * half_unit(rows))
}

fn significant(decimal: &str) -> String {
    let mantissa = decimal.split('e').next().unwrap_or_default();
    mantissa.trim_matches(['-', '.', '0']).replace('.', "")
}

/// Whether the decimal is the shortest one for some float of single precision.
fn is_single(decimal: &str) -> bool {
    decimal
        .parse::<f32>()
        .is_ok_and(|single| single.to_string().parse::<f64>() == decimal.parse())
}

/// Whether the decimals are doubles that were made from floats of single precision.
fn are_widened_singles(decimals: &[&str]) -> bool {
    let single = |decimal: &&str| {
        let double: f64 = decimal.parse().ok()?;
        Some(double as f32).filter(|&single| f64::from(single) == double)
    };
    let singles: Option<Vec<f32>> = decimals.iter().map(single).collect();
    singles.is_some_and(|singles| {
        singles
            .iter()
            .any(|single| single.to_bits().trailing_zeros() < ROUND_BITS)
    })
}
