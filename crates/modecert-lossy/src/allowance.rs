//! Keeps a measurement cheap to check, and within the work that the checker allows its file.
//!
//! The costs are those of the checker's `mixed` rule and of its budget, in its units.

use crate::Channel;
use crate::matrix::Matrix;
use crate::reach::MAX_DIMENSION;

/// The work that any file may take, less a tenth for the checker's steps that are not counted here.
const BASE: usize = 18_000_000;
/// The work that each byte of the file adds to that.
const PER_BYTE: usize = 200;
/// The work of one entry of Γ, and of one term of an overlap.
const PER_ENTRY: usize = 3;
const PER_TERM: usize = 60;
/// A file holds each part of an entry as a whole number of this unit, 2⁻⁵⁶.
const UNIT: f64 = 1.0 / (1u64 << 56) as f64;
/// Past this work, some twenty seconds of it, a proof is too slow to be of use.
const MAX_WORK: usize = 400_000_000;
/// The value that may be given up in all to shorten a check that takes more than [`BASE`].
pub(crate) const EXPENDABLE: f64 = 1e-9;

/// The columns of C to keep, in rising order. Those that earn least go first.
pub(crate) fn affordable(channel: &Channel, c: &Matrix, earnings: &[f64]) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..c.ncols()).collect();
    kept.sort_by(|&a, &b| earnings[b].total_cmp(&earnings[a]));
    let mut size: usize = kept.iter().map(|&column| bytes(c, column)).sum();
    let mut lost = 0.0;
    while let Some(&least) = kept.last() {
        let work = work(channel, c.nrows(), kept.len());
        let fits = kept.len() <= MAX_DIMENSION && work <= allowed(size);
        lost += earnings[least];
        if fits && (work <= BASE || lost > EXPENDABLE) {
            break;
        }
        size -= bytes(c, least);
        kept.pop();
    }
    kept.sort_unstable();
    kept
}

/// Whether the checker is likely to take a vector for each answer, at this M + 1. Heavy loss leaves
/// most entries zero, and a short file is allowed little work.
pub(crate) fn has_room(channel: &Channel, levels: usize) -> bool {
    /// The bytes of a zero entry, and what the digits of another add on average.
    const ZERO_BYTES: usize = 4;
    const DIGIT_BYTES: usize = 20;
    /// Entries have digits up to this many deviations above the mean number that arrives.
    const DEVIATIONS: f64 = 6.0;
    let arriving = channel.transmittance * levels as f64;
    let filled = (arriving + DEVIATIONS * (arriving.sqrt() + 1.0)) as usize;
    let (modes, columns) = (channel.modes(), channel.modes().min(channel.answers()));
    let size = columns * modes * (ZERO_BYTES * levels + DIGIT_BYTES * filled.min(levels));
    work(channel, modes * levels, columns) <= allowed(size)
}

/// The work that a matrix of this many bytes may take.
fn allowed(bytes: usize) -> usize {
    MAX_WORK.min(BASE + PER_BYTE * bytes)
}

/// What the checker spends on a matrix C of this shape.
fn work(channel: &Channel, rows: usize, columns: usize) -> usize {
    let modes = channel.modes();
    let modes_per_column = if channel.is_diagonal() { 1 } else { modes };
    let gram = PER_ENTRY * rows * rows;
    let positivity = columns * (rows * (rows + columns) + columns * columns / 6);
    let overlaps = PER_TERM * (rows / modes).pow(2) * (columns * modes_per_column + 1);
    gram + positivity + overlaps
}

/// The bytes of a column: the digits of each part, its sign and a space.
fn bytes(c: &Matrix, column: usize) -> usize {
    let written = |part: f64| {
        let units = (part / UNIT) as i128;
        let digits = units.unsigned_abs().max(1).ilog10() as usize + 1;
        digits + usize::from(units < 0) + 1
    };
    c.column(column)
        .iter()
        .map(|z| written(z.re) + written(z.im))
        .sum()
}
