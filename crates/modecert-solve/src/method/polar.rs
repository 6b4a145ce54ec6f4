//! A game on states or on fixed light, with no forbidden pair. It takes the exact method's way, with a faster iteration.

use super::context::{Context, Outcome};
use super::{channel, source, states};
use crate::error::Error;
use crate::space::game::{contenders, require_floats};
use modecert_linalg::Real;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let problem = context.problem;
    let Some(game) = problem.game() else {
        return Ok(Outcome::Declined(
            "the plain tasks have a method of their own",
        ));
    };
    // Setting out in wide floats takes long too, so the refusal comes before that.
    require_floats::<T>(contenders(game))?;
    if !problem.statement().modes.have_overlaps() {
        states::run::<T, W>(context)
    } else if context.case.counts_photons() {
        source::run::<T, W>(context)
    } else {
        channel::run::<T, W>(context)
    }
}
