//! The program for a choice of sectors and photon numbers, and what a step on it costs.

use super::losses;
use crate::effort::{WIDE_COST, is_wide};
use crate::program::{Column, Program, Space, Term};
use modecert_linalg::Real;
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// The matrix products that each term takes in a step.
const PRODUCTS_PER_TERM: usize = 3;
/// What handling a Gram matrix costs beyond its entries, which dominates for the smallest ones.
const OVERHEAD_ENTRIES: usize = 4;

/// Columns lie at most this many radians of the fastest overlap apart, and this share of the spread of the photon numbers
/// that one sector sees. What they earn then changes smoothly from one to the next.
const STRIDE_RADIANS: f64 = 0.4;
const STRIDE_SPREADS: f64 = 0.6;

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
    loss: &Rational,
    nbar: &Rational,
    sectors: u64,
    photons: &BTreeSet<u64>,
) -> Program<T, S::Gram> {
    let (mut columns, mut terms) = (Vec::new(), vec![Vec::new(); sectors as usize]);
    let (mut grams, mut places) = (Vec::new(), BTreeMap::new());
    for &m in photons {
        modecert_linalg::stop::checkpoint();
        let mut bonus = T::zero();
        for (lost, weight) in losses(space, m, loss).iter() {
            let Some(terms) = terms.get_mut(lost as usize) else {
                bonus += weight * space.ceiling();
                continue;
            };
            let gram = *places.entry(m - lost).or_insert_with(|| {
                grams.push(space.power(m - lost));
                grams.len() - 1
            });
            terms.push(Term {
                column: columns.len(),
                weight,
                gram,
            });
        }
        columns.push(Column {
            costs: [m, 0],
            bonus,
        });
    }
    terms.truncate(terms.iter().take_while(|terms| !terms.is_empty()).count());
    Program {
        grams,
        columns,
        limits: vec![T::exact(nbar)],
        sectors: terms,
        budget: None,
    }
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
