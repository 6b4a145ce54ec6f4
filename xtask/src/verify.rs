//! Checks a folder of certificates: every proof, and every signature against the folder's `allowed_signers`.

use crate::{Result, certificate_of, files};
use modecert_model::printable;
use modecert_sign::AllowedSigners;
use std::fs;
use std::path::Path;
use std::time::SystemTime;

pub fn run(folder: &Path) -> Result<()> {
    let mut certificates = files(folder, "json")?;
    if certificates.is_empty() {
        return Err(format!("{} holds no certificate", folder.display()));
    }
    // A problem whose certificate has gone is a failure too.
    certificates.extend(
        files(&folder.join("problems"), "toml")
            .unwrap_or_default()
            .iter()
            .map(|problem| certificate_of(problem, folder)),
    );
    certificates.sort();
    certificates.dedup();
    let list = fs::read(folder.join("allowed_signers")).map_err(|error| error.to_string());
    let allowed =
        list.and_then(|list| AllowedSigners::from_bytes(&list).map_err(|error| error.to_string()));
    let mut failed = 0;
    for path in &certificates {
        if let Err(reason) = check(path, &allowed) {
            println!(
                "FAILED {}: {reason}",
                printable(&path.to_string_lossy(), 4096)
            );
            failed += 1;
        }
    }
    println!(
        "certificates: {} passed, {failed} failed",
        certificates.len() - failed
    );
    if failed == 0 {
        Ok(())
    } else {
        Err(format!(
            "{failed} of {} certificates failed",
            certificates.len()
        ))
    }
}

fn check(path: &Path, allowed: &Result<AllowedSigners>) -> Result<()> {
    let bytes = fs::read(path).map_err(|error| format!("cannot read it: {error}"))?;
    modecert_check::verify(&bytes).map_err(|rejection| format!("mathematics: {rejection}"))?;
    let allowed = allowed
        .as_ref()
        .map_err(|error| format!("allowed_signers: {error}"))?;
    let signature = fs::read_to_string(path.with_added_extension("sig"))
        .map_err(|error| format!("signature: {error}"))?;
    let signer = modecert_sign::verify(&bytes, &signature, Some(allowed), SystemTime::now());
    signer
        .map(drop)
        .map_err(|error| format!("signature: {error}"))
}
