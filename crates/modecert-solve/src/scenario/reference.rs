//! The channel with a weak reference: one sector for each total number of photons in signal and reference.

use super::channel::saturated;
use super::ending::Ending;
use super::shared::{Shared, program};
use super::{line, lower, upper};
use crate::effort::is_wide;
use crate::program::{Solution, Space};
use crate::{Draft, Error, Judge, budget};
use modecert_linalg::{Real, dot};
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use rug::Rational;

/// The numbers of sectors to try. With none, the reference is taken to be strong.
const TOTALS: [u64; 10] = [0, 6, 10, 15, 22, 32, 46, 64, 90, 128];
/// From this many on, what there is so far is offered first.
const OFFER_TOTALS: u64 = 46;
/// The most entries in all columns together, counted in doubles, which bounds both memory and the time of a step.
const WORK: usize = 1 << 22;
/// Wide floats stay below this many totals. With small matrices, their time goes into the system in the weights.
const WIDE_TOTALS: u64 = 50;
/// A weight counts as used from this share of the root of [`budget::UNUSED_WEIGHT`]. Keeping a number too many only
/// costs reference photons, so the line is drawn low.
const USED_WEIGHT: f64 = 0.01;

/// The shared sector fakes a reference with signal photons, which deters it only if those are scarce. So where the
/// modes are the phases of `one_mode`, and the two beams may trade places, the scarcer one plays the signal.
pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    limits: &[Rational; 2],
    one_mode: bool,
    judge: Judge,
) -> Result<Draft, Error> {
    let mirrored = one_mode && limits[1] < limits[0];
    let mut means = limits.each_ref().map(T::exact);
    means.rotate_left(mirrored.into());
    let (mut draft, mut ending) = (Draft::default(), Ending::OutOfSectors);
    // Sectors that end below the mean total leave nearly all to the shared one.
    let mean_total = (means[0] + means[1])
        .to_f64()
        .min(OFFER_TOTALS as f64 - 1.0);
    for totals in TOTALS.into_iter().filter(|&totals| {
        totals == 0 || totals as f64 > mean_total || !is_affordable(space, 2 * totals)
    }) {
        if !is_affordable(space, totals) {
            ending = Ending::OutOfWork;
            break;
        }
        if totals >= OFFER_TOTALS && judge(draft.clone()) {
            ending = Ending::Closed;
            break;
        }
        let relaxed = Shared::solve(space, totals, &means)?;
        let (value, strategies) = realise(space, totals, &relaxed, limits, mirrored)?;
        let (bound, witnesses) = bound(space, relaxed, &means, mirrored);
        let gap = bound - value;
        log::info!(
            "reference round with {totals} totals: the gap is {:.2e}",
            gap.to_f64()
        );
        draft = Draft::new(strategies, witnesses);
        draft.truncated = gap > space.accuracy().share(budget::REFERENCE_TRUNCATION);
        if gap <= space.accuracy().share(budget::REFERENCE_GAP) {
            ending = Ending::Closed;
            break;
        }
    }
    log::info!("reference stopped: {ending}");
    Ok(draft)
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
    means: &[T; 2],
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
    let bound = ladder.intercept + dot(&slopes, means);
    slopes.rotate_left(mirrored.into());
    let witnesses = answers.into_iter().map(|answer| answer.witness).collect();
    (
        bound,
        upper(space, line(space, &slopes, ladder.rungs), rule(witnesses)),
    )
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
            **p > space.accuracy().share::<T>(budget::UNUSED_WEIGHT).sqrt() * T::of(USED_WEIGHT)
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
    let mut solution = space.solve(&real)?;
    let (probe, value) = (
        space
            .accuracy()
            .probe(&real.costs(), &solution.weights, limits),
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
