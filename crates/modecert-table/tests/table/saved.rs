//! Files with named variables or sheets, as Octave, NumPy, SciPy, pandas and openpyxl write them.

use crate::stacks::{shown_layout, stack};
use crate::{assert_refused, outcome, shown};
use modecert_model::limits::FILE_BYTES;
use modecert_table::{Shape, read, read_named, read_stack_named};

const K: &str = "1 0.5-0.25i; 0.5+0.25i 1";
const KETS: &str = "1 0; 0.5 0.5i; 0 1";
const RHO: &str = "1 0; 0 0 | 0.5 -0.5i; 0.5i 0.5 | 0 0; 0 1";
const WORKSPACES: [&str; 3] = ["many-v6.mat", "many-v7.mat", "many.txt"];
const SINGLES: [&str; 5] = ["one.mat", "one.txt", "one.npz", "scipy.mat", "pandas.xlsx"];

pub fn sample(file: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/../../tests/saved/{file}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn rows(file: &str, name: &str) -> String {
    read_named(&sample(file), Some(name), Shape::Rows)
        .map_or_else(|error| format!("error: {error}"), |table| shown(&table))
}

fn states(file: &str, name: &str) -> String {
    shown_layout(read_stack_named(&sample(file), Some(name)))
}

#[track_caller]
fn assert_says(outcome: String, words: &str) {
    assert!(
        outcome.starts_with("error: ") && outcome.contains(words),
        "{words}: {outcome}"
    );
}

#[test]
fn the_only_variable_needs_no_name() {
    for file in SINGLES {
        let table = read(&sample(file), Shape::Square).unwrap();
        assert_eq!(
            (&*shown(&table), table.variable.as_deref()),
            (K, Some("K")),
            "{file}"
        );
    }
    assert_eq!(read(b"1", Shape::Square).unwrap().variable, None);
}

#[test]
fn every_class_of_array_is_read() {
    for file in WORKSPACES {
        for (name, expected) in [
            ("K", K),
            ("V", "1 2 3; 4 5 6"),
            ("S", "1 0 0; 0 0 2i"),
            ("D", "1 0; 0 1"),
            ("Z", "-1 2; 3 4"),
            ("B", "1 0"),
            ("pages", KETS),
            ("kets", KETS),
            ("record.K", "1 2 3; 4 5 6"),
            ("record.inner.kets", KETS),
            ("record.inner", KETS),
        ] {
            assert_eq!(rows(file, name), expected, "{file}:{name}");
        }
        assert_eq!(states(file, "rho"), RHO);
        assert_eq!(states(file, "rhos"), RHO);
        assert_eq!(
            states(file, "mixed"),
            "0.5 0.25i | 0.5 -0.5i; 0.5i 0.5 | 0 1"
        );
        assert_eq!(states(file, "kets"), format!("vectors {KETS}"));
    }
    assert_eq!(rows("many-v7.mat", "F"), "0.1 0.2i");
    assert_eq!(rows("many.npz", "kets"), KETS);
}

#[test]
fn variables_that_are_no_matrix_are_refused() {
    for file in WORKSPACES {
        assert_says(
            rows(file, "record"),
            "3 fields; write FILE:NAME with one of `record.K` (2×3)",
        );
        assert_says(rows(file, "record.k"), "no field `record.k`");
        assert_says(rows(file, "record.title"), "not read");
        assert_says(rows(file, "K.re"), "`K` is no struct");
        assert_says(rows(file, "runs.K"), "array of structs");
        assert_says(rows(file, "mixed"), "states:FILE");
        assert_says(rows(file, "words"), "not read");
        assert_says(rows(file, "grid"), "several rows and columns");
        assert_says(rows(file, "nested"), "cell");
        assert_says(rows(file, "rho"), "states:FILE");
        assert_says(rows(file, "rhos"), "states:FILE");
        assert_says(states(file, "first"), "permute(rho, [2 3 1])");
    }
    assert_says(rows("many.npz", "words"), "dtype");
}

#[test]
fn names_are_listed() {
    for file in WORKSPACES.into_iter().chain(["many.npz"]) {
        assert_says(outcome(sample(file), Shape::Rows), "FILE:NAME");
        assert_says(stack(sample(file)), "`K` (2×2)");
        assert_says(
            rows(file, "k"),
            "no variable `k`; write FILE:NAME with one of `",
        );
    }
    assert_says(
        stack(sample("many.xlsx")),
        "15 sheets; write FILE:NAME with one of `offset`, `parts`",
    );
    assert_says(stack(sample("one.txt").repeat(2)), "2 variables");
    assert_says(
        shown_layout(read_stack_named(&sample("one.txt").repeat(2), Some("K"))),
        "several variables named `K`",
    );
    assert_says(
        shown_layout(read_stack_named(b"1 0", Some("K"))),
        "no named variables",
    );
}

#[test]
fn sheets_follow_the_rules_for_csv() {
    assert_eq!(rows("many.xlsx", "offset"), K);
    assert_eq!(rows("many.xlsx", "parts"), K);
    assert_eq!(
        rows("many.xlsx", "floats"),
        "0.1 1e-20; 0.3333333333333333 -2"
    );
    assert_eq!(states("many.xlsx", "states"), "1 0; 0 0 | 0.5 0.5; 0.5 0.5");
    for (name, words) in [
        ("hole", "cell C3 is empty"),
        ("short", "cell B2 is empty"),
        ("error", "cell B1 holds the error `#DIV/0!`"),
        ("formula", "cell B1 holds a formula"),
        ("date", "cell B1 holds a date"),
        ("empty", "no matrix"),
    ] {
        assert_says(rows("many.xlsx", name), words);
    }
}

#[test]
fn other_versions_and_damage_are_named() {
    let cut = |file, length| {
        let bytes = sample(file);
        bytes[..bytes.len() - length].to_vec()
    };
    let mut flipped = sample("one.npz");
    flipped[200] ^= 1;
    assert_refused(
        Shape::Rows,
        &[
            (
                sample("one-v4.mat"),
                "version 4, which is not read; save it with -v7",
            ),
            (
                b"MATLAB 7.3 MAT-file".into(),
                "version 7.3, which is not read; save it with -v7",
            ),
            (cut("one.mat", 9), "cut short"),
            (cut("one.npz", 9), "cut short"),
            (flipped, "damaged"),
            (cut("one.txt", 12), "stated size"),
            ([sample("one.txt"), b"1 2\n".into()].concat(), "stated size"),
            (
                [b"1 2\n".into(), sample("one.txt")].concat(),
                "belongs to no variable",
            ),
        ],
    );
}

#[test]
fn a_big_endian_file_with_doubles_stored_as_integers() {
    let words = [
        14,
        48,
        6,
        8,
        6,
        0,
        5,
        8,
        1,
        2,
        0x1_0001,
        0x4b00_0000,
        0x4_0003,
        0xffff_0102_u32,
    ];
    let file = [
        &[b' '; 124][..],
        b"\x01\0MI",
        &words.map(u32::to_be_bytes).concat(),
    ]
    .concat();
    assert_eq!(outcome(file, Shape::Rows), "-1 258");
}

#[test]
fn unpacking_stops_at_the_limit() {
    let plain = sample("scipy.mat");
    let (header, variable) = plain.split_at(128);
    let packed =
        miniz_oxide::deflate::compress_to_vec_zlib(&[variable, &vec![0; FILE_BYTES]].concat(), 1);
    let tag = [15, packed.len() as u32].map(u32::to_le_bytes).concat();
    assert_says(
        outcome([header, &tag, &packed].concat(), Shape::Rows),
        "unpacks to more than",
    );
}

#[test]
fn a_date_is_skipped_only_where_it_can_be_no_entry() {
    assert_eq!(rows("many.xlsx", "dated"), K);
    assert_eq!(rows("many.xlsx", "dated list"), "0.5; -0.5");
    let notes = read_named(&sample("many.xlsx"), Some("dated"), Shape::Square)
        .unwrap()
        .notes;
    assert!(
        notes[0].contains("cell B1") && notes[1].contains("decimal mark"),
        "{notes:?}"
    );
    assert_eq!(rows("many.xlsx", "dated above"), "1 0.5; 0.5 1");
    assert_says(rows("many.xlsx", "halves"), "cell B1 holds a date");
    assert_says(rows("many.xlsx", "row of halves"), "cell A1 holds a date");
    assert_says(rows("many.xlsx", "thousands"), "the comma in `1,234`");
}

#[test]
fn what_a_library_wrote_is_read_as_a_spreadsheet_would_show_it() {
    assert_says(
        rows("written.xlsx", "uncalculated"),
        "cell B1 holds a formula that was never calculated",
    );
    assert_says(rows("written.xlsx", "array"), "cell C1 holds a formula");
    assert_eq!(rows("written.xlsx", "given"), "1 0.6");
    assert_eq!(rows("written.xlsx", "power"), "1 2*10^-3");
    assert_says(
        rows("written.xlsx", "footnote"),
        "cell B1 holds a number with raised",
    );
}

#[test]
fn a_sparse_logical_array_has_bytes_where_its_tag_says_doubles() {
    let flags = [6, 8, 0x205, 2];
    let (sizes, name) = ([5, 8, 2, 2], [0x1_0001, u32::from(b'K')]);
    let (rows, starts) = ([5, 8, 0, 1], [5, 12, 0, 1, 2, 0]);
    let body = [
        &flags[..],
        &sizes,
        &name,
        &rows,
        &starts,
        &[0x2_0009, 0x0101],
    ]
    .concat();
    let words = [&[14, 4 * body.len() as u32][..], &body].concat();
    let mut file = [&[b' '; 124][..], b"\0\x01IM"].concat();
    file.extend(words.into_iter().flat_map(u32::to_le_bytes));
    assert_eq!(outcome(file, Shape::Square), "1 0; 0 1");
}
