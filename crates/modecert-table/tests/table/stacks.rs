//! Files of several matrices, and lists that are one column.

use crate::{assert_refused, npy, outcome};
use modecert_table::{Error, Layout, Matrix, Shape, Stack, read, read_stack};

/// The same two matrices, as each program writes them.
pub const FILES: &[&str] = &[
    "[[[1, 0], [0, 0]], [[0.5, 0.5], [0.5, 0.5]]]",
    "[\n [\n  [\"1\", \"0\"],\n  [\"0\", \"0\"]\n ],\n [\n  [0.5, 0.5],\n  [0.5, 0.5]\n ]\n]\n",
    "[[[1.  0. ]\n  [0.  0. ]]\n\n [[0.5 0.5]\n  [0.5 0.5]]]\n",
    "[[[1. +0.j 0. +0.j]\n  [0. +0.j 0. +0.j]]\n\n [[0.5+0.j 0.5+0.j]\n  [0.5+0.j 0.5+0.j]]]\n",
    "array([[[1. , 0. ],\n  [0. , 0. ]],\n\n  [[0.5, 0.5],\n  [0.5, 0.5]]], dtype=float32)",
    "[array([[1, 0],\n [0, 0]], dtype=int8), array([[0.5, 0.5],\n [0.5, 0.5]], dtype=float32)]",
    "rhos = {{{1, 0}, {0, 0}},\n {{0.5, 0.5}, {0.5, 0.5}}};",
    "{[1 0; 0 0], [0.5 0.5; 0.5 0.5]}",
    "[[1 0]\n [0 0]]\n[[0.5 0.5]\n [0.5 0.5]]\n",
    "rho0 = [1 0; 0 0];\nrho1 = [0.5 0.5; 0.5 0.5];\n",
    "[1, 0]\n[0, 0]\n\n[0.5, 0.5]\n[0.5, 0.5]\n",
    "1 0\n# a comment\n0 0\n\n\n# the second\n0.5 0.5\n0.5 0.5\n\n",
    "1,0\r\r\n0,0\r\r\n\r\r\n0.5,0.5\r\r\n0.5,0.5\r\r\n",
    "Two states\n\nfirst\n1;0\n0;0\n;\nsecond\n0,5;0,5\n0,5;0,5\n\nThe end\n",
    "sep=;\n1;0\n0;0\n;\n0.5;0.5\n0.5;0.5\n",
    ",0,1\n0,1.0,0.0\n1,0.0,0.0\n\n,0,1\n0,0.5,0.5\n1,0.5,0.5\n",
    "rho(:,:,1) =\n\n  1  0\n  0  0\n\n\nrho(:,:,2) =\n\n  0.5000  0.5000\n  0.5000  0.5000\n",
    "2×2×2 Array{Float64, 3}:\n[:, :, 1] =\n 1.0  0.0\n 0.0  0.0\n\n[:, :, 2] =\n 0.5  0.5\n 0.5  0.5\n",
];

fn shown(matrix: &Matrix) -> String {
    let row = |row: &Vec<_>| {
        row.iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    matrix.iter().map(row).collect::<Vec<_>>().join("; ")
}

/// The layout and its numbers, or the message.
pub fn stack(bytes: impl AsRef<[u8]>) -> String {
    shown_layout(read_stack(bytes.as_ref()))
}

pub fn shown_layout(stack: Result<Stack, Error>) -> String {
    match stack.map(|stack| stack.layout) {
        Ok(Layout::Table(rows)) => format!("table {}", shown(&rows)),
        Ok(Layout::Vectors(rows)) => format!("vectors {}", shown(&rows)),
        Ok(Layout::Matrices(all)) => all.iter().map(shown).collect::<Vec<_>>().join(" | "),
        Err(error) => format!("error: {error}"),
    }
}

#[test]
fn every_form_gives_the_same_matrices() {
    for file in FILES {
        assert_eq!(stack(file), "1 0; 0 0 | 0.5 0.5; 0.5 0.5", "{file}");
    }
}

#[test]
fn arrays_in_either_order() {
    let data = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
    for (fortran, shape, expected) in [
        (false, "(3, 2, 2)", "1 2; 3 4 | 5 6; 7 8 | 9 10; 11 12"),
        (true, "(3, 2, 2)", "1 7; 4 10 | 2 8; 5 11 | 3 9; 6 12"),
        (false, "(2, 6, 1)", "vectors 1 2 3 4 5 6; 7 8 9 10 11 12"),
        (true, "(2, 1, 6)", "vectors 1 3 5 7 9 11; 2 4 6 8 10 12"),
        (false, "(2, 6)", "table 1 2 3 4 5 6; 7 8 9 10 11 12"),
    ] {
        assert_eq!(stack(npy::file("|i1", fortran, shape, &data)), expected);
    }
}

#[test]
fn kets_are_a_table_or_vectors() {
    for (file, expected) in [
        ("Kets\n\nup,down\n\n1,0\n0.6,0.8\n", "table 1 0; 0.6 0.8"),
        ("1,0\n\n0.6,0.8\n", "table 1 0; 0.6 0.8"),
        ("[[1, 0],\n\n [0.6, 0.8]]", "table 1 0; 0.6 0.8"),
        ("{1, 1/Sqrt[2]}\n{1, 0}", "table 1 1/sqrt(2); 1 0"),
        ("[[[1], [0]], [[0], [1]]]", "vectors 1 0; 0 1"),
        ("[[[1, 0]], [[0, 1]]]", "vectors 1 0; 0 1"),
        ("1\n0\n\n0\n1\n", "vectors 1 0; 0 1"),
    ] {
        assert_eq!(stack(file), expected, "{file}");
    }
}

#[test]
fn faults_are_named() {
    let array = |shape| npy::file("<f8", false, shape, &[]);
    let text = |text: &str| text.as_bytes().to_vec();
    for (file, words) in [
        (array("(2, 2, 3)"), "permute(rho, [3 1 2])"),
        (array("(2, 513, 513)"), "dimension of the states"),
        (array("(4097, 2, 2)"), "number of states"),
        (array("(8, 512, 512)"), "use a lower cutoff"),
        (array("(2, 4000000000, 1)"), "a basis of their span"),
        (array("(600, 600)"), "the length of 600 kets"),
        (array("(0, 2, 2)"), "no matrix"),
        (array("(2, 2, 2)"), "cut short"),
        (array("(2, 2, 2, 2)"), "4-D"),
        (text("1 0\n0 1\n\n1 1\n"), "matrix 2 is 1×2"),
        (
            text("1 0\n0 0\n\n1 0\n0 nan\n"),
            "matrix 2: row 2, column 2 (line 5)",
        ),
        (text("[[[1,0],[0,0]], 3, [[1,0],[0,0]]]"), "not a matrix"),
        (text("[[[1,0],[0,0]], [[1,0],[0,0]]/2]"), "not a matrix"),
        (text("[[[1,0],[0,0]], [[1,0],[0,0]]]/2"), "not applied"),
        (text("[[1 0; 0 0] [0 0; 0 1]]"), "put commas"),
        (text("[[[[1]]]]"), "3 levels"),
        (text(&"1 0\n0 0\n\n".repeat(600)), "the matrices in a file"),
    ] {
        let outcome = stack(file);
        assert!(
            outcome.starts_with("error: ") && outcome.contains(words),
            "{words}: {outcome}"
        );
    }
}

#[test]
fn a_reader_of_one_matrix_points_to_states() {
    let array = npy::file("|i1", false, "(1, 2, 2)", &[1, 0, 0, 0]);
    assert_refused(
        Shape::Rows,
        &[(&array[..], "states:"), (FILES[0].as_bytes(), "states:")],
    );
}

#[test]
fn a_flat_list_can_be_one_column() {
    let array = npy::file("|i1", false, "(3,)", &[3, 1, 2]);
    assert_eq!(outcome(array, Shape::RowsOrList), "3; 1; 2");
    for file in [
        "[3, 1, 2]",
        "[3. 1. 2.]",
        "{3, 1, 2}",
        "array([3, 1,\n 2])",
        "3\n1\n2\n",
    ] {
        assert_eq!(outcome(file, Shape::RowsOrList), "3; 1; 2", "{file}");
    }
    for file in [
        "[[3, 1], [2, 2]]",
        "[3 1; 2 2]",
        "[3, 1]\n[2, 2]",
        "3,1\n2,2",
    ] {
        assert_eq!(outcome(file, Shape::RowsOrList), "3 1; 2 2", "{file}");
    }
    assert_eq!(outcome("[3, 1, 2]", Shape::Rows), "3 1 2");
    let wrapped = read(b"[3 1\n 2 2]", Shape::RowsOrList).unwrap();
    assert!(wrapped.notes[0].contains("one long list"));
}
