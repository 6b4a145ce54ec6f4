//! N evenly spaced phases: k_ij = e^(2πi(j − i)/N). Kⁿ has rank one, in eigenspace n mod N.

use super::{Family, Masses, Symmetry};
use crate::number::Expr;
use crate::{Error, Interval, limits};
use rug::Integer;

pub(super) struct Psk(pub u32);

impl Family for Psk {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("N in psk:N", self.0, limits::PSK).map(|()| self.0.into())
    }

    fn differs_only_in_phase(&self) -> bool {
        true
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        Expr::ratio(2 * (j - i) as i64, self.0.into())
            .times(Expr::Pi)
            .cis()
    }
}

impl Symmetry for Psk {
    fn shares(&self, bits: u32) -> Vec<Interval> {
        vec![Interval::new(1, bits).over(self.0.into()); self.0 as usize]
    }

    fn advance(&self, _: Masses, _: u64, to: u64, bits: u32) -> Masses {
        Masses::from([((to % u64::from(self.0)) as usize, Interval::new(1, bits))])
    }

    fn cost(&self, _: u64) -> u64 {
        1
    }

    fn largest_eigenvalue(&self, _: u64, bits: u32) -> Interval {
        Interval::new(self.0, bits)
    }
}
