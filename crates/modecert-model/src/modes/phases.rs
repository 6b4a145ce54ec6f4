//! One mode at several phases: k_ij = e^(i(φ_j − φ_i)).

use super::Family;
use crate::number::Expr;
use crate::{Enclosure, Error, Number, limits};
use rug::Integer;

pub(super) struct Phases<'a>(pub &'a [Number]);

impl Family for Phases<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("the number of modes", self.0.len(), limits::MODES)?;
        for phase in self.0 {
            if !phase.enclose(128)?.is_real() {
                return Err(Error::Problem(format!(
                    "the phase {phase} must be real, in radians"
                )));
            }
        }
        Ok(self.0.len().into())
    }

    fn differs_only_in_phase(&self) -> bool {
        true
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        let (from, to) = (&*self.0[i].expr(), &*self.0[j].expr());
        if from == to {
            Expr::ratio(1, 1)
        } else {
            Expr::Sum(vec![to.clone(), from.clone().negated()]).cis()
        }
    }

    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let waves = chosen
            .iter()
            .map(|&i| Ok(self.0[i].enclose(bits)?.re.cis()))
            .collect::<Result<Vec<_>, Error>>()?;
        Ok(Enclosure::hermitian(chosen.len(), bits, |i, j| {
            &waves[i].clone().conj() * &waves[j]
        }))
    }
}
