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

mod audit;
mod bound;
mod cli;
mod energy;
mod error;
mod figures;
mod files;
mod heuristic;
mod input;
mod job;
mod output;
mod progress;
mod prove;
mod question;
mod receiver;
mod report;
mod sweep;

pub use bound::Bound;
#[doc(hidden)]
pub use cli::main;
pub use error::Error;
pub use modecert_model::{Scenario, Task};
pub use question::Question;
pub use receiver::Receiver;

use modecert_check::{Validity, Verdict};

/// A certificate whose claim the checker has accepted.
#[derive(Clone, Debug)]
pub struct Verified(Verdict);

impl Verified {
    /// The lower bound, as the certificate writes it.
    pub fn lower(&self) -> String {
        self.0.certificate().claim.lower.to_string()
    }

    /// The upper bound, as the certificate writes it.
    pub fn upper(&self) -> String {
        self.0.certificate().claim.upper.to_string()
    }

    /// The problem and its bounds, in words.
    pub fn theorem(&self) -> String {
        report::theorem::words(&self.0)
    }

    /// Whether the bounds rest on the assumption that an irrational, singular K is positive semidefinite.
    pub fn assumes_valid_modes(&self) -> bool {
        self.0.validity() == Validity::Assumed
    }
}

/// Checks the contents of a certificate file in exact arithmetic.
pub fn verify(certificate: &[u8]) -> Result<Verified, Error> {
    Ok(Verified(modecert_check::verify(certificate)?))
}
