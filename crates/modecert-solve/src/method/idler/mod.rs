//! The lossy channel with an idler: one sector for each number of lost photons.

mod best;
mod layout;
mod scan;

use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::proofs::{Proofs, lower, upper};
use super::reach::Reach;
use crate::budget;
use crate::error::Error;
use crate::setting::{Arrivals, Case, Sorting};
use crate::space::Space;
use modecert_linalg::{Real, map};
use modecert_model::certificate::{LowerRule, UpperRule, Witness};
use modecert_model::{Light, Setting, limits};
use rug::Rational;

/// How the number of sectors is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectorCount {
    /// From a few upward.
    Grown,
    /// From an estimate upward.
    Estimated,
    /// The same, unless the estimate is more than can be afforded.
    Capped,
}

pub fn run<T: Real, W: Real>(context: &mut Context, count: SectorCount) -> Result<Outcome, Error> {
    let eta = context.case.transmittance().clone();
    let case = Case {
        setting: Setting::Idler(eta.clone()),
        light: context.case.light.clone(),
    };
    let (mut space, mut first_sectors) = (context.space::<T, W>(&case)?, 0);
    if count != SectorCount::Grown {
        let reach = Reach::new(context, &mut space)?;
        if count == SectorCount::Capped && reach.mildest(reach.most) > eta {
            return Ok(Outcome::Truncated);
        }
        first_sectors = reach.sectors(&eta).min(reach.quick as u64);
    }
    let proofs = context.solve(&mut space, &Idler { first_sectors }, &case, &|proofs| {
        proofs
    })?;
    let outcome = Outcome::of(&proofs);
    context.leads.assisted = proofs.lower.probe;
    Ok(outcome)
}

pub struct Idler {
    /// The fewest sectors that the best probe starts with.
    pub first_sectors: u64,
}

impl Core for Idler {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error> {
        match &case.light {
            Light::Fixed(weights) => fixed(space, case, weights),
            // Behind a loss, a coherent probe is one with no loss, so only the best one comes here.
            Light::Best(_) | Light::Coherent(_) => {
                best::solve(space, case, self.first_sectors, outlet)
            }
        }
    }
}

/// A fixed probe, whose sectors are independent.
fn fixed<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    weights: &[(u64, Rational)],
) -> Result<Proofs, Error> {
    limits::at_most(
        "in a lossy channel, a photon number of a probe with several",
        weights.last().map_or(0, |(m, _)| *m),
        layout::COLUMNS as u64,
    )?;
    let arrivals = Arrivals {
        case,
        sorting: Sorting::Lost,
        sectors: &[],
        floor: layout::least_chance(space),
    };
    let mut sectors: Vec<Vec<(T, S::Gram)>> = Vec::new();
    for (lost, content, weight) in arrivals.of_fixed_light() {
        sectors.resize_with(sectors.len().max(lost as usize + 1), Vec::new);
        sectors[lost as usize].push((weight, content.gram(space)));
    }
    let answers = map(sectors, true, |terms| {
        let mass: T = terms.iter().map(|(weight, _)| *weight).sum();
        (mass > space.accuracy().share(budget::NEGLIGIBLE_LOSS_SECTOR))
            .then(|| space.solve_fixed(space.mix(&terms)))
            .transpose()
    });
    let (mut strategies, mut witnesses, mut value) = (Vec::new(), Vec::new(), T::zero());
    for (lost, answer) in (0..).zip(answers) {
        witnesses.push(answer?.map_or(Witness::Ceiling, |answer| {
            strategies.push((lost, answer.strategy));
            value += answer.value;
            answer.witness
        }));
    }
    Ok(Proofs::new(
        lower(space, Vec::new(), LowerRule::Idler(strategies)),
        upper(space, None, UpperRule::Idler(witnesses)),
        value,
    ))
}
