//! Lemma 28: both sides of a proof about Gaussian states, on a block of their Fock space.

use crate::answers::Score;
use crate::budget::Budget;
use crate::cost;
use crate::rejection::{Rejection, Result, require};
use crate::states::States;
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Game, GaussianStates, Interval};
use rug::Rational;

pub struct Fock<'a> {
    /// ΠρΠ for each state, never normalised.
    blocks: States<'a>,
    game: &'a Game,
    budget: &'a Budget,
}

impl<'a> Fock<'a> {
    /// For a `game` on the `states`, which is priced if it is to be bounded from above.
    pub fn new(
        states: &GaussianStates,
        photons: u64,
        game: &'a Game,
        budget: &'a Budget,
    ) -> Result<Self> {
        // No valid problem has such a game. A block cannot show that a chance is 0, nor may a witness leave a state out.
        require(!game.forbids(), Rejection::WrongRule("fock"))?;
        let block = states.block(photons)?;
        let [count, modes, order] =
            [states.states.len(), states.modes(), block.order()].map(|size| size as u64);
        let setting_out = count * cost::recurrence(modes, photons)
            + states.text_length() as u64 * cost::BYTE_OF_NUMBER;
        budget.spend(1, setting_out)?;
        let working = states.working_bits(&block, budget.bits)?;
        budget.spend_at(working, 1, setting_out + count * cost::block(modes, order))?;
        let blocks = states.enclose_blocks(&block, working, budget.bits)?;
        Ok(Self {
            blocks: States::of_matrices(blocks, budget),
            game,
            budget,
        })
    }

    /// The bound from above: (√Tr Z + √(Σ w_x τ_x))², where state x has the weight τ_x outside the block, and earns at
    /// most w_x.
    pub fn bound(&self, witness: &Witness) -> Result<Interval> {
        let Self {
            blocks,
            game,
            budget,
        } = self;
        let inside = match witness {
            Witness::Ceiling => return blocks.bound(game, witness),
            Witness::Matrix(_) => blocks.bound(game, witness)?,
            Witness::Spectrum(_) | Witness::Penalised { .. } => {
                return Err(Rejection::Malformed("a block needs a matrix witness"));
            }
        };
        let left_out = |x: usize| &budget.number(Rational::ONE) - &blocks.trace(x);
        let best = game.best_rewards();
        let outside = budget.sum(
            best.iter()
                .enumerate()
                .map(|(x, w)| &budget.number(w) * &left_out(x)),
        );
        Ok((&inside.abs_sqrt() + &outside.abs_sqrt()).abs_pow(2))
    }

    /// What a measurement earns and costs. Outside the block it gives the rest answer.
    pub fn achieve(&self, strategy: &Strategy) -> Result<Score> {
        self.blocks.achieve(self.game, strategy)
    }
}
