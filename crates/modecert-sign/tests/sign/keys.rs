//! Reading private keys.

use modecert_sign::{Error, SigningKey};
use ssh_key::private::{KeypairData, SkEd25519};
use ssh_key::{LineEnding, PrivateKey, PublicKey, public};

use crate::keygen::{Keygen, MESSAGE};

fn refusal(text: &str) -> Error {
    SigningKey::from_openssh(text, || panic!("a refused key needs no passphrase")).unwrap_err()
}

#[test]
fn an_encrypted_key_needs_its_passphrase() {
    for cipher in [
        "aes256-ctr",
        "aes256-gcm@openssh.com",
        "chacha20-poly1305@openssh.com",
    ] {
        let keygen = Keygen::new(&["-N", "two modes ħ", "-Z", cipher]);
        let text = keygen.read("key");
        let open = |passphrase: Option<&str>| {
            SigningKey::from_openssh(&text, || passphrase.map(str::to_owned))
        };
        assert_eq!(open(None).unwrap_err(), Error::PassphraseMissing);
        assert_eq!(open(Some("")).unwrap_err(), Error::PassphraseMissing);
        assert_eq!(
            open(Some("three modes")).unwrap_err(),
            Error::PassphraseWrong
        );
        let ours = open(Some("two modes ħ")).unwrap().sign(MESSAGE).unwrap();

        keygen.run(&["-p", "-f", "key", "-P", "two modes ħ", "-N", ""]);
        assert_eq!(ours, keygen.sign("modecert"), "{cipher}");
    }
}

#[test]
fn other_formats_are_named() {
    let keygen = Keygen::new(&[]);
    assert_eq!(refusal(&keygen.read("key.pub")), Error::PublicKeyGiven);
    assert_eq!(
        refusal(&keygen.run(&["-e", "-f", "key.pub"])),
        Error::PublicKeyGiven
    );
    assert_eq!(
        refusal("PuTTY-User-Key-File-3: ssh-ed25519\r\nEncryption: none\r\n"),
        Error::PuttyKey
    );
    for format in ["PEM", "PKCS8"] {
        let pem = Keygen::new(&["-t", "ecdsa", "-m", format]);
        assert_eq!(refusal(&pem.read("key")), Error::PemKey);
        pem.run(&["-p", "-f", "key", "-N", ""]);
        assert_eq!(
            pem.key().public_key(),
            pem.public(),
            "the advice in the message works"
        );
    }
}

#[test]
fn unsupported_kinds_are_named() {
    let short = Keygen::new(&["-t", "rsa", "-b", "1024", "-N", "secret"]);
    assert_eq!(
        refusal(&short.read("key")),
        Error::UnsupportedKey("1024-bit RSA".into())
    );
    let old = Keygen::new(&["-N", "secret", "-Z", "3des-cbc"]);
    assert_eq!(
        refusal(&old.read("key")),
        Error::UnsupportedCipher("3des-cbc".into())
    );

    let point = *PublicKey::from_openssh(&old.public())
        .unwrap()
        .key_data()
        .ed25519()
        .unwrap();
    let handle = SkEd25519::new(public::SkEd25519::new(point, "ssh:"), 1, vec![7; 32]).unwrap();
    let token = PrivateKey::new(KeypairData::SkEd25519(handle), "").unwrap();
    let error = refusal(&token.to_openssh(LineEnding::LF).unwrap());
    assert_eq!(
        error,
        Error::HardwareKey("sk-ssh-ed25519@openssh.com".into())
    );
}

#[test]
fn a_key_survives_windows_but_not_truncation() {
    let keygen = Keygen::new(&[]);
    let text = keygen.read("key");
    let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
    assert_eq!(
        SigningKey::from_openssh(&windows, || None)
            .unwrap()
            .public_key(),
        keygen.public()
    );
    for end in 0..text.trim_end().len() {
        let error = refusal(&text[..end]);
        assert!(
            matches!(error, Error::MalformedKey(_)),
            "cut at {end}: {error}"
        );
    }
}

#[test]
fn debug_shows_only_the_fingerprint() {
    let key = Keygen::new(&[]).key();
    assert_eq!(
        format!("{key:?}"),
        format!("SigningKey({:?})", key.fingerprint())
    );
}
