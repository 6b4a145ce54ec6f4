//! A meter on the checker's work, so that a small file cannot demand much of it.
//!
//! One unit is about one complex multiplication at 128 bits. Each loop pays before it runs.

use crate::rejection::Result;
use modecert_model::limits;
use std::cell::Cell;

/// The units that one interval operation costs.
pub const INTERVAL: u64 = 3;

/// The work that each side of a certificate of this many bytes may take.
pub fn allowance(bytes: usize) -> u64 {
    20_000_000 + 200 * bytes as u64
}

/// Refuses work past its allowance.
pub fn within(work: u64, allowance: u64) -> Result<()> {
    Ok(limits::at_most(
        "the work of checking, which grows with the modes and the photon numbers, in multiplications,",
        work,
        allowance,
    )?)
}

pub struct Budget {
    allowance: u64,
    spent: Cell<u64>,
    /// The working precision.
    pub bits: u32,
}

impl Budget {
    pub fn new(allowance: u64, bits: u32) -> Self {
        Self {
            allowance,
            spent: Cell::new(0),
            bits,
        }
    }

    /// Pays for `count` operations of `units` each.
    pub fn spend(&self, count: u64, units: u64) -> Result<()> {
        let work = count
            .saturating_mul(units)
            .saturating_mul(self.bits.div_ceil(384).into());
        self.spent.set(self.spent.get().saturating_add(work));
        within(self.spent.get(), self.allowance)
    }

    /// Runs a computation that counts its own cost, and pays for it afterwards.
    pub fn metered<R>(&self, run: impl FnOnce(&mut u64) -> R) -> Result<R> {
        let mut work = 0;
        let result = run(&mut work);
        self.spend(1, work).map(|()| result)
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}
