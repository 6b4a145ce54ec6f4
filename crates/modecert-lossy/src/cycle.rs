//! A cyclic symmetry of the modes and the rewards, as evenly spaced phases with equal priors have.
//!
//! If a step round the cycle changes neither K nor W, it acts on the states as a unitary U, and
//! averaging over the steps makes any measurement covariant at no loss. So the vectors of answer 0,
//! the seed, determine the rest, and the condition Σ_a U^a M_0 M_0† U^−a ⪯ I splits over the
//! eigenspaces of U.

use std::f64::consts::TAU;

use modecert_linalg::decompose::Eigen;
use modecert_linalg::matrix::product;
use nalgebra::DVector;
use num_complex::Complex64;

use crate::Channel;
use crate::matrix::Matrix;

/// Entries this close are equal up to rounding. A wrong guess cannot spoil a measurement, whose
/// margin comes from the measured error of [`Cycle::spectrum`].
const TOLERANCE: f64 = 1e-14;
/// Two answers have an exact best measurement already.
const LEAST_LENGTH: usize = 3;

/// An order of the modes in which K and W are circulant.
pub(crate) struct Cycle {
    /// The Fourier basis in that order. It diagonalises every K^n, and U.
    basis: Matrix,
}

impl Cycle {
    /// Tries the modes as they are listed, and then by their phase against the first.
    pub(crate) fn find(channel: &Channel) -> Option<Self> {
        let modes = channel.modes();
        if modes < LEAST_LENGTH || channel.answers() != modes {
            return None;
        }
        let listed: Vec<usize> = (0..modes).collect();
        let mut by_phase = listed.clone();
        let phase = |j: usize| channel.overlaps[(0, j)].arg();
        by_phase.sort_by(|&i, &j| phase(i).total_cmp(&phase(j)));
        let order = [listed, by_phase]
            .into_iter()
            .find(|order| is_circulant(channel, order))?;

        let mut basis = Matrix::zeros(modes, modes);
        for (place, &mode) in order.iter().enumerate() {
            for frequency in 0..modes {
                let turns = (place * frequency % modes) as f64 / modes as f64;
                basis[(mode, frequency)] = Complex64::cis(TAU * turns) / (modes as f64).sqrt();
            }
        }
        Some(Self { basis })
    }

    /// The eigenvalues of a power of K, in the order of their frequencies and not of their size.
    pub(crate) fn spectrum(&self, gram: &Matrix) -> Eigen {
        let images = product(gram, &self.basis);
        let eigenvalue = |k: usize, _| self.basis.column(k).dotc(&images.column(k)).re;
        Eigen {
            eigenvalues: DVector::from_fn(gram.nrows(), eigenvalue),
            eigenvectors: self.basis.clone(),
        }
    }
}

/// Every entry is compared with the first row, so that small differences cannot add up.
fn is_circulant(channel: &Channel, order: &[usize]) -> bool {
    let (k, w, length) = (&channel.overlaps, &channel.rewards, order.len());
    (0..length).all(|place| {
        (0..length).all(|gap| {
            let first = (order[0], order[gap]);
            let moved = (order[place], order[(place + gap) % length]);
            (k[moved] - k[first]).norm() <= TOLERANCE && (w[moved] - w[first]).abs() <= TOLERANCE
        })
    })
}
