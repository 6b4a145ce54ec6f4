//! States that are sent once: one sector, in their own dimension or on a block of their Fock space.

use super::payoff::{Payoff, rest_rewards};
use super::polish::{self, Cover, Rounding, Vectors};
use super::sdp::SectorSdp;
use super::span::Avoidance;
use super::{Ensemble, Optimum};
use crate::budget::{self, Accuracy, leading_zeros};
use crate::error::Breakdown;
use crate::newton::Attempt;
use crate::program::Program;
use crate::{Effort, Error, round};
use modecert_linalg::matrix::Mat;
use modecert_linalg::{Real, map};
use modecert_model::certificate::{Basis, LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use modecert_model::{Enclosure, Game, Modes, State, limits};
use rug::Rational;

/// Precision is spent in whole limbs, and the checker gets one more than the floats had.
const LIMB: u32 = 64;
/// The weight outside a block enters by its root, so each digit takes just under 7 bits. The others are for the error of a
/// trace, and for the share of the width that is left to it.
const TAIL_BITS_PER_DIGIT: u32 = 7;
const TAIL_GUARD_BITS: u32 = 32;

/// The bits at which the checker finds that weight closely enough, at any price that a limit may have.
fn bits_for_tail(basis: &Basis, game: &Game, digits: u32) -> u32 {
    let Basis::Fock(_) = basis else { return 0 };
    let digits = digits + game.budget.as_ref().map_or(0, leading_zeros);
    (digits * TAIL_BITS_PER_DIGIT + TAIL_GUARD_BITS)
        .next_multiple_of(LIMB)
        .min(limits::PRECISION)
}

/// A lower proof, and upper ones of which the narrowest comes first and the safest last.
pub fn proofs<T: Real, W: Real>(
    modes: &Modes,
    basis: Basis,
    game: &Game,
    effort: Effort,
) -> Result<(LowerProof, Vec<UpperProof>), Error> {
    let (accuracy, payoff) = (
        Accuracy::new(effort.digits).under(game.budget.as_ref()),
        Payoff::<T>::limited(game),
    );
    let bits = (T::BITS + LIMB).next_multiple_of(LIMB);
    let states = Ensemble::in_basis(modes, &basis, bits)?;
    let order = states.order();
    let identity = Mat::identity(order, order);
    let avoidances = avoidances::<T, W>(modes.states().unwrap_or_default(), &payoff)?;
    let sdp = SectorSdp::new(&payoff, &states, &avoidances, vec![identity.clone()]);
    let program = Program {
        budget: payoff.safe_budget(),
        ..Program::fixed(())
    };
    let optimum = Optimum::find(&program, &[&sdp], payoff.budget, effort, Attempt::Last)?;
    let (play, unroundable) = (&optimum.plays[0], || Error::Stalled(Breakdown::Unroundable));

    // The witness, at the price as it is written.
    let multiplier = payoff.budget.map(|_| accuracy.decimal(optimum.price()));
    let price = multiplier
        .as_ref()
        .map_or(Rational::ZERO, |price| price.value());
    let cover = Cover::new(&sdp, play, T::exact(price)).ok_or_else(unroundable)?;
    let rest = rest_rewards(game, price);
    let refund = states.mixture(&Vec::from_iter(rest.iter().map(T::exact)));
    let rounded = |y: &Mat<T>| round::hermitian_above(&(y + &refund), accuracy.scale(order));
    let (witnesses, precision) = if payoff.forbids() {
        let (matrix, penalty) = (
            rounded(&cover.witness),
            Accuracy::new(0).decimal(cover.penalty(&avoidances)),
        );
        (
            vec![Witness::Penalised { matrix, penalty }],
            (W::BITS + 2 * LIMB).min(limits::PRECISION),
        )
    } else {
        let candidates = cover.candidates(accuracy.share(budget::CLEARANCE));
        (
            candidates
                .iter()
                .map(|y| Witness::Matrix(rounded(y)))
                .collect(),
            bits,
        )
    };

    // The measurement. A vector that is rounded to the narrow floats still avoids its states closely.
    let narrow: Vec<Avoidance<T>> = avoidances.iter().map(Avoidance::narrowed).collect();
    let rounding = Rounding {
        accuracy,
        mass: T::one(),
        dependences: effort.dependences,
    };
    let vectors = Vectors::new(&sdp, play, &narrow, &identity, rounding).ok_or_else(unroundable)?;
    let strategy = polish::strategy(
        &vectors.columns,
        vectors.outcomes,
        payoff.forbids(),
        accuracy,
    );
    let upper = |witness| UpperProof {
        precision: precision.max(bits_for_tail(&basis, game, effort.digits)),
        basis: basis.clone(),
        line: None,
        multiplier: multiplier.clone(),
        rule: UpperRule::Channel(witness),
    };
    let uppers = witnesses.into_iter().map(upper).collect();
    Ok((
        LowerProof {
            precision,
            basis,
            probe: Vec::new(),
            rule: LowerRule::Channel(strategy),
        },
        uppers,
    ))
}

/// For each answer, the vectors that are orthogonal to all that span its forbidden states.
fn avoidances<T: Real, W: Real>(
    written: &[State],
    payoff: &Payoff<T>,
) -> Result<Vec<Avoidance<W>>, Error> {
    if !payoff.forbids() {
        return Ok(payoff.answers.iter().map(|_| Avoidance::free()).collect());
    }
    let spans = written
        .iter()
        .map(|state| state.span(W::BITS + LIMB))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(map(&payoff.answers, true, |answer| {
        let forbidden: Vec<Enclosure> =
            answer.forbidden.iter().map(|&x| spans[x].clone()).collect();
        if forbidden.is_empty() {
            return Avoidance::free();
        }
        Avoidance::of(&round::floats(&Enclosure::stacked(&forbidden).centre))
    }))
}
