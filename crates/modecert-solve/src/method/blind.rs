//! The proofs that need no solver: the ceiling from above, and a blind guess from below.

use super::context::{Context, Outcome};
use crate::error::Error;
use crate::setting::Case;
use crate::space::groups;
use modecert_model::certificate::{
    Answers, Basis, Line, LowerProof, LowerRule, Strategy, UpperProof, UpperRule, Weight, Witness,
};
use modecert_model::{
    Answer, Fraction, Game, Gaussian, Light, Likeness, Matrix, Problem, Scoring, Setting, State,
    Task, limits,
};
use rug::{Integer, Rational};

/// The most bits that the checker's budget counts at the lowest price.
const PRECISION: u32 = 384;
/// The vector of a blind guess falls short of length 1 by one part in 2 to this power. An enclosure may have only 64
/// bits right, and the checker must still see a measurement.
const GUESS_BITS: u32 = 48;
/// Checking a guess takes the cube of the number of groups. Above this many it is left out where the rule allows.
const CHEAP_GROUPS: usize = 64;
/// The fractional bits of a guess.
const SCALE: u32 = 128;

/// It fails only where the checker can take no proof at all: the overlaps have no value, or there are more distinct
/// modes than the limit and no eigenspaces in which the light can be written.
pub fn run(context: &mut Context) -> Result<Outcome, Error> {
    let (problem, case) = (context.problem, &context.case);
    let (basis, precision) = basis(context)?;
    let lower = LowerProof {
        precision,
        basis: basis.clone(),
        probe: vacuum(case),
        rule: lower_rule(context, &basis)?,
    };
    let upper = UpperProof {
        precision,
        basis,
        line: flat_line(case),
        multiplier: problem
            .game()
            .and_then(|game| game.budget.as_ref())
            .map(|_| Rational::new().into()),
        rule: upper_rule(problem),
    };
    context.offer(Some(lower), Some(upper));
    Ok(Outcome::Finished)
}

/// The basis of both sides, and the bits that enclose it.
fn basis(context: &Context) -> Result<(Basis, u32), Error> {
    let (problem, counts_photons) = (context.problem, context.case.counts_photons());
    if let Some(cutoff) = context.cutoff {
        return Ok((Basis::Fock(cutoff.photons), PRECISION));
    }
    if problem.statement().modes.states().is_some() {
        return Ok((
            if context.is_on_span {
                Basis::Kets
            } else {
                Basis::States
            },
            PRECISION,
        ));
    }
    if context.is_symmetric {
        return Ok((Basis::Eigenspaces, PRECISION));
    }
    let groups = |bits| {
        let (members, _) = groups::find(problem, Likeness::for_receiver(counts_photons), bits)?;
        Ok((Basis::Groups(members), bits))
    };
    // Overlaps that are written with much cancellation need more bits.
    groups(PRECISION).or_else(|_: Error| groups(limits::PRECISION))
}

fn has_reference(case: &Case) -> bool {
    case.energy_limits().len() > 1
}

/// The probe that meets every limit, where the probe is free.
pub fn vacuum(case: &Case) -> Vec<Weight> {
    let weight = Weight {
        photons: 0,
        reference: has_reference(case).then_some(0),
        weight: Rational::from(1).into(),
    };
    Vec::from_iter(case.is_free().then_some(weight))
}

/// The line with no slope, where the probe is free.
fn flat_line(case: &Case) -> Option<Line> {
    let zero = || Fraction::from(Rational::new());
    case.is_free().then(|| Line {
        intercept: zero(),
        slope: zero(),
        reference_slope: has_reference(case).then(zero),
        rungs: vec![0],
    })
}

/// A sector with no witness earns the ceiling.
fn upper_rule(problem: &Problem) -> UpperRule {
    match problem.setting() {
        Setting::Channel | Setting::Devices => UpperRule::Channel(Witness::Ceiling),
        Setting::Source(_) => UpperRule::Source {
            smooth: false,
            sectors: Vec::new(),
            depth: 0,
        },
        Setting::Unequal { .. } if matches!(problem.light(), Light::Coherent(_)) => {
            UpperRule::Channel(Witness::Ceiling)
        }
        Setting::Idler(_) | Setting::Lossy(_) | Setting::Unequal { .. } => {
            UpperRule::Idler(Vec::new())
        }
        Setting::Reference(_) => UpperRule::Reference {
            sectors: Vec::new(),
            shared: Witness::Ceiling,
            mirrored: false,
        },
    }
}

/// A sector with no strategy earns 0, but the channel scenario has no sectors to leave out.
fn lower_rule(context: &Context, basis: &Basis) -> Result<LowerRule, Error> {
    let problem = context.problem;
    let is_dear = problem.game().is_none()
        && matches!(basis, Basis::Groups(groups) if groups.len() > CHEAP_GROUPS);
    Ok(match (problem.setting(), is_dear) {
        (Setting::Unequal { .. }, _) if context.case.has_one_gram() => {
            LowerRule::Channel(blind(context, basis)?)
        }
        (setting @ (Setting::Channel | Setting::Unequal { .. } | Setting::Devices), _)
        | (setting, false) => on_vacuum(setting, blind(context, basis)?),
        (Setting::Reference(_), true) => LowerRule::Reference(Vec::new()),
        (Setting::Source(_) | Setting::Idler(_) | Setting::Lossy(_), true) => LowerRule::Source {
            sectors: Vec::new(),
            depth: 0,
        },
    })
}

/// The rule that has only a strategy for no photons. Where photons are counted behind one loss, it serves every larger
/// number too.
pub fn on_vacuum(setting: &Setting, strategy: Strategy) -> LowerRule {
    match setting {
        Setting::Channel => LowerRule::Channel(strategy),
        Setting::Reference(_) => LowerRule::Reference(vec![(0, strategy)]),
        Setting::Devices => LowerRule::Devices {
            states: vec![Matrix::hermitian(1, 0, |_, _| Gaussian::real(1.into()))],
            strategy,
        },
        Setting::Unequal { .. } => LowerRule::Counted(vec![(0, strategy)]),
        Setting::Source(_) | Setting::Idler(_) | Setting::Lossy(_) => LowerRule::Source {
            sectors: vec![(0, strategy)],
            depth: 0,
        },
    }
}

/// A strategy that is valid for any states.
fn blind(context: &Context, basis: &Basis) -> Result<Strategy, Error> {
    let problem = context.problem;
    let states = problem.statement().modes.states().unwrap_or_default();
    let dimension = || {
        context
            .cutoff
            .map_or_else(|| states[0].dimension(), |cutoff| cutoff.order)
    };
    Ok(match (basis, problem.scoring()) {
        (Basis::Eigenspaces, _) => Strategy::Symmetric,
        (Basis::Groups(groups), Scoring::Plain(Task::MinError)) => guess_likeliest(problem, groups),
        (Basis::Groups(groups), Scoring::Plain(Task::Unambiguous)) => never_answer(groups.len()),
        // In the vacuum every mode is the first one.
        (Basis::Groups(groups), Scoring::Game(game)) => {
            best_answer(&game.merged(groups)?, (groups.len(), 1))
        }
        (Basis::States | Basis::Fock(_), Scoring::Game(game)) => {
            best_answer(game, (dimension(), dimension()))
        }
        (Basis::Kets, Scoring::Game(game)) => {
            best_answer(game, (states.iter().map(State::width).sum(), 1))
        }
        (Basis::States | Basis::Kets | Basis::Fock(_), Scoring::Plain(_)) => Strategy::Rest,
    })
}

/// Gives the answer that earns most, in as many shots as the limit allows, along the first columns of the identity.
fn best_answer(game: &Game, shape: (usize, usize)) -> Strategy {
    let share = |answer: &Answer| {
        let cost: Rational = answer.costs.iter().sum();
        game.budget
            .as_ref()
            .filter(|&budget| *budget < cost)
            .map_or(1.into(), |budget| budget / cost)
    };
    let earned =
        |&a: &usize| game.answers[a].rewards.iter().sum::<Rational>() * share(&game.answers[a]);
    let Some(best) = (0..game.answers.len())
        .max_by_key(earned)
        .filter(|_| !game.forbids())
    else {
        return Strategy::Rest;
    };
    // The root of the share, in units of 2^−SCALE, and a little less.
    let root = (share(&game.answers[best]) << (2 * SCALE))
        .floor()
        .into_numer_denom()
        .0
        .sqrt();
    let length = (root.clone() - (root >> GUESS_BITS) - 1u32).max(Integer::new());
    let entry = |i, j| {
        Gaussian::real(if i == j {
            length.clone()
        } else {
            Integer::new()
        })
    };
    Strategy::Answers(Answers {
        vectors: Matrix::from_fn(shape, SCALE, entry),
        outcomes: vec![best; shape.1],
        drift: None,
    })
}

/// Projects on the state of the likeliest group, which earns its prior.
fn guess_likeliest(problem: &Problem, groups: &[Vec<usize>]) -> Strategy {
    let order = groups.len();
    let likeliest = (0..order).max_by_key(|&j| problem.prior(&groups[j]));
    let almost_one = ((Integer::from(1) << GUESS_BITS) - 1u32) << (SCALE - GUESS_BITS);
    let entry = |i, j| match i == j && Some(j) == likeliest {
        true => Gaussian::real(almost_one.clone()),
        false => Gaussian::default(),
    };
    Strategy::Vectors(Matrix::from_fn((order, order), SCALE, entry))
}

fn never_answer(order: usize) -> Strategy {
    Strategy::Recognise {
        chances: vec![Fraction::from(Rational::new()); order],
        dependent: Vec::new(),
    }
}
