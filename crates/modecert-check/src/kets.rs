//! Lemma 26: both sides of a proof about states, on the span of their kets.

use crate::answers::Score;
use crate::budget::Budget;
use crate::elimination::redundant_rows;
use crate::groups::{Groups, Worth};
use crate::rejection::{Rejection, Result};
use crate::space::Bound;
use crate::validity::ValidProblem;
use crate::witness::MatrixBound;
use crate::{cost, strategy};
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Game, Interval, Kets, State, limits};

pub struct Span<'a> {
    kets: Kets<'a>,
    /// Each ket as a mode of its own, whose overlap with itself is its share of its state.
    groups: Groups<'a>,
}

impl<'a> Span<'a> {
    /// For a `game` on the `states`, which is priced if it is to be bounded from above.
    pub fn new(
        problem: &'a ValidProblem,
        states: &'a [State],
        game: &Game,
        budget: &'a Budget,
    ) -> Result<Self> {
        let kets = Kets::of(states).ok_or(Rejection::Malformed(
            "the basis `kets` is for states that are all written as kets",
        ))?;
        limits::at_most(
            "on their span, the number of kets",
            kets.owners.len(),
            limits::DIMENSION,
        )?;
        let count = kets.owners.len() as u64;
        budget.spend(
            count * states[0].dimension() as u64,
            cost::NUMBER + count / 2,
        )?;

        let groups = Groups {
            problem,
            budget,
            chosen: kets.owners.clone(),
            worth: Worth::Game(game.on_kets(&kets.owners)),
            ceiling: budget.sum(game.best_rewards().iter().map(|best| budget.number(best))),
            k: kets.gram(budget.bits)?,
        };
        Ok(Self { kets, groups })
    }

    /// The bound from above: Tr(Y G) for a witness Y.
    pub fn bound(&self, witness: &Witness) -> Result<Interval> {
        match witness {
            Witness::Ceiling => Ok(self.groups.ceiling.clone()),
            Witness::Matrix(y) => MatrixBound::new(&self.groups, y)?.earn(&self.groups.k),
            Witness::Spectrum(_) | Witness::Penalised { .. } => {
                Err(Rejection::Malformed("kets need matrix witnesses"))
            }
        }
    }

    /// What a measurement earns and costs.
    pub fn achieve(&self, strategy: &Strategy) -> Result<Score> {
        let Self { kets, groups } = self;
        let redundant = |forbidden: &[usize]| {
            let exact =
                |i: usize, j: usize, work: &mut u64| kets.exact(forbidden[i], forbidden[j], work);
            redundant_rows(forbidden.len(), exact, groups.budget)
        };
        match &groups.worth {
            Worth::Game(game) => strategy::play(groups, game, strategy, &groups.k, redundant),
            Worth::Priors(..) => Err(Rejection::WrongRule("lower")),
        }
    }
}
