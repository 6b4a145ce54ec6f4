//! `modecert energy`.

use super::{Status, args, notes, say, tell};
use crate::energy::{self, Energy};
use crate::error::Result;
use crate::input::key::Key;
use crate::job::Job;
use crate::progress::Progress;
use crate::report::{caveats, wrap};
use crate::{files, input, output};
use modecert_check::Validity;
use modecert_model::Fraction;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub fn run(args: &args::Energy) -> Result<Status> {
    let target = input::fraction("target", &args.target)?;
    let mut written = args.problem.read()?;
    // The search sets the energy. Any will do for checking the rest of the problem.
    written.settings.require_free_energy("find")?;
    written.amend(Key::Nbar, "1")?;
    let job = written.job()?;
    notes(&job.notes);
    if let Some(folder) = &args.certificates {
        output::make_folder(folder)?;
        output::check(&certificate_paths(folder), &written.settings.files)?;
    }

    let energy = energy::least(&job, &target, &Progress::spinner())?;
    if let Some(folder) = &args.certificates {
        write_certificates(folder, &energy)?;
    }
    if args.json {
        say(json(&job, &target, &energy))?
    } else {
        say(text(&job, &target, &energy))?
    }
    Ok(status(&energy))
}

fn certificate_paths(folder: &Path) -> [PathBuf; 2] {
    ["too-little.json", "enough.json"].map(|name| folder.join(name))
}

fn write_certificates(folder: &Path, energy: &Energy) -> Result<()> {
    let proofs = [
        energy.too_little.as_ref(),
        energy.enough.as_ref().map(|(_, bound)| bound),
    ];
    for (path, bound) in certificate_paths(folder).iter().zip(proofs) {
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

fn json(job: &Job, target: &Fraction, energy: &Energy) -> Value {
    let upper = energy.enough.as_ref().map(|(upper, _)| upper);
    json!({
        "lower": Some(&energy.lower).filter(|_| !energy.unreachable),
        "upper": upper,
        "target": target,
        "reachable": if energy.unreachable { Some(false) } else { upper.map(|_| true) },
        "assumes_valid_modes": job.problem.validity() == Validity::Assumed,
        "notes": job.notes,
    })
}

fn text(job: &Job, target: &Fraction, energy: &Energy) -> String {
    let lower = &energy.lower;
    let least = format!(
        "The least mean photon number n̄ that reaches P = {target} satisfies\n\n    {lower} ≤ n̄"
    );
    let mut parts = vec![match &energy.enough {
        _ if energy.unreachable => format!("No energy reaches P = {target} (proved)."),
        Some((upper, _)) => format!("{least} ≤ {upper}    (proved)"),
        None => format!("{least}    (proved, if any does)"),
    }];
    parts.extend(
        caveats(job.problem.validity(), &job.notes)
            .iter()
            .map(|caveat| wrap(caveat, "")),
    );
    parts.join("\n\n")
}

/// Tells why the interval is wide, if it is.
fn status(energy: &Energy) -> Status {
    let reason = match (&energy.enough, energy.two_problems) {
        _ if energy.is_decided() => return Status::Proved,
        (Some(_), true) => {
            tell(
                "note",
                "the interval is wide because its lower end allows an idler, and its upper end has none",
            );
            return Status::Proved;
        }
        (Some(_), false) => {
            "the interval is wider than 1e-6, because the bounds on P straddle the target within it"
        }
        (None, true) => {
            "no probe that was found reaches the target, though one with an idler might"
        }
        (None, false) => {
            "no energy is proved to reach the target, which may be the very limit of the optimum; \
             try one just below"
        }
    };
    tell("undecided", reason);
    Status::Undecided
}
