//! `modecert audit`.

use super::{Status, args, notes, say, showing};
use crate::error::Result;
use crate::{Claims, Finding, Outcome};

pub fn run(args: &args::Audit) -> Result<Status> {
    let mut claims = Claims::from_file(&args.claims)?;
    if let Some(limit) = &args.time_limit {
        claims = claims.time_limit(crate::input::words::seconds("time-limit", limit)?);
    }
    notes(&claims.notes());
    let stem = args.claims.file_stem().unwrap_or_default().display();
    let beside = args.claims.with_file_name(format!("{stem}-evidence"));
    let evidence = (!args.no_evidence).then_some(args.evidence.as_deref().unwrap_or(&beside));

    let audit = showing(|progress| claims.audit(evidence, progress))?;
    match (args.json, args.markdown) {
        (true, _) => say(audit.json())?,
        (_, true) => say(audit.markdown())?,
        _ => say(&audit)?,
    }
    Ok(Status::worst(audit.findings().iter().map(status)))
}

fn status(finding: &Finding) -> Status {
    match finding.outcome() {
        _ if finding.is_expected() => Status::Proved,
        Outcome::Undecided => Status::Undecided,
        _ => Status::Rejected,
    }
}
