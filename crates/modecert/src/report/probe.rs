//! The probe of the lower bound, for a reader.

use super::findings::{strategy, weights};
use super::text::{ROWS, shown, table};
use super::wrap;
use crate::ProbeState;
use crate::bound::Bound;
use num_complex::Complex64;

/// A weight is shown from this share of the heaviest but the vacuum's, which is kept between the next two.
const SHOWN_SHARE: f64 = 1e-3;
const LEAST_WEIGHT: (f64, f64) = (1e-10, 1e-6);
/// The amplitudes that are shown of a state, and the least that rounds to more than 0.
const AMPLITUDES: usize = 3;
const LEAST_AMPLITUDE: f64 = 5e-5;

pub fn describe(bound: &Bound) -> Option<String> {
    if bound.problem().statement().modes.devices().is_none() {
        return in_one_mode(bound);
    }
    let (states, least) = (bound.verified().probe()?, least_shown(bound));
    let row = |state: &ProbeState| {
        (
            state.weight,
            vec![
                format!("n = {}", state.photons),
                shown(state.weight),
                ket(state),
            ],
        )
    };
    let title = "A probe that reaches the lower bound is Σ √weight·|state⟩|k⟩, with orthogonal states |k⟩ of the idler. Its \
                 weights, and its states by the photons in each input mode:";
    heaviest(
        &wrap(title, ""),
        states
            .iter()
            .filter(|state| state.weight >= least)
            .map(row)
            .collect(),
    )
}

fn least_shown(bound: &Bound) -> f64 {
    let excited = weights(bound).iter().filter(|w| w.photons > 0);
    let heaviest = excited
        .map(|w| w.weight.value().to_f64())
        .fold(0.0, f64::max);
    (heaviest * SHOWN_SHARE).clamp(LEAST_WEIGHT.0, LEAST_WEIGHT.1)
}

fn in_one_mode(bound: &Bound) -> Option<String> {
    let phases = bound
        .heuristic
        .as_ref()
        .filter(|_| strategy(bound) == "heuristic")
        .map(|found| &found.amplitudes);
    let least = least_shown(bound);
    let mut rows = Vec::new();
    for w in weights(bound) {
        let weight = w.weight.value().to_f64();
        if weight >= least {
            let mut row = vec![format!("n = {}", w.photons)];
            row.extend(w.reference.map(|photons| format!("reference {photons}")));
            row.push(shown(weight));
            let phase = phases
                .and_then(|c| c.get(w.photons as usize))
                .map(|c| c.arg())
                .filter(|phase| phase.abs() > 1e-4);
            row.extend(phase.map(|phase| format!("phase {phase:.4}")));
            rows.push((weight, row));
        }
    }
    heaviest(
        "Photon-number weights of a probe that reaches the lower bound:",
        rows,
    )
}

/// A table of rows that have weights. A long one shows its heaviest, in their own order.
fn heaviest(title: &str, mut rows: Vec<(f64, Vec<String>)>) -> Option<String> {
    let mut sorted = Vec::from_iter(rows.iter().map(|(weight, _)| *weight));
    sorted.sort_by(|a, b| b.total_cmp(a));
    let lightest_shown = *sorted.get(ROWS - 1).or(sorted.last())?;
    rows.sort_by_key(|(weight, _)| *weight < lightest_shown);
    Some(format!(
        "{title}{}",
        table(rows.into_iter().map(|(_, row)| row).collect())
    ))
}

/// Its largest terms, as in `0.7071|1,0⟩ − 0.7071i|0,1⟩`.
fn ket(state: &ProbeState) -> String {
    let mut terms = Vec::from_iter(
        state
            .amplitudes
            .iter()
            .filter(|(_, z)| z.norm() >= 2.0 * LEAST_AMPLITUDE),
    );
    terms.sort_by_key(|(_, z)| {
        std::cmp::Reverse((z.norm() / (2.0 * LEAST_AMPLITUDE)).round() as u64)
    });
    let term = |(photons, z): &&(Vec<u64>, Complex64)| {
        let photons = Vec::from_iter(photons.iter().map(u64::to_string)).join(",");
        format!("{}|{photons}⟩", amplitude(*z))
    };
    let more = if terms.len() > AMPLITUDES {
        " + …"
    } else {
        ""
    };
    Vec::from_iter(terms.iter().take(AMPLITUDES).map(term))
        .join(" + ")
        .replace("+ -", "− ")
        + more
}

fn amplitude(Complex64 { re, im }: Complex64) -> String {
    match (re.abs() >= LEAST_AMPLITUDE, im.abs() >= LEAST_AMPLITUDE) {
        (_, false) => format!("{re:.4}"),
        (false, true) => format!("{im:.4}i"),
        (true, true) => format!("({re:.4}{im:+.4}i)"),
    }
}
