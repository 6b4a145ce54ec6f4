//! The channel scenario: one sector, whose photon numbers are added as the witness asks for them.

mod ladder;
mod psk;
pub mod shared;

use super::context::{AnySpace, Context, Outcome};
use super::core::{Core, Outlet};
use super::proofs::{Proofs, line, lower, saturated, upper};
use crate::error::Error;
use crate::setting::Case;
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::certificate::{LowerRule, UpperRule, Witness};
use modecert_model::{Light, Modes};
use shared::Shared;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    solve::<T, W>(context, &context.case, &|proofs| proofs)
}

/// Solves a lossless case, in closed form where there is one.
pub fn solve<T: Real, W: Real>(
    context: &Context,
    case: &Case,
    restate: &dyn Fn(Proofs) -> Proofs,
) -> Result<Outcome, Error> {
    let (problem, mut space) = (context.problem, context.space::<T, W>(case)?);
    if let (AnySpace::Spectrum(spectrum), Modes::Psk(_), Light::Best(nbar), Some(task)) = (
        &space,
        &problem.statement().modes,
        &case.light,
        problem.plain_task(),
    ) {
        let Proofs { lower, upper, .. } = restate(psk::proofs(spectrum, task, nbar));
        context.offer(Some(lower), Some(upper));
        return Ok(Outcome::Finished);
    }
    Ok(Outcome::of(
        &context.solve(&mut space, &Channel, case, restate)?,
    ))
}

pub struct Channel;

impl Core for Channel {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error> {
        let gram = match &case.light {
            Light::Best(_) => return best(space, case, outlet),
            Light::Coherent(mean) => space.coherent(mean),
            Light::Fixed(weights) => {
                let terms = weights.iter().map(|(n, p)| (T::exact(p), space.power(*n)));
                space.mix(&terms.collect::<Vec<_>>())
            }
        };
        let answer = space.solve_fixed(gram)?;
        Ok(Proofs::new(
            lower(space, Vec::new(), LowerRule::Channel(answer.strategy)),
            upper(space, None, UpperRule::Channel(answer.witness)),
            answer.value,
        ))
    }
}

fn best<T: Real, S: Space<T>>(space: &S, case: &Case, outlet: Outlet) -> Result<Proofs, Error> {
    let proofs = |Shared {
                      program,
                      solution,
                      ladder,
                      ..
                  }: &Shared<T, S>| {
        let probe =
            space
                .accuracy()
                .probe(&program.costs(), &solution.weights, &case.energy_limits());
        let answer = &solution.answers[0];
        let witness = match ladder {
            Some(ladder) => upper(
                space,
                line(space, &solution.slopes, ladder.rungs.clone()),
                UpperRule::Channel(answer.witness.clone()),
            ),
            None => saturated(space, 1, UpperRule::Channel(Witness::Ceiling)),
        };
        let strategy = lower(space, probe, LowerRule::Channel(answer.strategy.clone()));
        Proofs {
            is_truncated: ladder.as_ref().is_some_and(|ladder| ladder.truncated),
            ..Proofs::new(strategy, witness, answer.value)
        }
    };
    let after_round = |round: &Shared<T, S>| (outlet.save)(&|| proofs(round));
    Ok(proofs(&Shared::solve(space, case, 0, &[], &after_round)?))
}
