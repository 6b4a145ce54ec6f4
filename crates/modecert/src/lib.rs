//! Proved bounds on how well optical modes can be told apart in one shot.
//!
//! Ask a [`Question`] and get a [`Bound`]: an interval that an exact checker has accepted, with a certificate
//! that anyone can [`verify`] again.
//!
//! ```
//! use modecert::{Question, Scenario, Task};
//!
//! // Two modes with overlap 0.4, and half a photon on average: the optimum is 0.5 · (1 − 0.4).
//! let bound = Question::new("two:0.4", Scenario::Channel, Task::Unambiguous)?.nbar("0.5")?.bound()?;
//! let (lower, upper): (f64, f64) = (bound.lower().parse()?, bound.upper().parse()?);
//! assert!(lower <= 0.3 && 0.3 <= upper && upper - lower <= 1e-9);
//!
//! let verified = modecert::verify(bound.certificate().as_bytes())?;
//! assert_eq!(verified.upper(), bound.upper());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | the command | the library |
//! |---|---|
//! | `bound` | [`Question::bound`], or [`Question::report`] for all that the command prints |
//! | `sweep`, `energy` | [`Question::sweep`], [`Question::energy`] |
//! | `verify`, `show` | [`verify`], or [`Inspection`] for a file with its signature |
//! | `sign` | [`SigningKey`] |
//! | `audit` | [`Claims`] |
//!
//! An [`Array`] stands for a matrix file, and a [`Progress`] watches or stops long work.
//!
//! # Features
//!
//! All are on by default. `cli` is the command, and `plot` draws sweeps. `blas` provides the BLAS and LAPACK routines
//! that Clarabel calls; a program that links its own turns it off.

mod audit;
mod bound;
#[cfg(feature = "cli")]
mod cli;
mod energy;
mod error;
#[cfg(feature = "cli")]
mod figures;
mod files;
mod input;
mod job;
mod output;
mod probe;
mod progress;
mod prove;
mod question;
mod receiver;
mod report;
mod signing;
mod sweep;
mod verified;

pub use audit::claims::Outcome;
pub use audit::{Audit, Claims, Finding};
pub use bound::Bound;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main, run_command};
pub use energy::Energy;
pub use error::Error;
pub use input::modes::Family;
pub use input::numbers::Array;
pub use modecert_model::{Scenario, Task};
pub use modecert_sign::Signer;
pub use probe::ProbeState;
pub use progress::{Progress, Stage};
pub use question::Question;
pub use receiver::Receiver;
pub use report::findings::Report;
pub use signing::{Inspection, Signers, SigningKey};
pub use sweep::{Quantity, Sweep};
pub use verified::{Line, Verified, Weight, verify};

#[cfg(feature = "blas")]
use modecert_blas as _;
