//! Priors, and the probe with its weights.

use crate::error::Result;
use crate::input::note::Note;
use crate::input::words::{fraction, half_unit, list, places, unknown, whole};
use modecert_model::{Fraction, Probe};
use rug::Rational;

/// Probabilities, scaled to sum to 1 if rounding to their printed digits explains why they do not.
pub fn distribution(what: &str, text: &str, notes: &mut Vec<Note>) -> Result<Vec<Fraction>> {
    let values = list(text)
        .map(|item| fraction(what, item))
        .collect::<Result<Vec<_>>>()?;
    let sum = Fraction::sum(values.iter().map(|value| value.value().clone()))?;
    // Doubles carry about 15 digits, however many are printed.
    let finest = list(text)
        .filter_map(places)
        .max()
        .filter(|&places| places >= 2)
        .map(|places| places.min(15));
    let miss = Rational::from(&sum - 1).abs();
    let explained =
        finest.is_some_and(|places| miss < half_unit(places) * values.len() && miss <= 0.025);
    if miss == 0 || !explained || values.iter().any(|value| *value.value() < 0) {
        return Ok(values);
    }
    let text = format!(
        "the {what} sum to {}, and were scaled to sum to 1",
        Fraction::from(sum.clone())
    );
    notes.push(Note::of_change(text, miss.to_f64(), 1));
    Ok(values
        .iter()
        .map(|value| Rational::from(value.value() / &sum).into())
        .collect())
}

pub fn probe(text: &str, notes: &mut Vec<Note>) -> Result<Probe> {
    match text.split_once(':').unwrap_or((text, "")) {
        ("best", "") => Ok(Probe::Best),
        ("coherent", "") => Ok(Probe::Coherent),
        ("fock", photons) => Ok(Probe::Fock(whole("M in fock:M", photons)?)),
        ("weights", weights) => Ok(Probe::Weights(distribution(
            "probe's weights",
            weights,
            notes,
        )?)),
        _ => Err(unknown(
            "probe",
            text,
            &["best", "coherent", "fock:M", "weights:p0,p1,…"],
        )),
    }
}
