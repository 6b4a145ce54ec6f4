//! Witnesses on the overlaps (1 − η) + ηK that change with the number of lost photons.
//!
//! The bound lies about η times the energy that arrives above coherent light, or the power ⅔ of that if the witnesses
//! are singular.

use super::context::{AnySpace, Context, Outcome};
use super::proofs::{line, upper};
use crate::envelope::{Chord, chord, highest};
use crate::error::Breakdown;
use crate::space::{Answer, Space};
use crate::{Error, budget, round};
use modecert_linalg::matrix::{Mat, adjoint, cholesky, invert_lower, shifted, triple};
use modecert_linalg::{Real, largest, least_eigenvalue, map};
use modecert_model::certificate::{UpperProof, UpperRule, Witness};
use modecert_model::{Matrix, Task};
use rug::Rational;
use std::collections::BTreeMap;

/// The entries that the witnesses may hold together, and the fewest and the most rungs whatever their size.
const ENTRIES: usize = 40_000;
const RUNGS: (usize, usize) = (24, 1500);
/// A gap within this share of the open width below the line may be the next to hold it up, and is split in the same round.
const NEAR_LINE: f64 = 0.5;
/// But only if it lies this share of the open width above its own rungs.
const LOOSE_GAP: f64 = 0.1;
/// A singular witness is raised by this share of its room below the line, so that a small drift lets it turn.
const CUSHION: f64 = 0.2;
/// The drift is this many times what the witnesses need, so that the checker's strict test passes.
const DRIFT_SURPLUS: f64 = 1.05;
/// The least drift, as a share of η. Equal witnesses need some too.
const LEAST_DRIFT: f64 = 1e-6;
/// Rungs are added until the gaps cost less than this many times η, which is about what the drift will cost.
const DRIFT_COST: f64 = 0.3;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let mut space = context.diluted_space::<T, W>()?;
    let multiplier = space.charge(context.leads.price());
    let (eta, nbar) = (context.case.transmittance(), &context.case.nbar());
    let singular = context.problem.plain_task() != Some(Task::MinError);
    let proof = match &space {
        AnySpace::Dense(space) => blended(space, eta, nbar, singular)?,
        AnySpace::Game(space) => blended(space, eta, nbar, singular)?,
        AnySpace::Spectrum(_) => {
            return Ok(Outcome::Declined(
                "a blend needs the overlaps entry by entry",
            ));
        }
    };
    let proof = proof.ok_or(Error::Stalled(Breakdown::Unroundable))?;
    context.offer(
        None,
        Some(UpperProof {
            multiplier,
            ..proof
        }),
    );
    Ok(Outcome::Finished)
}

/// The search for a witness at each rung: that of the nearly coherent states which so many photons leave.
struct Blend<'a, T: Real, S: Space<T>> {
    space: &'a S,
    nbar: T,
    /// The least that is added to each witness, if witnesses can be singular.
    cushion: Option<T>,
    /// The rungs above 0.
    solved: BTreeMap<u64, Answer<T, S::Dual>>,
    vacuum: T,
}

/// The rungs, and the line above their witnesses.
struct Cover<T> {
    rungs: Vec<u64>,
    /// The rung whose witness also serves all below it.
    anchor: u64,
    /// What has been added to the diagonal of each.
    cushions: Vec<T>,
    /// The control points of each gap, and last those of the tail.
    tests: Vec<[(u64, T); 3]>,
    /// What the rungs' own states earn, and their best mixture.
    reached: Vec<(u64, T)>,
    low: Chord<T>,
    high: Chord<T>,
}

/// The proof, unless its witnesses are too near singular for a drift.
fn blended<T: Real, U: Real, S: Space<T, Dual = Mat<U>>>(
    space: &S,
    eta: &Rational,
    nbar: &Rational,
    singular: bool,
) -> Result<Option<UpperProof>, Error> {
    let (accuracy, small) = (space.accuracy(), eta.to_f64());
    let least_cushion = T::of(space.pace().powf(2.0 / 3.0) * DRIFT_COST).max(accuracy.margin());
    let mut blend = Blend {
        space,
        nbar: T::exact(nbar),
        cushion: singular.then_some(least_cushion),
        solved: BTreeMap::new(),
        vacuum: space.solve_fixed(space.power(0))?.value,
    };
    let mean = (nbar.to_f64() as u64).clamp(2, space.horizon() / 2);
    blend.solve(vec![mean / 2, mean, 2 * mean])?;
    let wanted = accuracy
        .share::<T>(budget::BLEND_GAP)
        .max(T::of(small * DRIFT_COST));
    let room = (ENTRIES / space.size()).clamp(RUNGS.0, RUNGS.1);
    let cover = loop {
        let cover = blend.cover();
        let gap = cover.high.value - cover.low.value;
        log::info!(
            "blend: {} rungs leave the gap {:.2e}",
            cover.rungs.len(),
            gap.to_f64()
        );
        let new = blend.splits(&cover);
        let is_closed = gap <= wanted + blend.cushion.map_or(T::zero(), |least| least + least);
        if is_closed || new.is_empty() || cover.rungs.len() + new.len() > room {
            break cover;
        }
        blend.solve(new)?;
    };
    Ok(blend.proof(&cover, small))
}

impl<T: Real, U: Real, S: Space<T, Dual = Mat<U>>> Blend<'_, T, S> {
    fn solve(&mut self, rungs: Vec<u64>) -> Result<(), Error> {
        let space = self.space;
        for (&m, answer) in rungs
            .iter()
            .zip(map(&rungs, true, |&m| space.solve_fixed(space.power(m))))
        {
            self.solved.insert(m, answer?);
        }
        Ok(())
    }

    /// The answer whose witness each rung takes, from the vacuum on.
    fn answers(&self, anchor: u64) -> impl Iterator<Item = &Answer<T, S::Dual>> {
        [&0].into_iter()
            .chain(self.solved.keys())
            .map(move |&m| &self.solved[&m.max(anchor)])
    }

    /// Witnesses grow without bound as the light fades. So the faint rungs share that of the brightest one which keeps them
    /// all below the line.
    fn anchor(&self, line: &Chord<T>) -> u64 {
        let first = self.solved.keys().next().copied().unwrap_or(0);
        let mut candidate = self
            .solved
            .range(..=(self.nbar.to_f64() as u64 / 2).max(first))
            .next_back();
        while let Some((&anchor, answer)) = candidate {
            let is_below = |&m: &u64| {
                self.space.earn(&answer.dual, &self.space.power(m)) <= self.height(line, m)
            };
            if is_below(&0) && self.solved.range(..anchor).all(|(m, _)| is_below(m)) {
                return anchor;
            }
            candidate = self.solved.range(..=anchor / 2).next_back();
        }
        first
    }

    fn height(&self, line: &Chord<T>, m: u64) -> T {
        line.value + line.slope * (T::of(m as f64) - self.nbar)
    }

    fn cover(&self) -> Cover<T> {
        let space = self.space;
        let values = self.solved.iter().map(|(&m, answer)| (m, answer.value));
        let reached: Vec<(u64, T)> = [(0, self.vacuum)].into_iter().chain(values).collect();
        let low = chord(&reached, self.nbar);
        let rungs: Vec<u64> = reached.iter().map(|(m, _)| *m).collect();

        let order = T::count(space.size().isqrt());
        let cushion = |&(m, value): &(u64, T)| {
            let room = (self.height(&low, m) - value).min(T::one());
            self.cushion
                .map_or(T::zero(), |least| (least + room * T::of(CUSHION)) / order)
        };
        let cushions: Vec<T> = reached.iter().map(cushion).collect();
        let raised = |(answer, &cushion): (&Answer<T, S::Dual>, &T)| {
            shifted(answer.dual.clone(), |_| cushion.cast())
        };
        let anchor = self.anchor(&low);
        let witnesses: Vec<Mat<U>> = self.answers(anchor).zip(&cushions).map(raised).collect();

        let mut tests = map(1..rungs.len(), true, |i| {
            let (a, b) = (rungs[i - 1], rungs[i]);
            let ([near, near_at_b], [far_at_a, far]) = (
                space.between(&witnesses[i - 1], a, b),
                space.between(&witnesses[i], a, b),
            );
            [
                (a, near),
                (a.midpoint(b), (near_at_b + far_at_a) * T::of(0.5)),
                (b, far),
            ]
        });
        let last = rungs[rungs.len() - 1];
        tests.push(
            [(
                last + 1,
                space.tail(&witnesses[rungs.len() - 1], &space.power(last), last),
            ); 3],
        );
        Cover {
            high: chord(&highest(tests.concat()), self.nbar),
            low,
            reached,
            rungs,
            anchor,
            cushions,
            tests,
        }
    }

    /// The middle of each gap that holds the line up, and twice the last rung if the tail does.
    fn splits(&self, cover: &Cover<T>) -> Vec<u64> {
        let open = cover.high.value - cover.low.value;
        let is_near =
            |&(m, value): &(u64, T)| self.height(&cover.high, m) - value < open * T::of(NEAR_LINE);
        let split = |(i, points): (usize, &[(u64, T); 3])| {
            let (a, at_a) = cover.reached[i];
            let Some(&(b, at_b)) = cover.reached.get(i + 1) else {
                return Some(2 * a).filter(|&m| m <= self.space.horizon());
            };
            let cushion =
                cover.cushions[i].min(cover.cushions[i + 1]) * T::count(self.space.size().isqrt());
            let own = [at_a, (at_a + at_b) * T::of(0.5), at_b];
            let looseness = largest(
                points
                    .iter()
                    .zip(own)
                    .map(|(point, own)| point.1 - own - cushion),
            );
            Some(a.midpoint(b)).filter(|&m| a < m && looseness > open * T::of(LOOSE_GAP))
        };
        cover
            .tests
            .iter()
            .enumerate()
            .filter(|(_, points)| points.iter().any(is_near))
            .filter_map(split)
            .collect()
    }

    fn proof(&self, cover: &Cover<T>, eta: f64) -> Option<UpperProof> {
        let accuracy = self.space.accuracy();
        let written = |(answer, &cushion): (&Answer<T, S::Dual>, &T)| match &answer.witness {
            Witness::Matrix(y) => Some(round::plus_diagonal(
                y,
                &vec![accuracy.decimal(cushion).value().clone(); y.shape().0],
            )),
            _ => None,
        };
        let witnesses: Vec<Matrix> = self
            .answers(cover.anchor)
            .zip(&cover.cushions)
            .map(written)
            .collect::<Option<_>>()?;
        let rate = |i: usize| {
            let steps = (cover.rungs[i] - cover.rungs[i - 1]) as f64;
            let [y, next] = [i - 1, i].map(|rung| round::floats::<U>(&witnesses[rung]));
            Some(fall(&y, &next)? / steps)
        };
        let rates: Vec<f64> = (1..witnesses.len()).map(rate).collect::<Option<_>>()?;
        let drift = largest(rates) * DRIFT_SURPLUS + eta * LEAST_DRIFT;
        log::info!("blend: the drift is {drift:.2e}");
        let rule = UpperRule::Diluted {
            witnesses,
            drift: accuracy.decimal(drift),
        };
        Some(upper(
            self.space,
            line(self.space, &[cover.high.slope], cover.rungs.clone()),
            rule,
        ))
    }
}

/// The least r with Y − Y′ ⪯ r·Y′.
fn fall<T: Real>(y: &Mat<T>, next: &Mat<T>) -> Option<f64> {
    let whitener = invert_lower(&cholesky(next)?);
    least_eigenvalue(&triple(&whitener, &(next - y), &adjoint(&whitener))).map(|least| -least)
}
