//! Lemma 23: loss as a change of the overlaps.
//!
//! Averaged over the photons that a loss η takes, Kⁿ becomes the m-th power of (1 − η) + ηK. So a witness is tested at
//! any photon number in one step, however many photons are lost.

use crate::budget::INTERVAL;
use crate::cholesky::is_positive;
use crate::cost;
use crate::groups::Groups;
use crate::line::Tests;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Bound, Powers, Space};
use crate::upper::Outcome;
use crate::validity::ValidProblem;
use crate::witness::{MatrixBound, hermitian};
use modecert_model::certificate::{UpperProof, UpperRule};
use modecert_model::{Enclosure, Fraction, Gaussian, Interval, Light, Matrix, Setting};
use rug::{Integer, Rational};

/// The work of a gap beside its matrices: an exponential, and three tests.
const GAP: u64 = 60 * INTERVAL;
/// The most that ρηM may be, which keeps its exponential in range.
const MOST_GROWTH: u32 = 64;
/// e, rounded up.
const EULER: (u32, u32) = (68, 25);

/// How fast a blend of witnesses may fall from one number of lost photons to the next.
enum Drift<'a> {
    /// By the share ρ of itself. It comes with ηρ.
    Share {
        drift: &'a Rational,
        growth: Rational,
    },
    /// By s·I, with an s for each gap. It comes with η.
    Added {
        falls: &'a [Fraction],
        eta: Interval,
    },
}

/// What the drift does to the earnings of m photons: they are multiplied by `factor`, and gain `rate`·m + `extra`.
struct Toll {
    factor: Interval,
    rate: Interval,
    extra: Interval,
}

impl Toll {
    /// For the mean of two photon numbers.
    fn on(&self, earned: &Interval, a: u64, b: u64) -> Interval {
        &(&(earned * &self.factor) + &self.rate.times(a + b).over(2)) + &self.extra
    }
}

/// One witness for all numbers of lost photons, or one at each rung with their blends in between.
pub fn evaluate(mut groups: Groups, problem: &ValidProblem, proof: &UpperProof) -> Result<Outcome> {
    let (
        UpperRule::Diluted {
            witnesses,
            drift,
            turns,
            falls,
        },
        Setting::Idler(eta) | Setting::Lossy(eta),
        Light::Best(_),
    ) = (&proof.rule, problem.setting(), problem.light())
    else {
        return Err(Rejection::WrongRule("upper"));
    };
    let line = proof
        .line
        .as_ref()
        .ok_or(Rejection::Malformed("the best probe needs a line"))?;
    let drift = drift.value();
    require(
        (0..=1).contains(drift),
        Rejection::Malformed("the drift must lie in [0, 1]"),
    )?;

    // 1. A factor 1 + ρ for each photon that arrives is a milder loss η′, and a factor 1 + ηρ for each that is sent.
    let growth = Rational::from(eta * drift);
    let milder = Rational::from(eta + &growth) / Rational::from(1 + &growth);
    groups.dilute(&milder, turns.as_deref())?;

    // 2. The tests of the line.
    let mut tests = Tests::new(&groups, problem, line)?;
    let has_one_a_rung = witnesses.len() >= 2 && witnesses.len() == line.rungs.len();
    match (&witnesses[..], falls) {
        ([only], None) if *drift == 0 => tests.ladder(&MatrixBound::new(&groups, only)?, 0)?,
        (_, None) if has_one_a_rung => {
            let is_tame = Rational::from(&growth * tests.cutoff()) <= MOST_GROWTH;
            require(
                is_tame,
                Rejection::Malformed("the drift is too large for the cutoff"),
            )?;
            blends(
                &groups,
                &mut tests,
                &line.rungs,
                witnesses,
                &Drift::Share { drift, growth },
            )?;
        }
        (_, Some(falls)) if has_one_a_rung => {
            require(
                *drift == 0,
                Rejection::Malformed("falls take the place of the drift, which must then be 0"),
            )?;
            dimension("the list of falls", falls.len(), witnesses.len() - 1)?;
            require(
                falls.iter().all(|fall| *fall.value() >= 0),
                Rejection::Negative("a fall"),
            )?;
            blends(
                &groups,
                &mut tests,
                &line.rungs,
                witnesses,
                &Drift::Added {
                    falls,
                    eta: groups.number(eta),
                },
            )?;
        }
        _ => {
            return Err(Rejection::Malformed(
                "there must be one witness and no drift, or a witness for each of several rungs",
            ));
        }
    }
    Ok(Outcome::of(tests, Vec::new()))
}

/// Across a gap each witness earns at most a straight line, so their blend earns at most a parabola. That lies under
/// the line if its three control points do.
fn blends(
    groups: &Groups,
    tests: &mut Tests<Groups>,
    rungs: &[u64],
    witnesses: &[Matrix],
    drift: &Drift,
) -> Result<()> {
    let test = |(&m, y)| MatrixBound::new(groups, y).map_err(Rejection::in_sector(m));
    let bounds = rungs
        .iter()
        .zip(witnesses)
        .map(test)
        .collect::<Result<Vec<_>>>()?;
    groups.budget.spend(rungs.len() as u64, GAP)?;
    let tolls = drift.tolls(groups, rungs)?;

    let mut powers = Powers::new(groups);
    for (i, &[a, b]) in rungs.array_windows().enumerate() {
        let (share, added) = match drift {
            Drift::Share { drift, .. } => (Rational::from(*drift * (b - a)), Rational::new()),
            Drift::Added { falls, .. } => {
                (Rational::new(), Rational::from(falls[i].value() * (b - a)))
            }
        };
        let falls_slowly = falls_within(groups, &witnesses[i], &witnesses[i + 1], &share, &added)?;
        require(falls_slowly, Rejection::DriftTooSmall(a))?;
        let first = powers.at(a)?.clone();
        let grams = [&first, powers.at(b)?];
        let [near, near_at_b] = bounds[i].between(grams, a, b)?;
        let [far_at_a, far] = bounds[i + 1].between(grams, a, b)?;
        let (middle, toll) = ((&near_at_b + &far_at_a).over(2), &tolls[i]);
        tests.test(&toll.on(&near, a, a), a, 0, "in the gap above");
        tests.test(
            &toll.on(&middle, a, b),
            a.midpoint(b),
            0,
            "in the gap around",
        );
        tests.test(&toll.on(&far, b, b), b, 0, "in the gap below");
    }
    let last = tests.cutoff();
    let tail = bounds[bounds.len() - 1].tail(powers.at(last)?, last)?;
    tests.test(
        &tolls[rungs.len() - 1].on(&tail, last, last),
        last + 1,
        0,
        "in the tail from",
    );
    Ok(())
}

impl Drift<'_> {
    /// The toll of each gap, and last that of the tail.
    fn tolls(&self, groups: &Groups, rungs: &[u64]) -> Result<Vec<Toll>> {
        let (zero, one) = (groups.number(Rational::ZERO), groups.number(Rational::ONE));
        // The most photons that are sent in each, or in the tail the most that matter.
        let ends = rungs[1..].iter().chain(rungs.last());
        Ok(match self {
            // e^(ηρm) is at least (1 + ηρ)^m.
            Self::Share { growth, .. } => {
                let rate = groups.number(growth);
                ends.map(|&b| Toll {
                    factor: rate.times(b).exp(),
                    rate: zero.clone(),
                    extra: zero.clone(),
                })
                .collect()
            }
            // Each photon that arrives adds N·s, for the s of this gap or the one before, unless more arrive than that
            // one is wide. With μ photons on average, those shots hold at most μ·(eμ/h)^h of them.
            Self::Added { falls, eta } => {
                groups.budget.spend(rungs.len() as u64, GAP)?;
                let fall = |i: usize| {
                    falls.get(i).map_or(zero.clone(), |s| {
                        groups.number(s.value()).times(groups.order() as u64)
                    })
                };
                let mut steepest = zero.clone();
                let toll = |(i, &b): (usize, &u64)| {
                    steepest = steepest.max(&fall(i));
                    let Some(before) = i.checked_sub(1) else {
                        return Toll {
                            factor: one.clone(),
                            rate: &fall(0) * eta,
                            extra: zero.clone(),
                        };
                    };
                    let (mean, width) = (eta.times(b), rungs[i] - rungs[before]);
                    let chance = (&mean * &groups.number(&EULER.into()))
                        .over(width)
                        .min(&one)
                        .abs_pow(width);
                    Toll {
                        factor: one.clone(),
                        rate: &fall(i).max(&fall(before)) * eta,
                        extra: &(&steepest * &mean) * &chance,
                    }
                };
                ends.enumerate().map(toll).collect()
            }
        })
    }
}

/// Whether Y ≺ (1 + r)·Y′ + t·I, for two witnesses. They are positive, so r may be rounded down, and so may t.
fn falls_within(
    groups: &Groups,
    y: &Matrix,
    next: &Matrix,
    r: &Rational,
    t: &Rational,
) -> Result<bool> {
    let (order, budget) = (groups.order(), groups.budget);
    groups.spend_per_entry(cost::witness(order as u64))?;
    // Y, Y′ and 1 + r are in units of 2^−bits, so `room` is exact in units of 2^−2·bits.
    let (y, next) = (
        hermitian(y, order, budget)?.centre,
        hermitian(next, order, budget)?.centre,
    );
    let [factor, added] =
        [&Rational::from(1 + r), t].map(|value| budget.number(value).units(budget.bits).0);
    let part = |y: &Integer, next: &Integer| {
        Integer::from(next * &factor) - Integer::from(y << budget.bits)
    };
    let room = Matrix::hermitian(order, 2 * budget.bits, |i, j| Gaussian {
        re: part(&y[(i, j)].re, &next[(i, j)].re),
        im: part(&y[(i, j)].im, &next[(i, j)].im),
    });
    Ok(is_positive(
        &Enclosure::rounded(&room, budget.bits).plus_diagonal(|_| added.clone()),
    ))
}
