//! Workbooks built from their XML, in the forms that Excel itself writes.

use crate::{assert_refused, outcome};
use modecert_model::limits::FILE_BYTES;
use modecert_table::Shape;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use std::io::Write;

const NAMES: [&str; 6] = [
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/a.xml",
    "xl/b.xml",
];

/// One sheet with shared text in runs, a formula and a number format, and one empty sheet.
pub const PARTS: [&str; 6] = [
    r#"<workbook><sheet name="K" r:id="a"/><sheet name="Sheet2" r:id="b"/></workbook>"#,
    r#"<R><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="/xl/b.xml"/></R>"#,
    "<sst><si><r><t>0.5</t></r><r><t>&#43;0.2i</t></r></si></sst>",
    r#"<S><numFmt numFmtId="164" formatCode="0.0;[Red]0.0"/><cellXfs><xf numFmtId="164"/></cellXfs></S>"#,
    r#"<x:W><x:row r="7"><x:c r="AB7"><x:f>3/5</x:f><x:v>0.59999999999999998</x:v></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row></x:W>"#,
    "<W><sheetData/></W>",
];

fn archive<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for (name, data) in members {
        let file = archive
            .new_file(name)
            .compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        entry
            .write_all(&miniz_oxide::deflate::compress_to_vec(data, 1))
            .unwrap();
        let mut checksum = config.wrap(std::io::sink());
        checksum.write_all(data).unwrap();
        entry.finish(checksum.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// The workbook of [`PARTS`], with one of them replaced.
pub fn with_part(index: usize, part: &[u8]) -> Vec<u8> {
    let mut parts = PARTS.map(str::as_bytes);
    parts[index] = part;
    archive(NAMES.into_iter().zip(parts))
}

#[test]
fn the_only_filled_sheet_needs_no_name() {
    assert_eq!(
        outcome(with_part(0, PARTS[0].as_bytes()), Shape::Rows),
        "0.6 0.5+0.2i"
    );
}

#[test]
fn faults_in_archives_are_named() {
    let sparse = ["format.npy", "shape.npy", "data.npy"].map(|name| (name, &b""[..]));
    assert_refused(
        Shape::Rows,
        &[
            (with_part(2, b"<sst/>"), "cell AC7 is damaged"),
            (with_part(4, &PARTS[4].as_bytes()[..75]), "damaged"),
            (
                archive([("content.xml", &b""[..])]),
                "no NumPy array or .xlsx workbook",
            ),
            (archive(sparse), "toarray"),
            (
                archive([("K.npy", &vec![0; FILE_BYTES + 1][..])]),
                "unpacks to more than",
            ),
        ],
    );
}

#[test]
fn a_value_beside_an_inline_text_counts_once() {
    let cell = |saved: &str| {
        let cell =
            format!(r#"<c t="inlineStr"><v>{saved}</v><is><t>3</t><rPh><t>4</t></rPh></is></c>"#);
        with_part(4, format!("<W><row>{cell}</row></W>").as_bytes())
    };
    assert_eq!(outcome(cell("3"), Shape::Rows), "3");
    assert_eq!(outcome(cell("3.0"), Shape::Rows), "3");
    assert_refused(
        Shape::Rows,
        &[(cell("0"), "both the value `0` and the text `3`")],
    );
}

#[test]
fn a_formula_that_a_spreadsheet_found_to_be_zero_is_zero() {
    let sheet = b"<W><row><c><v>1</v></c><c><f>1-1</f><v>0</v></c></row></W>";
    assert_eq!(outcome(with_part(4, sheet), Shape::Rows), "1 0");
}
