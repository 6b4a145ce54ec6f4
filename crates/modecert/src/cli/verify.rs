//! `modecert verify` and `modecert show`. Whether the mathematics holds and who vouches for it are kept apart.

use super::{Status, args, say};
use crate::error::{Error, Result};
use crate::files;
use crate::progress::Progress;
use crate::report::{theorem, wrap};
use modecert_check::Verdict;
use modecert_sign::{AllowedSigners, Signer};
use serde_json::{Value, json};
use std::path::Path;
use std::time::SystemTime;

struct Report<'a> {
    path: &'a Path,
    sha256: Option<String>,
    mathematics: Result<Verdict>,
    /// `None` if there is no signature, and none is required.
    signature: Result<Option<Signer>>,
}

/// The contents of a certificate file and the verdict on them, or an error that names the file.
pub fn checked(path: &Path, progress: &Progress) -> Result<(Vec<u8>, Verdict)> {
    progress.doing(format!("checking {}", files::name(path)));
    let bytes = files::read(path)?;
    let verdict = modecert_check::verify(&bytes)
        .map_err(|rejection| Error::from(rejection).at(files::name(path)))?;
    Ok((bytes, verdict))
}

fn signer(path: &Path, bytes: &[u8], allowed: Option<&AllowedSigners>) -> Result<Option<Signer>> {
    let file = files::signature_of(path);
    if !file.exists() {
        let missing = || {
            Error::Rejected(format!(
                "a signature is required, and there is no {}",
                files::name(&file)
            ))
        };
        return allowed.map_or(Ok(None), |_| Err(missing()));
    }
    let signature = files::read_text(&file).map_err(|error| Error::Rejected(error.to_string()))?;
    let signer = modecert_sign::verify(bytes, &signature, allowed, SystemTime::now());
    signer
        .map(Some)
        .map_err(|error| Error::Rejected(error.to_string()))
}

impl<'a> Report<'a> {
    fn new(path: &'a Path, allowed: Option<&AllowedSigners>) -> Self {
        match files::read(path) {
            Ok(bytes) => Self {
                path,
                sha256: Some(files::sha256(&bytes)),
                mathematics: modecert_check::verify(&bytes).map_err(Error::from),
                signature: signer(path, &bytes, allowed),
            },
            Err(error) => Self {
                path,
                sha256: None,
                mathematics: Err(error),
                signature: Ok(None),
            },
        }
    }

    fn status(&self) -> Status {
        // A file that could not be checked at all is bad input, whatever its signature.
        self.mathematics
            .as_ref()
            .err()
            .or(self.signature.as_ref().err())
            .map_or(Status::Proved, Status::of)
    }

    fn text(&self) -> String {
        let name = files::name(self.path);
        let mathematics = match &self.mathematics {
            Ok(verdict) => {
                let (problem, claim) =
                    (&verdict.certificate().problem, &verdict.certificate().claim);
                let assumption = theorem::assumption(verdict)
                    .map(|sentence| format!("\n{}", wrap(sentence, "    ")));
                let line = theorem::line(verdict)
                    .map(|line| format!("\n    and at every energy\n        {line}"))
                    .unwrap_or_default();
                let setting = wrap(&theorem::setting(problem), "    ");
                format!(
                    "proved\n{setting}\n        {} ≤ P ≤ {}{line}{}",
                    claim.lower,
                    claim.upper,
                    assumption.unwrap_or_default()
                )
            }
            Err(error @ Error::Rejected(_)) => format!("REJECTED: {error}"),
            Err(error) => return format!("{name}: NOT CHECKED: {error}"),
        };
        let signature = match &self.signature {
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

    fn json(&self) -> Value {
        let verdict = self.mathematics.as_ref().ok();
        let claim = verdict.map(|verdict| &verdict.certificate().claim);
        let signature = match &self.signature {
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
            "path": self.path.to_string_lossy(),
            "sha256": self.sha256,
            "accepted": self.status() == Status::Proved,
            "proved": verdict.is_some(),
            "lower": claim.map(|claim| &claim.lower),
            "upper": claim.map(|claim| &claim.upper),
            "assumes_valid_modes": verdict.map(|verdict| theorem::assumption(verdict).is_some()),
            "error": self.mathematics.as_ref().err().map(Error::to_string),
            "signature": signature,
        })
    }
}

/// Reads a list of signers, and tells of the lines that it had to skip.
fn allowed_signers(path: &Path) -> Result<AllowedSigners> {
    let in_file = |error| Error::input(error).at(files::name(path));
    let list = AllowedSigners::from_bytes(&files::read(path)?).map_err(in_file)?;
    list.skipped()
        .for_each(|fault| super::tell("note", format_args!("{}; it is skipped", in_file(fault))));
    Ok(list)
}

pub fn run(args: &args::Verify) -> Result<Status> {
    let allowed = args
        .allowed_signers
        .as_deref()
        .map(allowed_signers)
        .transpose()?;
    let (paths, progress) = (files::certificates(&args.paths)?, Progress::spinner());
    let (mut statuses, mut texts, mut records, mut faults) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for path in &paths {
        progress.doing(format!("checking {}", files::name(path)));
        let report = Report::new(path, allowed.as_ref());
        statuses.push(report.status());
        if args.json {
            records.push(report.json())
        } else {
            texts.push(report.text())
        }
        let fault = report.mathematics.err().or(report.signature.err());
        faults.extend(fault.map(|fault| {
            if report.sha256.is_some() {
                fault.at(files::name(path))
            } else {
                fault
            }
        }));
    }
    drop(progress);
    if args.json {
        say(json!({ "accepted": faults.is_empty(), "certificates": records }))?;
    } else {
        texts.extend(
            (paths.len() > 1)
                .then(|| format!("{} of {} accepted", paths.len() - faults.len(), paths.len())),
        );
        say(texts.join("\n\n"))?;
    }
    faults.iter().for_each(|fault| super::tell("error", fault));
    Ok(Status::worst(statuses))
}

pub fn show(args: &args::Show) -> Result<Status> {
    let (bytes, verdict) = checked(&args.certificate, &Progress::spinner())?;
    let sha256 = files::sha256(&bytes);
    say(match args.latex {
        true => theorem::latex(&verdict, &sha256),
        false => format!(
            "{}\n\nProof. By the certificate {}, with SHA-256\n{sha256}",
            theorem::words(&verdict),
            files::name(&args.certificate)
        ),
    })?;
    Ok(Status::Proved)
}
