//! Heuristic search for a probe and a measurement behind a lossy channel.
//!
//! A probe Σ c_m |m⟩ is sent in one of N modes and each photon survives with probability η. With no
//! idler the receiver holds ρ_j = Σ_l |φ_jl⟩⟨φ_jl|, where
//!
//! ```text
//! φ_jl = Σ_n c_(n+l) √B(l|n+l) |n_j⟩,   B(l|m) = C(m,l) (1−η)^l η^(m−l),   ⟨n_i|m_j⟩ = δ_nm K_ij^n.
//! ```
//!
//! The receiver earns W_ja for giving answer a to mode j. For "which mode was it?", W is the diagonal
//! matrix of the priors. Other tables ask for a label of the mode, or for a mode that was not sent.
//!
//! All work is done on the span of the states |n_j⟩, which for phases has one dimension for each
//! photon number. If K and W are circulant, only the vectors of one answer are sought.
//!
//! The mean reward is not concave in the probe, so [`search`] finds a good probe and
//! promises no optimum. [`measure`] writes a measurement for it in a form that an exact checker can
//! turn into a proved lower bound. Both are deterministic, and their work is bounded on every input.
//!
//! ```
//! use modecert_lossy::{Channel, Options, measure, search};
//! use nalgebra::DMatrix;
//!
//! let channel = Channel {
//!     overlaps: DMatrix::from_row_slice(2, 2, &[1.0, 0.4, 0.4, 1.0]).cast(),
//!     rewards: DMatrix::from_diagonal_element(2, 2, 0.5),
//!     transmittance: 0.5,
//! };
//! let probe = search(&channel, 1.0, &Options::default())?;
//! let measurement = measure(&channel, &probe.amplitudes)?;
//! assert!((measurement.value - 0.838855408).abs() < 1e-8);
//! # Ok::<(), modecert_lossy::Error>(())
//! ```

mod allowance;
mod arrangement;
mod ascent;
mod channel;
mod choice;
mod cycle;
mod energy;
mod error;
mod gauge;
mod helstrom;
mod loss;
mod matrix;
mod measure;
mod polar;
mod reach;
mod search;
mod sectors;
mod starts;
#[cfg(test)]
mod testing;
mod work;

pub use allowance::MAX_DIMENSION;
pub use channel::{Channel, MAX_ANSWERS};
pub use error::Error;
pub use measure::{Measurement, measure};
pub use search::{Candidate, Options, search};
