//! Devices: one sector, whose weights belong to states of n photons. Each round adds those that the witness undercharges.

mod above;
mod levels;
mod probe;
mod scan;

use super::context::{Context, Outcome};
use crate::effort::{Effort, is_wide};
use crate::envelope::{chord, highest};
use crate::error::Breakdown;
use crate::program::Program;
use crate::sink::Draft;
use crate::space::Space as _;
use crate::space::game::GameSpace;
use crate::{Error, budget};
use above::Above;
use levels::Levels;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, converted};
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Devices, Fraction, Likeness};
pub use probe::State;
use probe::{first_states, program};
use rug::Rational;
use scan::Scan;

/// The most rounds, and the most that may pass with no progress, which is to close this share of the gap.
const ROUNDS: usize = 300;
const PATIENCE: usize = 15;
const PROGRESS: f64 = 0.1;
/// Wide floats start from the states that doubles have found, and only make the last digits.
const WIDE_ROUNDS: usize = 5;
/// The states that are kept from round to round: so many, and so many for each entry of the witness.
const KEPT: (usize, usize) = (30, 3);
/// What the states that are missing may earn, as a share of the gap that is wanted. The rest of a gap is the solver's own.
const MISSED_SHARE: f64 = 0.2;
/// A round tests all photon numbers up to the tail only if the gap is below this, and each time that it gets there the mark falls by this factor.
const FIRST_DEEP_GAP: f64 = 1e-3;
const DEEP_RATIO: f64 = 100.0;

const TOO_MANY_PHOTONS: &str = "a narrower proof would have to test more photons in these input modes than the checker can \
    afford. That happens where devices are nearly alike, or P is near 1; fewer input modes reach further";

struct Search<'a, T, W> {
    space: GameSpace<T, W>,
    devices: Devices<'a>,
    /// The first device of each group.
    chosen: Vec<usize>,
    levels: Levels,
    nbar: Rational,
    states: Vec<State>,
    /// So many of those are the first ones, which are always kept.
    first: usize,
}

/// The optimum on some states.
struct Solved {
    weights: Vec<f64>,
    strategy: Strategy,
    value: f64,
    witness: Witness,
    /// The price of the limit, if there is one.
    multiplier: Option<Fraction>,
}

/// The states and their Gram matrices are doubles, whatever floats the program is solved in. A glance tests few photon
/// numbers.
pub fn run<T: Real, W: Real>(context: &mut Context, is_glance: bool) -> Result<Outcome, Error> {
    let problem = context.problem;
    let (Some(devices), Some(game)) = (problem.statement().modes.devices(), problem.game()) else {
        return Ok(Outcome::Declined("the problem is not about devices"));
    };
    let effort = Effort {
        dependences: false,
        ..context.effort
    };
    let space =
        GameSpace::<T, W>::new(problem, game, Likeness::Identical, effort)?.keeping_witnesses();
    let chosen = space.chosen();
    let mut levels = Levels::new(devices, &chosen, is_glance)?;
    let mut states = first_states(&space, &mut levels)?;
    let first = states.len();
    states.append(&mut context.leads.states);
    let mut search = Search {
        space,
        devices,
        chosen,
        levels,
        nbar: context.case.nbar(),
        first,
        states,
    };
    let outcome = search.run(context, if is_wide::<T>() { WIDE_ROUNDS } else { ROUNDS });
    context.leads.states = search.states.split_off(first);
    outcome
}

impl<T: Real, W: Real> Search<'_, T, W> {
    fn run(&mut self, context: &Context, rounds: usize) -> Result<Outcome, Error> {
        let (wanted, nbar) = (
            self.space.accuracy().share::<f64>(budget::DEVICE_GAP),
            self.nbar.to_f64(),
        );
        let (mut best, mut deep_gap): (Option<Above>, _) = (None, FIRST_DEEP_GAP);
        let (mut least_gap, mut idle) = (f64::INFINITY, 0);
        let mut solved = self.solve_on_states()?;
        let mut is_cut = false;
        for round in 1..=rounds {
            // 1. The bounds from above: the ceiling, and the line of the witness.
            let Witness::Matrix(y) = &solved.witness else {
                break;
            };
            let (ceiling, offset) = self.ceiling(solved.multiplier.clone());
            let mut scan = Scan::new(&self.levels, y, &offset, nbar);
            let is_last = idle == PATIENCE || round == rounds;
            if ceiling.value - solved.value > wanted {
                let mark = if is_last {
                    f64::INFINITY
                } else {
                    deep_gap.max(wanted)
                };
                self.test(&mut scan, solved.value + mark)?;
            }
            let line = self.line(&scan, y, solved.multiplier.clone());
            let tested = scan.so_far().value;
            let gap = tested - solved.value;
            is_cut = scan.cutoff() == self.levels.most && line.value - tested > wanted;
            if gap < deep_gap {
                deep_gap = gap / DEEP_RATIO;
            }
            let lowest = best
                .take()
                .into_iter()
                .chain([ceiling, line])
                .min_by(|a, b| a.value.total_cmp(&b.value));
            let width = lowest
                .as_ref()
                .map_or(1.0, |above| above.value - solved.value);
            best = lowest;
            log::info!(
                "devices round {round}: {} states earn {:.12}, and up to {} photons leave the gap {gap:.2e}",
                self.states.len(),
                solved.value,
                scan.cutoff(),
            );

            // 2. More states, while those can narrow the gap. Where the tail holds the line up, they soon cannot.
            let is_futile = is_cut && gap < width / DEEP_RATIO;
            let known = self
                .states
                .iter()
                .map(|state| (state.photons, scan.earn(&state.gram)));
            let known = chord(&highest(known.collect()), nbar);
            let new = match tested - known.value > wanted * MISSED_SHARE {
                true => scan.undercharged(&self.levels, &known),
                false => Vec::new(),
            };
            if width <= wanted || is_futile || is_last {
                break;
            }
            // A gap that leaps up comes from photon numbers that had not been tested, and starts the search anew.
            let has_moved = gap < least_gap * (1.0 - PROGRESS) || gap > least_gap * DEEP_RATIO;
            (least_gap, idle) = match (new.is_empty(), has_moved) {
                (true, _) => (gap, PATIENCE),
                (false, true) => (gap, 0),
                (false, false) => (least_gap, idle + 1),
            };
            context.sink.save(&|| Draft {
                lower: self.lower_proof(&solved.weights).ok(),
                upper: best.as_ref().map(|above| above.proof.clone()),
            });
            if !new.is_empty() {
                solved = self.solve_with(new, solved);
            }
        }
        if is_cut
            && let Some(above) =
                self.with_tail_in_view(&solved, best.as_ref().map_or(1.0, |above| above.value))
        {
            best = Some(above);
        }
        context.offer(None, best.map(|above| above.proof));
        let is_narrow = context.offer(Some(self.lower_proof(&solved.weights)?), None);
        match is_cut && !is_narrow {
            true => Err(Error::TooLarge(TOO_MANY_PHOTONS)),
            false => Ok(Outcome::Finished),
        }
    }

    fn solve(&self, program: Program<T, Mat<W>>) -> Result<Solved, Error> {
        let doubles = |weights: &[T]| weights.iter().map(|weight| weight.to_f64()).collect();
        if self.space.budget().is_none() {
            let mut solution = self.space.solve(&program)?;
            let answer = solution.answers.swap_remove(0);
            return Ok(Solved {
                weights: doubles(&solution.weights),
                strategy: answer.strategy,
                value: answer.value.to_f64(),
                witness: answer.witness,
                multiplier: None,
            });
        }
        let mut limited = self.space.solve_limited(program, false)?;
        let (witness, price) = limited
            .witness
            .ok_or(Error::Stalled(Breakdown::Unroundable))?;
        Ok(Solved {
            weights: doubles(&limited.weights),
            strategy: limited.strategies.swap_remove(0),
            value: limited.value.to_f64(),
            witness,
            multiplier: Some(price),
        })
    }

    fn solve_on_states(&self) -> Result<Solved, Error> {
        let columns = self
            .states
            .iter()
            .map(|state| (state.photons, converted(&state.gram)));
        self.solve(program(columns, &self.nbar))
    }

    /// Trades the lightest states for `new` ones, and solves again. If that fails, all stays as it was.
    fn solve_with(&mut self, new: Vec<(u64, Mat<f64>)>, last: Solved) -> Solved {
        let before = self.states.clone();
        let mut found = Vec::from_iter(
            self.states
                .drain(self.first..)
                .zip(&last.weights[self.first..]),
        );
        found.sort_by(|a, b| b.1.total_cmp(a.1));
        found.truncate(KEPT.0 + KEPT.1 * self.space.size());
        self.states
            .extend(found.into_iter().map(|(state, _)| state));
        self.states.extend(
            new.into_iter()
                .map(|(photons, vectors)| State::new(&self.levels, photons, vectors)),
        );
        self.solve_on_states().unwrap_or_else(|_| {
            self.states = before;
            last
        })
    }
}
