//! `modecert sign`.

use super::{Status, args, say, showing};
use crate::error::Result;
use crate::{SigningKey, files};
use std::io::{IsTerminal, stdin};
use std::path::Path;

pub fn run(args: &args::Sign) -> Result<Status> {
    // A wrong name is told before a passphrase is asked for.
    let certificates = files::certificates(&args.paths)?;
    let key = SigningKey::open(&args.key, passphrase)?;
    for path in showing(|progress| key.sign_files(&certificates, progress))? {
        say(format_args!("wrote {}", files::name(&path)))?;
    }
    say(format_args!(
        "Signed with the key {}. Its line in an allowed-signers file is\n{}",
        key.fingerprint(),
        key.allowed_signers_line("YOUR-NAME")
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
