//! Files as a release wrote them. They are never regenerated: every later release must open them unchanged.

use crate::support::*;

fn released(version: &str) -> Folder {
    let folder = Folder::new();
    folder.copy(&format!("tests/released/{version}"), ".");
    folder
}

#[test]
fn the_files_of_format_1_still_open() {
    let folder = released("v1");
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
    let folder = released("v2");
    folder
        .run("verify . --allowed-signers allowed_signers")
        .exits(0)
        .says("16 of 16 accepted");
    folder.verify_twice(".");
    assert_proves(&folder.bound("problem.toml"), 0.64);
    folder
        .run("audit claims.toml --no-evidence")
        .exits(0)
        .says("3 proved, 0 refuted");
}
