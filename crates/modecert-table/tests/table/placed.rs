//! Texts in which numbers could be dropped, merged or misplaced.

use crate::stacks::stack;
use crate::{assert_refused, outcome};
use modecert_table::{Shape, read};

const K: &str = "1 0.5-0.25i; 0.5+0.25i 1";

/// The matrix [`K`].
pub const FILES: &[&str] = &[
    "re0,re1,im0,im1\n1,0.5,0,-0.25\n0.5,1,0.25,0",
    "Re(a), Im(a), Re(b), Im(b)\n1,0,0.5,-0.25\n0.5,0.25,1,0",
    "Re[1] Im[1] Re[2] Im[2]\n1 0 0.5 -0.25\n0.5 0.25 1 0",
    ",real_0,real_1,imag_1,imag_0\n0,1,0.5,-0.25,0\n1,0.5,1,0,0.25",
    "Title\nmode;a_im;a_re;b_im;b_re\nH;0;1;-0,25;0,5\nV;0,25;0,5;0;1",
    "re,im,re,im\n1,0,0.5,-0.25\n0.5,0.25,1,0",
    "rex,imx,rey,imy\n1,0,0.5,-0.25\n0.5,0.25,1,0",
    "  aRe aIm bRe bIm\n0 1 0 0.5 -0.25\n1 0.5 0.25 1 0",
    "# re0 im0 re1 im1\n1 0 0.5 -0.25\n0.5 0.25 1 0",
    "mode,a,b\n\"first\nof two\",1,0.5-0.25i\n\"second\r\n\r\n# \"\"2\"\"\",0.5+0.25i,1",
    "\"mode # 1\",1,0.5-0.25i\n\"mode # 2\",0.5+0.25i,1",
    "Quantum object: dims=[[2], [2]], shape=(2, 2), type='oper', dtype=Dense, isherm=True\nQobj data =\n[[1. +0.j   0.5-0.25j]\n [0.5+0.25j 1. +0.j  ]]\n",
    "Operator([[1. +0.j  , 0.5-0.25j],\n [0.5+0.25j, 1. +0.j  ]],\n input_dims=(2,), output_dims=(2,))",
    ">>> rho\nDensityMatrix([[1, 0.5-0.25j],\n [0.5+0.25j, 1]],\n dims=(2,))\n>>> ",
];

fn qobj(kind: &str, data: &str) -> String {
    format!("Quantum object: dims = [[2], [1]], shape = (2, 1), type = {kind}\nQobj data =\n{data}")
}

#[test]
fn every_form_gives_the_same_matrix() {
    for file in FILES {
        for shape in [Shape::Square, Shape::Rows] {
            assert_eq!(outcome(file, shape), K, "{file}");
        }
    }
    assert!(read(FILES[0].as_bytes(), Shape::Rows).unwrap().notes[0].contains("`re0` and `im0`"));
    assert_eq!(outcome("Re,Im\n0,1\n1,0", Shape::RowsOrList), "i; 1");
    assert_eq!(
        outcome("Real amplitudes\n1 0\n0 1", Shape::Rows),
        "1 0; 0 1"
    );
}

#[test]
fn doubts_are_refused() {
    assert_refused(
        Shape::Rows,
        &[
            ("re0,im0,re1\n1,0,0", "`re1` has no partner"),
            ("re0,im1\n1,0", "`re0` has no partner"),
            ("re0,re1\n1,0", "`re0` has no partner"),
            ("t,re,im\n0.5,1,0", "`t` has no partner"),
            ("re,re,im,im\n1,0,0,0", "no partner"),
            ("re0,im0\n1,2i", "cannot be complex"),
            ("re0,im0\n1,0,0,1", "which columns pair up"),
            (
                "# real parts, then imaginary parts\n1 0 0 1",
                "which columns pair up",
            ),
            ("re0,1,0\nim0,0,1", "which columns pair up"),
            ("\"first one,1,0\nb,0,1", "never closed"),
            ("\"first,1,0\nsecond\",0,1", "takes in a line of numbers"),
            ("first\nof the three\",1,0\nb,0,1", "this row has length"),
            ("first of three 1 0\nb 0 1\nc 1 1", "row 1"),
            ("\"a\nb\",1,0\nc,1,x", "(line 3)"),
            ("a_r,a_i\n1,0", "two parts of complex entries"),
            ("abs0,phase0\n1,0.5", "two parts of complex entries"),
            ("0\n1.0", "label from pandas or an entry"),
            ("0,1.0,0.5", "label from pandas or an entry"),
            ("1,(0.125)\n0.5,1", "accounting"),
            ("1;(0,125)\n0,5;1", "row 1, column 2"),
        ],
    );
    assert_eq!(outcome(",0\n0,0.0\n1,0.7", Shape::RowsOrList), "0; 0.7");
}

#[test]
fn a_square_settles_spaces_inside_numbers() {
    let file = "1.0 +0.0j 0.5 -0.25j\n0.5 +0.25j 1.0 +0.0j";
    assert_eq!(outcome(file, Shape::Square), K);
    assert_refused(Shape::Rows, &[(file, "one complex number or two")]);
}

#[test]
fn lists_of_kets_are_rows() {
    let (up, down) = (
        qobj("ket", "[[1.]\n [0.]]"),
        qobj("ket", "[[0.+0.j]\n [0.+1.j]]"),
    );
    for file in [
        &*format!("[{up}, {down}]"),
        &format!("{up}\nThe second ket\n{down}\n"),
        "[Statevector([1.+0.j, 0.+0.j],\n dims=(2,)), Statevector([0.+0.j,\n 0.+1.j],\n dims=(2,))]",
        "[[[1], [0]], [[0], [1j]]]",
        "[[[1, 0]], [[0, 1j]]]",
        "[array([[1],\n [0]]), array([[0],\n [1j]])]",
        "{[1; 0], [0; 1i]}",
    ] {
        assert_eq!(outcome(file, Shape::Rows), "1 0; 0 i", "{file}");
        assert_eq!(stack(file), "vectors 1 0; 0 i", "{file}");
    }
    assert_eq!(stack(FILES[13]), K);
    assert_refused(
        Shape::Rows,
        &[
            (qobj("bra", "[[1. 0.]]"), "type `bra`"),
            (format!("{up}\n1 0"), "outside the printed object"),
            (format!("1 0\n{up}"), "outside the printed object"),
            (format!("[{up}, "), "may be missing"),
            ("2*Statevector([1, 0])".into(), "not applied"),
            ("Operator([[1, 0], [0, 1]]).adjoint()".into(), "not applied"),
        ],
    );
}

#[test]
fn a_table_of_states_may_fit_either_way_round() {
    let file = |height, width| format!("{}\n", "0.5,".repeat(width)).repeat(height);
    assert!(stack(file(2, 80)).starts_with("table"));
    assert!(stack(file(80, 2)).starts_with("table"));
    assert!(stack(file(513, 2)).contains("at most 512"));
}

#[test]
fn numbers_that_are_joined_across_a_gap_are_noted() {
    let notes = |file: &str, shape| read(file.as_bytes(), shape).unwrap().notes.join(" ");
    for (file, place) in [
        ("1,0,,1\n0.6,0.8,,1", "column 3"),
        ("re0,im0,,re1,im1\n1,0,,0,0\n0,0,,0,1", "column 3"),
        ("eta,0.3\n\na,0.6\nb,-0.6", "line 2"),
        ("1,0\n0.5,1\n,\n0.6,0.8", "line 3"),
        ("[1, 0],\n[0, 1],\n\n[1, 1]", "line 3"),
    ] {
        let notes = notes(file, Shape::Rows);
        assert!(
            notes.contains(&format!("both sides of the empty {place}")),
            "{file}: {notes}"
        );
    }
    for (file, shape) in [
        ("1,,0.5\n0.5,,1", Shape::Square),
        ("1,0.5\n0.5,1\n\n", Shape::Rows),
        ("H,,1,0.5\nV,,0.5,1", Shape::Rows),
        ("Two modes\n\n1,0.5\n0.5,1", Shape::Rows),
        ("1,0.5\n\n0.5,1\n\n0,1", Shape::Rows),
    ] {
        assert!(!notes(file, shape).contains("both sides"), "{file}");
    }
}

#[test]
fn matrices_side_by_side_are_no_kets() {
    for file in [
        "1,0,,0,0\n0,0,,0,1",
        "rho,,,,sigma\n0.6,0,,,0.5,0.5\n0,0.4,,,0.5,0.5",
        "1,0,,0,0\n0,0,,0,1\n,,,,\n1,0,,0,0\n0,0,,0,1",
    ] {
        assert!(stack(file).contains("2 blocks of 2×2"), "{file}");
    }
}

#[test]
fn a_ket_may_stand_beside_a_matrix_in_a_list() {
    for file in [
        "[[0, 1], [[0.5, 0], [0, 0.5]]]",
        "[[[0], [1]], [[0.5, 0], [0, 0.5]]]",
        "[array([0,\n 1]), array([[0.5, 0],\n [0, 0.5]])]",
        "{[0; 1], [0.5 0; 0 0.5]}",
        "{[0 1], [0.5 0; 0 0.5]}",
    ] {
        assert_eq!(stack(file), "0 1 | 0.5 0; 0 0.5", "{file}");
    }
    assert!(stack("0 1\n\n0.5 0\n0 0.5").contains("but matrix 1 is 1×2; if the rows are kets"));
    assert!(
        stack("[[0, 1, 0], [[0.5, 0], [0, 0.5]]]").contains("matrix 1 is 1×3, but matrix 2 is 2×2")
    );
}

#[test]
fn quotes_around_the_numbers_of_one_column_do_not_count() {
    for file in [
        r#"[["3/5"], ["-1"]]"#,
        "[['3/5'], ['-1']]",
        r#"["3/5"; "-1"]"#,
        "\"3/5\"\n\"-1\"",
    ] {
        assert_eq!(outcome(file, Shape::Rows), "3/5; -1", "{file}");
    }
}
