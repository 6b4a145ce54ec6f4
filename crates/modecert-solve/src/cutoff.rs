//! How many photons the block of Gaussian states must hold, by Chernoff's bound on the weight that it leaves out.

use crate::budget::{self, Accuracy, leading_zeros};
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::Mat;
use modecert_model::{Block, GaussianStates, Interval, Moments, limits};
use num_complex::Complex64;
use rug::Rational;
use std::f64::consts::LN_10;

/// The bound P(n > M) ≤ E zⁿ/z^(M+1) is tried at so many z. Their logarithms crowd towards 0, and towards the pole of
/// E zⁿ, to within the factor e^−REACH.
const TRIALS: usize = 128;
const REACH: f64 = 8.0;
/// The largest ln z, for states that have no such pole.
const STEEPEST: f64 = 60.0;
/// A block is worthless if every state has this many times its photons on average.
const HOPELESS: f64 = 2.0;

/// A block for a width.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    /// M, the most photons in all modes together.
    pub photons: u64,
    /// Its dimension.
    pub order: usize,
    /// If it is too small for that width, the digits that it allows.
    pub(crate) allows: Option<u32>,
}

/// The photon statistics of one state.
struct Tail {
    mean: f64,
    /// Pairs of ln z and ln E zⁿ.
    moments: Vec<(f64, f64)>,
}

impl Tail {
    /// Along each principal axis of V, with the variance 1 + 2u and the mean m, E zⁿ has the factor
    /// exp((z − 1)m²/4s)/√s, where s = 1 − (z − 1)u.
    fn of(Moments { mean, cov }: &Moments) -> Option<Self> {
        let float = |x: &Interval| Complex64::from(x.hi().to_f64());
        let vacuum = |i, j| Interval::new(u8::from(i == j), limits::LEAST_PRECISION);
        let excess = Mat::from_fn(mean.len(), mean.len(), |i, j| {
            float(&(&cov[i][j] - &vacuum(i, j)).over(2))
        });
        let axes = eigen(&excess).ok()?;
        let means =
            axes.eigenvectors.adjoint() * Mat::from_fn(mean.len(), 1, |i, _| float(&mean[i]));
        let parts = || {
            axes.eigenvalues
                .iter()
                .zip(means.iter().map(|m| m.norm_sqr() / 4.0))
        };

        let pole = axes
            .eigenvalues
            .max()
            .max(0.0)
            .recip()
            .ln_1p()
            .min(STEEPEST);
        let moment = |trial: usize| {
            let steepness =
                pole / (1.0 + (REACH * (1.0 - 2.0 * trial as f64 / TRIALS as f64)).exp());
            let rise = steepness.exp_m1();
            let factor = |(u, photons): (&f64, f64)| {
                rise * photons / (1.0 - rise * u) - (-rise * u).ln_1p() / 2.0
            };
            (steepness, parts().map(factor).sum())
        };
        Some(Self {
            mean: parts().map(|(u, photons)| u / 2.0 + photons).sum(),
            moments: (0..TRIALS).map(moment).collect(),
        })
    }

    /// The logarithm of a bound on the chance of more than so many photons.
    fn beyond(&self, photons: u64) -> f64 {
        let bound = |&(steepness, moment): &(f64, f64)| moment - steepness * (photons + 1) as f64;
        self.moments.iter().map(bound).fold(0.0, f64::min)
    }
}

/// Those of all states.
pub struct Tails {
    states: Vec<Tail>,
    modes: usize,
    /// The logarithm of the largest priced ceiling. Under a limit b, the price is at most 1/b.
    stakes: f64,
}

impl Tails {
    pub fn of(states: &GaussianStates, budget: Option<&Rational>) -> Self {
        let tail = |x: usize| Tail::of(&states.arriving(x, limits::LEAST_PRECISION).ok()?);
        let zeros = budget.map_or(0, |budget| leading_zeros(budget) + 1);
        Self {
            states: (0..states.states.len()).filter_map(tail).collect(),
            modes: states.modes(),
            stakes: f64::from(zeros) * LN_10,
        }
    }

    /// The logarithm of 2c√τ, which is about what the checker adds to the upper bound.
    fn cost(&self, photons: u64) -> f64 {
        let left_out = self.states.iter().map(|tail| tail.beyond(photons));
        2f64.ln() + self.stakes + left_out.fold(f64::MIN, f64::max) / 2.0
    }

    /// The smallest block for a width of 10^−digits, or else the largest of at most this order.
    pub fn cutoff(&self, digits: u32, most: usize) -> Cutoff {
        let order = |photons| {
            Block::order_of(self.modes, photons)
                .to_usize()
                .unwrap_or(usize::MAX)
        };
        let fitting: Vec<u64> = (0..)
            .take_while(|&photons| photons == 0 || order(photons) <= most)
            .collect();
        let wanted = Accuracy::new(digits).share::<f64>(budget::BLOCK_TAIL).ln();
        let enough = fitting.get(fitting.partition_point(|&photons| self.cost(photons) > wanted));
        let largest = fitting.len() as u64 - 1;
        let is_hopeless = self
            .states
            .iter()
            .all(|tail| tail.mean > HOPELESS * (largest + 1) as f64);
        let photons = enough
            .copied()
            .unwrap_or(if is_hopeless { 0 } else { largest });
        Cutoff {
            photons,
            order: order(photons),
            allows: enough
                .is_none()
                .then(|| (-self.cost(photons) / LN_10) as u32),
        }
    }
}
