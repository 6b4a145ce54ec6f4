//! d computational modes a_j, then the d modes b_k = Σ_j e^(2πijk/d) a_j / √d.

use super::Family;
use crate::number::Expr;
use crate::{Error, limits};
use rug::Integer;

pub(super) struct Fourier(pub u32);

impl Family for Fourier {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("D in fourier:D", self.0 as usize, limits::MODES / 2)
            .map(|()| (2 * self.0).into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        let d = self.0 as usize;
        if j < d || i >= d {
            return Expr::ratio(0, 1);
        }
        let phase = Expr::ratio((2 * (i * j % d)) as i64, d as u64)
            .times(Expr::Pi)
            .cis();
        phase.times(Expr::ratio(d as i64, 1).inverse_root())
    }
}
