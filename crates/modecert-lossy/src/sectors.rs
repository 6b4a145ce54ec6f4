//! Orthonormal coordinates for the span of the states |n_j⟩.

use modecert_linalg::decompose::eigen;
use num_complex::Complex64;

use crate::layout::{Layout, Stake, stakes};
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
    /// √λ ū_j, the coordinate of |n_j⟩.
    states: Vec<Complex64>,
    /// u_i / √(λ + ε), the coefficient of |n_i⟩, where ε bounds the error in K^n.
    coefficients: Vec<Complex64>,
}

/// The isometries V_j |n⟩ = |n_j⟩, which put a state of one mode into mode j, and what is at stake there.
pub(crate) struct Sectors {
    axes: Vec<Axis>,
    /// For each answer, the modes for which it has an [advantage](Channel::advantages).
    pub(crate) stakes: Vec<Vec<Stake>>,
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
                        states: u.iter().map(|u| u.conj() * lambda.sqrt()).collect(),
                        coefficients: u.iter().map(|u| u / (lambda + epsilon).sqrt()).collect(),
                    });
                }
            }
        }
        Ok(Self {
            axes,
            stakes: stakes(&channel.advantages()),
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

    /// The vectors of a layout, from a column of A for each of its terms.
    pub(crate) fn embed(&self, layout: &Layout, a: &Matrix) -> Matrix {
        let mut x = Matrix::zeros(self.dimension(), layout.answers.len());
        for (term, &(Stake { mode, root }, vector)) in layout.terms.iter().enumerate() {
            for (x, axis) in x.column_mut(vector).iter_mut().zip(&self.axes) {
                *x += axis.states[mode] * root * a[(axis.photons, term)];
            }
        }
        x
    }

    /// The adjoint of [`Self::embed`]: √W_ja V_j† x for each term, where x is its vector.
    pub(crate) fn project(&self, layout: &Layout, x: &Matrix) -> Matrix {
        let mut a = Matrix::zeros(self.cutoff + 1, layout.terms.len());
        for (term, &(Stake { mode, root }, vector)) in layout.terms.iter().enumerate() {
            for (x, axis) in x.column(vector).iter().zip(&self.axes) {
                a[(axis.photons, term)] += axis.states[mode].conj() * root * x;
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
