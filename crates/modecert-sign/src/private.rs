//! Reading and decrypting a private key.

use ssh_key::public::KeyData;
use ssh_key::{Cipher, PrivateKey, PublicKey};
use zeroize::Zeroizing;

use crate::text::{printable, rewrap, without_bom};
use crate::{Error, public};

/// Reads the text of a private key file. Its public half is readable even while the rest is encrypted.
pub(crate) fn parse(text: &str) -> Result<PrivateKey, Error> {
    refuse_other_formats(without_bom(text).trim())?;
    let block = rewrap(text, "OPENSSH PRIVATE KEY").map_err(Error::MalformedKey)?;
    let private = PrivateKey::from_openssh(block.as_bytes())
        .map_err(|error| Error::MalformedKey(printable(&error.to_string())))?;
    public::require_supported(private.public_key().key_data())?;
    Ok(private)
}

/// Whether the file holds only a handle, and the secret lies on a hardware token.
pub(crate) fn is_on_token(private: &PrivateKey) -> bool {
    matches!(
        private.public_key().key_data(),
        KeyData::SkEd25519(_) | KeyData::SkEcdsaSha2NistP256(_)
    )
}

/// Makes the key ready to sign. `passphrase` is called only if it can do that.
pub(crate) fn unlock(
    private: PrivateKey,
    passphrase: impl FnOnce() -> Option<String>,
) -> Result<PrivateKey, Error> {
    if is_on_token(&private) {
        return Err(Error::HardwareKey(private.algorithm().to_string()));
    }
    if !private.is_encrypted() {
        return Ok(private);
    }
    if private.cipher() == Cipher::TdesCbc {
        return Err(Error::UnsupportedCipher(private.cipher().to_string()));
    }
    let passphrase = passphrase()
        .filter(|text| !text.is_empty())
        .ok_or(Error::PassphraseMissing)?;
    private
        .decrypt(Zeroizing::new(passphrase).as_bytes())
        .map_err(|_| Error::PassphraseWrong)
}

/// Names the files that are most often mistaken for an OpenSSH private key.
fn refuse_other_formats(text: &str) -> Result<(), Error> {
    let first = text.lines().next().unwrap_or_default();
    let armoured = first.starts_with("----");
    if first.starts_with("PuTTY-User-Key-File") {
        Err(Error::PuttyKey)
    } else if (armoured && first.contains("PUBLIC KEY")) || PublicKey::from_openssh(first).is_ok() {
        Err(Error::PublicKeyGiven)
    } else if armoured && first.contains("PRIVATE KEY-") && !first.contains("OPENSSH") {
        Err(Error::PemKey)
    } else {
        Ok(())
    }
}
