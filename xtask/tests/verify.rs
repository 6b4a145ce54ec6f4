//! `cargo xtask verify` on copies of the shipped certificates.

use std::fs;
use std::path::Path;
use std::process::Command;

fn verify(folder: &Path) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .arg("verify")
        .arg(folder)
        .output()
        .unwrap();
    (
        output.status.success(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn an_empty_folder_fails() {
    let (passed, report) = verify(tempfile::tempdir().unwrap().path());
    assert!(
        !passed && report.contains("holds no certificate"),
        "{report}"
    );
}

#[test]
fn each_failure_is_named() {
    let (shipped, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../certificates"),
        tempfile::tempdir().unwrap(),
    );
    let path = |name: &str| folder.path().join(name);
    let original = fs::read_to_string(shipped.join("fourier3-channel-min-error.json")).unwrap();
    fs::copy(shipped.join("allowed_signers"), path("allowed_signers")).unwrap();
    let place = |name: &str, text: &str| {
        fs::write(path(name), text).unwrap();
        fs::copy(
            shipped.join("fourier3-channel-min-error.json.sig"),
            path(&format!("{name}.sig")),
        )
        .unwrap();
    };
    place("good.json", &original);
    assert!(verify(folder.path()).0);

    place(
        "false.json",
        &original.replace("\"upper\": \"0.8", "\"upper\": \"0.7"),
    );
    place(
        "weaker.json",
        &original.replace("\"upper\": \"0.8", "\"upper\": \"0.9"),
    );
    fs::write(path("unsigned.json"), &original).unwrap();
    fs::create_dir(path("problems")).unwrap();
    fs::write(path("problems/lost.toml"), "").unwrap();
    let (passed, report) = verify(folder.path());
    assert!(!passed);
    for expected in [
        "false.json: mathematics",
        "weaker.json: signature",
        "unsigned.json: signature",
        "lost.json: cannot read",
        "1 passed, 4 failed",
    ] {
        assert!(report.contains(expected), "{expected}: {report}");
    }
}
