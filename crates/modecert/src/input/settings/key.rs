//! The names of the settings, which flags and problem files share.

use crate::error::Error;
use modecert_model::Part;

/// A setting of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Modes,
    Columns,
    Scenario,
    Task,
    Labels,
    MaxError,
    Inconclusive,
    FalseAlarm,
    Nbar,
    Priors,
    Probe,
    Transmittance,
    ModeTransmittance,
    Thermal,
    PhaseNoise,
    Idler,
    ReferenceNbar,
    Digits,
    TimeLimit,
}

/// Each setting with its name.
pub const KEYS: [(&str, Key); 19] = [
    ("modes", Key::Modes),
    ("columns", Key::Columns),
    ("scenario", Key::Scenario),
    ("task", Key::Task),
    ("labels", Key::Labels),
    ("max-error", Key::MaxError),
    ("inconclusive", Key::Inconclusive),
    ("false-alarm", Key::FalseAlarm),
    ("nbar", Key::Nbar),
    ("priors", Key::Priors),
    ("probe", Key::Probe),
    ("transmittance", Key::Transmittance),
    ("mode-transmittance", Key::ModeTransmittance),
    ("thermal", Key::Thermal),
    ("phase-noise", Key::PhaseNoise),
    ("idler", Key::Idler),
    ("reference-nbar", Key::ReferenceNbar),
    ("digits", Key::Digits),
    ("time-limit", Key::TimeLimit),
];

impl Key {
    pub fn name(self) -> &'static str {
        KEYS.iter()
            .find(|(_, key)| *key == self)
            .map_or("", |(name, _)| name)
    }

    /// Blames this setting for an error.
    pub fn fault(self, message: impl std::fmt::Display) -> Fault {
        Fault {
            key: self,
            error: Error::input(message),
        }
    }
}

/// Why some settings make up no problem, with the one that is to blame.
#[derive(Debug)]
pub struct Fault {
    pub key: Key,
    pub error: Error,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        fault.error
    }
}

impl Fault {
    /// The fault of a statement, whose limit came from the setting `limit`.
    pub fn of(fault: modecert_model::Fault, limit: Key) -> Self {
        let key = match fault.part {
            Part::Modes => Key::Modes,
            Part::Priors => Key::Priors,
            Part::Labels => Key::Labels,
            Part::Task => Key::Task,
            Part::Limit => limit,
            Part::Scenario => Key::Scenario,
            Part::Probe => Key::Probe,
            Part::Nbar => Key::Nbar,
            Part::Transmittance => Key::Transmittance,
            Part::ModeTransmittance => Key::ModeTransmittance,
            Part::Idler => Key::Idler,
            Part::ReferenceNbar => Key::ReferenceNbar,
        };
        key.fault(fault)
    }
}
