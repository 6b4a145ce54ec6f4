//! OpenSSH signatures and allowed signers for modecert certificates.
//!
//! A signature says who vouches for a file, and nothing about whether its proof holds.
//! Signatures are those of `ssh-keygen -Y sign -n modecert`, and the list of trusted keys is that of
//! `ssh-keygen -Y verify`, so either program can check the other's work.
//!
//! [`SigningKey::open`] reads key files and talks to ssh-agent. Everything else takes bytes and strings,
//! and the caller reads and writes the files. Text that comes from them is returned with its control
//! characters escaped, and is safe to print.
//!
//! ```
//! use modecert_sign::{AllowedSigners, Error, SigningKey, verify};
//! use std::time::SystemTime;
//!
//! fn sign_and_check(private_key: &str, certificate: &[u8]) -> Result<(), Error> {
//!     let key = SigningKey::from_openssh(private_key, || None)?;
//!     let signature = key.sign(certificate)?;
//!     let allowed = AllowedSigners::parse(&format!("lab@example.org {}", key.public_key()))?;
//!     let signer = verify(certificate, &signature, Some(&allowed), SystemTime::now())?;
//!     assert_eq!(signer.principals, Some(vec!["lab@example.org".to_owned()]));
//!     Ok(())
//! }
//! ```

mod agent;
mod allowed;
mod error;
mod key;
mod locate;
mod options;
mod pattern;
mod principals;
mod private;
mod public;
mod text;
mod time;
mod verify;

pub use agent::Agent;
pub use allowed::AllowedSigners;
pub use error::Error;
pub use key::SigningKey;
pub use verify::{Signer, verify};

/// The namespace of every signature. It keeps one made for git or for mail from passing as ours.
pub const NAMESPACE: &str = "modecert";
