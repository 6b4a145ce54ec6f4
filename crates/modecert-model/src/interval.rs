//! Real and complex intervals, with every end rounded outward by MPFR.

use rug::float::{Constant, Round};
use rug::ops::{AssignRound, Pow};
use rug::{Float, Integer, Rational};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// A closed interval that contains a real number.
///
/// Both ends are finite. Callers keep their values far inside MPFR's exponent range, and one that did not would
/// stop the program here: a NaN must never reach a comparison, where it could skip a test.
#[derive(Clone, Debug)]
pub struct Interval {
    lo: Float,
    hi: Float,
}

fn outward<A, B>(bits: u32, lo: A, hi: B) -> Interval
where
    Float: AssignRound<A, Round = Round, Ordering = Ordering>,
    Float: AssignRound<B, Round = Round, Ordering = Ordering>,
{
    let (lo, hi) = (
        Float::with_val_round(bits, lo, Round::Down).0,
        Float::with_val_round(bits, hi, Round::Up).0,
    );
    assert!(
        lo.is_finite() && hi.is_finite(),
        "an interval left the range of MPFR"
    );
    Interval { lo, hi }
}

impl Interval {
    /// The narrowest interval around `value` with ends of `bits` bits.
    pub fn new<T: Copy>(value: T, bits: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        outward(bits, value, value)
    }

    /// (centre ± radius) · 2^−scale.
    pub fn around(centre: &Integer, radius: &Integer, scale: u32, bits: u32) -> Self {
        let Self { lo, hi } = outward(
            bits,
            Integer::from(centre - radius),
            Integer::from(centre + radius),
        );
        Self {
            lo: lo >> scale,
            hi: hi >> scale,
        }
    }

    pub(crate) fn pi(bits: u32) -> Self {
        Self::new(Constant::Pi, bits)
    }

    fn bits(&self) -> u32 {
        self.lo.prec()
    }

    /// The lower end.
    pub fn lo(&self) -> &Float {
        &self.lo
    }

    /// The upper end.
    pub fn hi(&self) -> &Float {
        &self.hi
    }

    /// Integers a and b with a ≤ x · 2^scale ≤ b.
    pub fn units(&self, scale: u32) -> (Integer, Integer) {
        let end = |x: &Float, round| {
            (x.clone() << scale)
                .to_integer_round(round)
                .expect("ends are finite")
                .0
        };
        (end(&self.lo, Round::Down), end(&self.hi, Round::Up))
    }

    /// Rational ends, on the grid of the working precision so that a tiny end stays cheap.
    pub fn ends(&self) -> (Rational, Rational) {
        let (lo, hi) = self.units(self.bits());
        (
            Rational::from(lo) >> self.bits(),
            Rational::from(hi) >> self.bits(),
        )
    }

    /// The smallest interval that contains both.
    pub fn hull(&self, other: &Self) -> Self {
        Self {
            lo: self.lo.clone().min(&other.lo),
            hi: self.hi.clone().max(&other.hi),
        }
    }

    /// max(x, y).
    pub fn max(&self, other: &Self) -> Self {
        Self {
            lo: self.lo.clone().max(&other.lo),
            hi: self.hi.clone().max(&other.hi),
        }
    }

    /// min(x, y).
    pub fn min(&self, other: &Self) -> Self {
        -(-self.clone()).max(&-other.clone())
    }

    /// |x|.
    pub fn abs(&self) -> Self {
        self.max(&-self.clone()).max(&Self::new(0, self.bits()))
    }

    /// |x|ⁿ.
    pub fn abs_pow(&self, n: u64) -> Self {
        let size = self.abs();
        outward(self.bits(), (&size.lo).pow(n), (&size.hi).pow(n))
    }

    /// √|x|.
    pub fn abs_sqrt(&self) -> Self {
        let size = self.abs();
        outward(self.bits(), size.lo.sqrt_ref(), size.hi.sqrt_ref())
    }

    /// x · factor.
    pub fn times(&self, factor: u64) -> Self {
        outward(self.bits(), &self.lo * factor, &self.hi * factor)
    }

    /// x / divisor, for a divisor above 0.
    pub fn over(&self, divisor: u64) -> Self {
        outward(self.bits(), &self.lo / divisor, &self.hi / divisor)
    }

    /// 1/x, if x is certainly above 0.
    pub fn recip(&self) -> Option<Self> {
        (self.lo > 0).then(|| outward(self.bits(), self.hi.recip_ref(), self.lo.recip_ref()))
    }

    /// eˣ. The caller keeps x below 2²⁰.
    pub fn exp(&self) -> Self {
        outward(self.bits(), self.lo.exp_ref(), self.hi.exp_ref())
    }

    /// e^(ix). Sine and cosine move by no more than their argument does.
    pub fn cis(&self) -> Rectangle {
        let bits = self.bits();
        let spread = outward(bits, &self.lo - &self.hi, &self.hi - &self.lo);
        let re = &outward(bits, self.lo.cos_ref(), self.lo.cos_ref()) + &spread;
        let im = &outward(bits, self.lo.sin_ref(), self.lo.sin_ref()) + &spread;
        Rectangle { re, im }
    }
}

impl Neg for Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval {
            lo: -self.hi,
            hi: -self.lo,
        }
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        outward(self.bits(), &self.lo + &other.lo, &self.hi + &other.hi)
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        outward(self.bits(), &self.lo - &other.hi, &self.hi - &other.lo)
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        let bits = self.bits();
        if self.lo >= 0 && other.lo >= 0 {
            return outward(bits, &self.lo * &other.lo, &self.hi * &other.hi);
        }
        let corner = |a: &Float, b: &Float| outward(bits, a * b, a * b);
        let edge = |a| corner(a, &other.lo).hull(&corner(a, &other.hi));
        edge(&self.lo).hull(&edge(&self.hi))
    }
}

/// A rectangle that contains a complex number.
#[derive(Clone, Debug)]
pub struct Rectangle {
    /// The real part.
    pub re: Interval,
    /// The imaginary part.
    pub im: Interval,
}

impl Rectangle {
    /// A real number.
    pub fn real(re: Interval) -> Self {
        Self {
            im: Interval::new(0, re.bits()),
            re,
        }
    }

    /// Whether the imaginary part is exactly 0.
    pub fn is_real(&self) -> bool {
        self.im.lo == 0 && self.im.hi == 0
    }

    /// The complex conjugate.
    pub fn conj(self) -> Self {
        Self {
            re: self.re,
            im: -self.im,
        }
    }

    /// |z|².
    pub fn norm(&self) -> Interval {
        &self.re.abs_pow(2) + &self.im.abs_pow(2)
    }

    /// z · factor.
    pub fn scaled(&self, factor: &Interval) -> Self {
        Self {
            re: &self.re * factor,
            im: &self.im * factor,
        }
    }

    /// e^z. The caller keeps the real part below 2²⁰.
    pub fn exp(&self) -> Self {
        self.im.cis().scaled(&self.re.exp())
    }
}

impl Add for &Rectangle {
    type Output = Rectangle;
    fn add(self, other: Self) -> Rectangle {
        Rectangle {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }
}

impl Mul for &Rectangle {
    type Output = Rectangle;
    fn mul(self, other: Self) -> Rectangle {
        let re = &(&self.re * &other.re) - &(&self.im * &other.im);
        Rectangle {
            re,
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}
