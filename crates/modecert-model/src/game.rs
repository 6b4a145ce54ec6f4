//! The one model of every task: answers with rewards, some of them forbidden, and at most one limit.
//!
//! Beside its answers the receiver always has the *rest* answer, which is allowed for every mode,
//! earns nothing and costs nothing.

use crate::{Error, Fraction};
use rug::Rational;

/// One answer. Each list has an entry for each mode x.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// W(x, a) ≥ 0, the prior times the reward. It is 0 where the answer is forbidden.
    pub rewards: Vec<Rational>,
    /// C(x, a) ≥ 0, what the answer counts against the limit.
    pub costs: Vec<Rational>,
    /// Whether the answer may occur.
    pub allowed: Vec<bool>,
}

impl Answer {
    /// An answer that is allowed for every mode, and costs nothing.
    pub(crate) fn free(rewards: Vec<Rational>) -> Self {
        Self {
            costs: vec![Rational::new(); rewards.len()],
            allowed: vec![true; rewards.len()],
            rewards,
        }
    }

    pub(crate) fn forbid(&mut self, mode: usize) {
        self.allowed[mode] = false;
        self.rewards[mode] = Rational::new();
    }

    /// The modes for which it may occur.
    pub fn support(&self) -> Vec<usize> {
        (0..self.allowed.len())
            .filter(|&x| self.allowed[x])
            .collect()
    }

    /// The modes for which it must not.
    pub fn forbidden(&self) -> Vec<usize> {
        (0..self.allowed.len())
            .filter(|&x| !self.allowed[x])
            .collect()
    }
}

/// Maximise Σ W(x, a) p(a|x), where forbidden pairs have p = 0, and Σ C(x, a) p(a|x) ≤ b.
#[derive(Clone, Debug, PartialEq)]
pub struct Game {
    /// At least one answer.
    pub answers: Vec<Answer>,
    /// b, which is above 0. A game that has a limit forbids nothing.
    pub budget: Option<Rational>,
}

/// Lemma 18: a game with no limit that bounds one with a limit.
#[derive(Clone, Debug)]
pub struct Priced {
    /// The rewards W′ = W + λ(c − C), with the rest answer written out as the last.
    pub game: Game,
    /// λ(Σc − b). The optimum under the limit is at most that of `game`, less this.
    pub offset: Rational,
}

impl Game {
    fn modes(&self) -> usize {
        self.answers[0].allowed.len()
    }

    /// Whether some answer is forbidden for some mode.
    pub fn forbids(&self) -> bool {
        self.answers
            .iter()
            .any(|answer| answer.allowed.contains(&false))
    }

    /// For each mode, the largest entry that any answer has in one of its lists.
    fn largest(&self, list: fn(&Answer) -> &Vec<Rational>) -> Vec<Rational> {
        let largest = |x: usize| {
            self.answers
                .iter()
                .map(|answer| &list(answer)[x])
                .max()
                .cloned()
        };
        (0..self.modes()).filter_map(largest).collect()
    }

    /// What each mode earns with its best answer. Their sum is the ceiling.
    pub fn best_rewards(&self) -> Vec<Rational> {
        self.largest(|answer| &answer.rewards)
    }

    /// Lemma 17: the game in which each group of identical modes is one mode.
    pub fn merged(&self, groups: &[Vec<usize>]) -> Result<Self, Error> {
        let sums = |list: &[Rational]| {
            let sum = |group: &Vec<usize>| Fraction::sum(group.iter().map(|&x| list[x].clone()));
            groups.iter().map(sum).collect::<Result<Vec<_>, _>>()
        };
        let merge = |answer: &Answer| {
            let mut merged = Answer {
                costs: sums(&answer.costs)?,
                ..Answer::free(sums(&answer.rewards)?)
            };
            for (place, group) in groups.iter().enumerate() {
                if group.iter().any(|&x| !answer.allowed[x]) {
                    merged.forbid(place);
                }
            }
            Ok(merged)
        };
        Ok(Self {
            answers: self
                .answers
                .iter()
                .map(merge)
                .collect::<Result<_, Error>>()?,
            budget: self.budget.clone(),
        })
    }

    /// Lemma 26: the game in which each ket is a mode, with the rewards and costs of the state that is its owner.
    pub fn on_kets(&self, owners: &[usize]) -> Self {
        fn spread<T: Clone>(list: &[T], owners: &[usize]) -> Vec<T> {
            owners.iter().map(|&x| list[x].clone()).collect()
        }
        let answer = |answer: &Answer| Answer {
            rewards: spread(&answer.rewards, owners),
            costs: spread(&answer.costs, owners),
            allowed: spread(&answer.allowed, owners),
        };
        Self {
            answers: self.answers.iter().map(answer).collect(),
            budget: self.budget.clone(),
        }
    }

    /// Lemma 18: trades the limit, if there is one, for a price λ ≥ 0 on its costs.
    pub fn priced(&self, price: &Rational) -> Priced {
        let dearest = self.largest(|answer| &answer.costs);
        let reprice = |answer: &Answer| {
            let reward = |x: usize| {
                Rational::from(&dearest[x] - &answer.costs[x]) * price + &answer.rewards[x]
            };
            Answer {
                allowed: answer.allowed.clone(),
                ..Answer::free((0..self.modes()).map(reward).collect())
            }
        };
        let rest = Answer::free(vec![Rational::new(); self.modes()]);
        let unspent =
            dearest.iter().sum::<Rational>() - self.budget.as_ref().unwrap_or(Rational::ZERO);
        Priced {
            game: Self {
                answers: self.answers.iter().chain([&rest]).map(reprice).collect(),
                budget: None,
            },
            offset: unspent * price,
        }
    }
}
