//! `sign` and `verify --allowed-signers`, against the real ssh-keygen.

use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// The socket in a test's folder. Nothing listens there unless the test starts an [`Agent`].
const SOCKET: &str = "agent.sock";

/// Runs `program` with the folder's agent, and never that of the developer.
fn isolated(folder: &Folder, program: &str, line: &str, input: &str) -> Run {
    let socket = format!("SSH_AUTH_SOCK={}", folder.path(SOCKET).display());
    let mut arguments = vec![socket.as_str(), program];
    arguments.extend(line.split_whitespace());
    folder.program("env", &arguments, input)
}

fn sign(folder: &Folder, line: &str, input: &str) -> Run {
    isolated(
        folder,
        env!("CARGO_BIN_EXE_modecert"),
        &format!("sign {line}"),
        input,
    )
}

/// An ssh-agent on the folder's socket, which denies every confirmation.
struct Agent(Child);

impl Agent {
    fn start(folder: &Folder) -> Self {
        let process = Command::new("ssh-agent")
            .args(["-D", "-a"])
            .arg(folder.path(SOCKET))
            .env_remove("SSH_AUTH_SOCK")
            .envs([("SSH_ASKPASS", "false"), ("SSH_ASKPASS_REQUIRE", "force")])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut agent = Self(process.unwrap());
        // The agent prints its socket once it listens.
        let mut output = BufReader::new(agent.0.stdout.as_mut().unwrap());
        assert_ne!(output.read_line(&mut String::new()).unwrap(), 0);
        agent
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// A certificate, a key with this passphrase, and a list that names it.
fn author(passphrase: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("bound {F3} -o c.json")).exits(0);
    folder
        .program(
            "ssh-keygen",
            &["-q", "-t", "ed25519", "-N", passphrase, "-f", "key"],
            "",
        )
        .exits(0);
    folder.write(
        "signers",
        format!("author@example.org {}", folder.read("key.pub")),
    );
    folder
}

#[test]
fn signatures_pass_between_modecert_and_ssh_keygen() {
    let folder = author("");
    sign(&folder, "--key key c.json", "").exits(0);
    let check = [
        "-Y",
        "verify",
        "-f",
        "signers",
        "-I",
        "author@example.org",
        "-n",
        "modecert",
        "-s",
        "c.json.sig",
    ];
    folder
        .program("ssh-keygen", &check, &folder.read("c.json"))
        .exits(0);
    std::fs::remove_file(folder.path("c.json.sig")).unwrap();
    isolated(
        &folder,
        "ssh-keygen",
        "-Y sign -f key -n modecert c.json",
        "",
    )
    .exits(0);
    folder
        .run("verify c.json --allowed-signers signers")
        .exits(0)
        .says("signature: author@example.org vouches");
    folder
        .run("verify c.json")
        .exits(0)
        .says("not authenticated");
}

#[test]
fn a_passphrase_is_read_from_standard_input() {
    let folder = author("two words");
    sign(&folder, "--key key c.json", "wrong\n")
        .exits(2)
        .says("passphrase");
    sign(&folder, "--key key c.json", "")
        .exits(2)
        .says("passphrase");
    sign(&folder, "--key key c.json", "two words\n").exits(0);
    folder
        .run("verify c.json --allowed-signers signers")
        .exits(0);
}

#[test]
fn a_public_key_signs_through_the_agent() {
    let folder = author("");
    std::fs::rename(folder.path("key"), folder.path("hidden")).unwrap();
    let attempt = || sign(&folder, "--key key.pub c.json", "");
    attempt().exits(2).says("no ssh-agent can be reached");

    let _agent = Agent::start(&folder);
    attempt().exits(2).says("does not hold the key SHA256:");
    isolated(&folder, "ssh-add", "-c hidden", "").exits(0);
    attempt()
        .exits(2)
        .says("nothing was signed")
        .says("refused");
    assert!(!folder.path("c.json.sig").exists());

    isolated(&folder, "ssh-add", "-d key.pub", "").exits(0);
    isolated(&folder, "ssh-add", "hidden", "").exits(0);
    attempt().exits(0);
    folder
        .run("verify c.json --allowed-signers signers")
        .exits(0);
}

#[test]
fn a_public_key_leads_to_the_private_key_beside_it() {
    let folder = author("two words");
    sign(&folder, "--key key.pub c.json", "two words\n").exits(0);
    folder
        .run("verify c.json --allowed-signers signers")
        .exits(0);
}

#[test]
fn nothing_is_signed_unless_everything_verifies() {
    let folder = author("");
    folder.write(
        "false.json",
        folder
            .read("c.json")
            .replace("\"lower\": \"0.8", "\"lower\": \"0.9"),
    );
    sign(&folder, "--key key c.json false.json", "")
        .exits(1)
        .says("nothing was signed: false.json");
    assert!(!folder.path("c.json.sig").exists() && !folder.path("false.json.sig").exists());
    // A good signature does not make a false claim true.
    isolated(
        &folder,
        "ssh-keygen",
        "-Y sign -f key -n modecert false.json",
        "",
    )
    .exits(0);
    folder
        .run("verify false.json --allowed-signers signers")
        .exits(1)
        .says("mathematics: REJECTED")
        .says("vouches");
}

#[test]
fn a_bad_signature_leaves_the_mathematics_proved() {
    let folder = author("");
    let rejected = |line: &str, words: &str| {
        drop(
            folder
                .run(line)
                .exits(1)
                .says("mathematics: proved")
                .says("signature: REJECTED")
                .says(words),
        )
    };
    rejected(
        "verify c.json --allowed-signers signers",
        "a signature is required",
    );
    sign(&folder, "--key key c.json", "").exits(0);
    folder.write(
        "expired",
        format!(
            "author@example.org valid-before=\"20200101\" {}",
            folder.read("key.pub")
        ),
    );
    rejected("verify c.json --allowed-signers expired", "2020");
    folder.write("nobody", "");
    rejected("verify c.json --allowed-signers nobody", "SHA256:");
    folder.write(
        "odd",
        format!("author@example.org trusted {}", folder.read("key.pub")),
    );
    folder
        .run("verify c.json --allowed-signers odd")
        .exits(2)
        .says("line 1");
    folder.write("c.json", folder.read("c.json").replace('\n', "\r\n"));
    rejected("verify c.json", "line end");
}
