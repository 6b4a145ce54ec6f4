//! Signals, streams and files, as other Unix tools treat them.
#![cfg(unix)]

use crate::support::*;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

const TWO: &str = "two:0.4 --scenario source --task min-error";

fn prove_into(folder: &Folder, output: &str) -> Run {
    folder.run(&format!("bound {TWO} --nbar 1 -o {output}"))
}

/// The command waits on a pipe for its matrix, so the signal finds it running.
#[test]
fn an_ignored_hangup_stays_ignored_and_any_other_ends_the_run() {
    let hang_up = |prefix: &str, pause: &str| {
        Folder::new().shell(&format!(
            "mkfifo k; {prefix} $M bound gram:k --scenario source --task min-error --nbar 1 & \
             exec 3>k; kill -HUP $!; {pause} wait $!"
        ))
    };
    hang_up("nohup", "sleep 0.2; printf '1,0\\n0,1' >&3; exec 3>&-;")
        .exits(0)
        .says("proved");
    hang_up("env --default-signal=HUP", "")
        .exits(130)
        .says("interrupted");
}

#[test]
fn a_descriptor_keeps_what_it_holds() {
    for (output, redirection) in [
        ("/dev/stdout", ">>"),
        ("/dev/stderr", "2>>"),
        ("/dev/fd/3", "3>>"),
    ] {
        let folder = Folder::new();
        folder.write("log", "earlier\n");
        folder
            .shell(&format!(
                "$M bound {TWO} --nbar 1 -o {output} {redirection} log"
            ))
            .exits(0);
        assert!(
            folder.read("log").starts_with("earlier\n{\n  \"format\""),
            "{output}"
        );
    }
}

#[test]
fn a_dash_is_standard_output() {
    let folder = Folder::new();
    let run = prove_into(&folder, "-").exits(0);
    assert!(modecert::verify(run.out.as_bytes()).is_ok() && run.err.contains("≤ P ≤"));
    let table = folder
        .run(&format!("sweep {TWO} --nbar 1,2 -o -"))
        .exits(0)
        .out;
    assert!(table.starts_with("nbar,") && table.lines().count() == 3);
    assert!(!folder.path("-").exists());
}

#[test]
fn a_file_keeps_its_mode_and_its_other_names() {
    let folder = Folder::new();
    folder
        .write("private.json", "old")
        .write("first.json", "old");
    fs::set_permissions(folder.path("private.json"), Permissions::from_mode(0o600)).unwrap();
    prove_into(&folder, "private.json").exits(0);
    assert_eq!(
        fs::metadata(folder.path("private.json"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );

    fs::hard_link(folder.path("first.json"), folder.path("second.json")).unwrap();
    prove_into(&folder, "first.json").exits(0);
    assert_eq!(folder.read("second.json"), folder.read("private.json"));
}

#[test]
fn a_read_only_file_is_left_alone() {
    let folder = Folder::new();
    folder.write("c.json", "old");
    fs::set_permissions(folder.path("c.json"), Permissions::from_mode(0o444)).unwrap();
    prove_into(&folder, "c.json")
        .exits(2)
        .says("cannot write c.json: it is read-only");
    assert_eq!(folder.read("c.json"), "old");
}

#[test]
fn a_dangling_link_is_written_through_and_a_loop_is_refused() {
    let folder = Folder::new();
    symlink("target.json", folder.path("link.json")).unwrap();
    prove_into(&folder, "link.json").exits(0);
    assert!(folder.path("link.json").is_symlink());
    folder.run("verify target.json").exits(0);
    symlink("loop", folder.path("loop")).unwrap();
    prove_into(&folder, "loop").exits(2).says("too many links");
}

#[test]
fn two_results_never_share_a_file() {
    let folder = Folder::new();
    symlink("a.svg", folder.path("link.csv")).unwrap();
    for outputs in [
        "-o a.svg --plot ./a.svg",
        "-o link.csv --plot a.svg",
        "-o proofs/point-0002.json --certificates proofs",
    ] {
        folder
            .run(&format!("sweep {TWO} --nbar 1,2 {outputs}"))
            .exits(2)
            .says("two different files");
    }
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn verbose_traces_each_iteration_and_changes_no_result() {
    let folder = Folder::new();
    let quiet = folder.run(&format!("bound {F3}")).exits(0);
    let traced = folder
        .run(&format!("bound {F3} --verbose"))
        .exits(0)
        .says("gap")
        .says("converged");
    assert!(quiet.err.is_empty() && traced.err.lines().count() > 10);
    assert_eq!(quiet.out, traced.out);
}
