//! The channel scenario: one sector, whose photon numbers are added as the witness asks for them.

use super::shared::Shared;
use super::{line, lower, upper};
use crate::program::Space;
use crate::{Draft, Error};
use modecert_linalg::Real;
use modecert_model::Light;
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use rug::Rational;

pub fn draft<T: Real, S: Space<T>>(space: &S, light: &Light) -> Result<Draft, Error> {
    let gram = match light {
        Light::Best(nbar) => return best(space, nbar),
        Light::Coherent(mean) => space.coherent(mean),
        Light::Fixed(weights) => space.mix(
            &weights
                .iter()
                .map(|(n, p)| (T::exact(p), space.power(*n)))
                .collect::<Vec<_>>(),
        ),
    };
    let answer = space.solve_fixed(gram)?;
    let lower = lower(space, Vec::new(), LowerRule::Channel(answer.strategy));
    Ok(Draft::new(
        lower,
        upper(space, None, UpperRule::Channel(answer.witness)),
    ))
}

pub fn best<T: Real, S: Space<T>>(space: &S, nbar: &Rational) -> Result<Draft, Error> {
    let Shared {
        program,
        mut solution,
        ladder,
        ..
    } = Shared::solve(space, 0, &[T::exact(nbar)])?;
    let probe = space.accuracy().probe(
        &program.costs(),
        &solution.weights,
        std::slice::from_ref(nbar),
    );
    let answer = solution.answers.swap_remove(0);
    let truncated = ladder.as_ref().is_some_and(|ladder| ladder.truncated);
    let upper = match ladder {
        Some(ladder) => upper(
            space,
            line(space, &solution.slopes, ladder.rungs),
            UpperRule::Channel(answer.witness),
        ),
        None => saturated(space, 1, UpperRule::Channel(Witness::Ceiling)),
    };
    Ok(Draft {
        truncated,
        ..Draft::new(
            lower(space, probe, LowerRule::Channel(answer.strategy)),
            upper,
        )
    })
}

/// What a coherent probe earns behind a loss, given the mean photon number that arrives.
pub fn coherent_under_loss<T: Real>(
    space: &impl Space<T>,
    arriving: &Rational,
) -> Result<LowerProof, Error> {
    Ok(lower(
        space,
        Vec::new(),
        LowerRule::Coherent(space.solve_fixed(space.coherent(arriving))?.strategy),
    ))
}

/// The flat line at the ceiling, for a rule with no witness but that.
pub fn saturated<T: Real>(space: &impl Space<T>, limits: usize, rule: UpperRule) -> UpperProof {
    upper(space, line(space, &vec![T::zero(); limits], vec![0]), rule)
}
