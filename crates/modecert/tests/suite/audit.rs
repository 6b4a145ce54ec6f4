//! `audit`.

use crate::support::*;
use insta::assert_snapshot;

/// The optimum of `half` is exactly 0.3, and that of `one` exactly 0.6.
fn with_claims(claims: &[&str]) -> Folder {
    let folder = Folder::new();
    let problem = |nbar: &str| {
        format!("modes = 'two:0.4'\nscenario = 'channel'\ntask = 'unambiguous'\nnbar = {nbar}\n")
    };
    let entry = |claim: &&str| {
        format!("[[claim]]\nlabel = 'a|b'\nsource = 'Eq. 1'\nproblem = 'half'\n{claim}\n")
    };
    folder.write("sub/one.toml", problem("1"));
    folder.write(
        "sub/c.toml",
        format!(
            "[problems.half]\n{}{}",
            problem("0.5"),
            claims.iter().map(entry).collect::<String>()
        ),
    );
    folder
}

#[test]
fn each_kind_of_claim_gets_its_verdict_and_exit_code() {
    let cases = [
        ("at-most = 0.31", "PROVED", 0),
        ("at-most = 0.29", "REFUTED", 1),
        ("at-most = 0.3", "UNDECIDED", 3),
        ("at-most = 0.3\ntolerance = 1e-30", "PROVED", 0),
        ("at-least = 0.29999999999999999999", "PROVED", 0),
        ("at-least = 0.30000000000000000001", "REFUTED", 1),
        ("equals = 0.3000", "PROVED", 0),
        ("equals = 0.3001", "REFUTED", 1),
        ("equals = 0.31\ntolerance = 0.02", "PROVED", 0),
        ("above = 'one.toml'", "REFUTED", 1),
        (
            "above = { modes = 'two:0.5', scenario = 'source', task = 'unambiguous', nbar = 0.5 }",
            "PROVED",
            0,
        ),
        ("above = 'half'", "UNDECIDED", 3),
        ("above = 'half'\ntolerance = 1e-9", "PROVED", 0),
        ("same-as = 'half'\ntolerance = 1e-15", "PROVED", 0),
        (
            "same-as = 'one.toml'\ntolerance = 0.1\nexpect = 'refuted'",
            "REFUTED",
            0,
        ),
        ("at-most = 0.31\nexpect = 'REFUTED'", "PROVED", 1),
    ];
    for (claim, verdict, code) in cases {
        let folder = with_claims(&[claim]);
        let report = folder.run("audit sub/c.toml --json").exits(code).json();
        assert_eq!(report["claims"][0]["verdict"], verdict, "{claim}");
        let evidence = folder.run(&format!(
            "verify {} --json",
            report["claims"][0]["evidence"][0]["certificate"]
                .as_str()
                .unwrap()
        ));
        assert_eq!(
            evidence.exits(0).json()["certificates"][0]["lower"],
            report["claims"][0]["lower"]
        );
    }
}

#[test]
fn the_tables() {
    let folder = with_claims(&[
        "equals = 0.300",
        "above = 'one.toml'\nexpect = 'refuted'",
        "at-most = 0.2",
    ]);
    assert_snapshot!(
        "audit_text",
        stable(&folder.run("audit sub/c.toml").exits(1).out)
    );
    assert_snapshot!(
        "audit_markdown",
        stable(
            &folder
                .run("audit sub/c.toml --markdown --no-evidence")
                .exits(1)
                .out
        )
    );
}

#[test]
fn faults_in_a_claims_file_are_shown_at_their_line() {
    let cases = [
        "atmost = 1",
        "",
        "at-most = 1\nat-least = 0",
        "same-as = 'half'",
        "equals = '3/10'",
        "equals = 0.3\ntolerance = 0",
        "above = 'halve'",
        "at-most = 1\nexpect = 'true'",
    ];
    assert_snapshot!(
        cases
            .map(|claim| with_claims(&[claim]).run("audit sub/c.toml").exits(2).err)
            .concat()
    );
    with_claims(&[])
        .run("audit sub/c.toml")
        .exits(2)
        .says("there are no claims");
}

#[test]
fn the_paper_has_the_verdicts_that_the_manual_gives() {
    let folder = Folder::new();
    folder.write(
        "paper.toml",
        std::fs::read(root().join("audit/paper.toml")).unwrap(),
    );
    let report = folder.run("audit paper.toml --no-evidence").exits(0).out;
    let tally = report.lines().last().unwrap().split(';').next().unwrap();
    assert!(
        std::fs::read_to_string(root().join("docs/paper.md"))
            .unwrap()
            .contains(tally),
        "{tally}"
    );
}
