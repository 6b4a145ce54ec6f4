//! The physical problem: as it is stated, and in the normal form that proofs address.

use crate::{
    Error, Fault, Fraction, Game, Likeness, Limit, Modes, Part, Scoring, StatedTask, Task, limits,
};
use rug::{Integer, Rational};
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

/// What the receiver gets, in normal form. A transmittance η that all modes share lies strictly between 0 and 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// The pure probe.
    Channel,
    /// A mixture of photon numbers, behind a loss η if there is one.
    Source(Option<Rational>),
    /// The probe behind a loss η, and an idler.
    Idler(Rational),
    /// The probe behind a loss η, alone.
    Lossy(Rational),
    /// The probe and a reference beam with this limit, above 0, on its mean photon number.
    Reference(Rational),
    /// The probe behind a loss that differs between the modes.
    Unequal {
        /// η_x, from 0 to 1.
        transmittances: Vec<Rational>,
        /// Whether the receiver has an idler, or would gain nothing from one.
        idler: bool,
    },
    /// A probe in all input modes of the devices, and an idler.
    Devices,
}

impl Setting {
    /// η, where all modes have one loss.
    pub fn transmittance(&self) -> Option<&Rational> {
        match self {
            Self::Source(Some(eta)) | Self::Idler(eta) | Self::Lossy(eta) => Some(eta),
            Self::Channel
            | Self::Source(None)
            | Self::Reference(_)
            | Self::Unequal { .. }
            | Self::Devices => None,
        }
    }

    /// Each mode's η, where they differ.
    pub fn transmittances(&self) -> Option<&[Rational]> {
        if let Self::Unequal { transmittances, .. } = self {
            Some(transmittances)
        } else {
            None
        }
    }

    /// Whether the optimum is a mean over the photon numbers that are sent, as in the source scenario.
    pub fn is_source(&self) -> bool {
        match self {
            Self::Source(_) => true,
            Self::Channel
            | Self::Idler(_)
            | Self::Lossy(_)
            | Self::Reference(_)
            | Self::Unequal { .. }
            | Self::Devices => false,
        }
    }

    /// Whether the two sides of a proof bound different problems, so that no precision closes the gap.
    pub fn has_two_problems(&self) -> bool {
        match self {
            Self::Lossy(_) => true,
            Self::Unequal { idler, .. } => !idler,
            Self::Channel
            | Self::Source(_)
            | Self::Idler(_)
            | Self::Reference(_)
            | Self::Devices => false,
        }
    }
}

/// What is sent, in normal form.
#[derive(Clone, Debug, PartialEq)]
pub enum Light {
    /// The best probe under this limit, above 0, on the mean photon number.
    Best(Rational),
    /// A coherent state of this mean, above 0. A loss that all modes share has been taken from it.
    Coherent(Rational),
    /// Positive weights on increasing photon numbers.
    Fixed(Vec<(u64, Rational)>),
}

impl Light {
    /// The weights of fixed light. Other light has none.
    pub fn weights(&self) -> &[(u64, Rational)] {
        if let Self::Fixed(weights) = self {
            weights
        } else {
            &[]
        }
    }
}

/// A valid problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Statement", into = "Statement")]
pub struct Problem {
    statement: Statement,
    count: Integer,
    scoring: Scoring,
    setting: Setting,
    light: Light,
}

fn distribution(part: Part, name: &str, values: &[Fraction]) -> Result<(), Fault> {
    for value in values {
        part.require(
            *value.value() >= 0,
            format_args!("the {name} must not be negative, but one is {value}"),
        )?;
    }
    let sum =
        Fraction::sum(values.iter().map(|value| value.value().clone())).map_err(part.blame())?;
    let shown = Fraction::from(sum.clone());
    part.require(
        sum == 1,
        format_args!("the {name} must sum to 1, but sum to {shown:.40}"),
    )
}

fn energy(part: Part, name: &str, value: &Fraction) -> Result<Rational, Fault> {
    part.require(
        *value.value() >= 0,
        format_args!("the energy {name} must not be negative, but is {value}"),
    )?;
    limits::at_most(name, value.value(), &limits::PHOTONS.into()).map_err(part.blame())?;
    Ok(value.value().clone())
}

fn missing(part: Part, what: &str) -> Fault {
    part.blame()(Error::Problem(format!("the {what} is missing")))
}

/// States that are sent once have the Gram matrix K¹, as one photon has in the channel scenario.
fn sent_once(statement: &Statement) -> Result<(Setting, Light), Fault> {
    let given = [
        (Part::Scenario, "scenario", statement.scenario.is_some()),
        (Part::Probe, "probe", statement.probe.is_some()),
        (Part::Nbar, "nbar", statement.nbar.is_some()),
        (
            Part::Transmittance,
            "transmittance",
            statement.loss.is_some(),
        ),
        (
            Part::ModeTransmittance,
            "mode-transmittance",
            statement.mode_transmittance.is_some(),
        ),
        (
            Part::ReferenceNbar,
            "reference-nbar",
            statement.reference_nbar.is_some(),
        ),
    ];
    for (part, name, is_given) in given {
        part.require(
            !is_given,
            format_args!("these states are sent once, as they are written, so they take no {name}"),
        )?;
    }
    Ok((Setting::Channel, Light::Fixed(vec![(1, 1.into())])))
}

fn light_of(statement: &Statement) -> Result<Light, Fault> {
    let refuse = |reason: &str| Err(Part::Nbar.blame()(Error::Problem(reason.into())));
    let Some(probe) = &statement.probe else {
        return Err(missing(Part::Probe, "probe"));
    };
    match (probe, &statement.nbar) {
        (Probe::Best, Some(nbar)) => Ok(Light::Best(energy(Part::Nbar, "nbar", nbar)?)),
        (Probe::Coherent, Some(nbar)) => Ok(Light::Coherent(energy(Part::Nbar, "nbar", nbar)?)),
        (Probe::Fock(photons), None) => {
            limits::at_most("a photon number", *photons, limits::PHOTONS)
                .map_err(Part::Probe.blame())?;
            Ok(Light::Fixed(vec![(*photons, 1.into())]))
        }
        (Probe::Weights(weights), None) => {
            distribution(Part::Probe, "probe's weights", weights)?;
            let weights = (0..).zip(weights.iter().map(|weight| weight.value().clone()));
            Ok(Light::Fixed(
                weights.filter(|(_, weight)| *weight > 0).collect(),
            ))
        }
        (_, None) => refuse("nbar, the mean photon number, is missing"),
        (_, Some(_)) => refuse("a fock or weights probe fixes its own energy: leave out nbar"),
    }
}

/// Devices are probed in one way only.
fn of_devices(statement: &Statement) -> Result<Setting, Fault> {
    let refusals = [
        (
            Part::Scenario,
            statement.scenario == Some(Scenario::Channel),
            "devices are not supported in the source scenario, since more photons can tell less of them. Use the channel \
             scenario, which bounds it from above",
        ),
        (
            Part::Probe,
            statement.probe == Some(Probe::Best),
            "devices take no fixed probe, which would have to name its modes. For a probe in one input mode, give what each \
             device makes of that mode as vectors:FILE",
        ),
        (
            Part::ModeTransmittance,
            statement.mode_transmittance.is_none(),
            "devices are lossless, and take no mode-transmittance. For a probe in one input mode, give what each device makes of \
             that mode as vectors:FILE",
        ),
        (
            Part::Transmittance,
            statement.loss.is_none(),
            "devices are lossless, and take no transmittance. Give the energy that arrives as nbar: the upper bound then holds \
             under any loss that is the same for every mode and device",
        ),
        (
            Part::ReferenceNbar,
            statement.reference_nbar.is_none(),
            "devices are not supported with a weak reference. Leave it out: the channel scenario bounds it from above",
        ),
    ];
    for (part, holds, reason) in refusals {
        part.require(holds, reason)?;
    }
    Ok(Setting::Devices)
}

/// The setting of a statement about so many modes that has a `factor` for each.
fn unequal(statement: &Statement, factors: &[Fraction], count: &Integer) -> Result<Setting, Fault> {
    let part = Part::ModeTransmittance;
    part.require(
        statement.scenario != Some(Scenario::Source),
        "a loss that differs between the modes is not supported in the source scenario; the channel scenario bounds it from above",
    )?;
    part.require(
        statement.reference_nbar.is_none(),
        "a loss that differs between the modes is not supported with a weak reference",
    )?;
    Loss::test_factors(factors, count)?;
    let (common, idler) = match setting_of(statement)? {
        Setting::Idler(eta) => (eta, true),
        Setting::Lossy(eta) => (eta, false),
        Setting::Channel
        | Setting::Source(_)
        | Setting::Reference(_)
        | Setting::Unequal { .. }
        | Setting::Devices => {
            return Err(missing(part, "loss that the mode-transmittance multiplies"));
        }
    };
    let transmittances: Vec<Rational> = factors
        .iter()
        .map(|factor| common.clone() * factor.value())
        .collect();
    part.require(
        transmittances.iter().any(|eta| *eta != transmittances[0]),
        "transmittances that are all equal are written as one",
    )?;
    Ok(Setting::Unequal {
        transmittances,
        idler,
    })
}

fn setting_of(statement: &Statement) -> Result<Setting, Fault> {
    let scenario = statement
        .scenario
        .ok_or_else(|| missing(Part::Scenario, "scenario (channel or source)"))?;
    let source = scenario == Scenario::Source;
    if let Some(reference) = &statement.reference_nbar {
        let part = Part::ReferenceNbar;
        part.require(
            !source,
            "a weak reference is not supported in the source scenario, which has no reference",
        )?;
        part.require(
            statement.loss.is_none(),
            "a weak reference together with a transmittance is not supported",
        )?;
        part.require(
            statement.probe == Some(Probe::Best),
            "a weak reference with a fixed probe is not supported",
        )?;
        return Ok(Setting::Reference(energy(
            part,
            "reference-nbar",
            reference,
        )?));
    }
    let Some(Loss {
        transmittance,
        idler,
    }) = &statement.loss
    else {
        return Ok(if source {
            Setting::Source(None)
        } else {
            Setting::Channel
        });
    };
    let eta = transmittance.value().clone();
    Part::Transmittance.require(
        (0..=1).contains(&eta),
        format_args!("the transmittance must lie in [0, 1], but is {transmittance}"),
    )?;
    Part::Idler.require(
        !(source && *idler),
        "an idler is not supported in the source scenario",
    )?;
    Ok(match (source, idler) {
        (true, _) => Setting::Source(Some(eta)),
        (_, true) => Setting::Idler(eta),
        _ => Setting::Lossy(eta),
    })
}

impl Problem {
    /// Validates a statement, and refuses by name a combination that is not supported.
    pub fn new(statement: Statement) -> Result<Self, Fault> {
        let count = statement.modes.validate().map_err(Part::Modes.blame())?;
        Self::with_count(statement, count)
    }

    /// The same for another statement, whose modes are not validated again if they are these.
    pub fn restate(&self, statement: Statement) -> Result<Self, Fault> {
        if statement.modes == self.statement.modes {
            Self::with_count(statement, self.count.clone())
        } else {
            Self::new(statement)
        }
    }

    /// Validates all but the modes, of which there are so many.
    fn with_count(statement: Statement, count: Integer) -> Result<Self, Fault> {
        if let Some(priors) = &statement.priors {
            let given = priors.len();
            Part::Priors.require(
                count == given,
                format_args!("there are {count} modes, but {given} priors"),
            )?;
            distribution(Part::Priors, "priors", priors)?;
        }
        let scoring = Scoring::of(&statement, &count)?;
        let (setting, light) = if statement.modes.are_sent_once() {
            sent_once(&statement)?
        } else {
            let setting = match &statement.mode_transmittance {
                _ if statement.modes.devices().is_some() => of_devices(&statement)?,
                Some(factors) => unequal(&statement, factors, &count)?,
                None => setting_of(&statement)?,
            };
            normal_form(setting, light_of(&statement)?)
        };
        Ok(Self {
            statement,
            count,
            scoring,
            setting,
            light,
        })
    }

    /// The problem as it was written.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// N, the number of modes.
    pub fn count(&self) -> &Integer {
        &self.count
    }

    /// What the receiver is asked.
    pub fn scoring(&self) -> &Scoring {
        &self.scoring
    }

    /// The earlier name of [`Self::scoring`].
    #[doc(hidden)]
    pub fn stakes(&self) -> &Scoring {
        self.scoring()
    }

    /// The task, if it is one of the two that have shorter rules.
    pub fn plain_task(&self) -> Option<Task> {
        if let Scoring::Plain(task) = self.scoring {
            Some(task)
        } else {
            None
        }
    }

    /// The game, for any other.
    pub fn game(&self) -> Option<&Game> {
        if let Scoring::Game(game) = &self.scoring {
            Some(game)
        } else {
            None
        }
    }

    /// What the receiver gets.
    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    /// What is sent.
    pub fn light(&self) -> &Light {
        &self.light
    }

    /// Whether all priors are equal.
    pub fn is_uniform(&self) -> bool {
        self.statement
            .priors
            .as_ref()
            .is_none_or(|q| q.iter().all(|prior| prior.value() == q[0].value()))
    }

    /// Whether the modes certainly differ only in phase. Adds the cost of deciding it to `work`.
    pub fn is_one_mode(&self, work: &mut u64) -> bool {
        self.count.to_usize().is_some_and(|count| {
            (1..count).all(|j| {
                self.statement
                    .modes
                    .coincide(0, j, Likeness::UpToPhase, work)
            })
        })
    }

    /// The prior that a group of identical modes is worth as one mode, in a plain task (lemma 2).
    pub fn prior(&self, group: &[usize]) -> Rational {
        match (&self.statement.priors, self.plain_task()) {
            (_, Some(Task::Unambiguous)) if group.len() > 1 => Rational::new(),
            (Some(priors), _) => group
                .iter()
                .map(|&i| priors[i].value())
                .max()
                .cloned()
                .unwrap_or_default(),
            (None, _) => (1, &self.count).into(),
        }
    }
}

/// Rewrites the problems that are another problem in disguise (lemma 1).
fn normal_form(setting: Setting, light: Light) -> (Setting, Light) {
    let eta = setting.transmittance().unwrap_or(Rational::ONE).clone();
    let lossless = if matches!(setting, Setting::Source(_)) {
        Setting::Source(None)
    } else {
        Setting::Channel
    };
    match (setting, light) {
        (_, light)
            if eta == 0 || matches!(&light, Light::Best(n) | Light::Coherent(n) if *n == 0) =>
        {
            (Setting::Source(None), Light::Fixed(vec![(0, 1.into())]))
        }
        (Setting::Reference(limit), light) if limit == 0 => (Setting::Source(None), light),
        (setting @ (Setting::Reference(_) | Setting::Devices), light) => (setting, light),
        (
            Setting::Unequal {
                transmittances,
                idler,
            },
            light,
        ) => {
            // A coherent probe is entangled with nothing, and a Fock probe tells by itself how many photons were lost.
            let idler = idler || matches!(light, Light::Coherent(_)) || light.weights().len() == 1;
            (
                Setting::Unequal {
                    transmittances,
                    idler,
                },
                light,
            )
        }
        (
            setting @ (Setting::Channel
            | Setting::Source(_)
            | Setting::Idler(_)
            | Setting::Lossy(_)),
            light,
        ) => match light {
            Light::Coherent(mean) => (lossless, Light::Coherent(mean * eta)),
            Light::Fixed(one) if one.len() == 1 => {
                (Setting::Source((eta < 1).then_some(eta)), Light::Fixed(one))
            }
            Light::Best(_) | Light::Fixed(_) => (if eta == 1 { lossless } else { setting }, light),
        },
    }
}

impl TryFrom<Statement> for Problem {
    type Error = Fault;
    fn try_from(statement: Statement) -> Result<Self, Fault> {
        Self::new(statement).inspect_err(|fault| fault.error.note_for_reader())
    }
}

impl From<Problem> for Statement {
    fn from(problem: Problem) -> Self {
        problem.statement
    }
}
