//! Why a key, a list of signers or a signature is refused.

use std::time::Duration;

use crate::NAMESPACE;
use crate::text::printable;

/// Why a key, a list of signers or a signature is refused.
///
/// Messages do not name the file, which only the caller knows. Lines count from 1.
#[derive(Clone, Debug, Eq, PartialEq, thiserror::Error)]
pub enum Error {
    /// The public half of a key pair was given for signing.
    #[error(
        "this is a public key; signing needs the private key, usually the same name without `.pub`"
    )]
    PublicKeyGiven,

    /// The key file cannot be read, for the given reason.
    #[error("cannot read the key: {0}")]
    UnreadableKey(String),

    /// The public key is damaged.
    #[error("not an OpenSSH public key: {0}")]
    MalformedPublicKey(String),

    /// A public key has no private key beside it, and the agent fails for the given reason.
    #[error("no private key lies beside this public key, and {0}")]
    PublicKeyAlone(Box<Error>),

    /// No agent offers a public key, and the private key beside it fails for the given reason.
    #[error("no ssh-agent offers this key, and the private key beside it cannot be used: {0}")]
    PrivateKeyBeside(Box<Error>),

    /// The private key is not the other half of the public key.
    #[error("the two keys are not a pair")]
    KeysDiffer,

    /// No agent is named.
    #[error("no ssh-agent is known (SSH_AUTH_SOCK is not set)")]
    NoAgent,

    /// The agent's socket cannot be used.
    #[error("no ssh-agent can be reached at {socket}: {reason}")]
    AgentUnreachable {
        /// The path of the socket.
        socket: String,
        /// What the system says.
        reason: String,
    },

    /// The agent does not list the key.
    #[error("the ssh-agent does not hold the key {fingerprint}; add it with `ssh-add`")]
    AgentLacksKey {
        /// The fingerprint of the key.
        fingerprint: String,
    },

    /// The agent refused a request. The protocol carries no reason.
    #[error("the ssh-agent refused; it may be locked, or lack a confirmation, a PIN or a token")]
    AgentRefused,

    /// The agent gave no whole reply within this time.
    #[error("the ssh-agent did not answer within {0:?}")]
    AgentSilent(Duration),

    /// The agent's reply is malformed, too long or a false signature, as the text says.
    #[error("the reply of the ssh-agent cannot be used: {0}")]
    AgentReply(String),

    /// The private key is in the PEM or PKCS#8 format.
    #[error(
        "the key is in PEM format; rewrite a copy in OpenSSH's format with `ssh-keygen -p -f COPY`"
    )]
    PemKey,

    /// The private key is in PuTTY's format.
    #[error(
        "the key is in PuTTY's format; convert it with `puttygen KEY.ppk -O private-openssh-new -o KEY`"
    )]
    PuttyKey,

    /// The text is not a private key, or is a damaged one.
    #[error("not an OpenSSH private key: {0}")]
    MalformedKey(String),

    /// The private key is encrypted and no passphrase was given.
    #[error("the key is encrypted and no passphrase was given")]
    PassphraseMissing,

    /// The passphrase does not decrypt the private key.
    #[error("wrong passphrase for the key")]
    PassphraseWrong,

    /// The private key is encrypted with the named cipher, which is not built in.
    #[error(
        "the key is encrypted with {0}, which is not supported; re-encrypt it with `ssh-keygen -p`"
    )]
    UnsupportedCipher(String),

    /// The private key, of the named kind, lives on a hardware token, and no agent offers it.
    #[error(
        "{0} keys need their hardware token; add the key to ssh-agent with `ssh-add`, \
         or sign with `ssh-keygen -Y sign -n {NAMESPACE} -f KEY FILE`"
    )]
    HardwareKey(String),

    /// The key is of the named kind, which can neither sign nor be checked.
    #[error("{0} keys are not supported; use Ed25519, ECDSA, or RSA of 2048 to 8192 bits")]
    UnsupportedKey(String),

    /// The key was read but did not produce a signature.
    #[error("the key could not sign: {0}")]
    Signing(String),

    /// A line of the allowed signers cannot be understood.
    #[error("line {line} of the allowed signers: {reason}")]
    AllowedSigners {
        /// The line at fault.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },

    /// The text is not a signature, or is a damaged one.
    #[error("not an OpenSSH signature: {0}")]
    MalformedSignature(String),

    /// The signature was made in the named namespace, so for another purpose.
    #[error("the signature is for the namespace `{0}`, not `{NAMESPACE}`")]
    WrongNamespace(String),

    /// The signature does not match the content.
    #[error("the signature does not match: the content or the signature was changed after signing")]
    ContentChanged,

    /// The signature would match if the content had its original line ends.
    #[error(
        "the signature does not match, only because the line ends were changed from {signed} to {found}; \
         restore them with `{}`, and mark the file `-text` in .gitattributes if git converted it",
        if *.signed == "LF" { "dos2unix" } else { "unix2dos" }
    )]
    LineEndsChanged {
        /// The line ends that were signed: `LF` or `CRLF`.
        signed: &'static str,
        /// The line ends that some or all lines have now.
        found: &'static str,
    },

    /// The signature is valid, but no line lists its key.
    #[error("the signing key {fingerprint} is not among the allowed signers")]
    NotListed {
        /// The fingerprint of the signing key.
        fingerprint: String,
    },

    /// The signature is valid, and no line lists its key, unless a malformed one was meant to.
    #[error(
        "the signing key {fingerprint} is not among the allowed signers, \
         whose line {line} was skipped: {reason}"
    )]
    NotListedOrSkipped {
        /// The fingerprint of the signing key.
        fingerprint: String,
        /// The first malformed line.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },

    /// The key is listed, but its `valid-before` time has passed.
    #[error("the signing key {fingerprint} expired at {time} (line {line} of the allowed signers)")]
    Expired {
        /// The fingerprint of the signing key.
        fingerprint: String,
        /// The line that lists it.
        line: usize,
        /// Its last valid moment, in UTC.
        time: String,
    },

    /// The key is listed, but its `valid-after` time has not come.
    #[error(
        "the signing key {fingerprint} is not valid until {time} (line {line} of the allowed signers)"
    )]
    NotYetValid {
        /// The fingerprint of the signing key.
        fingerprint: String,
        /// The line that lists it.
        line: usize,
        /// Its first valid moment, in UTC.
        time: String,
    },

    /// The key is listed, but its `namespaces` leave ours out.
    #[error(
        "the signing key {fingerprint} may not sign in the namespace `{NAMESPACE}` \
         (line {line} of the allowed signers)"
    )]
    NamespaceNotAllowed {
        /// The fingerprint of the signing key.
        fingerprint: String,
        /// The line that lists it.
        line: usize,
    },

    /// The key is listed as a `cert-authority`, which may certify other keys but not sign files.
    #[error(
        "the signing key {fingerprint} is listed as a cert-authority, not as a signer \
         (line {line} of the allowed signers)"
    )]
    CertAuthority {
        /// The fingerprint of the signing key.
        fingerprint: String,
        /// The line that lists it.
        line: usize,
    },
}

impl Error {
    pub(crate) fn signing(error: ssh_key::Error) -> Self {
        Self::Signing(printable(&error.to_string()))
    }
}
