//! Tests a witness on one photon number after another, as the checker will.

use super::levels::Levels;
use crate::Error;
use crate::envelope::{Chord, chord};
use crate::round::floats;
use modecert_linalg::decompose::{eigen, eigenvalues};
use modecert_linalg::map;
use modecert_linalg::matrix::{Mat, inner};
use modecert_model::Matrix;
use rug::{Integer, Rational};

/// The error of an eigenvalue in doubles, as a share of the witness's size, for each photon and a few more.
const ROUNDOFF: f64 = 4.0 * f64::EPSILON;
const ROUNDOFF_PHOTONS: f64 = 4.0;
/// The photon numbers that are tested at once, on all cores if they are as many Fock states as the second number.
const BATCH: (u64, usize) = (4, 24);
/// The photon numbers from which a round takes new states, and the states that it takes from each.
const BEST_LEVELS: usize = 6;
const STATES_PER_LEVEL: usize = 3;

/// A witness, with what it allows the first photon numbers to earn. The offset of its price has been taken from all.
pub struct Scan {
    y: Mat<f64>,
    trace: f64,
    norms: Vec<f64>,
    nbar: f64,
    /// The most that 0, 1, 2, … photons earn.
    earned: Vec<(u64, f64)>,
}

impl Scan {
    pub fn new(levels: &Levels, witness: &Matrix, offset: &Rational, nbar: f64) -> Self {
        // A large witness cancels on the vacuum, so that is summed exactly.
        let worth = |sum: Integer| ((Rational::from(sum) >> witness.scale()) - offset).to_f64();
        Self {
            y: floats(witness),
            trace: worth((0..witness.shape().0).map(|i| &witness[(i, i)].re).sum()),
            norms: levels.norms(),
            nbar,
            earned: vec![(0, worth(witness.entries().iter().map(|z| &z.re).sum()))],
        }
    }

    /// The last photon number that has been tested.
    pub fn cutoff(&self) -> u64 {
        self.earned.len() as u64 - 1
    }

    pub fn norms(&self) -> &[f64] {
        &self.norms
    }

    /// What roundoff may have taken from the earnings of n photons.
    fn roundoff(&self, levels: &Levels, photons: u64) -> f64 {
        (self.trace.abs() + levels.tail(&self.y, &self.norms, 0))
            * ROUNDOFF
            * (photons as f64 + ROUNDOFF_PHOTONS).sqrt()
    }

    /// Tests a few more photon numbers.
    pub fn extend(&mut self, levels: &mut Levels) -> Result<(), Error> {
        let (first, last) = (
            self.cutoff() + 1,
            (self.cutoff() + BATCH.0).min(levels.most),
        );
        levels.reach(last)?;
        let top = |n: u64| {
            let values = eigenvalues(&levels.weighted(&self.y, n)).ok();
            let top = values
                .and_then(|values| values.last().copied())
                .unwrap_or_else(|| levels.tail(&self.y, &self.norms, n));
            (n, self.trace + top + self.roundoff(levels, n))
        };
        let earned = map(first..=last, levels.order(last) >= BATCH.1, top);
        self.earned.extend(earned);
        Ok(())
    }

    /// The lowest line above the numbers that have been tested.
    pub fn so_far(&self) -> Chord<f64> {
        chord(&self.earned, self.nbar)
    }

    /// The same above all numbers.
    pub fn with_tail(&self, levels: &Levels) -> Chord<f64> {
        let beyond = self.cutoff() + 1;
        let tail =
            self.trace + levels.tail(&self.y, &self.norms, beyond) + self.roundoff(levels, 0);
        chord(&[&self.earned[..], &[(beyond, tail)]].concat(), self.nbar)
    }

    /// The matrix on which the witness earns the tail from so many photons, and its opposite. Their mean is I.
    pub fn tail_matrices(&self, levels: &Levels, photons: u64) -> [Mat<f64>; 2] {
        [1.0, -1.0].map(|sign| levels.aligned(&self.y, &self.norms, photons, sign))
    }

    /// What a state with this Gram matrix earns.
    pub fn earn(&self, gram: &Mat<f64>) -> f64 {
        inner(&self.y, gram) - self.y.trace().re + self.trace
    }

    /// The states that earn most above a line, each with its photon number.
    pub fn undercharged(&self, levels: &Levels, line: &Chord<f64>) -> Vec<(u64, Mat<f64>)> {
        let height = |n: u64| {
            line.value + line.slope * (n as f64 - self.nbar) + 2.0 * self.roundoff(levels, n)
        };
        // A probe can put no more than n̄/n on n photons.
        let gain =
            |&(n, earned): &(u64, f64)| (earned - height(n)) * (self.nbar / n as f64).min(1.0);
        let mut best = Vec::from_iter(self.earned[1..].iter().filter(|point| gain(point) > 0.0));
        best.sort_by(|a, b| gain(b).total_cmp(&gain(a)));
        best.truncate(BEST_LEVELS);
        let is_large = best.iter().any(|(n, _)| levels.order(*n) >= BATCH.1);
        let states = |&(n, _): &(u64, f64)| {
            let Ok(found) = eigen(&levels.weighted(&self.y, n)) else {
                return Vec::new();
            };
            let above = (0..found.eigenvalues.len())
                .rev()
                .take(STATES_PER_LEVEL)
                .filter(|&k| self.trace + found.eigenvalues[k] > height(n));
            above
                .map(|k| (n, found.eigenvectors.columns(k, 1).into_owned()))
                .collect()
        };
        map(best, is_large, states).concat()
    }
}
