//! Checking a signature.

use std::time::SystemTime;

use ssh_key::{Algorithm, PublicKey, SshSig};

use crate::text::{excerpt, printable, rewrap};
use crate::{AllowedSigners, Error, NAMESPACE, public};

/// Who made a valid signature.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Signer {
    /// The fingerprint of the key, as `ssh-keygen -l` prints it: `SHA256:…`.
    pub fingerprint: String,
    /// The names under which the allowed signers list the key; never empty. A pattern such as
    /// `*@example.org` or `!guest@example.org` is kept as written.
    ///
    /// `None` if no list was given: the signature is then valid, but anyone could have made it.
    pub principals: Option<Vec<String>>,
}

/// Checks that `signature`, the text of a `.sig` file, signs exactly `message` in the namespace
/// [`NAMESPACE`], and, if a list is given, that the list lets its key sign at the time `now`.
pub fn verify(
    message: &[u8],
    signature: &str,
    allowed: Option<&AllowedSigners>,
    now: SystemTime,
) -> Result<Signer, Error> {
    let block = rewrap(signature, "SSH SIGNATURE").map_err(Error::MalformedSignature)?;
    let signature = SshSig::from_pem(block.as_bytes())
        .map_err(|error| Error::MalformedSignature(printable(&error.to_string())))?;
    if signature.namespace() != NAMESPACE {
        return Err(Error::WrongNamespace(excerpt(signature.namespace())));
    }
    let data = signature.public_key();
    public::require_supported(data)?;
    if signature.algorithm() == (Algorithm::Rsa { hash: None }) {
        return Err(Error::MalformedSignature(
            "the format forbids RSA with SHA-1".to_owned(),
        ));
    }
    // For hardware keys, `ssh-key` does not look at the name that a signature gives itself.
    if public::known_kind(signature.algorithm().as_str()) != Some(data.algorithm()) {
        return Err(Error::MalformedSignature(format!(
            "{} keys make no signatures of the type `{}`",
            data.algorithm(),
            excerpt(signature.algorithm().as_str())
        )));
    }

    let key = PublicKey::from(data.clone());
    let signs = |content: &[u8]| key.verify(NAMESPACE, content, &signature).is_ok();
    if !signs(message) {
        return Err(if signs(&with_line_ends(message, b"\n")) {
            Error::LineEndsChanged {
                signed: "LF",
                found: "CRLF",
            }
        } else if signs(&with_line_ends(message, b"\r\n")) {
            Error::LineEndsChanged {
                signed: "CRLF",
                found: "LF",
            }
        } else {
            Error::ContentChanged
        });
    }

    let principals = allowed
        .map(|list| list.authenticate(data, now))
        .transpose()?;
    Ok(Signer {
        fingerprint: public::fingerprint(data),
        principals,
    })
}

fn with_line_ends(message: &[u8], end: &[u8]) -> Vec<u8> {
    let mut converted = Vec::with_capacity(message.len());
    for line in message.split_inclusive(|&byte| byte == b'\n') {
        match line
            .strip_suffix(b"\r\n")
            .or_else(|| line.strip_suffix(b"\n"))
        {
            Some(content) => converted.extend(content.iter().chain(end)),
            None => converted.extend(line),
        }
    }
    converted
}
