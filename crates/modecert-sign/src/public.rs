//! Public keys: their text, their fingerprints, and which kinds can be checked.

use std::ops::RangeInclusive;

use ssh_key::public::KeyData;
use ssh_key::{Algorithm, HashAlg, PublicKey};

use crate::Error;
use crate::text::{excerpt, printable, without_bom};

/// Shorter moduli are too weak, and the `rsa` crate takes no longer ones.
const RSA_BITS: RangeInclusive<u32> = 2048..=8192;

/// How a message names a key that comes with an SSH certificate.
const CERTIFICATE: &str = "SSH certificate (cert-authority)";

/// Every key starts with the length of its type's name, whose three high bytes are zero.
pub(crate) const BASE64_START: &str = "AAAA";

/// What C counts as white space, and OpenSSH therefore ignores within Base64.
pub(crate) const WHITE_SPACE: [char; 6] = [' ', '\t', '\n', '\x0b', '\x0c', '\r'];

/// The type of key that `name` stands for, if its signatures can be checked.
///
/// OpenSSH lets the name of a signature algorithm stand for the type of its key.
pub(crate) fn known_kind(name: &str) -> Option<Algorithm> {
    use Algorithm::{Ecdsa, Ed25519, Rsa, SkEcdsaSha2NistP256, SkEd25519};
    if name == "webauthn-sk-ecdsa-sha2-nistp256@openssh.com" {
        return Some(SkEcdsaSha2NistP256);
    }
    match Algorithm::new(name).ok()? {
        Rsa { .. } => Some(Rsa { hash: None }),
        kind @ (Ed25519 | Ecdsa { .. } | SkEd25519 | SkEcdsaSha2NistP256) => Some(kind),
        _ => None,
    }
}

/// Reads the Base64 of a key of the given `kind`.
pub(crate) fn decode(kind: &Algorithm, base64: &str) -> Result<KeyData, String> {
    let base64 = base64.replace(WHITE_SPACE, "");
    match PublicKey::from_openssh(&format!("{kind} {base64}")) {
        Ok(key) => Ok(key.key_data().clone()),
        Err(error) => Err(format!(
            "the {kind} key is damaged: {}",
            printable(&error.to_string())
        )),
    }
}

/// The key in the text of a `.pub` file, or `None` if it is some other kind of file.
pub(crate) fn parse_file(text: &str) -> Result<Option<KeyData>, Error> {
    let mut lines = without_bom(text).lines().map(str::trim_ascii);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
    let mut fields = first.unwrap_or_default().split_ascii_whitespace();
    let (Some(name), Some(base64)) = (fields.next(), fields.next()) else {
        return Ok(None);
    };
    let key = match known_kind(name) {
        Some(kind) => decode(&kind, base64).map_err(Error::MalformedPublicKey)?,
        None if name.ends_with("-cert-v01@openssh.com") => {
            return Err(Error::UnsupportedKey(CERTIFICATE.to_owned()));
        }
        None if base64.starts_with(BASE64_START) => {
            return Err(Error::UnsupportedKey(excerpt(name)));
        }
        None => return Ok(None),
    };
    require_supported(&key)?;
    Ok(Some(key))
}

/// The fingerprint as `ssh-keygen -l` prints it.
pub(crate) fn fingerprint(key: &KeyData) -> String {
    key.fingerprint(HashAlg::Sha256).to_string()
}

/// Refuses a kind that cannot be checked, which would otherwise look like changed content.
pub(crate) fn require_supported(key: &KeyData) -> Result<(), Error> {
    let kind = match key {
        KeyData::Ed25519(_) | KeyData::Ecdsa(_) => return Ok(()),
        KeyData::SkEd25519(_) | KeyData::SkEcdsaSha2NistP256(_) => return Ok(()),
        KeyData::Rsa(rsa) if RSA_BITS.contains(&rsa.key_size()) => return Ok(()),
        KeyData::Rsa(rsa) => format!("{}-bit RSA", rsa.key_size()),
        KeyData::Certificate(_) => CERTIFICATE.to_owned(),
        _ => excerpt(key.algorithm().as_str()),
    };
    Err(Error::UnsupportedKey(kind))
}
