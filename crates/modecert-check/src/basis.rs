//! Opens the basis that a proof names, and evaluates its rule there.

use crate::budget::Budget;
use crate::groups::Groups;
use crate::kets::Span;
use crate::rejection::{Rejection, Result, require};
use crate::spectrum::Spectrum;
use crate::states::States;
use crate::validity::ValidProblem;
use crate::{diluted, lower, mixed, upper};
use modecert_model::certificate::{Basis, LowerProof, LowerRule, UpperProof, UpperRule};
use modecert_model::{Game, Likeness, State};
use rug::Rational;

pub fn lower(
    problem: &ValidProblem,
    proof: &LowerProof,
    budget: &Budget,
) -> Result<lower::Outcome> {
    let score = match (&proof.basis, &proof.rule) {
        (Basis::Eigenspaces, _) => {
            return lower::evaluate(&Spectrum::new(problem, budget)?, problem, proof);
        }
        (Basis::Groups(groups), LowerRule::Mixed { .. }) => mixed::evaluate(
            &Groups::new(problem, groups, Likeness::Identical, budget)?,
            problem,
            proof,
        )?,
        (Basis::Groups(groups), rule) => {
            let likeness = Likeness::for_receiver(matches!(rule, LowerRule::Source { .. }));
            return lower::evaluate(
                &Groups::new(problem, groups, likeness, budget)?,
                problem,
                proof,
            );
        }
        (basis @ (Basis::States | Basis::Kets), LowerRule::Channel(strategy)) => {
            let (states, game) = states(problem)?;
            require(
                proof.probe.is_empty(),
                Rejection::Malformed("a fixed probe takes no weights"),
            )?;
            match basis == &Basis::Kets {
                true => Span::new(problem, states, game, budget)?.achieve(strategy)?,
                false => States::new(states, budget)?.achieve(game, strategy)?,
            }
        }
        (Basis::States | Basis::Kets, _) => return Err(Rejection::WrongRule("lower")),
    };
    Ok(lower::Outcome {
        score,
        sectors: Vec::new(),
    })
}

/// Evaluates a game at this `price` of its costs. Also gives the offset of lemma 18, which is still
/// to be taken from the value.
pub fn upper(
    problem: &ValidProblem,
    proof: &UpperProof,
    price: &Rational,
    budget: &Budget,
) -> Result<(upper::Outcome, Rational)> {
    match (&proof.basis, &proof.rule) {
        (Basis::Eigenspaces, _) => Ok((
            upper::evaluate(&Spectrum::new(problem, budget)?, problem, proof)?,
            Rational::new(),
        )),
        (Basis::Groups(groups), rule) => {
            let likeness = Likeness::for_receiver(matches!(rule, UpperRule::Source { .. }));
            let mut groups = Groups::new(problem, groups, likeness, budget)?;
            let offset = groups.price(price);
            let outcome = match rule {
                UpperRule::Diluted { witnesses, drift } => diluted::evaluate(
                    groups,
                    problem,
                    proof.line.as_ref(),
                    witnesses,
                    drift.value(),
                ),
                _ => upper::evaluate(&groups, problem, proof),
            };
            Ok((outcome?, offset))
        }
        (basis @ (Basis::States | Basis::Kets), UpperRule::Channel(witness)) => {
            let (states, game) = states(problem)?;
            require(
                proof.line.is_none(),
                Rejection::Malformed("a fixed probe has no line"),
            )?;
            let priced = game.priced(price);
            let value = match basis == &Basis::Kets {
                true => Span::new(problem, states, &priced.game, budget)?.bound(witness)?,
                false => States::new(states, budget)?.bound(&priced.game, witness)?,
            };
            Ok((
                upper::Outcome {
                    value,
                    binding: String::new(),
                    sectors: Vec::new(),
                },
                priced.offset,
            ))
        }
        (Basis::States | Basis::Kets, _) => Err(Rejection::WrongRule("upper")),
    }
}

fn states(problem: &ValidProblem) -> Result<(&[State], &Game)> {
    let written = problem.statement().modes.states().zip(problem.game());
    written.ok_or(Rejection::Malformed(
        "the basis `states` is for states alone, and so is `kets`",
    ))
}
