//! A loss cannot help, so the best probe with no loss, at the energy that arrives, bounds the problem from above.

use super::channel;
use super::context::{Context, Outcome};
use super::proofs::{Proofs, behind_loss};
use crate::error::Error;
use crate::setting::Case;
use modecert_linalg::Real;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let restate = |proofs: Proofs| Proofs {
        upper: behind_loss(proofs.upper, context.case.transmittance()),
        ..proofs
    };
    channel::solve::<T, W>(context, &Case::lossless(context.case.arriving()), &restate)
}
