//! One module for each way of splitting a problem into sectors.

pub mod channel;
pub mod envelope;
pub mod idler;
mod ladder;
pub mod psk;
pub mod reference;
pub mod source;
mod stairs;

use crate::program::Space;
use modecert_linalg::Real;
use modecert_model::certificate::{Line, LowerProof, LowerRule, UpperProof, UpperRule, Weight};
use modecert_model::limits;
use rug::Rational;

/// Bits enough for the checker: kernel weights square the accuracy, and powers and small eigenvalues take more.
fn precision<T: Real>(space: &impl Space<T>) -> u32 {
    let wanted = ((space.accuracy().digits + 3) * 7 + 40).max(T::BITS + 64) + space.extra_bits();
    wanted.next_multiple_of(64).min(limits::PRECISION)
}

fn lower<T: Real>(space: &impl Space<T>, probe: Vec<Weight>, rule: LowerRule) -> LowerProof {
    LowerProof {
        precision: precision(space),
        basis: space.basis(),
        probe,
        rule,
    }
}

fn upper<T: Real>(space: &impl Space<T>, line: Option<Line>, rule: UpperRule) -> UpperProof {
    let far = line
        .as_ref()
        .is_some_and(|line| line.rungs.last() > Some(&1000));
    let precision = (precision(space) + if far { 64 } else { 0 }).min(limits::PRECISION);
    UpperProof {
        precision,
        basis: space.basis(),
        line,
        rule,
    }
}

/// A line with these slopes. The checker finds its intercept.
fn line<T: Real>(space: &impl Space<T>, slopes: &[T], rungs: Vec<u64>) -> Option<Line> {
    let slope = |e: usize| slopes.get(e).map(|&slope| space.accuracy().decimal(slope));
    Some(Line {
        intercept: Rational::new().into(),
        slope: slope(0)?,
        reference_slope: slope(1),
        rungs,
    })
}
