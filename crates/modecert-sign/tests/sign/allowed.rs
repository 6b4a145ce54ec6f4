//! Allowed signers, with each verdict compared to that of `ssh-keygen -Y verify`.

use modecert_sign::{AllowedSigners, Error};

use crate::keygen::{Keygen, PRINCIPAL};
use crate::signed::Signed;

#[test]
fn principals_are_reported_as_listed() {
    let signed = Signed::new();
    let cases: [(&str, &[&str]); 6] = [
        ("lab@example.org KEY", &[PRINCIPAL]),
        (
            "\r\n  # note\r\n\tlab@example.org\tKEY  any \" comment\r\n",
            &[PRINCIPAL],
        ),
        (
            "\"Optics Lab,lab@example.org\" KEY",
            &["Optics Lab", PRINCIPAL],
        ),
        (
            "*@example.org,!guest@example.org KEY",
            &["*@example.org", "!guest@example.org"],
        ),
        ("lab@example.org,guest,!guest KEY", &[PRINCIPAL, "!guest"]),
        (
            "lab@example.org KEY\nold namespaces=\"git\" KEY\nnew,lab@example.org KEY",
            &[PRINCIPAL, "new"],
        ),
    ];
    for (list, principals) in cases {
        assert_eq!(signed.agreed(list).unwrap(), principals);
    }
    assert_eq!(signed.ours("\u{feff}lab KEY").unwrap(), ["lab"]);
    assert_eq!(
        signed.ours("é\x1b[2J\u{202e} KEY").unwrap(),
        ["é\\u{1b}[2J\\u{202e}"]
    );
}

#[test]
fn an_unlisted_key_is_refused() {
    let signed = Signed::new();
    let other = Keygen::new(&[]).public();
    for list in [
        "",
        "# lab@example.org KEY",
        &format!("{PRINCIPAL} {other} KEY"),
    ] {
        let fingerprint = signed.keygen.key().fingerprint();
        assert_eq!(signed.agreed(list), Err(Error::NotListed { fingerprint }));
    }
}

#[test]
fn unknown_kinds_of_key_leave_the_other_lines_working() {
    let list = "a ssh-future AAAACnNzaC1mdXR1cmU=\nb namespaces=\"git\" ssh-dss AAAAB3Nz\nlab@example.org KEY";
    assert_eq!(Signed::new().agreed(list).unwrap(), [PRINCIPAL]);
}

#[test]
fn namespaces_are_patterns() {
    let signed = Signed::new();
    for list in [
        "modecert",
        "git,modecert",
        "*",
        "m*e*t",
        "mod?cert*",
        "*,!git",
        r#"a \" b,modecert"#,
    ] {
        assert!(
            signed
                .with_options(&format!("NameSpaces=\"{list}\""))
                .is_ok(),
            "{list}"
        );
    }
    for list in [
        "git",
        "",
        "MODECERT",
        "mode",
        "modecert?",
        "!git",
        "*,!mode*",
        "!modecert,*",
        "git, modecert",
    ] {
        let verdict = signed.with_options(&format!("namespaces=\"{list}\""));
        assert!(
            matches!(verdict, Err(Error::NamespaceNotAllowed { line: 2, .. })),
            "{list}"
        );
    }
}

#[test]
fn a_cert_authority_is_not_a_signer() {
    let signed = Signed::new();
    assert!(matches!(
        signed.with_options("cert-authority"),
        Err(Error::CertAuthority { line: 2, .. })
    ));
    assert_eq!(
        signed
            .agreed("* cert-authority KEY\nlab@example.org KEY")
            .unwrap(),
        [PRINCIPAL]
    );
}

#[test]
fn a_malformed_line_is_refused_with_its_number_and_reason() {
    let signed = Signed::new();
    for (line, expected) in [
        (
            "lab@example.org no-touch-required KEY",
            "unknown option `no-touch-required`",
        ),
        ("lab@example.org \x1b[2J KEY", "unknown option `\\u{1b}[2J`"),
        (
            "lab@example.org cert-authority=\"no\" KEY",
            "unknown option",
        ),
        ("lab@example.org namespaces=modecert KEY", "double quotes"),
        (
            "lab@example.org namespaces=\"a\"\"modecert\" KEY",
            "double quotes",
        ),
        (
            "lab@example.org namespaces=\"modecert KEY",
            "every quote closed",
        ),
        ("lab@example.org namespaces=\"*\", KEY", "stray comma"),
        (
            "lab@example.org namespaces=\"*\",namespaces=\"*\" KEY",
            "given twice",
        ),
        (
            "lab@example.org namespaces=\"*\" valid-before=\"20200101\" KEY",
            "expected",
        ),
        (
            "lab@example.org valid-after=\"2020-01-01\" KEY",
            "not a time",
        ),
        ("lab@example.org valid-after=\"20201301\" KEY", "not a time"),
        ("lab@example.org valid-after=\"202é101\" KEY", "not a time"),
        (
            "lab@example.org valid-after=\"19700101Z\" KEY",
            "not a time",
        ),
        (
            "lab@example.org valid-after=\"20310101\",valid-before=\"20290101\" KEY",
            "not later",
        ),
        (
            "lab@example.org ssh-ed25519 AAAAC3Nza",
            "ssh-ed25519 key is damaged",
        ),
        ("lab@example.org", "expected"),
        ("\"lab@example.org KEY", "not closed"),
        ("KEY comment", "no principal"),
        ("!guest KEY", "match nobody"),
        ("lab@example.org,!*@example.org KEY", "match nobody"),
        ("\"\" KEY", "match nobody"),
    ] {
        match signed.agreed(format!("\n# signers\n{line}\n")) {
            Err(Error::AllowedSigners { line: 3, reason }) => {
                assert!(reason.contains(expected), "{reason}")
            }
            verdict => panic!("{line}: {verdict:?}"),
        }
    }
}

#[test]
fn a_malformed_line_is_skipped_and_named() {
    let signed = Signed::new();
    let bad = "lab@example.org trusted KEY";
    for list in [
        format!("{bad}\nlab@example.org KEY"),
        format!("lab@example.org KEY\n{bad}"),
        "junk\nguest valid-after=\"soon\" KEY\nlab@example.org KEY".to_owned(),
    ] {
        assert_eq!(signed.agreed(list).unwrap(), [PRINCIPAL]);
    }

    let list = format!("guest {}\n{bad}", Keygen::new(&[]).public());
    let error = signed.agreed(&list).unwrap_err();
    assert!(matches!(error, Error::NotListedOrSkipped { line: 2, .. }));
    assert!(error.to_string().contains("unknown option `trusted`"));
    let allowed = AllowedSigners::from_bytes(&signed.fill(list.as_bytes())).unwrap();
    let skipped: Vec<_> = allowed.skipped().collect();
    assert!(matches!(
        skipped[..],
        [Error::AllowedSigners { line: 2, .. }]
    ));
}

#[test]
fn bytes_need_not_be_utf8() {
    let signed = Signed::new();
    for list in [
        &b"# Andr\xe9\nlab@example.org KEY Andr\xe9\n"[..],
        b"lab@example.org namespaces=\"\xe9,modecert\" KEY",
        b"\0\nlab@example.org KEY\0\xff",
    ] {
        assert_eq!(signed.agreed(list).unwrap(), [PRINCIPAL]);
    }
    // Each such byte is itself, and counts as one for `?`.
    assert_eq!(
        signed
            .agreed(b"lab@example.org,a\xe9,b\xe9,!a\xe8,!b? KEY")
            .unwrap(),
        [PRINCIPAL, "a\\xe9", "!a\\xe8", "!b?"]
    );
    for list in [
        &b"lab@example.org KEY\xa0comment"[..],
        b"lab@example.org,\0 KEY",
        b"lab@example.org namespaces=\"modecert\xe9\" KEY",
    ] {
        assert!(signed.agreed(list).is_err());
    }
}

#[test]
fn utf16_is_read_as_ssh_keygen_reads_the_same_text_in_utf8() {
    let signed = Signed::new();
    let list = format!("# ħ\r\n{PRINCIPAL},é {}\r\n", signed.keygen.public());
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        let marked = format!("\u{feff}{list}");
        let mut wide: Vec<_> = marked.encode_utf16().flat_map(bytes_of).collect();
        assert_eq!(signed.ours(&wide), Ok(signed.agreed(&list).unwrap()));

        let lone_surrogate = 0xd800;
        wide.extend(bytes_of(lone_surrogate));
        assert_eq!(
            signed.ours(&wide).unwrap_err().to_string(),
            "line 3 of the allowed signers: the text is not valid UTF-16"
        );
    }
}

#[test]
fn a_signature_algorithm_names_its_type_of_key() {
    let signed = Signed::by(Keygen::new(&["-t", "rsa", "-b", "2048"]));
    let named = |kind| {
        let key = signed.keygen.public().replace("ssh-rsa", kind);
        signed.agreed(format!("{PRINCIPAL} {key}"))
    };
    for kind in ["ssh-rsa", "rsa-sha2-256", "rsa-sha2-512"] {
        assert_eq!(named(kind).unwrap(), [PRINCIPAL]);
    }
    for kind in [
        "RSA",
        "SSH-RSA",
        "ssh-ed25519",
        "rsa-sha2-512-cert-v01@openssh.com",
    ] {
        assert!(named(kind).is_err(), "{kind}");
    }
}

#[test]
fn white_space_quotes_and_commas_are_those_of_ssh_keygen() {
    let signed = Signed::new();
    for (list, accepted) in [
        ("lab@example.org\rKEY", true),
        ("lab@example.org \r KEY\r\r\n", true),
        ("lab@example.org KEY\x0b\x0c", true),
        ("lab@example.org KEY\r comment", true),
        ("lab@example.org KEY\rcomment", false),
        ("lab@example.org KEY#comment", false),
        ("lab@example.org KEY=", false),
        ("# old line ends\rlab@example.org KEY", false),
        ("lab@example.org namespaces=\"*\"\rKEY", false),
        ("\"lab@example.org\"KEY", true),
        ("lab@\"example.org\" KEY", true),
        ("guest,\"Optics Lab,lab@example.org\" KEY", true),
        ("\"lab@example.org,a\\\" KEY", true),
        ("\"lab\"@example.org KEY", false),
        ("\"guest\",\"lab@example.org\" KEY", false),
        (",,lab@example.org, KEY", true),
        (
            "lab@example.org ,namespaces=\"*\",,VALID-AFTER=\"20200101\" KEY",
            true,
        ),
        (
            "lab@example.org namespaces=\"*\",,Cert-Authority KEY",
            false,
        ),
        ("lab@example.org , KEY", false),
    ] {
        assert_eq!(signed.agreed(list).is_ok(), accepted, "{list:?}");
    }
    assert_eq!(signed.ours("\x0clab KEY").unwrap(), ["\\u{c}lab"]);
}

#[test]
fn an_overlong_pattern_spoils_its_list() {
    let signed = Signed::new();
    for (length, accepted) in [(1022, true), (1023, false)] {
        let long = "a".repeat(length);
        for list in [
            format!("{PRINCIPAL},{long} KEY"),
            format!("{PRINCIPAL} namespaces=\"*,!{long}\" KEY"),
        ] {
            assert_eq!(signed.agreed(list).is_ok(), accepted, "{length}");
        }
    }
}
