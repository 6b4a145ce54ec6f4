//! Keeps a measurement cheap to check, and within the work that the checker allows its file.

use crate::Channel;
use crate::matrix::Matrix;
use modecert_check::cost;

/// The largest N(M+1), for N modes and at most M photons. It is the most rows that the checker takes in a matrix.
pub const MAX_DIMENSION: usize = modecert_model::limits::MATRIX_ORDER;
/// The work that is left to the checker's steps that grow slowly, and are not counted here.
const UNCOUNTED: u64 = 2_000_000;
/// A file holds each part of an entry as a whole number of this unit, 2⁻⁵⁶.
const UNIT: f64 = 1.0 / (1u64 << 56) as f64;
/// Past this work, some twenty seconds of it, a proof is too slow to be of use.
const MAX_WORK: u64 = 400_000_000;
/// The value that may be given up in all to shorten a check that takes more than any file is allowed.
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
        if fits && (work <= allowed(0) || lost > EXPENDABLE) {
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
fn allowed(bytes: usize) -> u64 {
    MAX_WORK.min(cost::allowance(bytes) - UNCOUNTED)
}

/// What the checker spends on a matrix C of this shape.
fn work(channel: &Channel, rows: usize, columns: usize) -> u64 {
    let modes = channel.modes() as u64;
    let modes_per_column = if channel.is_diagonal() { 1 } else { modes };
    cost::mixed(modes, rows as u64 / modes, columns as u64, modes_per_column)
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
