//! The idler's sectors for as much of the loss as they can take. The rest of it only lowers the energy.

use super::context::{AnySpace, in_space};
use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::idler::Idler;
use super::proofs::{Proofs, behind_loss};
use super::reach::Reach;
use crate::error::Error;
use crate::setting::Case;
use modecert_linalg::Real;
use modecert_model::certificate::{UpperProof, UpperRule};
use modecert_model::{Light, Setting};
use rug::Rational;

/// A first try has this share of the sectors that are quick, which is often enough.
const FIRST_SHARE: f64 = 0.25;

/// Tries only transmittances below `mildest`, above which another method is known to be tighter.
pub fn run<T: Real, W: Real>(context: &mut Context, mildest: f64) -> Result<Outcome, Error> {
    let mut space = context.space::<T, W>(&context.case)?;
    let reach = Reach::new(context, &mut space)?;
    let (multiplier, eta) = (
        space.charge(context.leads.price()),
        context.case.transmittance(),
    );
    if reach.mildest(reach.quick) <= *eta {
        return Ok(Outcome::Declined(
            "the sectors of the whole loss are few enough",
        ));
    }
    let mut outcome = Outcome::Declined("the loss that its sectors can take is too mild to help");
    let losses = [FIRST_SHARE, 1.0].map(|share| reach.mildest(reach.quick * share));
    for milder in losses.into_iter().filter(|milder| *milder < mildest) {
        log::info!("bounding by the milder loss {:.2e}", milder.to_f64());
        let restated = |proofs: Proofs| UpperProof {
            multiplier: multiplier.clone(),
            ..as_milder(proofs.upper, eta, &milder)
        };
        let outlet = Outlet {
            offer: &|proofs| context.offer(None, Some(restated(proofs))),
            ..Outlet::CLOSED
        };
        let case = Case {
            light: Light::Best(context.case.arriving() / &milder),
            setting: Setting::Idler(milder.clone()),
        };
        let core = Idler {
            first_sectors: reach.sectors(&milder),
            rival: context.sink.upper_bound(),
        };
        outcome = Outcome::Finished;
        let proofs = in_space!(&space, space => core.solve(space, &case, outlet)?);
        if !core.is_outdone(&proofs.value) && (outlet.offer)(proofs) {
            break;
        }
    }
    Ok(outcome)
}

/// A proof for the `milder` transmittance, as one for η.
fn as_milder(proof: UpperProof, eta: &Rational, milder: &Rational) -> UpperProof {
    let mut proof = behind_loss(proof, &(eta / milder).into());
    // The ceiling stays as it is.
    if let UpperRule::Idler(sectors) = &mut proof.rule
        && !sectors.is_empty()
    {
        proof.rule = UpperRule::Milder {
            transmittance: milder.clone().into(),
            sectors: std::mem::take(sectors),
        };
    }
    proof
}
