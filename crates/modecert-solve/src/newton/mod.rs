//! A primal-dual interior-point method for a [`Program`].
//!
//! Each sector brings a few variables of its own and a quadratic model. Those variables are eliminated sector by
//! sector, which leaves one linear system in the weights of the probe.

mod block;
mod method;
mod pairs;
mod record;
mod sector;
mod stop;
mod system;

pub use block::{Block, Quadratic};
pub use pairs::{Pairs, START};
pub use record::Record;

use crate::error::{Breakdown, Error};
use crate::program::Program;
use method::Method;
use modecert_linalg::Real;
use nalgebra::DMatrix;
use std::sync::atomic::{AtomicU64, Ordering};
use stop::Stop;

/// The iterations allowed for finding the central path. One more is allowed for each bit of the floats, since a step
/// along the path gains at least that.
const BASE_ITERATIONS: u32 = 200;

/// Numbers the solves in the trace, where the lines of those that run in parallel mingle.
static SOLVES: AtomicU64 = AtomicU64::new(1);

/// Whether the caller can solve again in a better basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    /// It can, which is quicker than waiting for an iteration to recover from roundoff.
    First,
    Last,
}

/// The best point that a solver met.
pub struct Point<T, Dual> {
    pub weights: Vec<T>,
    pub slopes: Vec<T>,
    /// Each sector's own variables, and its dual.
    pub sectors: Vec<(Vec<T>, Dual)>,
}

/// Iterates until the bounds are within `gap`, or stop improving. However it stops, any point with a finite gap is
/// worth rounding, so only the lack of one is an error.
pub fn optimise<T: Real, G: Sync, B: Block<T>>(
    program: &Program<T, G>,
    blocks: Vec<B>,
    gap: T,
    attempt: Attempt,
) -> Result<Point<T, B::Dual>, Error> {
    let label = SOLVES.fetch_add(1, Ordering::Relaxed);
    let mut record = Record::new(gap);
    let stop =
        iterate(program, blocks, gap, attempt, &mut record, label).unwrap_or_else(Stop::Broke);
    log::info!(
        "solve {label:>4}  stopped at iteration {} with the gap {:.2e}: {stop}",
        record.iterations(),
        record.least_gap().map_or(f64::INFINITY, T::to_f64),
    );
    record.into_best().ok_or(Error::Stalled(match stop {
        Stop::Broke(breakdown) => breakdown,
        _ => Breakdown::NoFiniteGap,
    }))
}

fn iterate<T: Real, G: Sync, B: Block<T>>(
    program: &Program<T, G>,
    blocks: Vec<B>,
    wanted: T,
    attempt: Attempt,
    record: &mut Record<T, Point<T, B::Dual>>,
    label: u64,
) -> Result<Stop, Breakdown> {
    let mut method = Method::new(program, blocks)?;
    let mut last_step = T::zero();
    for iteration in 1..=BASE_ITERATIONS + T::BITS {
        modecert_linalg::stop::checkpoint();
        let reduced = method.reduce()?;
        let (gap, complementarity) = (method.gap(&reduced), method.complementarity(T::zero()));
        log::debug!(
            "solve {label:>4}  iteration {iteration:>4}  gap {:>10.2e}  complementarity {:>10.2e}  step {:.4}",
            gap.to_f64(),
            complementarity.to_f64(),
            last_step.to_f64(),
        );
        record.note(gap, complementarity, || method.point());
        if gap <= wanted {
            return Ok(Stop::Converged);
        }
        if record.has_stalled() {
            return Ok(Stop::Stalled);
        }
        if attempt == Attempt::First && record.is_spoilt(gap, complementarity) {
            return Ok(Stop::Spoilt);
        }
        last_step = method.step(&reduced, gap, wanted)?;
    }
    Ok(Stop::OutOfIterations)
}

fn column<T: Real>(values: Vec<T>) -> DMatrix<T> {
    DMatrix::from_vec(values.len(), 1, values)
}
