//! The statement that a certificate proves, in words or in LaTeX.
//!
//! The only text taken from a certificate is its numbers, whose grammar has no character that steers either.

use super::{latex, wrap};
use modecert_check::{Validity, Verdict};
use modecert_model::{Loss, Modes, Number, Probe, Problem, Scenario, Statement, Task};
use std::fmt::Display;

/// Numbers in a list, beyond which the reader is sent to the certificate. How long they are does not
/// count, or padding could hide them.
const LISTED: usize = 12;

pub const ASSUMPTION: &str = "This assumes that the overlap matrix is positive semidefinite, which its \
    irrational entries leave open.";

/// Where LaTeX may break a long word.
const BREAK: &str = r"\hskip0pt plus 2pt{}";

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
    Latex,
}

impl Style {
    fn pick<'a>(self, plain: &'a str, latex: &'a str) -> &'a str {
        if self == Self::Plain { plain } else { latex }
    }

    fn number(self, number: impl Display) -> String {
        let text = number.to_string().replace(' ', "");
        match self {
            Self::Plain => text,
            Self::Latex => format!("${}$", latex::breakable_number(&text)),
        }
    }

    /// The numbers with commas between them, if they are few.
    fn list<N: Display>(self, numbers: &[N]) -> Option<String> {
        let shown = numbers.iter().map(|number| self.number(number));
        (numbers.len() <= LISTED).then(|| shown.collect::<Vec<_>>().join(", "))
    }

    /// Each row in brackets, if the numbers are few.
    fn rows(self, rows: &[Vec<Number>]) -> Option<String> {
        self.list(&rows.concat())?;
        Some(
            rows.iter()
                .map(|row| Some(format!("({})", self.list(row)?)))
                .collect::<Option<Vec<_>>>()?
                .join(", "),
        )
    }
}

fn modes(problem: &Problem, style: Style) -> String {
    let count = problem.count();
    let listed = |what: &str| format!("{count} modes with the {what} listed in the certificate");
    match &problem.statement().modes {
        Modes::Two(k) => format!("two modes with overlap {}", style.number(k)),
        Modes::Psk(_) => format!("{count} evenly spaced phases of one mode"),
        Modes::Phases(phases) => style.list(phases).map_or_else(
            || listed("phases"),
            |list| format!("one mode at the phases {list}"),
        ),
        Modes::Fourier(d) => format!("{d} computational and {d} Fourier modes"),
        Modes::Dps(length) => {
            let count = if *length > 10 {
                style.number(format!("2^{length}"))
            } else {
                count.to_string()
            };
            format!(
                "the {count} differential-phase-shift modes of {} pulses",
                length + 1
            )
        }
        Modes::Gram(rows) => style.rows(rows).map_or_else(
            || listed("overlaps"),
            |rows| {
                format!(
                    "{count} modes whose overlap matrix has, above its diagonal, the rows {rows}"
                )
            },
        ),
        Modes::Vectors(rows) => style.rows(rows).map_or_else(
            || listed("amplitudes"),
            |rows| format!("{count} modes along the vectors {rows}"),
        ),
        _ => listed("description"),
    }
}

fn priors(statement: &Statement, style: Style) -> String {
    match &statement.priors {
        None => "equal priors".into(),
        Some(priors) => format!(
            "the priors {}",
            style
                .list(priors)
                .as_deref()
                .unwrap_or("listed in the certificate")
        ),
    }
}

/// What the receiver holds beside the light, and what lies in front of it.
fn scenario(statement: &Statement, style: Style) -> String {
    let reference = match (statement.scenario, &statement.reference_nbar) {
        (Scenario::Source, _) => "the source scenario (no phase reference)".into(),
        (_, None) => "the channel scenario (a classical phase reference)".into(),
        (_, Some(limit)) => format!(
            "the channel scenario whose only phase reference is a beam of mean photon number at most {}",
            style.number(limit)
        ),
    };
    let Some(Loss {
        transmittance,
        idler,
    }) = &statement.loss
    else {
        return reference;
    };
    let idler = match (statement.scenario, idler) {
        (Scenario::Source, _) => "",
        (_, true) => " with a lossless idler",
        (_, false) => " with no idler",
    };
    format!(
        "{reference}, behind a transmittance of {}{idler}",
        style.number(transmittance)
    )
}

fn probe(statement: &Statement, style: Style) -> String {
    let nbar = statement
        .nbar
        .as_ref()
        .map(|nbar| style.number(nbar))
        .unwrap_or_default();
    let has_idler = statement.loss.as_ref().is_some_and(|loss| loss.idler);
    match &statement.probe {
        Probe::Coherent => format!("the coherent probe with mean photon number {nbar}"),
        Probe::Fock(photons) => format!("the probe with photon number {photons}"),
        Probe::Weights(weights) => format!(
            "the probe whose photon numbers from 0 up have the weights {}{}",
            style
                .list(weights)
                .as_deref()
                .unwrap_or("listed in the certificate"),
            match statement.scenario {
                Scenario::Source => "",
                _ if has_idler => ", entangled with the idler in photon number",
                _ => " and equal phases",
            },
        ),
        _ => format!(
            "the best probe that occupies one input mode with mean photon number at most {nbar}{}",
            match &statement.reference_nbar {
                Some(_) => ", and may be entangled with the reference beam",
                None if has_idler => ", and may be entangled with the idler",
                None => "",
            }
        ),
    }
}

/// What P is the chance of.
fn success(statement: &Statement) -> &'static str {
    let has_idle_mode = statement
        .priors
        .iter()
        .flatten()
        .any(|prior| *prior.value() == 0);
    match statement.task {
        Task::MinError => "guessing the mode in one shot",
        Task::Unambiguous if has_idle_mode => {
            "identifying the mode unambiguously in one shot, where even a mode of prior 0 must never \
             be mistaken for another,"
        }
        Task::Unambiguous => "identifying the mode unambiguously in one shot",
    }
}

fn sentence(problem: &Problem, style: Style) -> String {
    let statement = problem.statement();
    format!(
        "For {}, with {}, in {}, and for {}, the best chance {} of {} satisfies",
        modes(problem, style),
        priors(statement, style),
        scenario(statement, style),
        probe(statement, style),
        style.pick("P", "$P$"),
        success(statement),
    )
}

/// The problem, as a sentence that an inequality on P completes.
pub fn setting(problem: &Problem) -> String {
    sentence(problem, Style::Plain)
}

pub fn assumption(verdict: &Verdict) -> Option<&'static str> {
    (verdict.validity() == Validity::Assumed).then_some(ASSUMPTION)
}

/// The line of the proof, as a bound on P at any limit on the energy.
pub fn line(verdict: &Verdict) -> Option<String> {
    let line = verdict.certificate().proof.upper.line.as_ref()?;
    let reference = line
        .reference_slope
        .as_ref()
        .map(|z| format!(" + {z}·n̄_ref"))
        .unwrap_or_default();
    Some(format!(
        "P ≤ {} + {}·n̄{reference}",
        line.intercept, line.slope
    ))
}

pub fn words(verdict: &Verdict) -> String {
    let (problem, claim) = (&verdict.certificate().problem, &verdict.certificate().claim);
    let assumption = assumption(verdict)
        .map(|sentence| format!("\n\n{}", wrap(sentence, "")))
        .unwrap_or_default();
    let line = line(verdict)
        .map(|line| format!("\n\nWith any other limit n̄ on the energy too,\n\n    {line}"))
        .unwrap_or_default();
    format!(
        "{}\n\n    {} ≤ P ≤ {}{line}{assumption}",
        wrap(&format!("Theorem. {}", setting(problem)), ""),
        claim.lower,
        claim.upper
    )
}

/// A paragraph that needs no package.
pub fn latex(verdict: &Verdict, sha256: &str) -> String {
    let (problem, claim) = (&verdict.certificate().problem, &verdict.certificate().claim);
    let (lower, upper) = (
        latex::number(&claim.lower.to_string()),
        latex::number(&claim.upper.to_string()),
    );
    // Long bounds go on lines of their own, and very long ones may break, so that they stay within a column.
    let breakable = |text: &str| {
        text.as_bytes()
            .chunks(8)
            .map(String::from_utf8_lossy)
            .collect::<Vec<_>>()
            .join(BREAK)
    };
    let is_plain = |text: &str| !text.contains('\\');
    let bounds = match lower.len().max(upper.len()) {
        ..=20 => format!("\\[ {lower} \\leq P \\leq {upper}. \\]"),
        41.. if is_plain(&lower) && is_plain(&upper) => {
            format!(
                "{} $\\leq P \\leq$ {}.\n",
                breakable(&lower),
                breakable(&upper)
            )
        }
        _ => format!("\\[ P \\geq {lower}, \\]\n\\[ P \\leq {upper}. \\]"),
    };
    format!(
        "% SHA-256 {sha256}\n\\par\\noindent\\textbf{{Theorem.}}\n{}\n{bounds}\n{}\\textit{{Proof.}} By the \\texttt{{modecert}} \
         certificate with SHA-256\n\\texttt{{{}}}.\\par",
        wrap(&sentence(problem, Style::Latex), ""),
        assumption(verdict)
            .map(|sentence| format!("{sentence}\n"))
            .unwrap_or_default(),
        breakable(sha256),
    )
}
