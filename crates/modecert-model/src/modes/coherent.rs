//! Codewords of coherent states: k_ij = exp(η(⟨α_i, α_j⟩ − ‖α_i‖²/2 − ‖α_j‖²/2)).

use super::Family;
use super::vectors::{enclose_row, inner, same_lengths, squared_norm};
use crate::number::Expr;
use crate::{Enclosure, Error, Fraction, Interval, Number, Rectangle, limits};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// Coherent states in one or more modes, each sent once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Codebook {
    /// One codeword a row, as amplitudes that are not normalised.
    pub codewords: Vec<Vec<Number>>,
    /// η, the share of the power that arrives.
    pub transmittance: Fraction,
}

pub(super) fn test_transmittance(eta: &Fraction) -> Result<(), Error> {
    if (0..=1).contains(eta.value()) {
        Ok(())
    } else {
        Err(Error::Problem(format!(
            "the transmittance must lie in [0, 1], but is {eta}"
        )))
    }
}

impl Family for &Codebook {
    fn validate(&self) -> Result<Integer, Error> {
        same_lengths(&self.codewords, "codeword")?;
        for codeword in &self.codewords {
            let energy = squared_norm(
                &enclose_row(codeword, limits::LEAST_PRECISION)?,
                limits::LEAST_PRECISION,
            );
            if *energy.hi() > limits::PHOTONS {
                return Err(Error::Limit {
                    what: "the mean photon number of a codeword".into(),
                    limit: limits::PHOTONS.to_string(),
                });
            }
        }
        test_transmittance(&self.transmittance)?;
        Ok(self.codewords.len().into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        let (a, b) = (&self.codewords[i], &self.codewords[j]);
        if a == b || *self.transmittance.value() == 0 {
            return Expr::ratio(1, 1);
        }
        let energies = Expr::ratio(-1, 2).times(Expr::Sum(vec![inner(a, a), inner(b, b)]));
        let exponent = Expr::Sum(vec![inner(a, b), energies]);
        Expr::Exp(
            Expr::Rational(self.transmittance.value().clone())
                .times(exponent)
                .into(),
        )
    }

    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let rows = chosen
            .iter()
            .map(|&i| enclose_row(&self.codewords[i], bits));
        let rows = rows.collect::<Result<Vec<_>, _>>()?;
        let halves: Vec<Interval> = rows
            .iter()
            .map(|row| squared_norm(row, bits).over(2))
            .collect();
        let (eta, zero) = (
            Interval::new(self.transmittance.value(), bits),
            Interval::new(0, bits),
        );
        Ok(Enclosure::hermitian(chosen.len(), bits, |i, j| {
            let start = Rectangle::real(-(&halves[i] + &halves[j]));
            let products = rows[i]
                .iter()
                .zip(&rows[j])
                .map(|(a, b)| &a.clone().conj() * b);
            let mut exponent = products.fold(start, |sum, product| &sum + &product);
            // Its real part is −‖α_i − α_j‖²/2, so the exponential cannot overflow.
            exponent.re = exponent.re.min(&zero);
            exponent.scaled(&eta).exp()
        }))
    }
}
