//! Choosing what signs, with a real `ssh-agent` that each test starts for itself.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use modecert_sign::{Agent, Error, SigningKey};
use tempfile::TempDir;

use crate::keygen::{Keygen, MESSAGE, PRINCIPAL};

const PASSPHRASE: &str = "two modes";

struct Running {
    process: Child,
    folder: TempDir,
}

impl Running {
    /// `prompt` is the program that confirms the use of a key: `true` or `false`.
    fn new(prompt: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let process = Command::new("ssh-agent")
            .args(["-D", "-a"])
            .arg(folder.path().join("socket"))
            .env_remove("SSH_AUTH_SOCK")
            .envs([("SSH_ASKPASS", prompt), ("SSH_ASKPASS_REQUIRE", "force")])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("these tests need ssh-agent");
        let mut running = Self { process, folder };
        // The agent prints its socket once it listens.
        let mut output = BufReader::new(running.process.stdout.as_mut().unwrap());
        assert_ne!(output.read_line(&mut String::new()).unwrap(), 0);
        running
    }

    fn holding(keygen: &Keygen) -> Self {
        let running = Self::new("false");
        running.add(keygen, &[]);
        running
    }

    fn socket(&self) -> PathBuf {
        self.folder.path().join("socket")
    }

    fn add(&self, keygen: &Keygen, options: &[&str]) {
        let output = Command::new("ssh-add")
            .args(options)
            .arg(keygen.path("key"))
            .env("SSH_AUTH_SOCK", self.socket())
            .output();
        assert!(output.unwrap().status.success());
    }

    fn open(&self, keygen: &Keygen, name: &str) -> Result<SigningKey, Error> {
        let agent = Agent::new(self.socket());
        SigningKey::open_with_agent(&keygen.path(name), Some(&agent), no_passphrase)
    }

    /// The signature of `ssh-keygen -Y sign` with this agent, if it makes one.
    fn theirs(&self, keygen: &Keygen, name: &str) -> Option<String> {
        let mut command = keygen.command(&["-Y", "sign", "-n", "modecert", "-f", name]);
        let output = command
            .env("SSH_AUTH_SOCK", self.socket())
            .output()
            .unwrap();
        let signature = String::from_utf8(output.stdout).unwrap();
        output.status.success().then_some(signature)
    }

    /// Both programs sign, and alike, which Ed25519 and RSA allow.
    #[track_caller]
    fn assert_signs_alike(&self, keygen: &Keygen, name: &str) {
        let ours = self.open(keygen, name).unwrap().sign(MESSAGE).unwrap();
        assert_eq!(Some(ours), self.theirs(keygen, name));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

fn no_passphrase(path: &Path) -> Option<String> {
    panic!("{} needs no passphrase", path.display())
}

#[test]
fn each_kind_of_key_signs_through_the_agent() {
    let agent = Running::new("false");
    for (kind, bits) in [
        ("ed25519", "256"),
        ("ecdsa", "256"),
        ("ecdsa", "384"),
        ("ecdsa", "521"),
        ("rsa", "2048"),
    ] {
        let keygen = Keygen::new(&["-t", kind, "-b", bits]);
        agent.add(&keygen, &[]);
        fs::remove_file(keygen.path("key")).unwrap();

        let key = agent.open(&keygen, "key.pub").unwrap();
        assert_eq!(key.public_key(), keygen.public());
        let allowed = format!("{PRINCIPAL} {}", key.public_key());
        assert!(keygen.accepts(&key.sign(MESSAGE).unwrap(), allowed, "20300101"));
        if kind != "ecdsa" {
            agent.assert_signs_alike(&keygen, "key.pub");
        }
    }
}

#[test]
fn the_agent_stands_in_for_an_encrypted_or_absent_private_key() {
    let keygen = Keygen::new(&[]);
    let agent = Running::holding(&keygen);
    keygen.run(&["-p", "-f", "key", "-N", PASSPHRASE, "-a", "1"]);
    agent.assert_signs_alike(&keygen, "key.pub");

    fs::rename(keygen.path("key"), keygen.path("alone")).unwrap();
    agent.assert_signs_alike(&keygen, "alone");
    agent.assert_signs_alike(&keygen, "key");
}

#[test]
fn a_public_key_may_have_comments_in_any_encoding() {
    let keygen = Keygen::new(&[]);
    let agent = Running::holding(&keygen);
    let line = keygen.public().replace(' ', "\t");
    keygen.write(
        "odd",
        [b"# mine\n\n ", line.as_bytes(), b" Andr\xe9\r\n"].concat(),
    );
    agent.assert_signs_alike(&keygen, "odd");
}

#[test]
fn the_private_key_beside_serves_when_no_agent_does() {
    let keygen = Keygen::new(&[]);
    let agent = Running::holding(&Keygen::new(&[]));
    agent.assert_signs_alike(&keygen, "key.pub");

    let expected = keygen.sign("modecert");
    keygen.run(&["-p", "-f", "key", "-N", PASSPHRASE, "-a", "1"]);
    let (lacking, gone) = (Agent::new(agent.socket()), Agent::new(keygen.path("gone")));
    for agent in [None, Some(&lacking), Some(&gone)] {
        for name in ["key", "key.pub"] {
            let key = SigningKey::open_with_agent(&keygen.path(name), agent, |path| {
                assert_eq!(path, keygen.path("key"));
                Some(PASSPHRASE.to_owned())
            });
            assert_eq!(key.unwrap().sign(MESSAGE).unwrap(), expected);
        }
    }
}

#[test]
fn a_private_key_of_another_pair_is_refused() {
    let keygen = Keygen::new(&[]);
    keygen.write("key.pub", Keygen::new(&[]).public());
    let agent = Running::new("false");
    assert_eq!(
        agent.open(&keygen, "key.pub").unwrap_err(),
        Error::PrivateKeyBeside(Box::new(Error::KeysDiffer))
    );
    assert_eq!(agent.theirs(&keygen, "key.pub"), None);
}

#[test]
fn a_public_key_alone_says_why_no_agent_signs() {
    let keygen = Keygen::new(&[]);
    let fingerprint = keygen.key().fingerprint();
    fs::remove_file(keygen.path("key")).unwrap();
    let fault = |agent: Option<Agent>| match SigningKey::open_with_agent(
        &keygen.path("key.pub"),
        agent.as_ref(),
        no_passphrase,
    ) {
        Err(Error::PublicKeyAlone(fault)) => *fault,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(None), Error::NoAgent);
    let gone = fault(Some(Agent::new(keygen.path("gone")))).to_string();
    assert!(gone.ends_with("gone: No such file or directory"), "{gone}");
    let agent = Running::holding(&Keygen::new(&[]));
    assert_eq!(
        fault(Some(Agent::new(agent.socket()))),
        Error::AgentLacksKey { fingerprint }
    );
}

#[test]
fn a_confirmation_can_be_given_or_denied() {
    let keygen = Keygen::new(&[]);
    for (prompt, expected) in [
        ("true", Ok(keygen.sign("modecert"))),
        ("false", Err(Error::AgentRefused)),
    ] {
        let agent = Running::new(prompt);
        agent.add(&keygen, &["-c"]);
        assert_eq!(
            agent.open(&keygen, "key.pub").unwrap().sign(MESSAGE),
            expected
        );
    }
}

#[test]
fn files_that_cannot_sign_are_named() {
    let keygen = Keygen::new(&[]);
    keygen.run(&["-s", "key", "-I", "test", "key.pub"]);
    keygen.write(
        "short.pub",
        Keygen::new(&["-t", "rsa", "-b", "1024"]).public(),
    );
    keygen.write("cut.pub", &keygen.public()[..40]);
    keygen.write("huge", vec![b'A'; 1 << 20]);
    keygen.write("empty", "");
    for (name, expected) in [
        ("key-cert.pub", "SSH certificate"),
        ("short.pub", "1024-bit RSA"),
        ("cut.pub", "key is damaged"),
        ("huge", "more than 131072 bytes"),
        ("empty", "not an OpenSSH private key"),
        ("absent", "cannot read the key: No such file"),
    ] {
        let error = SigningKey::open_with_agent(&keygen.path(name), None, no_passphrase);
        let error = error.unwrap_err().to_string();
        assert!(error.contains(expected), "{name}: {error}");
    }
}
