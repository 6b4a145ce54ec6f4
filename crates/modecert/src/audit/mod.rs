//! Proves or refutes the numerical claims in a file.

pub mod claims;
mod decide;
mod table;

use crate::bound::Bound;
use crate::error::Result;
use crate::progress::Progress;
use crate::{files, output};
use claims::{Claim, Outcome};
use rayon::prelude::*;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The claims of a file, still to be decided.
#[derive(Clone, Debug)]
pub struct Claims {
    path: PathBuf,
    claims: Vec<Claim>,
}

/// The verdict on each claim. It prints as the command's text.
#[derive(Clone, Debug)]
pub struct Audit(Vec<Finding>);

/// A claim with its verdict.
#[derive(Clone, Debug)]
pub struct Finding {
    claim: Claim,
    outcome: Outcome,
    evidence: Vec<Bound>,
    /// The certificate files of the evidence, once written.
    files: Vec<String>,
}

impl Claims {
    /// Reads a claims file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self {
            claims: claims::read(path)?,
            path: path.into(),
        })
    }

    /// Gives each claim at most this long, whatever its file says.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.claims
            .iter_mut()
            .flat_map(Claim::jobs_mut)
            .for_each(|job| job.options.time_limit = Some(limit));
        self
    }

    /// What was changed or guessed in reading the problems.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = self.claims.iter().flat_map(Claim::notes).collect();
        notes.sort();
        notes.dedup();
        notes
    }

    /// Decides every claim, on all cores. The certificates are written into the folder `evidence`, if it is given.
    pub fn audit(self, evidence: Option<&Path>, progress: &Progress) -> Result<Audit> {
        if let Some(folder) = evidence {
            output::make_folder(folder)?;
            let paths = (1..)
                .zip(&self.claims)
                .flat_map(|(number, claim)| evidence_paths(folder, number, claim));
            output::check(&paths.collect::<Vec<_>>(), &[self.path])?;
        }
        progress.expect(self.claims.len());
        let findings: Vec<_> = self
            .claims
            .into_par_iter()
            .with_max_len(1)
            .map(|claim| decide::decide(claim, &progress.quiet()))
            .inspect(|_| progress.step())
            .collect();
        // In order, so that the error is that of the first claim which has one.
        let mut findings = findings.into_iter().collect::<Result<Vec<_>>>()?;
        if let Some(folder) = evidence {
            (1..)
                .zip(&mut findings)
                .try_for_each(|(number, finding)| finding.write_evidence(folder, number))?;
        }
        Ok(Audit(findings))
    }
}

/// Files are named by the number of the claim, since a label may hold anything.
fn evidence_paths(folder: &Path, number: usize, claim: &Claim) -> Vec<PathBuf> {
    let suffixes = ["", "-other"].into_iter().take(claim.jobs().len());
    suffixes
        .map(|suffix| folder.join(format!("claim-{number:02}{suffix}.json")))
        .collect()
}

impl Audit {
    /// In the order of the file.
    pub fn findings(&self) -> &[Finding] {
        &self.0
    }

    /// The verdicts as a Markdown table.
    pub fn markdown(&self) -> String {
        table::markdown(&self.0)
    }

    /// The verdicts as `audit --json` gives them.
    pub fn json(&self) -> String {
        format!("{:#}", table::json(&self.0))
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&table::text(&self.0))
    }
}

impl Finding {
    /// The claim's name.
    pub fn label(&self) -> &str {
        &self.claim.label
    }

    /// Where the claim was made. It may be empty.
    pub fn source(&self) -> &str {
        &self.claim.source
    }

    /// The claim as a formula in the optimum P, and the other problem's optimum Q.
    pub fn formula(&self) -> String {
        table::formula(&self.claim)
    }

    /// The verdict.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// Whether the verdict is the expected one. A claim with no expectation is expected to hold.
    pub fn is_expected(&self) -> bool {
        self.outcome == self.claim.expected.unwrap_or(Outcome::Proved)
    }

    /// The bound on the claim's problem, then that on the problem it is compared with.
    pub fn evidence(&self) -> &[Bound] {
        &self.evidence
    }

    fn write_evidence(&mut self, folder: &Path, number: usize) -> Result<()> {
        for (bound, path) in self
            .evidence
            .iter()
            .zip(evidence_paths(folder, number, &self.claim))
        {
            output::write(&path, bound.certificate())?;
            self.files.push(files::name(&path));
        }
        Ok(())
    }
}
