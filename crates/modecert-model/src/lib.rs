//! Exact numbers, mode families, problems and the certificate format of modecert.
//!
//! This crate and `modecert-check` are trusted: a fault here can make a false claim pass.
//! Neither holds a machine float, unsafe code or a solver. `docs/format.md` specifies the data.
#![forbid(unsafe_code)]
#![deny(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    clippy::float_arithmetic
)]

pub mod certificate;
mod enclosure;
mod error;
mod game;
mod interval;
pub mod limits;
mod matrix;
mod modes;
mod number;
mod parallel;
mod problem;
mod row;
mod task;

pub use certificate::Certificate;
pub use enclosure::Enclosure;
pub use error::{Error, Fault, Part, printable};
pub use game::{Answer, Game, Priced};
pub use interval::{Interval, Rectangle};
pub use matrix::{Gaussian, Matrix};
pub use modes::{
    Block, Codebook, Device, Devices, GaussianState, GaussianStates, Kets, Level, Lifts, Likeness,
    Masses, Modes, Moments, State, Symmetry,
};
pub use number::{Exact, Fraction, Number};
pub use parallel::in_parallel;
pub use problem::{Light, Loss, Probe, Problem, Scenario, Setting, Statement};
pub use row::Row;
pub use task::{Labels, Limit, Scoring, StatedTask, Task};

/// Earlier names, for the programs that were written with them.
#[doc(hidden)]
pub use task::{Scoring as Stakes, StatedTask as Goal};
