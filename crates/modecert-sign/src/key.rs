//! Reading a private key and signing with it.

use std::fmt;

use ssh_key::public::KeyData;
use ssh_key::{Cipher, HashAlg, LineEnding, PrivateKey, PublicKey};
use zeroize::Zeroizing;

use crate::text::{printable, rewrap, without_bom};
use crate::{Error, NAMESPACE, public};

/// A decrypted private key: Ed25519, ECDSA, or RSA of 2048 to 8192 bits.
pub struct SigningKey {
    private: PrivateKey,
    public: String,
}

impl SigningKey {
    /// Reads the text of a private key file, as `ssh-keygen` writes it.
    ///
    /// `passphrase` is called only if the key is encrypted and of a kind that can sign.
    pub fn from_openssh(
        text: &str,
        passphrase: impl FnOnce() -> Option<String>,
    ) -> Result<Self, Error> {
        refuse_other_formats(without_bom(text).trim())?;
        let block = rewrap(text, "OPENSSH PRIVATE KEY").map_err(Error::MalformedKey)?;
        let malformed = |error: ssh_key::Error| Error::MalformedKey(printable(&error.to_string()));
        let mut private = PrivateKey::from_openssh(block.as_bytes()).map_err(malformed)?;

        let data = private.public_key().key_data();
        if matches!(
            data,
            KeyData::SkEd25519(_) | KeyData::SkEcdsaSha2NistP256(_)
        ) {
            return Err(Error::HardwareKey(data.algorithm().to_string()));
        }
        public::require_supported(data)?;
        let public = PublicKey::from(data.clone())
            .to_openssh()
            .map_err(malformed)?;

        if private.is_encrypted() {
            if private.cipher() == Cipher::TdesCbc {
                return Err(Error::UnsupportedCipher(private.cipher().to_string()));
            }
            let passphrase = passphrase()
                .filter(|text| !text.is_empty())
                .ok_or(Error::PassphraseMissing)?;
            let passphrase = Zeroizing::new(passphrase);
            private = private
                .decrypt(passphrase.as_bytes())
                .map_err(|_| Error::PassphraseWrong)?;
        }
        Ok(Self { private, public })
    }

    /// Signs `message` in the namespace [`NAMESPACE`], and returns the text of the `.sig` file.
    pub fn sign(&self, message: &[u8]) -> Result<String, Error> {
        self.private
            .sign(NAMESPACE, HashAlg::Sha512, message)
            .and_then(|signature| signature.to_pem(LineEnding::LF))
            .map_err(|error| Error::Signing(printable(&error.to_string())))
    }

    /// The fingerprint as `ssh-keygen -l` prints it: `SHA256:…`.
    pub fn fingerprint(&self) -> String {
        public::fingerprint(self.private.public_key().key_data())
    }

    /// The public key as `type base64`, which follows the principals on a line of allowed signers.
    pub fn public_key(&self) -> &str {
        &self.public
    }
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SigningKey")
            .field(&self.fingerprint())
            .finish()
    }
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
