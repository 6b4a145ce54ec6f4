//! Loss with no idler: runs the heuristic search, and drafts a proof from what it finds.

use crate::error::{Error, Result};
use modecert_lossy::{Channel, Options, measure};
use modecert_model::certificate::{LowerProof, Weight};
use modecert_model::{Light, Loss, Probe, Problem, Scenario, Setting, Task};
use modecert_solve::Distinct;
use num_complex::Complex64;

/// What the search found. None of it is proved.
#[derive(Clone, Debug)]
pub struct Found {
    pub amplitudes: Vec<Complex64>,
    pub value: f64,
}

/// Whether the search can take on the task: minimum error, or a game with no limit and no forbidden pair.
pub fn suits(problem: &Problem) -> bool {
    match problem.game() {
        Some(game) => game.budget.is_none() && !game.forbids(),
        None => problem.plain_task() == Some(Task::MinError),
    }
}

/// Refuses a cutoff where there is no search to apply it to.
pub fn check_cutoff(problem: &Problem, max_photons: Option<usize>) -> Result<()> {
    let statement = problem.statement();
    let searches = matches!(statement.loss, Some(Loss { idler: false, .. }))
        && (statement.scenario, &statement.probe) == (Some(Scenario::Channel), &Some(Probe::Best))
        && suits(problem);
    if searches || max_photons.is_none() {
        return Ok(());
    }
    Err(Error::input(
        "--max-photons is supported only for the heuristic search: the best probe in the channel scenario, with \
         --transmittance and no idler, for min-error, exclude or rewards with no limit",
    ))
}

/// What the search finds, with its proof. `assisted` is the best probe with an idler.
pub fn search(
    problem: &Problem,
    max_photons: Option<usize>,
    assisted: &[Weight],
) -> Result<Option<(Found, LowerProof)>> {
    let (Setting::Lossy(eta), true) = (problem.setting(), suits(problem)) else {
        return Ok(None);
    };
    let attempt = || -> Result<(Found, LowerProof)> {
        let modes = Distinct::new(problem)?;
        let channel = Channel {
            overlaps: modes.overlaps.clone(),
            rewards: modes.rewards.clone(),
            transmittance: eta.to_f64(),
        };
        let amplitudes = match problem.light() {
            Light::Fixed(weights) => by_photons(weights.iter().map(|(n, p)| (*n, p.to_f64())))
                .into_iter()
                .map(|p| p.sqrt().into())
                .collect(),
            Light::Best(nbar) | Light::Coherent(nbar) => {
                let hint = by_photons(
                    assisted
                        .iter()
                        .map(|w| (w.photons, w.weight.value().to_f64())),
                );
                let options = Options {
                    max_photons,
                    hint: Some(hint).filter(|hint| !hint.is_empty()),
                };
                modecert_lossy::search(&channel, nbar.to_f64(), &options)
                    .map_err(Error::input)?
                    .amplitudes
            }
        };
        let measurement = measure(&channel, &amplitudes).map_err(Error::input)?;
        let proof = modes.proof(&amplitudes, &measurement.vectors, measurement.outcomes);
        Ok((
            Found {
                amplitudes,
                value: measurement.value,
            },
            proof,
        ))
    };
    match attempt() {
        Ok(found) => Ok(Some(found)),
        // The coherent and the photon-counting strategies remain.
        Err(_) if max_photons.is_none() => Ok(None),
        Err(error) => Err(error),
    }
}

fn by_photons(weights: impl Iterator<Item = (u64, f64)>) -> Vec<f64> {
    let mut dense = Vec::new();
    for (n, weight) in weights {
        dense.resize(dense.len().max(n as usize + 1), 0.0);
        dense[n as usize] += weight;
    }
    dense
}
