//! `modecert sign`.

use super::verify::checked;
use super::{Status, args, say};
use crate::error::{Error, Result};
use crate::files;
use crate::progress::Progress;
use modecert_sign::{NAMESPACE, SigningKey};
use std::io::{IsTerminal, stdin};

pub fn run(args: &args::Sign) -> Result<Status> {
    let paths = files::certificates(&args.paths)?;
    let key_text = files::read(&args.key)?;
    let progress = Progress::spinner();
    let contents = paths
        .iter()
        .map(|path| Ok(checked(path, &progress)?.0))
        .collect::<Result<Vec<_>>>();
    let contents = contents.map_err(|error| error.at("nothing was signed"))?;
    drop(progress);

    let name = files::name(&args.key);
    let passphrase = || match stdin().is_terminal() {
        true => rpassword::prompt_password(format!("Passphrase for {name}: ")).ok(),
        false => stdin().lines().next()?.ok(),
    };
    let key_fault = |error| Error::input(error).at(&name);
    let key = SigningKey::from_openssh(&String::from_utf8_lossy(&key_text), passphrase)
        .map_err(key_fault)?;
    for (path, bytes) in paths.iter().zip(contents) {
        let signature = files::signature_of(path);
        files::write(&signature, key.sign(&bytes).map_err(key_fault)?)?;
        say(format_args!("wrote {}", files::name(&signature)))?;
    }
    say(format_args!(
        "Signed with the key {}. Its line in an allowed-signers file is\nYOUR-NAME namespaces=\"{NAMESPACE}\" {}",
        key.fingerprint(),
        key.public_key()
    ))?;
    Ok(Status::Proved)
}
