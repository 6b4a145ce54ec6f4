//! Who vouches for a certificate file. That is kept apart from whether its mathematics holds.

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::verified::{Verified, verify};
use crate::{files, output};
use modecert_sign::{AllowedSigners, NAMESPACE, Signer};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// An OpenSSH key, from a file or in ssh-agent.
pub struct SigningKey {
    key: modecert_sign::SigningKey,
    path: PathBuf,
}

impl SigningKey {
    /// Opens a private or a public key file. ssh-agent signs if it holds the key. `passphrase` is called only if a
    /// private key must be decrypted, with the path of that key.
    pub fn open(
        path: impl AsRef<Path>,
        passphrase: impl FnOnce(&Path) -> Option<String>,
    ) -> Result<Self> {
        let path = path.as_ref();
        let key = modecert_sign::SigningKey::open(path, passphrase).map_err(in_file(path))?;
        Ok(Self {
            key,
            path: path.into(),
        })
    }

    /// `SHA256:…`, as `ssh-keygen -l` prints it.
    pub fn fingerprint(&self) -> String {
        self.key.fingerprint()
    }

    /// The line that lists this key under a `name` in an allowed-signers file.
    pub fn allowed_signers_line(&self, name: &str) -> String {
        format!(
            "{name} namespaces=\"{NAMESPACE}\" {}",
            self.key.public_key()
        )
    }

    /// The text of a signature file.
    pub fn sign(&self, certificate: &Verified) -> Result<String> {
        self.key
            .sign(certificate.certificate().as_bytes())
            .map_err(in_file(&self.path))
    }

    /// Signs certificates, or folders of them, if all of them verify. Gives the signature files that it wrote.
    pub fn sign_files(&self, paths: &[PathBuf], progress: &Progress) -> Result<Vec<PathBuf>> {
        let paths = files::certificates(paths)?;
        let targets: Vec<_> = paths.iter().map(|path| files::signature_of(path)).collect();
        output::check(&targets, std::slice::from_ref(&self.path))?;
        let check = |path: &PathBuf| {
            progress.doing(format!("checking {}", files::name(path)));
            progress.guard(|| Verified::from_file(path))
        };
        // An agent can refuse any one signature, so none is written until all are made.
        let all_signatures = || -> Result<Vec<String>> {
            let certificates = paths.iter().map(check).collect::<Result<Vec<_>>>()?;
            certificates
                .iter()
                .map(|certificate| self.sign(certificate))
                .collect()
        };
        let signatures = all_signatures().map_err(|error| error.at("nothing was signed"))?;
        for (target, signature) in targets.iter().zip(signatures) {
            output::write(target, signature)?;
        }
        Ok(targets)
    }
}

fn in_file(path: &Path) -> impl Fn(modecert_sign::Error) -> Error {
    move |error| Error::input(error).at(files::name(path))
}

/// The keys that are trusted, from a file in OpenSSH's allowed-signers format.
#[derive(Clone, Debug)]
pub struct Signers {
    list: AllowedSigners,
    notes: Vec<String>,
}

impl Signers {
    /// Reads the list.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let list = AllowedSigners::from_bytes(&files::read(path)?).map_err(in_file(path))?;
        let notes = list
            .skipped()
            .map(|fault| format!("{}; it is skipped", in_file(path)(fault)))
            .collect();
        Ok(Self { list, notes })
    }

    /// The lines that could not be read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// The verdicts on a certificate file and on the signature beside it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The certificate file.
    pub path: PathBuf,
    /// Its hash, if it could be read.
    pub sha256: Option<String>,
    /// Whether its proof holds.
    pub mathematics: Result<Verified>,
    /// Who signed it. `None` if there is no signature, and none is required.
    pub signature: Result<Option<Signer>>,
}

impl Inspection {
    /// Checks a file. Given `signers`, a signature by one of them is required.
    pub fn of(path: impl AsRef<Path>, signers: Option<&Signers>) -> Self {
        let path = path.as_ref();
        let (sha256, mathematics, signature) = match files::read(path) {
            Ok(bytes) => (
                Some(files::sha256(&bytes)),
                verify(&bytes),
                signer(path, &bytes, signers),
            ),
            Err(error) => (None, Err(error), Ok(None)),
        };
        Self {
            path: path.into(),
            sha256,
            mathematics,
            signature,
        }
    }

    /// The certificate if both verdicts are good, and otherwise the first fault, which names the file.
    pub fn accepted(&self) -> Result<&Verified> {
        match (&self.mathematics, &self.signature) {
            (Ok(verified), Ok(_)) => Ok(verified),
            (Err(unread), _) if self.sha256.is_none() => Err(unread.clone()),
            (Err(fault), _) | (_, Err(fault)) => Err(fault.clone().at(files::name(&self.path))),
        }
    }
}

fn signer(path: &Path, bytes: &[u8], signers: Option<&Signers>) -> Result<Option<Signer>> {
    let file = files::signature_of(path);
    if !file.exists() {
        let missing = || {
            Error::Rejected(format!(
                "a signature is required, and there is no {}",
                files::name(&file)
            ))
        };
        return signers.map_or(Ok(None), |_| Err(missing()));
    }
    let signature = files::read_text(&file).map_err(|error| Error::Rejected(error.to_string()))?;
    let list = signers.map(|signers| &signers.list);
    modecert_sign::verify(bytes, &signature, list, SystemTime::now())
        .map(Some)
        .map_err(|error| Error::Rejected(error.to_string()))
}
