//! MPFR floats that are `Copy`, so that one source serves them and `f64`, and no operation allocates.
#![allow(
    unsafe_code,
    reason = "MPFR's custom interface lets the limbs live inside the value"
)]

use super::Real;
use gmp_mpfr_sys::gmp::{LIMB_BITS, limb_t};
use gmp_mpfr_sys::mpfr::{self, exp_t, mpfr_t, rnd_t::RNDN};
use num_traits::{Num, One, Zero};
use rug::Float;
use std::cmp::Ordering;
use std::ffi::c_int;
use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};
use std::ptr::NonNull;

/// A float with a significand of `LIMBS` limbs, rounded to nearest.
#[derive(Clone, Copy, Debug)]
pub struct Wide<const LIMBS: usize> {
    sign: c_int,
    exp: exp_t,
    limbs: [limb_t; LIMBS],
}

impl<const LIMBS: usize> Wide<LIMBS> {
    /// A view that MPFR may read, but not write, while `self` is borrowed.
    fn raw(&self) -> mpfr_t {
        mpfr_t {
            prec: Self::BITS as _,
            sign: self.sign,
            exp: self.exp,
            d: NonNull::from(&self.limbs).cast(),
        }
    }

    /// The value that `set` writes. An MPFR function fills in its result and never resizes it.
    fn written_by(set: impl FnOnce(*mut mpfr_t) -> c_int) -> Self {
        let mut limbs = [0; LIMBS];
        let mut raw = mpfr_t {
            prec: Self::BITS as _,
            sign: 1,
            exp: 0,
            d: NonNull::from(&mut limbs).cast(),
        };
        set(&mut raw);
        Self {
            sign: raw.sign,
            exp: raw.exp,
            limbs,
        }
    }
}

// SAFETY, for every block below: each operand is a `raw` view of a live value that MPFR wrote, or a live
// `Float`, and each result has room for its precision.
impl<const LIMBS: usize> Real for Wide<LIMBS> {
    const BITS: u32 = LIMBS as u32 * LIMB_BITS as u32;

    #[inline(never)]
    fn of(value: f64) -> Self {
        Self::written_by(|result| unsafe { mpfr::set_d(result, value, RNDN) })
    }

    fn to_f64(self) -> f64 {
        unsafe { mpfr::get_d(&self.raw(), RNDN) }
    }

    #[inline(never)]
    fn from_float(value: &Float) -> Self {
        Self::written_by(|result| unsafe { mpfr::set(result, value.as_raw(), RNDN) })
    }

    #[inline(never)]
    fn to_float(self) -> Float {
        let mut value = Float::new(Self::BITS);
        unsafe { mpfr::set(value.as_raw_mut(), &self.raw(), RNDN) };
        value
    }

    fn sqrt(self) -> Self {
        Self::written_by(|result| unsafe { mpfr::sqrt(result, &self.raw(), RNDN) })
    }
}

macro_rules! operators {
    ($($op:ident $method:ident $assign:ident $assign_method:ident $mpfr:ident;)*) => {$(
        impl<const LIMBS: usize> $op for Wide<LIMBS> {
            type Output = Self;
            // Each is a call into MPFR anyway, and a copy at every use would triple the time of a build.
#[inline(never)]
fn $method(self, other: Self) -> Self {
                Self::written_by(|result| unsafe { mpfr::$mpfr(result, &self.raw(), &other.raw(), RNDN) })
            }
        }
        impl<const LIMBS: usize> $assign for Wide<LIMBS> {
            fn $assign_method(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign add;
    Sub sub SubAssign sub_assign sub;
    Mul mul MulAssign mul_assign mul;
    Div div DivAssign div_assign div;
    Rem rem RemAssign rem_assign fmod;
}

impl<const LIMBS: usize> Neg for Wide<LIMBS> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            sign: -self.sign,
            ..self
        }
    }
}

impl<const LIMBS: usize> PartialOrd for Wide<LIMBS> {
    #[inline(never)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.raw(), other.raw());
        unsafe { (mpfr::unordered_p(&a, &b) == 0).then(|| mpfr::cmp(&a, &b).cmp(&0)) }
    }
}

impl<const LIMBS: usize> PartialEq for Wide<LIMBS> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<const LIMBS: usize> Zero for Wide<LIMBS> {
    fn zero() -> Self {
        Self::of(0.0)
    }

    fn is_zero(&self) -> bool {
        unsafe { mpfr::zero_p(&self.raw()) != 0 }
    }
}

impl<const LIMBS: usize> One for Wide<LIMBS> {
    fn one() -> Self {
        Self::of(1.0)
    }
}

impl<const LIMBS: usize> Num for Wide<LIMBS> {
    type FromStrRadixErr = rug::float::ParseFloatError;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        Ok(Self::from_float(&Float::with_val(
            Self::BITS,
            Float::parse_radix(text, radix as i32)?,
        )))
    }
}

impl<const LIMBS: usize> std::iter::Sum for Wide<LIMBS> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_is_that_of_rug_at_the_same_precision() {
        type W = Wide<3>;
        let float = |x: f64| Float::with_val(W::BITS, x);
        let ours = (W::of(2.0).sqrt() / W::of(-3.0) + W::of(0.1)) * W::of(7.0) - W::one();
        assert_eq!(
            ours.to_float(),
            (float(2.0).sqrt() / float(-3.0) + float(0.1)) * float(7.0) - float(1.0)
        );
        assert!(ours < W::zero() && -ours > W::zero() && (ours + -ours).is_zero());
        assert_eq!(W::of(-1.0).sqrt().partial_cmp(&W::one()), None);
    }
}
