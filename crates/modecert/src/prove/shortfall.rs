//! The reasons for which an interval may stay wide.

use modecert_solve::{Cutoff, WIDE_MODES};
use std::fmt;

/// Why an interval is wider than was asked.
#[derive(Clone, Debug)]
pub enum Shortfall {
    /// The widest floats, which have this many bits, were not enough.
    Precision(u32),
    DoublesOnly,
    Devices,
    /// The solver named a limit of its own.
    TooLarge(&'static str),
    Clarabel,
    Truncated,
    /// Gaussian states pass their largest block.
    Block(Cutoff),
    TimeLimit,
    Dependence,
    /// A side has only the blind guess or the ceiling, because of this fault.
    Unsolved(String),
    /// A narrower proof does not fit in a certificate, for this reason.
    Refused(String),
    /// Loss with no idler.
    TwoProblems {
        /// Whether the setting has a heuristic search at all.
        has_search: bool,
        cutoff: Option<usize>,
        too_large: bool,
    },
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Precision(bits) => write!(f, "the solver got no closer with floats of up to {bits} bits"),
            Self::DoublesOnly => write!(f, "more than {WIDE_MODES} modes with no symmetry are solved in double precision only"),
            Self::Devices => f.write_str("the search for the probe of devices works in double precision, and got no closer"),
            Self::TooLarge(limit) => f.write_str(limit),
            Self::Clarabel => f.write_str("Clarabel works in double precision and got no closer"),
            Self::Truncated => f.write_str("the proof would need more photon numbers than the solver's limit"),
            Self::Block(Cutoff { photons, .. }) => {
                match photons {
                    0 => f.write_str("the light is far too bright for any block of Fock states that a proof can hold")?,
                    _ => write!(
                        f,
                        "the largest block of Fock states that this proof can hold has at most {photons} photons in all modes \
                         together, and the light has too much weight beyond that"
                    )?,
                }
                f.write_str(". With no phase noise, a displacement common to all states changes nothing, so you may subtract their mean")
            }
            Self::Refused(reason) => write!(f, "a narrower proof was found, but cannot be written: {reason}"),
            Self::TimeLimit => f.write_str("the time limit was reached"),
            Self::Dependence => f.write_str(
                "some states are linearly dependent in a way that has no short closed form, and only \
                 an exact dependence lets the others be recognised",
            ),
            Self::Unsolved(fault) => write!(f, "no solver's proof could be used: {fault}"),
            Self::TwoProblems { has_search, cutoff, too_large } => {
                f.write_str(
                    "the two bounds belong to different problems. The lower one is what an explicit \
                     probe and measurement earn, and the upper one holds even with an idler, which \
                     can only help",
                )?;
                match cutoff {
                    _ if !has_search => f.write_str(
                        ". Where the losses differ, only coherent light and receivers that count photons are tried, so the \
                         lower one may also lie well below what can be earned with no idler",
                    ),
                    Some(photons) => write!(f, ". The probe was also held to a cutoff of {photons}"),
                    None if *too_large => f.write_str(". The problem is also too large for the heuristic search"),
                    None => Ok(()),
                }
            }
        }
    }
}
