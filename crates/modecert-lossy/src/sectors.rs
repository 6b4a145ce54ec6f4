//! Orthonormal coordinates for the span of the states |n_j⟩.

use modecert_linalg::decompose::{eigen, polar_factor};
use modecert_linalg::stop::checkpoint;
use num_complex::Complex64;

use crate::arrangement::{Arrangement, Prize, prizes};
use crate::cycle::Cycle;
use crate::matrix::Matrix;
use crate::work::{self, Meter};
use crate::{Channel, Error};

/// K^n, entrywise, for n = 0, …, `cutoff`.
pub(crate) fn grams(channel: &Channel, cutoff: usize) -> impl Iterator<Item = Matrix> {
    let k = &channel.overlaps;
    let ones = k.map(|_| Complex64::ONE);
    std::iter::successors(Some(ones), move |power| Some(power.component_mul(k))).take(cutoff + 1)
}

/// A bound on the error of K^n in norm. An error of 4 ulps in K, and the rounding of each product,
/// grow n-fold in an entry and at most N-fold again in the norm.
pub(crate) fn rounding(modes: usize, photons: usize) -> f64 {
    6.0 * f64::EPSILON * (modes * (photons + 1)) as f64
}

/// One basis vector: an eigenvector u of some K^n, with eigenvalue λ.
struct Axis {
    photons: usize,
    /// √λ ū_j, the coordinate of |n_j⟩.
    states: Vec<Complex64>,
    /// u_i / √(λ + ε), the coefficient of |n_i⟩, where ε bounds the error in K^n.
    coefficients: Vec<Complex64>,
}

/// The isometries V_j |n⟩ = |n_j⟩, which put a state of one mode into mode j, and what is at prize there.
pub(crate) struct Sectors {
    axes: Vec<Axis>,
    /// For each answer, the modes for which it has an [advantage](Channel::advantages). With a
    /// [`Cycle`] the seed stands for every answer, and is the only one here.
    pub(crate) prizes: Vec<Vec<Prize>>,
    /// With a [`Cycle`], the axes in each eigenspace of its step.
    eigenspaces: Option<Vec<Vec<usize>>>,
    modes: usize,
    cutoff: usize,
}

impl Sectors {
    pub(crate) fn new(channel: &Channel, cutoff: usize, meter: &Meter) -> Result<Self, Error> {
        let modes = channel.modes();
        let cycle = Cycle::find(channel);
        let (mut axes, mut eigenspaces) = (Vec::new(), vec![Vec::new(); modes]);
        for (photons, gram) in grams(channel, cutoff).enumerate() {
            checkpoint();
            let (spectrum, cost) = match &cycle {
                Some(cycle) => (
                    cycle.spectrum(&gram),
                    2 * work::multiplication(modes, modes, modes),
                ),
                None => (eigen(&gram)?, work::decomposition(modes, modes)),
            };
            meter.charge(cost);
            // The error of the decomposition is measured.
            let rounding = rounding(modes, photons);
            let epsilon = rounding + (spectrum.recompose() - gram).norm();
            for (k, u) in spectrum.eigenvectors.column_iter().enumerate() {
                let lambda = spectrum.eigenvalues[k];
                if lambda > rounding {
                    eigenspaces[k].push(axes.len());
                    axes.push(Axis {
                        photons,
                        states: u.iter().map(|u| u.conj() * lambda.sqrt()).collect(),
                        coefficients: u.iter().map(|u| u / (lambda + epsilon).sqrt()).collect(),
                    });
                }
            }
        }
        eigenspaces.retain(|axes| !axes.is_empty());
        let mut prizes = prizes(&channel.advantages());
        if cycle.is_some() {
            prizes.truncate(1);
        }
        Ok(Self {
            axes,
            prizes,
            eigenspaces: cycle.map(|_| eigenspaces),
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

    /// How many answers each entry of [`Self::prizes`] stands for.
    pub(crate) fn copies(&self) -> usize {
        self.eigenspaces.as_ref().map_or(1, |_| self.modes)
    }

    /// The polar factor of X, or with a [`Cycle`], of its rows in each eigenspace.
    pub(crate) fn polar_factor(&self, x: &Matrix) -> Result<Matrix, Error> {
        let Some(eigenspaces) = &self.eigenspaces else {
            return Ok(polar_factor(x)?);
        };
        let mut factor = Matrix::zeros(x.nrows(), x.ncols());
        for axes in eigenspaces {
            let block = polar_factor(&x.select_rows(axes))?;
            for (&axis, row) in axes.iter().zip(block.row_iter()) {
                factor.set_row(axis, &row);
            }
        }
        Ok(factor)
    }

    /// What [`Self::polar_factor`] costs for this many columns.
    pub(crate) fn polar_work(&self, columns: usize) -> usize {
        let block = |rows: usize| work::decomposition(rows, columns);
        match &self.eigenspaces {
            Some(eigenspaces) => eigenspaces.iter().map(|axes| block(axes.len())).sum(),
            None => block(self.dimension()),
        }
    }

    /// The vectors of every answer, and the answer of each, from a [`Self::polar_factor`] Q. With a
    /// [`Cycle`], answer a gets U^a Q / √N, where U^a takes the states of mode 0 to those of mode a.
    pub(crate) fn unfold(&self, factor: Matrix, answers: Vec<usize>) -> (Matrix, Vec<usize>) {
        if self.eigenspaces.is_none() {
            return (factor, answers);
        }
        let (width, scale) = (factor.ncols(), (self.modes as f64).sqrt());
        let answers: Vec<usize> = (0..self.modes * width).map(|i| i / width).collect();
        let vectors = Matrix::from_fn(factor.nrows(), answers.len(), |row, column| {
            let states = &self.axes[row].states;
            factor[(row, column % width)] * states[answers[column]] / states[0] / scale
        });
        (vectors, answers)
    }

    /// The vectors of a arrangement, from a column of A for each of its terms.
    pub(crate) fn embed(&self, arrangement: &Arrangement, a: &Matrix) -> Matrix {
        let mut x = Matrix::zeros(self.dimension(), arrangement.answers.len());
        for (term, &(Prize { mode, root }, vector)) in arrangement.terms.iter().enumerate() {
            for (x, axis) in x.column_mut(vector).iter_mut().zip(&self.axes) {
                *x += axis.states[mode] * root * a[(axis.photons, term)];
            }
        }
        x
    }

    /// The adjoint of [`Self::embed`]: √W_ja V_j† x for each term, where x is its vector.
    pub(crate) fn project(&self, arrangement: &Arrangement, x: &Matrix) -> Matrix {
        let mut a = Matrix::zeros(self.cutoff + 1, arrangement.terms.len());
        for (term, &(Prize { mode, root }, vector)) in arrangement.terms.iter().enumerate() {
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
