//! Lemma 23: loss as a change of the overlaps.
//!
//! Averaged over the photons that a loss η takes, Kⁿ becomes the m-th power of (1 − η) + ηK. So a witness is tested at
//! any photon number in one step, however many photons are lost.

use crate::budget::INTERVAL;
use crate::cholesky::is_positive;
use crate::cost;
use crate::groups::Groups;
use crate::line::Tests;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Bound, Powers, Space};
use crate::upper::Outcome;
use crate::validity::ValidProblem;
use crate::witness::{MatrixBound, hermitian};
use modecert_model::certificate::Line;
use modecert_model::{Enclosure, Gaussian, Light, Matrix, Setting};
use rug::{Integer, Rational};

/// The work of a gap beside its matrices: an exponential, and three tests.
const GAP: u64 = 60 * INTERVAL;
/// The most that ρηM may be, which keeps its exponential in range.
const MOST_GROWTH: u32 = 64;

/// One witness for all numbers of lost photons, or one at each rung with their blends in between. The `drift` ρ bounds
/// the share by which a blend falls from one number to the next.
pub fn evaluate(
    mut groups: Groups,
    problem: &ValidProblem,
    line: Option<&Line>,
    witnesses: &[Matrix],
    drift: &Rational,
) -> Result<Outcome> {
    let (Setting::Idler(eta) | Setting::Lossy(eta), Light::Best(_)) =
        (problem.setting(), problem.light())
    else {
        return Err(Rejection::WrongRule("upper"));
    };
    let line = line.ok_or(Rejection::Malformed("the best probe needs a line"))?;
    require(
        (0..=1).contains(drift),
        Rejection::Malformed("the drift must lie in [0, 1]"),
    )?;

    // 1. A factor 1 + ρ for each photon that arrives is a milder loss η′, and a factor 1 + ηρ for each that is sent.
    let growth = Rational::from(eta * drift);
    let milder = Rational::from(eta + &growth) / Rational::from(1 + &growth);
    groups.dilute(&milder)?;

    // 2. The tests of the line.
    let mut tests = Tests::new(&groups, problem, line)?;
    match witnesses {
        [only] if *drift == 0 => tests.ladder(&MatrixBound::new(&groups, only)?, 0)?,
        [_, _, ..] if witnesses.len() == line.rungs.len() => {
            let is_tame = Rational::from(&growth * tests.cutoff()) <= MOST_GROWTH;
            require(
                is_tame,
                Rejection::Malformed("the drift is too large for the cutoff"),
            )?;
            blends(&groups, &mut tests, &line.rungs, witnesses, drift, &growth)?;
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
    drift: &Rational,
    growth: &Rational,
) -> Result<()> {
    let test = |(&m, y)| MatrixBound::new(groups, y).map_err(Rejection::in_sector(m));
    let bounds = rungs
        .iter()
        .zip(witnesses)
        .map(test)
        .collect::<Result<Vec<_>>>()?;
    // e^(ηρm) is at least (1 + ηρ)^m.
    groups.budget.spend(rungs.len() as u64, GAP)?;
    let rate = groups.number(growth);
    let growth = |m: u64| rate.times(m).exp();

    let mut powers = Powers::new(groups);
    for (i, &[a, b]) in rungs.array_windows().enumerate() {
        let falls_slowly = falls_within(
            groups,
            &witnesses[i],
            &witnesses[i + 1],
            &(drift * (b - a)).into(),
        )?;
        require(falls_slowly, Rejection::DriftTooSmall(a))?;
        let first = powers.at(a)?.clone();
        let grams = [&first, powers.at(b)?];
        let [near, near_at_b] = bounds[i].between(grams, a, b)?;
        let [far_at_a, far] = bounds[i + 1].between(grams, a, b)?;
        let (middle, factor) = ((&near_at_b + &far_at_a).over(2), growth(b));
        tests.test(&(&near * &factor), a, 0, "in the gap above");
        tests.test(&(&middle * &factor), a.midpoint(b), 0, "in the gap around");
        tests.test(&(&far * &factor), b, 0, "in the gap below");
    }
    let last = tests.cutoff();
    let tail = bounds[bounds.len() - 1].tail(powers.at(last)?, last)?;
    tests.test(&(&tail * &growth(last)), last + 1, 0, "in the tail from");
    Ok(())
}

/// Whether Y ≺ (1 + r)·Y′, for two witnesses. They are positive, so r may be rounded down.
fn falls_within(groups: &Groups, y: &Matrix, next: &Matrix, r: &Rational) -> Result<bool> {
    let (order, budget) = (groups.order(), groups.budget);
    groups.spend_per_entry(cost::witness(order as u64))?;
    // Y, Y′ and 1 + r are in units of 2^−bits, so `room` is exact in units of 2^−2·bits.
    let (y, next) = (
        hermitian(y, order, budget)?.centre,
        hermitian(next, order, budget)?.centre,
    );
    let factor = budget.number(&Rational::from(1 + r)).units(budget.bits).0;
    let part = |y: &Integer, next: &Integer| {
        Integer::from(next * &factor) - Integer::from(y << budget.bits)
    };
    let room = Matrix::hermitian(order, 2 * budget.bits, |i, j| Gaussian {
        re: part(&y[(i, j)].re, &next[(i, j)].re),
        im: part(&y[(i, j)].im, &next[(i, j)].im),
    });
    Ok(is_positive(&Enclosure::rounded(&room, budget.bits)))
}
