//! Allowed signers, with each verdict compared to that of `ssh-keygen -Y verify`.

use std::process::Command;
use std::time::{Duration, SystemTime};

use modecert_sign::{AllowedSigners, Error, verify};

use crate::keygen::{Keygen, MESSAGE, PRINCIPAL};

/// The same moment, as `ssh-keygen` reads it and in seconds since 1970.
const NOW: (&str, u64) = ("20300115120000Z", 1_894_708_800);

struct Signed {
    keygen: Keygen,
    signature: String,
}

impl Signed {
    fn new() -> Self {
        let keygen = Keygen::new(&[]);
        Self {
            signature: keygen.sign("modecert"),
            keygen,
        }
    }

    /// Our verdict on `list`, in which `KEY` stands for the signing key.
    fn ours(&self, list: &str) -> Result<Vec<String>, Error> {
        let allowed = AllowedSigners::parse(&list.replace("KEY", &self.keygen.public()))?;
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(NOW.1);
        Ok(verify(MESSAGE, &self.signature, Some(&allowed), now)?
            .principals
            .unwrap())
    }

    /// Our verdict, which must be that of `ssh-keygen` too.
    fn agreed(&self, list: &str) -> Result<Vec<String>, Error> {
        let ours = self.ours(list);
        let theirs = self.keygen.accepts(
            &self.signature,
            &list.replace("KEY", &self.keygen.public()),
            NOW.0,
        );
        assert_eq!(ours.is_ok(), theirs, "{list}: {ours:?}");
        ours
    }

    fn with_options(&self, options: &str) -> Result<Vec<String>, Error> {
        self.agreed(&format!("# signers\n{PRINCIPAL} {options} KEY\n"))
    }
}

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
fn validity_includes_both_end_seconds() {
    let signed = Signed::new();
    for options in [
        r#"valid-after="20300115120000Z""#,
        r#"valid-before="203001151200z""#,
        r#"valid-after="20300115UTC",namespaces="git,modecert",valid-before="20300116Z""#,
    ] {
        assert!(signed.with_options(options).is_ok(), "{options}");
    }
    let fingerprint = || signed.keygen.key().fingerprint();
    assert_eq!(
        signed.with_options(r#"valid-after="20300115120001Z""#),
        Err(Error::NotYetValid {
            fingerprint: fingerprint(),
            line: 2,
            time: "2030-01-15T12:00:01Z".into()
        })
    );
    assert_eq!(
        signed.with_options(r#"valid-before="20300115115959Z""#),
        Err(Error::Expired {
            fingerprint: fingerprint(),
            line: 2,
            time: "2030-01-15T11:59:59Z".into()
        })
    );
}

#[test]
fn a_time_without_z_is_local() {
    // The zone belongs to the process, so the test starts itself again, nine hours east of UTC.
    if std::env::var("TZ").as_deref() != Ok("JST-9") {
        let mut test = Command::new(std::env::current_exe().unwrap());
        let output = test
            .arg("a_time_without_z_is_local")
            .env("TZ", "JST-9")
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains("1 passed"), "{report}");
        return;
    }
    let signed = Signed::new();
    assert!(signed.with_options(r#"valid-after="203001152100""#).is_ok());
    assert!(matches!(
        signed.with_options(r#"valid-after="203001152101""#),
        Err(Error::NotYetValid { .. })
    ));
    assert!(matches!(
        signed.with_options(r#"valid-before="203001152059""#),
        Err(Error::Expired { .. })
    ));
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
        ("KEY comment", "no principal"),
        ("!guest KEY", "match nobody"),
        ("lab@example.org,!*@example.org KEY", "match nobody"),
        ("\"\" KEY", "match nobody"),
    ] {
        match signed.agreed(&format!("\n# signers\n{line}\n")) {
            Err(Error::AllowedSigners { line: 3, reason }) => {
                assert!(reason.contains(expected), "{reason}")
            }
            verdict => panic!("{line}: {verdict:?}"),
        }
    }
}
