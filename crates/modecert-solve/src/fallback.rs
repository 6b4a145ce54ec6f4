//! The proofs that need no solver: the ceiling from above, and a blind guess from below.

use crate::dense::groups;
use crate::{Draft, Error, spectrum};
use modecert_model::certificate::{
    Basis, Line, LowerProof, LowerRule, Strategy, UpperProof, UpperRule, Weight, Witness,
};
use modecert_model::{
    Fraction, Gaussian, Light, Likeness, Matrix, Modes, Problem, Setting, Task, limits,
};
use rug::{Integer, Rational};

/// The most bits that the checker's budget counts at the lowest price.
const PRECISION: u32 = 384;
/// The vector of a blind guess falls short of length 1 by one part in 2 to this power. An enclosure may have only 64
/// bits right, and the checker must still see a measurement.
const GUESS_BITS: u32 = 48;
/// Checking a guess takes the cube of the number of groups. Above this many it is left out where the rule allows.
const CHEAP_GROUPS: usize = 64;
/// The checker's allowance of work grows with the file, and a large matrix of zeros is too short to pay for its own
/// test. So it holds this many units in place of 0.
const FILLER: u32 = 1_000_000;
/// The fractional bits of a guess, at which all the filler together is far below the guess's own margin.
const SCALE: u32 = 128;

/// A draft that takes no iteration, for when no solver has given a side.
///
/// It fails only where the checker can take no proof at all: the overlaps have no value, or there are more distinct
/// modes than the limit and no eigenspaces in which the light can be written.
pub fn fallback(problem: &Problem) -> Result<Draft, Error> {
    let (basis, precision) = basis(problem)?;
    let lower = LowerProof {
        precision,
        basis: basis.clone(),
        probe: vacuum(problem),
        rule: lower_rule(problem, &basis),
    };
    let upper = UpperProof {
        precision,
        basis,
        line: flat_line(problem),
        multiplier: problem
            .game()
            .and_then(|game| game.budget.as_ref())
            .map(|_| Rational::new().into()),
        rule: upper_rule(problem),
    };
    Ok(Draft::new(lower, upper))
}

/// The basis of both sides, and the bits that enclose it.
fn basis(problem: &Problem) -> Result<(Basis, u32), Error> {
    let modes = &problem.statement().modes;
    let is_too_bright = match (modes, problem.setting(), problem.light()) {
        (Modes::Psk(_), Setting::Channel, Light::Coherent(mean)) => *mean > spectrum::BRIGHTEST,
        _ => false,
    };
    if modes.states().is_some() {
        return Ok((Basis::States, PRECISION));
    }
    if modes.symmetry().is_some()
        && problem.is_uniform()
        && problem.game().is_none()
        && !is_too_bright
    {
        return Ok((Basis::Eigenspaces, PRECISION));
    }
    let counts_photons = matches!(problem.setting(), Setting::Source(_));
    let groups = |bits| {
        let (members, _) = groups::find(problem, Likeness::for_receiver(counts_photons), bits)?;
        Ok((Basis::Groups(members), bits))
    };
    // Overlaps that are written with much cancellation need more bits.
    groups(PRECISION).or_else(|_: Error| groups(limits::PRECISION))
}

fn has_reference(problem: &Problem) -> bool {
    matches!(problem.setting(), Setting::Reference(_))
}

/// The probe that meets every limit, where the probe is free.
pub fn vacuum(problem: &Problem) -> Vec<Weight> {
    let Light::Best(_) = problem.light() else {
        return Vec::new();
    };
    vec![Weight {
        photons: 0,
        reference: has_reference(problem).then_some(0),
        weight: Rational::from(1).into(),
    }]
}

/// The line with no slope, where the probe is free.
fn flat_line(problem: &Problem) -> Option<Line> {
    let zero = || Fraction::from(Rational::new());
    matches!(problem.light(), Light::Best(_)).then(|| Line {
        intercept: zero(),
        slope: zero(),
        reference_slope: has_reference(problem).then(zero),
        rungs: vec![0],
    })
}

/// A sector with no witness earns the ceiling.
fn upper_rule(problem: &Problem) -> UpperRule {
    match problem.setting() {
        Setting::Channel => UpperRule::Channel(Witness::Ceiling),
        Setting::Source(_) => UpperRule::Source {
            smooth: false,
            sectors: Vec::new(),
            depth: 0,
        },
        Setting::Idler(_) | Setting::Lossy(_) => UpperRule::Idler(Vec::new()),
        Setting::Reference(_) => UpperRule::Reference {
            sectors: Vec::new(),
            shared: Witness::Ceiling,
            mirrored: false,
        },
    }
}

/// A sector with no strategy earns 0, but the channel scenario has no sectors to leave out.
fn lower_rule(problem: &Problem, basis: &Basis) -> LowerRule {
    let is_cheap = !matches!(basis, Basis::Groups(groups) if groups.len() > CHEAP_GROUPS);
    match problem.setting() {
        setting if is_cheap || *setting == Setting::Channel => {
            on_vacuum(setting, blind(problem, basis))
        }
        Setting::Reference(_) => LowerRule::Reference(Vec::new()),
        _ => LowerRule::Source {
            sectors: Vec::new(),
            depth: 0,
        },
    }
}

/// The rule that has only a strategy for no photons. Where photons are counted, it serves every larger number too.
pub fn on_vacuum(setting: &Setting, strategy: Strategy) -> LowerRule {
    match setting {
        Setting::Channel => LowerRule::Channel(strategy),
        Setting::Reference(_) => LowerRule::Reference(vec![(0, strategy)]),
        Setting::Source(_) | Setting::Idler(_) | Setting::Lossy(_) => LowerRule::Source {
            sectors: vec![(0, strategy)],
            depth: 0,
        },
    }
}

/// A strategy that is valid for any states.
fn blind(problem: &Problem, basis: &Basis) -> Strategy {
    match (basis, problem.plain_task()) {
        (Basis::Eigenspaces, _) => Strategy::Symmetric,
        (Basis::Groups(groups), Some(Task::MinError)) => guess_likeliest(problem, groups),
        (Basis::Groups(groups), Some(Task::Unambiguous)) => never_answer(groups.len()),
        _ => Strategy::Rest,
    }
}

/// Projects on the state of the likeliest group, which earns its prior.
fn guess_likeliest(problem: &Problem, groups: &[Vec<usize>]) -> Strategy {
    let order = groups.len();
    let likeliest = (0..order).max_by_key(|&j| problem.prior(&groups[j]));
    let almost_one = ((Integer::from(1) << GUESS_BITS) - 1u32) << (SCALE - GUESS_BITS);
    let filler = if order > CHEAP_GROUPS { FILLER } else { 0 };
    let entry = |i, j| match i == j && Some(j) == likeliest {
        true => Gaussian::real(almost_one.clone()),
        false => Gaussian::real(filler.into()),
    };
    Strategy::Vectors(Matrix::from_fn((order, order), SCALE, entry))
}

/// The checker's allowance of work grows with the file, and its work on a Gram matrix with the square of the order.
/// So with many groups, each 0 is written to as many places as there are groups.
fn never_answer(order: usize) -> Strategy {
    let places = if order > CHEAP_GROUPS { order } else { 0 };
    Strategy::Recognise {
        chances: vec![Fraction::decimal(Integer::new(), places as u32); order],
        dependent: Vec::new(),
    }
}
