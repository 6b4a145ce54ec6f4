//! Public keys: their fingerprints, and which kinds can be checked.

use std::ops::RangeInclusive;

use ssh_key::HashAlg;
use ssh_key::public::KeyData;

use crate::Error;
use crate::text::excerpt;

/// Shorter moduli are too weak, and the `rsa` crate takes no longer ones.
const RSA_BITS: RangeInclusive<u32> = 2048..=8192;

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
        KeyData::Certificate(_) => "SSH certificate (cert-authority)".to_owned(),
        _ => excerpt(key.algorithm().as_str()),
    };
    Err(Error::UnsupportedKey(kind))
}
