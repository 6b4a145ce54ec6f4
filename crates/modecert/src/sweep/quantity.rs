//! What a sweep can vary.

use crate::error::{Error, Result};
use crate::input::modes::ValidModes;
use crate::input::settings::Inputs;
use crate::input::settings::key::Key;
use crate::input::words::choice;
use crate::input::written::Written;
use crate::job::Job;
use modecert_model::{Fraction, Modes};
use rug::Rational;

/// What a sweep varies. It parses from the name of its flag, such as `"nbar"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The mean photon number n̄.
    Energy,
    /// n̄/(ℓ + 1), for `dps:ℓ`.
    EnergyPerPulse,
    /// t², the share of the power that arrives.
    Transmittance,
    /// The mean photon number of a weak reference beam.
    Reference,
    /// K in `two:K`.
    Overlap,
    /// The chance of a wrong answer that is allowed.
    MaxError,
    /// The least chance of declining.
    Inconclusive,
    /// The chance of a false alarm that is allowed.
    FalseAlarm,
    /// The thermal photons that are added to each mode.
    Thermal,
    /// The standard deviation of a random phase.
    PhaseNoise,
}

impl std::str::FromStr for Quantity {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choice(
            "quantity",
            name,
            &Self::ALL.map(|quantity| (quantity.flag().trim_start_matches('-'), quantity)),
        )
    }
}

impl Quantity {
    pub(crate) const ALL: [Self; 10] = [
        Self::Energy,
        Self::EnergyPerPulse,
        Self::Transmittance,
        Self::Reference,
        Self::Overlap,
        Self::MaxError,
        Self::Inconclusive,
        Self::FalseAlarm,
        Self::Thermal,
        Self::PhaseNoise,
    ];

    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::Energy => "--nbar",
            Self::EnergyPerPulse => "--per-pulse",
            Self::Transmittance => "--transmittance",
            Self::Reference => "--reference-nbar",
            Self::Overlap => "--overlap",
            Self::MaxError => "--max-error",
            Self::Inconclusive => "--inconclusive",
            Self::FalseAlarm => "--false-alarm",
            Self::Thermal => "--thermal",
            Self::PhaseNoise => "--phase-noise",
        }
    }

    /// Its column in a table.
    pub(crate) fn column(self) -> String {
        self.flag().trim_start_matches('-').replace('-', "_")
    }

    /// Its label on an axis.
    pub fn label(self) -> &'static str {
        match self {
            Self::Energy => "mean photon number n̄",
            Self::EnergyPerPulse => "energy per pulse μ",
            Self::Transmittance => "transmittance t²",
            Self::Reference => "mean photon number of the reference",
            Self::Overlap => "overlap k",
            Self::MaxError => "error probability allowed",
            Self::Inconclusive => "inconclusive probability",
            Self::FalseAlarm => "false-alarm probability",
            Self::Thermal => "thermal photons N",
            Self::PhaseNoise => "phase noise σ (rad)",
        }
    }

    /// Whether the optimum is proved never to fall as it grows, or else never to rise. `None` if it may do both.
    pub(crate) fn helps(self) -> Option<bool> {
        match self {
            Self::Energy
            | Self::EnergyPerPulse
            | Self::Transmittance
            | Self::Reference
            | Self::MaxError
            | Self::FalseAlarm => Some(true),
            Self::Inconclusive | Self::Thermal | Self::PhaseNoise => Some(false),
            Self::Overlap => None,
        }
    }

    /// The setting that it changes.
    pub(crate) fn key(self) -> Key {
        match self {
            Self::Energy | Self::EnergyPerPulse => Key::Nbar,
            Self::Transmittance => Key::Transmittance,
            Self::Reference => Key::ReferenceNbar,
            Self::Overlap => Key::Modes,
            Self::MaxError => Key::MaxError,
            Self::Inconclusive => Key::Inconclusive,
            Self::FalseAlarm => Key::FalseAlarm,
            Self::Thermal => Key::Thermal,
            Self::PhaseNoise => Key::PhaseNoise,
        }
    }

    /// Finds a fault that every point of a sweep would share, or else gives the job of one point.
    pub(crate) fn check(self, written: &Written) -> Result<Job> {
        if self.key() == Key::Nbar {
            written.settings.require_free_energy("sweep")?;
        }
        // 1 is valid for every quantity.
        let mut trial = written.clone();
        self.set(
            trial.overridden(self.key()),
            &Fraction::decimal(1.into(), 0),
        )?;
        trial.job()
    }

    pub(crate) fn set(self, settings: &mut Inputs, value: &Fraction) -> Result<()> {
        match (self, settings.modes.as_ref().map(ValidModes::modes)) {
            (Self::Energy, _) => settings.nbar = Some(value.clone()),
            (Self::EnergyPerPulse, Some(Modes::Dps(length))) => {
                settings.nbar = Some(Rational::from(value.value() * (length + 1)).into())
            }
            (Self::EnergyPerPulse, _) => {
                return Err(Error::input(
                    "the energy per pulse is supported only for dps modes",
                ));
            }
            (Self::Transmittance, _) => settings.transmittance = Some(value.clone()),
            (Self::MaxError, _) => settings.max_error = Some(value.clone()),
            (Self::Inconclusive, _) => settings.inconclusive = Some(value.clone()),
            (Self::FalseAlarm, _) => settings.false_alarm = Some(value.clone()),
            (Self::Thermal, _) => settings.thermal = Some(value.clone()),
            (Self::PhaseNoise, _) => settings.phase_noise = Some(value.clone()),
            (Self::Reference, _) => settings.reference_nbar = Some(value.clone()),
            (Self::Overlap, None | Some(Modes::Two(_))) => {
                settings.modes = Some(ValidModes::new(Modes::Two(value.to_string().parse()?))?)
            }
            (Self::Overlap, _) => {
                return Err(Error::input(
                    "a sweep of the overlap is supported only for two modes",
                ));
            }
        }
        Ok(())
    }
}
