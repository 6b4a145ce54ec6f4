//! A problem as it is written.

use crate::{Fault, Fraction, Limit, Modes, Part, StatedTask};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// Whether the receiver shares a phase reference with the light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scenario {
    /// It does: the probe is a pure superposition of photon numbers.
    Channel,
    /// It does not: the probe is a mixture of photon numbers.
    Source,
}

/// The state of the light that is sent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Probe {
    /// The best state with at most `nbar` photons on average.
    Best,
    /// The coherent state with `nbar` photons on average.
    Coherent,
    /// Exactly this many photons.
    Fock(u64),
    /// These weights p_0, p_1, … on the photon numbers. In the channel scenario the state is Σ √p_n |n⟩,
    /// or Σ √p_n |n⟩|n⟩ with an idler.
    Weights(Vec<Fraction>),
}

/// Loss between the modes and the receiver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Loss {
    /// t², the share of the power that arrives.
    pub transmittance: Fraction,
    /// Whether the probe may be entangled with an idler that the receiver keeps.
    pub idler: bool,
}

impl Loss {
    /// Refuses factors on the transmittance that are not one from 0 to 1 for each of so many modes.
    pub fn test_factors(factors: &[Fraction], count: &Integer) -> Result<(), Fault> {
        let (part, given) = (Part::ModeTransmittance, factors.len());
        part.require(
            *count == given,
            format_args!("there are {count} modes, but {given} mode transmittances"),
        )?;
        factors.iter().try_for_each(|factor| {
            part.require(
                (0..=1).contains(factor.value()),
                format_args!("a mode's transmittance must lie in [0, 1], but one is {factor:.60}"),
            )
        })
    }
}

/// A problem as it is written, which [`Problem::new`] validates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Statement {
    /// The modes.
    pub modes: Modes,
    /// The prior of each mode. Uniform if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priors: Option<Vec<Fraction>>,
    /// The label of each mode. Each is its own if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
    /// The scenario. States that are sent once have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenario: Option<Scenario>,
    /// The task.
    pub task: StatedTask,
    /// The limit on the receiver's answers, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The probe. States that are sent once have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probe: Option<Probe>,
    /// The mean photon number of the best or the coherent probe.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nbar: Option<Fraction>,
    /// The loss, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Loss>,
    /// A factor on the transmittance for each mode. The products must not all be equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode_transmittance: Option<Vec<Fraction>>,
    /// The limit on the mean photon number of the reference beam. A classical reference if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_nbar: Option<Fraction>,
}

impl Statement {
    /// The best probe for equally likely modes with no loss. Set `nbar`, or another probe.
    pub fn new(modes: Modes, scenario: Scenario, task: impl Into<StatedTask>) -> Self {
        Self {
            scenario: Some(scenario),
            probe: Some(Probe::Best),
            ..Self::bare(modes, task)
        }
    }

    /// Equally likely modes with no scenario and no probe, as suits states that are sent once.
    pub fn bare(modes: Modes, task: impl Into<StatedTask>) -> Self {
        Self {
            modes,
            priors: None,
            labels: None,
            scenario: None,
            task: task.into(),
            limit: None,
            probe: None,
            nbar: None,
            loss: None,
            mode_transmittance: None,
            reference_nbar: None,
        }
    }
}
