//! The source scenario in two steps: an SDP for each photon number, then the LP over the weights.

mod best;
mod fixed;

use crate::program::Space;
use crate::{Draft, Error, Judge};
use modecert_linalg::Real;
use modecert_model::Light;
use rug::Rational;

pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    light: &Light,
    eta: Option<&Rational>,
    judge: Judge,
) -> Result<Draft, Error> {
    match light {
        Light::Best(nbar) => best::draft(space, nbar, eta, judge),
        Light::Coherent(mean) => fixed::coherent(space, mean),
        Light::Fixed(weights) => fixed::mixture(space, weights, eta),
    }
}
