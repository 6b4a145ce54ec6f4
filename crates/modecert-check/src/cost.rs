//! The work of the steps whose size a solver must choose, in the units of the checker's meter.

use crate::budget::INTERVAL;

pub use crate::budget::allowance;

/// The work of one term of an overlap in lemma 16.
const TERM: u64 = 20 * INTERVAL;

/// Lemma 13: the test of so many vectors, with so many rows.
pub(crate) fn measurement(rows: u64, columns: u64) -> u64 {
    columns * (rows * (rows + columns) + columns * columns / 6)
}

/// Lemma 16: the overlaps of a probe with so many weights and levels, with each vector on so many modes.
pub(crate) fn overlaps(weights: u64, levels: u64, columns: u64, modes_per_column: u64) -> u64 {
    (weights * levels).saturating_mul((columns * modes_per_column + 1) * TERM)
}

/// Lemma 16: the Gram matrix Γ of this order.
pub(crate) fn direct_sum(order: u64) -> u64 {
    order * order * INTERVAL
}

/// The steps of the rule `mixed` that grow fastest, for a probe with a weight on every level, at the least precision.
pub fn mixed(modes: u64, levels: u64, columns: u64, modes_per_column: u64) -> u64 {
    let rows = modes * levels;
    overlaps(levels, levels, columns, modes_per_column)
        + direct_sum(rows)
        + measurement(rows, columns)
}
