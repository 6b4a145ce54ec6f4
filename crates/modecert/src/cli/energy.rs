//! `modecert energy`.

use super::{Status, args, notes, say, tell};
use crate::energy::{self, Energy};
use crate::error::Result;
use crate::progress::Progress;
use crate::report::{theorem, wrap};
use crate::{files, input};
use modecert_model::{Fraction, Probe};
use serde_json::json;

pub fn run(args: &args::Energy) -> Result<Status> {
    let target = input::fraction("target", &args.target)?;
    // The search sets the energy. Any will do for checking the rest of the problem.
    let question = args.problem.question(&|question| {
        question.nbar = matches!(question.probe, Probe::Best | Probe::Coherent)
            .then(|| Fraction::decimal(1.into(), 0));
        Ok(())
    })?;
    notes(&question.notes);
    args.certificates
        .iter()
        .try_for_each(|folder| files::make_folder(folder))?;
    let energy = energy::least(&question, &target, &Progress::spinner())?;
    let Energy {
        lower,
        too_little,
        enough,
        unreachable,
        two_problems,
    } = &energy;
    let proofs = [
        ("too-little.json", too_little.as_ref()),
        ("enough.json", enough.as_ref().map(|(_, bound)| bound)),
    ];
    for (folder, (name, bound)) in args
        .certificates
        .iter()
        .flat_map(|folder| proofs.map(|proof| (folder, proof)))
    {
        match bound {
            Some(bound) => files::write(&folder.join(name), bound.certificate())?,
            None if folder.join(name).exists() => tell(
                "note",
                format_args!("{} is from an earlier run", files::name(&folder.join(name))),
            ),
            None => {}
        }
    }

    let upper = enough.as_ref().map(|(upper, _)| upper);
    let assumption = proofs
        .iter()
        .find_map(|(_, bound)| theorem::assumption(&bound.as_ref()?.verdict));
    if args.json {
        let reachable = if *unreachable {
            Some(false)
        } else {
            upper.map(|_| true)
        };
        let lower = Some(lower).filter(|_| !unreachable);
        let assumes = assumption.is_some();
        say(
            json!({ "lower": lower, "upper": upper, "target": target, "reachable": reachable, "assumes_valid_modes": assumes }),
        )?;
    } else {
        let least = format!(
            "The least mean photon number n̄ that reaches P = {target} satisfies\n\n    {lower} ≤ n̄"
        );
        say(match upper {
            _ if *unreachable => format!("No energy reaches P = {target} (proved)."),
            Some(upper) => format!("{least} ≤ {upper}    (proved)"),
            None => format!("{least}    (proved, if any does)"),
        })?;
        assumption
            .iter()
            .try_for_each(|sentence| say(format_args!("\n{}", wrap(sentence, ""))))?;
    }
    match upper {
        _ if energy.is_decided() => return Ok(Status::Proved),
        Some(_) if *two_problems => {
            tell(
                "note",
                "the interval is wide because its lower end allows an idler, and its upper end has none",
            );
            return Ok(Status::Proved);
        }
        Some(_) => tell(
            "undecided",
            "the interval is wider than 1e-6, because the bounds on P straddle the target within it",
        ),
        None if *two_problems => tell(
            "undecided",
            "no probe that was found reaches the target, though one with an idler might",
        ),
        None => tell(
            "undecided",
            "no energy is proved to reach the target, which may be the very limit of the optimum; try one just below",
        ),
    }
    Ok(Status::Undecided)
}
