//! Dense linear algebra for the solvers: in `f64` for speed, and in MPFR floats for digits.
//!
//! - [`Real`] is the number type, and carries the kernels that `f64` hands to faer.
//! - [`matrix`] works over any [`Real`].
//! - [`decompose`] works in doubles, on matrices of any rank.
//! - [`stop`] ends a long computation from outside.
//!
//! Every kernel runs on one thread, so no result depends on the number of cores. Shapes that do
//! not fit are the caller's bug, and may panic.

pub mod decompose;
mod double;
pub mod matrix;
pub mod stop;
mod wide;

pub use double::{gram_solver, least_eigenvalue};
pub use wide::Wide;

use matrix::{Mat, Svd};
use nalgebra::DMatrix;
use num_traits::NumAssign;
use rayon::prelude::*;
use rug::{Float, Rational};
use std::fmt::Debug;
use std::iter::Sum;
use std::ops::Neg;

/// Solves A X = B for any B, with A factorised once. B must have as many rows as A.
pub type Solver<T> = Box<dyn Fn(&DMatrix<T>) -> DMatrix<T> + Send + Sync>;

/// A floating-point type, with the matrix kernels that are worth tuning for it.
pub trait Real:
    NumAssign + Copy + PartialOrd + Neg<Output = Self> + Sum + Debug + Send + Sync + 'static
{
    /// Bits in the significand.
    const BITS: u32;

    /// The same number, exactly.
    fn of(value: f64) -> Self;

    /// The nearest double.
    fn to_f64(self) -> f64;

    /// The nearest number of this type.
    fn from_float(value: &Float) -> Self;

    /// The same number, exactly, with a precision of [`Self::BITS`].
    fn to_float(self) -> Float;

    /// The square root, rounded to nearest. It is NaN below zero.
    fn sqrt(self) -> Self;

    /// The nearest number of another type.
    fn cast<U: Real>(self) -> U {
        if Self::BITS.min(U::BITS) == f64::MANTISSA_DIGITS {
            U::of(self.to_f64())
        } else {
            U::from_float(&self.to_float())
        }
    }

    /// A B, for complex matrices.
    fn product(a: &Mat<Self>, b: &Mat<Self>) -> Mat<Self> {
        matrix::plain_product(a, b)
    }

    /// A B, for real matrices.
    fn real_product(a: &DMatrix<Self>, b: &DMatrix<Self>) -> DMatrix<Self> {
        matrix::product_by_columns(a, b)
    }

    /// The thin decomposition of a matrix with no more columns than rows, in no promised order.
    ///
    /// `None` if an entry is not finite, the iteration does not converge, or a singular value comes
    /// out as zero. Rounding can hide a lack of rank, so this is no test of it.
    fn svd(a: &Mat<Self>) -> Option<Svd<Self>> {
        matrix::jacobi_svd(a)
    }

    /// A solver for a square matrix, by elimination with partial pivoting. If a pivot is zero, its
    /// solutions are not finite.
    fn lu(a: DMatrix<Self>) -> Solver<Self> {
        matrix::plain_lu(a)
    }

    /// A solver for a symmetric positive definite matrix, by Cholesky factorisation.
    ///
    /// Only the lower triangle is read. `None` if an entry there is not finite, or if the matrix is
    /// not positive definite at this precision.
    fn positive_solver(a: DMatrix<Self>) -> Option<Solver<Self>> {
        matrix::plain_positive_solver(a)
    }

    /// The number n, which is exact up to 2⁵³.
    #[inline]
    fn count(n: usize) -> Self {
        Self::of(n as f64)
    }

    /// The number of this type that is nearest to an exact one.
    fn exact(value: &Rational) -> Self {
        Self::from_float(&Float::with_val(Self::BITS, value))
    }

    /// The unit roundoff, 2^−[`BITS`](Self::BITS).
    #[inline]
    fn epsilon() -> Self {
        // In two halves, because the whole power may be too small for a double.
        Self::of(0.5f64.powi(Self::BITS as i32 / 2))
            * Self::of(0.5f64.powi(Self::BITS.div_ceil(2) as i32))
    }

    /// The absolute value.
    #[inline]
    fn abs(self) -> Self {
        if self < Self::zero() { -self } else { self }
    }

    /// The larger number, or `self` if either is NaN.
    #[inline]
    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// The smaller number, or `self` if either is NaN.
    #[inline]
    fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

/// The largest value, or 0 if none is positive. NaNs are passed over.
pub fn largest<T: Real>(values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::zero(), T::max)
}

/// Σ a_i b_i, over the length of the shorter slice.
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
    let f = |item| {
        stop::checkpoint();
        f(item)
    };
    if heavy && items.len() > 1 {
        let guard = stop::current();
        items
            .into_par_iter()
            .map(|item| stop::under(guard.clone(), || f(item)))
            .collect()
    } else {
        items.into_iter().map(f).collect()
    }
}
