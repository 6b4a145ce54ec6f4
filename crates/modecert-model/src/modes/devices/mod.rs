//! Lossless devices, each a transfer matrix U whose columns are made orthonormal.

mod level;
mod lifts;

pub use level::Level;
pub use lifts::Lifts;

use super::vectors::{Vectors, enclose_row, inverse, squared_norm};
use super::{Family, keeps_good_bits};
use crate::number::Expr;
use crate::{Enclosure, Error, Interval, Matrix, Number, Rectangle, limits};
use rug::Integer;

/// What a device makes of each input mode, as amplitudes over the output modes.
pub type Device = Vec<Vec<Number>>;

/// Devices of one shape.
#[derive(Clone, Copy, Debug)]
pub struct Devices<'a>(pub &'a [Device]);

impl Devices<'_> {
    /// d, the number of input modes.
    pub fn inputs(&self) -> usize {
        self.0[0].len()
    }

    /// The number of output modes.
    pub fn outputs(&self) -> usize {
        self.0[0][0].len()
    }

    /// The rows of U†: the conjugate columns of a device, each less its parts along the earlier ones, and normalised.
    fn bras(&self, device: usize, bits: u32) -> Result<Vec<Vec<Rectangle>>, Error> {
        let mut bras: Vec<Vec<Rectangle>> = Vec::new();
        for (place, column) in (1..).zip(&self.0[device]) {
            let mut ket = enclose_row(column, bits)?;
            for bra in &bras {
                let zero = Rectangle::real(Interval::new(0, bits));
                let along = bra
                    .iter()
                    .zip(&ket)
                    .fold(zero, |sum, (b, k)| &sum + &(b * k));
                let minus_along = along.scaled(&Interval::new(-1, bits));
                for (k, b) in ket.iter_mut().zip(bra) {
                    *k = &*k + &(&minus_along * &b.clone().conj());
                }
            }
            let factor = inverse(&squared_norm(&ket, bits)).map(|inverse| inverse.abs_sqrt());
            let factor = factor.ok_or_else(|| {
                Error::Problem(format!("column {place} of device {} is not shown to be independent of the earlier ones", device + 1))
            })?;
            bras.push(ket.into_iter().map(|k| k.conj().scaled(&factor)).collect());
        }
        Ok(bras)
    }

    /// The matrix whose block (i, j), of order d, is U_i†U_j for the `chosen` devices.
    pub fn transfers(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let bras = chosen.iter().map(|&device| self.bras(device, bits));
        let rows = bras.collect::<Result<Vec<_>, _>>()?.concat();
        keeps_good_bits(Enclosure::from_rows(&rows, bits).gram_of_rows())
    }

    /// The Gram matrix that each of some `states` leaves behind the chosen devices. A state is a photon number, which must
    /// not fall from one to the next, and a matrix V that stands for VV†/Tr VV†. A caller that may run out of time can unwind
    /// from `before_level`.
    pub fn grams<'v>(
        self,
        chosen: &[usize],
        states: impl Iterator<Item = (u64, &'v Matrix)>,
        bits: u32,
        before_level: fn(),
    ) -> Result<impl Iterator<Item = Result<Enclosure, Error>>, Error> {
        let mut lifts = Lifts::new(self, chosen, bits)?;
        Ok(states.map(move |(photons, vectors)| {
            while lifts.photons() < photons {
                before_level();
                lifts.raise()?;
            }
            lifts.gram(vectors)
        }))
    }

    /// The modes that these devices make of the first input mode.
    fn first_modes(&self, chosen: &[usize]) -> Vec<Vec<Number>> {
        chosen
            .iter()
            .map(|&device| self.0[device][0].clone())
            .collect()
    }
}

/// Their K is that of the first input mode. Only the vacuum, which has no mode, is bounded through it.
impl Family for Devices<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("the number of devices", self.0.len(), limits::GAME_MODES)?;
        let Some(first @ [column, ..]) = self.0.first().map(Vec::as_slice) else {
            return Err(Error::Problem(
                "a device needs at least one input mode".into(),
            ));
        };
        limits::at_most(
            "the number of input modes",
            first.len(),
            limits::INPUT_MODES,
        )?;
        limits::at_most("the number of output modes", column.len(), limits::MODES)?;
        for (place, device) in self.0.iter().enumerate() {
            if device.len() != first.len() || device.iter().any(|own| own.len() != column.len()) {
                return Err(Error::Problem(format!(
                    "device {} has another shape than the first column of device 1 gives",
                    place + 1
                )));
            }
            self.bras(place, limits::LEAST_PRECISION)?;
        }
        Ok(self.0.len().into())
    }

    fn overlap(&self, i: usize, j: usize) -> Expr {
        Vectors(&self.first_modes(&[i, j])).overlap(0, 1)
    }

    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        Vectors(&self.first_modes(chosen)).enclose(&Vec::from_iter(0..chosen.len()), bits)
    }
}
