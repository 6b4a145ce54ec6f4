//! Symmetric modes with uniform priors: a Gram matrix is one mass μ per eigenspace, and a witness one number u.

mod block;

pub use block::SpectrumBlock;

use crate::Error;
use crate::budget::Accuracy;
use crate::newton::{Attempt, Point, optimise};
use crate::photons::Window;
use crate::program::Program;
use crate::space::{Answer, Solution, Space};

use modecert_linalg::{Real, dot, largest};
use modecert_model::certificate::{Basis, Strategy, Witness};
use modecert_model::{Interval, Masses, Symmetry, Task};
use rug::Rational;
use std::sync::{Mutex, PoisonError};

pub struct Spectrum<T> {
    symmetry: Box<dyn Symmetry>,
    /// f, the share of the dimension that each eigenspace has.
    shares: Vec<T>,
    task: Task,
    accuracy: Accuracy,
    /// The masses of K⁰, K¹, … as far as they have been needed.
    powers: Mutex<Vec<Masses>>,
}

/// The largest mean of a coherent probe that the checker can sum photon number by photon number, as `psk` needs.
pub const BRIGHTEST: u32 = 50_000;
/// The masses of Kⁿ are found one photon at a time and kept, so time and memory limit n.
const HORIZON: u64 = 30_000;
/// Bits of the masses beyond those of the floats, which outlast the roundoff of that many steps.
const GUARD_BITS: u32 = 32;
/// Further bits for the closed form of coherent masses, where 1 − e^(−2μ) cancels in faint light.
const COHERENT_GUARD_BITS: u32 = 96;
/// An eigenspace of tiny mass still shapes the witness, so a Poisson sum runs nearly as far as doubles reach.
const POISSON_TAIL: f64 = 1e-300;
/// A least eigenvalue above this gives a witness of modest size, with which the search for photon numbers can start.
const SPREAD_EIGENVALUE: f64 = 1e-3;

impl<T: Real> Spectrum<T> {
    const BITS: u32 = T::BITS + GUARD_BITS;

    pub fn new(symmetry: Box<dyn Symmetry>, task: Task, accuracy: Accuracy) -> Self {
        let shares = symmetry
            .shares(Self::BITS)
            .iter()
            .map(|f| T::from_float(f.lo()))
            .collect();
        let powers = Mutex::new(vec![Masses::from([(0, Interval::new(1, Self::BITS))])]);
        Self {
            symmetry,
            shares,
            task,
            accuracy,
            powers,
        }
    }

    fn dense(&self, masses: &Masses) -> Vec<T> {
        let mut dense = vec![T::zero(); self.shares.len()];
        masses
            .iter()
            .for_each(|(&k, mass)| dense[k] = T::from_float(mass.hi()));
        dense
    }

    /// Σ √(f μ), whose square is the value for minimum error.
    fn root_value(&self, masses: &[T]) -> T {
        self.shares
            .iter()
            .zip(masses)
            .map(|(&f, &mass)| (f * mass).sqrt())
            .sum()
    }

    /// The eigenspace with the least eigenvalue μ/f, and that eigenvalue, which is the unambiguous value.
    fn bottleneck(&self, masses: &[T]) -> (usize, T) {
        let eigenvalues = masses
            .iter()
            .zip(&self.shares)
            .map(|(&mass, &f)| mass / f)
            .enumerate();
        eigenvalues
            .reduce(|a, b| if b.1 < a.1 { b } else { a })
            .unwrap_or((0, T::zero()))
    }

    /// The best witness for these masses. An empty eigenspace would want an infinite one, and gets 1/margin.
    pub fn tangent(&self, masses: &[T]) -> Vec<T> {
        match self.task {
            Task::MinError => {
                let (root, cap) = (self.root_value(masses), T::one() / self.accuracy.margin());
                let u = |(&f, &mass): (&T, &T)| {
                    if mass > T::zero() {
                        cap.min(root * (f / mass).sqrt())
                    } else {
                        cap
                    }
                };
                self.shares.iter().zip(masses).map(u).collect()
            }
            Task::Unambiguous => {
                let least = self.bottleneck(masses).0;
                (0..masses.len())
                    .map(|k| {
                        if k == least {
                            T::one() / self.shares[k]
                        } else {
                            T::zero()
                        }
                    })
                    .collect()
            }
        }
    }

    /// Scales u to a witness, for a sector with these masses in all and in each term.
    pub fn answer(&self, u: &[T], masses: &[T], terms: &[&Vec<T>]) -> Answer<T, Vec<T>> {
        let (scale, value) = match self.task {
            Task::MinError => {
                let root = self.root_value(masses);
                (
                    self.shares.iter().zip(u).map(|(&f, &u)| f / u).sum(),
                    root * root,
                )
            }
            Task::Unambiguous => (T::one() / dot(&self.shares, u), self.bottleneck(masses).1),
        };
        let dual: Vec<T> = u
            .iter()
            .map(|&u| u * scale * (T::one() + self.accuracy.margin()))
            .collect();
        Answer {
            witness: Witness::Spectrum(dual.iter().map(|&u| self.accuracy.decimal(u)).collect()),
            earnings: terms.iter().map(|term| dot(&dual, term)).collect(),
            dual,
            strategy: Strategy::Symmetric,
            value,
        }
    }
}

fn combine<T: Real>(c: &[T], terms: &[&Vec<T>]) -> Vec<T> {
    (0..terms[0].len())
        .map(|k| c.iter().zip(terms).map(|(&c, term)| c * term[k]).sum())
        .collect()
}

impl<T: Real> Space<T> for Spectrum<T> {
    type Gram = Vec<T>;
    type Dual = Vec<T>;

    fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    fn basis(&self) -> Basis {
        Basis::Eigenspaces
    }

    fn size(&self) -> usize {
        self.shares.len()
    }

    fn horizon(&self) -> u64 {
        HORIZON
    }

    /// A witness may be as large as the inverse of the smallest share, which is the first.
    fn extra_bits(&self) -> u32 {
        -self.shares[0].to_f64().log2() as u32
    }

    fn ceiling(&self) -> T {
        T::one()
    }

    fn power(&self, n: u64) -> Vec<T> {
        let mut powers = self.powers.lock().unwrap_or_else(PoisonError::into_inner);
        for m in powers.len() as u64..=n.min(self.horizon()) {
            let next = self
                .symmetry
                .advance(powers[m as usize - 1].clone(), m - 1, m, Self::BITS);
            powers.push(next);
        }
        let known = n.min(self.horizon());
        self.dense(
            &self
                .symmetry
                .advance(powers[known as usize].clone(), known, n, Self::BITS),
        )
    }

    fn mix(&self, terms: &[(T, Vec<T>)]) -> Vec<T> {
        let (c, terms): (Vec<T>, Vec<&Vec<T>>) = terms.iter().map(|(c, term)| (*c, term)).unzip();
        combine(&c, &terms)
    }

    fn coherent(&self, mean: &Rational) -> Vec<T> {
        if let Some(masses) = self
            .symmetry
            .coherent(mean, Self::BITS + COHERENT_GUARD_BITS)
        {
            return self.dense(&masses);
        }
        let mut sum = vec![T::zero(); self.shares.len()];
        for (n, weight) in Window::poisson(mean, T::of(POISSON_TAIL)).iter() {
            sum.iter_mut()
                .zip(self.power(n))
                .for_each(|(sum, mass)| *sum += weight * mass);
        }
        sum
    }

    fn is_spread(&self, masses: &Vec<T>) -> bool {
        self.bottleneck(masses).1 > T::of(SPREAD_EIGENVALUE)
    }

    fn solve(&self, program: &Program<T, Vec<T>>) -> Result<Solution<T, Vec<T>>, Error> {
        let terms = |s: usize| {
            program.sectors[s]
                .iter()
                .map(|term| &program.grams[term.gram])
                .collect::<Vec<_>>()
        };
        let blocks = (0..program.sectors.len())
            .map(|s| SpectrumBlock::new(self, terms(s)))
            .collect();
        let Point {
            weights,
            slopes,
            sectors,
        } = optimise(program, blocks, self.accuracy.gap(), Attempt::Last)?;
        let answer = |(s, (_, u)): (usize, (_, Vec<T>))| {
            self.answer(
                &u,
                &combine(&program.coefficients(s, &weights), &terms(s)),
                &terms(s),
            )
        };
        Ok(Solution {
            answers: sectors.into_iter().enumerate().map(answer).collect(),
            weights,
            slopes,
        })
    }

    fn solve_fixed(&self, masses: Vec<T>) -> Result<Answer<T, Vec<T>>, Error> {
        Ok(self.answer(&self.tangent(&masses), &masses, &[&masses]))
    }

    fn earn(&self, u: &Vec<T>, masses: &Vec<T>) -> T {
        dot(u, masses)
    }

    fn tail(&self, u: &Vec<T>, _: &Vec<T>, n: u64) -> T {
        let eigenvalue = T::from_float(self.symmetry.largest_eigenvalue(n, Self::BITS).hi());
        largest(u.iter().copied()).min(dot(u, &self.shares) * eigenvalue)
    }
}
