//! The largest cutoff that the search can afford and the checker will take.

use modecert_linalg::matrix::pivoted_cholesky;
use modecert_linalg::stop::checkpoint;

use crate::Channel;
use crate::allowance::{MAX_DIMENSION, has_room};
use crate::sectors::{grams, rounding};

/// Up to this N(M+1) a problem is small, whatever its modes and rewards.
pub(crate) const SMALL_DIMENSION: usize = 200;

/// The largest M + 1. The checker's work on a vector grows as its square, and its allowance only
/// in proportion.
const MAX_LEVELS: usize = 128;
/// The largest M + 1 and N(M+1) for a table that is not diagonal, where the checker tries every
/// vector on every mode.
const MAX_TABLE_LEVELS: usize = 64;
const MAX_TABLE_DIMENSION: usize = 1024;
/// The largest Σ_n rank K^n, which is the order of the matrices that a climb decomposes.
const MAX_SPAN: usize = 256;
/// The largest N³(M+1), to which the time to find that span is proportional.
const MAX_SPECTRA: usize = 40_000_000;

/// The largest M + 1 that the table and the loss allow, whatever the overlaps.
pub(crate) fn levels_by_shape(channel: &Channel) -> usize {
    let modes = channel.modes();
    let checked = if channel.is_diagonal() {
        MAX_LEVELS.min(MAX_DIMENSION / modes)
    } else {
        MAX_TABLE_LEVELS.min(MAX_TABLE_DIMENSION / modes)
    };
    let most = checked.min(MAX_SPECTRA / modes.saturating_pow(3));
    let fitting = (1..=most).take_while(|&levels| has_room(channel, levels));
    fitting.count().max(SMALL_DIMENSION / modes)
}

/// The largest M + 1 up to `wanted` whose span fits. The overlaps must be valid.
pub(crate) fn levels_by_span(channel: &Channel, wanted: usize) -> usize {
    let modes = channel.modes();
    if modes * wanted <= MAX_SPAN {
        return wanted;
    }
    let mut span = 0;
    grams(channel, wanted - 1)
        .enumerate()
        .take_while(|(photons, gram)| {
            checkpoint();
            let (pivots, _) = pivoted_cholesky(gram, rounding(modes, *photons));
            span += pivots.len();
            span <= MAX_SPAN
        })
        .count()
}
