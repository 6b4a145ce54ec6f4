//! The channel scenario: one sector, whose photon numbers are added as the witness asks for them.

use super::ladder::{Ladder, climb};
use super::{line, lower, upper};
use crate::program::{Column, Program, Solution, Space, Term};
use crate::{Draft, Error, budget};
use modecert_linalg::Real;
use modecert_model::Light;
use modecert_model::certificate::{LowerProof, LowerRule, UpperProof, UpperRule, Witness};
use rug::Rational;

/// Rounds of adding photon numbers, and of those, the ones whose search may run to its limit.
const ROUNDS: usize = 60;
const EXHAUSTED: usize = 4;

pub fn draft<T: Real, S: Space<T>>(space: &S, light: &Light) -> Result<Draft, Error> {
    let gram = match light {
        Light::Best(nbar) => return best(space, nbar),
        Light::Coherent(mean) => space.coherent(mean),
        Light::Fixed(weights) => space.mix(
            &weights
                .iter()
                .map(|(n, p)| (T::exact(p), space.power(*n)))
                .collect::<Vec<_>>(),
        ),
    };
    let answer = space.solve_fixed(gram)?;
    let lower = lower(space, Vec::new(), LowerRule::Channel(answer.strategy));
    Ok(Draft::new(
        lower,
        upper(space, None, UpperRule::Channel(answer.witness)),
    ))
}

pub fn best<T: Real, S: Space<T>>(space: &S, nbar: &Rational) -> Result<Draft, Error> {
    let Shared {
        program,
        mut solution,
        ladder,
        ..
    } = Shared::solve(space, 0, &[T::exact(nbar)])?;
    let probe = space.accuracy().probe(
        &program.costs(),
        &solution.weights,
        std::slice::from_ref(nbar),
    );
    let answer = solution.answers.swap_remove(0);
    let truncated = ladder.as_ref().is_some_and(|ladder| ladder.truncated);
    let upper = match ladder {
        Some(ladder) => upper(
            space,
            line(space, &solution.slopes, ladder.rungs),
            UpperRule::Channel(answer.witness),
        ),
        None => saturated(space, 1, UpperRule::Channel(Witness::Ceiling)),
    };
    Ok(Draft {
        truncated,
        ..Draft::new(
            lower(space, probe, LowerRule::Channel(answer.strategy)),
            upper,
        )
    })
}

/// What a coherent probe earns behind a loss, given the mean photon number that arrives.
pub fn coherent_under_loss<T: Real>(
    space: &impl Space<T>,
    arriving: &Rational,
) -> Result<LowerProof, Error> {
    Ok(lower(
        space,
        Vec::new(),
        LowerRule::Coherent(space.solve_fixed(space.coherent(arriving))?.strategy),
    ))
}

/// The flat line at the ceiling, for a rule with no witness but that.
pub fn saturated<T: Real>(space: &impl Space<T>, limits: usize, rule: UpperRule) -> UpperProof {
    upper(space, line(space, &vec![T::zero(); limits], vec![0]), rule)
}

/// One sector for each total below `totals`, and a last one with these photon numbers and at least `last_total` in all.
pub fn program<T: Real, S: Space<T>>(
    space: &S,
    totals: u64,
    last_total: u64,
    photons: &[u64],
    limits: &[T],
) -> Program<T, S::Gram> {
    let grams = (0..totals)
        .chain(photons.iter().copied())
        .map(|n| space.power(n))
        .collect();
    let mut columns = Vec::new();
    let mut term = |gram: usize, n: u64, total: u64| {
        columns.push(Column {
            costs: [n, total.saturating_sub(n)],
            bonus: T::zero(),
        });
        Term {
            column: columns.len() - 1,
            weight: T::one(),
            gram,
        }
    };
    let mut sectors: Vec<Vec<_>> = (0..totals)
        .map(|total| (0..=total).map(|n| term(n as usize, n, total)).collect())
        .collect();
    sectors.push(
        photons
            .iter()
            .enumerate()
            .map(|(i, &n)| term(totals as usize + i, n, last_total))
            .collect(),
    );
    Program {
        grams,
        columns,
        limits: limits.to_vec(),
        sectors,
    }
}

/// The optimum when every total from `totals` on shares one sector. With no other sector, that is the channel.
pub struct Shared<T: Real, S: Space<T>> {
    pub program: Program<T, S::Gram>,
    pub solution: Solution<T, S::Dual>,
    /// The photon numbers in the shared sector.
    pub photons: Vec<u64>,
    /// Absent if the value is the ceiling.
    pub ladder: Option<Ladder<T>>,
}

impl<T: Real, S: Space<T>> Shared<T, S> {
    pub fn solve(space: &S, totals: u64, limits: &[T]) -> Result<Self, Error> {
        let mut photons = first_photons(space, totals, limits[0].to_f64());
        let batch = 8 + photons.len() / 4;
        let (mut round, mut exhausted) = (0, 0);
        loop {
            let program = program(space, totals, totals, &photons, limits);
            let mut solution = space.solve(&program)?;
            // A slightly steeper line costs next to nothing, and clears far numbers that would gain next to nothing.
            solution.slopes[0] +=
                space.accuracy().share::<T>(budget::STEEPENING) / limits[0].max(T::one());
            // A limit that does not bind gets the slope 0, so that the line shows it.
            let is_idle = |z: &&mut T| {
                **z * T::of(totals as f64) < space.accuracy().share(budget::IDLE_SLOPE)
            };
            solution
                .slopes
                .iter_mut()
                .skip(1)
                .filter(is_idle)
                .for_each(|z| *z = T::zero());
            if solution.value() >= space.ceiling() - space.accuracy().share(budget::SATURATION) {
                return Ok(Self {
                    program,
                    solution,
                    photons,
                    ladder: None,
                });
            }
            let (dual, level) = (
                &solution.answers[totals as usize].dual,
                solution.intercept(&program),
            );
            round += 1;
            let ladder = climb(
                space,
                dual,
                &solution.slopes,
                totals,
                level,
                &photons,
                100 << round.min(20),
            );
            exhausted += usize::from(ladder.exhausted);
            if ladder.better.is_empty() || round == ROUNDS || exhausted == EXHAUSTED {
                solution.slopes[0] += if ladder.truncated {
                    ladder.tilt(limits[0])
                } else {
                    T::zero()
                };
                return Ok(Self {
                    program,
                    solution,
                    photons,
                    ladder: Some(ladder),
                });
            }
            photons.extend(ladder.better.iter().take(batch));
            photons.sort_unstable();
        }
    }
}

/// The small numbers, those around the mean, and as many more as it takes to tell all modes apart.
fn first_photons<T: Real, S: Space<T>>(space: &S, totals: u64, nbar: f64) -> Vec<u64> {
    let mut photons: Vec<u64> = (0..=totals.max(10)).collect();
    let mean = (nbar as u64).min(space.horizon() / 16);
    photons.extend((mean.saturating_sub(1)..=mean + 2).filter(|&n| n > totals.max(10)));
    let grams = |photons: &[u64]| {
        photons
            .iter()
            .map(|&n| (T::one(), space.power(n)))
            .collect::<Vec<_>>()
    };
    let mut sum = space.mix(&grams(&photons));
    let (mut near, mut far) = (totals.max(10), 16);
    // Near numbers separate many modes that lie well apart, and far ones a few that lie close.
    while !space.is_spread(&space.mix(&[(T::one() / T::count(photons.len()), sum.clone())]))
        && photons.len() < 600
    {
        let mut more: Vec<u64> = (near + 1..=near + 1 + near / 16)
            .chain([far])
            .filter(|n| !photons.contains(n))
            .collect();
        more.dedup();
        (near, far) = (
            near + 1 + near / 16,
            if far < space.horizon() / 8 {
                far * 3
            } else {
                far
            },
        );
        let mut terms = grams(&more);
        terms.push((T::one(), sum));
        sum = space.mix(&terms);
        photons.extend(more);
    }
    photons.sort_unstable();
    photons.dedup();
    photons
}
