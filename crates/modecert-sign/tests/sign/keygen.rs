//! A key pair, and `ssh-keygen` run beside it.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use modecert_sign::SigningKey;
use tempfile::TempDir;

pub const MESSAGE: &[u8] = b"{\n  \"lower\": \"0.5\"\n}\n";
pub const PRINCIPAL: &str = "lab@example.org";

pub struct Keygen(TempDir);

impl Keygen {
    /// Makes the pair `key` and `key.pub`: Ed25519 with no passphrase, unless `args` say otherwise.
    pub fn new(args: &[&str]) -> Self {
        let keygen = Self(TempDir::new().unwrap());
        keygen.write("message", MESSAGE);
        keygen.run(
            &[
                &["-q", "-f", "key", "-t", "ed25519", "-N", "", "-a", "1"],
                args,
            ]
            .concat(),
        );
        keygen
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Has [`MESSAGE`] as input, and no agent, which would offer the developer's own keys.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new("ssh-keygen");
        command
            .args(args)
            .current_dir(self.0.path())
            .env_remove("SSH_AUTH_SOCK")
            .stdin(File::open(self.path("message")).unwrap());
        command
    }

    fn output(&self, args: &[&str]) -> Output {
        self.command(args)
            .output()
            .expect("these tests need ssh-keygen, from OpenSSH 9.1 or later")
    }

    pub fn run(&self, args: &[&str]) -> String {
        let output = self.output(args);
        assert!(
            output.status.success(),
            "{args:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn key(&self) -> SigningKey {
        SigningKey::from_openssh(&self.read("key"), || panic!("the key needs no passphrase"))
            .unwrap()
    }

    /// The public key as `type base64`.
    pub fn public(&self) -> String {
        self.read("key.pub")
            .split_whitespace()
            .take(2)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn sign(&self, namespace: &str) -> String {
        self.run(&["-Y", "sign", "-f", "key", "-n", namespace])
    }

    /// The verdict of `ssh-keygen -Y verify` on [`MESSAGE`], as signed by [`PRINCIPAL`].
    pub fn accepts(&self, signature: &str, allowed: impl AsRef<[u8]>, time: &str) -> bool {
        self.write("signature", signature);
        self.write("allowed", allowed);
        let time = format!("-Overify-time={time}");
        let args = [
            "-Y",
            "verify",
            "-n",
            "modecert",
            "-s",
            "signature",
            "-f",
            "allowed",
            "-I",
            PRINCIPAL,
            &time,
        ];
        self.output(&args).status.success()
    }
}
