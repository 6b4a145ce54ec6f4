use crate::{outcome, shown};
use modecert_table::{Shape, read};

const K: &str = "1 0.5-0.25i; 0.5+0.25i 1";

/// The matrix [`K`] as programs and people write it.
pub const FILES: &[&str] = &[
    "1, 0.5-0.25i\n0.5+0.25i, 1",
    "1,\t0.5-0.25i;\r0.5+0.25i,\t1;\r",
    "# K, of 2 modes\n (1.00e+00+0.00e+00j)  (5.00e-01-2.50e-01j) # first\n (5.00e-01+2.50e-01j)  (1.00e+00+0.00e+00j)\n",
    "[[1. +0.j   0.5-0.25j]\n [0.5+0.25j 1. +0.j  ]]",
    "[[1.  +0.j\n  0.5 -0.25j]\n [0.5 +0.25j\n  1.  +0.j  ]]",
    ">>> K\narray([[1. +0.j  ,\n        0.5-0.25j],\n       [0.5+0.25j, 1. +0.j  ]],\n      dtype=complex64)\n>>>",
    "K = np.array([\n  [1, 0.5-0.25j],  # first\n  [0.5+0.25j, 1],\n], dtype=np.complex128)",
    "[array([1, 0.5-0.25j]), array([0.5+0.25j, 1])]",
    "[1, (0.5-0.25j)]\n[(0.5+0.25j), 1]",
    ",0,1\n0,(1+0j),(0.5-0.25j)\n1,(0.5+0.25j),(1+0j)\n",
    "0,1\n(1+0j),(0.5-0.25j)\n(0.5+0.25j),(1+0j)\n",
    "0,(1+0j),(0.5-0.25j)\n1,(0.5+0.25j),(1+0j)\n",
    "k,0,1\n0,(1+0j),(0.5-0.25j)\n1,(0.5+0.25j),(1+0j)\n",
    "mode,0,1\n0,(1+0j),(0.5-0.25j)\n1,(0.5+0.25j),(1+0j)\n",
    ",0,1\nH,(1+0j),(0.5-0.25j)\nV,(0.5+0.25j),(1+0j)\n",
    ",H,V\n7,(1+0j),(0.5-0.25j)\n3,(0.5+0.25j),(1+0j)\n",
    ",-1,1\n-1,1,0.5-0.25j\n1,0.5+0.25j,1\n",
    ",i,e\ni,1,0.5-0.25j\ne,0.5+0.25j,1\n",
    "i,j\n1,0.5-0.25j\n0.5+0.25j,1\n",
    "|0>,1,0.5-0.25j\n|1>,0.5+0.25j,1\n",
    "            0           1\n0  1.00+0.00j  0.50-0.25j\n1  0.50+0.25j  1.00+0.00j",
    "            a           b\n0  1.00+0.00j  0.50-0.25j\n1  0.50+0.25j  1.00+0.00j",
    "+ 1 0.5-0.25i\n- 0.5+0.25i 1",
    ">> K\n\nK =\n\n   1.0000 + 0.0000i   0.5000 - 0.2500i\n   0.5000 + 0.2500i   1.0000 + 0.0000i\n\n>> ",
    "K = [1 0.5 - 0.25i; 0.5+0.25i 1]; % overlaps",
    "K = [1, ...\n 0.5-0.25i\n 0.5+0.25i, 1]",
    "Out[3]= {{1, 0.5 - 0.25 I},\n {0.5` + 2.5*^-1 I, 1.}}",
    "\"1\",\"0.5 - 0.25*I\"\n\"0.5 + 0.25*I\",\"1\"",
    "2×2 Matrix{ComplexF64}:\n 1.0+0.0im   0.5-0.25im\n 0.5+0.25im  1.0+0.0im",
    "ComplexF64[1.0 + 0.0im 0.5 - 0.25im; 0.5 + 0.25im 1.0 + 0.0im]",
    "1.0 + 0.0im\t0.5 - 0.25im\n0.5 + 0.25im\t1.0 + 0.0im\n",
    "sep=;\r\nOverlaps of 2 modes;;;\r\n;;;\r\n;1;\u{a0}0,5-0,25i;\r\n;;;\r\n;0,5+0,25i;1,0;\r\n;;;\r\n",
    "\"1\",\"0,5-0,25i\"\n\"0,5+0,25i\",\"1\"",
    "1,0 0,5-0,25i\n0,5+0,25i 1,0",
    "Run 3\n1,,0.5-0.25i\n0.5+0.25i,,1\nEnd of data",
    "| | a | b |\n|---|---|---|\n| a | 1 | 0.5-0.25i |\n| b | 0.5+0.25i | 1 |",
];

#[test]
fn every_style_gives_the_same_matrix() {
    let both = FILES.iter().flat_map(|file| {
        [Shape::Square, Shape::Rows].map(|shape| (file, shape, outcome(file, shape)))
    });
    let wrong: Vec<_> = both.filter(|(.., outcome)| outcome != K).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_encoding_gives_the_same_matrix() {
    let text = "Überlappung\n1;\u{a0}0,5–0,25i\n0,5+0,25i;1\n";
    for text in [text.into(), format!("\u{feff}{text}")] {
        assert_eq!(outcome(&text, Shape::Rows), K);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                outcome(
                    text.encode_utf16().flat_map(order).collect::<Vec<_>>(),
                    Shape::Rows
                ),
                K
            );
        }
    }
    assert_eq!(
        outcome(
            b"\xdcberlappung\n1;\xa00,5\x960,25i\n0,5+0,25i;1\n",
            Shape::Rows
        ),
        K
    );
}

#[test]
fn entries_that_look_like_labels_stay() {
    for (file, rows) in [
        ("i, 1\n1, i", "i 1; 1 i"),
        ("i, i\ni, -i", "i i; i -i"),
        ("1 i\n1 -i", "1 i; 1 -i"),
        ("0,1\n1,0", "0 1; 1 0"),
        ("1,2,3\n4,5,6", "1 2 3; 4 5 6"),
        ("a,0,1\nb,1,0", "0 1; 1 0"),
        ("0.0,1,2\n0.5,0.5,0.5", "0 1 2; 0.5 0.5 0.5"),
        ("Two modes\n0 1 0\n1 0 0", "0 1 0; 1 0 0"),
        ("Mode amplitudes\n1 0\n0 1", "1 0; 0 1"),
        (";Title\n1;0\n0;1", "1 0; 0 1"),
        (";;Title\n1;0;0\n0;1;0", "1 0 0; 0 1 0"),
        ("a,b\n0,1\n0.6,0.8", "0 1; 0.6 0.8"),
        ("pi\n1", "pi; 1"),
        ("[1 -1; 1 1]", "1 -1; 1 1"),
        ("[1, -0.5i]", "1 -0.5i"),
    ] {
        assert_eq!(outcome(file, Shape::Rows), rows, "{file}");
    }
}

#[test]
fn only_judgements_get_a_note() {
    for (file, note) in [
        ("Title\n,a,b\na,1,0\nb,0,1", None),
        (
            "a,1,0\nb,0,1",
            Some("first column (`a`, …) was read as labels"),
        ),
        (
            "0,1\n1.0,0.0\n0.0,1.0",
            Some("first row, which counts up from 0, was read as labels"),
        ),
        (
            ",0,1\n0,1,0\n1,0,1",
            Some("line 1 and the first column were read as labels"),
        ),
        ("Run 3\n1,0\n0,1", Some("line 1, `Run 3`, was skipped")),
        ("1,0\n,\n0,1", Some("line 2")),
    ] {
        let table = read(file.as_bytes(), Shape::Rows).unwrap();
        assert_eq!(shown(&table), "1 0; 0 1");
        assert_eq!(table.notes.len(), note.iter().len(), "{:?}", table.notes);
        assert!(
            note.is_none_or(|note| table.notes[0].contains(note)),
            "{:?}",
            table.notes
        );
    }
}
