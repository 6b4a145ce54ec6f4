//! Lemma 2: the problem on one mode of each group of identical modes.

use crate::budget::Budget;
use crate::cost;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::validity::{ValidProblem, Validity, widened};
use modecert_model::{Enclosure, Fraction, Game, Interval, Likeness, Modes, Scoring, Task};
use rug::Rational;

/// The work of enclosing one overlap.
const OVERLAP: u64 = 100;
/// What each amplitude of a codeword adds to that.
const AMPLITUDE: u64 = 12;

/// The largest turn in size, which is more than π.
const MOST_TURN: i32 = 4;

/// What the groups are worth.
pub enum Worth {
    /// A plain task, with the prior of each group.
    Priors(Task, Vec<Rational>),
    /// A game on the groups. For an upper bound it is priced.
    Game(Game),
}

impl Worth {
    fn ceiling(&self, budget: &Budget) -> Interval {
        let best = match self {
            Self::Priors(_, priors) => priors,
            Self::Game(game) => &game.best_rewards(),
        };
        budget.sum(best.iter().map(|best| budget.number(best)))
    }
}

/// The modes that a proof tells apart, with their overlaps.
pub struct Groups<'a> {
    pub problem: &'a ValidProblem,
    pub budget: &'a Budget,
    /// The first mode of each group.
    pub chosen: Vec<usize>,
    pub worth: Worth,
    /// Σ over the groups of the most that each can earn.
    pub ceiling: Interval,
    /// K on the chosen modes, at the scale of the working precision. It holds a valid matrix.
    pub k: Enclosure,
}

impl<'a> Groups<'a> {
    /// Tests that the modes of each group are alike. A phase may be ignored only where photons are
    /// counted first.
    pub fn new(
        problem: &'a ValidProblem,
        groups: &[Vec<usize>],
        likeness: Likeness,
        budget: &'a Budget,
    ) -> Result<Self> {
        // 1. Each mode is in one group.
        let mut all = groups.concat();
        all.sort_unstable();
        let each_once =
            *problem.count() == all.len() && all.into_iter().enumerate().all(|(i, mode)| i == mode);
        require(
            each_once && groups.iter().all(|group| !group.is_empty()),
            Rejection::Malformed("the groups must hold each mode once"),
        )?;

        // 2. Each is the same as the first of its group, and has the same loss.
        let modes = &problem.statement().modes;
        let is_assumed = problem.validity() == Validity::Assumed;
        for group in groups {
            let first = group[0];
            for &other in &group[1..] {
                if let Some(etas) = problem.setting().transmittances() {
                    require(
                        etas[first] == etas[other],
                        Rejection::NotIdentical(first, other),
                    )?;
                }
                let same = budget.metered(|work| modes.coincide(first, other, likeness, work))?;
                require(same, Rejection::NotIdentical(first, other))?;
                // Lemma 5: only in a valid K does one overlap settle the rest of the row.
                if is_assumed {
                    let agree = budget.metered(|work| modes.rows_agree(first, other, work))?;
                    require(agree, Rejection::RowsDiffer(first, other))?;
                }
            }
        }

        // 3. The overlaps of the first modes.
        let chosen: Vec<usize> = groups.iter().map(|group| group[0]).collect();
        let amplitudes = match modes {
            Modes::Coherent(codebook) => codebook.codewords[0].len() as u64,
            _ => 0,
        };
        budget.spend(
            (chosen.len() * chosen.len()) as u64,
            OVERLAP + AMPLITUDE * amplitudes,
        )?;
        let k = modes.enclose(&chosen, budget.bits)?;
        let worth = match problem.scoring() {
            Scoring::Plain(task) => Worth::Priors(
                *task,
                groups.iter().map(|group| problem.prior(group)).collect(),
            ),
            Scoring::Game(game) => Worth::Game(game.merged(groups)?),
        };
        Ok(Self {
            problem,
            budget,
            k: if is_assumed { widened(k, budget)? } else { k },
            chosen,
            ceiling: worth.ceiling(budget),
            worth,
        })
    }

    /// Lemma 18: trades a game's limit for this price. Gives what is then to be taken from the bound.
    pub fn price(&mut self, price: &Rational) -> Rational {
        let Worth::Game(game) = &mut self.worth else {
            return Rational::new();
        };
        let priced = game.priced(price);
        *game = priced.game;
        self.ceiling = self.worth.ceiling(self.budget);
        priced.offset
    }

    /// Lemma 23: K becomes (1 − η)Z + ηK, for 0 ≤ η ≤ 1, where Z_xy = e^(i(θ_y − θ_x)) for any `turns` θ, and is otherwise
    /// 1. That is a mixture of valid matrices, and so valid.
    pub fn dilute(&mut self, eta: &Rational, turns: Option<&[Fraction]>) -> Result<()> {
        self.spend_per_entry(cost::WEIGHTED)?;
        let (order, budget) = (self.order(), self.budget);
        let lost = match turns {
            None => Enclosure::ones(order, budget.bits),
            Some(turns) => {
                dimension("the list of turns", turns.len(), order)?;
                let is_short = |turn: &Fraction| (-MOST_TURN..=MOST_TURN).contains(turn.value());
                require(
                    turns.iter().all(is_short),
                    Rejection::Malformed("a turn must lie in [-4, 4]"),
                )?;
                self.spend_per_entry(cost::EXPONENTIAL)?;
                let angle = |i: usize, j: usize| {
                    budget.number(&(turns[j].value() - turns[i].value()).into())
                };
                Enclosure::hermitian(order, budget.bits, |i, j| angle(i, j).cis())
            }
        };
        self.k = Enclosure::zeros(order, budget.bits)
            .plus(&budget.number(&Rational::from(1 - eta)), &lost)
            .plus(&budget.number(eta), &self.k);
        Ok(())
    }

    /// N, the number of groups.
    pub fn order(&self) -> usize {
        self.chosen.len()
    }

    /// Pays for so many units on each entry of a matrix, and for setting out.
    pub fn spend_per_entry(&self, units: u64) -> Result<()> {
        self.budget
            .spend((self.order() * self.order()) as u64 + 2, units)
    }
}
