//! Modes as amplitudes over orthogonal modes: k_ij = ⟨v_i|v_j⟩ / (|v_i| |v_j|).

use super::Family;
use crate::number::Expr;
use crate::{Enclosure, Error, Interval, Number, Rectangle, limits};
use rug::Integer;

pub(super) struct Vectors<'a>(pub &'a [Vec<Number>]);

/// Σ conj(a_k)·b_k.
pub(super) fn inner(a: &[Number], b: &[Number]) -> Expr {
    let term = |(a, b): (&Number, &Number)| {
        Expr::Conj(a.expr().into_owned().into()).times(b.expr().into_owned())
    };
    Expr::Sum(a.iter().zip(b).map(term).collect())
}

pub(super) fn enclose_row(row: &[Number], bits: u32) -> Result<Vec<Rectangle>, Error> {
    row.iter().map(|x| x.enclose(bits)).collect()
}

pub(super) fn squared_norm(row: &[Rectangle], bits: u32) -> Interval {
    row.iter()
        .fold(Interval::new(0, bits), |sum, x| &sum + &x.norm())
}

/// 1/x, for a norm or a trace that is shown to be positive, and not so small that this is huge.
pub(super) fn inverse(x: &Interval) -> Option<Interval> {
    let is_moderate = x.lo().get_exp() > Some(-(limits::EXACT_BITS as i32));
    x.recip().filter(|_| is_moderate)
}

/// Refuses too many rows, too long ones, and those of another length than the first. Each is a `what`.
pub(super) fn same_lengths(rows: &[Vec<Number>], what: &str) -> Result<(), Error> {
    limits::at_most(&format!("the number of {what}s"), rows.len(), limits::MODES)?;
    for (place, row) in (1..).zip(rows) {
        let (found, first) = (row.len(), rows[0].len());
        limits::at_most(
            &format!("the number of amplitudes in a {what}"),
            found,
            limits::MODES,
        )?;
        if found != first {
            return Err(Error::Problem(format!(
                "{what} {place} has {found} amplitudes, but {what} 1 has {first}"
            )));
        }
    }
    Ok(())
}

impl Vectors<'_> {
    /// The conjugate of row i, normalised.
    fn bra(&self, i: usize, bits: u32) -> Result<Vec<Rectangle>, Error> {
        let row = enclose_row(&self.0[i], bits)?;
        let factor = inverse(&squared_norm(&row, bits)).map(|inverse| inverse.abs_sqrt());
        let factor =
            factor.ok_or_else(|| Error::Problem(format!("mode {} is the zero vector", i + 1)))?;
        Ok(row.into_iter().map(|x| x.conj().scaled(&factor)).collect())
    }
}

impl Family for Vectors<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        same_lengths(self.0, "mode")?;
        for i in 0..self.0.len() {
            self.bra(i, limits::LEAST_PRECISION)?;
        }
        Ok(self.0.len().into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        let (a, b) = (&self.0[i], &self.0[j]);
        if a == b {
            return Expr::ratio(1, 1);
        }
        inner(a, b).times(inner(a, a).times(inner(b, b)).inverse_root())
    }

    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let rows = chosen
            .iter()
            .map(|&i| self.bra(i, bits))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Enclosure::from_rows(&rows, bits).gram_of_rows())
    }
}
