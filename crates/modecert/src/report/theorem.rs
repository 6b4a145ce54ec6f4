//! The statement that a certificate proves, in words or in LaTeX.

use super::sentence::sentence;
use super::style::Style;
use super::{latex, wrap};
use modecert_check::{Validity, Verdict};
use modecert_model::Problem;

pub const ASSUMPTION: &str = "This assumes that the overlap matrix is positive semidefinite, which its \
    irrational entries leave open.";

/// Where LaTeX may break a long word.
const BREAK: &str = r"\hskip0pt plus 2pt{}";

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
