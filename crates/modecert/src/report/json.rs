//! The result of `bound` for scripts. Proved bounds are decimal strings, and descriptive figures are numbers.

use super::findings::{Report, fock_values, strategy, weights};
use super::photons::Photons;
use super::width;
use crate::ProbeState;
use crate::bound::Bound;
use modecert_model::Probe;
use modecert_model::certificate::Weight;
use modecert_solve::Engine;
use serde_json::{Value, json};

pub fn interval(bound: &Bound) -> Value {
    json!({ "lower": bound.lower(), "upper": bound.upper() })
}

/// The same for 1 − P.
pub fn failure(bound: &Bound) -> Value {
    let (lower, upper) = super::failure(bound.ends());
    json!({ "lower": lower, "upper": upper })
}

fn probe(weights: &[Weight]) -> Value {
    let entry = |w: &Weight| match w.reference {
        Some(reference) => {
            json!({ "photons": w.photons, "reference": reference, "weight": w.weight.value().to_f64() })
        }
        None => json!({ "photons": w.photons, "weight": w.weight.value().to_f64() }),
    };
    weights.iter().map(entry).collect()
}

fn state(state: &ProbeState) -> Value {
    let (basis, amplitudes): (Vec<_>, Vec<_>) = state
        .amplitudes
        .iter()
        .map(|(photons, z)| (photons, [z.re, z.im]))
        .unzip();
    json!({ "photons": state.photons, "weight": state.weight, "fock_basis": basis, "amplitudes": amplitudes })
}

pub fn findings(
    Report {
        bound,
        readings,
        concavity,
        recipe,
        baselines,
        relaxation,
    }: &Report,
) -> Value {
    let mut report = interval(bound);
    report["width"] = width(bound.ends()).into();
    report["failure"] = failure(bound);
    report["digits"] = bound.digits.into();
    report["why_wide"] = bound.why_wide().into();
    report["assumes_valid_modes"] = bound.assumes_valid_modes().into();
    if !weights(bound).is_empty() {
        report["weights"] = probe(weights(bound));
    }
    if let Some(states) = bound
        .verified()
        .probe()
        .filter(|_| bound.problem().statement().modes.devices().is_some())
    {
        report["probe"] = states.iter().map(state).collect();
    }
    if let Some(line) = bound.line() {
        report["line"] = json!({ "intercept": line.intercept, "slope": line.slope });
        if let Some(slope) = &line.reference_slope {
            report["line"]["reference_slope"] = json!(slope);
        }
    }
    let multiplier = &bound.verdict().certificate().proof.upper.multiplier;
    if let Some(multiplier) = multiplier {
        report["multiplier"] = json!(multiplier);
    }
    if let Some((answers, chances)) = bound.receiver().answers().zip(bound.receiver().chances()) {
        report["answers"] = answers.into();
        report["chances"] = chances.into();
    }
    let photons = super::photons::of(bound.problem());
    if !photons.is_empty() {
        let entry = |state: &Photons| json!({ "sent": state.sent, "arriving": state.arriving });
        report["mean_photons"] = photons.iter().map(entry).collect();
        report["fock_basis"] = bound.receiver().fock_basis().into();
    }
    if bound.problem().setting().is_source() && multiplier.is_none() {
        let entry =
            |(photons, lower, upper)| json!({ "photons": photons, "lower": lower, "upper": upper });
        report["fock_values"] = fock_values(bound).map(entry).collect();
    }
    if let Some(concavity) = concavity {
        report["concavity"] = json!({ "holds_at": concavity.holds, "fails_at": concavity.fails, "level_at": concavity.level });
    }
    if let Some(recipe) = recipe {
        let mut entry = interval(&recipe.lossless);
        entry["inverse_weights"] = recipe
            .inverse
            .as_ref()
            .map(|p| p.iter().map(|p| p.to_f64()).collect::<Value>())
            .into();
        entry["has_negative_weights"] = recipe
            .inverse
            .as_ref()
            .map(|_| !recipe.is_physical())
            .into();
        report["paper_recipe"] = entry;
    }
    if bound.has_two_problems() {
        report["lower_from"] = strategy(bound).into();
    }
    if let Some(found) = &bound.heuristic {
        let (weights, phases): (Vec<f64>, Vec<f64>) = found
            .amplitudes
            .iter()
            .map(|c| (c.norm_sqr(), c.arg()))
            .unzip();
        report["heuristic"] =
            json!({ "value": found.value, "weights": weights, "phases": phases, "proved": false });
    }
    for (probe, baseline) in baselines {
        let mut entry = interval(baseline);
        if let Probe::Fock(photons) = probe {
            entry["photons"] = (*photons).into();
        }
        report["baselines"][if *probe == Probe::Coherent {
            "coherent"
        } else {
            "fock"
        }] = entry;
    }
    if let Some((cutoff, relaxation)) = relaxation {
        report["paper_relaxation"] = json!({
            "nmax": cutoff,
            "value": relaxation.value,
            "proved": false,
            "inexact": relaxation.shortfall,
        });
    }
    for (side, step) in ["lower", "upper"].into_iter().zip(&bound.steps) {
        report["methods"][side] = json!({
            "name": step.method.name(),
            "engine": step.engine().map(Engine::name),
            "bits": step.engine().map(|_| step.effort.precision.bits()),
        });
    }
    if !readings.is_empty() {
        report["read"] = readings.clone().into();
    }
    report["notes"] = bound.notes.clone().into();
    report
}
