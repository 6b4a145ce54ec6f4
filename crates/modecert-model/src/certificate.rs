//! The certificate format, as plain data. Nothing in it is trusted until the checker has seen it.

use crate::{Error, Fraction, Matrix, Problem, State, limits};
use serde::{Deserialize, Serialize};

/// A problem, a claim about its optimum, and a proof of the claim.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: Format,
    /// The physical problem.
    pub problem: Problem,
    /// The interval that is said to contain the optimum.
    pub claim: Claim,
    /// Why it does.
    pub proof: Proof,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Format {
    name: String,
    version: u32,
}

const NAME: &str = "modecert";
/// The newest version of the format.
const NEWEST: u32 = 3;
/// The first version whose allowance of work follows the dimensions of the problem.
const SIZED: u32 = 3;
/// Any problem with more modes, states or dimensions than this may be written in that version, for its allowance.
const SMALL: usize = 16;

impl Format {
    /// The oldest version that can state the problem and its proof, so that the checkers attached to papers can
    /// read as much as possible.
    fn of(problem: &Problem, proof: &Proof) -> Self {
        let has_later_rule = matches!(proof.lower.rule, LowerRule::Bursts { .. })
            || matches!(
                proof.upper.rule,
                UpperRule::Source { smooth: true, .. }
                    | UpperRule::Milder { .. }
                    | UpperRule::Diluted { .. }
            );
        let is_first = problem.plain_task().is_some()
            && !problem.statement().modes.are_sent_once()
            && !has_later_rule;
        let is_large =
            |state: &State| state.dimension().max(state.width()) > limits::SMALL_DIMENSION;
        let is_third = (problem.game().is_some() && *problem.count() > limits::GAME_MODES)
            || states(problem).iter().any(is_large)
            || problem.statement().modes.gaussian().is_some()
            || problem.statement().mode_transmittance.is_some()
            || problem.statement().modes.devices().is_some()
            || matches!(
                proof.lower.rule,
                LowerRule::Counted(_) | LowerRule::Devices { .. }
            )
            || matches!(proof.upper.rule, UpperRule::Devices { .. })
            || matches!(&proof.upper.rule, UpperRule::Diluted { turns, falls, .. } if turns.is_some() || falls.is_some())
            || [&proof.lower.basis, &proof.upper.basis]
                .iter()
                .any(|basis| matches!(basis, Basis::Kets | Basis::Fock(_)));
        Self {
            name: NAME.into(),
            version: match (is_third, is_first) {
                (true, _) => 3,
                (false, false) => 2,
                (false, true) => 1,
            },
        }
    }
}

fn states(problem: &Problem) -> &[State] {
    problem.statement().modes.states().unwrap_or_default()
}

fn is_small(problem: &Problem) -> bool {
    *problem.count() <= SMALL
        && states(problem)
            .iter()
            .all(|state| state.dimension() <= SMALL)
}

/// lower ≤ optimum ≤ upper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// A success probability that can be reached.
    pub lower: Fraction,
    /// A success probability that cannot be exceeded.
    pub upper: Fraction,
}

/// Two independent proofs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// A probe and a measurement.
    pub lower: LowerProof,
    /// Witnesses, and a line above what they allow.
    pub upper: UpperProof,
}

/// The proof of the lower bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LowerProof {
    /// The bits that the check needs.
    pub precision: u32,
    /// What the strategies are written in.
    pub basis: Basis,
    /// The probe's weights. Empty if the problem or the rule fixes the probe.
    pub probe: Vec<Weight>,
    /// The measurement.
    pub rule: LowerRule,
}

/// The proof of the upper bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UpperProof {
    /// The bits that the check needs.
    pub precision: u32,
    /// What the witnesses are written in.
    pub basis: Basis,
    /// The line, which the best probe needs and a fixed probe does not have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<Line>,
    /// λ, the price of the costs in a game that has a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multiplier: Option<Fraction>,
    /// The witnesses.
    pub rule: UpperRule,
}

/// What the rows of a witness or a strategy stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    /// Groups of identical modes, in which each mode occurs once.
    Groups(Vec<Vec<usize>>),
    /// The eigenspaces of a symmetric family with uniform priors.
    Eigenspaces,
    /// The basis in which states are written.
    States,
    /// The kets that the states are sums of.
    Kets,
    /// For Gaussian states, the Fock states of at most so many photons in all.
    Fock(u64),
}

/// The weight of one photon number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Weight {
    /// Photons in the signal.
    pub photons: u64,
    /// Photons in a weak reference beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<u64>,
    /// The probability.
    pub weight: Fraction,
}

/// intercept + slope · n + reference_slope · r bounds what n signal and r reference photons earn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    /// x.
    pub intercept: Fraction,
    /// y.
    pub slope: Fraction,
    /// z, with a weak reference only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_slope: Option<Fraction>,
    /// The photon numbers at which the line is tested. They rise from 0 to the cutoff.
    pub rungs: Vec<u64>,
}

/// Witnesses, by what the receiver learns for free.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum UpperRule {
    /// One sector.
    Channel(Witness),
    /// The number of photons received.
    Source {
        /// Rising photon numbers, each with a witness that serves the smaller ones too.
        sectors: Vec<(u64, Witness)>,
        /// Binomial and Poisson sums run over the photon numbers below this.
        depth: u64,
        /// Whether a gap between rungs may also pass by the little that a heavy loss lets the value bend.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        smooth: bool,
    },
    /// The number of photons lost: witnesses for 0, 1, 2, …
    Idler(Vec<Witness>),
    /// The same, for only the last part of the loss.
    Milder {
        /// η′, the transmittance of that part.
        transmittance: Fraction,
        /// Witnesses for 0, 1, 2, … photons lost in it.
        sectors: Vec<Witness>,
    },
    /// The number of photons lost, with witnesses that change slowly or not at all.
    Diluted {
        /// One matrix Y, or one for each rung.
        witnesses: Vec<Matrix>,
        /// ρ, the most by which Y falls from one number to the next, as a share of itself.
        drift: Fraction,
        /// θ, the angle in radians by which each lost photon turns the witness, for each group.
        #[serde(skip_serializing_if = "Option::is_none")]
        turns: Option<Vec<Fraction>>,
        /// In place of ρ, for each gap between rungs: s, the most by which Y falls there, as a multiple of I.
        #[serde(skip_serializing_if = "Option::is_none")]
        falls: Option<Vec<Fraction>>,
    },
    /// The number of photons in signal and reference together.
    Reference {
        /// Witnesses for the totals 0, 1, 2, …
        sectors: Vec<Witness>,
        /// The witness for every larger total.
        shared: Witness,
        /// Whether signal and reference trade places, as they may where the modes differ only in phase.
        mirrored: bool,
    },
    /// One sector, for devices.
    Devices {
        /// Y.
        witness: Matrix,
        /// For each pair i < j of groups, a bound on the norm of U_i†U_j.
        norms: Vec<Fraction>,
    },
}

/// A linear function of the Gram matrix that no measurement exceeds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Witness {
    /// The diagonal matrix of the best rewards.
    Ceiling,
    /// A Hermitian matrix Y over the groups, or Z for states.
    Matrix(Matrix),
    /// N times the eigenvalue of Y on each eigenspace.
    Spectrum(Vec<Fraction>),
    /// For states with forbidden answers.
    Penalised {
        /// Z.
        matrix: Matrix,
        /// t, what a forbidden answer is fined.
        penalty: Fraction,
    },
}

/// Measurements, by what the receiver measures first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum LowerRule {
    /// Nothing: the states are pure.
    Channel(Strategy),
    /// The number of photons received.
    Source {
        /// Rising photon numbers, each with a strategy whose value the larger ones reach too.
        sectors: Vec<(u64, Strategy)>,
        /// Binomial and Poisson sums run over the photon numbers below this.
        depth: u64,
    },
    /// The number of photons lost, rising.
    Idler(Vec<(u64, Strategy)>),
    /// Behind a loss that differs between the modes, the number of photons received, rising.
    Counted(Vec<(u64, Strategy)>),
    /// The number of photons in signal and reference together, rising.
    Reference(Vec<(u64, Strategy)>),
    /// Nothing: a coherent probe stays pure under loss.
    Coherent(Strategy),
    /// Whether the idler says that a coherent pulse was sent, and not the vacuum.
    Bursts {
        /// The chance of a pulse, which then has the energy n̄ over this.
        share: Fraction,
        /// The measurement of a pulse.
        strategy: Strategy,
    },
    /// Nothing: one measurement of the mixed states behind a loss.
    Mixed {
        /// The phase of the amplitude of 0, 1, 2, … photons, in radians.
        phases: Vec<Fraction>,
        /// One measurement vector a column, over the states of n photons in group i, at row n·N + i.
        vectors: Matrix,
        /// The group that is guessed for each column, or in a game its answer.
        outcomes: Vec<usize>,
    },
    /// Nothing: with the idler, the states behind devices are pure.
    Devices {
        /// For each weight of the probe a matrix V, whose VV† is the state of so many photons, but for its trace.
        states: Vec<Matrix>,
        /// The measurement.
        strategy: Strategy,
    },
}

/// A measurement of pure states.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Strategy {
    /// Minimum error: column j holds the vector of outcome j, written in the states.
    Vectors(Matrix),
    /// Unambiguous: the chance of recognising each state.
    Recognise {
        /// s_j, for each group.
        chances: Vec<Fraction>,
        /// Rising numbers of groups that are never recognised, among which exact dependences are to be found.
        dependent: Vec<usize>,
    },
    /// The best measurement of symmetric states, whose value has a closed form.
    Symmetric,
    /// A game: vectors that each name an answer.
    Answers(Answers),
    /// A game: always the rest answer.
    Rest,
}

/// A measurement in a game. What its vectors leave over goes to the rest answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answers {
    /// One measurement vector a column, written in the states of the groups, or in the basis of states.
    pub vectors: Matrix,
    /// The answer of each column.
    pub outcomes: Vec<usize>,
    /// With forbidden answers: the vectors of each answer are within 2^−drift of exact zeros.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drift: Option<u32>,
}

impl Certificate {
    /// A certificate in the oldest version that can hold it.
    pub fn new(problem: Problem, claim: Claim, proof: Proof) -> Self {
        Self {
            format: Format::of(&problem, &proof),
            problem,
            claim,
            proof,
        }
    }

    /// Whether its allowance of work follows the dimensions of its problem, as well as its length.
    pub fn is_sized(&self) -> bool {
        self.format.version >= SIZED
    }

    /// Raises its version until it [is sized](Self::is_sized), unless the problem is too small for that.
    pub fn make_sized(&mut self) {
        if !is_small(&self.problem) {
            self.format.version = self.format.version.max(SIZED);
        }
    }

    /// Reads a certificate strictly: an unknown or repeated key, or another version, is an error.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: Format,
        }
        Self::within_limits(bytes)?;
        if matches!(
            bytes,
            [0xef, 0xbb, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]
        ) {
            return Err(Error::Format(
                "it was saved with a byte-order mark, and must be plain UTF-8".into(),
            ));
        }
        let Format { name, version } =
            Error::reading(|| serde_json::from_slice::<Header>(bytes))?.format;
        if name != NAME || !(1..=NEWEST).contains(&version) {
            return Err(Error::Format(format!(
                "unknown format `{name}` version {version}; this modecert reads versions 1 to {NEWEST}"
            )));
        }
        let certificate: Self = Error::reading(|| serde_json::from_slice(bytes))?;
        let needed = Format::of(&certificate.problem, &certificate.proof).version;
        let is_raised = needed < SIZED && version == SIZED && !is_small(&certificate.problem);
        if version != needed && !is_raised {
            return Err(Error::Format(format!(
                "this problem and proof are written as version {needed}, not {version}"
            )));
        }
        // Serde also takes an array for an object and null for an absent key. Each value has one spelling here.
        let written: serde_json::Value = Error::reading(|| serde_json::from_slice(bytes))?;
        if written != Error::reading(|| serde_json::to_value(&certificate))? {
            return Err(Error::Format(
                "a value is not written in the form that the format gives it".into(),
            ));
        }
        Ok(certificate)
    }

    /// Refuses a file that is too large to be read as a certificate.
    pub fn within_limits(bytes: &[u8]) -> Result<(), Error> {
        limits::at_most(
            "the bytes in a certificate",
            bytes.len(),
            limits::FILE_BYTES,
        )?;
        limits::at_most(
            "the commas in a certificate",
            bytes.iter().filter(|&&b| b == b',').count(),
            limits::COMMAS,
        )
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }
}
