//! The overlaps of the groups of modes, their powers, and the checker's bounds on those, in floats.

use super::groups;
use crate::Error;
use crate::envelope::CHORD_DIVISOR;
use crate::round::floats;
use modecert_linalg::matrix::{Mat, inner};
use modecert_linalg::{Real, largest};
use modecert_model::{Gaussian, Kets, Likeness, Matrix, Problem};
use num_complex::Complex;
use rug::{Float, Integer, Rational};

/// Bits of K beyond those of the floats, so that K − 1 keeps its accuracy when modes are nearly identical.
const OVERLAP_GUARD_BITS: u32 = 96;
/// Above this (b − a)² |k − 1|², the checker bounds an entry by its modulus and not by its chord. The two must agree.
const FAST_CURVE: f64 = 7.0;

pub struct Overlaps<T> {
    /// The modes in each group.
    pub members: Vec<Vec<usize>>,
    /// K − 1, which keeps its relative accuracy when modes are nearly identical.
    offsets: Mat<T>,
    /// The diagonal, which is 1 but for the kets of mixed states.
    diagonal: Vec<T>,
}

impl<T: Real> Overlaps<T> {
    const BITS: u32 = T::BITS + OVERLAP_GUARD_BITS;

    /// Groups the modes that are alike.
    pub fn new(problem: &Problem, likeness: Likeness) -> Result<Self, Error> {
        let (members, k) = groups::find(problem, likeness, Self::BITS)?;
        Ok(Self::of(members, &k))
    }

    /// Takes the groups as they are given.
    pub fn on(problem: &Problem, members: Vec<Vec<usize>>) -> Result<Self, Error> {
        let chosen: Vec<usize> = members.iter().map(|group| group[0]).collect();
        let k = problem.statement().modes.enclose(&chosen, Self::BITS)?;
        Ok(Self::of(members, &k.centre))
    }

    /// The inner products of kets, each of which is a group.
    pub fn of_kets(kets: &Kets) -> Result<Self, Error> {
        let members = (0..kets.owners.len()).map(|ket| vec![ket]).collect();
        let gram = kets.gram(Self::BITS)?.centre;
        let diagonal = floats::<T>(&gram).diagonal().iter().map(|z| z.re).collect();
        Ok(Self {
            diagonal,
            ..Self::of(members, &gram)
        })
    }

    fn of(members: Vec<Vec<usize>>, k: &Matrix) -> Self {
        let one = Integer::from(1) << k.scale();
        let offset = |z: &Gaussian| Gaussian {
            re: (&z.re - &one).into(),
            im: z.im.clone(),
        };
        let offsets = floats(&Matrix::hermitian(members.len(), k.scale(), |i, j| {
            offset(&k[(i, j)])
        }));
        Self {
            diagonal: vec![T::one(); members.len()],
            members,
            offsets,
        }
    }

    pub fn order(&self) -> usize {
        self.members.len()
    }

    /// The largest |1 − k|: how far one more photon can move an entry of Kⁿ.
    pub fn pace(&self) -> f64 {
        largest(self.offsets.iter().map(Complex::norm_sqr))
            .to_f64()
            .sqrt()
    }

    /// Makes K into (1 − η) + ηK, whose powers are those of K averaged over a loss η.
    pub fn dilute(&mut self, eta: &Rational) {
        let eta = T::exact(eta);
        self.offsets.apply(|offset| *offset = offset.scale(eta));
    }

    /// Kⁿ. Squares and multiplies in the offsets: (1 + a)(1 + b) = 1 + (a + b + ab).
    pub fn power(&self, n: u64) -> Mat<T> {
        let times = |a: Complex<T>, b: Complex<T>| a + b + a * b;
        self.entrywise(|offset| {
            let step = |x, bit: u32| {
                if n >> bit & 1 == 1 {
                    times(times(x, x), offset)
                } else {
                    times(x, x)
                }
            };
            (0..u64::BITS - n.leading_zeros())
                .rev()
                .fold(T::zero().into(), step)
                + T::one()
        })
    }

    /// The Gram matrix of coherent states.
    pub fn coherent(&self, mean: &Rational) -> Mat<T> {
        self.entrywise(|offset| {
            let size = (offset.re.to_float() * mean).exp();
            let (sin, cos) = (offset.im.to_float() * mean).sin_cos(Float::new(T::BITS));
            Complex::new(T::from_float(&(cos * &size)), T::from_float(&(sin * &size)))
        })
    }

    /// Given Kⁿ, a bound on Tr(Y K^m) for every m ≥ n.
    pub fn tail(&self, y: &Mat<T>, gram: &Mat<T>) -> T {
        y.trace().re + self.off_diagonal(y, gram, |_| T::one())
    }

    /// The ends of a straight line that lies above Tr(Y K^m) for all m from a to b.
    pub fn between(&self, y: &Mat<T>, a: u64, b: u64) -> [T; 2] {
        let curve = |offset: Complex<T>| offset.norm_sqr() * T::of(((b - a) as f64).powi(2));
        let is_fast = |offset| curve(offset) > T::of(FAST_CURVE);
        let grams = [self.power(a), self.power(b)];
        let rise = self.off_diagonal(y, &grams[0], |offset| {
            if is_fast(offset) {
                T::one()
            } else {
                curve(offset) / T::of(CHORD_DIVISOR)
            }
        });
        let slow = y.zip_map(&self.offsets, |y, offset| {
            if is_fast(offset) { T::zero().into() } else { y }
        });
        grams.map(|gram| inner(&slow, &gram) + rise)
    }

    /// Σ_(i≠j) |Y_ij| |G_ij| · factor(k_ij − 1).
    fn off_diagonal(&self, y: &Mat<T>, gram: &Mat<T>, factor: impl Fn(Complex<T>) -> T) -> T {
        let term = |at: (usize, usize)| {
            (y[at].norm_sqr() * gram[at].norm_sqr()).sqrt() * factor(self.offsets[at])
        };
        let below = (0..self.order()).flat_map(|j| (j + 1..self.order()).map(move |i| (i, j)));
        below.map(term).sum::<T>() * T::of(2.0)
    }

    /// The Hermitian matrix that has `f(k − 1)` for each overlap k.
    fn entrywise(&self, f: impl Fn(Complex<T>) -> Complex<T>) -> Mat<T> {
        let mut result = Mat::identity(self.order(), self.order());
        for j in 0..self.order() {
            result[(j, j)] = self.diagonal[j].into();
            for i in j + 1..self.order() {
                result[(i, j)] = f(self.offsets[(i, j)]);
                result[(j, i)] = result[(i, j)].conj();
            }
        }
        result
    }
}
