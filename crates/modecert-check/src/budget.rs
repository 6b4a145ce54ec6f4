//! A meter on the checker's work, so that a small file cannot demand much of it.
//!
//! One unit is about one complex multiplication at 128 bits. Each loop pays before it runs.

use crate::rejection::Result;
use modecert_model::{Interval, limits};
use rug::Rational;
use std::cell::Cell;

/// The units that one interval operation costs.
pub const INTERVAL: u64 = 3;
/// The units that any file may take, about a second's worth, and those that each byte adds.
const BASE: u64 = 20_000_000;
const PER_BYTE: u64 = 200;
/// The work that each side of a certificate of this many bytes may take.
pub fn allowance(bytes: usize) -> u64 {
    BASE + PER_BYTE * bytes as u64
}

/// Refuses work past its allowance.
pub fn within(work: u64, allowance: u64) -> Result<()> {
    Ok(limits::at_most(
        "the work of checking, which grows with the modes and the photon numbers, in multiplications,",
        work,
        allowance,
    )?)
}

/// Hears of each step's work before it is done. It decides nothing, but a caller that has run out of time may unwind
/// from it.
pub type Pace = fn(u64);

/// The means of one side of a proof: its working precision, and the work that is left to it.
pub struct Budget {
    allowance: u64,
    spent: Cell<u64>,
    pace: Pace,
    /// The working precision.
    pub bits: u32,
}

impl Budget {
    pub fn new(allowance: u64, bits: u32) -> Self {
        Self {
            allowance,
            spent: Cell::new(0),
            pace: |_| (),
            bits,
        }
    }

    pub fn paced(self, pace: Pace) -> Self {
        Self { pace, ..self }
    }

    /// Pays for `count` operations of `units` each.
    pub fn spend(&self, count: u64, units: u64) -> Result<()> {
        self.spend_at(self.bits, count, units)
    }

    /// The same at another precision.
    pub fn spend_at(&self, bits: u32, count: u64, units: u64) -> Result<()> {
        let work = count
            .saturating_mul(units)
            .saturating_mul(bits.div_ceil(limits::SHORT_PRECISION).into());
        self.spent.set(self.spent.get().saturating_add(work));
        within(self.spent.get(), self.allowance)?;
        (self.pace)(work);
        Ok(())
    }

    /// Runs a computation that counts its own cost, and pays for it afterwards.
    pub fn metered<R>(&self, run: impl FnOnce(&mut u64) -> R) -> Result<R> {
        let mut work = 0;
        let result = run(&mut work);
        self.spend(1, work).map(|()| result)
    }

    /// A rational at the working precision.
    pub fn number(&self, value: &Rational) -> Interval {
        Interval::new(value, self.bits)
    }

    /// A sum at the working precision.
    pub fn sum(&self, terms: impl Iterator<Item = Interval>) -> Interval {
        terms.fold(self.number(Rational::ZERO), |sum, term| &sum + &term)
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}
