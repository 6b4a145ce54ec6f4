//! `verify` and `show`.

use crate::support::*;
use insta::assert_snapshot;

fn with_certificate() -> Folder {
    let folder = Folder::new();
    folder.run(&format!("bound {F3} -o f3.json")).exits(0);
    folder
}

#[test]
fn each_file_gets_its_own_verdict() {
    let folder = with_certificate();
    let text = folder.read("f3.json");
    folder.write("all/good.json", &text).write(
        "all/false.json",
        text.replace("\"lower\": \"0.8", "\"lower\": \"0.9"),
    );
    folder.write("all/deeper/cut.json", "{\"format\":");
    assert_snapshot!(stable(&folder.run("verify all").exits(1).out));
    let report = folder
        .run("verify all/good.json all/false.json --json")
        .exits(1)
        .json();
    assert_eq!(
        [
            &report["accepted"],
            &report["certificates"][0]["proved"],
            &report["certificates"][1]["proved"]
        ],
        [false, true, false]
    );
    std::fs::create_dir(folder.path("empty")).unwrap();
    folder
        .run("verify empty")
        .exits(2)
        .says("holds no certificate");
    folder
        .run("verify absent.json")
        .exits(2)
        .says("cannot read absent.json");
}

#[test]
fn limits_exit_2_and_strangers_cannot_steer_the_terminal() {
    let folder = with_certificate();
    folder.write(
        "many.json",
        folder
            .read("f3.json")
            .replace("\"fourier\": 3", "\"fourier\": 3000"),
    );
    folder
        .run("verify many.json")
        .exits(2)
        .says("D in fourier:D must be at most 256");
    std::fs::File::create(folder.path("huge.json"))
        .unwrap()
        .set_len(1 << 32)
        .unwrap();
    folder
        .run("verify huge.json")
        .exits(2)
        .says("the bytes in a file must be at most");
    folder
        .write("deep.json", "[".repeat(1_000_000))
        .run("verify deep.json")
        .exits(1);
    let run = folder
        .write(
            "a\u{1b}[2J.json",
            folder
                .read("f3.json")
                .replace("\"claim\"", "\"\\u001b[2J\""),
        )
        .run("verify a\u{1b}[2J.json")
        .exits(1);
    assert!(!(run.out + &run.err).contains('\u{1b}'));
}

#[test]
fn show_states_the_theorem_with_the_hash_of_the_file() {
    let folder = with_certificate();
    let hash = folder.program("sha256sum", &["f3.json"], "").out[..64].to_owned();
    assert_snapshot!(stable(
        &folder
            .run("show f3.json")
            .exits(0)
            .says(&hash)
            .out
            .replace(&hash, "[hash]")
    ));
    folder.write(
        "false.json",
        folder
            .read("f3.json")
            .replace("\"lower\": \"0.8", "\"lower\": \"0.9"),
    );
    assert!(folder.run("show false.json").exits(1).out.is_empty());
}

#[test]
fn the_latex_compiles_with_no_package() {
    let folder = Folder::new();
    folder.write("v.csv", "1,0\n-1/2,sqrt(3)/2\n2^-1,1/1e1*exp(i*pi/3)");
    let problems = [
        F3,
        "vectors:v.csv --scenario source --task unambiguous --probe weights:1/3,2/3 --priors 0.5,0.25,0.25 --transmittance 5e-1",
        "dps:20 --scenario channel --task min-error --probe coherent --nbar 1 --digits 30",
        "phases:0,2pi/3,cos(1) --scenario channel --task min-error --nbar 0.1 --reference-nbar 0.1",
    ];
    let theorems = problems.map(|problem| {
        folder.run(&format!("bound {problem} -o c.json")).exits(0);
        folder.run("show c.json --latex").exits(0).out
    });
    assert!(
        theorems[1].contains(r"\sqrt{3}/2")
            && theorems[1].contains(r"2^{-1}")
            && theorems[2].contains("2^{20}")
    );
    folder.typeset(&theorems.concat());
}
