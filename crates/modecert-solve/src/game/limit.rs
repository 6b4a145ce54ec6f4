//! A game with a limit, in any scenario.
//!
//! Two solves take turns. The scenario's own solver bounds the game from above at one price of its
//! costs, and names the photon numbers that are worth sending at that price. One program over all
//! that have been named then keeps to the limit exactly, which gives the lower bound and the next price.

use super::GameSpace;
use crate::budget;
use crate::program::{Column, Program, Space, Term};
use crate::receiver::{self, Content, Sorting};
use crate::scenario::lower;
use crate::{Draft, Error};
use modecert_linalg::Real;
use modecert_linalg::matrix::Mat;
use modecert_model::certificate::{LowerProof, LowerRule, Strategy, UpperProof};
use modecert_model::{Fraction, Game, Light, Problem, Setting};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// The most turns. Each names new photon numbers, and two or three are usual.
const ROUNDS: usize = 12;

/// The best proof of one side so far, with the bound that it is expected to give.
type Best<T, P> = Option<(T, P)>;

/// `relax` drafts the problem in a space that has a price and no limit.
pub fn draft<T: Real, W: Real>(
    mut space: GameSpace<T, W>,
    problem: &Problem,
    game: &Game,
    relax: impl Fn(&GameSpace<T, W>) -> Result<Draft, Error>,
) -> Result<Draft, Error> {
    let (mut best_lower, mut best_upper): (Best<T, LowerProof>, Best<T, Vec<UpperProof>>) =
        (None, None);
    let (mut price, mut layout, mut truncated) = (Fraction::from(Rational::new()), None, false);
    let tolerance: T = space.accuracy().share(budget::LIMIT_GAP);
    for round in 1..=ROUNDS {
        space.set_price(price.value());
        let mut relaxed = relax(&space)?;
        let proof = relaxed.lower.swap_remove(0);
        let bound: T = priced_value::<W>(problem, game, &proof, price.value())?.cast();
        if best_upper.as_ref().is_none_or(|(best, _)| bound < *best) {
            relaxed
                .upper
                .iter_mut()
                .for_each(|proof| proof.multiplier = Some(price.clone()));
            (best_upper, truncated) = (Some((bound, relaxed.upper)), relaxed.truncated);
        }
        let gap = best_lower
            .as_ref()
            .zip(best_upper.as_ref())
            .map(|((low, _), (high, _))| *high - *low);
        log::info!(
            "limit: round {round} at the price {price} leaves the gap {:.2e}",
            gap.map_or(f64::INFINITY, T::to_f64)
        );
        let layout = layout.get_or_insert_with(|| Layout::new(&proof));
        let has_grown = layout.absorb(&proof, space.accuracy().share(budget::UNNAMED_WEIGHT));
        if gap.is_some_and(|gap| gap <= tolerance || !has_grown) {
            break;
        }
        let (value, next_price, proof) = layout.solve(&space, problem)?;
        if best_lower.as_ref().is_none_or(|(best, _)| value > *best) {
            best_lower = Some((value, proof));
        }
        price = space.accuracy().decimal(next_price);
    }
    Ok(Draft {
        lower: best_lower.into_iter().map(|(_, proof)| proof).collect(),
        upper: best_upper
            .into_iter()
            .flat_map(|(_, proofs)| proofs)
            .collect(),
        truncated,
        ..Draft::default()
    })
}

/// Σ (W − λC)·p + λb for the strategy of a proof. For one that is best at this price, that is the
/// bound from above.
fn priced_value<W: Real>(
    problem: &Problem,
    game: &Game,
    proof: &LowerProof,
    price: &Rational,
) -> Result<W, Error> {
    let chances = receiver::chances_in::<W>(problem, proof)?;
    let mut value = W::exact(&(price * game.budget.as_ref().unwrap_or(Rational::ZERO)).into());
    for (a, answer) in game.answers.iter().enumerate() {
        for (x, (reward, cost)) in answer.rewards.iter().zip(&answer.costs).enumerate() {
            value += W::exact(&(reward - Rational::from(cost * price))) * chances[(x, a)];
        }
    }
    Ok(value)
}

/// The photon numbers and the sectors that have been named so far.
struct Layout {
    sorting: Sorting,
    /// Photons in the signal and in the reference.
    columns: BTreeSet<[u64; 2]>,
    sectors: BTreeSet<u64>,
}

impl Layout {
    fn new(proof: &LowerProof) -> Self {
        Self {
            sorting: Sorting::of(&proof.rule),
            columns: BTreeSet::from([[0, 0]]),
            sectors: BTreeSet::from([0]),
        }
    }

    /// Takes in what a proof uses, down to weights of this size, and says if anything was new.
    fn absorb(&mut self, proof: &LowerProof, least_weight: f64) -> bool {
        let before = (self.columns.len(), self.sectors.len(), self.sorting);
        let used = proof
            .probe
            .iter()
            .filter(|w| *w.weight.value() > least_weight);
        self.columns
            .extend(used.map(|w| [w.photons, w.reference.unwrap_or(0)]));
        match (&mut self.sorting, Sorting::of(&proof.rule)) {
            (Sorting::Received { depth }, Sorting::Received { depth: other }) => {
                *depth = other.max(*depth)
            }
            // A total that earns nothing at this price may still be the best use of the budget.
            (Sorting::Total, _) => self.sectors.extend(self.columns.iter().map(|[n, r]| n + r)),
            _ => {}
        }
        self.sectors.extend(
            receiver::strategies(&proof.rule)
                .into_iter()
                .map(|(sector, _)| sector),
        );
        before != (self.columns.len(), self.sectors.len(), self.sorting)
    }

    /// The program over these columns, and the number of each sector in it.
    fn program<T: Real, W: Real>(
        &self,
        space: &GameSpace<T, W>,
        problem: &Problem,
    ) -> (Program<T, Mat<W>>, Vec<u64>) {
        let is_free = matches!(problem.light(), Light::Best(_));
        let columns: Vec<[u64; 2]> = if is_free {
            self.columns.iter().copied().collect()
        } else {
            vec![[0, 0]]
        };
        let sectors: Vec<u64> = self.sectors.iter().copied().collect();
        let (mut grams, mut places, mut terms) = (
            Vec::new(),
            BTreeMap::new(),
            BTreeMap::<u64, Vec<Term<T>>>::new(),
        );
        let floor = space.accuracy().margin::<T>() * space.accuracy().margin();
        for (column, &costs) in columns.iter().enumerate() {
            let arrivals = receiver::Arrivals {
                problem,
                sorting: self.sorting,
                sectors: &sectors,
                floor,
            };
            let parts = if is_free {
                arrivals.of(costs)
            } else {
                arrivals.of_fixed_light()
            };
            for (sector, content, weight) in parts {
                let gram = *places.entry(content.clone()).or_insert_with(|| {
                    grams.push(match &content {
                        Content::Photons(n) => space.power(*n),
                        Content::Coherent(mean) => space.coherent(mean),
                    });
                    grams.len() - 1
                });
                terms.entry(sector).or_default().push(Term {
                    column,
                    weight,
                    gram,
                });
            }
        }
        let (numbers, sectors) = terms.into_iter().unzip();
        let program = Program {
            grams,
            columns: columns
                .into_iter()
                .map(|costs| Column {
                    costs,
                    bonus: T::zero(),
                })
                .collect(),
            limits: energy_limits(problem).iter().map(T::exact).collect(),
            sectors,
            budget: None,
        };
        (program, numbers)
    }

    /// The best value under the limit, its price, and its proof.
    fn solve<T: Real, W: Real>(
        &self,
        space: &GameSpace<T, W>,
        problem: &Problem,
    ) -> Result<(T, T, LowerProof), Error> {
        let (program, numbers) = self.program(space, problem);
        let costs = program.costs();
        let limited =
            space.solve_limited(program, matches!(self.sorting, Sorting::Received { .. }))?;
        let probe = match problem.light() {
            Light::Best(_) => {
                space
                    .accuracy()
                    .probe(&costs, &limited.weights, &energy_limits(problem))
            }
            _ => Vec::new(),
        };
        let mut sectors: Vec<(u64, Strategy)> =
            numbers.into_iter().zip(limited.strategies).collect();
        let rule = match self.sorting {
            Sorting::Nothing => LowerRule::Channel(sectors.swap_remove(0).1),
            Sorting::Received { depth } => LowerRule::Source { sectors, depth },
            Sorting::Lost => LowerRule::Idler(sectors),
            Sorting::Total => LowerRule::Reference(sectors),
        };
        Ok((limited.value, limited.price, lower(space, probe, rule)))
    }
}

/// The limits on the mean photon numbers of a free probe.
fn energy_limits(problem: &Problem) -> Vec<Rational> {
    match (problem.light(), problem.setting()) {
        (Light::Best(nbar), Setting::Reference(reference)) => vec![nbar.clone(), reference.clone()],
        (Light::Best(nbar), _) => vec![nbar.clone()],
        _ => Vec::new(),
    }
}
