//! Opens the basis that a proof names, and evaluates its rule there.

use crate::answers::Score;
use crate::budget::Budget;
use crate::fock::Fock;
use crate::groups::Groups;
use crate::kets::Span;
use crate::rejection::{Rejection, Result, require};
use crate::spectrum::Spectrum;
use crate::states::States;
use crate::validity::ValidProblem;
use crate::{devices, diluted, lower, mixed, unequal, upper};
use modecert_model::certificate::{
    Basis, LowerProof, LowerRule, Strategy, UpperProof, UpperRule, Witness,
};
use modecert_model::{Devices, Game, Interval, Likeness, Modes, Setting};
use rug::Rational;

pub fn lower(
    problem: &ValidProblem,
    proof: &LowerProof,
    budget: &Budget,
) -> Result<lower::Outcome> {
    let score = match (&proof.basis, &proof.rule) {
        (Basis::Groups(groups), _) if is_unequal(problem) => unequal::lower(
            &Groups::new(problem, groups, Likeness::Identical, budget)?,
            proof,
        )?,
        (Basis::Groups(groups), _) if let Some(devices) = probed_devices(problem) => {
            devices::lower(
                &Groups::new(problem, groups, Likeness::Identical, budget)?,
                devices,
                proof,
            )?
        }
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
        (basis @ (Basis::States | Basis::Kets | Basis::Fock(_)), LowerRule::Channel(strategy)) => {
            let game = game(problem, basis)?;
            require(
                proof.probe.is_empty(),
                Rejection::Malformed("a fixed probe takes no weights"),
            )?;
            Sent::new(problem, basis, game, budget)?.achieve(strategy)?
        }
        (Basis::States | Basis::Kets | Basis::Fock(_), _) => {
            return Err(Rejection::WrongRule("lower"));
        }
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
        (Basis::Groups(groups), _) if is_unequal(problem) => {
            let mut groups = Groups::new(problem, groups, Likeness::Identical, budget)?;
            let offset = groups.price(price);
            Ok((unequal::upper(&groups, proof)?, offset))
        }
        (Basis::Groups(groups), _) if let Some(devices) = probed_devices(problem) => {
            let mut groups = Groups::new(problem, groups, Likeness::Identical, budget)?;
            let offset = groups.price(price);
            Ok((devices::upper(&groups, devices, proof, &offset)?, offset))
        }
        (Basis::Eigenspaces, _) => Ok((
            upper::evaluate(&Spectrum::new(problem, budget)?, problem, proof)?,
            Rational::new(),
        )),
        (Basis::Groups(groups), rule) => {
            let likeness = Likeness::for_receiver(matches!(rule, UpperRule::Source { .. }));
            let mut groups = Groups::new(problem, groups, likeness, budget)?;
            let offset = groups.price(price);
            let outcome = match rule {
                UpperRule::Diluted { .. } => diluted::evaluate(groups, problem, proof),
                _ => upper::evaluate(&groups, problem, proof),
            };
            Ok((outcome?, offset))
        }
        (basis @ (Basis::States | Basis::Kets | Basis::Fock(_)), UpperRule::Channel(witness)) => {
            let priced = game(problem, basis)?.priced(price);
            require(
                proof.line.is_none(),
                Rejection::Malformed("a fixed probe has no line"),
            )?;
            let outcome = upper::Outcome {
                value: Sent::new(problem, basis, &priced.game, budget)?.bound(witness)?,
                binding: String::new(),
                sectors: Vec::new(),
            };
            Ok((outcome, priced.offset))
        }
        (Basis::States | Basis::Kets | Basis::Fock(_), _) => Err(Rejection::WrongRule("upper")),
    }
}

/// Whether the loss differs between the modes. Every such problem is a game on modes, so that no other basis fits it.
fn is_unequal(problem: &ValidProblem) -> bool {
    problem.setting().transmittances().is_some()
}

/// The devices, unless only the vacuum is sent. They too are a game that only groups fit.
fn probed_devices(problem: &ValidProblem) -> Option<Devices<'_>> {
    problem
        .statement()
        .modes
        .devices()
        .filter(|_| *problem.setting() == Setting::Devices)
}

/// The rejection of a basis for states that are not of its kind.
fn misfit(basis: &Basis) -> Rejection {
    Rejection::Malformed(match basis {
        Basis::Fock(_) => "the basis `fock` is for Gaussian states alone",
        _ => "the basis `states` is for states alone, and so is `kets`",
    })
}

/// Every problem about states that have no overlaps is a game.
fn game<'p>(problem: &'p ValidProblem, basis: &Basis) -> Result<&'p Game> {
    problem.game().ok_or_else(|| misfit(basis))
}

/// A game on such states, in one of their bases.
enum Sent<'a> {
    Whole(States<'a>, &'a Game),
    Span(Span<'a>),
    Fock(Fock<'a>),
}

impl<'a> Sent<'a> {
    fn new(
        problem: &'a ValidProblem,
        basis: &Basis,
        game: &'a Game,
        budget: &'a Budget,
    ) -> Result<Self> {
        Ok(match (basis, &problem.statement().modes) {
            (Basis::States, Modes::States(states)) => {
                Self::Whole(States::new(states, budget)?, game)
            }
            (Basis::Kets, Modes::States(states)) => {
                Self::Span(Span::new(problem, states, game, budget)?)
            }
            (Basis::Fock(photons), Modes::Gaussian(states)) => {
                Self::Fock(Fock::new(states, *photons, game, budget)?)
            }
            _ => return Err(misfit(basis)),
        })
    }

    fn achieve(&self, strategy: &Strategy) -> Result<Score> {
        match self {
            Self::Whole(states, game) => states.achieve(game, strategy),
            Self::Span(span) => span.achieve(strategy),
            Self::Fock(fock) => fock.achieve(strategy),
        }
    }

    fn bound(&self, witness: &Witness) -> Result<Interval> {
        match self {
            Self::Whole(states, game) => states.bound(game, witness),
            Self::Span(span) => span.bound(witness),
            Self::Fock(fock) => fock.bound(witness),
        }
    }
}
