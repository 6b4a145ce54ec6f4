//! The lossy channel with an idler: one sector for each number of lost photons.

use super::channel::saturated;
use super::{line, lower, upper};
use crate::photons::Window;
use crate::program::{Column, Program, Solution, Space, Term};
use crate::{Draft, Error, budget};
use modecert_linalg::{Real, map};
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use modecert_model::limits;
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// The most columns in a program, and the most programs that are solved.
const COLUMNS: usize = 700;
const ROUNDS: usize = 30;
/// The most multiplications in one step of the solver.
const WORK: usize = 1_500_000_000;

/// The chances of losing each number of m photons. Even the largest witness earns nothing from those left out.
fn losses<T: Real>(space: &impl Space<T>, m: u64, loss: &Rational) -> Window<T> {
    let margin = space.accuracy().margin::<T>();
    Window::binomial(m, loss, margin * margin * T::of(0.01))
}

/// Sectors for fewer than `sectors` lost photons, and a column for each of the `photons`. Other sectors earn the ceiling.
fn program<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    nbar: &Rational,
    sectors: u64,
    photons: &BTreeSet<u64>,
) -> Program<T, S::Gram> {
    let (mut columns, mut terms) = (Vec::new(), vec![Vec::new(); sectors as usize]);
    let (mut grams, mut places) = (Vec::new(), BTreeMap::new());
    for &m in photons {
        let mut bonus = T::zero();
        for (lost, weight) in losses(space, m, loss).iter() {
            let Some(terms) = terms.get_mut(lost as usize) else {
                bonus += weight * space.ceiling();
                continue;
            };
            let gram = *places.entry(m - lost).or_insert_with(|| {
                grams.push(space.power(m - lost));
                grams.len() - 1
            });
            terms.push(Term {
                column: columns.len(),
                weight,
                gram,
            });
        }
        columns.push(Column {
            costs: [m, 0],
            bonus,
        });
    }
    terms.truncate(terms.iter().take_while(|terms| !terms.is_empty()).count());
    Program {
        grams,
        columns,
        limits: vec![T::exact(nbar)],
        sectors: terms,
    }
}

/// The work of one step on a program, in multiplications of doubles.
fn work<T: Real, S: Space<T>>(space: &S, program: &Program<T, S::Gram>) -> usize {
    let per_sector = |terms: &Vec<Term<T>>| {
        terms.len() * (terms.len() + 3 * space.size().isqrt()) * (space.size() + 4)
    };
    program.sectors.iter().map(per_sector).sum::<usize>() * if T::BITS > 53 { 50 } else { 1 }
}

/// The best probe, with more sectors and columns until neither is missed.
pub fn best<T: Real, S: Space<T>>(
    space: &S,
    eta: &Rational,
    nbar: &Rational,
) -> Result<Draft, Error> {
    let (loss, accuracy) = (Rational::from(1 - eta), space.accuracy());
    let mean = nbar.to_f64().min(20.0);
    let mut sectors = ((mean + 6.0 * mean.sqrt() + 6.0) * loss.to_f64().sqrt()) as u64 + 4;
    let beyond = 8 + (mean * eta.to_f64()) as u64;
    let mut photons: BTreeSet<u64> = (0..=sectors + beyond).collect();
    let mut next = program(space, &loss, nbar, sectors, &photons);
    let mut round = 0;
    loop {
        let solution = space.solve(&next)?;
        let unearned: T = next
            .columns
            .iter()
            .zip(&solution.weights)
            .map(|(column, &p)| column.bonus * p)
            .sum();
        // At the ceiling the flat line is the bound, and only the probe can still be missing.
        let is_flat =
            solution.value() + unearned >= space.ceiling() - accuracy.share(budget::SATURATION);
        let Scan {
            cutoff,
            closed,
            better,
        } = match is_flat {
            true => Scan {
                cutoff: 0,
                closed: true,
                better: Vec::new(),
            },
            false => scan(space, &loss, &solution, solution.intercept(&next), &photons),
        };
        let mut few_sectors = unearned > accuracy.share(budget::UNEARNED);
        let grown = sectors + if few_sectors { 2 + sectors / 2 } else { 0 };
        let more: BTreeSet<u64> = photons
            .iter()
            .chain(&better)
            .copied()
            .chain(0..=grown + beyond)
            .collect();
        let larger =
            (few_sectors || !better.is_empty()).then(|| program(space, &loss, nbar, grown, &more));
        let larger = larger.filter(|larger| {
            round < ROUNDS && more.len() <= COLUMNS && work(space, larger) <= WORK
        });
        // Near the ceiling, weight drifts to columns that lose too many photons, though a probe can do without them.
        let drifted = is_flat || better.is_empty() && unearned * unearned < accuracy.gap();
        let mut realised = None;
        if few_sectors && (larger.is_none() || drifted) {
            let kept = next
                .columns
                .iter()
                .filter(|column| column.bonus < accuracy.gap())
                .map(|column| column.costs[0]);
            let real = program(space, &loss, nbar, sectors, &kept.collect());
            let reached = space.solve(&real)?;
            few_sectors =
                solution.value() + unearned - reached.value() > accuracy.share(budget::REALISATION);
            realised = Some((real, reached));
        }
        let Some(larger) = larger.filter(|_| few_sectors || !better.is_empty()) else {
            let (program, reached) = realised
                .as_ref()
                .map_or((&next, &solution), |(real, reached)| (real, reached));
            let strategies = strategies(space, program, reached, nbar);
            let witnesses = solution
                .answers
                .into_iter()
                .map(|answer| answer.witness)
                .collect();
            let witnesses = match is_flat {
                true => saturated(space, 1, UpperRule::Idler(Vec::new())),
                false => upper(
                    space,
                    line(space, &solution.slopes, vec![0, cutoff]),
                    UpperRule::Idler(witnesses),
                ),
            };
            let truncated = few_sectors || !closed || !better.is_empty();
            return Ok(Draft {
                truncated,
                ..Draft::new(strategies, witnesses)
            });
        };
        (next, sectors, photons, round) = (larger, grown, more, round + 1);
    }
}

fn strategies<T: Real, S: Space<T>>(
    space: &S,
    program: &Program<T, S::Gram>,
    solution: &Solution<T, S::Dual>,
    nbar: &Rational,
) -> LowerProof {
    let probe = space.accuracy().probe(
        &program.costs(),
        &solution.weights,
        std::slice::from_ref(nbar),
    );
    let worthwhile = (0..).zip(&solution.answers).filter(|(_, answer)| {
        answer.value > space.accuracy().share(budget::NEGLIGIBLE_LOSS_SECTOR)
    });
    lower(
        space,
        probe,
        LowerRule::Idler(
            worthwhile
                .map(|(lost, answer)| (lost, answer.strategy.clone()))
                .collect(),
        ),
    )
}

/// What the checker will find beyond the columns.
struct Scan {
    cutoff: u64,
    /// Whether the tail rule holds at the cutoff.
    closed: bool,
    /// Photon numbers that earn more than the line, thinned out so that they are worth adding all at once.
    better: Vec<u64>,
}

fn scan<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    solution: &Solution<T, S::Dual>,
    level: T,
    known: &BTreeSet<u64>,
) -> Scan {
    let (answers, ceiling) = (&solution.answers, space.ceiling());
    let line = |m: u64| {
        level + space.accuracy().share(budget::LINE_SLACK) + solution.slopes[0] * T::of(m as f64)
    };
    let first = (0..).find(|m| !known.contains(m)).unwrap_or(0);
    let last =
        (first + (5_000_000 / (answers.len() * (space.size() + 12))) as u64).min(space.horizon());
    let mut grams: Vec<S::Gram> = (0..first).map(|n| space.power(n)).collect();
    let (mut m, mut excesses) = (first, Vec::new());
    let closed = loop {
        grams.push(space.power(m));
        let window = losses(space, m, loss);
        let (mut earned, mut tail) = (ceiling, ceiling);
        for (lost, answer) in (0..).zip(answers) {
            let (gram, chance) = (&grams[(m - lost) as usize], window.at(lost));
            let most = if Rational::from(loss * (m + 1)) >= lost {
                chance
            } else {
                T::one()
            };
            if most > T::zero() {
                earned += chance * (space.earn(&answer.dual, gram) - ceiling);
                tail += most * (space.tail(&answer.dual, gram, m - lost) - ceiling).max(T::zero());
            }
        }
        if tail <= line(m) || m >= last {
            break tail <= line(m);
        }
        if earned > line(m) && !known.contains(&m) {
            excesses.push((m, earned - line(m)));
        }
        m += 1;
    };
    // The worst few of each stretch, where stretches lengthen with the distance from the first.
    let mut better = Vec::new();
    for stretch in excesses
        .chunk_by_mut(|a, b| (a.0 - first + 1).pow(2).ilog2() == (b.0 - first + 1).pow(2).ilog2())
    {
        stretch.sort_by(|a, b| b.1.to_f64().total_cmp(&a.1.to_f64()));
        better.extend(stretch.iter().take(3).flat_map(|&(m, _)| [m, m + 1]));
    }
    Scan {
        cutoff: m - 1,
        closed,
        better,
    }
}

/// A fixed probe, whose sectors are independent.
pub fn fixed<T: Real, S: Space<T>>(
    space: &S,
    eta: &Rational,
    weights: &[(u64, Rational)],
) -> Result<Draft, Error> {
    let loss = Rational::from(1 - eta);
    limits::at_most(
        "in a lossy channel, a photon number of a probe with several",
        weights.last().map_or(0, |(m, _)| *m),
        COLUMNS as u64,
    )?;
    let mut sectors: Vec<Vec<(T, S::Gram)>> = Vec::new();
    for (m, p) in weights {
        for (lost, chance) in losses(space, *m, &loss).iter() {
            sectors.resize_with(sectors.len().max(lost as usize + 1), Vec::new);
            sectors[lost as usize].push((T::exact(p) * chance, space.power(m - lost)));
        }
    }
    let answers = map(sectors, true, |terms| {
        let mass: T = terms.iter().map(|(weight, _)| *weight).sum();
        (mass > space.accuracy().share(budget::NEGLIGIBLE_LOSS_SECTOR))
            .then(|| space.solve_fixed(space.mix(&terms)))
            .transpose()
    });
    let (mut strategies, mut witnesses) = (Vec::new(), Vec::new());
    for (lost, answer) in (0..).zip(answers) {
        witnesses.push(answer?.map_or(Witness::Ceiling, |answer| {
            strategies.push((lost, answer.strategy));
            answer.witness
        }));
    }
    Ok(Draft::new(
        lower(space, Vec::new(), LowerRule::Idler(strategies)),
        upper(space, None, UpperRule::Idler(witnesses)),
    ))
}

/// A lossless proof at the energy that arrives, as a proof under loss: a photon sent costs η times one received.
pub fn behind_loss(mut proof: UpperProof, eta: &Rational) -> UpperProof {
    proof
        .line
        .iter_mut()
        .for_each(|line| line.slope = Rational::from(line.slope.value() * eta).into());
    proof
}
