//! A game in floats.

use modecert_linalg::{Real, largest};
use modecert_model::Game;
use rug::Rational;

/// The roundoffs by which each cost may be wrong, and the least share of a budget that is kept whatever they come to.
const COST_ROUNDOFFS: f64 = 4.0;
const LEAST_SAFE_SHARE: f64 = 0.5;

/// One answer. Each list has an entry for each mode.
pub struct AnswerPayoff<T> {
    /// W, less what the costs are charged. So it may be negative.
    pub rewards: Vec<T>,
    pub costs: Vec<T>,
    pub forbidden: Vec<usize>,
}

pub struct Payoff<T> {
    pub answers: Vec<AnswerPayoff<T>>,
    /// b, where the costs are limited and not charged.
    pub budget: Option<T>,
}

impl<T: Real> Payoff<T> {
    /// The game as it is.
    pub fn limited(game: &Game) -> Self {
        Self {
            budget: game.budget.as_ref().map(T::exact),
            ..Self::priced(game, Rational::ZERO)
        }
    }

    /// The game with no limit, whose rewards are W − λC. The checker's are larger by λ·max C for each
    /// mode, which is the same for every answer and is added to a witness as it is rounded.
    pub fn priced(game: &Game, price: &Rational) -> Self {
        let answer_payoff = |answer: &modecert_model::Answer| {
            let net = |(reward, cost): (&Rational, &Rational)| {
                T::exact(&(reward - Rational::from(cost * price)))
            };
            AnswerPayoff {
                rewards: answer.rewards.iter().zip(&answer.costs).map(net).collect(),
                costs: answer.costs.iter().map(T::exact).collect(),
                forbidden: answer.forbidden(),
            }
        };
        Self {
            answers: game.answers.iter().map(answer_payoff).collect(),
            budget: None,
        }
    }

    /// What each mode earns with its best answer, which may be the rest answer.
    pub fn best_rewards(&self) -> Vec<T> {
        let best = |x: usize| largest(self.answers.iter().map(|answer| answer.rewards[x]));
        (0..self.answers[0].rewards.len()).map(best).collect()
    }

    /// The most that any answer takes from each mode: its cost under a limit, and otherwise its reward below 0.
    pub fn worst_losses(&self) -> Vec<T> {
        let loss = |answer: &AnswerPayoff<T>, x: usize| {
            self.budget.map_or(-answer.rewards[x], |_| answer.costs[x])
        };
        let worst = |x: usize| largest(self.answers.iter().map(|answer| loss(answer, x)));
        (0..self.answers[0].rewards.len()).map(worst).collect()
    }

    /// The budget to solve for. Roundoff in the costs takes a part of the true one, and to give that up costs far
    /// less than to shorten the whole measurement afterwards.
    pub fn safe_budget(&self) -> Option<T> {
        let costs = self
            .answers
            .iter()
            .flat_map(|answer| answer.costs.iter().copied());
        let roundoff = T::epsilon() * T::of(COST_ROUNDOFFS) * costs.sum::<T>();
        self.budget
            .map(|budget| (budget - roundoff).max(budget * T::of(LEAST_SAFE_SHARE)))
    }

    pub fn forbids(&self) -> bool {
        self.answers
            .iter()
            .any(|answer| !answer.forbidden.is_empty())
    }
}

/// λ·max C for each mode: the reward of the rest answer in the checker's priced game.
pub fn rest_rewards(game: &Game, price: &Rational) -> Vec<Rational> {
    let mut answers = game.priced(price).game.answers;
    answers.pop().map(|rest| rest.rewards).unwrap_or_default()
}
