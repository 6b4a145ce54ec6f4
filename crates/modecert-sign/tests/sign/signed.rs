//! A signature, to be judged against lists of signers both here and by `ssh-keygen -Y verify`.

use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use modecert_sign::{AllowedSigners, Error, verify};

use crate::keygen::{Keygen, MESSAGE, PRINCIPAL};

pub struct Signed {
    pub keygen: Keygen,
    /// The moment of the check.
    pub now: Timestamp,
    signature: String,
}

impl Signed {
    pub fn new() -> Self {
        Self::by(Keygen::new(&[]))
    }

    pub fn by(keygen: Keygen) -> Self {
        Self {
            signature: keygen.sign("modecert"),
            now: "2030-01-15T12:00:00Z".parse().unwrap(),
            keygen,
        }
    }

    /// Puts the signing key for each `KEY` that starts a word.
    pub fn fill(&self, list: &[u8]) -> Vec<u8> {
        let mut filled = Vec::new();
        for word in list.split_inclusive(|byte| b" \t\r\n\"".contains(byte)) {
            match word.strip_prefix(b"KEY") {
                Some(rest) => filled.extend([self.keygen.public().as_bytes(), rest].concat()),
                None => filled.extend(word),
            }
        }
        filled
    }

    /// Our verdict on `list`, in which `KEY` stands for the signing key.
    pub fn ours(&self, list: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
        let allowed = AllowedSigners::from_bytes(&self.fill(list.as_ref()))?;
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(self.now.as_second().unsigned_abs());
        let signer = verify(MESSAGE, &self.signature, Some(&allowed), now)?;
        Ok(signer.principals.unwrap())
    }

    /// Whether `ssh-keygen` finds [`PRINCIPAL`] to be the signer.
    pub fn theirs(&self, list: impl AsRef<[u8]>) -> bool {
        let now = self.now.to_string().replace(['-', 'T', ':'], "");
        self.keygen
            .accepts(&self.signature, self.fill(list.as_ref()), &now)
    }

    /// Our verdict, which must be that of `ssh-keygen` too.
    pub fn agreed(&self, list: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
        let list = list.as_ref();
        let ours = self.ours(list);
        assert_eq!(
            ours.is_ok(),
            self.theirs(list),
            "{}: {ours:?}",
            list.escape_ascii()
        );
        ours
    }

    pub fn with_options(&self, options: &str) -> Result<Vec<String>, Error> {
        self.agreed(format!("# signers\n{PRINCIPAL} {options} KEY\n"))
    }
}
