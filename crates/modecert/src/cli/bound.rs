//! `modecert bound`.

use super::{Status, args, notes, say, say_aside, tell};
use crate::bound::Bound;
use crate::error::{Error, Result};
use crate::input::key::Key;
use crate::job::Job;
use crate::progress::Progress;
use crate::report::findings::Findings;
use crate::report::{json, npy, text};
use crate::{files, output, prove};
use std::path::{Path, PathBuf};

pub fn run(args: &args::Bound) -> Result<Status> {
    let mut written = args.problem.read()?;
    if let Some(nbar) = &args.nbar {
        written.amend(Key::Nbar, nbar)?;
    }
    let job = written.job()?;
    notes(&job.notes);
    if let Some(path) = &args.measurement {
        check_measurement(path, &job)?;
    }
    let outputs: Vec<PathBuf> = args
        .output
        .iter()
        .chain(&args.measurement)
        .cloned()
        .collect();
    output::check(&outputs, &written.settings.files)?;

    let progress = Progress::spinner();
    let mut relaxation = None;
    if let Some(cutoff) = args.paper_relaxation {
        progress.doing("solving the paper's relaxation");
        relaxation = Some((
            cutoff,
            modecert_solve::paper_relaxation(&job.problem, cutoff)?,
        ));
    }
    let bound = prove::bound(&job, &progress)?;
    let findings = Findings::new(&job, bound, relaxation, &progress)?;
    drop(progress);

    let bound = &findings.bound;
    if let Some(path) = &args.output {
        write_certificate(path, bound)?;
    }
    if let Some(path) = &args.measurement {
        output::write(
            path,
            npy::measurement(&bound.receiver().measurement().unwrap_or_default()),
        )?;
    }
    let report = report(args, &findings);
    if args.output.as_deref().is_some_and(output::is_dash) {
        say_aside(report)
    } else {
        say(report)?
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

fn check_measurement(path: &Path, job: &Job) -> Result<()> {
    if job.problem.statement().modes.states().is_none() {
        return Err(Error::input(
            "--measurement is supported only for states:FILE, whose space has a finite basis",
        ));
    }
    if !files::has_extension(path, "npy") {
        return Err(Error::input("the name of the measurement must end in .npy"));
    }
    Ok(())
}

fn write_certificate(path: &Path, bound: &Bound) -> Result<()> {
    let (signature, bytes) = (files::signature_of(path), bound.certificate().as_bytes());
    let is_signed = path.is_file() && signature.exists();
    let outdates = is_signed && !files::read(path).is_ok_and(|earlier| earlier == bytes);
    output::write(path, bytes)?;
    if outdates {
        tell(
            "note",
            format_args!(
                "{} signs an earlier certificate; sign the new one",
                files::name(&signature)
            ),
        );
    }
    Ok(())
}

fn report(args: &args::Bound, findings: &Findings) -> String {
    if args.json {
        let mut report = json::findings(findings);
        report["certificate"] = args
            .output
            .as_ref()
            .map(|path| path.to_string_lossy())
            .into();
        return format!("{report:#}");
    }
    match args.output.as_deref().filter(|path| !output::is_dash(path)) {
        Some(path) => format!(
            "{}\n\nCertificate: {}",
            text::findings(findings),
            files::name(path)
        ),
        None => text::findings(findings),
    }
}
