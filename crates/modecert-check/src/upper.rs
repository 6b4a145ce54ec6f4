//! The upper bound: what the witnesses allow each photon number to earn, in each setting.

use crate::budget::INTERVAL;
use crate::line::Tests;
use crate::photons::Staircase;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Powers, Space, rising};
use modecert_model::certificate::{UpperProof, UpperRule, Witness};
use modecert_model::{Interval, Light, Problem, Setting, limits};
use rug::Rational;

/// What the witnesses give. Only the upper end of each interval means anything.
pub struct Outcome {
    /// For a fixed probe the bound itself. For the best probe, the least intercept that the line may have.
    pub value: Interval,
    /// Where the line needs that intercept.
    pub binding: String,
    /// Bounds on V(Kⁿ), in the source scenario.
    pub sectors: Vec<(u64, Interval)>,
}

pub fn evaluate<S: Space>(space: &S, problem: &Problem, proof: &UpperProof) -> Result<Outcome> {
    let mut sectors = Vec::new();
    let mut line = match (problem.light(), &proof.line) {
        (Light::Best(_), Some(line)) => Some(Tests::new(space, problem, line)?),
        (Light::Best(_), None) => return Err(Rejection::Malformed("the best probe needs a line")),
        (_, Some(_)) => return Err(Rejection::Malformed("a fixed probe has no line")),
        (_, None) => None,
    };
    let weights = if let Light::Fixed(weights) = problem.light() {
        &weights[..]
    } else {
        &[]
    };
    let mut value = space.ceiling();
    match (&proof.rule, problem.setting(), &mut line) {
        (UpperRule::Channel(witness), Setting::Channel, Some(line)) => {
            line.ladder(&*space.bound(witness)?, 0)?
        }
        // Lemma 11: one witness for every number of lost photons, at the price y/η for each photon that arrives.
        (UpperRule::Channel(witness), Setting::Idler(eta) | Setting::Lossy(eta), Some(line)) => {
            line.slopes[0] = &line.slopes[0] * &space.number(&eta.clone().recip());
            line.ladder(&*space.bound(witness)?, 0)?;
        }
        (UpperRule::Channel(witness), Setting::Channel, None) => {
            let gram = match problem.light() {
                Light::Coherent(mean) => space.coherent(mean)?,
                _ => space.mixture(
                    &weights
                        .iter()
                        .map(|(n, p)| (*n, space.number(p)))
                        .collect::<Vec<_>>(),
                )?,
            };
            value = space.bound(witness)?.earn(&gram)?;
        }
        (
            UpperRule::Source {
                sectors: witnesses,
                depth,
            },
            Setting::Source(eta),
            line,
        ) => {
            rising(witnesses.iter().map(|(n, _)| *n))?;
            let mut powers = Powers::new(space);
            for (n, witness) in witnesses {
                let bound = space.bound(witness).map_err(Rejection::in_sector(*n))?;
                sectors.push((*n, bound.earn(powers.at(*n)?)?));
            }
            let (steps, ceiling) = (sectors.clone(), Some(space.ceiling()));
            let stairs = Staircase {
                steps,
                ceiling,
                transmittance: eta.as_ref(),
                depth: *depth,
                budget: space.budget(),
            };
            match line {
                Some(line) => line.stairs(&stairs)?,
                None => value = stairs.probe(problem.light(), weights)?,
            }
        }
        // Lemma 11: an idler can be ignored, so its bound holds without one too.
        (UpperRule::Idler(witnesses), Setting::Idler(eta) | Setting::Lossy(eta), line) => {
            let cutoff = line
                .as_ref()
                .map_or(weights.last().map_or(0, |(m, _)| *m), Tests::cutoff);
            let (earnings, tail) = idler(space, witnesses, eta, cutoff)?;
            if let Some(line) = line {
                (0..)
                    .zip(&earnings)
                    .for_each(|(m, earned)| line.test(earned, m, 0, "at"));
                line.test(&tail, cutoff + 1, 0, "in the tail from");
            } else {
                let parts = weights
                    .iter()
                    .map(|(m, p)| &space.number(p) * &earnings[*m as usize]);
                value = space.sum(parts);
            }
        }
        (
            UpperRule::Reference {
                sectors,
                shared,
                mirrored,
            },
            Setting::Reference(_),
            Some(line),
        ) => {
            if *mirrored {
                require(
                    space.budget().metered(|work| problem.is_one_mode(work))?,
                    Rejection::WrongRule("mirrored"),
                )?;
                line.slopes.swap(0, 1);
            }
            line.totals(sectors)?;
            line.ladder(&*space.bound(shared)?, sectors.len() as u64)?;
        }
        _ => return Err(Rejection::WrongRule("upper")),
    }
    Ok(match line {
        Some(Tests {
            needed,
            binding: (kind, n),
            ..
        }) => Outcome {
            value: needed,
            binding: format!("{kind} {n} photons"),
            sectors,
        },
        None => Outcome {
            value,
            binding: String::new(),
            sectors,
        },
    })
}

/// Lemma 11: g_m for m ≤ cutoff, and a bound on every later g_m. Sectors with no witness earn the ceiling.
fn idler<S: Space>(
    space: &S,
    witnesses: &[Witness],
    eta: &Rational,
    cutoff: u64,
) -> Result<(Vec<Interval>, Interval)> {
    limits::at_most("the cutoff under loss", cutoff, limits::TERMS)?;
    let count = witnesses.len() as u64;
    require(
        count <= cutoff + 2,
        Rejection::Malformed("there are witnesses for more lost photons than the cutoff"),
    )?;
    space
        .budget()
        .spend(cutoff + 2, (count + 4) * 4 * INTERVAL)?;
    let bounds = (0..)
        .zip(witnesses)
        .map(|(lost, witness)| space.bound(witness).map_err(Rejection::in_sector(lost)));
    let bounds = bounds.collect::<Result<Vec<_>>>()?;
    let (ceiling, zero, one) = (
        space.ceiling(),
        space.number(Rational::ZERO),
        space.number(Rational::ONE),
    );
    let loss = Rational::from(1 - eta);
    let (keep, lose) = (space.number(eta), space.number(&loss));
    let (mut earnings, mut tail) = (vec![ceiling.clone(); cutoff as usize + 1], ceiling.clone());
    let (mut powers, mut none_lost) = (Powers::new(space), one.clone());
    for n in 0..=cutoff + 1 {
        // `chance` is B(lost | n + lost).
        let (gram, mut chance) = (powers.at(n)?, none_lost.clone());
        for (lost, bound) in (0..=cutoff + 1 - n).zip(&bounds) {
            if let Some(earned) = earnings.get_mut((n + lost) as usize) {
                *earned = &*earned + &(&chance * &(&bound.earn(gram)? - &ceiling));
            } else {
                // B(lost | m) falls from m = cutoff + 1 on only under this condition. It never exceeds 1.
                let falls = Rational::from(&loss * (cutoff + 2)) >= lost;
                let excess = (&bound.tail(gram, n)? - &ceiling).max(&zero);
                tail = &tail + &(if falls { &chance } else { &one } * &excess);
            }
            chance = (&chance * &lose).times(n + lost + 1).over(lost + 1);
        }
        none_lost = &none_lost * &keep;
    }
    Ok((earnings, tail))
}
