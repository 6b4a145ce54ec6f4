//! Replies that the real agent does not give, from a scripted one.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::thread;
use std::time::Duration;

use modecert_sign::{Agent, Error, SigningKey};
use ssh_key::encoding::Encode;
use ssh_key::{Algorithm, PublicKey, Signature, SshSig};

use crate::keygen::{Keygen, MESSAGE, PRINCIPAL};
use crate::token::Token;

const IDENTITIES_ANSWER: u8 = 12;
const SIGN_RESPONSE: u8 = 14;

/// Bytes after their length, which is the form of both a string and a whole message.
fn framed(bytes: &[u8]) -> Vec<u8> {
    bytes.encode_vec().unwrap()
}

/// A list with a key of an unknown kind, and then `key`.
fn identities(key: &PublicKey) -> Vec<u8> {
    let mut reply = vec![IDENTITIES_ANSWER, 0, 0, 0, 2];
    for blob in [framed(b"ssh-future"), key.to_bytes().unwrap()] {
        reply.extend([framed(&blob), framed(b"Andr\xe9")].concat());
    }
    framed(&reply)
}

fn signed(signature: &Signature) -> Vec<u8> {
    framed(
        &[
            vec![SIGN_RESPONSE],
            framed(&signature.encode_vec().unwrap()),
        ]
        .concat(),
    )
}

fn read_request(stream: &mut UnixStream) {
    let mut length = [0; 4];
    stream.read_exact(&mut length).unwrap();
    let mut request = vec![0; u32::from_be_bytes(length) as usize];
    stream.read_exact(&mut request).unwrap();
}

/// Signs with `key` through an agent that answers each request with the next of `replies`.
fn sign_with(key: &PublicKey, replies: Vec<Vec<u8>>) -> Result<String, Error> {
    let folder = tempfile::tempdir().unwrap();
    let (socket, path) = (folder.path().join("socket"), folder.path().join("key.pub"));
    std::fs::write(&path, key.to_openssh().unwrap()).unwrap();
    let listener = UnixListener::bind(&socket).unwrap();
    thread::spawn(move || {
        for reply in replies {
            let (mut stream, _) = listener.accept().unwrap();
            read_request(&mut stream);
            stream.write_all(&reply).unwrap();
        }
    });
    SigningKey::open_with_agent(&path, Some(&Agent::new(socket)), |_| None)?.sign(MESSAGE)
}

fn public(keygen: &Keygen) -> PublicKey {
    PublicKey::from_openssh(&keygen.public()).unwrap()
}

#[test]
fn hardware_keys_sign_through_the_agent() {
    for kind in ["ed25519", "ecdsa"] {
        let token = Token::new(kind);
        let key = &token.public;
        let replies = vec![identities(key), signed(&token.signature(key.algorithm()))];
        let signature = sign_with(key, replies).unwrap();
        let allowed = format!("{PRINCIPAL} {}", key.to_openssh().unwrap());
        assert!(token.keygen.accepts(&signature, allowed, "20300101"));
    }
}

#[test]
fn a_false_signature_is_not_passed_on() {
    let keygen = Keygen::new(&["-t", "rsa", "-b", "2048"]);
    let key = public(&keygen);
    let other = SshSig::from_pem(keygen.sign("git")).unwrap();
    let sha1 = Signature::new(Algorithm::Rsa { hash: None }, other.signature_bytes()).unwrap();
    for (signature, expected) in [
        (other.signature(), "the signature does not verify"),
        (&sha1, "the format forbids RSA with SHA-1"),
    ] {
        assert_eq!(
            sign_with(&key, vec![identities(&key), signed(signature)]),
            Err(Error::AgentReply(expected.to_owned()))
        );
    }
}

#[test]
fn a_bad_reply_to_either_request_is_named() {
    let key = public(&Keygen::new(&[]));
    for (earlier, kind) in [
        (vec![], IDENTITIES_ANSWER),
        (vec![identities(&key)], SIGN_RESPONSE),
    ] {
        for (reply, expected) in [
            (vec![], "cut short"),
            (vec![0, 0, 0, 9, kind], "cut short"),
            (vec![0xff; 4], "4294967295 bytes"),
            (framed(&[]), "empty"),
            (framed(&[5]), "refused"),
            (framed(&[99]), "type 99"),
            (framed(&[kind]), "garbled"),
            (framed(&[kind, 0xff, 0xff, 0xff, 0xff]), "garbled"),
            (
                framed(&[kind, 0, 0, 0, 1, 0xff, 0xff, 0xff, 0xff]),
                "garbled",
            ),
        ] {
            let error = sign_with(&key, [earlier.clone(), vec![reply]].concat());
            let error = error.unwrap_err().to_string();
            assert!(error.contains(expected), "{kind}, {expected}: {error}");
        }
    }
}

#[test]
fn a_silent_or_trickling_agent_is_given_up() {
    let timeout = Duration::from_millis(200);
    let keygen = Keygen::new(&[]);
    std::fs::remove_file(keygen.path("key")).unwrap();
    let _silent = UnixListener::bind(keygen.path("silent")).unwrap();
    let trickling = UnixListener::bind(keygen.path("trickling")).unwrap();
    thread::spawn(move || {
        let (mut stream, _) = trickling.accept().unwrap();
        stream.write_all(&100_u32.to_be_bytes()).unwrap();
        while stream.write_all(&[0]).is_ok() {
            thread::sleep(timeout / 10);
        }
    });
    for socket in ["silent", "trickling"] {
        let agent = Agent::new(keygen.path(socket)).with_timeout(timeout);
        let opened = SigningKey::open_with_agent(&keygen.path("key.pub"), Some(&agent), |_| None);
        assert_eq!(
            opened.unwrap_err(),
            Error::PublicKeyAlone(Box::new(Error::AgentSilent(timeout)))
        );
    }
}
