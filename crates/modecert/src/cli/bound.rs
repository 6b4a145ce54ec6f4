//! `modecert bound`.

use super::{Status, args, notes, say, tell};
use crate::error::Result;
use crate::progress::Progress;
use crate::report::findings::Findings;
use crate::report::{json, text};
use crate::{files, prove};
use std::path::Path;

pub fn run(args: &args::Bound) -> Result<Status> {
    let question = args.problem.question(&|question| {
        args.nbar
            .iter()
            .try_for_each(|nbar| question.set("nbar", nbar, Path::new("")))
    })?;
    notes(&question.notes);
    args.output
        .iter()
        .try_for_each(|path| files::check_output(path, &question.files))?;
    let problem = question.problem()?;

    let progress = Progress::spinner();
    progress.doing("solving the paper's relaxation");
    let relaxation = args.paper_relaxation.map(|cutoff| {
        modecert_solve::paper_relaxation(&problem, cutoff).map(|value| (cutoff, value))
    });
    let relaxation = relaxation.transpose()?;
    let bound = prove::bound(&problem, &question.options, &progress)?;
    let findings = Findings::new(bound, &question.options, relaxation, &progress)?;
    drop(progress);

    let bound = &findings.bound;
    if let Some(path) = &args.output {
        let signature = files::signature_of(path);
        let outdates = signature.exists()
            && files::read(path).ok().as_deref() != Some(bound.certificate().as_bytes());
        files::write(path, bound.certificate())?;
        if outdates {
            tell(
                "note",
                format_args!(
                    "{} signs an earlier certificate; sign the new one",
                    files::name(&signature)
                ),
            );
        }
    }
    if args.json {
        let mut report = json::findings(&findings);
        report["notes"] = question.notes.into();
        report["certificate"] = args
            .output
            .as_ref()
            .map(|path| path.to_string_lossy())
            .into();
        say(report)?;
    } else {
        let written = args
            .output
            .as_ref()
            .map(|path| format!("\n\nCertificate: {}", files::name(path)));
        say(text::findings(&findings) + &written.unwrap_or_default())?;
    }
    let Some(reason) = bound.why_undecided() else {
        return Ok(Status::Proved);
    };
    tell(
        "undecided",
        format_args!(
            "the interval is proved, but wider than 1e-{}: {reason}",
            bound.digits
        ),
    );
    Ok(Status::Undecided)
}
