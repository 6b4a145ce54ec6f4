//! Γ_n(U_i†U_j) in doubles, and what a witness allows each photon number to earn.

use crate::Error;
use crate::round::floats;
use modecert_check::cost;
use modecert_linalg::decompose::svd;
use modecert_linalg::matrix::{Mat, adjoint, product};
use modecert_linalg::{largest, map};
use modecert_model::{Devices, Level, Lifts, limits};
use num_complex::Complex64;

/// The entries of all levels that are kept together, at 16 bytes each.
const STORED_ENTRIES: usize = 1 << 24;
/// The checker's work in a first glance, which takes some hundredths of a second.
const GLANCE: u64 = 1_000_000;
/// The bits that the checker needs, before it loses any in the recurrence.
const BASE_BITS: u32 = 128;
/// A norm is written this far above the true one, or as 1 if that is near.
const NORM_CLEARANCE: f64 = 1e-8;
/// From this order on, a level repays sharing its pairs among the cores.
const PARALLEL_ORDER: usize = 24;

pub struct Levels {
    inputs: usize,
    devices: usize,
    pairs: Vec<(usize, usize)>,
    transfers: Vec<Mat<f64>>,
    /// For each photon number so far, a matrix for each pair.
    lifts: Vec<Vec<Mat<f64>>>,
    /// The largest photon number that the checker can afford.
    pub most: u64,
}

impl Levels {
    pub fn new(devices: Devices, chosen: &[usize], is_glance: bool) -> Result<Self, Error> {
        let (exact, pairs) = (
            Lifts::new(devices, chosen, BASE_BITS)?,
            Vec::from_iter(Lifts::pairs(chosen.len())),
        );
        let mut levels = Self {
            inputs: devices.inputs(),
            devices: chosen.len(),
            transfers: pairs
                .iter()
                .map(|&pair| floats(&exact.transfer(pair).centre))
                .collect(),
            lifts: vec![vec![Mat::identity(1, 1); pairs.len()]],
            pairs,
            most: 0,
        };
        let spent = cost::transfers(
            chosen.len() as u64,
            devices.inputs() as u64,
            devices.outputs() as u64,
        );
        levels.most = levels
            .affordable(if is_glance {
                GLANCE
            } else {
                cost::FOR_DEVICES.saturating_sub(spent)
            })
            .max(1);
        Ok(levels)
    }

    /// The last level within the checker's limits, and within this `allowance` of its work.
    fn affordable(&self, allowance: u64) -> u64 {
        let (pairs, mut stored, mut spent) = (self.pairs.len(), 0, 0);
        let fits = |&n: &u64| {
            let bits = self.precision(BASE_BITS, n);
            Lifts::order_of(self.inputs, n, pairs, bits).is_ok_and(|order| {
                stored += pairs * order * order;
                spent += cost::lifts(pairs as u64, self.inputs as u64, order as u64)
                    + cost::level_test(pairs as u64, order as u64);
                stored <= STORED_ENTRIES
                    && spent * u64::from(bits.div_ceil(limits::SHORT_PRECISION)) <= allowance
                    && bits < limits::PRECISION
            })
        };
        (1..).take_while(fits).count() as u64
    }

    /// The bits that leave so many `good` ones after the checker's recurrence up to n photons.
    pub fn precision(&self, good: u32, photons: u64) -> u32 {
        let (above, unit) = Lifts::growth(self.inputs);
        let lost = photons as f64 * (f64::from(above) / f64::from(unit)).log2();
        (good + lost as u32).min(limits::PRECISION)
    }

    /// The same for the test of a witness of this scale.
    pub fn witness_precision(&self, scale: u32, photons: u64) -> u32 {
        self.precision(BASE_BITS, photons).max(scale)
    }

    /// Makes the levels up to so many photons, by n·Γ_n = Σ_ab A_ab a_a† Γ_(n−1) a_b. Unlike the checker's recurrence, this
    /// one lets no error grow.
    pub fn reach(&mut self, photons: u64) -> Result<(), Error> {
        for n in self.lifts.len() as u64..=photons {
            modecert_linalg::stop::checkpoint();
            let level = Level::new(self.inputs, n)?;
            let steps =
                |(state, lowered): (&Vec<u64>, &Vec<(usize, usize)>)| {
                    Vec::from_iter(lowered.iter().map(|&(mode, below)| {
                        (mode, below, (state[mode] as f64 / n as f64).sqrt())
                    }))
                };
            let steps = Vec::from_iter(level.occupations.iter().zip(&level.lowered).map(steps));
            let raise = |(a, below): (&Mat<f64>, &Mat<f64>)| {
                Mat::from_fn(level.order(), level.order(), |m, k| {
                    let column = |&(b, k_below, root): &(usize, usize, f64)| {
                        let terms = steps[m].iter().map(|&(row, m_below, root)| {
                            a[(row, b)] * below[(m_below, k_below)] * root
                        });
                        terms.sum::<Complex64>() * root
                    };
                    steps[k].iter().map(column).sum()
                })
            };
            let raised = map(
                self.transfers.iter().zip(&self.lifts[n as usize - 1]),
                level.order() >= PARALLEL_ORDER,
                raise,
            );
            self.lifts.push(raised);
        }
        Ok(())
    }

    /// The number of Fock states with n photons, for an n within the limits.
    pub fn order(&self, photons: u64) -> usize {
        Level::order_of(self.inputs, photons).unwrap_or(usize::MAX)
    }

    /// Σ_(i≠j) Y_ji Γ_n(U_i†U_j).
    pub fn weighted(&self, y: &Mat<f64>, photons: u64) -> Mat<f64> {
        let mut sum = Mat::zeros(self.order(photons), self.order(photons));
        for (&(i, j), lift) in self.pairs.iter().zip(&self.lifts[photons as usize]) {
            sum.zip_apply(lift, |sum, entry| *sum += y[(j, i)] * entry);
        }
        adjoint(&sum) + sum
    }

    /// The Gram matrix that the state VV† leaves, if its trace is 1.
    pub fn gram(&self, vectors: &Mat<f64>, photons: u64) -> Mat<f64> {
        let mut gram = Mat::identity(self.devices, self.devices);
        for (&(i, j), lift) in self.pairs.iter().zip(&self.lifts[photons as usize]) {
            gram[(i, j)] = vectors.dotc(&product(lift, vectors));
            gram[(j, i)] = gram[(i, j)].conj();
        }
        gram
    }

    /// A bound on the norm of each U_i†U_j.
    pub fn norms(&self) -> Vec<f64> {
        let norm = |a: &Mat<f64>| {
            svd(a).map_or(1.0, |svd| largest(svd.s.iter().copied()) + NORM_CLEARANCE)
        };
        self.transfers
            .iter()
            .map(|a| {
                Some(norm(a))
                    .filter(|&norm| norm < 1.0 - NORM_CLEARANCE)
                    .unwrap_or(1.0)
            })
            .collect()
    }

    /// The matrix G with a unit diagonal on which Y earns its [tail](Self::tail), if the `sign` is 1. It need not be valid.
    pub fn aligned(&self, y: &Mat<f64>, norms: &[f64], photons: u64, sign: f64) -> Mat<f64> {
        let mut gram = Mat::identity(self.devices, self.devices);
        for (&(i, j), norm) in self.pairs.iter().zip(norms) {
            gram[(i, j)] = Complex64::from_polar(sign * norm.powf(photons as f64), y[(i, j)].arg());
            gram[(j, i)] = gram[(i, j)].conj();
        }
        gram
    }

    /// Σ_(i≠j) |Y_ij| s_ij^n.
    pub fn tail(&self, y: &Mat<f64>, norms: &[f64], photons: u64) -> f64 {
        let term = |(&pair, norm): (&(usize, usize), &f64)| {
            2.0 * y[pair].norm() * norm.powf(photons as f64)
        };
        self.pairs.iter().zip(norms).map(term).sum()
    }
}
