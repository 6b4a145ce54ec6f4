//! The verdicts of an audit, as text, Markdown or JSON.

use super::Finding;
use super::claims::{Claim, Other, Outcome, Relation};
use crate::bound::Bound;
use crate::files;
use crate::report::{columns, json};
use serde_json::{Value, json};

pub fn formula(claim: &Claim) -> String {
    let other = if let Other::Number(number) = &claim.other {
        number.to_string()
    } else {
        "Q".into()
    };
    let (sign, slack) = match claim.relation {
        Relation::AtMost => ("≤", "+"),
        Relation::Above if claim.tolerance.is_none() => (">", ""),
        Relation::AtLeast | Relation::Above => ("≥", "−"),
        Relation::Equals => ("=", "±"),
    };
    let tolerance = claim
        .tolerance
        .as_ref()
        .map(|tolerance| format!(" {slack} {tolerance}"))
        .unwrap_or_default();
    format!("P {sign} {other}{tolerance}")
}

fn verdict(finding: &Finding) -> String {
    match finding.claim.expected {
        Some(Outcome::Proved) | None if finding.outcome == Outcome::Proved => {
            finding.outcome.name().into()
        }
        Some(_) if finding.is_expected() => format!("{}, as expected", finding.outcome.name()),
        Some(expected) => format!(
            "{}, but expected {}",
            finding.outcome.name(),
            expected.name()
        ),
        None => finding.outcome.name().into(),
    }
}

fn intervals(finding: &Finding) -> Vec<String> {
    let interval = |(bound, name): (&Bound, &str)| {
        let assumed = if bound.assumes_valid_modes() {
            " if K is valid"
        } else {
            ""
        };
        format!("{name} in [{}, {}]{assumed}", bound.lower(), bound.upper())
    };
    finding
        .evidence
        .iter()
        .zip(["P", "Q"])
        .map(interval)
        .collect()
}

fn tally(findings: &[Finding]) -> String {
    let count = |outcome| {
        findings
            .iter()
            .filter(|finding| finding.outcome == outcome)
            .count()
    };
    let surprises = findings
        .iter()
        .filter(|finding| !finding.is_expected())
        .count();
    let (proved, refuted, undecided) = (
        count(Outcome::Proved),
        count(Outcome::Refuted),
        count(Outcome::Undecided),
    );
    format!(
        "{proved} proved, {refuted} refuted, {undecided} undecided; {surprises} not as expected."
    )
}

pub fn text(findings: &[Finding]) -> String {
    let mut blocks = Vec::new();
    for finding in findings {
        let Claim { label, source, .. } = &finding.claim;
        let source = if source.is_empty() {
            String::new()
        } else {
            format!(" ({source})")
        };
        let mut rows = vec![vec!["claim".into(), formula(&finding.claim)]];
        for (i, interval) in intervals(finding).into_iter().enumerate() {
            rows.push(
                ["proved".into(), interval]
                    .into_iter()
                    .chain(finding.files.get(i).cloned())
                    .collect(),
            );
        }
        let notes = finding
            .claim
            .notes()
            .into_iter()
            .map(|note| format!("note    {note}"));
        let lines: Vec<String> = columns(&rows)
            .lines()
            .map(String::from)
            .chain(notes)
            .collect();
        let details = format!("\n    {}", lines.join("\n    "));
        blocks.push(format!("{}: {label}{source}{details}", verdict(finding)));
    }
    blocks.push(tally(findings));
    blocks.join("\n\n")
}

pub fn markdown(findings: &[Finding]) -> String {
    let escaped = |text: &str| {
        let escape = |c: char| {
            if "\\`*_[]<>|&~$#!@".contains(c) {
                format!("\\{c}")
            } else {
                c.into()
            }
        };
        text.chars().map(escape).collect::<String>()
    };
    let mut table = String::from(
        "| verdict | label | source | claim | proved | evidence |\n|---|---|---|---|---|---|\n",
    );
    for finding in findings {
        let Claim { label, source, .. } = &finding.claim;
        let cells = [
            verdict(finding),
            escaped(label),
            escaped(source),
            escaped(&formula(&finding.claim)),
        ];
        let files: Vec<String> = finding.files.iter().map(|file| escaped(file)).collect();
        let notes = finding
            .claim
            .notes()
            .into_iter()
            .map(|note| format!("note: {}", escaped(&note)));
        let proved: Vec<String> = intervals(finding).into_iter().chain(notes).collect();
        table += &format!(
            "| {} | {} | {} |\n",
            cells.join(" | "),
            proved.join("; "),
            files.join("; ")
        );
    }
    format!("{table}\n{}", tally(findings))
}

pub fn json(findings: &[Finding]) -> Value {
    let entry = |finding: &Finding| {
        let evidence = finding.evidence.iter().enumerate().map(|(i, bound)| {
            let mut entry = json::interval(bound);
            entry["assumes_valid_modes"] = bound.assumes_valid_modes().into();
            entry["notes"] = bound.notes.clone().into();
            entry["certificate"] = json!(finding.files.get(i));
            entry["sha256"] = files::sha256(bound.certificate().as_bytes()).into();
            entry
        });
        json!({
            "label": finding.claim.label,
            "source": finding.claim.source,
            "claim": formula(&finding.claim),
            "verdict": finding.outcome.name(),
            "expected": finding.claim.expected.map(Outcome::name),
            "as_expected": finding.is_expected(),
            "lower": finding.evidence[0].lower(),
            "upper": finding.evidence[0].upper(),
            "assumes_valid_modes": finding.evidence.iter().any(Bound::assumes_valid_modes),
            "notes": finding.claim.notes(),
            "evidence": evidence.collect::<Value>(),
        })
    };
    json!({ "claims": findings.iter().map(entry).collect::<Value>() })
}
