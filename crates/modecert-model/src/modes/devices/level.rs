//! The Fock states of n photons in d modes.

use crate::{Error, limits};
use rug::Integer;

/// They stand in falling lexicographic order: 20, 11, 02.
#[derive(Clone, Debug)]
pub struct Level {
    /// The photons in each mode, for each state.
    pub occupations: Vec<Vec<u64>>,
    /// For each state, the modes that hold a photon, each with the place one level down of the state that has one fewer there.
    pub lowered: Vec<Vec<(usize, usize)>>,
}

/// The ways to put so many photons into so many modes, in that order.
fn occupations(modes: usize, photons: u64) -> Vec<Vec<u64>> {
    if modes <= 1 {
        return vec![vec![photons]];
    }
    let with_first = |first: u64| {
        let others = occupations(modes - 1, photons - first).into_iter();
        others.map(move |others| [&[first], &others[..]].concat())
    };
    (0..=photons).rev().flat_map(with_first).collect()
}

impl Level {
    /// C(n + d − 1, n), the number of states, unless that passes its limit.
    pub fn order_of(modes: usize, photons: u64) -> Result<usize, Error> {
        limits::at_most("for devices, a photon number", photons, limits::TERMS)?;
        let others = modes.saturating_sub(1) as u32;
        let order = (Integer::from(photons) + others)
            .binomial(others)
            .to_usize()
            .unwrap_or(usize::MAX);
        limits::at_most(
            "the number of Fock states with one photon number",
            order,
            limits::DIMENSION,
        )?;
        Ok(order)
    }

    /// The level of so many photons.
    pub fn new(modes: usize, photons: u64) -> Result<Self, Error> {
        Self::order_of(modes, photons)?;
        let below = occupations(modes, photons.saturating_sub(1));
        let lower = |occupation: &Vec<u64>, mode: usize| {
            let mut lowered = occupation.clone();
            lowered[mode] = lowered[mode].checked_sub(1)?;
            Some((
                mode,
                below.binary_search_by(|other| lowered.cmp(other)).ok()?,
            ))
        };
        let occupations = occupations(modes, photons);
        let each_mode = |occupation| {
            (0..modes)
                .filter_map(|mode| lower(occupation, mode))
                .collect()
        };
        Ok(Self {
            lowered: occupations.iter().map(each_mode).collect(),
            occupations,
        })
    }

    /// The number of states.
    pub fn order(&self) -> usize {
        self.occupations.len()
    }
}
