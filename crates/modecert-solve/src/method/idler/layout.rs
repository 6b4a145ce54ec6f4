//! The program for a choice of sectors and photon numbers, and what a step on it costs.

use crate::effort::{WIDE_COST, is_wide};
use crate::program::{Program, Term};
use crate::setting::{self, Arrivals, Case, Overflow, Sorting};
use crate::space::Space;
use modecert_linalg::Real;
use std::collections::BTreeSet;

/// The most photon numbers in a probe, in doubles and in wide floats. Every sector couples them all, so the work grows with
/// their cube.
const COLUMNS: usize = 1800;
pub const WIDE_COLUMNS: usize = 700;
/// Chances below this share of the squared margin are left out. Even a witness as large as the inverse of the margin
/// earns far less than the margin from them.
const NEGLIGIBLE_CHANCE: f64 = 0.01;

/// The matrix products that each term takes in a step.
const PRODUCTS_PER_TERM: usize = 3;
/// What handling a Gram matrix costs beyond its entries, which dominates for the smallest ones.
const OVERHEAD_ENTRIES: usize = 4;

/// Columns lie at most this many radians of the fastest overlap apart, and this share of the spread of the photon numbers
/// that one sector sees. What they earn then changes smoothly from one to the next.
const STRIDE_RADIANS: f64 = 0.4;
const STRIDE_SPREADS: f64 = 0.6;

pub fn most_columns<T: Real>() -> usize {
    if is_wide::<T>() {
        WIDE_COLUMNS
    } else {
        COLUMNS
    }
}

/// Whether the overlaps change so slowly that photon numbers can be skipped.
pub fn is_slow<T: Real>(space: &impl Space<T>) -> bool {
    STRIDE_RADIANS / space.pace() >= 2.0
}

/// Photon numbers from 0 to `last`, as far apart as the sectors allow.
pub fn grid<T: Real>(space: &impl Space<T>, eta: f64, last: u64) -> impl Iterator<Item = u64> {
    let longest = STRIDE_RADIANS / space.pace();
    let stride = move |m: u64| {
        (STRIDE_SPREADS * (m as f64 * eta / (1.0 - eta)).sqrt())
            .min(longest)
            .min(m as f64 / 2.0) as u64
    };
    std::iter::successors(Some(0), move |&m| (m < last).then(|| m + stride(m).max(1)))
}

/// Sectors for fewer than `sectors` lost photons, and a column for each of the `photons`. Other sectors earn the ceiling.
pub fn program<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    sectors: u64,
    photons: &BTreeSet<u64>,
) -> Program<T, S::Gram> {
    let numbers: Vec<u64> = (0..sectors).collect();
    let arrivals = Arrivals {
        case,
        sorting: Sorting::Lost,
        sectors: &numbers,
        floor: least_chance(space),
    };
    let (mut program, reached) = setting::program(
        space,
        &arrivals,
        photons.iter().map(|&m| [m, 0]),
        Overflow::Credited,
    );
    // A proof lists its witnesses from no lost photon on, with no gap.
    let unbroken = reached
        .iter()
        .zip(0..)
        .take_while(|&(&number, lost)| number == lost);
    program.sectors.truncate(unbroken.count());
    program
}

/// The chance, relative to the likeliest, below which a number of lost photons is left out.
pub fn least_chance<T: Real>(space: &impl Space<T>) -> T {
    let margin = space.accuracy().margin::<T>();
    margin * margin * T::of(NEGLIGIBLE_CHANCE)
}

/// The work of one step on a program, in multiplications of doubles.
pub fn work<T: Real, S: Space<T>>(space: &S, program: &Program<T, S::Gram>) -> usize {
    let per_sector = |terms: &Vec<Term<T>>| {
        terms.len()
            * (terms.len() + PRODUCTS_PER_TERM * space.size().isqrt())
            * (space.size() + OVERHEAD_ENTRIES)
    };
    program.sectors.iter().map(per_sector).sum::<usize>()
        * if is_wide::<T>() { WIDE_COST } else { 1 }
}
