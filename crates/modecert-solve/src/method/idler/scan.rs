//! Tests the witnesses at the photon numbers beyond the columns, as the checker will.

use super::layout::{is_slow, least_chance};
use crate::budget;
use crate::photons::Window;
use crate::space::{Solution, Space};
use modecert_linalg::Real;
use rug::Rational;
use std::collections::BTreeSet;

/// The entries that a scan may visit, so that the checker can repeat it within its allowance of work.
const SCAN_ENTRIES: usize = 5_000_000;
/// The further photon numbers that the witnesses pay for, since the allowance grows with the file.
const PAID_BY_WITNESSES: u64 = 4000;
/// What the checker spends on each sector and photon number beyond the entries, in the same unit.
const OVERHEAD_ENTRIES: usize = 12;
/// The numbers that are added from each stretch. Neighbours serve the same end, so more would only fill the columns.
const PER_STRETCH: usize = 3;

/// What the checker will find beyond the columns.
pub struct Scan {
    pub cutoff: u64,
    /// Whether the tail rule holds at the cutoff.
    pub closed: bool,
    /// Photon numbers that earn more than the line, thinned out so that they are worth adding all at once.
    pub better: Vec<u64>,
}

/// `level` is the intercept that the `known` numbers need.
pub fn scan<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    solution: &Solution<T, S::Dual>,
    level: T,
    known: &BTreeSet<u64>,
) -> Scan {
    let answers = &solution.answers;
    let witnesses: Vec<&S::Dual> = answers.iter().map(|answer| &answer.dual).collect();
    let line = |m: u64| {
        level + space.accuracy().share(budget::LINE_SLACK) + solution.slopes[0] * T::of(m as f64)
    };
    let first = (0..).find(|m| !known.contains(m)).unwrap_or(0);
    // The checker takes no cutoff below the last sector.
    let least = answers.len() as u64;
    let affordable = (SCAN_ENTRIES / (answers.len() * (space.size() + OVERHEAD_ENTRIES))) as u64
        + PAID_BY_WITNESSES;
    let last = (first.max(answers.len() as u64) + affordable).min(space.horizon());
    let mut grams: Vec<S::Gram> = (0..first).map(|n| space.power(n)).collect();
    let (mut m, mut excesses) = (first, Vec::new());
    let closed = loop {
        modecert_linalg::stop::checkpoint();
        grams.push(space.power(m));
        let unequal = space.unequal_earnings(&witnesses, &grams, least_chance(space));
        let [earned, tail] = unequal.unwrap_or_else(|| earnings(space, loss, &witnesses, &grams));
        if (m >= least && tail <= line(m)) || m >= last {
            break tail <= line(m);
        }
        if earned > line(m) && !known.contains(&m) {
            excesses.push((m, earned - line(m)));
        }
        m += 1;
    };
    Scan {
        cutoff: m - 1,
        closed,
        better: if is_slow(space) {
            peaks(&excesses)
        } else {
            thin_out(excesses, first)
        },
    }
}

/// What so many photons earn behind one loss, given the `powers` of K up to that number, and the checker's bound on what
/// more photons do.
fn earnings<T: Real, S: Space<T>>(
    space: &S,
    loss: &Rational,
    witnesses: &[&S::Dual],
    powers: &[S::Gram],
) -> [T; 2] {
    let (m, ceiling) = (powers.len() as u64 - 1, space.ceiling());
    let likeliest = Rational::from(loss * (m + 1))
        .floor()
        .numer()
        .to_u64()
        .unwrap_or(u64::MAX);
    let window = Window::binomial(m, loss, least_chance(space));
    let (mut earned, mut tail) = (ceiling, ceiling);
    for (lost, dual) in (0..=m).zip(witnesses) {
        let (gram, chance) = (&powers[(m - lost) as usize], window.at(lost));
        let most = if lost <= likeliest { chance } else { T::one() };
        if most > T::zero() {
            earned += chance * (space.earn(dual, gram) - ceiling);
            tail += most * (space.tail(dual, gram, m - lost) - ceiling).max(T::zero());
        }
    }
    [earned, tail]
}

/// The worst few of each stretch, each with its successor. Stretches lengthen with the distance from the `first` number.
fn thin_out<T: Real>(mut excesses: Vec<(u64, T)>, first: u64) -> Vec<u64> {
    let stretch_of = |m: u64| (m - first + 1).pow(2).ilog2();
    let mut better = Vec::new();
    for stretch in excesses.chunk_by_mut(|a, b| stretch_of(a.0) == stretch_of(b.0)) {
        stretch.sort_by(|a, b| b.1.to_f64().total_cmp(&a.1.to_f64()));
        better.extend(
            stretch
                .iter()
                .take(PER_STRETCH)
                .flat_map(|&(m, _)| [m, m + 1]),
        );
    }
    better
}

/// The numbers that earn more above the line than their neighbours do.
fn peaks<T: Real>(excesses: &[(u64, T)]) -> Vec<u64> {
    let is_peak = |&(i, &(m, excess)): &(usize, &(u64, T))| {
        let around = &excesses[i.saturating_sub(1)..excesses.len().min(i + 2)];
        around
            .iter()
            .all(|&(other, beside)| other.abs_diff(m) > 1 || beside <= excess)
    };
    excesses
        .iter()
        .enumerate()
        .filter(is_peak)
        .map(|(_, (m, _))| *m)
        .collect()
}
