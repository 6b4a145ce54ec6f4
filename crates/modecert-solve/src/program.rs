//! The one optimisation problem that every scenario reduces to, and what a space of Gram matrices must offer.
//!
//! Maximise Σ_s V(G_s(p)) + Σ_c bonus_c p_c over weights p ≥ 0 with sum 1 and limited mean costs,
//! where each sector's Gram matrix G_s is linear in p.

use crate::Error;
use crate::budget::Accuracy;
use modecert_linalg::{Real, largest};
use modecert_model::certificate::{Basis, Strategy, Witness};
use rug::Rational;

/// The start uses at most the inverse of this of each limit, so that every slack is well inside its bounds.
const START_HEADROOM: f64 = 2.0;

/// weight · p_column · grams[gram].
#[derive(Clone, Copy)]
pub struct Term<T> {
    pub column: usize,
    pub weight: T,
    pub gram: usize,
}

/// The multiple of each term's Gram matrix at the weights p.
pub fn coefficients<T: Real>(terms: &[Term<T>], p: &[T]) -> Vec<T> {
    terms
        .iter()
        .map(|term| term.weight * p[term.column])
        .collect()
}

/// One weight of the probe.
#[derive(Clone, Copy)]
pub struct Column<T> {
    /// Photons in the signal and in the reference.
    pub costs: [u64; 2],
    /// What it earns outside the sectors.
    pub bonus: T,
}

/// The first column costs nothing.
pub struct Program<T, Gram> {
    pub grams: Vec<Gram>,
    pub columns: Vec<Column<T>>,
    /// The limits on the mean of each cost that has one.
    pub limits: Vec<T>,
    pub sectors: Vec<Vec<Term<T>>>,
    /// A limit that the sectors share. Each block then takes its allowance as one more coefficient, and
    /// gives its price as one more earning.
    pub budget: Option<T>,
}

impl<T: Real, Gram> Program<T, Gram> {
    /// V(G) for one Gram matrix.
    pub fn fixed(gram: Gram) -> Self {
        let sectors = vec![vec![Term {
            column: 0,
            weight: T::one(),
            gram: 0,
        }]];
        Self {
            grams: vec![gram],
            columns: vec![Column {
                costs: [0, 0],
                bonus: T::zero(),
            }],
            limits: vec![],
            sectors,
            budget: None,
        }
    }

    /// Weights at which every column has a like share of the weight or of the energy, whichever is less.
    pub fn starting_weights(&self) -> Vec<T> {
        let load = |column: &Column<T>| {
            let loads = self
                .limits
                .iter()
                .zip(column.costs)
                .map(|(&limit, cost)| T::of(START_HEADROOM) * T::of(cost as f64) / limit);
            largest(loads).max(T::one())
        };
        let count = T::count(self.columns.len());
        let mut weights: Vec<T> = self
            .columns
            .iter()
            .map(|column| T::one() / (count * load(column)))
            .collect();
        weights[0] = T::one() - weights[1..].iter().copied().sum();
        weights
    }

    /// The multiple of each term's Gram matrix in a sector, at the weights p.
    pub fn coefficients(&self, sector: usize, p: &[T]) -> Vec<T> {
        coefficients(&self.sectors[sector], p)
    }

    pub fn costs(&self) -> Vec<[u64; 2]> {
        self.columns.iter().map(|column| column.costs).collect()
    }

    /// What the slopes charge for a column.
    pub fn price(&self, column: usize, slopes: &[T]) -> T {
        slopes
            .iter()
            .zip(self.columns[column].costs)
            .map(|(&slope, cost)| slope * T::of(cost as f64))
            .sum()
    }
}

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

/// The least x with x + price ≥ earnings in every column, given the earnings of each sector's terms.
pub fn intercept<'a, T: Real, G>(
    program: &Program<T, G>,
    earnings: impl Iterator<Item = &'a [T]>,
    slopes: &[T],
) -> T {
    let profit = |(c, column): (usize, &Column<T>)| column.bonus - program.price(c, slopes);
    let mut profits: Vec<T> = program.columns.iter().enumerate().map(profit).collect();
    for (terms, earnings) in program.sectors.iter().zip(earnings) {
        terms
            .iter()
            .zip(earnings)
            .for_each(|(term, &earned)| profits[term.column] += term.weight * earned);
    }
    profits.into_iter().reduce(T::max).unwrap_or(T::zero())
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

    fn power(&self, n: u64) -> Self::Gram;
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
