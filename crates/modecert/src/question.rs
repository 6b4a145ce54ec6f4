//! A problem as a user gives it, on the command line, in a file or through the library.

use crate::error::{Error, Result};
use crate::input::{self, distribution, fraction, whole};
use crate::progress::Progress;
use crate::prove::{self, Bound, Options};
use modecert_check::check_modes;
use modecert_model::{
    Fraction, Loss, Modes, Probe, Problem, Scenario, Statement, Task, limits, printable,
};
use rug::Rational;
use std::path::{Path, PathBuf};

/// The most digits that may be asked for.
pub const MAX_DIGITS: u32 = 150;

/// The settings of a question, as flags and problem files name them.
pub const KEYS: [&str; 10] = [
    "modes",
    "scenario",
    "task",
    "nbar",
    "priors",
    "probe",
    "transmittance",
    "idler",
    "reference-nbar",
    "digits",
];

/// How well can these modes be told apart?
///
/// Modes, probes and numbers are written as on the command line, so that `"0.1"` and `"1/3"` stay exact.
#[derive(Clone, Debug)]
pub struct Question {
    pub(crate) modes: Option<Modes>,
    scenario: Option<Scenario>,
    task: Option<Task>,
    pub(crate) nbar: Option<Fraction>,
    priors: Option<Vec<Fraction>>,
    pub(crate) probe: Probe,
    pub(crate) transmittance: Option<Fraction>,
    idler: bool,
    pub(crate) reference_nbar: Option<Fraction>,
    pub(crate) options: Options,
    /// What was changed or guessed in reading the input.
    pub(crate) notes: Vec<String>,
    /// The files that it was read from.
    pub(crate) files: Vec<PathBuf>,
}

impl Question {
    /// The best probe for equally likely `modes`, such as `"fourier:3"` or `"gram:k.csv"`, with no loss.
    pub fn new(modes: &str, scenario: Scenario, task: Task) -> Result<Self> {
        Self {
            scenario: Some(scenario),
            task: Some(task),
            ..Self::blank()
        }
        .with("modes", modes)
    }

    /// Reads a problem file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        input::problem_file::read(path.as_ref())
    }

    /// The mean photon number.
    pub fn nbar(self, nbar: &str) -> Result<Self> {
        self.with("nbar", nbar)
    }

    /// The prior of each mode, as in `"0.8,0.2"`.
    pub fn priors(self, priors: &str) -> Result<Self> {
        self.with("priors", priors)
    }

    /// `"best"`, `"coherent"`, `"fock:M"` or `"weights:p0,p1,…"`.
    pub fn probe(self, probe: &str) -> Result<Self> {
        self.with("probe", probe)
    }

    /// t², the share of the power that arrives.
    pub fn transmittance(self, transmittance: &str) -> Result<Self> {
        self.with("transmittance", transmittance)
    }

    /// Under loss, lets the probe be entangled with an idler that the receiver keeps.
    pub fn idler(self) -> Self {
        Self {
            idler: true,
            ..self
        }
    }

    /// The mean photon number of a weak reference beam.
    pub fn reference_nbar(self, nbar: &str) -> Result<Self> {
        self.with("reference-nbar", nbar)
    }

    /// Asks for an interval no wider than 10^−digits. The default is 9.
    pub fn digits(self, digits: u32) -> Result<Self> {
        self.with("digits", &digits.to_string())
    }

    /// What was changed or guessed in reading the input, such as the repair of a rounded matrix.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Solves the problem, and proves an interval around its optimum.
    pub fn bound(&self) -> Result<Bound> {
        prove::bound(&self.problem()?, &self.options, &Progress::silent())
    }

    pub(crate) fn blank() -> Self {
        Self {
            modes: None,
            scenario: None,
            task: None,
            nbar: None,
            priors: None,
            probe: Probe::Best,
            transmittance: None,
            idler: false,
            reference_nbar: None,
            options: Options::default(),
            notes: Vec::new(),
            files: Vec::new(),
        }
    }

    pub(crate) fn with(mut self, key: &str, text: &str) -> Result<Self> {
        self.set(key, text, Path::new("")).map(|()| self)
    }

    /// Sets one of the [`KEYS`]. A file name in `text` is relative to `folder`.
    pub(crate) fn set(&mut self, key: &str, text: &str, folder: &Path) -> Result<()> {
        match key {
            "modes" => {
                self.modes = Some(input::modes::read(
                    text,
                    folder,
                    &mut self.notes,
                    &mut self.files,
                )?)
            }
            "scenario" => self.scenario = Some(input::choice(key, text, &input::SCENARIOS)?),
            "task" => self.task = Some(input::choice(key, text, &input::TASKS)?),
            "nbar" => self.nbar = Some(fraction(key, text)?),
            "priors" => self.priors = Some(distribution(key, text, &mut self.notes)?),
            "probe" => self.probe = input::probe(text, &mut self.notes)?,
            "transmittance" => self.transmittance = Some(fraction(key, text)?),
            "idler" => self.idler = input::choice(key, text, &[("true", true), ("false", false)])?,
            "reference-nbar" => self.reference_nbar = Some(fraction(key, text)?),
            "digits" => {
                self.options.digits = whole(key, text)?;
                limits::at_most("the number of digits", self.options.digits, MAX_DIGITS)?;
            }
            _ => {
                return Err(Error::input(format!(
                    "there is no setting `{}`",
                    printable(key, 40)
                )));
            }
        }
        Ok(())
    }

    /// The valid problem that the settings make up.
    pub(crate) fn problem(&self) -> Result<Problem> {
        let missing = |what: &str| Error::input(format!("the {what} missing"));
        let mut statement = Statement::new(
            self.modes.clone().ok_or_else(|| missing("modes are"))?,
            self.scenario
                .ok_or_else(|| missing("scenario (channel or source) is"))?,
            self.task
                .ok_or_else(|| missing("task (min-error or unambiguous) is"))?,
        );
        if self.idler && self.transmittance.is_none() {
            return Err(Error::input(
                "an idler matters only under loss: give a transmittance too",
            ));
        }
        let own_energy = match &self.probe {
            Probe::Fock(photons) => Some(Rational::from(*photons)),
            Probe::Weights(weights) => Some(Fraction::sum(
                (0u64..).zip(weights).map(|(n, p)| p.value().clone() * n),
            )?),
            _ => None,
        };
        statement.nbar = match (own_energy, &self.nbar) {
            (Some(own), Some(nbar)) if own > *nbar.value() => {
                let own = Fraction::from(own);
                return Err(Error::input(format!(
                    "the probe's mean photon number {own} is above nbar = {nbar}"
                )));
            }
            (own, nbar) => nbar.clone().filter(|_| own.is_none()),
        };
        statement.priors = self.priors.clone();
        statement.probe = self.probe.clone();
        statement.loss = self.transmittance.clone().map(|transmittance| Loss {
            transmittance,
            idler: self.idler,
        });
        statement.reference_nbar = self.reference_nbar.clone();
        let problem = Problem::new(statement)?;
        if matches!(problem.statement().modes, Modes::Two(_)) {
            check_modes(&problem).map_err(Error::input)?;
        }
        Ok(problem)
    }
}
