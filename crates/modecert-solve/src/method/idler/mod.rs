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

/// A proof lists a witness for each number of photons up to this.
pub(super) const MOST_FOCK_PHOTONS: u64 = 10_000;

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
    let mut case = context.case.clone();
    // Differing losses stay as they are, since they take no other sectors than these.
    if case.setting.transmittances().is_none() {
        case.setting = Setting::Idler(eta.clone());
    }
    let (mut space, mut first_sectors) = (context.space::<T, W>(&case)?, 0);
    if count != SectorCount::Grown {
        let reach = Reach::new(context, &mut space)?;
        if count == SectorCount::Capped && reach.mildest(reach.most) > eta {
            return Ok(Outcome::Truncated);
        }
        let affordable = if count == SectorCount::Capped {
            reach.most
        } else {
            reach.quick
        };
        first_sectors = reach.sectors(&eta).min(affordable as u64);
    }
    let core = Idler {
        first_sectors,
        rival: None,
    };
    let proofs = context.solve(&mut space, &core, &case, &|proofs| proofs)?;
    let outcome = Outcome::of(&proofs);
    context.leads.assisted = proofs.lower.probe;
    Ok(outcome)
}

pub struct Idler {
    /// The fewest sectors that the best probe starts with.
    pub first_sectors: u64,
    /// If only an upper bound is wanted, the one that it has to beat.
    pub rival: Option<Rational>,
}

impl Idler {
    /// Whether a probe that earns this shows that the rival cannot be beaten.
    pub fn is_outdone(&self, value: &Rational) -> bool {
        self.rival.as_ref().is_some_and(|rival| value > rival)
    }
}

impl Core for Idler {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error> {
        match &case.light {
            Light::Fixed(_) => fixed(space, case, Sorting::Lost),
            // Behind a loss, a coherent probe is one with no loss, so only the best one comes here.
            Light::Best(_) | Light::Coherent(_) => best::solve(space, case, self, outlet),
        }
    }
}

/// A fixed probe, whose sectors are independent. Witnesses are written for lost photons, and so bound nothing if the photons
/// are counted.
pub(super) fn fixed<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    sorting: Sorting,
) -> Result<Proofs, Error> {
    let weights = case.light.weights();
    let (what, most) = match weights.len() {
        1 => (
            "where the losses differ, the photons of a Fock probe",
            MOST_FOCK_PHOTONS,
        ),
        _ => (
            "in a lossy channel, a photon number of a probe with several",
            layout::WIDE_COLUMNS as u64,
        ),
    };
    limits::at_most(what, weights.last().map_or(0, |(m, _)| *m), most)?;
    let arrivals = Arrivals {
        case,
        sorting,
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
    let rule = match sorting {
        Sorting::Counted => LowerRule::Counted(strategies),
        _ => LowerRule::Idler(strategies),
    };
    Ok(Proofs::new(
        lower(space, Vec::new(), rule),
        upper(space, None, UpperRule::Idler(witnesses)),
        value,
    ))
}
