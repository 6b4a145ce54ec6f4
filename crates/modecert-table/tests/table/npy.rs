use crate::{assert_refused, outcome};
use modecert_table::Shape;

pub fn file(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn types_byte_orders_and_layouts() {
    for (descr, data, row) in [
        (
            "<f8",
            [0.1_f64, -1e-300].map(f64::to_le_bytes).concat(),
            "0.1 -1e-300",
        ),
        (
            ">f4",
            [0.1_f32, -0.0].map(f32::to_be_bytes).concat(),
            "0.1 0",
        ),
        (
            ">c16",
            [0.5, -0.25, 0.0, 1.0].map(f64::to_be_bytes).concat(),
            "0.5-0.25i i",
        ),
        (
            "<c8",
            [-0.3, -0.0, 1.0, 0.7].map(f32::to_le_bytes).concat(),
            "-0.3 1+0.7i",
        ),
        (">i2", [-2, 300].map(i16::to_be_bytes).concat(), "-2 300"),
        (
            "<u8",
            [u64::MAX, 0].map(u64::to_le_bytes).concat(),
            "18446744073709551615 0",
        ),
        ("|b1", vec![1, 0], "1 0"),
    ] {
        assert_eq!(
            outcome(file(descr, false, "(1, 2)", &data), Shape::Rows),
            row
        );
    }
    assert_eq!(
        outcome(
            file("|i1", false, "(2, 3)", &[1, 2, 3, 4, 5, 6]),
            Shape::Rows
        ),
        "1 2 3; 4 5 6"
    );
    assert_eq!(
        outcome(
            file("|i1", true, "(2, 3)", &[1, 2, 3, 4, 5, 6]),
            Shape::Rows
        ),
        "1 3 5; 2 4 6"
    );
}

#[test]
fn faults_are_named() {
    let one = file("|i1", false, "(1, 1)", &[1]);
    assert_refused(
        Shape::Rows,
        &[
            (
                file(
                    "<f8",
                    false,
                    "(1, 2)",
                    &[1.0, f64::NAN].map(f64::to_le_bytes).concat(),
                ),
                "row 1, column 2",
            ),
            (
                file(
                    "<c8",
                    false,
                    "(1, 1)",
                    &[1.0, f32::INFINITY].map(f32::to_le_bytes).concat(),
                ),
                "not finite",
            ),
            (file("<f8", false, "(2, 2)", &[0; 31]), "cut short"),
            (file("|O", false, "(2, 2)", &[]), "dtype `|O`"),
            (file("|i1", false, "(2,)", &[1, 2]), "2 dimensions"),
            (file("|i1", false, "(0, 2)", &[]), "no matrix"),
            (file("<f8", false, "(4000000000, 4000000000)", &[]), "limit"),
            (one.repeat(2), "several arrays"),
        ],
    );
}

#[test]
fn floats_are_spelled_as_in_a_text() {
    let parts = [0.0, -0.0, 1.0, -1.0, 0.1, -2.5e-7, 3e20, 120.0, 5e-324_f64];
    for (re, im) in parts.iter().flat_map(|&re| parts.map(|im| (re, im))) {
        let array = file(
            "<c16",
            false,
            "(1, 1)",
            &[re, im].map(f64::to_le_bytes).concat(),
        );
        let text = modecert_table::number(&format!("{re:+e}{im:+e}*i")).unwrap();
        assert_eq!(outcome(array, Shape::Rows), text.to_string());
    }
}
