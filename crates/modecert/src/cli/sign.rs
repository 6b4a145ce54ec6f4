//! `modecert sign`.

use super::verify::checked;
use super::{Status, args, say};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::{files, output};
use modecert_sign::{NAMESPACE, SigningKey};
use std::io::{IsTerminal, stdin};
use std::path::Path;

pub fn run(args: &args::Sign) -> Result<Status> {
    let paths = files::certificates(&args.paths)?;
    let signature_paths: Vec<_> = paths.iter().map(|path| files::signature_of(path)).collect();
    output::check(&signature_paths, std::slice::from_ref(&args.key))?;
    let key_fault = |error| Error::input(error).at(files::name(&args.key));
    let key = SigningKey::open(&args.key, passphrase).map_err(key_fault)?;

    let progress = Progress::spinner();
    let contents = paths
        .iter()
        .map(|path| Ok(checked(path, &progress)?.0))
        .collect::<Result<Vec<_>>>();
    let contents = contents.map_err(|error| error.at("nothing was signed"))?;
    drop(progress);

    // An agent can refuse any one signature, so none is written until all are made.
    let signatures: std::result::Result<Vec<_>, _> =
        contents.iter().map(|bytes| key.sign(bytes)).collect();
    let signatures = signatures.map_err(|error| key_fault(error).at("nothing was signed"))?;
    for (path, signature) in signature_paths.into_iter().zip(signatures) {
        output::write(&path, signature)?;
        say(format_args!("wrote {}", files::name(&path)))?;
    }
    say(format_args!(
        "Signed with the key {}. Its line in an allowed-signers file is\nYOUR-NAME namespaces=\"{NAMESPACE}\" {}",
        key.fingerprint(),
        key.public_key()
    ))?;
    Ok(Status::Proved)
}

fn passphrase(key: &Path) -> Option<String> {
    if stdin().is_terminal() {
        rpassword::prompt_password(format!("Passphrase for {}: ", files::name(key))).ok()
    } else {
        stdin().lines().next()?.ok()
    }
}
