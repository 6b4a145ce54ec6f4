//! `modecert energy`.

use super::{Status, args, notes, say, showing, tell};
use crate::error::Result;
use crate::{Energy, energy, files, output};
use std::path::{Path, PathBuf};

pub fn run(args: &args::Energy) -> Result<Status> {
    let question = args.problem.question()?;
    let job = energy::job(&question.written)?;
    notes(&job.notes);
    if let Some(folder) = &args.certificates {
        output::make_folder(folder)?;
        output::check(&certificate_paths(folder), &question.written.settings.files)?;
    }

    let energy = showing(|progress| Energy::find(job, &args.target, progress))?;
    if let Some(folder) = &args.certificates {
        write_certificates(folder, &energy)?;
    }
    if args.json {
        say(energy.json())?
    } else {
        say(&energy)?
    }
    let Some(reason) = energy.why_wide() else {
        return Ok(Status::Proved);
    };
    // Two different problems leave a gap that no effort closes.
    if energy.bracket.two_problems && energy.enough().is_some() && !energy.bracket.is_cut_short {
        tell("note", reason);
        return Ok(Status::Proved);
    }
    tell("undecided", reason);
    Ok(Status::Undecided)
}

fn certificate_paths(folder: &Path) -> [PathBuf; 2] {
    ["too-little.json", "enough.json"].map(|name| folder.join(name))
}

fn write_certificates(folder: &Path, energy: &Energy) -> Result<()> {
    for (path, bound) in certificate_paths(folder)
        .iter()
        .zip([energy.too_little(), energy.enough()])
    {
        match bound {
            Some(bound) => output::write(path, bound.certificate())?,
            None if path.exists() => tell(
                "note",
                format_args!("{} is from an earlier run", files::name(path)),
            ),
            None => {}
        }
    }
    Ok(())
}
