//! The result of `bound` for a reader.

use super::findings::{Concavity, Recipe, Report, fock_values, strategy};
use super::photons::Photons;
use super::{columns, probe, theorem, width, wrap};
use crate::bound::Bound;
use modecert_model::{Probe, Setting, printable};
use modecert_solve::Relaxation;

/// From this lower bound on, the report gives 1 − P too.
const NEAR_ONE: f64 = 0.99;

/// Rows in a table, beyond which `--json` has the rest.
pub(super) const ROWS: usize = 16;
/// The same for the columns of a table of chances.
const ANSWERS: usize = 9;
/// Characters that are shown of a label there.
const NAME_LENGTH: usize = 16;

pub fn findings(
    Report {
        bound,
        readings,
        concavity,
        recipe,
        baselines,
        relaxation,
    }: &Report,
) -> String {
    let mut parts = vec![
        wrap(&theorem::setting(bound.problem()), ""),
        format!(
            "    {} ≤ P ≤ {}    (proved, width {})",
            bound.lower(),
            bound.upper(),
            width(bound.ends())
        ),
    ];
    if *bound.ends().0 >= NEAR_ONE {
        let (lower, upper) = super::failure(bound.ends());
        parts[1] += &format!(
            "\n    {} ≤ 1 − P ≤ {}",
            super::scientific(&lower),
            super::scientific(&upper)
        );
    }
    parts.extend(
        (!readings.is_empty()).then(|| wrap(&format!("Read {}.", readings.join(", and ")), "")),
    );
    parts.extend(theorem::assumption(bound.verdict()).map(|sentence| wrap(sentence, "")));
    if bound.has_two_problems() {
        parts.push(lossy(bound, baselines));
    } else {
        parts.extend(
            baselines
                .first()
                .map(|(_, coherent)| advantage(bound, coherent)),
        );
    }
    parts.extend(mean_photons(bound));
    parts.extend(probe::describe(bound));
    parts.extend(chances(bound));
    parts.extend(
        theorem::line(bound.verdict())
            .map(|line| format!("At every other energy too (proved):\n    {line}")),
    );
    if bound.line().is_some()
        && bound.problem().setting().is_source()
        && fock_values(bound).next().is_some()
    {
        parts.push(fock_table(bound));
    }
    parts.extend(
        concavity
            .as_ref()
            .map(|concavity| wrap(&concavity_condition(concavity), "")),
    );
    parts.extend(recipe.as_ref().map(paper_recipe));
    parts.extend(relaxation.as_ref().map(paper_relaxation));
    parts.join("\n\n")
}

fn interval(bound: &Bound) -> String {
    format!("[{}, {}]", bound.lower(), bound.upper())
}

/// Indented columns, cut to [`ROWS`].
pub(super) fn table(mut rows: Vec<Vec<String>>) -> String {
    let hidden = rows.len().saturating_sub(ROWS);
    rows.truncate(ROWS);
    let more = (hidden > 0).then(|| format!("… and {hidden} more, which --json lists"));
    columns(&rows)
        .lines()
        .map(String::from)
        .chain(more)
        .map(|line| format!("\n    {line}"))
        .collect()
}

/// The energy of each Gaussian state, which shows a mistaken convention.
fn mean_photons(bound: &Bound) -> Option<String> {
    let photons = super::photons::of(bound.problem());
    let is_changed = photons
        .iter()
        .any(|state| shown(state.sent) != shown(state.arriving));
    let row = |(x, state): (usize, &Photons)| {
        let arriving = is_changed.then(|| format!("arrives with {}", shown(state.arriving)));
        [x.to_string(), shown(state.sent)]
            .into_iter()
            .chain(arriving)
            .collect()
    };
    let rows: Vec<_> = photons.iter().enumerate().map(row).collect();
    (!rows.is_empty()).then(|| format!("The mean photon number of each state:{}", table(rows)))
}

/// A number that is not negative, with an exponent if it is small.
pub(super) fn shown(value: f64) -> String {
    if 0.0 < value && value < 1e-4 {
        format!("{value:.2e}")
    } else {
        format!("{value:.6}")
    }
}

/// How often the receiver of the lower bound gives each answer.
fn chances(bound: &Bound) -> Option<String> {
    let receiver = bound.receiver();
    let (modes, answers) = receiver.shape()?;
    if modes > ROWS || answers > ANSWERS {
        return Some(
            "--json lists the chance of each answer, for a receiver that reaches the lower bound."
                .into(),
        );
    }
    let shown = |name: &str| printable(name, NAME_LENGTH);
    let heading = ["sent \\ answer".into()]
        .into_iter()
        .chain(receiver.answers()?.into_iter().map(|name| shown(&name)));
    let mut rows = vec![heading.collect()];
    for (x, chances) in receiver.chances()?.into_iter().enumerate() {
        let sent = match &bound.labels {
            Some(labels) => format!("{x}, label {}", shown(&labels[x])),
            None => x.to_string(),
        };
        rows.push(
            [sent]
                .into_iter()
                .chain(chances.iter().map(|chance| format!("{chance:.6}")))
                .collect(),
        );
    }
    let lines: String = columns(&rows)
        .lines()
        .map(|line| format!("\n    {line}"))
        .collect();
    Some(format!(
        "The chance of each answer, for a receiver that reaches the lower bound:{lines}"
    ))
}

/// The coherent baseline, and what the probe is proved to gain on it.
fn advantage(bound: &Bound, coherent: &Bound) -> String {
    let gain = rug::Rational::from(bound.ends().0 - coherent.ends().1);
    let gain = match gain > 0 {
        true => format!(
            "\nSo this probe earns at least {} more.",
            super::round_down(&gain, bound.places())
        ),
        false => String::new(),
    };
    format!(
        "A coherent probe of the same energy earns {} (proved).{gain}",
        interval(coherent)
    )
}

fn lossy(bound: &Bound, baselines: &[(Probe, Bound)]) -> String {
    let source = match strategy(bound) {
        "heuristic" if bound.line().is_none() => "the best measurement found",
        "heuristic" => "the heuristic's probe and measurement",
        "coherent" => "the coherent probe",
        _ => "a receiver that counts photons first",
    };
    let mut rows = vec![vec![
        "lower bound, proved".into(),
        bound.lower(),
        format!("earned by {source}"),
    ]];
    rows.push(vec![
        "upper bound, proved".into(),
        bound.upper(),
        "holds even with an idler".into(),
    ]);
    rows.extend(bound.heuristic.as_ref().map(|found| {
        let photons = format!("with at most {} photons", found.amplitudes.len() - 1);
        vec![
            "heuristic value, not proved".into(),
            format!("{:.9}", found.value),
            photons,
        ]
    }));
    for (probe, baseline) in baselines {
        let name = if let Probe::Fock(photons) = probe {
            format!("Fock state |{photons}⟩")
        } else {
            "coherent state".into()
        };
        rows.push(vec![
            format!("{name}, proved"),
            baseline.lower(),
            format!("to {}", baseline.upper()),
        ]);
    }
    let reason = bound
        .why_wide()
        .map(|reason| wrap(&format!("The interval is wide because {reason}."), ""));
    format!(
        "{}{}",
        reason.as_deref().unwrap_or("The bounds meet."),
        table(rows)
    )
}

fn fock_table(bound: &Bound) -> String {
    let row =
        |(photons, lower, upper)| vec![format!("n = {photons}"), format!("[{lower}, {upper}]")];
    let verb = if *bound.problem().setting() == Setting::Source(None) {
        ""
    } else {
        " that arrive"
    };
    format!(
        "The value a_n of exactly n photons{verb} (proved):{}",
        table(fock_values(bound).map(row).collect())
    )
}

/// Numbers with their runs joined: "1, 3 to 6".
fn runs(numbers: &[u64]) -> String {
    let run = |run: &[u64]| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => run
            .iter()
            .map(u64::to_string)
            .collect::<Vec<_>>()
            .join(", "),
    };
    numbers
        .chunk_by(|a, b| a + 1 == *b)
        .map(run)
        .collect::<Vec<_>>()
        .join(", ")
}

fn concavity_condition(
    Concavity {
        holds,
        fails,
        level,
    }: &Concavity,
) -> String {
    let cases = [
        ("fails", fails),
        ("holds", holds),
        ("is level, to within the intervals,", level),
    ];
    let cases = cases
        .iter()
        .filter(|(_, at)| !at.is_empty())
        .map(|(verb, at)| format!("{verb} at n = {}", runs(at)));
    format!(
        "The paper's concavity condition a_(n−1) − 2a_n + a_(n+1) < 0 {}.",
        cases.collect::<Vec<_>>().join("; it ")
    )
}

fn paper_recipe(recipe: &Recipe) -> String {
    let value = format!(
        "The paper's recipe, the lossless optimum at n̄t², gives {} (proved).",
        interval(&recipe.lossless)
    );
    let verdict = match &recipe.inverse {
        Some(_) if recipe.is_physical() => {
            "Undoing the loss gives valid input weights, so that value can be reached:"
        }
        Some(_) => {
            "Undoing the loss gives negative input weights, so that value is only an upper bound:"
        }
        None => {
            "It has too many photons for the loss to be undone, so take it as an upper bound only."
        }
    };
    let weights = recipe
        .inverse
        .iter()
        .flatten()
        .map(|weight| weight.to_f64());
    let shown = |p: f64| {
        if p.abs() < 1e6 {
            format!("{p:+.6}")
        } else {
            format!("{p:+.3e}")
        }
    };
    let rows = weights
        .enumerate()
        .map(|(n, p)| vec![format!("n = {n}"), shown(p)])
        .collect();
    format!("{}{}", wrap(&format!("{value} {verdict}"), ""), table(rows))
}

fn paper_relaxation((cutoff, Relaxation { value, shortfall }): &(u32, Relaxation)) -> String {
    let line = format!("The paper's relaxation at n_max = {cutoff} (not proved): {value:.9}");
    match shortfall {
        Some(status) => format!("{line}\nThat value is inexact: Clarabel stopped with {status}."),
        None => line,
    }
}
