//! What `bound` reports beside the interval. Every bound here has passed the checker too.

use super::{round_down, round_up};
use crate::bound::Bound;
use crate::error::Result;
use crate::job::Job;
use crate::progress::Progress;
use crate::prove;
use modecert_model::certificate::{LowerRule, Weight};
use modecert_model::{Fraction, Light, Probe, Setting, Statement};
use modecert_solve::Relaxation;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// The largest photon number for which the paper's recipe is inverted.
const INVERTIBLE: u64 = 2000;

/// The paper's condition a_(n−1) − 2a_n + a_(n+1) < 0, on the Fock values that are proved.
#[derive(Clone, Debug, Default)]
pub struct Concavity {
    pub holds: Vec<u64>,
    pub fails: Vec<u64>,
    /// Where the second difference is 0 to within the width of the intervals.
    pub level: Vec<u64>,
}

/// The paper's recipe for a lossy source: solve without loss at n̄t², then undo the loss.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub lossless: Bound,
    /// The input weights that would arrive as the lossless optimum.
    pub inverse: Option<Vec<Rational>>,
}

impl Recipe {
    /// Whether the inverse is a probability distribution, so that the recipe's value can be reached.
    pub fn is_physical(&self) -> bool {
        self.inverse
            .as_ref()
            .is_some_and(|weights| weights.iter().all(|weight| *weight >= 0))
    }
}

/// A bound with what stands beside it: Fock values, baselines, and the paper's conditions. It prints as the command's text.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) bound: Bound,
    /// What was read from each file.
    pub(crate) readings: Vec<String>,
    pub(crate) concavity: Option<Concavity>,
    pub(crate) recipe: Option<Recipe>,
    /// What simple probes of no more energy earn behind the same loss.
    pub(crate) baselines: Vec<(Probe, Bound)>,
    /// The cutoff of the paper's relaxation, and its value, which is not proved.
    pub(crate) relaxation: Option<(u32, Relaxation)>,
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&super::text::findings(self))
    }
}

impl Report {
    /// The proved interval.
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    /// Under loss, what coherent light of the same energy earns, where the report gives that.
    pub fn coherent_baseline(&self) -> Option<&Bound> {
        let found = self
            .baselines
            .iter()
            .find(|(probe, _)| *probe == Probe::Coherent);
        found.map(|(_, bound)| bound)
    }

    /// Everything, as `bound --json` gives it.
    pub fn json(&self) -> String {
        format!("{:#}", super::json::findings(self))
    }

    /// The time limit covers all of it.
    pub(crate) fn of(job: Job, cutoff: Option<u32>, progress: &Progress) -> Result<Self> {
        progress.guard(|| Self::new(&job.started(), cutoff, progress))
    }

    fn new(job: &Job, cutoff: Option<u32>, progress: &Progress) -> Result<Self> {
        let mut relaxation = None;
        if let Some(cutoff) = cutoff {
            progress.doing("solving the paper's relaxation");
            let solved = progress.until(job.deadline(), || {
                modecert_solve::paper_relaxation(&job.problem, cutoff)
            });
            relaxation = solved.transpose()?.map(|value| (cutoff, value));
        }
        let bound = prove::bound(job, progress)?;
        let problem = bound.problem();
        let variant = |change: &dyn Fn(&mut Statement)| {
            let mut job = job.with(change)?;
            job.options.max_photons = None;
            prove::bound(&job, progress)
        };
        // A baseline that passes a limit is left out: the bound does not depend on it.
        let baseline = |probe: Probe, nbar: Option<Rational>| {
            let found = variant(&|s| {
                (s.probe, s.nbar) = (Some(probe.clone()), nbar.clone().map(Into::into))
            });
            found
                .ok()
                .filter(|found| !found.is_cut_short)
                .map(|found| (probe, found))
        };
        let is_in_paper = problem.plain_task().is_some();
        let (mut recipe, mut baselines) = (None, Vec::new());
        match (problem.setting(), problem.light()) {
            _ if job.is_late() => {}
            (Setting::Source(Some(eta)), Light::Best(nbar)) if is_in_paper => {
                let lossless = variant(&|s| {
                    (s.loss, s.nbar) = (None, Some(Rational::from(nbar * eta).into()))
                })?;
                recipe = (!lossless.is_cut_short).then(|| Recipe {
                    inverse: undo_loss(weights(&lossless), eta),
                    lossless,
                });
            }
            (Setting::Lossy(_) | Setting::Unequal { idler: false, .. }, Light::Best(nbar)) => {
                let photons = nbar.clone().floor().numer().to_u64().unwrap_or(0);
                baselines.extend(baseline(Probe::Coherent, Some(nbar.clone())));
                baselines.extend(baseline(Probe::Fock(photons), None));
            }
            (Setting::Unequal { .. }, Light::Best(nbar)) => {
                baselines.extend(baseline(Probe::Coherent, Some(nbar.clone())))
            }
            (Setting::Unequal { .. }, Light::Fixed(weights)) => {
                let mean = weights.iter().map(|(n, p)| Rational::from(p * *n)).sum();
                baselines.extend(baseline(Probe::Coherent, Some(mean)));
            }
            (Setting::Unequal { .. }, Light::Coherent(_)) => {}
            (
                Setting::Source(_) | Setting::Lossy(_),
                Light::Best(_) | Light::Coherent(_) | Light::Fixed(_),
            )
            | (
                Setting::Channel | Setting::Idler(_) | Setting::Reference(_) | Setting::Devices,
                _,
            ) => {}
        }
        let is_best_source = matches!(
            (problem.setting(), problem.light()),
            (Setting::Source(_), Light::Best(_))
        );
        Ok(Self {
            concavity: (is_best_source && is_in_paper).then(|| concavity(&bound)),
            readings: job.readings.clone(),
            recipe,
            baselines,
            relaxation,
            bound,
        })
    }
}

/// The weights of the probe in the proof of the lower bound. Empty if the probe is fixed or coherent.
pub fn weights(bound: &Bound) -> &[Weight] {
    &bound.verdict().certificate().proof.lower.probe
}

/// Each photon number whose value is proved on both sides, with its bounds rounded outward as the claim is.
pub fn fock_values(bound: &Bound) -> impl Iterator<Item = (u64, Fraction, Fraction)> {
    let (values, places) = (bound.verdict().fock_values().iter(), bound.places());
    values.map(move |value| {
        (
            value.photons,
            round_down(&value.lower, places),
            round_up(&value.upper, places),
        )
    })
}

/// What earns the lower bound under loss with no idler.
pub fn strategy(bound: &Bound) -> &'static str {
    match bound.verdict().certificate().proof.lower.rule {
        LowerRule::Mixed { .. } => "heuristic",
        LowerRule::Coherent(_) => "coherent",
        LowerRule::Channel(_)
        | LowerRule::Source { .. }
        | LowerRule::Idler(_)
        | LowerRule::Counted(_)
        | LowerRule::Reference(_)
        | LowerRule::Devices { .. }
        | LowerRule::Bursts { .. } => "photon-counting",
    }
}

fn concavity(bound: &Bound) -> Concavity {
    let mut concavity = Concavity::default();
    for [a, b, c] in bound
        .verdict()
        .fock_values()
        .array_windows()
        .filter(|[a, _, c]| a.photons + 2 == c.photons)
    {
        let least = Rational::from(&a.lower + &c.lower) - &b.upper - &b.upper;
        let most = Rational::from(&a.upper + &c.upper) - &b.lower - &b.lower;
        let list = match () {
            () if least >= 0 => &mut concavity.fails,
            () if most < 0 => &mut concavity.holds,
            () => &mut concavity.level,
        };
        list.push(b.photons);
    }
    concavity
}

/// Undoing a loss η is the loss 1/η: p_m = Σ_n q_n C(n, m) η^−m (1 − 1/η)^(n−m).
fn undo_loss(arriving: &[Weight], eta: &Rational) -> Option<Vec<Rational>> {
    let most = arriving
        .iter()
        .map(|w| w.photons)
        .max()
        .filter(|&most| most <= INVERTIBLE)? as u32;
    let gain = eta.clone().recip();
    let part = |m: u32, w: &Weight| {
        let lost = (w.photons as u32).checked_sub(m)?;
        let ways = Integer::from(w.photons).binomial(m);
        Some(gain.clone().pow(m) * Rational::from(1 - &gain).pow(lost) * ways * w.weight.value())
    };
    Some(
        (0..=most)
            .map(|m| arriving.iter().filter_map(|w| part(m, w)).sum())
            .collect(),
    )
}
