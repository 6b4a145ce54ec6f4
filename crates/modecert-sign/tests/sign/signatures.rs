//! Signing and checking, with no list of signers.

use std::time::SystemTime;

use modecert_sign::{AllowedSigners, Error, Signer, verify};
use ssh_key::Algorithm;

use crate::keygen::{Keygen, MESSAGE, PRINCIPAL};
use crate::token::Token;

fn check(message: &[u8], signature: &str) -> Result<Signer, Error> {
    verify(message, signature, None, SystemTime::UNIX_EPOCH)
}

#[test]
fn each_kind_of_key_works_in_both_directions() {
    let kinds = [
        ("ed25519", "256"),
        ("ecdsa", "256"),
        ("ecdsa", "384"),
        ("ecdsa", "521"),
        ("rsa", "2048"),
    ];
    for (kind, bits) in kinds {
        let keygen = Keygen::new(&["-t", kind, "-b", bits]);
        let key = keygen.key();
        assert_eq!(key.public_key(), keygen.public());
        assert_eq!(
            keygen.run(&["-l", "-f", "key.pub"]).split(' ').nth(1),
            Some(&*key.fingerprint())
        );

        let allowed = format!("{PRINCIPAL} {}\n", key.public_key());
        assert!(
            keygen.accepts(&key.sign(MESSAGE).unwrap(), &allowed, "20300101"),
            "{kind} {bits}"
        );
        assert!(
            !keygen.accepts(&key.sign(b"other").unwrap(), &allowed, "20300101"),
            "{kind} {bits}"
        );

        let theirs = keygen.sign("modecert");
        let signer = check(MESSAGE, &theirs).unwrap();
        assert_eq!(
            (signer.fingerprint, signer.principals),
            (key.fingerprint(), None)
        );
        assert_eq!(check(b"other", &theirs), Err(Error::ContentChanged));
    }
}

#[test]
fn a_signature_over_sha256_is_accepted() {
    let signature = Keygen::new(&[]).run(&[
        "-Y",
        "sign",
        "-f",
        "key",
        "-n",
        "modecert",
        "-Ohashalg=sha256",
    ]);
    assert!(check(MESSAGE, &signature).is_ok());
}

#[test]
fn a_hardware_token_signature_is_accepted() {
    for kind in ["ed25519", "ecdsa"] {
        let token = Token::new(kind);
        let signature = token.signature_file(token.public.algorithm());
        let allowed = format!("{PRINCIPAL} {}\n", token.public.to_openssh().unwrap());
        assert!(token.keygen.accepts(&signature, &allowed, "20300101"));
        assert!(check(MESSAGE, &signature).is_ok());
        assert_eq!(check(b"other", &signature), Err(Error::ContentChanged));
    }
}

#[test]
fn a_hardware_key_may_be_listed_under_its_webauthn_name() {
    let token = Token::new("ecdsa");
    let signature = token.signature_file(token.public.algorithm());
    let list = format!(
        "{PRINCIPAL} webauthn-{}",
        token.public.to_openssh().unwrap()
    );
    assert!(token.keygen.accepts(&signature, &list, "20300101"));
    let allowed = AllowedSigners::parse(&list).unwrap();
    let signer = verify(MESSAGE, &signature, Some(&allowed), SystemTime::now());
    assert_eq!(signer.unwrap().principals.unwrap(), [PRINCIPAL]);
}

#[test]
fn a_signature_must_be_of_the_type_of_its_key() {
    let token = Token::new("ed25519");
    let signature = token.signature_file(Algorithm::new("rsa-sha2-512").unwrap());
    let allowed = format!("{PRINCIPAL} {}\n", token.public.to_openssh().unwrap());
    assert!(!token.keygen.accepts(&signature, &allowed, "20300101"));
    let error = check(MESSAGE, &signature).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("no signatures of the type `rsa-sha2-512`")
    );
}

#[test]
fn unsupported_signers_are_not_blamed_on_the_content() {
    let short = Keygen::new(&["-t", "rsa", "-b", "1024"]);
    assert_eq!(
        check(MESSAGE, &short.sign("modecert")),
        Err(Error::UnsupportedKey("1024-bit RSA".into()))
    );

    let keygen = Keygen::new(&[]);
    keygen.run(&["-s", "key", "-I", "test", "-n", PRINCIPAL, "key.pub"]);
    let certified = keygen.run(&["-Y", "sign", "-f", "key-cert.pub", "-n", "modecert"]);
    let error = check(MESSAGE, &certified).unwrap_err();
    assert_eq!(
        error,
        Error::UnsupportedKey("SSH certificate (cert-authority)".into())
    );
}

#[test]
fn another_namespace_is_named_and_escaped() {
    let keygen = Keygen::new(&[]);
    assert_eq!(
        check(MESSAGE, &keygen.sign("git")),
        Err(Error::WrongNamespace("git".into()))
    );
    assert_eq!(
        check(MESSAGE, &keygen.sign("\x1b[2J")),
        Err(Error::WrongNamespace("\\u{1b}[2J".into()))
    );
}

#[test]
fn changed_line_ends_are_told_from_changed_content() {
    let key = Keygen::new(&[]).key();
    let (unix, windows) = (
        key.sign(b"a\nb\nc").unwrap(),
        key.sign(b"a\r\nb\r\nc").unwrap(),
    );
    for changed in [&b"a\r\nb\r\nc"[..], b"a\r\nb\nc"] {
        let error = check(changed, &unix).unwrap_err();
        assert_eq!(
            error,
            Error::LineEndsChanged {
                signed: "LF",
                found: "CRLF"
            }
        );
        assert!(error.to_string().contains("dos2unix"));
    }
    let error = check(b"a\nb\nc", &windows).unwrap_err();
    assert_eq!(
        error,
        Error::LineEndsChanged {
            signed: "CRLF",
            found: "LF"
        }
    );
    assert!(error.to_string().contains("unix2dos"));
    assert_eq!(check(b"a\r\nb\r\nd", &unix), Err(Error::ContentChanged));
}

#[test]
fn the_white_space_of_a_signature_is_free() {
    let signature = Keygen::new(&[]).sign("modecert");
    for line_end in ["\r\n", " \n  ", ""] {
        assert!(
            check(
                MESSAGE,
                &format!("\u{feff}{}", signature.replace('\n', line_end))
            )
            .is_ok()
        );
    }
}

#[test]
fn a_damaged_signature_is_refused() {
    let signature = Keygen::new(&[]).sign("modecert");
    let hollow = "-----BEGIN SSH SIGNATURE-----\n-----END SSH SIGNATURE-----";
    for text in [
        "",
        "{}",
        hollow,
        &signature[..100],
        &signature.repeat(2),
        &signature.replace('A', "é"),
    ] {
        assert!(
            matches!(check(MESSAGE, text), Err(Error::MalformedSignature(_))),
            "{text}"
        );
    }
    for (at, old) in signature.char_indices().filter(|&(_, c)| c != '\n') {
        let mut damaged = signature.clone();
        damaged.replace_range(at..=at, if old == 'z' { "y" } else { "z" });
        let error = check(MESSAGE, &damaged).expect_err(&damaged);
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
}
