//! A problem as a program asks it, through the library.

use crate::bound::Bound;
use crate::energy::{self, Energy};
use crate::error::Result;
use crate::input::modes::gaussian::{self, Spelt};
use crate::input::modes::{self, Family, ValidModes};
use crate::input::numbers::Array;
use crate::input::numbers::Source;
use crate::input::settings::key::{KEYS, Key};
use crate::input::settings::task;
use crate::input::words::{choice, fraction, whole};
use crate::input::written::Written;
use crate::progress::Progress;
use crate::prove;
use crate::report::findings::Report;
use crate::sweep::{Quantity, Range, Sweep};
use modecert_model::{Scenario, Task};
use modecert_solve::Engine;
use std::path::Path;
use std::time::Duration;

const ENGINES: [(&str, Engine); 2] = [("auto", Engine::Structured), ("clarabel", Engine::Clarabel)];

/// What can be set by name: the keys of a problem file, and two choices of method.
#[derive(Clone, Copy)]
enum Flag {
    Key(Key),
    Engine,
    MaxPhotons,
}

/// How well can these modes be told apart?
///
/// Modes, probes and numbers are written as on the command line, so that `"0.1"` and `"1/3"` stay exact.
#[derive(Clone, Debug)]
pub struct Question {
    pub(crate) written: Written,
}

impl Question {
    /// The best probe for equally likely `modes`, such as `"fourier:3"` or `"gram:k.csv"`, with no loss.
    pub fn new(modes: &str, scenario: Scenario, task: Task) -> Result<Self> {
        let mut question = Self {
            written: Written::default(),
        }
        .scenario(scenario);
        question.written.settings.task = Some(task.into());
        question.with(Key::Modes, modes)
    }

    /// A question that is still to be completed, from modes such as `"states:rho.npy"` or from the name of a
    /// problem file.
    pub fn about(modes: &str) -> Result<Self> {
        Written::about(modes, false).map(|written| Self { written })
    }

    /// The same, where the file holds one mode or state a column.
    pub fn about_columns(modes: &str) -> Result<Self> {
        Written::about(modes, true).map(|written| Self { written })
    }

    /// A question that is still to be completed, about modes or states in memory.
    pub fn of(family: Family, array: &Array) -> Result<Self> {
        Self::of_modes(|source| source.array(array, |numbers| modes::from_numbers(family, numbers)))
    }

    /// A question that is still to be completed, about Gaussian states.
    ///
    /// The `means` have the shape (N, 2k), and the `covs` (N, 2k, 2k), or (2k, 2k) for all. The vacuum has the
    /// covariance (`hbar`/2)·I. The `order` is `"xpxp"` or `"xxpp"`, and one mode needs none.
    pub fn gaussian(means: &Array, covs: &Array, hbar: &str, order: Option<&str>) -> Result<Self> {
        let spelt = Spelt::of_arrays(means, covs, hbar, order)?;
        Self::of_modes(|source| gaussian::from_spelt(spelt, "arrays", source))
    }

    fn of_modes(read: impl FnOnce(&mut Source) -> Result<ValidModes>) -> Result<Self> {
        let (mut written, mut source) = (Written::default(), Source::default());
        let settings = written.overridden(Key::Modes);
        settings.modes = Some(read(&mut source)?);
        settings.record(Key::Modes, source);
        Ok(Self { written })
    }

    /// Reads a problem file, which must be complete.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let written = Written::read(path.as_ref())?;
        written.job()?;
        Ok(Self { written })
    }

    /// Sets anything by the name of its flag, as in `set("max-error", "1e-3")` or `set("engine", "clarabel")`.
    pub fn set(mut self, name: &str, text: &str) -> Result<Self> {
        let mut flags = KEYS.map(|(name, key)| (name, Flag::Key(key))).to_vec();
        flags.extend([("engine", Flag::Engine), ("max-photons", Flag::MaxPhotons)]);
        let options = &mut self.written.settings.options;
        match choice("setting", name, &flags)? {
            Flag::Key(key) => return self.with(key, text),
            Flag::Engine => options.engine = choice(name, text, &ENGINES)?,
            Flag::MaxPhotons => options.max_photons = Some(whole(name, text)?),
        }
        Ok(self)
    }

    /// Fixes a quantity that a sweep could vary.
    pub fn at(mut self, quantity: Quantity, value: &str) -> Result<Self> {
        let value = fraction(quantity.flag(), value)?;
        quantity.set(self.written.overridden(quantity.key()), &value)?;
        Ok(self)
    }

    /// Whether the receiver shares a phase reference with the light.
    pub fn scenario(mut self, scenario: Scenario) -> Self {
        self.written.overridden(Key::Scenario).scenario = Some(scenario);
        self
    }

    /// `"min-error"`, `"unambiguous"`, `"exclude"` or `"rewards:FILE"`.
    pub fn task(self, task: &str) -> Result<Self> {
        self.with(Key::Task, task)
    }

    /// The task of earning these rewards, with a row for each mode and a column for each answer.
    pub fn rewards(mut self, table: &Array) -> Result<Self> {
        let (settings, mut source) = (self.written.overridden(Key::Task), Source::default());
        settings.task = Some(
            source
                .array(table, task::rewards)
                .map_err(|error| error.at("rewards"))?,
        );
        settings.record(Key::Task, source);
        Ok(self)
    }

    /// One word for each mode, as in `[0, 1, 0, 1]`. The task is then about the label.
    pub fn labels(mut self, labels: impl IntoIterator<Item: ToString>) -> Self {
        self.written.overridden(Key::Labels).labels =
            Some(labels.into_iter().map(|label| label.to_string()).collect());
        self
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

    /// A transmittance for each mode, as in `"0.85,1"`. Any [`transmittance`](Self::transmittance) multiplies them all.
    pub fn mode_transmittance(self, transmittances: &str) -> Result<Self> {
        self.with(Key::ModeTransmittance, transmittances)
    }

    /// For codewords and Gaussian states, the noise photons that are added to each mode after the loss.
    pub fn thermal(self, photons: &str) -> Result<Self> {
        self.with(Key::Thermal, photons)
    }

    /// For the same, the standard deviation in radians of a random phase that is common to all modes.
    pub fn phase_noise(self, sigma: &str) -> Result<Self> {
        self.with(Key::PhaseNoise, sigma)
    }

    /// Under loss, lets the probe be entangled with an idler that the receiver keeps.
    pub fn idler(mut self) -> Self {
        self.written.overridden(Key::Idler).idler = true;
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

    /// Stops the work then, with the best interval that is proved so far. In a sweep, each point has this long.
    /// An exact check may take a tenth longer. Like [`Progress::stop`], this needs `panic = "unwind"`.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.written.overridden(Key::TimeLimit).options.time_limit = Some(limit);
        self
    }

    /// What was changed or guessed in reading the input, such as the repair of a rounded matrix. A result has
    /// these notes, and any that depend on the whole problem.
    pub fn notes(&self) -> &[String] {
        self.written.settings.notes.all()
    }

    /// Solves the problem, and proves an interval around its optimum.
    pub fn bound(&self) -> Result<Bound> {
        self.bound_watched(&Progress::new())
    }

    /// The same, for another thread to watch or stop.
    pub fn bound_watched(&self, progress: &Progress) -> Result<Bound> {
        prove::bound(&self.written.job()?, progress)
    }

    /// The bound with all that the command adds to it. Given a cutoff, that includes the paper's own relaxation.
    pub fn report(&self, paper_relaxation: Option<u32>, progress: &Progress) -> Result<Report> {
        Report::of(self.written.job()?, paper_relaxation, progress)
    }

    /// Proves a bound at each value in a `range`: `"FROM:TO:lin:COUNT"`, `"FROM:TO:log:COUNT"` or `"a,b,…"`.
    pub fn sweep(&self, quantity: Quantity, range: &str, progress: &Progress) -> Result<Sweep> {
        let range = Range::parse(quantity.flag(), range)?;
        quantity.check(&self.written)?;
        Sweep::run(&self.written.settings, quantity, range, progress)
    }

    /// Proves the least mean photon number at which the optimum reaches a `target`.
    pub fn energy(&self, target: &str, progress: &Progress) -> Result<Energy> {
        Energy::find(energy::job(&self.written)?, target, progress)
    }

    fn with(mut self, key: Key, text: &str) -> Result<Self> {
        self.written.amend(key, text)?;
        Ok(self)
    }
}
