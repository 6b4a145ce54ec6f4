//! The overlaps of the groups of modes, their powers, and the checker's bounds on those, in floats.

use super::dimming::{Dimmed, Dimming, dimmed};
use super::groups;
use crate::Error;
use crate::envelope::CHORD_DIVISOR;
use crate::round::floats;
use modecert_linalg::matrix::{Mat, inner};
use modecert_linalg::{Real, dot, largest};
use modecert_model::{Fraction, Gaussian, Kets, Likeness, Matrix, Problem};
use num_complex::Complex;
use rug::{Float, Integer, Rational};

/// Bits of K beyond those of the floats, so that K − 1 keeps its accuracy when modes are nearly identical.
const OVERLAP_GUARD_BITS: u32 = 96;
/// Above this (b − a)² |k − 1|², the checker bounds an entry by its modulus and not by its chord. The two must agree.
const FAST_CURVE: f64 = 7.0;
/// No overlap moves faster, and no photon number may be skipped where the losses differ.
const FASTEST_PACE: f64 = 2.0;

pub struct Overlaps<T> {
    /// The modes in each group.
    pub members: Vec<Vec<usize>>,
    /// K − 1, which keeps its relative accuracy when modes are nearly identical.
    offsets: Mat<T>,
    /// The diagonal, which is 1 but for the kets of mixed states.
    diagonal: Vec<T>,
    /// The loss of each group, where those differ.
    pub dimming: Option<Dimming>,
}

impl<T: Real> Overlaps<T> {
    const BITS: u32 = T::BITS + OVERLAP_GUARD_BITS;

    /// Groups the modes that are alike.
    pub fn new(problem: &Problem, likeness: Likeness) -> Result<Self, Error> {
        let (members, k) = groups::find(problem, likeness, Self::BITS)?;
        Ok(Self::of(members, &k).dimmed_as_in(problem))
    }

    /// Takes the groups as they are given.
    pub fn on(problem: &Problem, members: Vec<Vec<usize>>) -> Result<Self, Error> {
        let chosen: Vec<usize> = members.iter().map(|group| group[0]).collect();
        let k = problem.statement().modes.enclose(&chosen, Self::BITS)?;
        Ok(Self::of(members, &k.centre).dimmed_as_in(problem))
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
            dimming: None,
        }
    }

    fn dimmed_as_in(mut self, problem: &Problem) -> Self {
        let of_groups = |etas: &[Rational]| {
            Dimming::new(self.members.iter().map(|group| &etas[group[0]]), T::BITS)
        };
        self.dimming = problem.setting().transmittances().map(of_groups);
        self
    }

    pub fn order(&self) -> usize {
        self.members.len()
    }

    /// The largest |1 − k|: how far one more photon can move an entry of Kⁿ.
    pub fn pace(&self) -> f64 {
        if self.dimming.is_some() {
            return FASTEST_PACE;
        }
        largest(self.offsets.iter().map(Complex::norm_sqr))
            .to_f64()
            .sqrt()
    }

    /// Makes K into (1 − η)Z + ηK, whose powers are those of K averaged over a loss η, where each lost photon turns the
    /// groups by any `turns`.
    pub fn dilute(&mut self, eta: &Rational, turns: Option<&[Fraction]>) {
        let (kept, lost) = (T::exact(eta), T::exact(&Rational::from(1 - eta)));
        // Z − 1, from half the angle so that it keeps its relative accuracy.
        let turned = |i: usize, j: usize| {
            let Some(turns) = turns else {
                return Complex::from(T::zero());
            };
            let half = Float::with_val(
                T::BITS,
                Rational::from(turns[j].value() - turns[i].value()) / 2u32,
            );
            let (sin, cos) = half.sin_cos(Float::new(T::BITS));
            let [sin, cos] = [sin, cos].map(|part| T::from_float(&part));
            Complex::new(-sin, cos).scale(sin + sin)
        };
        self.offsets = self
            .offsets
            .map_with_location(|i, j, offset| offset.scale(kept) + turned(i, j).scale(lost));
    }

    /// K − 1.
    pub fn offsets(&self) -> &Mat<T> {
        &self.offsets
    }

    /// See [`Space::dimmed`](super::Space::dimmed).
    pub fn dimmed(&self, content: &Dimmed) -> Mat<T> {
        let power = self.power(content.arrived);
        match &self.dimming {
            Some(dimming) => dimmed(&power, &dimming.shares(content)),
            None => power,
        }
    }

    /// See [`Space::unequal_earnings`](super::Space::unequal_earnings). Gives what each exceeds the ceiling by, whose
    /// diagonal is `best`. Chances below the `floor` are left out.
    pub fn unequal_gains(
        &self,
        witnesses: &[&Mat<T>],
        powers: &[Mat<T>],
        best: &[T],
        floor: T,
    ) -> Option<[T; 2]> {
        let (dimming, sent) = (self.dimming.as_ref()?, powers.len() as u64 - 1);
        let losses = dimming.losses::<T>(sent, witnesses.len() as u64);
        let moduli = self
            .offsets
            .map(|offset| (offset + T::one()).norm_sqr().to_f64().sqrt());
        let (mut gain, mut tail) = (T::zero(), T::zero());
        for (lost, y) in (0..=sent).zip(witnesses) {
            let chances = Vec::from_iter(losses.iter().map(|of_group| of_group[lost as usize]));
            let is_felt = largest(chances.iter().copied()) > floor;
            let gram = is_felt.then(|| dimmed(&powers[(sent - lost) as usize], &chances));
            if let Some(gram) = &gram {
                gain += inner(y, gram) - dot(best, &chances);
            }
            for at @ (i, j) in (0..self.order()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let most = match (dimming.falls(at, moduli[at], sent, lost), &gram) {
                    (false, _) => 1.0,
                    (true, Some(gram)) => gram[at].re.to_f64().hypot(gram[at].im.to_f64()),
                    (true, None) => continue,
                };
                let size = match i == j {
                    true => (y[at].re - best[i]).to_f64().max(0.0),
                    false => 2.0 * y[at].re.to_f64().hypot(y[at].im.to_f64()),
                };
                tail += T::of(size * most);
            }
        }
        Some([gain, tail])
    }

    /// Kⁿ. Squares and multiplies in the offsets: (1 + a)(1 + b) = 1 + (a + b + ab).
    pub fn power(&self, n: u64) -> Mat<T> {
        let times = |a: Complex<T>, b: Complex<T>| a + b + a * b;
        self.entrywise(|_, offset| {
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

    /// The Gram matrix of coherent states. Where the losses differ, the mean is that of the probe.
    pub fn coherent(&self, mean: &Rational) -> Mat<T> {
        self.entrywise(|(i, j), offset| {
            let offset = self
                .dimming
                .as_ref()
                .map_or(offset, |dimming| dimming.exponent(i, j, offset));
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

    /// The Hermitian matrix that has `f(place, k − 1)` for each overlap k.
    fn entrywise(&self, f: impl Fn((usize, usize), Complex<T>) -> Complex<T>) -> Mat<T> {
        let mut result = Mat::identity(self.order(), self.order());
        for j in 0..self.order() {
            result[(j, j)] = self.diagonal[j].into();
            for i in j + 1..self.order() {
                result[(i, j)] = f((i, j), self.offsets[(i, j)]);
                result[(j, i)] = result[(i, j)].conj();
            }
        }
        result
    }
}
