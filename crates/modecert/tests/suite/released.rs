//! Files as a release wrote them. They are never regenerated: every later release must open them unchanged.

use crate::support::*;

#[test]
fn the_files_of_format_1_still_open() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(root().join("tests/released/v1"))
        .unwrap()
        .map(Result::unwrap)
    {
        folder.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    folder
        .run("verify . --allowed-signers allowed_signers")
        .exits(0)
        .says("8 of 8 accepted");
    assert_proves(&folder.bound("problem.toml"), 0.6 * 0.25);
    folder
        .run("audit claims.toml --no-evidence")
        .exits(0)
        .says("4 proved, 1 refuted");
}

#[test]
fn the_files_of_format_2_still_open() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(root().join("tests/released/v2"))
        .unwrap()
        .map(Result::unwrap)
    {
        folder.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    folder
        .run("verify . --allowed-signers allowed_signers")
        .exits(0)
        .says("12 of 12 accepted");
    folder.verify_twice(".");
    assert_proves(&folder.bound("problem.toml"), 0.64);
    folder
        .run("audit claims.toml --no-evidence")
        .exits(0)
        .says("3 proved, 0 refuted");
}
