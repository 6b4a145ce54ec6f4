//! One witness for every number of lost photons, on the overlaps (1 − η) + ηK, or one that each lost photon turns.
//!
//! It is tight where that witness earns a concave function of the energy.

use super::channel::Channel;
use super::context::{Context, Outcome};
use super::proofs::Proofs;
use super::turns;
use crate::error::Error;
use crate::setting::Case;
use modecert_linalg::Real;
use modecert_model::certificate::{UpperRule, Witness};
use rug::Rational;

pub fn run<T: Real, W: Real>(context: &mut Context, is_turned: bool) -> Result<Outcome, Error> {
    let turns = if is_turned { turns::of(context)? } else { None };
    if is_turned && turns.is_none() {
        return Ok(Outcome::Declined("the states do not turn"));
    }
    let restate = |mut proofs: Proofs| {
        // The ceiling stays as it is.
        if let UpperRule::Channel(Witness::Matrix(y)) = proofs.upper.rule {
            proofs.upper.rule = UpperRule::Diluted {
                witnesses: vec![y],
                drift: Rational::new().into(),
                turns: turns.clone(),
                falls: None,
            };
        }
        proofs
    };
    let (mut space, case) = (
        context.diluted_space::<T, W>(turns.as_deref())?,
        Case::lossless(context.case.nbar()),
    );
    Ok(Outcome::of(
        &context.solve(&mut space, &Channel, &case, &restate)?,
    ))
}
