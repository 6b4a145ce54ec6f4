//! Witnesses on the overlaps (1 − η) + ηK that change with the number of lost photons.
//!
//! The bound lies about η times the energy that arrives above coherent light. Where the witnesses are singular, that needs
//! the drift that adds: the one that multiplies gives the power ⅔ of it.

mod drift;

use super::context::{AnySpace, Context, Outcome};
use super::proofs::{line, upper};
use super::turns;
use crate::envelope::{Chord, chord, highest};
use crate::error::Breakdown;
use crate::space::{Answer, Space};
use crate::{Error, budget, round};
use modecert_linalg::matrix::{Mat, scaled, shifted};
use modecert_linalg::{Real, largest, map};
use modecert_model::certificate::{UpperProof, UpperRule, Witness};
use modecert_model::{Fraction, Matrix, Task};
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
/// The noise on the states of a blend that slides, as a share of the gap that it may leave.
const NOISE: f64 = 0.01;
/// Rungs are added until the gaps cost less than this many times η, which is about what the drift will cost.
const DRIFT_COST: f64 = 0.3;

/// A blend that slides has turns, and the drift that adds.
pub fn run<T: Real, W: Real>(context: &mut Context, slides: bool) -> Result<Outcome, Error> {
    let turns = if slides { turns::of(context)? } else { None };
    let mut space = context.diluted_space::<T, W>(turns.as_deref())?;
    let multiplier = space.charge(context.leads.price());
    let (eta, nbar) = (context.case.transmittance().to_f64(), &context.case.nbar());
    let manner = match slides {
        true => Manner::Sliding(turns),
        false if context.problem.plain_task() == Some(Task::MinError) => Manner::Plain,
        false => Manner::Cushioned,
    };
    let proof = match &space {
        AnySpace::Dense(space) => blended(space, eta, nbar, manner)?,
        AnySpace::Game(space) => blended(space, eta, nbar, manner)?,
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

/// How the witnesses may fall.
enum Manner {
    /// By a share of themselves.
    Plain,
    /// The same for witnesses that can be singular, and are raised first.
    Cushioned,
    /// By multiples of I, with any turns.
    Sliding(Option<Vec<Fraction>>),
}

/// The search for a witness at each rung: that of the nearly coherent states which so many photons leave.
struct Blend<'a, T: Real, S: Space<T>> {
    space: &'a S,
    nbar: T,
    eta: f64,
    manner: Manner,
    /// The gap at which no more rungs are needed.
    wanted: T,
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
    /// For a blend that slides, the fall in each gap, and what the falls add to each control point.
    falls: Vec<f64>,
    tolls: Vec<[T; 3]>,
    /// What the rungs' own states earn, and their best mixture.
    reached: Vec<(u64, T)>,
    low: Chord<T>,
    high: Chord<T>,
}

/// The proof, unless its witnesses are too near singular for a drift.
fn blended<T: Real, U: Real, S: Space<T, Gram = Mat<U>, Dual = Mat<U>>>(
    space: &S,
    eta: f64,
    nbar: &Rational,
    manner: Manner,
) -> Result<Option<UpperProof>, Error> {
    let mut blend = Blend {
        space,
        nbar: T::exact(nbar),
        eta,
        manner,
        wanted: space
            .accuracy()
            .share::<T>(budget::BLEND_GAP)
            .max(T::of(eta * DRIFT_COST)),
        solved: BTreeMap::new(),
        vacuum: space.solve_fixed(space.power(0))?.value,
    };
    let mean = (nbar.to_f64() as u64).clamp(2, space.horizon() / 2);
    blend.solve(vec![mean / 2, mean, 2 * mean])?;
    let room = (ENTRIES / space.size()).clamp(RUNGS.0, RUNGS.1);
    let mut best: Option<Cover<T>> = None;
    loop {
        let cover = blend.cover();
        let gap = cover.high.value - cover.low.value;
        log::info!(
            "blend: {} rungs leave the gap {:.2e}",
            cover.rungs.len(),
            gap.to_f64()
        );
        let new = blend.splits(&cover);
        let is_closed = gap
            <= blend.wanted
                + blend
                    .least_cushion()
                    .map_or(T::zero(), |least| least + least);
        let is_last = is_closed || new.is_empty() || cover.rungs.len() + new.len() > room;
        // A narrower gap can have a steeper fall, so more rungs are not always better.
        let better = best
            .filter(|best| best.high.value < cover.high.value)
            .unwrap_or(cover);
        if is_last {
            return Ok(blend.proof(&better));
        }
        best = Some(better);
        blend.solve(new)?;
    }
}

impl<T: Real, U: Real, S: Space<T, Gram = Mat<U>, Dual = Mat<U>>> Blend<'_, T, S> {
    /// The least that is added to each witness, if any is.
    fn least_cushion(&self) -> Option<T> {
        let least = T::of(self.space.pace().powf(2.0 / 3.0) * DRIFT_COST)
            .max(self.space.accuracy().margin());
        matches!(self.manner, Manner::Cushioned).then_some(least)
    }

    fn solve(&mut self, rungs: Vec<u64>) -> Result<(), Error> {
        let space = self.space;
        // Faint states are nearly dependent, and have many witnesses that are as good as the best. A little noise picks the
        // smallest, which moves smoothly with the energy.
        let noise: U = match self.manner {
            Manner::Sliding(_) => (self.wanted * T::of(NOISE)).cast(),
            Manner::Plain | Manner::Cushioned => U::zero(),
        };
        let solve = |&m: &u64| {
            let gram = space.power(m);
            let noisy = scaled(
                &gram,
                |i, j| if i == j { U::one() } else { U::one() - noise },
            );
            let mut answer = space.solve_fixed(noisy)?;
            answer.value = answer.value.min(space.earn(&answer.dual, &gram));
            Ok::<_, Error>(answer)
        };
        for (&m, answer) in rungs.iter().zip(map(&rungs, true, solve)) {
            self.solved.insert(m, answer?);
        }
        Ok(())
    }

    /// The answer whose witness each of these rungs takes.
    fn answers(&self, rungs: &[u64], anchor: u64) -> impl Iterator<Item = &Answer<T, S::Dual>> {
        rungs.iter().map(move |&m| &self.solved[&m.max(anchor)])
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
                self.space.earn(&answer.dual, &self.space.power(m))
                    <= self.height(line, m) + self.wanted * T::of(NEAR_LINE)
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
            self.least_cushion()
                .map_or(T::zero(), |least| (least + room * T::of(CUSHION)) / order)
        };
        let cushions: Vec<T> = reached.iter().map(cushion).collect();
        let raised = |(answer, &cushion): (&Answer<T, S::Dual>, &T)| {
            shifted(answer.dual.clone(), |_| cushion.cast())
        };
        let anchor = self.anchor(&low);
        let witnesses: Vec<Mat<U>> = self
            .answers(&rungs, anchor)
            .zip(&cushions)
            .map(raised)
            .collect();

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
        let falls = match self.manner {
            Manner::Sliding(_) => drift::falls(&rungs, &witnesses, space.accuracy().margin()),
            Manner::Plain | Manner::Cushioned => vec![0.0; rungs.len() - 1],
        };
        let tolls = drift::tolls(&rungs, &falls, self.eta, order.to_f64());
        for (points, tolls) in tests.iter_mut().zip(&tolls) {
            points
                .iter_mut()
                .zip(tolls)
                .for_each(|(point, &toll)| point.1 += toll);
        }
        Cover {
            falls,
            tolls,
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
                    .zip(cover.tolls[i])
                    .map(|((point, own), toll)| point.1 - own - cushion - toll),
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

    fn proof(&self, cover: &Cover<T>) -> Option<UpperProof> {
        let accuracy = self.space.accuracy();
        let written = |(answer, &cushion): (&Answer<T, S::Dual>, &T)| match &answer.witness {
            Witness::Matrix(y) => Some(round::plus_diagonal(
                y,
                &vec![accuracy.decimal(cushion).value().clone(); y.shape().0],
            )),
            _ => None,
        };
        let witnesses: Vec<Matrix> = self
            .answers(&cover.rungs, cover.anchor)
            .zip(&cover.cushions)
            .map(written)
            .collect::<Option<_>>()?;
        let (drift, turns, falls) = match &self.manner {
            Manner::Sliding(turns) => {
                let falls = cover
                    .falls
                    .iter()
                    .map(|&fall| drift::written(fall))
                    .collect::<Option<_>>()?;
                (0.0, turns.clone(), Some(falls))
            }
            Manner::Plain | Manner::Cushioned => {
                let floats = Vec::from_iter(witnesses.iter().map(round::floats::<U>));
                (drift::share(&cover.rungs, &floats, self.eta)?, None, None)
            }
        };
        let rule = UpperRule::Diluted {
            witnesses,
            drift: accuracy.decimal(drift),
            turns,
            falls,
        };
        Some(upper(
            self.space,
            line(self.space, &[cover.high.slope], cover.rungs.clone()),
            rule,
        ))
    }
}
