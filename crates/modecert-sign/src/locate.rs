//! From the path of a key file to what signs for it. [`SigningKey::open`] gives the rules.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use ssh_key::PrivateKey;
use ssh_key::public::KeyData;
use zeroize::Zeroizing;

use crate::text::io_reason;
use crate::{Agent, Error, SigningKey, private, public};

const PUBLIC_EXTENSION: &str = "pub";
/// In bytes: ten times the file of the largest RSA key.
const LONGEST_FILE: usize = 128 * 1024;

enum KeyFile {
    Public(KeyData),
    Private(Box<PrivateKey>),
}

pub(crate) fn signing_key(
    path: &Path,
    agent: Option<&Agent>,
    passphrase: impl FnOnce(&Path) -> Option<String>,
) -> Result<SigningKey, Error> {
    match read(path) {
        Ok(KeyFile::Public(key)) => SigningKey::in_agent(&key, agent)
            .or_else(|agent_fault| private_beside(path, &key, agent_fault, passphrase)),
        Ok(KeyFile::Private(private)) => agent_or_private(*private, agent, || passphrase(path)),
        Err(fault) => public_beside(path, agent).ok_or(fault),
    }
}

/// Prefers the agent where it spares the passphrase or reaches a token.
fn agent_or_private(
    private: PrivateKey,
    agent: Option<&Agent>,
    passphrase: impl FnOnce() -> Option<String>,
) -> Result<SigningKey, Error> {
    if (private.is_encrypted() || private::is_on_token(&private))
        && let Ok(key) = SigningKey::in_agent(private.public_key().key_data(), agent)
    {
        return Ok(key);
    }
    SigningKey::in_memory(private, passphrase)
}

/// The private half of `key`, which was read from `public_path` and which no agent offers.
fn private_beside(
    public_path: &Path,
    key: &KeyData,
    agent_fault: Error,
    passphrase: impl FnOnce(&Path) -> Option<String>,
) -> Result<SigningKey, Error> {
    let path = public_path.with_extension("");
    if public_path.extension() != Some(PUBLIC_EXTENSION.as_ref()) || !path.exists() {
        return Err(Error::PublicKeyAlone(Box::new(agent_fault)));
    }
    let opened = read(&path).and_then(|file| match file {
        KeyFile::Private(private) if private.public_key().key_data() == key => {
            SigningKey::in_memory(*private, || passphrase(&path))
        }
        KeyFile::Private(_) => Err(Error::KeysDiffer),
        KeyFile::Public(_) => Err(Error::PublicKeyGiven),
    });
    opened.map_err(|fault| Error::PrivateKeyBeside(Box::new(fault)))
}

/// An agent may hold a key whose private file is absent, or in a format that is not read here.
fn public_beside(private_path: &Path, agent: Option<&Agent>) -> Option<SigningKey> {
    match read(&private_path.with_added_extension(PUBLIC_EXTENSION)) {
        Ok(KeyFile::Public(key)) => SigningKey::in_agent(&key, agent).ok(),
        _ => None,
    }
}

fn read(path: &Path) -> Result<KeyFile, Error> {
    // Growing the buffer would leave copies of a private key behind.
    let mut bytes = Zeroizing::new(Vec::with_capacity(LONGEST_FILE + 1));
    File::open(path)
        .and_then(|file| file.take(LONGEST_FILE as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::UnreadableKey(io_reason(&error)))?;
    if bytes.len() > LONGEST_FILE {
        let reason = format!("the file has more than {LONGEST_FILE} bytes");
        return Err(Error::UnreadableKey(reason));
    }
    let text = Zeroizing::new(String::from_utf8_lossy(&bytes).into_owned());
    match public::parse_file(&text)? {
        Some(key) => Ok(KeyFile::Public(key)),
        None => Ok(KeyFile::Private(Box::new(private::parse(&text)?))),
    }
}
