//! The user's ħ and order of the quadratures, and the way from those to the certificate's.

use crate::error::{Error, Result};
use crate::input::words::{choice, fraction};
use modecert_model::{Fraction, Number};
use rug::Rational;
use std::fmt;

/// The values of ħ that are in use.
const USUAL_HBARS: [(u32, u32); 3] = [(2, 1), (1, 1), (1, 2)];
const ORDERS: [(&str, Order); 2] = [("xpxp", Order::ByMode), ("xxpp", Order::ByQuadrature)];

#[derive(Clone, Copy, PartialEq)]
enum Order {
    ByMode,
    ByQuadrature,
}

/// The vacuum has the covariance (ħ/2)·I.
#[derive(Clone)]
pub struct Convention {
    hbar: Fraction,
    order: Order,
    modes: usize,
}

impl Convention {
    pub fn read(hbar: Option<&str>, order: Option<&str>, modes: usize) -> Result<Self> {
        let hbar = hbar.ok_or_else(|| {
            Error::input("hbar is missing: conventions differ, so say which has been used. The vacuum has the covariance (hbar/2)·I")
        })?;
        let hbar = fraction("hbar", hbar)?;
        if *hbar.value() <= 0 {
            return Err(Error::input(format!(
                "hbar must be above 0, but is {hbar:.60}"
            )));
        }
        let order = match order {
            Some(order) => choice("order", order, &ORDERS)?,
            None if modes == 1 => Order::ByMode,
            None => {
                return Err(Error::input(format!(
                    "the order is missing, which {modes} modes need: xpxp for x₁, p₁, x₂, p₂, …, or xxpp for x₁, x₂, …, p₁, p₂, …"
                )));
            }
        };
        Ok(Self { hbar, order, modes })
    }

    /// The user's place of each quadrature of the certificate.
    pub fn places(&self) -> Vec<usize> {
        let place = |i: usize| match self.order {
            Order::ByMode => i,
            Order::ByQuadrature => i / 2 + i % 2 * self.modes,
        };
        (0..2 * self.modes).map(place).collect()
    }

    /// 2/ħ, the factor on a covariance.
    pub fn scale(&self) -> Rational {
        2 / self.hbar.value().clone()
    }

    /// An entry of a covariance, as the certificate states it.
    pub fn variance(&self, entry: &Number) -> Result<Number> {
        times(entry, self.scale())
    }

    /// The same for a mean.
    pub fn mean(&self, entry: &Number) -> Result<Number> {
        let scale = self.scale();
        if scale.numer().is_perfect_square() && scale.denom().is_perfect_square() {
            let (numerator, denominator) = scale.into_numer_denom();
            return times(entry, (numerator.sqrt(), denominator.sqrt()).into());
        }
        Ok(match rational(entry) {
            Some(value) if value == 0 => "0".parse()?,
            Some(value) => format!("{}*sqrt({scale})", Fraction::from(value)).parse()?,
            None => format!("({entry})*sqrt({scale})").parse()?,
        })
    }

    /// The conventions that may have been meant in its place, the likeliest first.
    pub fn others(&self) -> impl Iterator<Item = Self> {
        let hbars = USUAL_HBARS.map(|hbar| Fraction::from(Rational::from(hbar)));
        let with_hbar = hbars.map(|hbar| Self {
            hbar,
            ..self.clone()
        });
        let with_order = ORDERS.map(|(_, order)| Self {
            order,
            ..self.clone()
        });
        with_order.into_iter().chain(with_hbar)
    }
}

fn rational(entry: &Number) -> Option<Rational> {
    entry.exact()?.rational()
}

fn times(entry: &Number, factor: Rational) -> Result<Number> {
    Ok(match rational(entry) {
        _ if factor == 1 => entry.clone(),
        Some(value) => Fraction::from(value * factor).to_string().parse()?,
        None => format!("({entry})*{factor}").parse()?,
    })
}

/// An entry that is raised by a small number.
pub fn plus(entry: &Number, lift: &Fraction) -> Result<Number> {
    Ok(match rational(entry) {
        Some(value) => Fraction::from(value + lift.value()).to_string().parse()?,
        None => format!("{entry}+{lift}").parse()?,
    })
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let vacuum = Fraction::from(self.scale().recip());
        write!(
            f,
            "hbar = {:.60}, where the vacuum has the variance {vacuum:.60}",
            self.hbar
        )?;
        match ORDERS.iter().find(|(_, order)| *order == self.order) {
            Some((name, _)) if self.modes > 1 => write!(f, ", and the order {name}"),
            _ => Ok(()),
        }
    }
}
