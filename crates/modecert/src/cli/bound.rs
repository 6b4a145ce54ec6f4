//! `modecert bound`.

use super::{Status, args, notes, say, say_aside, showing, tell};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::report::{json, npy};
use crate::{Report, files, output};
use modecert_model::{Modes, limits};
use std::path::{Path, PathBuf};

pub fn run(args: &args::Bound) -> Result<Status> {
    let mut question = showing(|progress| {
        progress.doing("reading the problem, and testing its modes");
        args.problem.question()
    })?;
    if let Some(nbar) = &args.nbar {
        question = question.nbar(nbar)?;
    }
    let job = question.written.job()?;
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
    output::check(&outputs, &question.written.settings.files)?;

    let report = showing(|progress| Report::of(job, args.paper_relaxation, progress))?;
    let bound = report.bound();
    if let Some(path) = &args.output {
        notes(bound.verified().save(path)?.as_slice());
    }
    if let Some(path) = &args.measurement {
        output::write(
            path,
            npy::measurement(&bound.receiver().measurement().unwrap_or_default()),
        )?;
    }
    if args.output.as_deref().is_some_and(output::is_dash) {
        say_aside(printed(args, &report))
    } else {
        say(printed(args, &report))?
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
    match &job.problem.statement().modes {
        Modes::States(states) => limits::at_most(
            "for --measurement, the dimension of the states",
            states[0].dimension(),
            limits::DIMENSION,
        )?,
        Modes::Gaussian(_) => {}
        _ => {
            return Err(Error::input(
                "--measurement is supported only for states:FILE, gaussian:FILE and codewords with noise, whose proofs have a finite basis",
            ));
        }
    }
    if !files::has_extension(path, "npy") {
        return Err(Error::input("the name of the measurement must end in .npy"));
    }
    Ok(())
}

fn printed(args: &args::Bound, report: &Report) -> String {
    if args.json {
        let mut json = json::findings(report);
        json["certificate"] = args
            .output
            .as_ref()
            .map(|path| path.to_string_lossy())
            .into();
        return format!("{json:#}");
    }
    match args.output.as_deref().filter(|path| !output::is_dash(path)) {
        Some(path) => format!("{report}\n\nCertificate: {}", files::name(path)),
        None => report.to_string(),
    }
}
