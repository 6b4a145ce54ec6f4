//! Mode families for the tests.

use std::f64::consts::TAU;

use modecert_lossy::Channel;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Matrix = DMatrix<Complex64>;

/// The rewards for naming the mode.
pub fn diagonal(priors: &[f64]) -> DMatrix<f64> {
    DMatrix::from_diagonal(&DVector::from_column_slice(priors))
}

/// The rewards for naming the label of equally likely modes.
pub fn labelled(labels: &[usize]) -> DMatrix<f64> {
    let (modes, answers) = (labels.len(), labels.iter().max().unwrap() + 1);
    DMatrix::from_fn(modes, answers, |j, a| {
        f64::from(labels[j] == a) / modes as f64
    })
}

/// The rewards for naming one of `count` equally likely modes that was not sent.
pub fn exclusion(count: usize) -> DMatrix<f64> {
    DMatrix::from_fn(count, count, |j, a| f64::from(j != a) / count as f64)
}

/// A table with no zeros.
pub fn dense(modes: usize, answers: usize, seed: u64) -> DMatrix<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    DMatrix::from_fn(modes, answers, |_, _| {
        rng.random_range(0.1..1.0) / modes as f64
    })
}

/// Modes with these columns as their amplitudes.
pub fn game(modes: &Matrix, rewards: DMatrix<f64>, transmittance: f64) -> Channel {
    Channel {
        overlaps: modes.ad_mul(modes),
        rewards,
        transmittance,
    }
}

/// Two modes with overlap k, the first with prior q.
pub fn two(k: impl Into<Complex64>, q: f64, transmittance: f64) -> Channel {
    let (k, one) = (k.into(), Complex64::ONE);
    Channel {
        overlaps: Matrix::from_row_slice(2, 2, &[one, k, k.conj(), one]),
        rewards: diagonal(&[q, 1.0 - q]),
        transmittance,
    }
}

/// Equally likely modes with these columns as their amplitudes.
pub fn uniform(modes: &Matrix, transmittance: f64) -> Channel {
    let priors = vec![1.0 / modes.ncols() as f64; modes.ncols()];
    game(modes, diagonal(&priors), transmittance)
}

pub fn psk(count: usize) -> Matrix {
    Matrix::from_fn(1, count, |_, j| {
        Complex64::cis(TAU * j as f64 / count as f64)
    })
}

/// The computational basis and the Fourier basis.
pub fn fourier(d: usize) -> Matrix {
    Matrix::from_fn(d, 2 * d, |i, j| match j.checked_sub(d) {
        None => f64::from(i == j).into(),
        Some(j) => Complex64::cis(TAU * (i * j) as f64 / d as f64) / (d as f64).sqrt(),
    })
}

/// Random columns of norm 1.
pub fn random(rows: usize, columns: usize, seed: u64) -> Matrix {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut a = Matrix::from_fn(rows, columns, |_, _| {
        Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0))
    });
    for mut column in a.column_iter_mut() {
        column.normalize_mut();
    }
    a
}

/// The success probability for two pure states whose squared overlap is `fidelity`.
pub fn helstrom(q: f64, fidelity: f64) -> f64 {
    (1.0 + (1.0 - 4.0 * q * (1.0 - q) * fidelity).sqrt()) / 2.0
}
