//! The lossy channel with an idler: one sector for each number of lost photons.

use super::channel::saturated;
use super::{line, lower, upper};
use crate::arithmetic::{Real, map};
use crate::photons::Window;
use crate::program::{Column, Program, Solution, Space, Term};
use crate::{Draft, Error};
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use rug::Rational;

/// The most photons that a probe may hold.
const COLUMNS: u64 = 600;

/// Sectors for fewer than `sectors` lost photons, and columns up to `cutoff`. The other sectors earn the ceiling.
fn program<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    nbar: T,
    sectors: u64,
    cutoff: u64,
) -> Program<T, S::Gram> {
    let margin = space.accuracy().margin::<T>();
    let (mut columns, mut terms) = (Vec::new(), vec![Vec::new(); sectors as usize]);
    for m in 0..=cutoff {
        let mut bonus = T::zero();
        for (lost, weight) in Window::binomial(m, loss, margin * margin * T::of(0.01)).iter() {
            match terms.get_mut(lost as usize) {
                Some(terms) => terms.push(Term { column: m as usize, weight, gram: (m - lost) as usize }),
                None => bonus += weight * space.ceiling(),
            }
        }
        columns.push(Column { costs: [m, 0], bonus });
    }
    terms.retain(|terms| !terms.is_empty());
    Program { grams: (0..=cutoff).map(|n| space.power(n)).collect(), columns, limits: vec![nbar], sectors: terms }
}

/// The work of one step on a program, in multiplications of doubles.
fn work<T: Real, S: Space<T>>(space: &S, program: &Program<T, S::Gram>) -> usize {
    let per_sector = |terms: &Vec<Term<T>>| terms.len() * (terms.len() + 3 * space.size().isqrt()) * (space.size() + 4);
    program.sectors.iter().map(per_sector).sum::<usize>() * if T::BITS > 53 { 20 } else { 1 }
}

/// The best probe, with more sectors and columns until neither is missed.
pub fn best<T: Real, S: Space<T>>(space: &S, eta: &Rational, nbar: &Rational) -> Result<Draft, Error> {
    let (loss, accuracy) = (Rational::from(1 - eta), space.accuracy());
    let mean = nbar.to_f64().min(20.0);
    let mut sectors = ((mean + 6.0 * mean.sqrt() + 6.0) * loss.to_f64().sqrt()) as u64 + 4;
    let mut beyond = 8 + (mean * eta.to_f64()) as u64;
    let mut next = program(space, &loss, T::exact(nbar), sectors, sectors + beyond);
    loop {
        let (program, cutoff) = (next, sectors + beyond);
        let solution = space.solve(&program)?;
        let mut strategies = strategies(space, &program, &solution, nbar);
        if solution.value() >= space.ceiling() - accuracy.share(0.3) {
            return Ok(Draft::new(strategies, saturated(space, 1, UpperRule::Idler(Vec::new()))));
        }
        let unearned: T = program.columns.iter().zip(&solution.weights).map(|(column, &p)| column.bonus * p).sum();
        let (last, closed) = close(space, &loss, &solution, solution.intercept(&program), cutoff);
        let few_sectors = unearned > accuracy.share(0.2);
        if few_sectors {
            sectors += 2 + sectors / 2;
        }
        if !closed {
            beyond += beyond / 2 + 2;
        }
        let done = closed && !few_sectors;
        next = self::program(space, &loss, T::exact(nbar), sectors, if done { 0 } else { sectors + beyond });
        if done || sectors + beyond > COLUMNS || work(space, &next) > 1_500_000_000 {
            if few_sectors {
                // A probe that never loses more photons than there are sectors earns all that it seems to.
                let count = program.sectors.len() as u64;
                let real = self::program(space, &loss, T::exact(nbar), count, count - 1);
                strategies = self::strategies(space, &real, &space.solve(&real)?, nbar);
            }
            let line = line(space, &solution.slopes, vec![0, last]);
            let witnesses = solution.answers.into_iter().map(|answer| answer.witness).collect();
            return Ok(Draft {
                truncated: !done,
                ..Draft::new(strategies, upper(space, line, UpperRule::Idler(witnesses)))
            });
        }
    }
}

fn strategies<T: Real, S: Space<T>>(
    space: &S,
    program: &Program<T, S::Gram>,
    solution: &Solution<T, S::Dual>,
    nbar: &Rational,
) -> LowerProof {
    let costs: Vec<_> = program.columns.iter().map(|column| column.costs).collect();
    let probe = space.accuracy().probe(&costs, &solution.weights, std::slice::from_ref(nbar));
    let worthwhile = (0..).zip(&solution.answers).filter(|(_, answer)| answer.value > space.accuracy().share(1e-4));
    lower(space, probe, LowerRule::Idler(worthwhile.map(|(lost, answer)| (lost, answer.strategy.clone())).collect()))
}

/// Follows the checker past the columns. Gives the cutoff at which its tail rule closes, and if the line held so far.
fn close<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    solution: &Solution<T, S::Dual>,
    level: T,
    columns: u64,
) -> (u64, bool) {
    let (answers, ceiling) = (&solution.answers, space.ceiling());
    let line = |m: u64| level + space.accuracy().share(0.1) + solution.slopes[0] * T::of(m as f64);
    let margin = space.accuracy().margin::<T>();
    let reach = (3_000_000 / (answers.len() * (space.size() + 8))) as u64;
    let mut grams: Vec<S::Gram> = (0..=columns).map(|n| space.power(n)).collect();
    let (mut m, mut held) = (columns + 1, true);
    loop {
        grams.push(space.power(m));
        let mut chances = vec![T::zero(); answers.len()];
        for (lost, chance) in Window::binomial(m, loss, margin * margin * T::of(0.01)).iter() {
            chances.get_mut(lost as usize).into_iter().for_each(|slot| *slot = chance);
        }
        let (mut earned, mut tail) = (ceiling, ceiling);
        for ((lost, answer), chance) in (0..).zip(answers).zip(chances) {
            let (gram, falls) = (&grams[(m - lost) as usize], Rational::from(loss * (m + 1)) >= lost);
            earned += chance * (space.earn(&answer.dual, gram) - ceiling);
            tail += if falls { chance } else { T::one() }
                * (space.tail(&answer.dual, gram, m - lost) - ceiling).max(T::zero());
        }
        if tail <= line(m) || m > columns + reach || m >= space.horizon() {
            return (m - 1, held && tail <= line(m));
        }
        held &= earned <= line(m);
        m += 1;
    }
}

/// A fixed probe, whose sectors are independent.
pub fn fixed<T: Real, S: Space<T>>(space: &S, eta: &Rational, weights: &[(u64, Rational)]) -> Result<Draft, Error> {
    let (loss, margin) = (Rational::from(1 - eta), space.accuracy().margin::<T>());
    let mut sectors: Vec<Vec<(T, S::Gram)>> = Vec::new();
    for (m, p) in weights {
        for (lost, chance) in Window::binomial(*m, &loss, margin * margin * T::of(0.01)).iter() {
            sectors.resize_with(sectors.len().max(lost as usize + 1), Vec::new);
            sectors[lost as usize].push((T::exact(p) * chance, space.power(m - lost)));
        }
    }
    let answers = map(sectors, true, |terms| {
        let mass: T = terms.iter().map(|(weight, _)| *weight).sum();
        (mass > space.accuracy().share(1e-4)).then(|| space.solve_fixed(space.mix(&terms))).transpose()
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
    proof.line.iter_mut().for_each(|line| line.slope = Rational::from(line.slope.value() * eta).into());
    proof
}
