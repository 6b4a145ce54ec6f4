//! The two sides that a solve gives, and how they are written.

use crate::round;
use crate::setting::{strategies, vectors};
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::certificate::{
    Line, LowerProof, LowerRule, Strategy, UpperProof, UpperRule, Weight,
};
use modecert_model::limits;
use rug::{Integer, Rational};

/// The checker's bits for each digit. Kernel weights square the accuracy, and two digits take just under 7 bits.
const BITS_PER_DIGIT: u32 = 7;
/// The digits beyond the asked ones to which witnesses are rounded.
const GUARD_DIGITS: u32 = 3;
/// For the error that powers and sums gather in the checker's enclosures.
const ENCLOSURE_BITS: u32 = 40;
/// Precision is spent in whole limbs. The checker gets one more than the solver had, to resolve the same eigenvalues.
const LIMB: u32 = 64;
/// The last bits of a Gram matrix that the checker loses in summing a probe of some hundred photon numbers.
const GRAM_ERROR_BITS: u32 = 12;
/// A rung beyond this gets another limb, since the error of Kⁿ grows with n.
const FAR_RUNG: u64 = 1000;

/// Both sides of one case.
#[derive(Clone)]
pub struct Proofs {
    pub lower: LowerProof,
    pub upper: UpperProof,
    /// What the best strategies earn, by the solver's own estimate.
    pub value: Rational,
    /// Whether a cutoff could grow no further, so that wider floats will not narrow the gap.
    pub is_truncated: bool,
}

impl Proofs {
    pub fn new<T: Real>(lower: LowerProof, upper: UpperProof, value: T) -> Self {
        Self {
            lower,
            upper,
            value: rational(value),
            is_truncated: false,
        }
    }
}

/// A float exactly, or 0 if it has no value.
pub fn rational<T: Real>(value: T) -> Rational {
    value.to_float().to_rational().unwrap_or_default()
}

/// Bits enough for the checker.
fn precision<T: Real>(space: &impl Space<T>) -> u32 {
    let for_digits =
        (space.accuracy().rounded_digits + GUARD_DIGITS) * BITS_PER_DIGIT + ENCLOSURE_BITS;
    let wanted = for_digits.max(T::BITS + LIMB) + space.extra_bits();
    wanted.next_multiple_of(LIMB).min(limits::PRECISION)
}

/// Bits enough to test a measurement. States that are nearly dependent have long vectors, and the checker's error in
/// the Gram matrix is multiplied by their squared length before it meets the margin.
pub fn bits_for<T: Real>(space: &impl Space<T>, strategy: &Strategy) -> u32 {
    let Some(vectors) = vectors(strategy) else {
        return 0;
    };
    let (rows, columns) = vectors.shape();
    let length = |j| {
        (0..rows)
            .map(|i| vectors[(i, j)].modulus())
            .sum::<Integer>()
    };
    let longest = (0..columns).map(length).max().unwrap_or_default();
    let length_bits = longest.significant_bits().saturating_sub(vectors.scale());
    let margin_bits = -space.accuracy().margin::<f64>().log2() as u32;
    let wanted = 2 * length_bits + margin_bits + (columns + 1).ilog2() + GRAM_ERROR_BITS;
    wanted.next_multiple_of(LIMB).min(limits::PRECISION)
}

pub fn lower<T: Real>(space: &impl Space<T>, probe: Vec<Weight>, rule: LowerRule) -> LowerProof {
    let for_vectors = strategies(&rule)
        .into_iter()
        .map(|(_, strategy)| bits_for(space, strategy));
    LowerProof {
        precision: for_vectors.fold(precision(space), u32::max),
        basis: space.basis(),
        probe,
        rule,
    }
}

pub fn upper<T: Real>(space: &impl Space<T>, line: Option<Line>, rule: UpperRule) -> UpperProof {
    let far = line
        .as_ref()
        .is_some_and(|line| line.rungs.last() > Some(&FAR_RUNG));
    let precision = (precision(space) + if far { LIMB } else { 0 }).min(limits::PRECISION);
    UpperProof {
        precision,
        basis: space.basis(),
        line,
        multiplier: None,
        rule,
    }
}

/// A line with these slopes. The checker finds its intercept.
pub fn line<T: Real>(space: &impl Space<T>, slopes: &[T], rungs: Vec<u64>) -> Option<Line> {
    let slope = |e: usize| slopes.get(e).map(|&slope| space.accuracy().decimal(slope));
    Some(Line {
        intercept: Rational::new().into(),
        slope: slope(0)?,
        reference_slope: slope(1),
        rungs,
    })
}

/// The flat line at the ceiling, for a rule with no witness but that.
pub fn saturated<T: Real>(space: &impl Space<T>, limits: usize, rule: UpperRule) -> UpperProof {
    upper(space, line(space, &vec![T::zero(); limits], vec![0]), rule)
}

/// A lossless proof at the energy that arrives, as a proof under loss: a photon sent costs η times one received.
pub fn behind_loss(mut proof: UpperProof, eta: &Rational) -> UpperProof {
    if let Some(line) = &mut proof.line {
        line.slope = round::writable_above((line.slope.value() * eta).into());
    }
    proof
}
