//! Lemmas 34 and 35: both sides of a proof about devices, whose probe chooses its modes.

use crate::answers::Score;
use crate::cholesky::is_positive;
use crate::cost;
use crate::groups::{Groups, Worth};
use crate::line::Tests;
use crate::lower::probe;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::strategy;
use crate::upper::Outcome;
use crate::witness::MatrixBound;
use modecert_model::certificate::{Line, LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use modecert_model::{Devices, Enclosure, Fraction, Gaussian, Interval, Lifts, Matrix, limits};
use rug::{Integer, Rational};

/// Pays for the overlaps of all columns, and for the matrices of every pair on up to so many photons.
fn pay_for_lifts(groups: &Groups, devices: Devices, photons: u64) -> Result<()> {
    let (budget, inputs, pairs) = (
        groups.budget,
        devices.inputs(),
        Lifts::pairs(groups.order()).count(),
    );
    budget.spend(
        1,
        cost::transfers(
            groups.order() as u64,
            inputs as u64,
            devices.outputs() as u64,
        ),
    )?;
    for n in 1..=photons {
        let order = Lifts::order_of(inputs, n, pairs, budget.bits)?;
        budget.spend(1, cost::lifts(pairs as u64, inputs as u64, order as u64))?;
    }
    Ok(())
}

/// Refuses a number of so many bits if it is long. A few such would enter very many products, for which the file does not pay.
fn short(bits: u32) -> Result<()> {
    Ok(limits::at_most(
        "for devices, the bits in a number of the proof",
        bits,
        limits::DEVICE_BITS,
    )?)
}

fn integer_bits(matrix: &Matrix) -> u32 {
    let parts = matrix.entries().iter().flat_map(|z| [&z.re, &z.im]);
    parts.map(Integer::significant_bits).max().unwrap_or(0)
}

/// What the strategy earns on G = Σ p_n Tr(σ_n Γ_n(U_i†U_j)).
pub fn lower(groups: &Groups, devices: Devices, proof: &LowerProof) -> Result<Score> {
    let (LowerRule::Devices { states, strategy }, Worth::Game(game)) = (&proof.rule, &groups.worth)
    else {
        return Err(Rejection::WrongRule("lower"));
    };
    let (weights, budget) = (probe(groups.problem, proof)?, groups.budget);
    dimension("the list of states", states.len(), weights.len())?;
    pay_for_lifts(groups, devices, weights.last().map_or(0, |(n, _)| *n))?;
    for state in states {
        // A solver's matrix has not been through the reader, which tests this too.
        state.within_limits()?;
        short(integer_bits(state))?;
        let (rows, columns) = state.shape();
        budget.spend(
            (rows * rows) as u64,
            (columns + groups.order().pow(2)) as u64,
        )?;
        groups.spend_per_entry(cost::NUMBER)?;
    }
    let states = weights.iter().map(|(n, _)| *n).zip(states);
    let mut gram = Enclosure::zeros(groups.order(), budget.bits);
    for ((_, p), term) in
        weights
            .iter()
            .zip(devices.grams(&groups.chosen, states, budget.bits, || ())?)
    {
        gram = gram.plus(&budget.number(p), &term?);
    }
    // No state is struck: a tiny weight on a few photons makes different devices independent.
    strategy::play(groups, game, strategy, &gram, |_| Ok(Vec::new()))
}

/// Tests the line, which the `offset` of a priced game lifts.
pub fn upper(
    groups: &Groups,
    devices: Devices,
    proof: &UpperProof,
    offset: &Rational,
) -> Result<Outcome> {
    let line = proof
        .line
        .as_ref()
        .ok_or(Rejection::Malformed("the best probe needs a line"))?;
    let mut tests = Tests::new(groups, groups.problem, line)?;
    match &proof.rule {
        UpperRule::Channel(Witness::Ceiling) => tests.test(&groups.ceiling, 0, 0, "at"),
        UpperRule::Devices { witness, norms } => {
            short(integer_bits(witness).saturating_sub(witness.scale()))?;
            for value in [line.intercept.value(), line.slope.value(), offset] {
                short(value.clone().trunc().numer().significant_bits())?;
            }
            MatrixBound::new(groups, witness)?;
            let cutoff = tests.cutoff();
            pay_for_lifts(groups, devices, cutoff)?;
            let lifts = Lifts::new(devices, &groups.chosen, groups.budget.bits)?;
            tests.test(
                &tail(groups, &lifts, witness, norms, cutoff + 1)?,
                cutoff + 1,
                0,
                "in the tail from",
            );
            tests.test(
                &each_number(groups, lifts, witness, (line, offset), cutoff)?,
                0,
                0,
                "at",
            );
        }
        _ => return Err(Rejection::WrongRule("upper")),
    }
    Ok(Outcome::of(tests, Vec::new()))
}

/// Tests that (x + y·n)·I − Σ Y_ji Γ_n(U_i†U_j) is positive definite up to the cutoff. Gives the x that has passed: the
/// line's own with its offset, rounded down.
fn each_number(
    groups: &Groups,
    mut lifts: Lifts,
    y: &Matrix,
    (line, offset): (&Line, &Rational),
    cutoff: u64,
) -> Result<Interval> {
    let (budget, pairs) = (groups.budget, Lifts::pairs(groups.order()).count());
    let intercept = budget.number(&Rational::from(line.intercept.value() + offset));
    // This end lies on the grid of the working precision, and so is held exactly.
    let intercept = budget.number(&intercept.ends().0);
    let slope = budget.number(line.slope.value());
    let whole_bits = (&intercept + &slope).units(0).1.significant_bits();
    for n in 0..=cutoff {
        if n > 0 {
            lifts.raise()?;
        }
        budget.spend_at(
            budget.bits + whole_bits,
            1,
            cost::level_test(pairs as u64, lifts.order()? as u64),
        )?;
        let height = (&intercept + &slope.times(n)).units(budget.bits).0;
        let room = lifts
            .weighted(y)?
            .negated()
            .plus_diagonal(|_| height.clone());
        require(
            is_positive(&room),
            Rejection::LineTooLow(format!("at {n} photons")),
        )?;
    }
    Ok(intercept)
}

/// Tr Y + Σ_(i≠j) |Y_ij| s_ij^n, which bounds what n or more photons earn, for `norms` s that pass their test.
fn tail(
    groups: &Groups,
    lifts: &Lifts,
    y: &Matrix,
    norms: &[Fraction],
    photons: u64,
) -> Result<Interval> {
    let (budget, order) = (groups.budget, groups.order());
    let number = |units: &Integer| Interval::around(units, &Integer::ZERO, y.scale(), budget.bits);
    dimension(
        "the list of norms",
        norms.len(),
        Lifts::pairs(order).count(),
    )?;
    let mut sum = groups.budget.sum((0..order).map(|i| number(&y[(i, i)].re)));
    for (pair @ (i, j), norm) in Lifts::pairs(order).zip(norms) {
        require(
            (0..=1).contains(norm.value()),
            Rejection::Malformed("a norm must lie in [0, 1]"),
        )?;
        let (transfer, bound) = (lifts.transfer(pair), budget.number(norm.value()));
        budget.spend(1, cost::norm(transfer.order() as u64))?;
        // [[s²I, A], [A†, I]] ≻ 0 says that AA† ≺ s²I.
        let square = bound.abs_pow(2).units(budget.bits).0;
        let corner =
            Enclosure::zeros(transfer.order(), budget.bits).plus_diagonal(|_| square.clone());
        require(
            *norm.value() == 1 || is_positive(&corner.bordered(&transfer)),
            Rejection::NormTooSmall(i, j),
        )?;
        sum = &sum + &(&number(&Gaussian::modulus(&y[pair])) * &bound.abs_pow(photons)).times(2);
    }
    Ok(sum)
}
