//! Lemmas 19 and 20: what a measurement earns and costs in a game, and its forbidden pairs.

use crate::budget::{Budget, INTERVAL};
use crate::cholesky::is_positive;
use crate::cost;
use crate::rejection::{Rejection, Result, dimension, require};
use modecert_model::certificate::Answers;
use modecert_model::{Enclosure, Game, Interval};
use rug::Rational;
use std::ops::Add;

/// Making the zeros exact moves a measurement by at most 2Δ in norm, and a chance by twice that.
const LOSS_PER_DRIFT: u64 = 4;

/// What a strategy gives.
#[derive(Clone)]
pub struct Score {
    /// What it earns. Only the lower end means anything.
    pub value: Interval,
    /// What it counts against the limit.
    pub cost: Interval,
}

impl Score {
    /// A value that costs nothing.
    pub fn free(value: Interval, budget: &Budget) -> Self {
        Self {
            value,
            cost: budget.number(Rational::ZERO),
        }
    }

    /// The score of the rest answer.
    pub fn zero(budget: &Budget) -> Self {
        Self::free(budget.number(Rational::ZERO), budget)
    }

    /// What it gives if it is played in this share of the shots, and the rest answer in the others.
    pub fn scaled(self, share: &Interval) -> Self {
        Self {
            value: &self.value * share,
            cost: &self.cost * share,
        }
    }

    /// Lemma 19: Σ W·p and Σ C·p, where `chance(x, a)` is p(a|x) for the answers that are `given`.
    pub fn of(
        game: &Game,
        given: &[usize],
        chance: impl Fn(usize, usize) -> Interval,
        budget: &Budget,
    ) -> Self {
        let mut score = Self::zero(budget);
        for &a in given {
            let answer = &game.answers[a];
            for (x, (reward, cost)) in answer.rewards.iter().zip(&answer.costs).enumerate() {
                if *reward != 0 || *cost != 0 {
                    let chance = chance(x, a);
                    score = score
                        + Self {
                            value: &budget.number(reward) * &chance,
                            cost: &budget.number(cost) * &chance,
                        };
                }
            }
        }
        score
    }
}

impl Add for Score {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            value: &self.value + &other.value,
            cost: &self.cost + &other.cost,
        }
    }
}

/// The columns of a measurement, sorted by the answer that each names.
pub struct Outcomes {
    /// The columns of each answer.
    pub columns: Vec<Vec<usize>>,
    /// The answers that have a column.
    pub given: Vec<usize>,
}

impl Outcomes {
    pub fn new(outcomes: &[usize], vectors: usize, answers: usize) -> Result<Self> {
        dimension("the list of outcomes", outcomes.len(), vectors)?;
        let mut columns = vec![Vec::new(); answers];
        for (column, &answer) in outcomes.iter().enumerate() {
            let own = columns.get_mut(answer).ok_or(Rejection::Malformed(
                "an outcome is not a group or an answer",
            ))?;
            own.push(column);
        }
        let given = (0..answers).filter(|&a| !columns[a].is_empty()).collect();
        Ok(Self { columns, given })
    }
}

/// The vectors that one answer must not respond to.
pub struct Avoided {
    /// Their Gram matrix.
    pub gram: Enclosure,
    /// Their overlaps with the answer's own vectors, a row for each of them.
    pub overlaps: Enclosure,
}

/// Lemma 20: the tests on the forbidden pairs of one strategy, and what those take from its value.
pub struct Drift<'a> {
    /// δ = 2^−bits bounds how far the vectors of one answer are from exact zeros.
    bits: u32,
    /// The answers that have passed, so that Δ = passed·δ.
    passed: u64,
    budget: &'a Budget,
}

impl<'a> Drift<'a> {
    pub fn new(game: &Game, strategy: &Answers, budget: &'a Budget) -> Result<Self> {
        require(
            strategy.drift.is_some() == game.forbids(),
            Rejection::Malformed("a drift goes with forbidden answers, and only with those"),
        )?;
        let bits = strategy.drift.unwrap_or(0);
        require(
            bits <= budget.bits,
            Rejection::Malformed("the drift has more bits than the precision"),
        )?;
        Ok(Self {
            bits,
            passed: 0,
            budget,
        })
    }

    /// Tests one answer. If its avoided vectors are not shown to be independent enough, `redundant`
    /// gives those that are exact combinations of earlier ones, and the test is run without them.
    pub fn test(
        &mut self,
        answer: usize,
        avoided: &Avoided,
        redundant: impl FnOnce() -> Result<Vec<usize>>,
    ) -> Result<()> {
        let mut kept: Vec<usize> = (0..avoided.gram.order()).collect();
        if !self.is_near(avoided, &kept)? {
            let struck = redundant()?;
            kept.retain(|place| !struck.contains(place));
            require(
                self.is_near(avoided, &kept)?,
                Rejection::ForbiddenAnswer(answer),
            )?;
        }
        self.passed += 1;
        Ok(())
    }

    /// Whether [[G, V/δ], [V†/δ, I]] ≻ 0 on the kept vectors. Then V†G⁻¹V ≺ δ²I, which bounds the
    /// part of the answer's vectors that lies in their span.
    fn is_near(&self, Avoided { gram, overlaps }: &Avoided, kept: &[usize]) -> Result<bool> {
        let columns: Vec<usize> = (0..overlaps.centre.shape().1).collect();
        let order = (kept.len() + columns.len()) as u64;
        self.budget
            .spend(order * order, cost::cholesky(order) + INTERVAL)?;
        let border = overlaps.select(kept, &columns).magnified(self.bits);
        Ok(is_positive(&gram.block(kept).bordered(&border)))
    }

    /// The score once the zeros are exact. `trace(x)` is the norm of state x, squared.
    pub fn deduct(self, game: &Game, mut score: Score, trace: impl Fn(usize) -> Interval) -> Score {
        let budget = self.budget;
        let best = game.best_rewards();
        let at_stake = budget.sum(
            best.iter()
                .enumerate()
                .map(|(x, best)| &budget.number(best) * &trace(x)),
        );
        let drift = budget.number(&(Rational::from(self.passed) >> self.bits));
        score.value = &score.value - &(&drift * &at_stake).times(LOSS_PER_DRIFT);
        score
    }
}
