//! Modes as amplitudes over orthogonal modes: k_ij = ⟨v_i|v_j⟩ / (|v_i| |v_j|).

use super::Family;
use crate::number::Expr;
use crate::{Enclosure, Error, Interval, Matrix, Number, Rectangle, limits};
use rug::Integer;

pub(super) struct Vectors<'a>(pub &'a [Vec<Number>]);

impl Vectors<'_> {
    fn inner(&self, i: usize, j: usize) -> Expr {
        let term =
            |(a, b): (&Number, &Number)| Expr::Conj(a.expr.clone().into()).times(b.expr.clone());
        Expr::Sum(self.0[i].iter().zip(&self.0[j]).map(term).collect())
    }

    /// The conjugate of row i, normalised.
    fn bra(&self, i: usize, bits: u32) -> Result<Vec<Rectangle>, Error> {
        let row = self.0[i]
            .iter()
            .map(|x| x.enclose(bits))
            .collect::<Result<Vec<_>, _>>()?;
        let norm = row
            .iter()
            .fold(Interval::new(0, bits), |sum, x| &sum + &x.norm());
        let norm =
            Some(norm).filter(|norm| norm.lo().get_exp() > Some(-(limits::EXACT_BITS as i32)));
        let factor = norm.and_then(|norm| norm.abs_sqrt().recip());
        let factor =
            factor.ok_or_else(|| Error::Problem(format!("mode {} is the zero vector", i + 1)))?;
        Ok(row.into_iter().map(|x| x.conj().scaled(&factor)).collect())
    }
}

impl Family for Vectors<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("the number of modes", self.0.len(), limits::MODES)?;
        for (i, row) in self.0.iter().enumerate() {
            limits::at_most(
                "the number of amplitudes in a mode",
                row.len(),
                limits::MODES,
            )?;
            if row.len() != self.0[0].len() {
                let (mode, found, first) = (i + 1, row.len(), self.0[0].len());
                return Err(Error::Problem(format!(
                    "mode {mode} has {found} amplitudes, but mode 1 has {first}"
                )));
            }
            self.bra(i, 128)?;
        }
        Ok(self.0.len().into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        if self.0[i] == self.0[j] {
            return Expr::ratio(1, 1);
        }
        self.inner(i, j)
            .times(self.inner(i, i).times(self.inner(j, j)).inverse_root())
    }

    /// K = U U†. The product covers the error of the first factor; that of the second meets a unit vector.
    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let rows = chosen
            .iter()
            .map(|&i| self.bra(i, bits))
            .collect::<Result<Vec<_>, _>>()?;
        let bras = Enclosure::from_rows(&rows, bits);
        let k = bras.times_adjoint(&bras.centre);
        Ok(Enclosure {
            centre: Matrix::hermitian(chosen.len(), bits, |i, j| k.centre[(i, j)].clone()),
            radius: k.radius + bras.radius * self.0[0].len(),
        })
    }
}
