//! The problem, and its preconditions.

use modecert_linalg::decompose::eigen;
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::error::{Error, require};
use crate::reach::{levels_by_shape, levels_by_span};

/// The most answers that are attempted.
pub const MAX_ANSWERS: usize = 128;

/// How far rounding may have moved an input from a valid one.
pub(crate) const INPUT_TOLERANCE: f64 = 1e-9;

/// The modes, what each answer earns, and the loss in front of the receiver.
#[derive(Debug, Clone, PartialEq)]
pub struct Channel {
    /// K_ij = ⟨a_i|a_j⟩: Hermitian and positive semidefinite, with unit diagonal. It may be singular.
    pub overlaps: DMatrix<Complex64>,
    /// W_ja ≥ 0, the prior of mode j times the reward for answer a. The largest entries of the rows
    /// sum to at most 1.
    pub rewards: DMatrix<f64>,
    /// The chance η that a photon arrives. The ends 0 and 1 are allowed, as rounding can reach them.
    pub transmittance: f64,
}

impl Channel {
    pub(crate) fn modes(&self) -> usize {
        self.rewards.nrows()
    }

    pub(crate) fn answers(&self) -> usize {
        self.rewards.ncols()
    }

    /// Whether each answer names one mode, and only that mode rewards it.
    pub(crate) fn is_diagonal(&self) -> bool {
        let off_diagonal = |j| (0..self.answers()).any(|a| a != j && self.rewards[(j, a)] != 0.0);
        self.rewards.is_square() && !(0..self.modes()).any(off_diagonal)
    }

    /// W less the least entry of each row. A measurement that always answers earns those entries
    /// whatever it does, so the best one is the same, and the table has more zeros.
    pub(crate) fn advantages(&self) -> DMatrix<f64> {
        let mut advantages = self.rewards.clone();
        for mut row in advantages.row_iter_mut() {
            row.add_scalar_mut(-row.min());
        }
        advantages
    }

    /// Checks every precondition, and that a cutoff of `photons` fits.
    pub(crate) fn validate(&self, photons: usize) -> Result<(), Error> {
        let (k, modes) = (&self.overlaps, self.modes());
        require(modes > 0, "there must be a mode")?;
        require(self.answers() > 0, "there must be an answer")?;
        require(
            k.shape() == (modes, modes),
            "the overlaps need a row and a column for each row of rewards",
        )?;
        require(
            self.rewards.iter().all(|&w| w >= 0.0),
            "the rewards must not be negative",
        )?;
        let total: f64 = self.rewards.row_iter().map(|row| row.max()).sum();
        require(
            total <= 1.0 + INPUT_TOLERANCE,
            "the best rewards of the modes must sum to at most 1",
        )?;
        require(
            (0.0..=1.0).contains(&self.transmittance),
            "the transmittance must be between 0 and 1",
        )?;
        let too_large = Err(Error::TooLarge { modes, photons });
        if photons >= levels_by_shape(self) {
            return too_large;
        }
        if self.answers() > MAX_ANSWERS {
            return Err(Error::TooManyAnswers(self.answers()));
        }
        let bounded = k.iter().all(|z| z.norm() <= 1.0 + INPUT_TOLERANCE);
        require(bounded, "the overlaps must have modulus at most 1")?;
        let unit = k
            .diagonal()
            .iter()
            .all(|z| (z - 1.0).norm() <= INPUT_TOLERANCE);
        require(unit, "the overlaps must have a unit diagonal")?;
        require(
            (k - k.adjoint()).camax() <= INPUT_TOLERANCE,
            "the overlaps must be Hermitian",
        )?;
        let least = eigen(k)?.eigenvalues.min();
        require(
            least >= -INPUT_TOLERANCE,
            "the overlaps must be positive semidefinite",
        )?;
        if photons >= levels_by_span(self, photons + 1) {
            return too_large;
        }
        Ok(())
    }

    /// The largest cutoff that fits. The channel must be valid.
    pub(crate) fn largest_cutoff(&self) -> usize {
        levels_by_span(self, levels_by_shape(self)) - 1
    }
}
