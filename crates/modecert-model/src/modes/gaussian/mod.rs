//! Gaussian states, each sent once through loss and noise. They have no overlaps.
//!
//! The quadratures are x = a + a† and p = −i(a − a†), in the order x₁, p₁, x₂, p₂, …. So the vacuum has the covariance I.

mod block;
mod recurrence;

pub use block::Block;

use super::Family;
use super::states::{no_overlap, no_overlaps};
use super::vectors::enclose_row;
use crate::number::Expr;
use crate::{Enclosure, Error, Fraction, Interval, Number, State, in_parallel, limits};
use recurrence::Recurrence;
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

/// Against the limit on memory, an entry counts once for each this many bits.
const BITS_PER_ENTRY: u32 = 384;

/// States of the same modes, with what lies in their way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GaussianStates {
    /// The states as they are sent.
    pub states: Vec<GaussianState>,
    /// η, the share of the power that arrives.
    pub transmittance: Fraction,
    /// N, the thermal photons that are added to each mode after the loss.
    pub thermal: Fraction,
    /// σ, the standard deviation in radians of a normal random phase that is common to all modes.
    pub phase_noise: Fraction,
}

/// A state of k modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum GaussianState {
    /// A coherent state, with an amplitude for each mode.
    Coherent(Vec<Number>),
    /// Any state. That it keeps the uncertainty relation is left to the checker.
    Moments {
        /// μ, as 2k real numbers.
        mean: Vec<Number>,
        /// The upper triangle of V: row i holds the real V_ij for j ≥ i.
        cov: Vec<Vec<Number>>,
    },
}

/// The enclosed moments of a state.
pub struct Moments {
    /// μ.
    pub mean: Vec<Interval>,
    /// V, row by row.
    pub cov: Vec<Vec<Interval>>,
}

impl Moments {
    /// The mean photon number in all modes together: (Tr V + ‖μ‖² − 2k)/4.
    pub fn photons(&self, bits: u32) -> Interval {
        let one = Interval::new(1, bits);
        let excess = |i: usize| &(&self.cov[i][i] - &one) + &self.mean[i].abs_pow(2);
        let terms = (0..self.mean.len()).map(excess);
        terms
            .fold(Interval::new(0, bits), |sum, term| &sum + &term)
            .over(4)
    }
}

fn fault<T>(message: String) -> Result<T, Error> {
    Err(Error::Problem(message))
}

impl GaussianState {
    /// k, the number of modes.
    pub fn modes(&self) -> usize {
        match self {
            Self::Coherent(amplitudes) => amplitudes.len(),
            Self::Moments { mean, .. } => mean.len() / 2,
        }
    }

    fn has_modes(&self, k: usize) -> bool {
        match self {
            Self::Coherent(amplitudes) => amplitudes.len() == k,
            Self::Moments { mean, cov } => {
                mean.len() == 2 * k && cov.iter().map(Vec::len).eq((1..=2 * k).rev())
            }
        }
    }

    fn numbers(&self) -> Vec<&Number> {
        match self {
            Self::Coherent(amplitudes) => amplitudes.iter().collect(),
            Self::Moments { mean, cov } => mean.iter().chain(cov.iter().flatten()).collect(),
        }
    }

    /// Refuses a number that is too large, or that is not real where it must be.
    fn test_numbers(&self) -> Result<(), Error> {
        let must_be_real = matches!(self, Self::Moments { .. });
        for number in self.numbers() {
            let value = number.enclose(limits::LEAST_PRECISION)?;
            if must_be_real && !value.is_real() {
                return fault(format!(
                    "a mean and a covariance must be real, but one entry is {number:.60}"
                ));
            }
            if *value.re.abs().max(&value.im.abs()).hi() > limits::PHOTONS {
                return Err(Error::Limit {
                    what: "the size of an amplitude, a mean or a covariance".into(),
                    limit: limits::PHOTONS.to_string(),
                });
            }
        }
        Ok(())
    }

    /// Its moments as it is sent. The state must be one of valid [`GaussianStates`].
    pub fn moments(&self, bits: u32) -> Result<Moments, Error> {
        let order = 2 * self.modes();
        let square = |entry: &dyn Fn(usize, usize) -> Interval| {
            (0..order)
                .map(|i| (0..order).map(|j| entry(i, j)).collect())
                .collect()
        };
        Ok(match self {
            Self::Coherent(amplitudes) => {
                let parts = enclose_row(amplitudes, bits)?
                    .into_iter()
                    .flat_map(|alpha| [alpha.re, alpha.im]);
                Moments {
                    mean: parts.map(|part| part.times(2)).collect(),
                    cov: square(&|i, j| Interval::new(u8::from(i == j), bits)),
                }
            }
            Self::Moments { mean, cov } => {
                let upper = cov.iter().map(|row| enclose_row(row, bits));
                let upper = upper.collect::<Result<Vec<_>, _>>()?;
                Moments {
                    mean: enclose_row(mean, bits)?.into_iter().map(|x| x.re).collect(),
                    cov: square(&|i, j| upper[i.min(j)][i.abs_diff(j)].re.clone()),
                }
            }
        })
    }

    /// V + iΩ, which is positive semidefinite exactly if the state exists. A coherent state needs no such test.
    pub fn uncertainty(&self) -> Option<State> {
        let Self::Moments { cov, .. } = self else {
            return None;
        };
        let mut rows = cov.clone();
        // Above its diagonal, Ω has a 1 where the x of a mode meets its p.
        for row in rows.iter_mut().step_by(2) {
            row[1] = row[1].plus_i();
        }
        Some(State::Matrix(rows))
    }
}

impl GaussianStates {
    /// States that meet no loss and no noise.
    pub fn new(states: Vec<GaussianState>) -> Self {
        Self {
            states,
            transmittance: Rational::from(1).into(),
            thermal: Rational::new().into(),
            phase_noise: Rational::new().into(),
        }
    }

    /// k, the number of modes. This and the methods below need valid states.
    pub fn modes(&self) -> usize {
        self.states[0].modes()
    }

    /// The moments of state x behind the loss and the thermal noise: √η·μ, and ηV + (1 − η + 2N)·I.
    pub fn arriving(&self, x: usize, bits: u32) -> Result<Moments, Error> {
        let Moments { mut mean, mut cov } = self.states[x].moments(bits)?;
        let eta = self.transmittance.value();
        let added = Rational::from(1 - eta) + self.thermal.value() + self.thermal.value();
        let (eta, added) = (Interval::new(eta, bits), Interval::new(&added, bits));
        let root = eta.abs_sqrt();
        mean.iter_mut().for_each(|entry| *entry = &*entry * &root);
        for (i, row) in cov.iter_mut().enumerate() {
            row.iter_mut().for_each(|entry| *entry = &*entry * &eta);
            row[i] = &row[i] + &added;
        }
        Ok(Moments { mean, cov })
    }

    /// The block of at most so many photons.
    pub fn block(&self, photons: u64) -> Result<Block, Error> {
        Block::new(self.modes(), photons)
    }

    /// The bytes in all the numbers of the states, with which the work of enclosing them grows.
    pub fn text_length(&self) -> usize {
        let numbers = self.states.iter().flat_map(GaussianState::numbers);
        numbers.map(|number| number.as_str().len()).sum()
    }

    /// The precision at which the recurrence should leave `bits` good ones in every block. Any other is sound too.
    /// Blocks that would take too much memory are refused.
    pub fn working_bits(&self, block: &Block, bits: u32) -> Result<u32, Error> {
        limits::at_most(
            "the entries of all blocks together, counted once for each 384 bits of precision,",
            self.states.len() * block.order().pow(2) * bits.div_ceil(BITS_PER_ENTRY) as usize,
            limits::BLOCK_ENTRIES,
        )?;
        let mut working = bits;
        for x in 0..self.states.len() {
            let radius = Recurrence::new(&self.arriving(x, bits)?, bits)?.radius(block);
            working = working.max(bits + radius.significant_bits());
        }
        limits::at_most(
            "the bits that a block needs",
            working,
            limits::BLOCK_PRECISION,
        )?;
        Ok(working)
    }

    /// Lemma 27: the block of each state as it arrives, not normalised, with `bits` fractional bits. It is found with
    /// the `working` bits, which are no fewer. The states must keep the uncertainty relation.
    pub fn enclose_blocks(
        &self,
        block: &Block,
        working: u32,
        bits: u32,
    ) -> Result<Vec<Enclosure>, Error> {
        let sigma = self.phase_noise.value();
        let dephasing = (*sigma > 0).then(|| block.dephasing(sigma, bits));
        let enclose = |x: usize| {
            let fine = Recurrence::new(&self.arriving(x, working)?, working)?.run(block);
            let matrix = super::keeps_good_bits(fine.coarsened(bits))?;
            Ok(match &dephasing {
                Some(factors) => matrix.entrywise(factors),
                None => matrix,
            })
        };
        let work = self.states.len() * block.order().pow(2) * crate::matrix::ENTRY_WORK;
        in_parallel(self.states.len(), work, enclose)
            .into_iter()
            .collect()
    }
}

impl Family for &GaussianStates {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most(
            "the number of Gaussian states or noisy codewords",
            self.states.len(),
            limits::MODES,
        )?;
        let k = self.states.first().map_or(0, GaussianState::modes);
        limits::at_most(
            "the number of modes in a Gaussian state or a noisy codeword",
            k,
            limits::GAUSSIAN_MODES,
        )?;
        for (place, state) in (1..).zip(&self.states) {
            if k == 0 || !state.has_modes(k) {
                return fault(format!(
                    "state {place} does not have the shape of a state of k modes, for k = {}",
                    k.max(1)
                ));
            }
            state.test_numbers()?;
        }
        super::coherent::test_transmittance(&self.transmittance)?;
        for (name, noise) in [
            ("thermal noise", &self.thermal),
            ("phase noise", &self.phase_noise),
        ] {
            if *noise.value() < 0 {
                return fault(format!("the {name} must not be negative, but is {noise}"));
            }
            limits::at_most(
                &format!("the {name}"),
                noise.value(),
                &limits::PHOTONS.into(),
            )?;
        }
        Ok(self.states.len().into())
    }

    fn overlap(&self, _: usize, _: usize) -> Expr {
        no_overlap()
    }

    fn enclose(&self, _: &[usize], _: u32) -> Result<Enclosure, Error> {
        Err(no_overlaps("fock"))
    }
}
