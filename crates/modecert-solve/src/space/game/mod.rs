//! Any game: a primal-dual method on the entries of the witness, with one cone for each answer.
//!
//! Two kinds of floats work together. The wide ones, `W`, find the span of the states and write the
//! solution back in them, where eigenvalues may lie far below the roundoff of the iteration. The
//! narrow ones, `T`, iterate in a basis in which the problem is well scaled.

mod block;
mod clarabel;
mod ensemble;
mod payoff;
mod polar;
mod polish;
mod schur;
mod sdp;
mod space;
mod span;
pub mod states;

pub use ensemble::Ensemble;
pub use polar::{contenders, require_floats};
pub use space::{GameSpace, Limited};

use crate::budget::{self, Accuracy};
use crate::newton::{Attempt, optimise};
use crate::program::Program;
use crate::{Effort, Engine, Error};
use block::GameBlock;
use modecert_linalg::Real;
use sdp::{Play, SectorSdp};

/// The most bytes that the linear systems of all sectors may take together.
const MEMORY: usize = 1 << 30;
/// The largest dimension that is iterated in wide floats, where a step then takes seconds.
const WIDE_ORDER: usize = 20;

/// The optimum of a program with an SDP for each sector.
struct Optimum<T> {
    weights: Vec<T>,
    slopes: Vec<T>,
    plays: Vec<Play<T>>,
}

impl<T: Real> Optimum<T> {
    /// The plays keep to the `budget`, which is a little above that of the program.
    fn find<G: Sync>(
        program: &Program<T, G>,
        sdps: &[&SectorSdp<T>],
        budget: Option<T>,
        effort: Effort,
        attempt: Attempt,
    ) -> Result<Self, Error> {
        let mut optimum = match sdps {
            [only] if effort.is_polar && program.columns.len() == 1 => {
                let play = polar::solve(only, program.budget, Accuracy::new(effort.digits))?;
                Self {
                    weights: vec![T::one()],
                    slopes: Vec::new(),
                    plays: vec![play],
                }
            }
            _ => Self::by_interior_points(program, sdps, effort, attempt)?,
        };
        if let Some(budget) = budget {
            polish::keep_within(budget, sdps, &mut optimum.plays);
        }
        Ok(optimum)
    }

    fn by_interior_points<G: Sync>(
        program: &Program<T, G>,
        sdps: &[&SectorSdp<T>],
        effort: Effort,
        attempt: Attempt,
    ) -> Result<Self, Error> {
        let unknowns = || sdps.iter().map(|sdp| sdp.order().pow(2));
        if unknowns()
            .map(|count| count * count * size_of::<T>())
            .sum::<usize>()
            > MEMORY
        {
            return Err(Error::TooLarge(
                "the sectors of this game need more memory than the solver's limit",
            ));
        }
        if crate::effort::is_wide::<T>() && unknowns().any(|count| count > WIDE_ORDER.pow(2)) {
            return Err(Error::TooLarge(
                "games in more than 20 dimensions are solved in double precision only",
            ));
        }
        let point = match effort.engine {
            Engine::Clarabel => clarabel::game(program, sdps)?,
            Engine::Structured => {
                let gap = Accuracy::new(effort.digits).share(budget::GAME_GAP);
                optimise(
                    program,
                    sdps.iter().map(|sdp| GameBlock::new(sdp)).collect(),
                    gap,
                    attempt,
                )?
            }
        };
        Ok(Self {
            weights: point.weights,
            slopes: point.slopes,
            plays: point.sectors.into_iter().map(|(_, play)| play).collect(),
        })
    }

    /// One price for all sectors. Raising a sector's own keeps its witness valid.
    fn price(&self) -> T {
        modecert_linalg::largest(self.plays.iter().map(|play| play.price))
    }
}
