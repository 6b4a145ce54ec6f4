//! Signing, with a private key or through an agent.

use std::fmt;
use std::path::Path;
use std::time::SystemTime;

use ssh_key::public::KeyData;
use ssh_key::{HashAlg, LineEnding, PrivateKey, PublicKey, SshSig};

use crate::{Agent, Error, NAMESPACE, locate, private, public, verify};

/// The hash of the message, as `ssh-keygen` chooses it.
const HASH: HashAlg = HashAlg::Sha512;

/// A key that is ready to sign: Ed25519, ECDSA, RSA of 2048 to 8192 bits or, in an agent, a hardware key.
pub struct SigningKey {
    holder: Holder,
    public: KeyData,
    public_text: String,
}

/// Who has the secret.
enum Holder {
    Memory(Box<PrivateKey>),
    Agent(Agent),
}

impl SigningKey {
    /// Finds what can sign for the key file at `path`, as `ssh-keygen -Y sign -f` does, with the agent
    /// that `SSH_AUTH_SOCK` names.
    ///
    /// | `path` | signs with |
    /// |---|---|
    /// | a public key | the agent if it holds the key, or else the private key at `path` less `.pub` |
    /// | a private key with no passphrase | that key |
    /// | an encrypted private key | the agent if it holds the key, or else that key |
    /// | a hardware key | the agent |
    /// | anything else | the agent if it holds the key at `path` plus `.pub` |
    ///
    /// `passphrase` is called only if a private key must be decrypted, and is given that key's path.
    pub fn open(
        path: &Path,
        passphrase: impl FnOnce(&Path) -> Option<String>,
    ) -> Result<Self, Error> {
        Self::open_with_agent(path, Agent::from_env().as_ref(), passphrase)
    }

    /// As [`open`](Self::open), with the given agent or with none.
    pub fn open_with_agent(
        path: &Path,
        agent: Option<&Agent>,
        passphrase: impl FnOnce(&Path) -> Option<String>,
    ) -> Result<Self, Error> {
        locate::signing_key(path, agent, passphrase)
    }

    /// Reads the text of a private key file, as `ssh-keygen` writes it.
    ///
    /// `passphrase` is called only if the key is encrypted and of a kind that can sign.
    pub fn from_openssh(
        text: &str,
        passphrase: impl FnOnce() -> Option<String>,
    ) -> Result<Self, Error> {
        Self::in_memory(private::parse(text)?, passphrase)
    }

    pub(crate) fn in_memory(
        private: PrivateKey,
        passphrase: impl FnOnce() -> Option<String>,
    ) -> Result<Self, Error> {
        let private = private::unlock(private, passphrase)?;
        let public = private.public_key().key_data().clone();
        Self::new(Holder::Memory(Box::new(private)), public)
    }

    pub(crate) fn in_agent(key: &KeyData, agent: Option<&Agent>) -> Result<Self, Error> {
        let agent = agent.ok_or(Error::NoAgent)?;
        if !agent.holds(key)? {
            let fingerprint = public::fingerprint(key);
            return Err(Error::AgentLacksKey { fingerprint });
        }
        Self::new(Holder::Agent(agent.clone()), key.clone())
    }

    fn new(holder: Holder, public: KeyData) -> Result<Self, Error> {
        let public_text = PublicKey::from(public.clone()).to_openssh();
        Ok(Self {
            holder,
            public,
            public_text: public_text.map_err(Error::signing)?,
        })
    }

    /// Signs `message` in the namespace [`NAMESPACE`], and returns the text of the `.sig` file.
    ///
    /// An agent may first wait for a confirmation or a touch. Its signature is checked.
    pub fn sign(&self, message: &[u8]) -> Result<String, Error> {
        match &self.holder {
            Holder::Memory(private) => armour(private.sign(NAMESPACE, HASH, message)),
            Holder::Agent(agent) => self.sign_through(agent, message),
        }
    }

    fn sign_through(&self, agent: &Agent, message: &[u8]) -> Result<String, Error> {
        let data = SshSig::signed_data(NAMESPACE, HASH, message).map_err(Error::signing)?;
        let signature = agent.sign(&self.public, &data)?;
        let text = armour(SshSig::new(self.public.clone(), NAMESPACE, HASH, signature))?;
        match verify(message, &text, None, SystemTime::now()) {
            Ok(_) => Ok(text),
            Err(Error::MalformedSignature(reason)) => Err(Error::AgentReply(reason)),
            Err(_) => Err(Error::AgentReply(
                "the signature does not verify".to_owned(),
            )),
        }
    }

    /// The fingerprint as `ssh-keygen -l` prints it: `SHA256:…`.
    pub fn fingerprint(&self) -> String {
        public::fingerprint(&self.public)
    }

    /// The public key as `type base64`, which follows the principals on a line of allowed signers.
    pub fn public_key(&self) -> &str {
        &self.public_text
    }
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SigningKey")
            .field(&self.fingerprint())
            .finish()
    }
}

fn armour(signature: ssh_key::Result<SshSig>) -> Result<String, Error> {
    signature
        .and_then(|signature| signature.to_pem(LineEnding::LF))
        .map_err(Error::signing)
}
