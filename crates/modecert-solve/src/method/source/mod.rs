//! The source scenario in two steps: an SDP for each photon number, then the LP over the weights.

mod best;
mod fixed;
mod stairs;

use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::proofs::Proofs;
use crate::error::Error;
use crate::setting::Case;
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::Light;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    context.solve_as_it_is::<T, W>(&Source, &context.case)
}

pub struct Source;

impl Core for Source {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error> {
        let eta = case.setting.transmittance();
        match &case.light {
            Light::Best(nbar) => best::solve(space, nbar, eta, outlet),
            Light::Coherent(mean) => fixed::coherent(space, mean, outlet),
            Light::Fixed(weights) => fixed::mixture(space, weights, eta, outlet),
        }
    }
}
