//! Orthonormal coordinates for the span of the states |n_j⟩.

use modecert_linalg::decompose::eigen;
use num_complex::Complex64;

use crate::matrix::Matrix;
use crate::{Channel, Error};

/// K^n, entrywise, for n = 0, …, `cutoff`.
pub(crate) fn grams(channel: &Channel, cutoff: usize) -> impl Iterator<Item = Matrix> {
    let k = &channel.overlaps;
    let ones = k.map(|_| Complex64::ONE);
    std::iter::successors(Some(ones), move |power| Some(power.component_mul(k))).take(cutoff + 1)
}

/// One basis vector: an eigenvector u of some K^n, with eigenvalue λ.
struct Axis {
    photons: usize,
    /// √(q_j λ) ū_j, the coordinate of √q_j |n_j⟩.
    states: Vec<Complex64>,
    /// u_i / √(λ + ε), the coefficient of |n_i⟩, where ε bounds the error in K^n.
    coefficients: Vec<Complex64>,
}

/// The isometries V_j |n⟩ = |n_j⟩, which put a state of one mode into mode j.
pub(crate) struct Sectors {
    axes: Vec<Axis>,
    modes: usize,
    cutoff: usize,
}

impl Sectors {
    pub(crate) fn new(channel: &Channel, cutoff: usize) -> Result<Self, Error> {
        let modes = channel.modes();
        let mut axes = Vec::new();
        for (photons, gram) in grams(channel, cutoff).enumerate() {
            let spectrum = eigen(&gram)?;
            // An error of 4 ulps in K, and the rounding of each product, grow n-fold in an entry
            // of K^n and at most N-fold again in its norm. The eigensolver's error is measured.
            let rounding = 6.0 * f64::EPSILON * (modes * (photons + 1)) as f64;
            let epsilon = rounding + (spectrum.recompose() - gram).norm();
            for (&lambda, u) in spectrum
                .eigenvalues
                .iter()
                .zip(spectrum.eigenvectors.column_iter())
            {
                if lambda > rounding {
                    axes.push(Axis {
                        photons,
                        states: u
                            .iter()
                            .zip(&channel.priors)
                            .map(|(u, q)| u.conj() * (q * lambda).sqrt())
                            .collect(),
                        coefficients: u.iter().map(|u| u / (lambda + epsilon).sqrt()).collect(),
                    });
                }
            }
        }
        Ok(Self {
            axes,
            modes,
            cutoff,
        })
    }

    pub(crate) fn modes(&self) -> usize {
        self.modes
    }

    /// Σ_n rank K^n.
    pub(crate) fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// [√q_0 V_0 A_0, √q_1 V_1 A_1, …], for A = [A_0, A_1, …] in N blocks of equal width.
    pub(crate) fn embed(&self, a: &Matrix) -> Matrix {
        let width = a.ncols() / self.modes;
        Matrix::from_fn(self.dimension(), a.ncols(), |row, column| {
            let axis = &self.axes[row];
            axis.states[column / width] * a[(axis.photons, column)]
        })
    }

    /// The adjoint of [`Self::embed`]: [√q_0 V_0† X_0, √q_1 V_1† X_1, …].
    pub(crate) fn project(&self, x: &Matrix) -> Matrix {
        let width = x.ncols() / self.modes;
        let mut a = Matrix::zeros(self.cutoff + 1, x.ncols());
        for column in 0..x.ncols() {
            let j = column / width;
            for (row, axis) in self.axes.iter().enumerate() {
                a[(axis.photons, column)] += axis.states[j].conj() * x[(row, column)];
            }
        }
        a
    }

    /// Rewrites the columns of X in the states |n_i⟩, at row nN + i. Up to the rounding of the
    /// result C, C†ΓC ⪯ X†X for the exact Γ = ⊕ K^n.
    pub(crate) fn coefficients(&self, x: &Matrix) -> Matrix {
        let mut c = Matrix::zeros(self.modes * (self.cutoff + 1), x.ncols());
        for column in 0..x.ncols() {
            for (row, axis) in self.axes.iter().enumerate() {
                for (i, coefficient) in axis.coefficients.iter().enumerate() {
                    c[(axis.photons * self.modes + i, column)] += coefficient * x[(row, column)];
                }
            }
        }
        c
    }
}
