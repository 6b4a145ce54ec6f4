//! One witness for every number of lost photons, on the overlaps (1 − η) + ηK.
//!
//! It is tight where that witness earns a concave function of the energy.

use super::channel::Channel;
use super::context::{Context, Outcome};
use super::proofs::Proofs;
use crate::error::Error;
use crate::setting::Case;
use modecert_linalg::Real;
use modecert_model::certificate::{UpperRule, Witness};
use rug::Rational;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let restate = |mut proofs: Proofs| {
        // The ceiling stays as it is.
        if let UpperRule::Channel(Witness::Matrix(y)) = proofs.upper.rule {
            proofs.upper.rule = UpperRule::Diluted {
                witnesses: vec![y],
                drift: Rational::new().into(),
            };
        }
        proofs
    };
    let (mut space, case) = (
        context.diluted_space::<T, W>()?,
        Case::lossless(context.case.nbar()),
    );
    Ok(Outcome::of(
        &context.solve(&mut space, &Channel, &case, &restate)?,
    ))
}
