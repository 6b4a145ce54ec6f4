//! The general engine: a [`Program`] as one semidefinite programme for Clarabel.

mod form;
mod game;
pub mod paper;

pub use game::game;

use crate::Error;
use crate::dense::min_error::Factors;
use crate::dense::range::{Range, noise};
use crate::newton::{Breakdown, Point};
use crate::program::Program;
use clarabel::solver::DefaultSettings;
use form::{Affine, ConicForm, Field, Place, Solved};
use modecert_linalg::matrix::{
    Mat, adjoint, cholesky, invert_lower, pivoted_cholesky, shifted, widened,
};
use modecert_linalg::{Real, least_eigenvalue};
use modecert_model::limits;
use num_complex::{Complex, Complex64};

/// The largest real order of a cone. Clarabel's memory grows with its fourth power.
const ORDER: usize = 100;
/// An imaginary part below this is left by the enclosure of a real overlap, and not worth a cone of twice the order.
const IMAGINARY_NOISE: f64 = 1e-30;
/// Clarabel's tolerance on the gap and on feasibility. Its default of 10⁻⁸ would not give nine digits.
const TOLERANCE: f64 = 1e-12;
/// The share of the way to the boundary that a step goes. Shorter steps than the default keep the last points central.
const STEP_FRACTION: f64 = 0.8;
/// Below the roundoff, so that each linear solve is refined for as long as that helps.
const REFINEMENT_TOLERANCE: f64 = 1e-16;
/// Clarabel may leave a weight at 0 or below, where a sector would lose some of its span.
const LEAST_WEIGHT: f64 = 1e-18;
/// The same for a variable v of minimum error, whose root is taken.
const LEAST_VARIABLE: f64 = 1e-20;
/// The relative room under each limit, which outweighs the roundoff in a mean.
const ENERGY_ROOM: f64 = 1e-13;
/// A cut by the least eigenvalue is too small where a chance is already 0, so each cut is this much deeper than the last.
const CUT_GROWTH: f64 = 1.5;
/// By then a cut is 10⁷ times the violation, and the checker may judge what is left.
const CUTS: i32 = 40;

fn double<T: Real>(z: Complex<T>) -> Complex64 {
    Complex64::new(z.re.to_f64(), z.im.to_f64())
}

/// The part of the programme that every task shares.
struct Formulation<'a, T, G> {
    program: &'a Program<T, G>,
    form: ConicForm,
    weights: Vec<Affine>,
    limits: Vec<Place>,
    objective: Affine,
}

fn is_real<'a, T: Real>(matrices: impl IntoIterator<Item = &'a Mat<T>>) -> bool {
    matrices
        .into_iter()
        .flatten()
        .all(|z| z.im.to_f64().abs() < IMAGINARY_NOISE)
}

impl<'a, T: Real, G> Formulation<'a, T, G> {
    /// Each of the `modes` takes so many `rows` of a cone.
    fn new(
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
    fn gram(&self, sector: usize, blocks: &[Mat<T>]) -> Vec<Vec<Affine>> {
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
    fn solve(self) -> Result<(Solved, Vec<T>, Vec<T>), Error> {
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

/// Each sector is max 2 Re Tr(√Q X Z) − Σ v with [[G, Z], [Z†, diag v]] ⪰ 0.
pub fn min_error<T: Real>(
    program: &Program<T, Mat<T>>,
    ranges: &[Range<T>],
    priors: &[T],
) -> Result<Point<T, Factors<T>>, Error> {
    let mut formulation = Formulation::new(program, is_real(&program.grams), priors.len(), 2)?;
    let mut cones = Vec::new();
    for (sector, range) in ranges.iter().enumerate() {
        let (gram, rank, form) = (
            formulation.gram(sector, &range.terms),
            range.basis.len(),
            &mut formulation.form,
        );
        let z: Vec<Vec<Affine>> = priors
            .iter()
            .map(|_| (0..rank).map(|_| form.entry()).collect())
            .collect();
        let v: Vec<Affine> = priors.iter().map(|_| form.variable()).collect();
        let place = form.semidefinite(rank + priors.len(), |i, j| match (i < rank, j < rank) {
            (_, true) => gram[i][j].clone(),
            (true, _) => z[j - rank][i].clone(),
            _ if i == j => v[i - rank].clone(),
            _ => Affine::default(),
        });
        for (j, q) in priors.iter().enumerate() {
            let gain = (0..rank)
                .map(|b| &z[j][b] * (double(range.coordinates[(j, b)]) * 2.0 * q.to_f64().sqrt()));
            formulation.objective = formulation.objective + gain.sum() - v[j].clone();
        }
        cones.push((v, place));
    }
    let (solved, weights, slopes) = formulation.solve()?;
    let sector = |((v, place), range): ((Vec<Affine>, Place), &Range<T>)| {
        let rank = range.basis.len();
        let t = cholesky(&widened(
            &solved.matrix(place).view((0, 0), (rank, rank)).into_owned(),
        ))?;
        let e = T::product(&range.coordinates, &adjoint(&invert_lower(&t)));
        Some((
            v.iter()
                .map(|v| T::of(solved.value(v).max(LEAST_VARIABLE)))
                .collect(),
            Factors { t, e },
        ))
    };
    let sectors = cones
        .into_iter()
        .zip(ranges)
        .map(sector)
        .collect::<Option<_>>()
        .ok_or(Error::Stalled(Breakdown::Unroundable))?;
    Ok(Point {
        weights,
        slopes,
        sectors,
    })
}

/// Each sector is max q·s with s ≥ 0 and G − diag s ⪰ 0.
pub fn unambiguous<T: Real>(
    program: &Program<T, Mat<T>>,
    ranges: &[Range<T>],
    priors: &[T],
) -> Result<Point<T, Mat<T>>, Error> {
    let mut formulation = Formulation::new(program, is_real(&program.grams), priors.len(), 1)?;
    let mut cones = Vec::new();
    for (sector, range) in ranges.iter().enumerate() {
        let (mut slack, places) = (formulation.gram(sector, &range.terms), range.identifiable());
        let s: Vec<Affine> = places.iter().map(|_| formulation.form.positive()).collect();
        for (&b, s) in places.iter().zip(&s) {
            slack[b][b] = slack[b][b].clone() - s.clone();
            formulation.objective = formulation.objective + s * priors[range.basis[b]].to_f64();
        }
        let cone = (!s.is_empty()).then(|| {
            formulation
                .form
                .semidefinite(slack.len(), |i, j| slack[i][j].clone())
        });
        cones.push((s, cone));
    }
    let (solved, weights, slopes) = formulation.solve()?;
    let sector = |(i, (s, cone)): (usize, (Vec<Affine>, Option<Place>))| {
        let (range, rank) = (&ranges[i], ranges[i].basis.len());
        let Some(cone) = cone else {
            return Some((Vec::new(), Mat::zeros(rank, rank)));
        };
        // Clarabel stops on either side of the boundary, so s is cut back until the slack is semidefinite.
        let (places, c) = (range.identifiable(), program.coefficients(i, &weights));
        let mut s: Vec<T> = s.iter().map(|s| T::of(solved.value(s).max(0.0))).collect();
        for attempt in 0..CUTS {
            let least = least_eigenvalue(&range.slack(&c, &places, &s))?;
            if least >= 0.0 {
                break;
            }
            s.iter_mut().for_each(|s| {
                *s = (*s + T::of(least * CUT_GROWTH.powi(attempt + 1))).max(T::zero())
            });
        }
        let y = widened::<T>(&solved.matrix(cone));
        let lift = T::of(noise::<f64>(rank)) * y.trace().re;
        Some((s, pivoted_cholesky(&shifted(y, |_| lift), T::zero()).1))
    };
    let sectors = cones
        .into_iter()
        .enumerate()
        .map(sector)
        .collect::<Option<_>>()
        .ok_or(Error::Stalled(Breakdown::Unroundable))?;
    Ok(Point {
        weights,
        slopes,
        sectors,
    })
}
