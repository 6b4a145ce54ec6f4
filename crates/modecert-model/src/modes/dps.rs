//! Differential phase shift: ℓ + 1 pulses, whose sign flips between pulses where the mode's number has a 1.
//!
//! Eigenspace s belongs to the states in which s of the last ℓ pulses hold an odd number of photons.

use super::{Family, Masses, Symmetry};
use crate::number::Expr;
use crate::{Error, Interval, limits};
use rug::{Integer, Rational};

pub(super) struct Dps(pub u32);

impl Dps {
    /// The overlap of two modes whose signs differ in `pulses` pulses is this over ℓ + 1.
    fn agreement(&self, pulses: u32) -> i64 {
        i64::from(self.0 + 1) - 2 * i64::from(pulses)
    }

    fn choose(&self, pulses: u32, bits: u32) -> Interval {
        Interval::new(&Integer::from(self.0).binomial(pulses), bits)
    }
}

impl Family for Dps {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("L in dps:L", self.0, limits::DPS).map(|()| Integer::from(1) << self.0)
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        let differing = (0..self.0.min(usize::BITS))
            .filter(|bit| ((i ^ j) >> bit).count_ones() % 2 == 1)
            .count();
        Expr::ratio(self.agreement(differing as u32), (self.0 + 1).into())
    }
}

impl Symmetry for Dps {
    fn shares(&self, bits: u32) -> Vec<Interval> {
        let one_mode = Interval::new(1, bits).over(2).abs_pow(self.0.into());
        (0..=self.0)
            .map(|s| &self.choose(s, bits) * &one_mode)
            .collect()
    }

    /// One more photon lands in the first pulse, in one of the s odd pulses, or in one of the ℓ − s even ones.
    fn advance(&self, mut masses: Masses, from: u64, to: u64, _: u32) -> Masses {
        let length = self.0 as usize;
        for _ in from..to {
            let next = |s: usize| {
                let moves = [(s, 1), (s.wrapping_sub(1), length + 1 - s), (s + 1, s + 1)];
                let parts = moves
                    .into_iter()
                    .filter_map(|(last, ways)| Some(masses.get(&last)?.times(ways as u64)));
                Some((
                    s,
                    parts
                        .reduce(|sum, part| &sum + &part)?
                        .over(length as u64 + 1),
                ))
            };
            masses = (0..=length).filter_map(next).collect();
        }
        masses
    }

    /// The pulses are independent, and each holds an odd number of photons with the chance (1 − e^(−2μ))/2.
    fn coherent(&self, mean: &Rational, bits: u32) -> Option<Masses> {
        let (one, contrast) = (
            Interval::new(1, bits),
            (-Interval::new(mean, bits).times(2).over((self.0 + 1).into())).exp(),
        );
        let (odd, even) = ((&one - &contrast).over(2), (&one + &contrast).over(2));
        let mass = |s: u32| {
            &self.choose(s, bits) * &(&odd.abs_pow(s.into()) * &even.abs_pow((self.0 - s).into()))
        };
        Some((0..=self.0).map(|s| (s as usize, mass(s))).collect())
    }

    fn cost(&self, steps: u64) -> u64 {
        steps * 4 * u64::from(self.0 + 1)
    }

    fn largest_eigenvalue(&self, n: u64, bits: u32) -> Interval {
        let overlap =
            |pulses| Interval::new(self.agreement(pulses), bits).over((self.0 + 1).into());
        let terms =
            (0..=self.0).map(|pulses| &self.choose(pulses, bits) * &overlap(pulses).abs_pow(n));
        terms.fold(Interval::new(0, bits), |sum, term| &sum + &term)
    }
}
