//! States that are sent once, in their own dimension or on the span of their kets.

use super::channel::Channel;
use super::context::{Context, Outcome};
use crate::error::Error;
use crate::space::game::states;
use modecert_linalg::Real;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    if context.is_on_span {
        return context.solve_as_it_is::<T, W>(&Channel, &context.case);
    }
    let problem = context.problem;
    let Some((written, game)) = problem.statement().modes.states().zip(problem.game()) else {
        return Ok(Outcome::Declined("the problem is not about states"));
    };
    let (lower, upper) = states::proofs::<T, W>(written, game, context.effort)?;
    context.offer(Some(lower), Some(upper));
    Ok(Outcome::Finished)
}
