//! Overlaps given one by one. Only the upper triangle is stored, so K is Hermitian with a unit diagonal.

use super::Family;
use crate::number::Expr;
use crate::{Error, Number, limits};
use rug::Integer;

pub(super) struct Gram<'a>(pub Vec<&'a [Number]>);

impl Family for Gram<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        let count = self.0.len() + 1;
        limits::at_most("the number of modes", count, limits::MODES)?;
        for (i, row) in self.0.iter().enumerate() {
            if row.len() != count - 1 - i {
                return Err(Error::Problem(format!(
                    "row {} of K's upper triangle has the wrong length",
                    i + 1
                )));
            }
            for (j, k) in row.iter().enumerate() {
                if *k.enclose(256)?.norm().lo() > 1 {
                    let (a, b) = (i + 1, i + j + 2);
                    return Err(Error::Problem(format!(
                        "modes {a} and {b} have the overlap {k}, but |k| is at most 1"
                    )));
                }
            }
        }
        Ok(count.into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        self.0[i][j - i - 1].expr().into_owned()
    }
}
