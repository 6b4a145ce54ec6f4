//! States that are sent once, in their own dimension, on the span of their kets, or on a Fock block.

use super::channel::Channel;
use super::context::{Context, Outcome};
use crate::error::Error;
use crate::space::game::states;
use modecert_linalg::Real;
use modecert_model::certificate::Basis;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    if context.is_on_span {
        return context.solve_as_it_is::<T, W>(&Channel, &context.case);
    }
    let (problem, cutoff) = (context.problem, context.cutoff);
    let modes = &problem.statement().modes;
    let Some(game) = problem.game().filter(|_| !modes.have_overlaps()) else {
        return Ok(Outcome::Declined("the problem is not about states"));
    };
    let basis = cutoff.map_or(Basis::States, |cutoff| Basis::Fock(cutoff.photons));
    let (lower, uppers) = states::proofs::<T, W>(modes, basis, game, context.effort)?;
    let mut lower = Some(lower);
    for upper in uppers {
        if context.offer(lower.take(), Some(upper)) {
            break;
        }
    }
    Ok(match cutoff.and_then(|cutoff| cutoff.allows) {
        Some(_) => Outcome::Truncated,
        None => Outcome::Finished,
    })
}
