use crate::{assert_refused, outcome};
use modecert_model::limits::{FILE_BYTES, MODES};
use modecert_table::Shape;

#[test]
fn a_row_with_a_fault_is_never_dropped() {
    assert_refused(
        Shape::Rows,
        &[
            ("l,0.5\n0.5,1", "row 1, column 1"),
            ("1,O.5\n0.5,1", "row 1, column 2"),
            ("O.5,O.5\n0.5,1", "row 1, column 1"),
            ("1,0.5\n0.5,l", "row 2, column 2"),
            ("1,0.5\nx,y", "row 2, column 1"),
            ("one 0.5\n0.5 1", "row 1, column 1"),
            ("i,l\n1,i", "row 1, column 2"),
            ("x,1,0", "row 1, column 1"),
            ("x,1\nx,2", "row 1, column 1"),
            ("sqr(2),1\nsqr(3),2", "row 1, column 1"),
            ("a: 1,0\nb: 0,1", "row 1"),
            ("1 0.5\n0.5,1\n1,0", "row 1, column 1"),
            (
                "nan,nan\n0.5,1",
                "row 1, column 1 (line 1): cannot read the number `nan`: it is not finite",
            ),
            ("1,0\n-Inf,1", "not finite"),
            ("#N/A,1\n1,0", "row 1, column 1"),
            ("1;0\n#DIV/0!;1", "row 2, column 1"),
            ("1,50 %\n0,1", "percentage"),
            ("1,,0\n0,1,0", "row 1, column 2 (line 1): the cell is empty"),
            (",0.5\n0.5,1", "row 1, column 1"),
            (",0.5,0.2\n0.5,1,0\n0.2,0,1", "row 1, column 1"),
            ("a,b,c\n1,,0\n0,,1", "row 1, column 2"),
            ("a,b,c\n1,0,\n0,1,", "row 1, column 3"),
            (
                "# title\n1,0,0\n1,1\n0,0,1",
                "row 2, column 3 (line 3): this row has length 2",
            ),
            ("1\n0 1", "this row has length"),
            (",1\n0,1", "row 1, column 1"),
            (
                ",1,0\n1,1,0\n0,0,1",
                "row 1, column 1 (line 1): the cell is empty",
            ),
            ("l,0,1\n0,1,0\n1,0,1", "row 1, column 1"),
            ("a,1\nb,0,1\nc,1,1", "row 1, column 2"),
            ("[[1, 0],\n [0]]", "row 2, column 2 (line 2)"),
            ("real\n1,0\nimaginary\n0,1", "line 3"),
            ("1,0\n[[1,0],[0,1]]", "line 1"),
            ("", "no matrix"),
            ("just words", "no matrix"),
        ],
    );
    assert_refused(Shape::Square, &[("1,0,0\n0,1,0", "2×3")]);
}

#[test]
fn what_has_two_readings_is_refused() {
    assert_refused(
        Shape::Rows,
        &[
            ("0,1\n0.6,0.8", "may be labels or entries"),
            ("0,1\n1j,0.5j", "may be labels or entries"),
            ("a,b\n0,1.0\n1,0.0", "may be labels or entries"),
            ("0,1,0\n1,0,1\n2,1,1", "first column counts"),
            ("1 -0.5j\n1 -0.25j", "one complex number or two"),
            (
                "1. +0.j 0.5+0.5j\n0.5-0.5j 1. +0.j",
                "one complex number or two",
            ),
            (
                "0.5 + 0.25 I 1\n1 0.5 + 0.25 I",
                "one complex number or two",
            ),
            ("1,234\t1\n1\t2,500", "group thousands"),
            ("1.000;0,5\n0,5;1", "row 1, column 2"),
            ("1,0;0,1", "separate two entries"),
            ("(1,0) (0,5)\n(0,5) (1,0)", "row 1, column 1"),
            ("[[1,2] [3,4]]", "columns in Julia"),
            ("[1;2;;3;4]", "columns in Julia"),
            ("array([1., 0.,\n 0., 1.])", "2 dimensions"),
            ("[1 i; 0 1]'", "not applied"),
            ("np.array([[1, 1], [1, -1]]) / 2", "not applied"),
            ("K = [1 1; 1 -1]\nK = K/c", "line 2"),
            ("K = sqrt([\n1 0\n0 1\n])", "line"),
            ("K = 0.5*[1 1\n1 -1]", "row 1"),
            ("[[[[1]]]]", "3 levels"),
            ("[[1, 0], [0, 1]", "never closed"),
        ],
    );
}

#[test]
fn partial_printouts_and_foreign_files_are_named() {
    assert_refused(
        Shape::Rows,
        &[
            ("[[1. 0. ... 0.]\n ...\n [0. 0. ... 1.]]", "elided"),
            ("40×40 Matrix{Float64}:\n 1.0  …  0.0\n ⋮  ⋱", "elided"),
            ("1 0\n...\n0 1", "elided"),
            ("K =\n   1.0e-03 *\n 1 0\n 0 1", "scale factor"),
            ("K =\n  Columns 1 through 2\n 1 0\n  Column 3\n 1", "blocks"),
            ("  a b  \\\n0 1 0\n", "blocks"),
            ("# type: diagonal matrix\n1\n1", "packed"),
            ("MATLAB 5.0 MAT-file", ".mat"),
            ("PK\x03\x04 [Content_Types].xml", ".xlsx"),
            ("PK\x03\x04 arr_0.npy", ".npz"),
            (
                "\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\x01>\x01",
                "binary",
            ),
        ],
    );
}

#[test]
fn limits_hold_exactly() {
    for file in ["5\n".repeat(MODES), "5,".repeat(MODES)] {
        assert_eq!(outcome(file, Shape::Rows).matches('5').count(), MODES);
    }
    assert_refused(
        Shape::Rows,
        &[
            (
                "5\n".repeat(MODES + 1),
                "the rows of a matrix must be at most",
            ),
            (
                "5,".repeat(MODES + 1),
                "the columns of a matrix must be at most",
            ),
            ("5 ".repeat(100_000), "the columns"),
            (format!("[{}]", "[5],".repeat(100_000)), "the rows"),
            (format!("[{}]", "5,".repeat(100_000)), "the columns"),
            (
                format!("1,{}", "5".repeat(1001)),
                "the characters in a number",
            ),
            ("5".repeat(FILE_BYTES / 3), "the bytes in a line"),
            (" ".repeat(FILE_BYTES + 1), "the bytes in a file"),
        ],
    );
}
