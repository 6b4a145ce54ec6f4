//! The upper bound: what the witnesses allow each photon number to earn, in each setting.

use crate::idler;
use crate::line::Tests;
use crate::photons::Staircase;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Powers, Space, rising};
use crate::validity::{ValidProblem, Validity};
use modecert_model::certificate::{Line, UpperProof, UpperRule, Witness};
use modecert_model::{Interval, Light, Setting};
use rug::Rational;

/// What the witnesses give. Only the upper end of each interval means anything.
pub struct Outcome {
    /// For a fixed probe the bound itself. For the best probe, the least intercept that the line may
    /// have.
    pub value: Interval,
    /// Where the line needs that intercept.
    pub binding: String,
    /// Bounds on V(Kⁿ), in the source scenario.
    pub sectors: Vec<(u64, Interval)>,
}

impl Outcome {
    /// The outcome of all the tests of a line.
    pub fn of<S: Space>(tests: Tests<S>, sectors: Vec<(u64, Interval)>) -> Self {
        let (value, binding) = tests.least_intercept();
        Self {
            value,
            binding,
            sectors,
        }
    }
}

pub fn evaluate<S: Space>(
    space: &S,
    problem: &ValidProblem,
    proof: &UpperProof,
) -> Result<Outcome> {
    match (problem.light(), &proof.line) {
        (Light::Best(_), Some(line)) => best_probe(space, problem, &proof.rule, line),
        (Light::Best(_), None) => Err(Rejection::Malformed("the best probe needs a line")),
        (_, Some(_)) => Err(Rejection::Malformed("a fixed probe has no line")),
        (_, None) => fixed_probe(space, problem, &proof.rule),
    }
}

/// Lemma 8: runs every test of the line that the rule calls for.
fn best_probe<S: Space>(
    space: &S,
    problem: &ValidProblem,
    rule: &UpperRule,
    line: &Line,
) -> Result<Outcome> {
    let mut tests = Tests::new(space, problem, line)?;
    let mut sectors = Vec::new();
    match (rule, problem.setting()) {
        (UpperRule::Channel(witness), Setting::Channel) => {
            tests.ladder(&*space.bound(witness)?, 0)?
        }
        // Lemma 11: one witness for every number of lost photons.
        (UpperRule::Channel(witness), Setting::Idler(eta) | Setting::Lossy(eta)) => {
            tests.charge_arrivals(eta);
            tests.ladder(&*space.bound(witness)?, 0)?;
        }
        (
            UpperRule::Source {
                sectors: witnesses,
                depth,
                smooth,
            },
            Setting::Source(eta),
        ) if eta.is_some() || !smooth => {
            let stairs = staircase(space, witnesses, eta.as_ref(), *depth)?;
            tests.stairs(&stairs, eta.as_ref().filter(|_| *smooth))?;
            sectors = stairs.steps;
        }
        // Lemma 11: an idler can be ignored, so its bound holds without one too.
        (UpperRule::Idler(witnesses), Setting::Idler(eta) | Setting::Lossy(eta)) => {
            tests.each_number(&idler::earnings(space, witnesses, eta, tests.cutoff())?);
        }
        // Lemma 22: the rest of the loss comes first, and only changes the probe.
        (
            UpperRule::Milder {
                transmittance,
                sectors,
            },
            Setting::Idler(eta) | Setting::Lossy(eta),
        ) => {
            let milder = transmittance.value();
            require(
                eta < milder && *milder < 1,
                Rejection::Malformed("a milder transmittance must lie between the problem's and 1"),
            )?;
            tests.charge_arrivals(&(eta / milder).into());
            tests.each_number(&idler::earnings(space, sectors, milder, tests.cutoff())?);
        }
        (
            UpperRule::Reference {
                sectors,
                shared,
                mirrored,
            },
            Setting::Reference(_),
        ) => {
            if *mirrored {
                may_mirror(space, problem)?;
                tests.exchange_beams();
            }
            tests.totals(sectors)?;
            tests.ladder(&*space.bound(shared)?, sectors.len() as u64)?;
        }
        _ => return Err(Rejection::WrongRule("upper")),
    }
    Ok(Outcome::of(tests, sectors))
}

/// What the witnesses allow the problem's own probe to earn.
fn fixed_probe<S: Space>(space: &S, problem: &ValidProblem, rule: &UpperRule) -> Result<Outcome> {
    let mut sectors = Vec::new();
    let value = match (rule, problem.setting(), problem.light()) {
        (UpperRule::Channel(witness), Setting::Channel, Light::Coherent(mean)) => {
            space.bound(witness)?.earn(&space.coherent(mean)?)?
        }
        (UpperRule::Channel(witness), Setting::Channel, Light::Fixed(weights)) => space
            .bound(witness)?
            .earn(&space.mixture(&space.terms(weights))?)?,
        (
            UpperRule::Source {
                sectors: witnesses,
                depth,
                smooth: false,
            },
            Setting::Source(eta),
            light,
        ) => {
            let stairs = staircase(space, witnesses, eta.as_ref(), *depth)?;
            let value = stairs.probe(light, light.weights())?;
            sectors = stairs.steps;
            value
        }
        (
            UpperRule::Idler(witnesses),
            Setting::Idler(eta) | Setting::Lossy(eta),
            Light::Fixed(weights),
        ) => {
            let most = weights.last().map_or(0, |(m, _)| *m);
            let earnings = idler::earnings(space, witnesses, eta, most)?;
            let part = |(m, p): &(u64, Rational)| &space.number(p) * &earnings.each[*m as usize];
            space.sum(weights.iter().map(part))
        }
        _ => return Err(Rejection::WrongRule("upper")),
    };
    Ok(Outcome {
        value,
        binding: String::new(),
        sectors,
    })
}

/// Lemma 10: bounds from above on V(Kⁿ), from a witness at each of some rising n.
fn staircase<'a, S: Space>(
    space: &'a S,
    witnesses: &[(u64, Witness)],
    transmittance: Option<&'a Rational>,
    depth: u64,
) -> Result<Staircase<'a>> {
    rising(witnesses.iter().map(|(n, _)| *n))?;
    let (mut powers, mut steps) = (Powers::new(space), Vec::new());
    for (n, witness) in witnesses {
        let bound = space.bound(witness).map_err(Rejection::in_sector(*n))?;
        steps.push((*n, bound.earn(powers.at(*n)?)?));
    }
    Ok(Staircase {
        steps,
        ceiling: Some(space.ceiling()),
        transmittance,
        depth,
        budget: space.budget(),
    })
}

/// Lemma 12: signal and reference may trade places if the modes differ only in phase. The first row
/// of K shows that only where K is valid.
fn may_mirror<S: Space>(space: &S, problem: &ValidProblem) -> Result<()> {
    let is_one_mode = space.budget().metered(|work| problem.is_one_mode(work))?;
    require(
        is_one_mode && problem.validity() == Validity::Proved,
        Rejection::WrongRule("mirrored"),
    )
}
