//! The enclosure of a state whose entries are all plain decimals, in integer arithmetic.

use crate::number::Decimal;
use crate::{Gaussian, Interval, Number};
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::collections::BTreeMap;

/// The bits that a power of ten has beyond the working precision: as many as the digits that it multiplies.
const GUARD_BITS: u32 = i128::BITS;
/// The bits that the factor needs beyond the working precision, so that its own width adds less than a unit.
pub(super) const FACTOR_GUARD_BITS: u32 = 16;

/// The real and the imaginary part of each entry, row by row.
pub(super) type Rows = Vec<Vec<[Decimal; 2]>>;

pub(super) fn rows(rows: &[Vec<Number>]) -> Option<Rows> {
    rows.iter()
        .map(|row| row.iter().map(Number::decimals).collect())
        .collect()
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The exact sum of the terms, each raised to this power.
pub(super) fn sum<'a>(terms: impl Iterator<Item = &'a Decimal>, power: u32) -> Rational {
    let mut by_exponent = BTreeMap::<i32, Integer>::new();
    for term in terms {
        *by_exponent.entry(term.exponent).or_default() += Integer::from(term.digits).pow(power);
    }
    by_exponent
        .into_iter()
        .map(|(exponent, sum)| power_of_ten(exponent * power as i32) * sum)
        .sum()
}

/// Multiplies decimals by one factor, and keeps track of the error.
pub(super) struct Scaler {
    factor: Interval,
    bits: u32,
    powers: BTreeMap<i32, Power>,
}

/// The factor times a power of ten, which lies from `lo` to `hi` in units of 2^−(bits + `GUARD_BITS`).
struct Power {
    lo: Integer,
    hi: Integer,
    /// The largest size of the digits that it has multiplied.
    most_digits: u128,
}

impl Scaler {
    pub fn new(factor: Interval, bits: u32) -> Self {
        Self {
            factor,
            bits,
            powers: BTreeMap::new(),
        }
    }

    /// The factor times an entry, in units of 2^−bits.
    pub fn entry(&mut self, [re, im]: [Decimal; 2]) -> Gaussian {
        Gaussian {
            re: self.part(re),
            im: self.part(im),
        }
    }

    fn part(&mut self, Decimal { digits, exponent }: Decimal) -> Integer {
        if digits == 0 {
            return Integer::new();
        }
        let power = self.powers.entry(exponent).or_insert_with(|| {
            let ten = Interval::new(&power_of_ten(exponent), self.bits + FACTOR_GUARD_BITS);
            let (lo, hi) = (&ten * &self.factor).units(self.bits + GUARD_BITS);
            Power {
                lo,
                hi,
                most_digits: 0,
            }
        });
        power.most_digits = power.most_digits.max(digits.unsigned_abs());
        Integer::from(&power.lo * digits) >> GUARD_BITS
    }

    /// A bound on the error of every entry so far, in units of 2^−bits.
    ///
    /// A part takes `lo` for the power, which errs by at most |digits|·(hi − lo). Rounding the part down adds less than 1,
    /// and so does rounding that error down. An entry has two parts.
    pub fn radius(&self) -> Integer {
        let error = |power: &Power| {
            (Integer::from(&power.hi - &power.lo) * power.most_digits) >> GUARD_BITS
        };
        (self.powers.values().map(error).max().unwrap_or_default() + 2) * 2
    }
}
