//! What the checker's steps cost, and what a proof may take, in the units of its meter.
//!
//! A proof of version 1 or 2 must also pass the checkers that were released with those, so no cost here may fall.

use crate::budget::INTERVAL;

use modecert_model::{Problem, State, limits};

pub use crate::budget::allowance;

/// The work of one term of an overlap in lemma 16.
const TERM: u64 = 20 * INTERVAL;

/// Enclosing one number of a state, and one entry of a matrix with its modulus or its square.
pub(crate) const NUMBER: u64 = 20;
/// Enclosing a number of a Gaussian state, for each byte of its text. Every five may call a sine.
pub(crate) const BYTE_OF_NUMBER: u64 = 150;
/// A step of a binomial sum, and of a Poisson sum. The former also takes so many steps to set out.
pub(crate) const BINOMIAL_STEP: u64 = 5 * INTERVAL;
pub(crate) const POISSON_STEP: u64 = 10 * INTERVAL;
pub(crate) const BINOMIAL_START: u64 = 10;
/// Adding a weighted entry or mass to a sum.
pub(crate) const WEIGHTED: u64 = 2 * INTERVAL;
/// A term that takes a root, a quotient or a squared modulus.
pub(crate) const NONLINEAR: u64 = 8 * INTERVAL;
/// An entry that is an exponential, and one that is scaled by the roots of two chances.
pub(crate) const EXPONENTIAL: u64 = 100;
pub(crate) const DIMMED: u64 = 6 * INTERVAL;
/// One test of the line, and the two of a smooth gap with its bend.
pub(crate) const LINE_TEST: u64 = 6 * INTERVAL;
pub(crate) const SMOOTH_GAP: u64 = 16 * INTERVAL;
/// What each entry of a matrix may take in version 3, apart from the products: enclosures, sums and powers.
const ALLOWED_PER_ENTRY: u64 = 1000;
/// The products of that order that it may take besides a factorisation for each answer.
const ALLOWED_PRODUCTS: u64 = 8;

/// The multiplications in lemma 3, for each entry of a matrix of this order.
pub(crate) fn cholesky(order: u64) -> u64 {
    order / 6
}

/// The same, after a diagonal has been added to a copy of the matrix.
pub(crate) fn shifted_cholesky(order: u64) -> u64 {
    const COPY: u64 = 5;
    cholesky(order) + COPY
}

/// Two factorisations and a pass over the entries, for each entry: a witness with its borders, or two that are compared.
pub(crate) fn witness(order: u64) -> u64 {
    cholesky(2 * order) + NUMBER
}

/// Lemma 11: one photon number, with so many witnesses.
pub(crate) fn lost_photons(witnesses: u64) -> u64 {
    const SETTING_OUT: u64 = 4;
    const PER_WITNESS: u64 = 4 * INTERVAL;
    (witnesses + SETTING_OUT) * PER_WITNESS
}

/// Lemma 30: a binomial coefficient, and two powers for each of so many groups.
pub(crate) fn chances(sent: u64, lost: u64, groups: u64) -> u64 {
    let squarings = u64::from((sent + 1).ilog2()) + 1;
    lost.min(sent - lost) * squarings / 4 + groups * 2 * squarings * INTERVAL
}

/// Lemma 27: the coefficients of the recurrence for one state of so many modes, its roots, and the bound on its error.
pub(crate) fn recurrence(modes: u64, photons: u64) -> u64 {
    /// The factor, its inverse and Q, whose products of either sign take twice as long as others.
    const PRODUCTS: u64 = 4;
    /// An exponential and the roots of the pivots, counted for each mode.
    const FUNCTIONS: u64 = 200;
    let order = 2 * modes;
    order * order * (PRODUCTS * order * INTERVAL + NUMBER)
        + modes * FUNCTIONS
        + 4 * photons * NONLINEAR
}

/// Lemma 27: the entries of its block, each a sum of up to 2k + 1 terms, and then rounded and dephased.
pub(crate) fn block(modes: u64, order: u64) -> u64 {
    order * order * ((2 * modes + 1) * INTERVAL + NUMBER)
}

/// Lemma 33: the orthonormal columns of so many devices, and all their overlaps.
pub fn transfers(devices: u64, inputs: u64, outputs: u64) -> u64 {
    let columns = devices * inputs;
    columns * outputs * (NUMBER + inputs * NONLINEAR + columns / 2)
}

/// Lemma 33: one level of this order, for so many pairs of devices.
pub fn lifts(pairs: u64, inputs: u64, order: u64) -> u64 {
    /// Listing a Fock state, for each mode.
    const STATE: u64 = 30;
    order * inputs * STATE + pairs * (NUMBER + order * (order * (inputs + 2) + inputs * inputs))
}

/// Lemma 34: the sum over the pairs on such a level, and its test.
pub fn level_test(pairs: u64, order: u64) -> u64 {
    order * order * (pairs + shifted_cholesky(order)) + LINE_TEST
}

/// Lemma 34: the test of one norm, and its power.
pub(crate) fn norm(inputs: u64) -> u64 {
    4 * inputs * inputs * shifted_cholesky(2 * inputs) + EXPONENTIAL
}

/// What devices add to the allowance of each side, however short the file: their tests are large, and need no data.
pub const FOR_DEVICES: u64 = 200_000_000;

/// What version 3 adds to the allowance of each side.
pub fn for_dimensions(problem: &Problem) -> u64 {
    let modes = &problem.statement().modes;
    let states = modes.states().unwrap_or_default();
    let (size, count) = match (states.first(), modes.gaussian()) {
        (Some(first), _) => (Some(first.dimension()), states.len()),
        (None, Some(gaussian)) => (Some(limits::DIMENSION), gaussian.states.len()),
        (None, None) => (problem.count().to_usize(), 0),
    };
    let order = size.unwrap_or(usize::MAX).min(limits::MODES) as u64;
    let answers = problem.game().map_or(0, |game| game.answers.len()) as u64;
    let spanning: usize = states.iter().map(State::width).sum();
    let kets: usize = states
        .iter()
        .filter(|state| matches!(state, State::Kets(_)))
        .map(State::width)
        .sum();
    let columns = (answers.max(1) * order).min(limits::MATRIX_ORDER as u64);

    let products = (answers + ALLOWED_PRODUCTS) * order + spanning as u64;
    let mixtures = (answers + 1) * (INTERVAL + 1) * (count + kets) as u64;
    order * order * (ALLOWED_PER_ENTRY + products + mixtures) + measurement(order, columns)
}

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
