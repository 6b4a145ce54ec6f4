//! The Fock states of k modes that have at most M photons in all.

use crate::{Enclosure, Error, Interval, Rectangle, limits};
use rug::{Integer, Rational};
use std::cmp::Reverse;

/// Fock states by rising total. Of two with the same total, that with more photons in the first mode where they differ
/// comes first. So every state comes after those that have one photon fewer.
pub struct Block {
    /// The photons in each mode, for each state.
    occupations: Vec<Vec<u64>>,
    /// For each state and mode, the place of the state with one photon fewer there, if it has one to lose.
    lowered: Vec<Vec<Option<usize>>>,
}

fn total(occupation: &[u64]) -> u64 {
    occupation.iter().sum()
}

impl Block {
    /// C(M + k, k), the number of states.
    pub fn order_of(modes: usize, photons: u64) -> Integer {
        (Integer::from(photons) + modes).binomial(modes as u32)
    }

    pub(super) fn new(modes: usize, photons: u64) -> Result<Self, Error> {
        limits::at_most(
            "the dimension of a block",
            Self::order_of(modes, photons),
            limits::DIMENSION.into(),
        )?;
        let with_one_more_mode = |first: Vec<u64>| {
            (0..=photons - total(&first)).map(move |last| [&first[..], &[last]].concat())
        };
        let mut occupations = vec![Vec::new()];
        for _ in 0..modes {
            occupations = occupations
                .into_iter()
                .flat_map(with_one_more_mode)
                .collect();
        }
        let rank = |occupation: &Vec<u64>| (total(occupation), Reverse(occupation.clone()));
        occupations.sort_by_key(rank);
        let lower = |occupation: &Vec<u64>, mode: usize| {
            let mut lowered = occupation.clone();
            lowered[mode] = lowered[mode].checked_sub(1)?;
            occupations.binary_search_by_key(&rank(&lowered), rank).ok()
        };
        let each_mode = |occupation| (0..modes).map(|mode| lower(occupation, mode)).collect();
        Ok(Self {
            lowered: occupations.iter().map(each_mode).collect(),
            occupations,
        })
    }

    /// d, the number of states.
    pub fn order(&self) -> usize {
        self.occupations.len()
    }

    /// The photons in each mode, for each state.
    pub fn occupations(&self) -> &[Vec<u64>] {
        &self.occupations
    }

    /// M.
    pub(super) fn photons(&self) -> u64 {
        total(&self.occupations[self.order() - 1])
    }

    /// Component i of the index ν = (m, n) of an entry, which has k components for its row and then k for its column.
    pub(super) fn component(&self, entry: [usize; 2], i: usize) -> u64 {
        let k = self.occupations[0].len();
        self.occupations[entry[i / k]][i % k]
    }

    /// The entry with the index ν − e_i, if there is one.
    pub(super) fn lowered(&self, mut entry: [usize; 2], i: usize) -> Option<[usize; 2]> {
        let k = self.occupations[0].len();
        entry[i / k] = self.lowered[entry[i / k]][i % k]?;
        Some(entry)
    }

    /// The factors exp(−σ²(|m| − |n|)²/2) of phase noise.
    pub(super) fn dephasing(&self, sigma: &Rational, bits: u32) -> Enclosure {
        let exponent = -Interval::new(sigma, bits).abs_pow(2).over(2);
        let factor = |gap: u64| Rectangle::real(exponent.times(gap * gap).exp());
        let factors: Vec<Rectangle> = (0..=self.photons()).map(factor).collect();
        Enclosure::hermitian(self.order(), bits, |m, n| {
            let gap = total(&self.occupations[m]) - total(&self.occupations[n]);
            factors[gap as usize].clone()
        })
    }
}
