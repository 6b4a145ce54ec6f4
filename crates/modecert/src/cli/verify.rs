//! `modecert verify` and `modecert show`.

use super::{Status, args, notes, say, showing, tell};
use crate::error::{Error, Result};
use crate::report::{theorem, wrap};
use crate::{Inspection, Signer, Signers, Verified, files};
use serde_json::{Value, json};
use std::path::PathBuf;

pub fn run(args: &args::Verify) -> Result<Status> {
    let signers = args
        .allowed_signers
        .as_ref()
        .map(Signers::from_file)
        .transpose()?;
    notes(signers.as_ref().map_or(&[], Signers::notes));
    let paths = files::certificates(&args.paths)?;
    let (mut texts, mut records, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    showing(|progress| {
        let inspect = |path: &PathBuf| {
            progress.doing(format!("checking {}", files::name(path)));
            Inspection::of(path, signers.as_ref())
        };
        for inspection in paths.iter().map(inspect) {
            if args.json {
                records.push(json(&inspection))
            } else {
                texts.push(text(&inspection))
            }
            faults.extend(inspection.accepted().err());
        }
    });
    if args.json {
        say(json!({ "accepted": faults.is_empty(), "certificates": records }))?;
    } else {
        let tally = format!("{} of {} accepted", paths.len() - faults.len(), paths.len());
        texts.extend((paths.len() > 1).then_some(tally));
        say(texts.join("\n\n"))?;
    }
    faults.iter().for_each(|fault| tell("error", fault));
    Ok(Status::worst(faults.iter().map(Status::of)))
}

pub fn show(args: &args::Show) -> Result<Status> {
    let name = files::name(&args.certificate);
    let verified = showing(|progress| {
        progress.doing(format!("checking {name}"));
        Verified::from_file(&args.certificate)
    })?;
    say(match args.latex {
        true => verified.latex(),
        false => format!(
            "{}\n\nProof. By the certificate {name}, with SHA-256\n{}",
            verified.theorem(),
            verified.sha256()
        ),
    })?;
    Ok(Status::Proved)
}

fn text(inspection: &Inspection) -> String {
    let name = files::name(&inspection.path);
    let mathematics = match &inspection.mathematics {
        Ok(verified) => proved(verified),
        Err(error @ Error::Rejected(_)) => format!("REJECTED: {error}"),
        Err(error) => return format!("{name}: NOT CHECKED: {error}"),
    };
    let signature = match &inspection.signature {
        Ok(None) => "none".into(),
        Ok(Some(Signer {
            fingerprint,
            principals: Some(principals),
            ..
        })) => {
            format!(
                "{} vouches for this file, with the key {fingerprint}",
                principals.join(", ")
            )
        }
        Ok(Some(Signer { fingerprint, .. })) => {
            format!(
                "intact, by the key {fingerprint}, but not authenticated (give --allowed-signers)"
            )
        }
        Err(error) => format!("REJECTED: {error}"),
    };
    format!("{name}\n  mathematics: {mathematics}\n  signature: {signature}")
}

fn proved(verified: &Verified) -> String {
    let verdict = &verified.verdict;
    let setting = wrap(&theorem::setting(&verdict.certificate().problem), "    ");
    let line =
        theorem::line(verdict).map(|line| format!("\n    and at every energy\n        {line}"));
    let assumption =
        theorem::assumption(verdict).map(|sentence| format!("\n{}", wrap(sentence, "    ")));
    format!(
        "proved\n{setting}\n        {} ≤ P ≤ {}{}{}",
        verified.lower(),
        verified.upper(),
        line.unwrap_or_default(),
        assumption.unwrap_or_default()
    )
}

fn json(inspection: &Inspection) -> Value {
    let verified = inspection.mathematics.as_ref().ok();
    let signature = match &inspection.signature {
        Ok(None) => json!({ "status": "none" }),
        Ok(Some(Signer {
            fingerprint,
            principals,
            ..
        })) => {
            let status = if principals.is_some() {
                "authenticated"
            } else {
                "not-authenticated"
            };
            json!({ "status": status, "fingerprint": fingerprint, "principals": principals })
        }
        Err(error) => json!({ "status": "rejected", "error": error.to_string() }),
    };
    json!({
        "path": inspection.path.to_string_lossy(),
        "sha256": inspection.sha256,
        "accepted": inspection.accepted().is_ok(),
        "proved": verified.is_some(),
        "lower": verified.map(Verified::lower),
        "upper": verified.map(Verified::upper),
        "assumes_valid_modes": verified.map(Verified::assumes_valid_modes),
        "error": inspection.mathematics.as_ref().err().map(Error::to_string),
        "signature": signature,
    })
}
