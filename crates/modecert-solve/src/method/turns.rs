//! The phase by which each lost photon turns the witness. It takes out the turn that arriving photons give the states,
//! so that one witness fits a long stretch of energies.

use super::context::Context;
use crate::error::Error;
use crate::round::short_decimal;
use crate::space::overlaps::Overlaps;
use modecert_linalg::matrix::{Mat, adjoint, cholesky, invert_lower, shifted, triple};
use modecert_model::{Fraction, Likeness};
use std::f64::consts::TAU;

/// Keeps the fit regular, since it leaves a common turn open. The heaviest pair has the weight 1.
const RIDGE: f64 = 1e-10;
/// Turns below this share of the fastest overlap are roundoff.
const LEAST_TURN: f64 = 1e-8;
/// The decimal places of a turn, after its first digit.
const PLACES: usize = 11;

/// θ for each group, unless no turn would help. The overlaps (1 − η)Z + ηK are then as nearly real as a least-squares
/// fit makes them, in which a pair counts by its squared overlap in coherent light.
pub fn of(context: &Context) -> Result<Option<Vec<Fraction>>, Error> {
    let overlaps = Overlaps::<f64>::new(context.problem, Likeness::Identical)?;
    let (order, offsets) = (overlaps.order(), overlaps.offsets());
    let (eta, arriving) = (
        context.case.transmittance().to_f64(),
        context.case.arriving().to_f64(),
    );

    let pairs =
        || (0..order).flat_map(|i| (0..order).filter(move |&j| j != i).map(move |j| (i, j)));
    let nearest = pairs().map(|at| offsets[at].re).fold(f64::MIN, f64::max);
    let (mut laplacian, mut pulls) = (Mat::<f64>::zeros(order, order), Mat::<f64>::zeros(order, 1));
    for (i, j) in pairs() {
        let weight = (2.0 * arriving * (offsets[(i, j)].re - nearest)).exp();
        laplacian[(i, i)] += weight;
        laplacian[(i, j)] -= weight;
        pulls[(i, 0)] += weight * offsets[(i, j)].im;
    }
    let Some(factor) = cholesky(&shifted(laplacian, |_| RIDGE)) else {
        return Ok(None);
    };
    let inverse = invert_lower(&factor);
    let phases = triple(&adjoint(&inverse), &inverse, &pulls);
    let phases = Vec::from_iter(phases.iter().map(|phase| phase.re - phases[(0, 0)].re));
    if phases
        .iter()
        .all(|phase| phase.abs() <= LEAST_TURN * overlaps.pace())
    {
        return Ok(None);
    }
    let written = |phase: &f64| {
        let turn = phase * eta / (1.0 - eta);
        short_decimal(turn - TAU * (turn / TAU).round(), PLACES)
    };
    Ok(phases.iter().map(written).collect())
}
