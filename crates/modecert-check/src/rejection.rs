//! Every reason for which a certificate is not accepted.

/// Why a certificate is not accepted. Modes, groups and eigenspaces are numbered from 0, as in the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is described by its message")]
pub enum Rejection {
    #[error(transparent)]
    Input(#[from] modecert_model::Error),
    #[error("the overlap matrix K is not positive semidefinite, so no modes have these overlaps")]
    IndefiniteModes,
    #[error("the proof is malformed: {0}")]
    Malformed(&'static str),
    #[error("the {0} rule does not apply to this problem")]
    WrongRule(&'static str),
    #[error("{what} has size {found}, where {expected} is needed")]
    Dimension {
        what: &'static str,
        found: usize,
        expected: usize,
    },
    #[error("modes {0} and {1} are grouped, but are not shown to be identical")]
    NotIdentical(usize, usize),
    #[error(
        "modes {0} and {1} are grouped, but K is only assumed valid, and their rows are not shown to agree"
    )]
    RowsDiffer(usize, usize),
    #[error("eigenspaces need psk or dps modes and uniform priors, and a plain task")]
    NotSymmetric,
    #[error("{0} is negative")]
    Negative(&'static str),
    #[error("the witness is not Hermitian")]
    NotHermitian,
    #[error("the witness is not shown to be positive definite")]
    IndefiniteWitness,
    #[error("the witness does not cover the prior of group {0}")]
    PriorNotCovered(usize),
    #[error("the witness does not cover answer {0}")]
    AnswerNotCovered(usize),
    #[error("answer {0} is not shown to avoid the modes for which it is forbidden")]
    ForbiddenAnswer(usize),
    #[error("the strategy is not shown to keep to the limit on its answers")]
    OverLimit,
    #[error(
        "state {0} is not shown to be positive semidefinite; a singular one may be given by kets"
    )]
    IndefiniteState(usize),
    #[error("state {0} is not shown to keep the uncertainty relation")]
    Uncertainty(usize),
    #[error("the witnesses fall faster than their drift allows, above {0} lost photons")]
    DriftTooSmall(u64),
    #[error("the devices of groups {0} and {1} are not shown to overlap by less than their norm")]
    NormTooSmall(usize, usize),
    #[error("the eigenspace witness is too small")]
    SpectrumTooSmall,
    #[error("the line falls below what can be earned {0}")]
    LineTooLow(String),
    #[error("the probe's weights do not sum to 1")]
    NotNormalised,
    #[error("the probe's {0} has more photons on average than the problem allows")]
    TooMuchEnergy(&'static str),
    #[error("the measurement is not shown to sum to at most the identity")]
    NotAMeasurement,
    #[error("the chances of recognition are not shown to be reachable without error")]
    NotUnambiguous,
    #[error("the dependences among the states have no closed form that the checker can follow")]
    DependenceUndecided,
    #[error("the claimed {side} bound {claimed} does not follow: the proof gives {proved}")]
    ClaimTooStrong {
        side: &'static str,
        claimed: String,
        proved: String,
    },
    #[error("the bounds cross: the lower one, {lower}, is above the upper one, {upper}")]
    Crossed { lower: String, upper: String },
    #[error("in sector {0}, {1}")]
    InSector(u64, Box<Rejection>),
}

impl Rejection {
    /// The reason, without the sector in which it arose.
    pub fn reason(&self) -> &Self {
        if let Self::InSector(_, reason) = self {
            reason
        } else {
            self
        }
    }

    pub(crate) fn in_sector(sector: u64) -> impl Fn(Self) -> Self {
        move |reason| Self::InSector(sector, reason.into())
    }
}

pub(crate) type Result<T> = std::result::Result<T, Rejection>;

/// Rejects unless `holds`. Conditions are always written in the form that accepts.
pub(crate) fn require(holds: bool, otherwise: Rejection) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(crate) fn dimension(what: &'static str, found: usize, expected: usize) -> Result<()> {
    require(
        found == expected,
        Rejection::Dimension {
            what,
            found,
            expected,
        },
    )
}
