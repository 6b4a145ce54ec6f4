//! The one optimisation problem that every setting reduces to.
//!
//! Maximise Σ_s V(G_s(p)) + Σ_c bonus_c p_c over weights p ≥ 0 with sum 1 and limited mean costs,
//! where each sector's Gram matrix G_s is linear in p.

use modecert_linalg::{Real, largest};
use std::collections::BTreeMap;

/// The start uses at most the inverse of this of each limit, so that every slack is well inside its bounds.
const START_HEADROOM: f64 = 2.0;
/// The share of the start that an earlier probe takes. More would leave it too far from the centre.
const KEPT: f64 = 0.5;
/// Its share in a guess at the best probe. The rest keeps a basis that suits the guess good enough for the start.
const TRUSTED: f64 = 0.999;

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
    /// The best probe of a smaller program, to start from. It is empty if there is none.
    pub earlier: Earlier<T>,
}

/// The weight of each column, by its costs.
pub type Earlier<T> = BTreeMap<[u64; 2], T>;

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
            earlier: Earlier::new(),
        }
    }

    /// What a larger program may start from, given the best weights of this one.
    pub fn as_earlier(&self, weights: &[T]) -> Earlier<T> {
        self.costs()
            .into_iter()
            .zip(weights.iter().copied())
            .collect()
    }

    /// The earlier probe, mixed with enough of the even one to lie well inside the bounds.
    pub fn starting_weights(&self) -> Vec<T> {
        self.mixed_weights(T::of(KEPT))
    }

    /// A guess at the best weights.
    pub fn expected_weights(&self) -> Vec<T> {
        self.mixed_weights(T::of(TRUSTED))
    }

    /// The even probe, with the share `kept` given to the earlier one if there is any.
    fn mixed_weights(&self, kept: T) -> Vec<T> {
        let mut weights = self.even_weights();
        if !self.earlier.is_empty() {
            for (weight, column) in weights.iter_mut().zip(&self.columns) {
                let earlier = self
                    .earlier
                    .get(&column.costs)
                    .copied()
                    .unwrap_or(T::zero());
                *weight = *weight * (T::one() - kept) + earlier * kept;
            }
            weights[0] = T::one() - weights[1..].iter().copied().sum();
        }
        weights
    }

    /// Weights at which every column has a like share of the weight or of the energy, whichever is less.
    fn even_weights(&self) -> Vec<T> {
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
