//! The channel with a weak reference: one sector for each total number of photons in signal and reference.

use super::channel::shared::{Shared, program};
use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::ending::Ending;
use super::proofs::{Proofs, line, lower, saturated, upper};
use crate::effort::is_wide;
use crate::setting::Case;
use crate::space::groups;
use crate::space::{Solution, Space};
use crate::{Error, budget};
use modecert_linalg::{Real, dot};
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use modecert_model::{Light, Setting};

/// The numbers of sectors to try.
const TOTALS: [u64; 9] = [6, 10, 15, 22, 32, 46, 64, 90, 128];
/// From this many on, what there is so far is offered first.
const OFFER_TOTALS: u64 = 46;
/// The most entries in all columns together, counted in doubles, which bounds both memory and the time of a step.
const WORK: usize = 1 << 22;
/// Wide floats stay below this many totals. With small matrices, their time goes into the system in the weights.
const WIDE_TOTALS: u64 = 50;
/// A weight counts as used from this share of the root of [`budget::UNUSED_WEIGHT`]. Keeping a number too many only
/// costs reference photons, so the line is drawn low.
const USED_WEIGHT: f64 = 0.01;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let core = Reference {
        is_one_mode: groups::is_one_mode(context.problem),
    };
    context.solve_as_it_is::<T, W>(&core, &context.case)
}

struct Reference {
    /// The shared sector fakes a reference with signal photons, which deters it only if those are scarce. So where the
    /// modes are the phases of one mode, and the two beams may trade places, the scarcer one plays the signal.
    is_one_mode: bool,
}

impl Core for Reference {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error> {
        let mut limits = case.energy_limits();
        let mirrored = self.is_one_mode && limits[1] < limits[0];
        limits.rotate_left(mirrored.into());
        let played = Case {
            light: Light::Best(limits[0].clone()),
            setting: Setting::Reference(limits[1].clone()),
        };
        let round = |totals: u64, known: &[u64]| {
            let relaxed = Shared::solve(space, &played, totals, known, &|_| ())?;
            let (value, strategies) = realise(space, case, totals, &relaxed, mirrored)?;
            let used = used_photons(space, &relaxed).collect::<Vec<_>>();
            let (bound, witnesses) = bound(space, relaxed, mirrored);
            let gap = bound - value;
            log::info!(
                "reference round with {totals} totals: the gap is {:.2e}",
                gap.to_f64()
            );
            let proofs = Proofs {
                is_truncated: gap > space.accuracy().share(budget::REFERENCE_TRUNCATION),
                ..Proofs::new(strategies, witnesses, value)
            };
            Ok::<_, Error>((
                proofs,
                used,
                gap <= space.accuracy().share(budget::REFERENCE_GAP),
            ))
        };

        // Sectors that end below the mean total leave nearly all to the shared one.
        let mean_total = (limits[0].to_f64() + limits[1].to_f64()).min(OFFER_TOTALS as f64 - 1.0);
        let is_worthwhile =
            |&totals: &u64| totals as f64 > mean_total || !is_affordable(space, 2 * totals);
        let mut larger = TOTALS.into_iter().filter(is_worthwhile);
        // With no sector of its own, the reference is taken to be strong.
        let (mut proofs, mut used, mut is_closed) = round(0, &[])?;
        let ending = loop {
            let totals = match larger.next() {
                _ if is_closed => break Ending::Closed,
                None => break Ending::OutOfSectors,
                Some(totals) if !is_affordable(space, totals) => break Ending::OutOfWork,
                Some(totals) => totals,
            };
            if totals < OFFER_TOTALS {
                (outlet.save)(&|| proofs.clone());
            } else if (outlet.offer)(proofs.clone()) {
                break Ending::Closed;
            }
            (proofs, used, is_closed) = round(totals, &used)?;
        };
        log::info!("reference stopped: {ending}");
        Ok(proofs)
    }
}

/// The columns grow with the square of the totals, and a multiplication with the square of the bits.
fn is_affordable<T: Real>(space: &impl Space<T>, totals: u64) -> bool {
    let doubles = (T::BITS / f64::MANTISSA_DIGITS) as usize;
    let work = totals.pow(2) as usize * space.size() * doubles.pow(2);
    work < WORK && (!is_wide::<T>() || totals < WIDE_TOTALS)
}

/// The upper bound that the relaxed problem gives, and its proof.
fn bound<T: Real, S: Space<T>>(
    space: &S,
    relaxed: Shared<T, S>,
    mirrored: bool,
) -> (T, UpperProof) {
    let rule = |mut sectors: Vec<Witness>| {
        let shared = sectors.pop().unwrap_or(Witness::Ceiling);
        UpperRule::Reference {
            sectors,
            shared,
            mirrored,
        }
    };
    let Some(ladder) = relaxed.ladder else {
        return (space.ceiling(), saturated(space, 2, rule(Vec::new())));
    };
    let Solution {
        mut slopes,
        answers,
        ..
    } = relaxed.solution;
    let bound = ladder.intercept + dot(&slopes, &relaxed.program.limits);
    slopes.rotate_left(mirrored.into());
    let witnesses = answers.into_iter().map(|answer| answer.witness).collect();
    (
        bound,
        upper(space, line(space, &slopes, ladder.rungs), rule(witnesses)),
    )
}

/// The photon numbers of the shared sector that have any weight.
fn used_photons<T: Real, S: Space<T>>(
    space: &S,
    relaxed: &Shared<T, S>,
) -> impl Iterator<Item = u64> {
    let least = space.accuracy().share::<T>(budget::UNUSED_WEIGHT).sqrt() * T::of(USED_WEIGHT);
    let weights = &relaxed.solution.weights;
    let shared = relaxed
        .photons
        .iter()
        .zip(&weights[weights.len() - relaxed.photons.len()..]);
    shared.filter(move |(_, p)| **p > least).map(|(&n, _)| n)
}

/// A probe that exists: the shared sector becomes the one total that holds all its photon numbers of any weight.
fn realise<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    totals: u64,
    relaxed: &Shared<T, S>,
    mirrored: bool,
) -> Result<(T, LowerProof), Error> {
    let totals = totals.max(1);
    let last = used_photons(space, relaxed).max().unwrap_or(0).max(totals);
    let photons: Vec<u64> = relaxed
        .photons
        .iter()
        .filter(|&&n| n <= last)
        .map(|&n| if mirrored { last - n } else { n })
        .collect();
    let real = program(space, case, totals, last, &photons);
    let mut solution = space.solve(&real)?;
    let (probe, value) = (
        space
            .accuracy()
            .probe(&real.costs(), &solution.weights, &case.energy_limits()),
        solution.value(),
    );
    // Rounding takes away any excess of energy by adding vacuum, which may be more than that sector's margin allows.
    let vacuum = probe
        .first()
        .filter(|first| first.photons == 0 && first.reference == Some(0))
        .map_or(T::zero(), |first| T::exact(first.weight.value()));
    if vacuum > solution.weights[0] * (T::one() + space.accuracy().margin()) {
        solution.answers[0] = space.solve_fixed(space.mix(&[(vacuum, space.power(0))]))?;
    }
    let sectors = (0..totals).chain([last]).zip(solution.answers);
    let sectors = sectors
        .filter(|(_, answer)| answer.value > space.accuracy().share(budget::NEGLIGIBLE_TOTAL));
    Ok((
        value,
        lower(
            space,
            probe,
            LowerRule::Reference(
                sectors
                    .map(|(total, answer)| (total, answer.strategy))
                    .collect(),
            ),
        ),
    ))
}
