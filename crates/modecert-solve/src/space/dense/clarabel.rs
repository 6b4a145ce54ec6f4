//! The two plain tasks for Clarabel.

use super::min_error::Factors;
use super::range::Range;
use crate::conic::form::{Affine, Place};
use crate::conic::{Formulation, double, is_real};
use crate::error::{Breakdown, Error};
use crate::newton::Point;
use crate::program::Program;
use crate::space::noise::noise;
use modecert_linalg::matrix::{Mat, cholesky, pivoted_cholesky, shifted, widened};
use modecert_linalg::{Real, least_eigenvalue};

/// Clarabel may leave a variable v of minimum error at 0 or below, but its root is taken.
const LEAST_VARIABLE: f64 = 1e-20;
/// A cut by the least eigenvalue is too small where a chance is already 0, so each cut is this much deeper than the last.
const CUT_GROWTH: f64 = 1.5;
/// By then a cut is 10⁷ times the violation, and the checker may judge what is left.
const CUTS: i32 = 40;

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

        Some((
            v.iter()
                .map(|v| T::of(solved.value(v).max(LEAST_VARIABLE)))
                .collect(),
            Factors::of_triangle(t, &range.coordinates),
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
