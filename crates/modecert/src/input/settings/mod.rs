//! The settings of a question, each read into its type, and the valid problem that they make up.

pub mod key;
mod light;
pub mod task;
mod weights;

use super::modes::{self, ValidModes};
use super::note::Note;
use super::numbers::Source;
use super::words::{SCENARIOS, choice, fraction, list, seconds, whole};
use crate::error::{Error, Result};
use crate::job::{Job, MAX_DIGITS, Options};
use key::{Fault, Key};
use modecert_model::{Fraction, Labels, Limit, Probe, Scenario, StatedTask, Statement, limits};
use rug::Integer;
use std::path::{Path, PathBuf};
use weights::distribution;

const SWITCH: [(&str, bool); 2] = [("true", true), ("false", false)];

/// What was changed or guessed in reading the settings.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// Each with the setting that it is about.
    notes: Vec<(Key, Note)>,
    /// Their texts, for the library to lend.
    texts: Vec<String>,
}

impl Notes {
    /// A setting that is given again takes its earlier notes with it.
    fn replace(&mut self, key: Key, notes: Vec<Note>) {
        self.notes.retain(|(other, _)| *other != key);
        self.notes.extend(notes.into_iter().map(|note| (key, note)));
        self.texts = self.iter().map(|note| note.text.clone()).collect();
    }

    fn iter(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().map(|(_, note)| note)
    }

    pub fn all(&self) -> &[String] {
        &self.texts
    }
}

/// The settings that have been given so far.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub modes: Option<ValidModes>,
    /// Whether the file of the modes has one a column.
    pub columns: bool,
    pub scenario: Option<Scenario>,
    pub task: Option<StatedTask>,
    pub labels: Option<Vec<String>>,
    pub max_error: Option<Fraction>,
    pub inconclusive: Option<Fraction>,
    pub false_alarm: Option<Fraction>,
    pub nbar: Option<Fraction>,
    pub priors: Option<Vec<Fraction>>,
    pub probe: Option<Probe>,
    pub transmittance: Option<Fraction>,
    pub mode_transmittance: Option<Vec<Fraction>>,
    pub thermal: Option<Fraction>,
    pub phase_noise: Option<Fraction>,
    pub idler: bool,
    pub reference_nbar: Option<Fraction>,
    pub options: Options,
    pub notes: Notes,
    /// The files that they were read from.
    pub files: Vec<PathBuf>,
    /// The file and the variable of each setting that came from one.
    origins: Vec<(Key, String)>,
}

impl Inputs {
    /// Reads a setting as the command line spells it.
    pub fn set(&mut self, key: Key, text: &str) -> Result<()> {
        self.set_from(key, text, Path::new(""))
    }

    /// The same, where a file name in `text` is relative to `folder`.
    pub fn set_from(&mut self, key: Key, text: &str, folder: &Path) -> Result<()> {
        let name = key.name();
        let mut source = Source {
            folder: folder.into(),
            columns: self.columns && key == Key::Modes,
            ..Source::default()
        };
        match key {
            Key::Modes => self.modes = Some(modes::read(text, &mut source)?),
            Key::Columns => {
                let columns = choice(name, text, &SWITCH)?;
                if self.modes.is_some() && columns != self.columns {
                    return Err(Error::input(
                        "columns must be given before the modes are read",
                    ));
                }
                self.columns = columns;
            }
            Key::Scenario => self.scenario = Some(choice(name, text, &SCENARIOS)?),
            Key::Task => self.task = Some(task::read(text, &mut source)?),
            Key::Labels => self.labels = Some(task::labels(text)),
            Key::MaxError => self.max_error = Some(fraction(name, text)?),
            Key::Inconclusive => self.inconclusive = Some(fraction(name, text)?),
            Key::FalseAlarm => self.false_alarm = Some(fraction(name, text)?),
            Key::Nbar => self.nbar = Some(fraction(name, text)?),
            Key::Priors => self.priors = Some(distribution(name, text, &mut source.notes)?),
            Key::Probe => self.probe = Some(weights::probe(text, &mut source.notes)?),
            Key::Transmittance => self.transmittance = Some(fraction(name, text)?),
            Key::ModeTransmittance => {
                self.mode_transmittance = Some(
                    list(text)
                        .map(|item| fraction(name, item))
                        .collect::<Result<_>>()?,
                )
            }
            Key::Thermal => self.thermal = Some(fraction(name, text)?),
            Key::PhaseNoise => self.phase_noise = Some(fraction(name, text)?),
            Key::Idler => self.idler = choice(name, text, &SWITCH)?,
            Key::ReferenceNbar => self.reference_nbar = Some(fraction(name, text)?),
            Key::TimeLimit => self.options.time_limit = Some(seconds(name, text)?),
            Key::Digits => {
                let digits = whole(name, text)?;
                limits::at_most("the number of digits", digits, MAX_DIGITS)?;
                self.options.digits = digits;
            }
        }
        self.record(key, source);
        Ok(())
    }

    /// Takes in what the reading of a setting brought to light, in place of what an earlier one did.
    pub fn record(&mut self, key: Key, source: Source) {
        self.notes.replace(key, source.notes);
        self.files.extend(source.files);
        self.origins.retain(|(other, _)| *other != key);
        self.origins
            .extend(source.origin.map(|origin| (key, origin)));
    }

    /// What was read from each file, and from which variable.
    fn readings(&self, modes: &ValidModes) -> Vec<String> {
        let reading = |(key, origin): &(Key, String)| match (key, &self.task) {
            (Key::Task, Some(StatedTask::Rewards(table))) => {
                format!("the rewards of {} answers from {origin}", table[0].len())
            }
            _ if self.columns => format!("{} from the columns of {origin}", modes.size()),
            _ => format!("{} from {origin}", modes.size()),
        };
        self.origins.iter().map(reading).collect()
    }

    /// Refuses the settings of a question that has no energy to vary, for this `purpose`.
    pub fn require_free_energy(&self, purpose: &str) -> Result<()> {
        let owner = match (&self.probe, self.modes.as_ref().map(ValidModes::modes)) {
            (_, Some(modes)) if modes.are_sent_once() => "states that are sent once have their",
            (Some(Probe::Fock(_) | Probe::Weights(_)), _) => "a fock or weights probe fixes its",
            (Some(Probe::Best | Probe::Coherent) | None, _) => return Ok(()),
        };
        Err(Error::input(format!(
            "{owner} own energy, so there is none to {purpose}"
        )))
    }

    /// The valid problem that the settings make up, with how to solve it.
    pub fn job(&self) -> std::result::Result<Job, Fault> {
        let modes = self
            .modes
            .as_ref()
            .ok_or_else(|| Key::Modes.fault("the modes are missing"))?;
        let missing = || {
            Key::Task.fault("the task (min-error, unambiguous, exclude or rewards:FILE) is missing")
        };
        let (limit_key, limit) = self.limit()?.unzip();
        let mut statement = Statement::bare(
            modes.modes().clone(),
            self.task.clone().ok_or_else(missing)?,
        );
        statement.priors = self.priors.clone();
        statement.labels = self.labels.clone();
        statement.limit = limit;
        self.add_light(&mut statement, modes.count())?;
        simplify(&mut statement, modes.count());
        let problem = modes
            .problem(statement)
            .map_err(|fault| Fault::of(fault, limit_key.unwrap_or(Key::Task)))?;
        let mut notes: Vec<Note> = self.notes.iter().cloned().collect();
        let problem = modes.as_meant(problem, &mut notes).map_err(|error| Fault {
            key: Key::Modes,
            error,
        })?;
        let (warnings, text) = (
            notes
                .iter()
                .filter(|note| note.can_matter(&problem, self.options.digits)),
            |note: &Note| note.text.clone(),
        );
        Ok(Job {
            notes: notes.iter().map(text).collect(),
            warnings: warnings.map(text).collect(),
            readings: self.readings(modes),
            problem,
            labels: self.labels.clone(),
            options: self.options.clone(),
        })
    }

    /// The one limit that is given, if any, with its setting.
    fn limit(&self) -> std::result::Result<Option<(Key, Limit)>, Fault> {
        let limits = [
            (Key::MaxError, self.max_error.clone().map(Limit::MaxError)),
            (
                Key::Inconclusive,
                self.inconclusive.clone().map(Limit::Inconclusive),
            ),
            (
                Key::FalseAlarm,
                self.false_alarm.clone().map(Limit::FalseAlarm),
            ),
        ];
        let mut given = limits
            .into_iter()
            .filter_map(|(key, limit)| Some((key, limit?)));
        match (given.next(), given.next()) {
            (Some((first, _)), Some((second, _))) => Err(second.fault(format_args!(
                "{} and {} are both given, but a problem has at most one limit",
                first.name(),
                second.name()
            ))),
            (limit, _) => Ok(limit),
        }
    }
}

/// Writes a plain task as one, so that it keeps its fast path and the first version of the format.
fn simplify(statement: &mut Statement, count: &Integer) {
    if statement.task == StatedTask::MinError
        && matches!(&statement.limit, Some(Limit::MaxError(error)) if *error.value() == 0)
    {
        (statement.task, statement.limit) = (StatedTask::Unambiguous, None);
    }
    let is_plain = matches!(
        statement.task,
        StatedTask::MinError | StatedTask::Unambiguous
    ) && statement.limit.is_none();
    let all_differ = |words: &Vec<String>| {
        *count == words.len()
            && Labels::new(Some(words), words.len())
                .is_ok_and(|labels| labels.names.len() == words.len())
    };
    statement
        .labels
        .take_if(|words| is_plain && all_differ(words));
}
