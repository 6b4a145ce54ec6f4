//! What `bound` prints and writes, and what it refuses.

use crate::support::*;
use insta::assert_snapshot;

#[test]
fn the_reports() {
    assert_snapshot!("channel", report(&format!("{F3} -o f3.json")));
    assert_snapshot!(
        "source",
        report("fourier:3 --scenario source --task min-error --nbar 1")
    );
    assert_snapshot!(
        "lossy_source",
        report("two:0.4 --scenario source --task min-error --nbar 1.5 --transmittance 0.5")
    );
    assert_snapshot!(
        "lossy_channel",
        report(
            "two:0.4 --scenario channel --task min-error --nbar 1 --transmittance 0.5 --max-photons 4"
        )
    );
    assert_snapshot!(
        "json",
        report("two:0.4 --scenario source --task unambiguous --probe fock:2 --json")
    );
}

#[test]
fn the_line_bounds_other_energies_and_the_concavity_condition_is_located() {
    let line = &bound("two:0.4 --scenario channel --task min-error --nbar 0.5")["line"];
    for tenths in 0..=10 {
        let nbar = f64::from(tenths) / 10.0;
        assert!(
            exact(&line["intercept"]).to_f64() + exact(&line["slope"]).to_f64() * nbar
                >= helstrom(1.0 - 0.6 * nbar)
        );
    }
    let fails = |d| {
        bound(&format!(
            "fourier:{d} --scenario source --task min-error --nbar 1"
        ))["concavity"]["fails_at"]
            .clone()
    };
    assert_eq!(
        [2, 3, 4, 5].map(|d| fails(d)[0] == 1),
        [false, true, true, true]
    );
}

#[test]
fn the_same_input_gives_the_same_certificate() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "modes = 'fourier:3'\nscenario = 'channel'\ntask = 'min-error'\nnbar = 1",
    );
    folder.run("bound p.toml -o a.json").exits(0);
    folder
        .program(
            "env",
            &[
                &[
                    "RAYON_NUM_THREADS=1",
                    env!("CARGO_BIN_EXE_modecert"),
                    "bound",
                    "-o",
                    "b.json",
                ],
                &F3.split(' ').collect::<Vec<_>>()[..],
            ]
            .concat(),
            "",
        )
        .exits(0);
    assert_eq!(folder.read("a.json"), folder.read("b.json"));
}

#[test]
fn a_width_that_is_not_reached_is_written_explained_and_exits_3() {
    let folder = Folder::new();
    folder
        .run(&format!(
            "bound {F3} --engine clarabel --digits 30 -o c.json"
        ))
        .exits(3)
        .says("wider than 1e-30: Clarabel works in double precision");
    folder.run("verify c.json").exits(0);
}

#[test]
fn bad_problems_exit_2_name_the_cause_and_write_nothing() {
    let folder = Folder::new();
    folder
        .write("skew.csv", "1,0.5\n0.4,1")
        .write("zero.csv", "1,0\n0,0")
        .write("big.csv", "1,1.2\n1.2,1");
    folder
        .write("indefinite.csv", "1,0.9,-0.9\n0.9,1,0.9\n-0.9,0.9,1")
        .write("diagonal.csv", "1,0\n0,2");
    let cases = [
        "two:1.0001 --nbar 1",
        "two:0.8+0.7i --nbar 1",
        "gram:big.csv --nbar 1",
        "gram:skew.csv --nbar 1",
        "gram:diagonal.csv --nbar 1",
        "gram:indefinite.csv --nbar 1",
        "gram:absent.csv --nbar 1",
        "vectors:zero.csv --nbar 1",
        "skew.csv --nbar 1",
        "forier:3 --nbar 1",
        "psk --nbar 1",
        "psk:1 --nbar 1",
        "psk:2.5 --nbar 1",
        "psk:99999999999 --nbar 1",
        "dps:256 --nbar 1",
        "dps:20 --nbar 1 --engine clarabel",
        "phases:0,i --nbar 1",
        "two:0.5",
        "two:0.5 --nbar -1",
        "two:0.5 --nbar sqrt(2)",
        "two:0.5 --nbar 1e16",
        "two:0.5 --nbar 1 --priors 0.5,0.4",
        "two:0.5 --nbar 1 --priors -0.5,1.5",
        "two:0.5 --nbar 1 --priors 1/3,1/3,1/3",
        "two:0.5 --nbar 1 --probe fock:2",
        "two:0.5 --nbar 1 --probe laser",
        "two:0.5 --nbar 1 --digits 1000",
        "two:0.5 --nbar 1 --transmittance 1.5",
        "two:0.5 --nbar 1 --idler",
        "two:0.5 --nbar 1 --max-photons 5",
        "two:0.5 --nbar 1 --transmittance 0.5 --reference-nbar 1",
        "two:0.5 --nbar 1 --probe coherent --reference-nbar 1",
        "two:0.5 --nbar 1 --transmittance 0.5 --paper-relaxation 10",
        "two:0.5 --nbar 1 --scenario source --reference-nbar 1",
        "two:0.5 --nbar 1 --scenario source --transmittance 0.5 --idler",
    ];
    let message = |case: &str| {
        let scenario = if case.contains("--scenario") {
            ""
        } else {
            "--scenario channel"
        };
        let run = folder
            .run(&format!(
                "bound {case} {scenario} --task min-error -o c.json"
            ))
            .exits(2);
        assert!(run.out.is_empty() && !folder.path("c.json").exists());
        format!("{case}\n    {}", run.err)
    };
    assert_snapshot!(cases.map(message).concat());
}

#[test]
fn an_output_never_replaces_an_input_or_a_folder() {
    let folder = Folder::new();
    folder.write("k.csv", "1,0\n0,1").write("sub/x", "");
    for (output, cause) in [
        ("./k.csv", "it is an input"),
        ("sub", "it is a folder"),
        ("no/c.json", "its folder does not exist"),
    ] {
        folder
            .run(&format!(
                "bound gram:k.csv --scenario source --task min-error --nbar 1 -o {output}"
            ))
            .exits(2)
            .says(cause);
    }
    assert_eq!(folder.read("k.csv"), "1,0\n0,1");
}

#[test]
fn help_and_completions() {
    let folder = Folder::new();
    let commands = [
        "",
        "bound",
        "verify",
        "show",
        "sign",
        "audit",
        "sweep",
        "energy",
        "figures",
        "completions",
    ];
    let help = |command: &str| {
        folder
            .program(
                "env",
                &[
                    &["COLUMNS=110", env!("CARGO_BIN_EXE_modecert")],
                    &[command, "-h"][usize::from(command.is_empty())..],
                ]
                .concat(),
                "",
            )
            .exits(0)
            .out
    };
    assert_snapshot!(commands.map(help).join("\n----\n"));
    folder.write(
        "complete.sh",
        folder
            .run("completions bash")
            .exits(0)
            .says("--reference-nbar")
            .out,
    );
    folder.program("bash", &["-n", "complete.sh"], "").exits(0);
}

#[test]
fn a_valid_problem_always_gets_an_interval() {
    let folder = Folder::new();
    for nbar in ["1e-200 --digits 150", "1e-320", "1e-999 --digits 30"] {
        let run = folder.run(&format!(
            "bound fourier:3 --scenario channel --task min-error --nbar {nbar} --json -o c.json"
        ));
        assert!(matches!(run.code, 0 | 3), "{nbar}: {}", run.err);
        assert_proves(&run.json(), 1.0 / 6.0);
        folder.run("verify c.json").exits(0);
    }
}
