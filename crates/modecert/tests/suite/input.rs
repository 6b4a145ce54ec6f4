//! Matrix and problem files.

use crate::support::*;
use insta::assert_snapshot;
use num_complex::Complex64;
use serde_json::Value;

const FOCK: &str = "--scenario source --probe fock:1";

/// K of `fourier:3`, as MATLAB prints it to so many places.
fn fourier(places: usize) -> String {
    let entry = |i: usize, j: usize| {
        let z = match (i < 3, j < 3) {
            (true, false) => Complex64::from_polar(
                3f64.sqrt().recip(),
                (i * j) as f64 * std::f64::consts::TAU / 3.0,
            ),
            (false, true) => Complex64::from_polar(
                3f64.sqrt().recip(),
                -((i * j) as f64) * std::f64::consts::TAU / 3.0,
            ),
            _ => f64::from(u8::from(i == j)).into(),
        };
        format!("{:.places$}{:+.places$}i", z.re, z.im)
    };
    (0..6)
        .map(|i| (0..6).map(|j| entry(i, j)).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}

#[test]
fn a_rounded_singular_matrix_is_repaired_at_its_rank() {
    let folder = Folder::new();
    for (places, tolerance) in [(4, 1e-3), (8, 1e-7), (17, 1e-9)] {
        folder.write("k.csv", fourier(places));
        let run = folder
            .run(&format!(
                "bound gram:k.csv {FOCK} --task min-error -o c.json --json"
            ))
            .exits(0)
            .says("modes of rank 3; the largest change");
        assert!((ends(&run.json()).0 - 0.5).abs() < tolerance);
        let certificate: Value = serde_json::from_str(&folder.read("c.json")).unwrap();
        assert_eq!(
            certificate["problem"]["modes"]["vectors"][5]
                .as_array()
                .unwrap()
                .len(),
            3
        );
    }
}

#[test]
fn three_digits_are_repaired_only_where_rounding_explains_the_fault() {
    let folder = Folder::new();
    let row = |i: i32| {
        (0..24)
            .map(|j| format!("{:.3}", (0.37 * f64::from(i - j)).cos()))
            .collect::<Vec<_>>()
            .join(",")
    };
    folder.write("many.csv", (0..24).map(row).collect::<Vec<_>>().join("\n"));
    folder
        .run(&format!("bound gram:many.csv {FOCK} --task min-error"))
        .exits(0)
        .says("modes of rank 2");
    folder.write(
        "few.csv",
        "1,-0.501,-0.501\n-0.501,1,-0.501\n-0.501,-0.501,1",
    );
    folder
        .run(&format!("bound gram:few.csv {FOCK} --task min-error"))
        .exits(2)
        .says("eigenvalue -0.0020");
}

#[test]
fn a_repair_keeps_twins_and_a_state_that_can_be_recognised() {
    let folder = Folder::new();
    folder.write(
        "plane.csv",
        "1,0,0.7071,0.5\n0,1,0.7071,0.5\n0.7071,0.7071,1.0001,0.7071\n0.5,0.5,0.7071,1",
    );
    folder.write("twins.csv", "1,1,0.3333\n1,1,0.3333\n0.3334,0.3334,1");
    let solve = |rest: &str| {
        ends(
            &folder
                .run(&format!("bound {rest} --task unambiguous --json"))
                .exits(0)
                .says("was moved")
                .json(),
        )
    };
    assert!((solve(&format!("gram:plane.csv {FOCK}")).0 - 0.5 / 4.0).abs() < 1e-3);
    assert!((solve("gram:twins.csv --scenario channel --nbar 1000").1 - 1.0 / 3.0).abs() < 1e-9);
}

#[test]
fn a_valid_matrix_is_left_as_it_is_in_any_spelling() {
    let folder = Folder::new();
    let spellings = [
        "1,0.5-0.25i\n0.5+0.25i,1",
        "[[1. +0.j  0.5-0.25j]\n [0.5+0.25j 1. +0.j ]]",
        "\u{feff}K;\r\n1;0,5-0,25i\r\n0,5+0,25i;1\r\n",
    ];
    for text in spellings {
        folder.write("k.txt", text);
        let result = folder.bound(&format!("gram:k.txt {FOCK} --task min-error"));
        assert_proves(&result, helstrom(0.3125f64.sqrt()));
        assert_eq!(result["notes"], serde_json::json!([]));
    }
    folder
        .write("k.txt", "[[1. 0.5 ... 0.]\n ...\n [0. 0. ... 1.]]")
        .run(&format!("bound gram:k.txt {FOCK} --task min-error"))
        .exits(2)
        .says("k.txt");
}

#[test]
fn priors_that_miss_1_by_rounding_are_scaled_with_a_note() {
    let solve = |priors: &str| {
        Folder::new().run(&format!(
            "bound psk:3 --scenario channel --task unambiguous --nbar 0.5 --priors {priors} --json"
        ))
    };
    for priors in [
        "0.333,0.333,0.333",
        "0.3333333333333333,0.3333333333333333,0.3333333333333333",
    ] {
        assert_proves(
            &solve(priors)
                .exits(0)
                .says("were scaled to sum to 1")
                .json(),
            0.5,
        );
    }
    for priors in ["0.3,0.3,0.3", "0.333,0.333,0.330"] {
        solve(priors).exits(2).says("must sum to 1");
    }
}

#[test]
fn a_problem_file_finds_its_matrix_keeps_its_digits_and_yields_to_flags() {
    let folder = Folder::new();
    folder.write("sub/k.csv", "1,0.4\n0.4,1");
    folder.write("sub/p.toml", "\u{feff}modes = 'gram:k.csv'\r\nscenario = 'channel'\r\ntask = 'unambiguous'\r\nnbar = 0.500_000_000_000_000_000_01\r\npriors = [0.5, '1/2']\r\n");
    assert_proves(&folder.bound("sub/p.toml -o c.json"), 0.3);
    assert!(folder.read("c.json").contains("\"0.50000000000000000001\""));
    assert_proves(&folder.bound("sub/p.toml --nbar 1"), 0.6);
}

#[test]
fn faults_in_a_problem_file_are_shown_at_their_line() {
    let message = |rest: &str| {
        let folder = Folder::new();
        folder.write(
            "p.toml",
            format!("modes = 'two:0.4'\nscenario = 'channel'\n{rest}\n"),
        );
        folder.run("bound p.toml").exits(2).err
    };
    let cases = [
        "task = 'min-error'\nnbr = 1",
        "task = 'min-error'\nnbar = 1\ncolour = 'red'",
        "task = 'minerror'\nnbar = 1",
        "task = 'min-error'\nnbar = -1",
        "task = 'min-error'\nnbar = 1\npriors = [0.5, 0.6]",
        "task = 'min-error'\nnbar = 1\nreference_nbar = 1\nreference-nbar = 2",
        "task = 'min-error'\nnbar = 1979-05-27",
        "task = 'min-error'\nnbar = 1/2",
        "nbar = 1",
    ];
    assert_snapshot!(cases.map(message).concat());
}

#[test]
fn a_flag_takes_away_the_note_on_the_setting_that_it_overrides() {
    let folder = Folder::new();
    folder.write("p.toml", "modes = 'psk:3'\nscenario = 'source'\ntask = 'min-error'\nnbar = 1\npriors = [0.333, 0.333, 0.333]");
    assert_eq!(folder.bound("p.toml")["notes"].as_array().unwrap().len(), 1);
    assert_eq!(
        folder.bound("p.toml --priors 0.5,0.25,0.25")["notes"],
        serde_json::json!([])
    );
}
