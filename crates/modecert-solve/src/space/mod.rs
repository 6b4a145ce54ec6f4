//! The three ways to hold Gram matrices, and to solve a [`Program`] on them.

pub mod dense;
#[cfg(test)]
mod derivatives;
pub mod dimming;
pub mod game;
pub mod groups;
mod noise;
pub mod overlaps;
pub mod spectrum;

use crate::budget::Accuracy;
use crate::error::Error;
use crate::program::{Program, intercept};
use dimming::Dimmed;
use modecert_linalg::Real;
use modecert_model::certificate::{Basis, Strategy, Witness};
use rug::Rational;

/// Both halves of the proof for one sector, rounded, with estimates of what the checker will make of them.
pub struct Answer<T, Dual> {
    pub witness: Witness,
    /// The witness as floats.
    pub dual: Dual,
    /// What the witness allows each term of the sector to earn.
    pub earnings: Vec<T>,
    pub strategy: Strategy,
    /// What the strategy earns.
    pub value: T,
}

pub struct Solution<T, Dual> {
    pub weights: Vec<T>,
    /// The price of each limited cost.
    pub slopes: Vec<T>,
    pub answers: Vec<Answer<T, Dual>>,
}

impl<T: Real, Dual> Solution<T, Dual> {
    /// What the strategies earn together.
    pub fn value(&self) -> T {
        self.answers.iter().map(|answer| answer.value).sum()
    }

    /// The least intercept of a line above the program's columns.
    pub fn intercept<Gram>(&self, program: &Program<T, Gram>) -> T {
        intercept(
            program,
            self.answers.iter().map(|answer| &answer.earnings[..]),
            &self.slopes,
        )
    }
}

/// The Gram matrices of one problem, entry by entry or by eigenspace. It mirrors the checker's rules in floats.
pub trait Space<T: Real>: Sync {
    type Gram: Clone + Send + Sync;
    type Dual: Send + Sync;

    fn accuracy(&self) -> &Accuracy;
    fn basis(&self) -> Basis;

    /// The numbers that one Gram matrix holds.
    fn size(&self) -> usize;

    /// The largest photon number that is worth a try.
    fn horizon(&self) -> u64;

    /// The bits that the checker needs for this space beyond those of the accuracy.
    fn extra_bits(&self) -> u32 {
        0
    }

    /// A bound on how far one more photon can move an entry of Kⁿ.
    fn pace(&self) -> f64 {
        2.0
    }

    /// What perfectly distinguishable states earn.
    fn ceiling(&self) -> T;

    /// The same as the checker counts it. Under a limit it raises all rewards until none is negative.
    fn raised_ceiling(&self) -> T {
        self.ceiling()
    }

    fn power(&self, n: u64) -> Self::Gram;

    /// The states of so many photons that have arrived, with the diagonal 1 for the groups in which they are likeliest.
    fn dimmed(&self, content: &Dimmed) -> Self::Gram {
        self.power(content.arrived)
    }

    /// What they earn if they are perfectly distinguishable.
    fn dimmed_ceiling(&self, _: &Dimmed) -> T {
        self.ceiling()
    }

    /// Where the loss differs between the modes: what so many photons earn, given the witnesses for 0, 1, 2, … lost ones
    /// and the `powers` of K up to that number, and the checker's bound on what more photons do.
    fn unequal_earnings(
        &self,
        _witnesses: &[&Self::Dual],
        _powers: &[Self::Gram],
        _floor: T,
    ) -> Option<[T; 2]> {
        None
    }

    fn mix(&self, terms: &[(T, Self::Gram)]) -> Self::Gram;
    fn coherent(&self, mean: &Rational) -> Self::Gram;

    /// Whether the states of a Gram matrix are comfortably independent.
    fn is_spread(&self, gram: &Self::Gram) -> bool;

    fn solve(&self, program: &Program<T, Self::Gram>) -> Result<Solution<T, Self::Dual>, Error>;

    /// Tr(Y G).
    fn earn(&self, dual: &Self::Dual, gram: &Self::Gram) -> T;

    /// Given Kⁿ, a bound on Tr(Y K^m) for every m ≥ n.
    fn tail(&self, dual: &Self::Dual, gram: &Self::Gram, n: u64) -> T;

    /// The ends of a straight line that lies above Tr(Y K^m) for all m from a to b.
    fn between(&self, dual: &Self::Dual, a: u64, _b: u64) -> [T; 2] {
        [self.tail(dual, &self.power(a), a); 2]
    }

    /// The answer for one Gram matrix.
    fn solve_fixed(&self, gram: Self::Gram) -> Result<Answer<T, Self::Dual>, Error>;
}
