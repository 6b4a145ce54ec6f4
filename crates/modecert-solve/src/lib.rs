//! Floating-point solvers that draft proofs. Nothing here is trusted: the checker decides what a draft proves.
//!
//! [`plan`] gives the [`Step`]s for a problem, and each hands its proofs to a [`Sink`]. Each module uses only those
//! above it:
//!
//! | module | job |
//! |---|---|
//! | `budget`, `effort`, `round`, `photons`, `cutoff`, `envelope` | the shares of the asked width, and small tools |
//! | `program` | the one optimisation problem |
//! | `newton`, `conic` | two engines for it |
//! | `space` | Gram matrices entry by entry, by eigenspace, or in a game |
//! | `setting` | the sectors of each setting, and what arrives in them |
//! | `method`, `receiver`, `paper` | the ways to a proof; what a proof's receiver does; the paper's relaxation |
//! | `plan`, `refusal` | which methods suit a problem, in order; and the games that none can finish |
//!
//! The solvers trace their work through the `log` crate: each round of a method and each stop, with its reason, at
//! the level `info`, and each interior-point iteration at `debug`.
//!
//! Clarabel calls BLAS and LAPACK, which the program must link, for instance as `modecert-blas`.

mod budget;
mod conic;
mod cutoff;
mod effort;
mod envelope;
mod error;
mod method;
mod newton;
mod panic;
mod paper;
mod photons;
mod plan;
mod program;
mod receiver;
mod refusal;
mod round;
mod setting;
mod sink;
mod space;
mod step;

pub use cutoff::Cutoff;
pub use effort::{Effort, Engine, Precision};
pub use error::{Breakdown, Error};
pub use method::{Found, Leads, Method, Outcome, Sides};
pub use panic::{record_panics, without_panic};
pub use paper::Relaxation;
pub use plan::{Aim, has_search, plan};
pub use receiver::{chances, measurement};
pub use refusal::refusal;
pub use sink::{Draft, Sink};
pub use space::dense::WIDE_MODES;
pub use step::{Step, When};

#[cfg(test)]
use modecert_blas as _;
use modecert_model::Problem;

/// The value of the paper's relaxation with at most `cutoff` photons, as Clarabel finds it. It is not a proved bound.
pub fn paper_relaxation(problem: &Problem, cutoff: u32) -> Result<Relaxation, Error> {
    without_panic(|| paper::relaxation(problem, cutoff))
}
