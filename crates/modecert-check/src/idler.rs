//! Lemma 11: what m photons earn behind a loss, when the receiver is told how many were lost.
//!
//! With c the ceiling, g_m = c + Σ_l B(l|m)·(earn_l(K^(m−l)) − c), where the sum runs over the
//! numbers l that have a witness.

use crate::cost;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Powers, Space};
use modecert_model::certificate::Witness;
use modecert_model::{Interval, limits};
use rug::Rational;

/// Bounds from above on what each number of photons earns.
pub struct Earnings {
    /// g_m, for each m up to the cutoff.
    pub each: Vec<Interval>,
    /// A bound on every later g_m.
    pub tail: Interval,
}

/// The `witnesses` belong to 0, 1, 2, … lost photons.
pub fn earnings<S: Space>(
    space: &S,
    witnesses: &[Witness],
    eta: &Rational,
    cutoff: u64,
) -> Result<Earnings> {
    // 1. Test each witness.
    limits::at_most("the cutoff under loss", cutoff, limits::TERMS)?;
    let (count, beyond) = (witnesses.len() as u64, cutoff + 1);
    require(
        count <= beyond + 1,
        Rejection::Malformed("there are witnesses for more lost photons than the cutoff"),
    )?;
    space
        .budget()
        .spend(beyond + 1, cost::lost_photons(count))?;
    let test = |(lost, witness)| space.bound(witness).map_err(Rejection::in_sector(lost));
    let bounds = (0..).zip(witnesses).map(test).collect::<Result<Vec<_>>>()?;

    // 2. Every number starts from the ceiling.
    let (ceiling, zero) = (space.ceiling(), space.number(Rational::ZERO));
    let mut each = vec![ceiling.clone(); beyond as usize];
    let mut tail = ceiling.clone();

    // 3. Each pair of numbers that arrive and are lost corrects their sum. The outer loop is over
    // those that arrive, so that one power of K is held at a time.
    let (mut powers, mut losses) = (Powers::new(space), Losses::new(space, eta));
    for arrived in 0..=beyond {
        let gram = powers.at(arrived)?;
        let most_lost = beyond - arrived;
        for ((lost, bound), chance) in (0..=most_lost).zip(&bounds).zip(losses.next_row()) {
            let sent = arrived + lost;
            if sent < beyond {
                let gain = &bound.earn(gram)? - &ceiling;
                each[sent as usize] = &each[sent as usize] + &(&chance * &gain);
            } else {
                let gain = (&bound.tail(gram, arrived)? - &ceiling).max(&zero);
                let most_likely = if falls_from(beyond, lost, eta) {
                    chance
                } else {
                    space.number(Rational::ONE)
                };
                tail = &tail + &(&most_likely * &gain);
            }
        }
    }
    Ok(Earnings { each, tail })
}

/// Whether B(lost | m) never rises again from this m on, which holds if (m + 1)(1 − η) ≥ lost.
fn falls_from(m: u64, lost: u64, eta: &Rational) -> bool {
    Rational::from(1 - eta) * (m + 1) >= lost
}

/// The chances B(l | n + l) = C(n + l, l) ηⁿ (1 − η)ˡ, in rows for n = 0, 1, 2, … photons that arrive.
struct Losses {
    keep: Interval,
    lose: Interval,
    arrived: u64,
    /// ηⁿ, for the n of the next row.
    none_lost: Interval,
}

impl Losses {
    fn new(space: &impl Space, eta: &Rational) -> Self {
        Self {
            keep: space.number(eta),
            lose: space.number(&Rational::from(1 - eta)),
            arrived: 0,
            none_lost: space.number(Rational::ONE),
        }
    }

    /// The chances for l = 0, 1, 2, … at the next n.
    fn next_row(&mut self) -> impl Iterator<Item = Interval> {
        let (arrived, first) = (self.arrived, self.none_lost.clone());
        self.arrived += 1;
        self.none_lost = &first * &self.keep;
        let lose = &self.lose;
        (0..).scan(first, move |chance, lost| {
            let next = (&*chance * lose).times(arrived + lost + 1).over(lost + 1);
            Some(std::mem::replace(chance, next))
        })
    }
}
