//! `sign` and `verify --allowed-signers`, against the real ssh-keygen.

use crate::support::*;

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
    folder.run("sign --key key c.json").exits(0);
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
    folder
        .program(
            "ssh-keygen",
            &["-Y", "sign", "-f", "key", "-n", "modecert", "c.json"],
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
    folder
        .run_with_input("sign --key key c.json", "wrong\n")
        .exits(2)
        .says("passphrase");
    folder
        .run("sign --key key c.json")
        .exits(2)
        .says("passphrase");
    folder
        .run_with_input("sign --key key c.json", "two words\n")
        .exits(0);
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
    folder
        .run("sign --key key c.json false.json")
        .exits(1)
        .says("nothing was signed: false.json");
    assert!(!folder.path("c.json.sig").exists() && !folder.path("false.json.sig").exists());
    // A good signature does not make a false claim true.
    folder
        .program(
            "ssh-keygen",
            &["-Y", "sign", "-f", "key", "-n", "modecert", "false.json"],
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
    folder.run("sign --key key c.json").exits(0);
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
