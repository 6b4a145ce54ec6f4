//! `modecert audit`.

use super::{Status, args, notes, say};
use crate::audit::claims::{self, Claim, Outcome};
use crate::audit::{Finding, decide, table};
use crate::error::Result;
use crate::progress::Progress;
use crate::{files, output};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

pub fn run(args: args::Audit) -> Result<Status> {
    let claims = claims::read(&args.claims)?;
    let mut all_notes: Vec<String> = claims.iter().flat_map(Claim::notes).collect();
    all_notes.sort();
    all_notes.dedup();
    notes(&all_notes);
    let beside = || {
        args.claims.with_file_name(format!(
            "{}-evidence",
            args.claims.file_stem().unwrap_or_default().display()
        ))
    };
    let folder = (!args.no_evidence).then(|| args.evidence.clone().unwrap_or_else(beside));
    if let Some(folder) = &folder {
        output::make_folder(folder)?;
        let paths = (1..)
            .zip(&claims)
            .flat_map(|(number, claim)| evidence_paths(folder, number, claim));
        output::check(
            &paths.collect::<Vec<_>>(),
            std::slice::from_ref(&args.claims),
        )?;
    }

    let progress = Progress::bar();
    progress.expect(claims.len());
    let findings = claims
        .into_par_iter()
        .with_max_len(1)
        .map(decide)
        .inspect(|_| progress.step());
    let mut findings = findings
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    drop(progress);
    if let Some(folder) = folder {
        (1..)
            .zip(&mut findings)
            .try_for_each(|(number, finding)| write_evidence(&folder, number, finding))?;
    }
    match (args.json, args.markdown) {
        (true, _) => say(table::json(&findings))?,
        (_, true) => say(table::markdown(&findings))?,
        _ => say(table::text(&findings))?,
    }
    Ok(Status::worst(findings.iter().map(
        |finding| match finding.outcome {
            _ if finding.is_expected() => Status::Proved,
            Outcome::Undecided => Status::Undecided,
            _ => Status::Rejected,
        },
    )))
}

/// Files are named by the number of the claim, since a label may hold anything.
fn evidence_paths(folder: &Path, number: usize, claim: &Claim) -> Vec<PathBuf> {
    let suffixes = ["", "-other"].into_iter().take(claim.jobs().len());
    suffixes
        .map(|suffix| folder.join(format!("claim-{number:02}{suffix}.json")))
        .collect()
}

fn write_evidence(folder: &Path, number: usize, finding: &mut Finding) -> Result<()> {
    for (bound, path) in finding
        .evidence
        .iter()
        .zip(evidence_paths(folder, number, &finding.claim))
    {
        output::write(&path, bound.certificate())?;
        finding.files.push(files::name(&path));
    }
    Ok(())
}
