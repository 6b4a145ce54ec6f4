//! The numbers that the solvers run on: `f64` for speed, and MPFR floats for digits.

mod double;
pub mod matrix;
mod wide;

pub use double::least_eigenvalue;
pub use wide::Wide;

use matrix::{Mat, Svd};
use nalgebra::DMatrix;
use num_traits::NumAssign;
use rayon::prelude::*;
use rug::{Float, Rational};
use std::fmt::Debug;
use std::iter::Sum;
use std::ops::Neg;

/// Solves A X = B for any B, with A factorised once.
pub type Solver<T> = Box<dyn Fn(&DMatrix<T>) -> DMatrix<T> + Send + Sync>;

/// A floating-point type, with the matrix kernels that are worth tuning for it.
pub trait Real:
    NumAssign + Copy + PartialOrd + Neg<Output = Self> + Sum + Debug + Send + Sync + 'static
{
    /// Bits in the significand.
    const BITS: u32;

    fn of(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn from_float(value: &Float) -> Self;
    fn to_float(self) -> Float;
    fn sqrt(self) -> Self;

    fn product(a: &Mat<Self>, b: &Mat<Self>) -> Mat<Self> {
        matrix::plain_product(a, b)
    }

    /// The thin decomposition of a matrix with no more columns than rows, if it has full rank.
    fn svd(a: &Mat<Self>) -> Option<Svd<Self>> {
        matrix::jacobi_svd(a)
    }

    fn lu(a: DMatrix<Self>) -> Solver<Self> {
        matrix::plain_lu(a)
    }

    fn count(n: usize) -> Self {
        Self::of(n as f64)
    }

    fn exact(value: &Rational) -> Self {
        Self::from_float(&Float::with_val(Self::BITS, value))
    }

    /// The unit roundoff.
    fn epsilon() -> Self {
        Self::of(0.5f64.powi(Self::BITS as i32 / 2))
            * Self::of(0.5f64.powi(Self::BITS.div_ceil(2) as i32))
    }

    fn abs(self) -> Self {
        if self < Self::zero() { -self } else { self }
    }

    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

/// The largest value, or 0 if none is positive.
pub fn largest<T: Real>(values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::zero(), T::max)
}

/// Σ a_i b_i.
pub fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum()
}

/// Maps in order, on all cores if the work is `heavy` enough to repay waking them.
pub fn map<A: Send, B: Send>(
    items: impl IntoIterator<Item = A>,
    heavy: bool,
    f: impl Fn(A) -> B + Sync + Send,
) -> Vec<B> {
    let items: Vec<A> = items.into_iter().collect();
    if heavy && items.len() > 1 {
        items.into_par_iter().map(f).collect()
    } else {
        items.into_iter().map(f).collect()
    }
}
