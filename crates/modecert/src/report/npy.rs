//! A measurement as a NumPy file.

use num_complex::Complex64;

/// The start of version 1.0 of the format.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The data start at a multiple of this many bytes.
const ALIGNMENT: usize = 64;

/// A complex array of the shape (answers, d, d).
pub fn measurement(operators: &[Vec<Vec<Complex64>>]) -> Vec<u8> {
    let (answers, d) = (operators.len(), operators.first().map_or(0, Vec::len));
    let fields =
        format!("{{'descr': '<c16', 'fortran_order': False, 'shape': ({answers}, {d}, {d}), }}");
    let start = MAGIC.len() + size_of::<u16>();
    let width = (start + fields.len() + 1).next_multiple_of(ALIGNMENT) - start - 1;
    let header = format!("{fields:width$}\n");
    let mut bytes = [
        MAGIC,
        &(header.len() as u16).to_le_bytes(),
        header.as_bytes(),
    ]
    .concat();
    for entry in operators.iter().flatten().flatten() {
        bytes.extend([entry.re, entry.im].into_iter().flat_map(f64::to_le_bytes));
    }
    bytes
}
