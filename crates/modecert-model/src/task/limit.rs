//! The three limits on the receiver's answers. Under each, declining is the rest answer.

use super::{Labels, StatedTask, Table};
use crate::{Answer, Fault, Fraction, Game, Part};
use rug::Rational;
use serde::{Deserialize, Serialize};

/// A limit on the receiver's answers, with a probability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    /// The receiver may decline, and gives a wrong answer with at most this chance.
    MaxError(Fraction),
    /// The receiver declines with at least this chance.
    Inconclusive(Fraction),
    /// Of two labels, the first is taken for the second with at most this chance. The optimum is
    /// the chance that the second is recognised.
    FalseAlarm(Fraction),
}

impl Limit {
    /// Its name and its probability.
    pub fn parts(&self) -> (&'static str, &Fraction) {
        match self {
            Self::MaxError(chance) => ("max-error", chance),
            Self::Inconclusive(chance) => ("inconclusive", chance),
            Self::FalseAlarm(chance) => ("false-alarm", chance),
        }
    }

    /// Adds the limit to a game with this table of rewards.
    pub(super) fn restrict(
        &self,
        game: Game,
        task: &StatedTask,
        table: &Table,
        priors: &[Rational],
        labels: &Labels,
    ) -> Result<Game, Fault> {
        let (name, stated) = self.parts();
        let chance = stated.value().clone();
        Part::Limit.require(
            (0..=1).contains(&chance),
            format_args!("{name} must lie in [0, 1], but is {stated}"),
        )?;
        Ok(match self {
            Self::MaxError(_) => charged(game, |x, a| table[a][x] == 0, priors, chance),
            Self::Inconclusive(_) => charged(game, |_, _| true, priors, 1 - chance),
            Self::FalseAlarm(_) => {
                Part::Limit.require(
                    *task == StatedTask::MinError,
                    "false-alarm goes only with the task min-error",
                )?;
                let priors = within_labels(priors, labels)?;
                let is_second = |x: usize| labels.of_modes[x] == 1;
                let detected = |x: usize| priors[x].clone() * u8::from(is_second(x));
                let answers = vec![
                    Answer::free(vec![Rational::new(); priors.len()]),
                    Answer::free((0..priors.len()).map(detected).collect()),
                ];
                charged(
                    Game {
                        answers,
                        budget: None,
                    },
                    |x, a| a == 1 && !is_second(x),
                    &priors,
                    chance,
                )
            }
        })
    }
}

/// Each pair of a mode and an answer that `counts` costs the mode's prior. With a budget of 0 it is
/// forbidden instead, also where that prior is 0.
fn charged(
    mut game: Game,
    counts: impl Fn(usize, usize) -> bool,
    priors: &[Rational],
    budget: Rational,
) -> Game {
    for (a, answer) in game.answers.iter_mut().enumerate() {
        for x in (0..priors.len()).filter(|&x| counts(x, a)) {
            if budget == 0 {
                answer.forbid(x);
            } else {
                answer.costs[x] = priors[x].clone();
            }
        }
    }
    Game {
        budget: (budget > 0).then_some(budget),
        ..game
    }
}

/// The prior of each mode given its label, of which there must be two.
fn within_labels(priors: &[Rational], labels: &Labels) -> Result<Vec<Rational>, Fault> {
    let count = labels.names.len();
    Part::Limit.require(
        count == 2,
        format_args!("false-alarm needs exactly two labels, but there are {count}"),
    )?;
    let mut totals = [Rational::new(), Rational::new()];
    for (prior, &label) in priors.iter().zip(&labels.of_modes) {
        totals[label] += prior;
    }
    Part::Priors.require(
        totals.iter().all(|total| *total > 0),
        "with false-alarm, each label needs a prior above 0",
    )?;
    Ok(priors
        .iter()
        .zip(&labels.of_modes)
        .map(|(prior, &label)| (prior / &totals[label]).into())
        .collect())
}
