//! The beam splitter, acting on one mode.

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::matrix::Matrix;

/// A smaller chance changes no result, and its powers would be subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-60;

/// The linear map from amplitudes c to Φ_nl = c_(n+l) √B(l|n+l): n photons arrive and l are lost.
pub(crate) struct Loss {
    /// √B(l|n+l) at (n, l).
    roots: DMatrix<f64>,
}

impl Loss {
    pub(crate) fn new(transmittance: f64, cutoff: usize) -> Self {
        // Pascal's rule adds positive terms only, and forms no large binomial coefficient.
        let mut b = DMatrix::zeros(cutoff + 1, cutoff + 1);
        b[(0, 0)] = 1.0;
        for m in 0..cutoff {
            for l in 0..=m {
                let (n, weight) = (m - l, b[(m - l, l)]);
                b[(n + 1, l)] += transmittance * weight;
                b[(n, l + 1)] += (1.0 - transmittance) * weight;
            }
        }
        Self {
            roots: b.map(|chance| {
                if chance < NEGLIGIBLE {
                    0.0
                } else {
                    chance.sqrt()
                }
            }),
        }
    }

    /// Φ, for one amplitude at each photon number up to the cutoff.
    pub(crate) fn split(&self, amplitudes: &[Complex64]) -> Matrix {
        self.roots.map_with_location(|n, l, root| {
            amplitudes.get(n + l).map_or(Complex64::ZERO, |c| c * root)
        })
    }

    /// The adjoint of [`Self::split`], which takes a gradient in Φ to the gradient in c.
    pub(crate) fn pull_back(&self, gradient: &Matrix) -> Vec<Complex64> {
        (0..self.roots.nrows())
            .map(|m| {
                (0..=m)
                    .map(|l| gradient[(m - l, l)] * self.roots[(m - l, l)])
                    .sum()
            })
            .collect()
    }
}
