//! The ways in which the loop of a scenario ends.

use std::fmt;

/// Why a loop over photon numbers or sectors ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Closed,
    Saturated,
    NothingMissed,
    FoundBetter,
    NothingToRefine,
    Outdone,
    OutOfRounds,
    OutOfRungs,
    OutOfSectors,
    OutOfColumns,
    OutOfWork,
    PastHorizon,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Closed => "the bounds meet",
            Self::Saturated => "the value is at the ceiling",
            Self::NothingMissed => "no other photon number would improve the probe",
            Self::FoundBetter => "other photon numbers would improve the probe",
            Self::NothingToRefine => "no further photon number would narrow the gap",
            Self::Outdone => "it cannot beat the upper bound that is known",
            Self::OutOfRounds => "out of rounds",
            Self::OutOfRungs => "a certificate should hold no more rungs",
            Self::OutOfSectors => "a certificate should hold no more sectors",
            Self::OutOfColumns => "the probe may have no more photon numbers",
            Self::OutOfWork => "a larger program would take too long",
            Self::PastHorizon => "the next photon number is too large to try",
        })
    }
}
