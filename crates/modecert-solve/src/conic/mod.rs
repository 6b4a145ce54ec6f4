//! The general engine: a [`Program`] as one semidefinite programme for Clarabel.

pub mod form;

use crate::error::Error;
use crate::program::Program;
use clarabel::solver::DefaultSettings;
use form::{Affine, ConicForm, Field, Place, Solved};
use modecert_linalg::Real;
use modecert_linalg::matrix::Mat;
use modecert_model::limits;
use num_complex::{Complex, Complex64};

/// The largest real order of a cone. Clarabel's memory grows with its fourth power.
const ORDER: usize = 100;
/// An imaginary part below this is left by the enclosure of a real overlap, and not worth a cone of twice the order.
pub const IMAGINARY_NOISE: f64 = 1e-30;
/// Clarabel's tolerance on the gap and on feasibility. Its default of 10⁻⁸ would not give nine digits.
const TOLERANCE: f64 = 1e-12;
/// The share of the way to the boundary that a step goes. Shorter steps than the default keep the last points central.
const STEP_FRACTION: f64 = 0.8;
/// Below the roundoff, so that each linear solve is refined for as long as that helps.
const REFINEMENT_TOLERANCE: f64 = 1e-16;
/// Clarabel may leave a weight at 0 or below, where a sector would lose some of its span.
const LEAST_WEIGHT: f64 = 1e-18;
/// The relative room under each limit, which outweighs the roundoff in a mean.
const ENERGY_ROOM: f64 = 1e-13;

pub fn double<T: Real>(z: Complex<T>) -> Complex64 {
    Complex64::new(z.re.to_f64(), z.im.to_f64())
}

/// The part of the programme that every task shares.
pub struct Formulation<'a, T, G> {
    program: &'a Program<T, G>,
    pub form: ConicForm,
    weights: Vec<Affine>,
    limits: Vec<Place>,
    pub objective: Affine,
}

pub fn is_real<'a, T: Real>(matrices: impl IntoIterator<Item = &'a Mat<T>>) -> bool {
    matrices
        .into_iter()
        .flatten()
        .all(|z| z.im.to_f64().abs() < IMAGINARY_NOISE)
}

impl<'a, T: Real, G> Formulation<'a, T, G> {
    /// Each of the `modes` takes so many `rows` of a cone.
    pub fn new(
        program: &'a Program<T, G>,
        real: bool,
        modes: usize,
        rows: usize,
    ) -> Result<Self, Error> {
        limits::at_most(
            "for the Clarabel engine, the number of these modes",
            modes,
            ORDER / rows / if real { 1 } else { 2 },
        )?;
        let mut form = ConicForm::new(if real {
            Field::Real
        } else {
            Field::LooseComplex
        });
        let weights: Vec<Affine> = program.columns.iter().map(|_| form.positive()).collect();
        let total = |factor: &dyn Fn(usize) -> f64| {
            weights
                .iter()
                .enumerate()
                .map(|(c, p)| p * factor(c))
                .sum::<Affine>()
        };
        form.zero(total(&|_| 1.0) - Affine::constant(1.0));
        let room = |(e, limit): (usize, &T)| {
            Affine::constant(limit.to_f64()) - total(&|c| program.columns[c].costs[e] as f64)
        };
        let limits = program
            .limits
            .iter()
            .enumerate()
            .map(|limit| form.nonnegative(room(limit)))
            .collect();
        let objective = total(&|c| program.columns[c].bonus.to_f64());
        Ok(Self {
            program,
            form,
            weights,
            limits,
            objective,
        })
    }

    /// A sector's Gram matrix, given that of each of its terms.
    pub fn gram(&self, sector: usize, blocks: &[Mat<T>]) -> Vec<Vec<Affine>> {
        let entry = |at: (usize, usize)| {
            let terms = self.program.sectors[sector].iter().zip(blocks);
            terms
                .map(|(term, k)| &self.weights[term.column] * double(k[at].scale(term.weight)))
                .sum()
        };
        let order = blocks[0].nrows();
        (0..order)
            .map(|i| (0..order).map(|j| entry((i, j))).collect())
            .collect()
    }

    /// Gives the solution, with its weights made a distribution within the limits, and its slopes.
    pub fn solve(self) -> Result<(Solved, Vec<T>, Vec<T>), Error> {
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: TOLERANCE,
            tol_gap_rel: TOLERANCE,
            tol_feas: TOLERANCE,
            max_step_fraction: STEP_FRACTION,
            iterative_refinement_reltol: REFINEMENT_TOLERANCE,
            iterative_refinement_abstol: REFINEMENT_TOLERANCE,
            chordal_decomposition_enable: false,
            ..DefaultSettings::default()
        };
        let solved = self.form.maximise(&self.objective, settings)?;
        let mut weights: Vec<f64> = self
            .weights
            .iter()
            .map(|p| solved.value(p).max(LEAST_WEIGHT))
            .collect();
        let total: f64 = weights.iter().sum();
        let mean = |e: usize| {
            weights
                .iter()
                .zip(&self.program.columns)
                .map(|(p, c)| p * c.costs[e] as f64)
                .sum::<f64>()
        };
        let loads = self
            .program
            .limits
            .iter()
            .enumerate()
            .map(|(e, limit)| mean(e) / limit.to_f64() * (1.0 + ENERGY_ROOM));
        let load = loads.fold(total, f64::max);
        weights.iter_mut().for_each(|p| *p /= load);
        weights[0] += 1.0 - total / load;
        let slopes = self
            .limits
            .iter()
            .map(|&place| T::of(solved.multiplier(place).max(0.0)))
            .collect();
        Ok((solved, weights.into_iter().map(T::of).collect(), slopes))
    }
}
