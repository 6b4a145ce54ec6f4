//! A client of ssh-agent, which lists the keys that it holds and signs with them.

mod socket;

use std::path::PathBuf;
use std::time::Duration;

use ssh_key::encoding::{Decode, Decoder, Encode};
use ssh_key::public::KeyData;
use ssh_key::{PublicKey, Signature};

use crate::Error;
use crate::text::printable;

// The numbers of the protocol, in which each message starts with its type.
const FAILURE: u8 = 5;
const REQUEST_IDENTITIES: u8 = 11;
const IDENTITIES_ANSWER: u8 = 12;
const SIGN_REQUEST: u8 = 13;
const SIGN_RESPONSE: u8 = 14;
/// What some agents other than OpenSSH's send for [`FAILURE`].
const OTHER_FAILURES: [u8; 2] = [30, 102];
/// The flag without which an RSA key would sign with SHA-1.
const RSA_SHA2_512: u32 = 4;

/// Time for a person to confirm, or to find a token and touch it.
const SIGNING_TIMEOUT: Duration = Duration::from_secs(120);
/// Shorter, since a private key may serve instead, but some agents first ask to be unlocked.
const LISTING_TIMEOUT: Duration = Duration::from_secs(30);

/// Where an ssh-agent listens. Each request makes its own connection.
#[derive(Clone, Debug)]
pub struct Agent {
    socket: PathBuf,
    timeout: Option<Duration>,
}

impl Agent {
    /// The agent on this Unix socket. It has 30 seconds to list its keys and 120 for each signature.
    pub fn new(socket: impl Into<PathBuf>) -> Self {
        Self {
            socket: socket.into(),
            timeout: None,
        }
    }

    /// The agent that `SSH_AUTH_SOCK` names, if any.
    pub fn from_env() -> Option<Self> {
        let socket = std::env::var_os("SSH_AUTH_SOCK")?;
        (!socket.is_empty()).then(|| Self::new(socket))
    }

    /// Gives the agent this long for every request instead.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    pub(crate) fn holds(&self, key: &KeyData) -> Result<bool, Error> {
        let reply = self.ask(vec![REQUEST_IDENTITIES], IDENTITIES_ANSWER, LISTING_TIMEOUT)?;
        Ok(decode_identities(&reply).map_err(garbled)?.contains(key))
    }

    /// What the agent gives as the signature of `data`. The caller must check it.
    pub(crate) fn sign(&self, key: &KeyData, data: &[u8]) -> Result<Signature, Error> {
        let request = sign_request(key, data).map_err(Error::signing)?;
        let reply = self.ask(request, SIGN_RESPONSE, SIGNING_TIMEOUT)?;
        decode_signature(&reply).map_err(garbled)
    }

    /// Sends `request`, and returns what follows the type of the reply, which must be `expected`.
    fn ask(&self, request: Vec<u8>, expected: u8, timeout: Duration) -> Result<Vec<u8>, Error> {
        let reply = socket::exchange(&self.socket, request, self.timeout.unwrap_or(timeout))?;
        match reply.split_first() {
            Some((&kind, body)) if kind == expected => Ok(body.to_vec()),
            Some((kind, _)) if *kind == FAILURE || OTHER_FAILURES.contains(kind) => {
                Err(Error::AgentRefused)
            }
            Some((kind, _)) => Err(Error::AgentReply(format!(
                "it is of type {kind}, not {expected}"
            ))),
            None => Err(Error::AgentReply("it is empty".to_owned())),
        }
    }
}

fn sign_request(key: &KeyData, data: &[u8]) -> ssh_key::Result<Vec<u8>> {
    let flags = if key.is_rsa() { RSA_SHA2_512 } else { 0 };
    let mut request = vec![SIGN_REQUEST];
    key.encode_vec()?.encode(&mut request)?;
    data.encode(&mut request)?;
    flags.encode(&mut request)?;
    Ok(request)
}

/// The keys in the agent's list, less any that cannot be read here.
fn decode_identities(reply: &[u8]) -> ssh_key::Result<Vec<KeyData>> {
    let mut decoder = Decoder::from_bytes(reply)?;
    let mut keys = Vec::new();
    for _ in 0..u32::decode(&mut decoder)? {
        let blob = Vec::<u8>::decode(&mut decoder)?;
        let _comment = decoder.drain_prefixed()?;
        if let Ok(key) = PublicKey::from_bytes(&blob) {
            keys.push(key.key_data().clone());
        }
    }
    Ok(keys)
}

fn decode_signature(reply: &[u8]) -> ssh_key::Result<Signature> {
    let blob = Vec::<u8>::decode(&mut Decoder::from_bytes(reply)?)?;
    Signature::try_from(blob.as_slice())
}

fn garbled(error: ssh_key::Error) -> Error {
    Error::AgentReply(format!("it is garbled ({})", printable(&error.to_string())))
}
