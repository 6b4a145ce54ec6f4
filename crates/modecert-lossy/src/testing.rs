//! Fixtures for the tests of gradients.

use nalgebra::DMatrix;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Channel;
use crate::ascent::Slope;
use crate::loss::Loss;
use crate::matrix::Matrix;
use crate::sectors::Sectors;
use crate::work::Meter;

pub(crate) fn random(length: usize, seed: u64) -> Vec<Complex64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..length)
        .map(|_| Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0)))
        .collect()
}

/// Rewards, with a row for each mode.
pub(crate) fn table<const ANSWERS: usize>(rows: &[[f64; ANSWERS]]) -> DMatrix<f64> {
    DMatrix::from_row_slice(rows.len(), ANSWERS, rows.as_flattened())
}

/// Random complex modes in a plane, so that K is singular for more than two of them.
pub(crate) fn problem(
    rewards: &DMatrix<f64>,
    transmittance: f64,
    cutoff: usize,
) -> (Sectors, Loss) {
    let mut modes = Matrix::from_vec(2, rewards.nrows(), random(2 * rewards.nrows(), 7));
    for mut mode in modes.column_iter_mut() {
        mode.normalize_mut();
    }
    let channel = Channel {
        overlaps: modes.ad_mul(&modes),
        rewards: rewards.clone(),
        transmittance,
    };
    (
        Sectors::new(&channel, cutoff, &Meter::default()).unwrap(),
        Loss::new(transmittance, cutoff),
    )
}

/// Compares every component of the gradient with a central difference.
pub(crate) fn assert_gradient(objective: impl Fn(&[Complex64]) -> Option<Slope>, x: &[Complex64]) {
    const STEP: f64 = 1e-6;
    let gradient = objective(x).unwrap().gradient;
    assert_eq!(gradient.len(), x.len());
    for (i, analytic) in gradient.iter().enumerate() {
        let value = |step: Complex64| {
            let mut moved = x.to_vec();
            moved[i] += step;
            objective(&moved).unwrap().value
        };
        let along = |unit: Complex64| (value(unit * STEP) - value(-unit * STEP)) / (2.0 * STEP);
        let numeric = Complex64::new(along(Complex64::ONE), along(Complex64::I));
        assert!(
            (analytic - numeric).norm() < 1e-7,
            "component {i}: {analytic} against {numeric}"
        );
    }
}
