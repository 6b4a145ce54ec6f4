//! The channel with a weak reference: one sector for each total number of photons in signal and reference.

use super::channel::{Shared, program, saturated};
use super::{line, lower, upper};
use crate::program::Space;
use crate::{Draft, Error, budget};
use modecert_linalg::{Real, dot};
use modecert_model::certificate::{LowerProof, LowerRule, UpperRule, Witness};
use rug::Rational;

/// The numbers of sectors to try. With none, the reference is taken to be strong.
const TOTALS: [u64; 10] = [0, 6, 10, 15, 22, 32, 46, 64, 90, 128];

/// The shared sector fakes a reference with signal photons, which deters it only if those are scarce. So where the
/// modes are the phases of `one_mode`, and the two beams may trade places, the scarcer one plays the signal.
pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    limits: &[Rational; 2],
    one_mode: bool,
) -> Result<Draft, Error> {
    let mirrored = one_mode && limits[1] < limits[0];
    let mut means = limits.each_ref().map(T::exact);
    means.rotate_left(mirrored.into());
    let affordable = |&totals: &u64| {
        totals.pow(2) as usize * space.size() * (T::BITS as usize / 53).pow(2) < 1 << 22
    };
    let mut draft = Draft::default();
    for totals in TOTALS
        .into_iter()
        .filter(affordable)
        .filter(|&totals| T::BITS == 53 || totals < 50)
    {
        let relaxed = Shared::solve(space, totals, &means)?;
        let (value, strategies) = realise(space, totals, &relaxed, limits, mirrored)?;
        let Shared {
            mut solution,
            ladder,
            ..
        } = relaxed;
        let (bound, witnesses) = match ladder {
            Some(ladder) => {
                let bound = ladder.intercept + dot(&solution.slopes, &means);
                solution.slopes.rotate_left(mirrored.into());
                let mut sectors: Vec<Witness> = solution
                    .answers
                    .into_iter()
                    .map(|answer| answer.witness)
                    .collect();
                let shared = sectors.pop().unwrap_or(Witness::Ceiling);
                (
                    bound,
                    upper(
                        space,
                        line(space, &solution.slopes, ladder.rungs),
                        UpperRule::Reference {
                            sectors,
                            shared,
                            mirrored,
                        },
                    ),
                )
            }
            None => (
                space.ceiling(),
                saturated(
                    space,
                    2,
                    UpperRule::Reference {
                        sectors: vec![],
                        shared: Witness::Ceiling,
                        mirrored,
                    },
                ),
            ),
        };
        draft = Draft::new(strategies, witnesses);
        draft.truncated = bound - value > space.accuracy().share(budget::REFERENCE_TRUNCATION);
        if bound - value <= space.accuracy().share(budget::REFERENCE_GAP) {
            break;
        }
    }
    Ok(draft)
}

/// A probe that exists: the shared sector becomes the one total that holds all its photon numbers of any weight.
fn realise<T: Real, S: Space<T>>(
    space: &S,
    totals: u64,
    relaxed: &Shared<T, S>,
    limits: &[Rational; 2],
    mirrored: bool,
) -> Result<(T, LowerProof), Error> {
    let weights = &relaxed.solution.weights;
    let shared = relaxed
        .photons
        .iter()
        .zip(&weights[weights.len() - relaxed.photons.len()..]);
    let used = shared
        .filter(|(_, p)| {
            **p > space.accuracy().share::<T>(budget::UNUSED_WEIGHT).sqrt() * T::of(0.01)
        })
        .map(|(&n, _)| n);
    let totals = totals.max(1);
    let last = used.max().unwrap_or(0).max(totals);
    let photons: Vec<u64> = relaxed
        .photons
        .iter()
        .filter(|&&n| n <= last)
        .map(|&n| if mirrored { last - n } else { n })
        .collect();
    let real = program(
        space,
        totals,
        last,
        &photons,
        &limits.each_ref().map(T::exact),
    );
    let solution = space.solve(&real)?;
    let (probe, value) = (
        space
            .accuracy()
            .probe(&real.costs(), &solution.weights, limits),
        solution.value(),
    );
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
