//! Estimates of time, so that the search is bounded and yet never reads a clock.
//!
//! One unit of work is about a nanosecond on a current processor.

use std::cell::Cell;

/// What a decomposition costs at any size.
const PER_DECOMPOSITION: usize = 3_000;
/// Its iterations, for each entry of the square factor.
const PER_ROTATION: usize = 150;
/// Its reflections, for each of rows × columns × rank.
const PER_REFLECTION: usize = 3;
/// One complex entry, in a loop that no kernel runs.
const PER_ENTRY: usize = 4;

/// The singular values or eigenvalues of a matrix, with their vectors.
pub(crate) fn decomposition(rows: usize, columns: usize) -> usize {
    let rank = rows.min(columns);
    PER_DECOMPOSITION + PER_ROTATION * rank * rank + PER_REFLECTION * rows * columns * rank
}

/// A product of matrices with these three sizes.
pub(crate) fn multiplication(rows: usize, inner: usize, columns: usize) -> usize {
    rows * inner * columns / 2
}

/// A plain loop over complex numbers.
pub(crate) fn pass(entries: usize) -> usize {
    PER_ENTRY * entries
}

/// From the coordinates of a probe to Φ, and from a gradient in Φ back.
pub(crate) fn probe(levels: usize) -> usize {
    /// Passes over Φ, and over the amplitudes while the tilt is found.
    const PASSES: (usize, usize) = (3, 50);
    pass(levels * (PASSES.0 * levels + PASSES.1))
}

/// The work done so far.
#[derive(Default)]
pub(crate) struct Meter(Cell<usize>);

impl Meter {
    pub(crate) fn charge(&self, work: usize) {
        self.0.set(self.0.get().saturating_add(work));
    }

    pub(crate) fn spent(&self) -> usize {
        self.0.get()
    }
}
