//! The settings of a question, each read into its type, and the valid problem that they make up.

use super::key::{Fault, Key};
use super::modes::ValidModes;
use super::{SCENARIOS, TASKS, choice, distribution, fraction, whole};
use crate::error::Result;
use crate::job::{Job, MAX_DIGITS, Options};
use modecert_model::{Fraction, Loss, Probe, Scenario, Statement, Task, limits};
use rug::Rational;
use std::path::{Path, PathBuf};

/// What was changed or guessed in reading the settings.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    texts: Vec<String>,
    /// The setting that each is about.
    keys: Vec<Key>,
}

impl Notes {
    /// A setting that is given again takes its earlier notes with it.
    fn replace(&mut self, key: Key, texts: Vec<String>) {
        let earlier = self.keys.drain(..).zip(self.texts.drain(..));
        let kept = earlier.filter(|(other, _)| *other != key);
        (self.keys, self.texts) = kept
            .chain(texts.into_iter().map(|text| (key, text)))
            .unzip();
    }

    pub fn all(&self) -> &[String] {
        &self.texts
    }
}

/// The settings that have been given so far.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub modes: Option<ValidModes>,
    pub scenario: Option<Scenario>,
    pub task: Option<Task>,
    pub nbar: Option<Fraction>,
    pub priors: Option<Vec<Fraction>>,
    pub probe: Option<Probe>,
    pub transmittance: Option<Fraction>,
    pub idler: bool,
    pub reference_nbar: Option<Fraction>,
    pub options: Options,
    pub notes: Notes,
    /// The files that they were read from.
    pub files: Vec<PathBuf>,
}

impl Settings {
    /// Reads a setting as the command line spells it.
    pub fn set(&mut self, key: Key, text: &str) -> Result<()> {
        self.set_from(key, text, Path::new(""))
    }

    /// The same, where a file name in `text` is relative to `folder`.
    pub fn set_from(&mut self, key: Key, text: &str, folder: &Path) -> Result<()> {
        let (name, mut notes) = (key.name(), Vec::new());
        match key {
            Key::Modes => {
                self.modes = Some(super::modes::read(
                    text,
                    folder,
                    &mut notes,
                    &mut self.files,
                )?)
            }
            Key::Scenario => self.scenario = Some(choice(name, text, &SCENARIOS)?),
            Key::Task => self.task = Some(choice(name, text, &TASKS)?),
            Key::Nbar => self.nbar = Some(fraction(name, text)?),
            Key::Priors => self.priors = Some(distribution(name, text, &mut notes)?),
            Key::Probe => self.probe = Some(super::probe(text, &mut notes)?),
            Key::Transmittance => self.transmittance = Some(fraction(name, text)?),
            Key::Idler => self.idler = choice(name, text, &[("true", true), ("false", false)])?,
            Key::ReferenceNbar => self.reference_nbar = Some(fraction(name, text)?),
            Key::Digits => {
                let digits = whole(name, text)?;
                limits::at_most("the number of digits", digits, MAX_DIGITS)?;
                self.options.digits = digits;
            }
        }
        self.notes.replace(key, notes);
        Ok(())
    }

    /// Whether the probe takes its energy from `nbar`, and does not fix its own.
    pub fn has_free_energy(&self) -> bool {
        matches!(self.probe, None | Some(Probe::Best | Probe::Coherent))
    }

    /// The valid problem that the settings make up, with how to solve it.
    pub fn job(&self) -> std::result::Result<Job, Fault> {
        let missing = |key: Key, what: &str| key.fault(format_args!("the {what} missing"));
        let modes = self
            .modes
            .as_ref()
            .ok_or_else(|| missing(Key::Modes, "modes are"))?;
        let scenario = self
            .scenario
            .ok_or_else(|| missing(Key::Scenario, "scenario (channel or source) is"))?;
        let task = self
            .task
            .ok_or_else(|| missing(Key::Task, "task (min-error or unambiguous) is"))?;
        let mut statement = Statement::new(modes.modes().clone(), scenario, task);
        statement.loss = self.loss()?;
        statement.nbar = self.stated_nbar()?;
        statement.priors = self.priors.clone();
        statement.probe = self.probe.clone().unwrap_or(Probe::Best);
        statement.reference_nbar = self.reference_nbar.clone();
        Ok(Job {
            problem: modes.problem(statement)?,
            options: self.options.clone(),
            notes: self.notes.all().to_vec(),
        })
    }

    fn loss(&self) -> std::result::Result<Option<Loss>, Fault> {
        if self.idler && self.transmittance.is_none() {
            return Err(
                Key::Idler.fault("an idler matters only under loss: give a transmittance too")
            );
        }
        Ok(self.transmittance.clone().map(|transmittance| Loss {
            transmittance,
            idler: self.idler,
        }))
    }

    /// A probe that fixes its own energy states none, but must keep to an `nbar` that is given.
    fn stated_nbar(&self) -> std::result::Result<Option<Fraction>, Fault> {
        let own = match &self.probe {
            Some(Probe::Fock(photons)) => Rational::from(*photons),
            Some(Probe::Weights(weights)) => {
                let moments = (0u64..).zip(weights).map(|(n, p)| p.value().clone() * n);
                Fraction::sum(moments).map_err(|error| Key::Probe.fault(error))?
            }
            _ => return Ok(self.nbar.clone()),
        };
        match &self.nbar {
            Some(nbar) if own > *nbar.value() => {
                let own = Fraction::from(own);
                Err(Key::Probe.fault(format_args!(
                    "the probe's mean photon number {own} is above nbar = {nbar}"
                )))
            }
            _ => Ok(None),
        }
    }
}
