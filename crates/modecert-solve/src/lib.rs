//! Floating-point solvers that draft proofs. Nothing here is trusted: the checker decides what a draft proves.
//!
//! The solvers trace their work through the `log` crate: each round of a scenario and each stop, with its reason, at
//! the level `info`, and each interior-point iteration at `debug`.
//!
//! Clarabel calls BLAS and LAPACK, which the program must link, for instance as `modecert-blas`.

mod budget;
mod conic;
mod dense;
#[cfg(test)]
mod derivatives;
mod dispatch;
mod effort;
mod error;
mod fallback;
mod game;
mod mixed;
mod newton;
mod panic;
mod photons;
mod program;
mod receiver;
mod round;
mod scenario;
mod spectrum;

pub use conic::paper::Relaxation;
pub use dense::WIDE_MODES;
pub use effort::{Effort, Engine, Precision};
pub use error::Error;
pub use fallback::fallback;
pub use mixed::Distinct;
pub use newton::Breakdown;
pub use panic::{record_panics, without_panic};
pub use receiver::{chances, measurement};

use dispatch::draft_in;
#[cfg(test)]
use modecert_blas as _;
use modecert_linalg::Wide;
use modecert_model::Problem;
use modecert_model::certificate::{LowerProof, UpperProof, Weight};

/// Candidate proofs of each side, to be checked.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Proofs of lower bounds.
    pub lower: Vec<LowerProof>,
    /// Proofs of upper bounds, with the intercept of each line still to be set.
    pub upper: Vec<UpperProof>,
    /// Whether a cutoff could grow no further, so that more precision will not narrow the interval.
    pub truncated: bool,
    /// Under loss with no idler: the probe that is best with one, as a start for the heuristic.
    pub assisted: Vec<Weight>,
}

impl Draft {
    fn new(lower: LowerProof, upper: UpperProof) -> Self {
        Self {
            lower: vec![lower],
            upper: vec![upper],
            ..Self::default()
        }
    }
}

/// Has a draft checked while the work goes on, and says whether the interval is now narrow enough.
pub type Judge<'a> = &'a dyn Fn(Draft) -> bool;

/// Solves a problem in floats, and rounds the solution to proofs. Before each long step, what there is so far goes to
/// the `judge`. The result need not repeat that.
pub fn draft(problem: &Problem, effort: Effort, judge: Judge) -> Result<Draft, Error> {
    without_panic(|| match effort.precision {
        Precision::Bits53 => draft_in::<f64, Wide<3>>(problem, effort, judge),
        Precision::Bits192 => draft_in::<Wide<3>, Wide<6>>(problem, effort, judge),
        Precision::Bits384 => draft_in::<Wide<6>, Wide<16>>(problem, effort, judge),
        Precision::Bits1024 => draft_in::<Wide<16>, Wide<16>>(problem, effort, judge),
    })
}

/// The value of the paper's relaxation with at most `cutoff` photons, as Clarabel finds it. It is not a proved bound.
pub fn paper_relaxation(problem: &Problem, cutoff: u32) -> Result<Relaxation, Error> {
    without_panic(|| conic::paper::relaxation(problem, cutoff))
}
