//! The checker: rebuilds the problem in a certificate and decides its claim.
//!
//! If [`verify`] accepts, the optimum of the physical problem, with its exact overlaps and no photon cutoff,
//! lies between the two bounds. A rejection proves nothing. `docs/soundness.md` proves the numbered lemmas.
#![forbid(unsafe_code)]
#![deny(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    clippy::float_arithmetic
)]

mod answers;
mod basis;
mod budget;
mod cholesky;
pub mod cost;
mod dense;
mod devices;
mod diluted;
mod elimination;
mod fock;
mod groups;
mod idler;
mod kets;
mod line;
mod lower;
mod mixed;
mod photons;
mod rejection;
mod space;
mod spectrum;
mod states;
mod strategy;
mod unequal;
mod upper;
mod validity;
mod verdict;
mod witness;

pub use budget::Pace;
pub use rejection::Rejection;
pub use validity::{ValidProblem, Validity, is_state};
pub use verdict::{
    FockValue, Proved, Verdict, certify, prove_lower, prove_lower_paced, prove_upper,
    prove_upper_paced, verify,
};
