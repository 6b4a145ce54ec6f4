//! A sweep as CSV or JSON.

use super::{Sweep, certificate_name};
use crate::bound::Bound;
use crate::error::Result;
use crate::report::{self, caveats, round_up};
use modecert_model::Fraction;
use serde_json::{Value, json};

/// Decimals that a rounded slope has beyond those of its bound. They keep its error small at any energy.
const SLOPE_PLACES: u32 = 15;

pub fn json(sweep: &Sweep) -> Value {
    let mut points = records(sweep);
    for (point, (_, result)) in points.iter_mut().zip(&sweep.points) {
        point["failure"] = result.as_ref().ok().map(report::json::failure).into();
    }
    json!({ "points": points, "notes": sweep.notes() })
}

pub fn csv(sweep: &Sweep) -> Vec<u8> {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let records = records(sweep);
    let objects = records.iter().filter_map(Value::as_object);
    let header = objects
        .clone()
        .take(1)
        .map(|record| record.keys().cloned().collect());
    let rows = objects.map(|record| record.values().map(cell).collect());
    report::csv(&header.chain(rows).collect::<Vec<_>>())
}

/// One object a point, with the same keys in each.
fn records(sweep: &Sweep) -> Vec<Value> {
    let record = |(point, (value, result)): (usize, &(Fraction, Result<Bound>))| {
        let bound = result.as_ref().ok();
        let line = bound.and_then(Bound::line);
        let status = match bound.map(Bound::why_undecided) {
            None => "failed",
            Some(Some(_)) => "wide",
            Some(None) => "proved",
        };
        json!({
            sweep.quantity.column(): exact(value),
            "lower": bound.map(Bound::lower),
            "upper": bound.map(Bound::upper),
            "status": status,
            "intercept": line.map(|line| &line.intercept),
            "slope": bound.and_then(decimal_slope),
            "reference_slope": line.and_then(|line| line.reference_slope.as_ref()),
            "certificate": (sweep.is_saved && bound.is_some()).then(|| certificate_name(point)),
            "note": note(result),
            "assumes_valid_modes": bound.map(Bound::assumes_valid_modes),
        })
    };
    sweep.points.iter().enumerate().map(record).collect()
}

/// Everything that a reader of one row must know beside its numbers.
fn note(result: &Result<Bound>) -> Option<String> {
    let bound = match result {
        Ok(bound) => bound,
        Err(error) => return Some(format!("error: {error}")),
    };
    let mut parts = caveats(bound.verdict().validity(), &bound.notes);
    parts.splice(..0, bound.why_undecided().map(String::from));
    (!parts.is_empty()).then(|| parts.join(" | "))
}

/// A value exactly: as a decimal where it has one, and otherwise as a quotient.
pub fn exact(value: &Fraction) -> String {
    let text = value.to_string();
    if text.contains('/') {
        Fraction::from(value.value().clone()).to_string()
    } else {
        text
    }
}

/// The slope as a decimal. One that has none is rounded up, which leaves the line above the curve.
fn decimal_slope(bound: &Bound) -> Option<String> {
    let slope = &bound.line()?.slope;
    let text = exact(slope);
    Some(if text.contains('/') {
        round_up(slope.value(), bound.places() + SLOPE_PLACES).to_string()
    } else {
        text
    })
}
