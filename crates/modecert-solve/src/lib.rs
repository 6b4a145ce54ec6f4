//! Floating-point solvers that draft proofs. Nothing here is trusted: the checker decides what a draft proves.

mod budget;
mod conic;
mod dense;
mod mixed;
mod newton;
mod photons;
mod program;
mod round;
mod scenario;
mod spectrum;

pub use conic::paper::Relaxation;
pub use mixed::Distinct;
pub use newton::Breakdown;

use budget::Accuracy;
use dense::Dense;
use modecert_linalg::{Real, Wide};
use modecert_model::certificate::{Basis, LowerProof, UpperProof, Weight};
use modecert_model::{Light, Modes, Problem, Setting};
use program::Space;
use rug::Rational;
use scenario::{channel, idler, psk, reference, source};
use spectrum::Spectrum;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why there is no draft.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The problem cannot be evaluated, or passes a limit.
    #[error(transparent)]
    Input(#[from] modecert_model::Error),
    /// The paper has no relaxation for this kind of problem.
    #[error("the paper's relaxation covers the best probe with no loss and no weak reference")]
    NotInPaper,
    /// The solver has no point to round at this precision.
    #[error("the solver broke down at its precision: {0}")]
    Stalled(Breakdown),
    /// Clarabel gave up.
    #[error("Clarabel failed: {0}")]
    Clarabel(String),
    /// A solver panicked.
    #[error("an internal error stopped the computation: {0}")]
    Panic(String),
}

/// The method that solves the semidefinite programmes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Newton steps in the few real unknowns of the problem, and eigenspaces where the modes have them.
    Structured,
    /// Clarabel, on the general conic form.
    Clarabel,
}

/// The floats that a solver runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names give the bits")]
pub enum Precision {
    Bits53,
    Bits192,
    Bits384,
    Bits1024,
}

impl Precision {
    /// The precisions to try for a width of 10^−digits, in order.
    pub fn for_digits(digits: u32) -> &'static [Self] {
        match digits {
            ..=11 => &[Self::Bits53, Self::Bits192, Self::Bits384],
            12..=26 => &[Self::Bits192, Self::Bits384],
            27..=62 => &[Self::Bits384, Self::Bits1024],
            _ => &[Self::Bits1024],
        }
    }

    /// The bits in the significand.
    pub fn bits(self) -> u32 {
        [53, 192, 384, 1024][self as usize]
    }
}

/// How to draft.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Aim for a width of 10^−digits.
    pub digits: u32,
    /// The floats.
    pub precision: Precision,
    /// The method.
    pub engine: Engine,
    /// Whether unambiguous strategies may rest on exact dependences among the states, which the checker must then find.
    pub dependences: bool,
}

/// Candidate proofs of each side, to be checked.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Proofs of lower bounds.
    pub lower: Vec<LowerProof>,
    /// Proofs of upper bounds, with the intercept of each line still to be set.
    pub upper: Vec<UpperProof>,
    /// Whether a cutoff could grow no further, so that more precision will not narrow the interval.
    pub truncated: bool,
    /// Under loss with no idler: the probe that is best with one, as a start for the heuristic.
    pub assisted: Vec<Weight>,
}

impl Draft {
    fn new(lower: LowerProof, upper: UpperProof) -> Self {
        Self {
            lower: vec![lower],
            upper: vec![upper],
            ..Self::default()
        }
    }
}

/// Solves a problem in floats, and rounds the solution to proofs.
pub fn draft(problem: &Problem, effort: Effort) -> Result<Draft, Error> {
    without_panic(|| match effort.precision {
        Precision::Bits53 => draft_in::<f64>(problem, effort),
        Precision::Bits192 => draft_in::<Wide<3>>(problem, effort),
        Precision::Bits384 => draft_in::<Wide<6>>(problem, effort),
        Precision::Bits1024 => draft_in::<Wide<16>>(problem, effort),
    })
}

/// The value of the paper's relaxation with at most `cutoff` photons, as Clarabel finds it. It is not a proved bound.
pub fn paper_relaxation(problem: &Problem, cutoff: u32) -> Result<Relaxation, Error> {
    without_panic(|| conic::paper::relaxation(problem, cutoff))
}

/// Runs `work`, and turns a panic in it into an error.
pub fn without_panic<R>(work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::Panic(text.unwrap_or("no reason was given").into()))
    })
}

fn draft_in<T: Real>(problem: &Problem, effort: Effort) -> Result<Draft, Error> {
    let statement = problem.statement();
    let (setting, light) = (problem.setting(), problem.light());
    let (counts_photons, is_psk) = (
        matches!(setting, Setting::Source(_)),
        matches!(statement.modes, Modes::Psk(_)),
    );
    let bright = match (setting, light) {
        (Setting::Channel, Light::Coherent(mean)) => *mean > spectrum::BRIGHTEST,
        (Setting::Lossy(eta) | Setting::Idler(eta), Light::Best(nbar)) => {
            Rational::from(nbar * eta) > spectrum::BRIGHTEST
        }
        _ => false,
    };
    // Counted photons lose their phase, which leaves psk a single mode.
    let suits = problem.is_uniform()
        && effort.engine == Engine::Structured
        && !(is_psk && (counts_photons || bright));
    match statement.modes.symmetry().filter(|_| suits) {
        Some(symmetry) => {
            let space = Spectrum::<T>::new(
                symmetry,
                statement.task,
                Accuracy {
                    digits: effort.digits,
                },
            );
            let lossless = |nbar: &Rational| match is_psk {
                true => Ok(psk::draft(&space, statement.task, nbar)),
                false => channel::best(&space, nbar),
            };
            draft_on(&space, problem, effort, &lossless)
        }
        None => {
            let space = Dense::<T>::new(problem, counts_photons, effort)?;
            draft_on(&space, problem, effort, &|nbar| channel::best(&space, nbar))
        }
    }
}

/// `lossless` drafts the best probe of the channel scenario at a given energy.
fn draft_on<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    effort: Effort,
    lossless: &dyn Fn(&Rational) -> Result<Draft, Error>,
) -> Result<Draft, Error> {
    let (eta, light) = match (problem.setting(), problem.light()) {
        (Setting::Source(eta), light) => return source::draft(space, light, eta.as_ref()),
        (Setting::Reference(limit), Light::Best(nbar)) => {
            return reference::draft(
                space,
                &[nbar.clone(), limit.clone()],
                problem.is_one_mode(&mut 0),
            );
        }
        (Setting::Idler(eta) | Setting::Lossy(eta), light) => (eta, light),
        (_, Light::Best(nbar)) => return lossless(nbar),
        (_, light) => return channel::draft(space, light),
    };
    let mut draft = match light {
        Light::Fixed(weights) => idler::fixed(space, eta, weights)?,
        Light::Best(nbar) | Light::Coherent(nbar) => idler::best(space, eta, nbar)?,
    };
    let alone = matches!(problem.setting(), Setting::Lossy(_));
    if alone {
        draft.assisted = draft
            .lower
            .pop()
            .map(|proof| proof.probe)
            .unwrap_or_default();
    }
    if alone || draft.truncated {
        draft.lower.extend(match space.basis() {
            Basis::Eigenspaces => source::draft(space, light, Some(eta))?.lower,
            _ => source::draft(&Dense::<T>::new(problem, true, effort)?, light, Some(eta))?.lower,
        });
        if let Light::Best(nbar) = light {
            let arriving = Rational::from(nbar * eta);
            draft
                .lower
                .push(channel::coherent_under_loss(space, &arriving)?);
            if draft.truncated {
                draft.upper.extend(
                    lossless(&arriving)?
                        .upper
                        .into_iter()
                        .map(|proof| idler::behind_loss(proof, eta)),
                );
            }
        }
    }
    Ok(draft)
}
