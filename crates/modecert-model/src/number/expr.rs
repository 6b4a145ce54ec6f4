//! The tree of an expression, and its two readings: an enclosure and, where there is one, a closed form.

use super::Exact;
use crate::{Interval, Rectangle};
use rug::Rational;

/// No intermediate value may pass 2^MAGNITUDE, nor may a divisor fall below its inverse.
const MAGNITUDE: i32 = 8192;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Rational(Rational),
    I,
    Pi,
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Power(Box<Expr>, u32),
    Recip(Box<Expr>),
    Conj(Box<Expr>),
    Sqrt(Box<Expr>),
    Exp(Box<Expr>),
    Cos(Box<Expr>),
}

impl Expr {
    pub fn ratio(numerator: i64, denominator: u64) -> Self {
        Self::Rational((numerator, denominator).into())
    }

    pub fn times(self, other: Self) -> Self {
        Self::Product(vec![self, other])
    }

    pub fn negated(self) -> Self {
        Self::ratio(-1, 1).times(self)
    }

    /// e^(i·self).
    pub fn cis(self) -> Self {
        Self::Exp(Self::I.times(self).into())
    }

    /// 1/√self.
    pub fn inverse_root(self) -> Self {
        Self::Recip(Self::Sqrt(self.into()).into())
    }

    pub fn enclose(&self, bits: u32) -> Result<Rectangle, &'static str> {
        let real = |value: i32| Rectangle::real(Interval::new(value, bits));
        let value = match self {
            Self::Rational(value) => Rectangle::real(Interval::new(value, bits)),
            Self::I => Rectangle {
                re: Interval::new(0, bits),
                im: Interval::new(1, bits),
            },
            Self::Pi => Rectangle::real(Interval::pi(bits)),
            Self::Sum(terms) => terms
                .iter()
                .try_fold(real(0), |sum, x| x.enclose(bits).map(|x| &sum + &x))?,
            Self::Product(all) => all
                .iter()
                .try_fold(real(1), |part, x| x.enclose(bits).map(|x| &part * &x))?,
            Self::Power(base, n) => {
                let base = base.enclose(bits)?;
                let step = |x: Rectangle, bit: u32| {
                    if n >> bit & 1 == 1 {
                        &(&x * &x) * &base
                    } else {
                        &x * &x
                    }
                };
                (0..u32::BITS - n.leading_zeros()).rev().fold(real(1), step)
            }
            Self::Recip(x) => {
                let x = x.enclose(bits)?;
                let norm = Some(x.norm()).filter(|norm| norm.lo().get_exp() > Some(-2 * MAGNITUDE));
                x.conj().scaled(
                    &norm
                        .and_then(|norm| norm.recip())
                        .ok_or("it divides by zero")?,
                )
            }
            Self::Conj(x) => x.enclose(bits)?.conj(),
            Self::Sqrt(x) => match x.enclose(bits)? {
                x if *x.re.lo() >= 0 && x.is_real() => Rectangle::real(x.re.abs_sqrt()),
                _ => return Err("sqrt needs a real argument that is certainly not negative"),
            },
            Self::Exp(x) => match x.enclose(bits)? {
                x if *x.re.hi() <= MAGNITUDE => x.exp(),
                _ => return Err("it is too large"),
            },
            Self::Cos(x) => match x.enclose(bits)? {
                x if x.is_real() => Rectangle::real(x.re.cis().re),
                _ => return Err("sin and cos need a real argument"),
            },
        };
        let ends = [value.re.lo(), value.re.hi(), value.im.lo(), value.im.hi()];
        let moderate = ends
            .iter()
            .all(|end| end.is_finite() && end.get_exp() <= Some(MAGNITUDE));
        if moderate {
            Ok(value)
        } else {
            Err("it is too large")
        }
    }

    /// Adds the cost to `work`, since a short expression can be slow and a checker may meet it many times.
    pub fn exact(&self, work: &mut u64) -> Option<Exact> {
        let value = match self {
            Self::Rational(value) => Some(value.clone().into()),
            Self::I => Some(Exact::i()),
            Self::Pi => Some(Exact::pi()),
            Self::Sum(terms) => terms
                .iter()
                .try_fold(Exact::integer(0), |sum, x| sum.plus(&x.exact(work)?)),
            Self::Product(all) => all
                .iter()
                .try_fold(Exact::integer(1), |part, x| part.times(&x.exact(work)?)),
            Self::Power(base, n) => base.exact(work)?.power((*n).into()),
            Self::Recip(x) => x.exact(work)?.recip(),
            Self::Conj(x) => Some(x.exact(work)?.conj()),
            Self::Sqrt(x) => x.exact(work)?.sqrt(),
            Self::Exp(x) => x.exact(work)?.exp(),
            Self::Cos(x) => {
                let wave = Exact::i().times(&x.exact(work)?)?.exp()?;
                wave.plus(&wave.conj())?
                    .times(&Rational::from((1, 2)).into())
            }
        }?;
        *work += value.cost();
        Some(value)
    }
}
