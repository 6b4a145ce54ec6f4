//! A problem as a program asks it, through the library.

use crate::bound::Bound;
use crate::error::Result;
use crate::input::key::Key;
use crate::input::problem_file::Written;
use crate::input::settings::Settings;
use crate::progress::Progress;
use crate::prove;
use modecert_model::{Scenario, Task};
use std::path::Path;

/// How well can these modes be told apart?
///
/// Modes, probes and numbers are written as on the command line, so that `"0.1"` and `"1/3"` stay exact.
#[derive(Clone, Debug)]
pub struct Question {
    pub(crate) settings: Settings,
}

impl Question {
    /// The best probe for equally likely `modes`, such as `"fourier:3"` or `"gram:k.csv"`, with no loss.
    pub fn new(modes: &str, scenario: Scenario, task: Task) -> Result<Self> {
        let settings = Settings {
            scenario: Some(scenario),
            task: Some(task.into()),
            ..Settings::default()
        };
        Self { settings }.with(Key::Modes, modes)
    }

    /// A question about `modes` whose task is still to be given, as is its scenario if it has one.
    /// States and codewords, such as `"states:rho.npy"`, have none.
    pub fn about(modes: &str) -> Result<Self> {
        Self {
            settings: Settings::default(),
        }
        .with(Key::Modes, modes)
    }

    /// Reads a problem file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let written = Written::read(path.as_ref())?;
        // A fault is shown at its line now, while that is known.
        written.job()?;
        Ok(Self {
            settings: written.settings,
        })
    }

    /// Whether the receiver shares a phase reference with the light.
    pub fn scenario(mut self, scenario: Scenario) -> Self {
        self.settings.scenario = Some(scenario);
        self
    }

    /// `"min-error"`, `"unambiguous"`, `"exclude"` or `"rewards:FILE"`.
    pub fn task(self, task: &str) -> Result<Self> {
        self.with(Key::Task, task)
    }

    /// One word for each mode, as in `"0,1,0,1"`. The task is then about the label.
    pub fn labels(self, labels: &str) -> Result<Self> {
        self.with(Key::Labels, labels)
    }

    /// Lets the receiver decline, and be wrong with at most this chance.
    pub fn max_error(self, chance: &str) -> Result<Self> {
        self.with(Key::MaxError, chance)
    }

    /// Has the receiver decline with at least this chance.
    pub fn inconclusive(self, chance: &str) -> Result<Self> {
        self.with(Key::Inconclusive, chance)
    }

    /// Of two labels, lets the first be taken for the second with at most this chance. The optimum is
    /// then the chance that the second is recognised.
    pub fn false_alarm(self, chance: &str) -> Result<Self> {
        self.with(Key::FalseAlarm, chance)
    }

    /// The mean photon number.
    pub fn nbar(self, nbar: &str) -> Result<Self> {
        self.with(Key::Nbar, nbar)
    }

    /// The prior of each mode, as in `"0.8,0.2"`.
    pub fn priors(self, priors: &str) -> Result<Self> {
        self.with(Key::Priors, priors)
    }

    /// `"best"`, `"coherent"`, `"fock:M"` or `"weights:p0,p1,…"`.
    pub fn probe(self, probe: &str) -> Result<Self> {
        self.with(Key::Probe, probe)
    }

    /// t², the share of the power that arrives.
    pub fn transmittance(self, transmittance: &str) -> Result<Self> {
        self.with(Key::Transmittance, transmittance)
    }

    /// Under loss, lets the probe be entangled with an idler that the receiver keeps.
    pub fn idler(mut self) -> Self {
        self.settings.idler = true;
        self
    }

    /// The mean photon number of a weak reference beam.
    pub fn reference_nbar(self, nbar: &str) -> Result<Self> {
        self.with(Key::ReferenceNbar, nbar)
    }

    /// Asks for an interval no wider than 10^−digits. The default is 9.
    pub fn digits(self, digits: u32) -> Result<Self> {
        self.with(Key::Digits, &digits.to_string())
    }

    /// What was changed or guessed in reading the input, such as the repair of a rounded matrix.
    pub fn notes(&self) -> &[String] {
        self.settings.notes.all()
    }

    /// Solves the problem, and proves an interval around its optimum.
    pub fn bound(&self) -> Result<Bound> {
        prove::bound(&self.settings.job()?, &Progress::silent())
    }

    fn with(mut self, key: Key, text: &str) -> Result<Self> {
        self.settings.set(key, text)?;
        Ok(self)
    }
}
