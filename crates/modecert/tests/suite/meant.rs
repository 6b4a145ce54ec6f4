//! Files that could be meant in another way than they are read: what the report says, and the notes on them.

use crate::support::*;
use serde_json::{Value, json};

const ONCE: &str = "--task min-error --probe fock:1";
/// The trine, one state a column.
const TRINE: &str = "1, -1/2, -1/2\n0, sqrt(3)/2, -sqrt(3)/2";

fn has_note(result: &Value, words: &str) -> bool {
    result["notes"]
        .as_array()
        .unwrap()
        .iter()
        .any(|note| note.as_str().unwrap().contains(words))
}

#[test]
fn columns_are_read_where_asked_and_noted_where_likely() {
    let folder = Folder::new();
    folder
        .write("t.csv", TRINE)
        .write("p.toml", "modes = 'vectors:t.csv'\ncolumns = true")
        .write("q.toml", "modes = 'vectors:t.csv'");
    let by_rows = folder.bound(&format!("vectors:t.csv {ONCE}"));
    assert_proves(&by_rows, 1.0);
    assert!(has_note(&by_rows, "give --columns"));
    assert_eq!(
        by_rows["read"],
        json!(["2 modes of dimension 3 from t.csv"])
    );
    for modes in ["vectors:t.csv --columns", "p.toml", "q.toml --columns"] {
        let result = folder.bound(&format!("{modes} {ONCE}"));
        assert_proves(&result, 2.0 / 3.0);
        assert_eq!(result["notes"], json!([]));
    }
    folder
        .run("bound states:t.csv --columns --task min-error")
        .says("0.66666666")
        .says("Read 3 states of dimension 2 from the columns of t.csv.");
    assert_proves(
        &folder
            .write("a.csv", "0.5, -0.5")
            .bound("coherent:a.csv --columns --task min-error"),
        helstrom((-0.5f64).exp()),
    );

    folder
        .write("z.csv", "1, 0.6\n0, 0.8\n0, 0")
        .write("m.txt", "1 0\n0 0\n\n0 0\n0 1");
    folder
        .run(&format!("bound vectors:z.csv {ONCE}"))
        .exits(2)
        .says("give --columns");
    folder
        .run(&format!("bound psk:3 --columns {ONCE}"))
        .exits(2)
        .says("--columns is for the files");
    folder
        .run("bound states:m.txt --columns --task min-error")
        .exits(2)
        .says("these are matrices");
}

#[test]
fn a_stack_of_columns_is_not_turned_again() {
    let folder = Folder::new();
    folder.write("s.json", "[[[1], [0], [0]], [[0.6], [0.8], [0]]]");
    assert_proves(&folder.bound(&format!("vectors:s.json {ONCE}")), 0.9);
    folder
        .run(&format!("bound vectors:s.json {ONCE} --columns"))
        .exits(2)
        .says("leave out --columns");
}

#[test]
fn a_variable_is_chosen_by_name_and_named_in_the_report() {
    let folder = Folder::new();
    let variable = |name: &str, rows: &str| {
        format!("# name: {name}\n# type: matrix\n# rows: 2\n# columns: 2\n{rows}\n\n\n")
    };
    folder
        .write(
            "w.txt",
            variable("V", " 1 0\n 3 4") + &variable("W", " 0.5 0\n 0 0.5"),
        )
        .write("w.txt:W", "1, 0\n0, 1");
    folder
        .run(&format!("bound vectors:w.txt {ONCE}"))
        .exits(2)
        .says("FILE:NAME");
    assert_proves(&folder.bound(&format!("vectors:w.txt:W {ONCE}")), 1.0);
    std::fs::remove_file(folder.path("w.txt:W")).unwrap();
    let result = folder.bound("vectors:w.txt:V --task rewards:w.txt:W --probe fock:1");
    assert_proves(&result, 0.45);
    assert_eq!(
        result["read"],
        json!([
            "2 modes of dimension 2 from `V` in w.txt",
            "the rewards of 2 answers from `W` in w.txt"
        ])
    );
}

#[test]
fn unequal_lengths_are_noted_only_under_a_coherent_probe() {
    let folder = Folder::new();
    folder
        .write("unequal.csv", "1, 0\n3, 4")
        .write("equal.csv", "5, 0\n3, 4");
    for (file, probe, is_noted) in [
        ("unequal", "coherent", true),
        ("equal", "coherent", false),
        ("unequal", "best", false),
    ] {
        let result = folder.bound(&format!(
            "vectors:{file}.csv --scenario channel --task min-error --nbar 1 --probe {probe}"
        ));
        assert_eq!(has_note(&result, "coherent:"), is_noted, "{file} {probe}");
    }
}

/// Three vectors in the plane x + y + z = 0 and its normal, which is recognised whenever it is sent.
#[test]
fn a_dependence_that_rounding_has_spoilt_is_noted_where_it_matters() {
    let folder = Folder::new();
    let rows = |third: &str| format!("1, -1, 0\n0, 1, -1\n{third}\n1, 1, 1");
    folder.write("exact.csv", rows("1/3, 1/3, -2/3")).write(
        "rounded.csv",
        rows("0.3333333333333333, 0.3333333333333333, -0.6666666666666667"),
    );
    for (family, note) in [
        ("vectors:FILE --probe fock:1", "nearly dependent"),
        ("states:FILE", "dependent up to rounding"),
    ] {
        let solve =
            |file, task| folder.bound(&format!("{} --task {task}", family.replace("FILE", file)));
        let (exact, rounded) = (
            solve("exact.csv", "unambiguous"),
            solve("rounded.csv", "unambiguous"),
        );
        assert_proves(&exact, 0.25);
        assert!(!has_note(&exact, "dependent") && has_note(&rounded, note));
        assert!(!has_note(&solve("rounded.csv", "min-error"), "dependent"));
    }
}

#[test]
fn parts_above_a_bracketed_list_are_not_taken_for_real_amplitudes() {
    let folder = Folder::new();
    for title in ["re0 re1 im0 im1", "# real parts, then imaginary parts"] {
        folder.write(
            "v.txt",
            format!("{title}\n[[1, 0, 0, 0], [0.6, 0, 0, 0.8]]"),
        );
        folder
            .run(&format!("bound vectors:v.txt {ONCE}"))
            .exits(2)
            .says("imaginary");
    }
}
