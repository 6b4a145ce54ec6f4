//! The error budget: every use of the asked width 10^−digits, as a share of it.
//!
//! The losses that meet in one proof should sum to less than 1. Nothing rests on that: the checker finds the true
//! width, and a draft that is too wide is tried again in wider floats.

use modecert_linalg::Real;
use rug::Rational;

/// A share of the asked width. Only this table can make one.
#[derive(Clone, Copy, Debug)]
pub struct Share(f64);

// What every solve loses.

/// The gap at which an iteration stops. One more digit costs only a step or two, so it leaves most to the scenarios.
const GAP: Share = Share(0.1);
/// The relative margin on each inequality that the checker tests. A proof pays it a few times on each side.
const MARGIN: Share = Share(0.01);
/// The priors, together, of the modes that minimum error never guesses. They would only worsen the conditioning.
pub const NEGLIGIBLE_PRIORS: Share = Share(0.02);
/// The gap within which an answer in doubles spares a solve in wider floats: that of the iteration, and the margins.
pub const GAP_IN_DOUBLES: Share = Share(0.15);

/// The gap within which the cone programme of two modes spares the general method, which seldom gets below it either.
pub const PAIR_GAP: Share = Share(0.3);

// What a line loses.

/// A value this near the ceiling takes the flat line as its bound, which needs no witness and no search.
pub const SATURATION: Share = Share(0.3);
/// What a photon number may earn above the line without joining the probe. Less would chase the iteration's own gap.
pub const LINE_SLACK: Share = Share(0.1);
/// The price of a slightly steeper line, which clears the far photon numbers that would gain next to nothing.
pub const STEEPENING: Share = Share(0.05);
/// A limit whose slope charges less than this does not bind. It gets the slope 0, so that the line shows it.
pub const IDLE_SLOPE: Share = Share(0.02);
/// Light for which the line of the vacuum charges less than this is not worth an iteration, whose gap it replaces.
pub const FAINT_LIGHT: Share = Share(0.1);

// The source scenario.

/// The weight, relative to the peak, at which a binomial or Poisson sum ends. Its tail holds many such terms.
pub const SOURCE_TAIL: Share = Share(1e-5);
/// The gap at which a fixed probe needs no more photon numbers. It must exceed the gap and margins of each solve.
pub const FIXED_SOURCE_GAP: Share = Share(0.3);
/// The same between the two envelopes of the best probe, which also lose between their rungs.
pub const BEST_SOURCE_GAP: Share = Share(0.4);

// The idler.

/// What may be credited to numbers of lost photons that have no sector. The upper bound pays it, and no probe earns it.
pub const UNEARNED: Share = Share(0.2);
/// What the probe may lose by doing without the columns that have such credit: that, and the gap of a second solve.
pub const REALISATION: Share = Share(0.3);
/// A sector worth less is left out of the proof, to keep that short. There may be hundreds.
pub const NEGLIGIBLE_LOSS_SECTOR: Share = Share(1e-4);

/// The gap at which blended witnesses need no more rungs.
pub const BLEND_GAP: Share = Share(0.4);

/// The gap of a single strategy above which wider floats are worth a try.
pub const STRATEGY_GAP: Share = Share(0.5);
/// The difference between the values of nearby bursts at which their energy is good enough.
pub const BURST_SPREAD: Share = Share(0.05);

// The weak reference.

/// The gap at which no more totals are tried. It holds the gaps of two solves, and the losses of a line.
pub const REFERENCE_GAP: Share = Share(0.6);
/// A gap above this is too wide to be roundoff. It comes from too few totals, which wider floats do not mend.
pub const REFERENCE_TRUNCATION: Share = Share(1e3);
/// A total worth less is left out of the proof. There are at most about a hundred.
pub const NEGLIGIBLE_TOTAL: Share = Share(1e-3);
/// The iteration leaves weights near its gap on photon numbers that the probe does not use. The root of this share
/// lies between those and the weights that are real.
pub const UNUSED_WEIGHT: Share = Share(1.0);

// Games.

/// The gap at which the iteration of a game stops. The vectors that only the barrier keeps alive earn about as much.
pub const GAME_GAP: Share = Share(0.03);
/// The gap at which the fixed point of polar factors stops. It gains digits slowly, so it takes what others leave.
pub const POLAR_GAP: Share = Share(0.3);
/// What the faintest vectors may earn together and be left out of a measurement, to keep it short.
pub const FAINT_VECTORS: Share = Share(0.1);
/// What the checker may take from a strategy for making its forbidden chances exactly 0.
pub const DRIFT: Share = Share(0.02);
/// What a witness may pay for standing clear of roundoff before one that stands less clear is tried.
pub const CLEARANCE: Share = Share(0.3);
/// A gap above this after rounding is worth a second pass, in a better basis.
pub const ROUNDED_GAME_GAP: Share = Share(0.25);
/// The gap at which the price of a limit is good enough. The bound at that price loses a scenario's share besides.
pub const LIMIT_GAP: Share = Share(0.25);
/// A photon number with less weight than this is not named to the program that keeps to a limit.
pub const UNNAMED_WEIGHT: Share = Share(1e-3);

// Devices.

/// The gap at which no more states are added. The last solve, on rounded states, loses a little more.
pub const DEVICE_GAP: Share = Share(0.6);

// Gaussian states.

/// What the upper bound may pay for the weight outside its block.
pub const BLOCK_TAIL: Share = Share(0.2);

/// About −log₁₀ of a number between 0 and 1, however small it is.
pub fn leading_zeros(value: &Rational) -> u32 {
    let bits = value
        .denom()
        .significant_bits()
        .saturating_sub(value.numer().significant_bits());
    (f64::from(bits) * std::f64::consts::LOG10_2).round() as u32
}

/// The asked width 10^−digits.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    pub digits: u32,
    /// The digits to which numbers are rounded, before any guard digits. A tiny limit needs more than are asked for.
    pub rounded_digits: u32,
}

impl Accuracy {
    pub const fn new(digits: u32) -> Self {
        Self {
            digits,
            rounded_digits: digits,
        }
    }

    /// The same under a limit b. Wrong answers then have amplitudes near √b, which rounding must leave as they are.
    pub fn under(self, budget: Option<&Rational>) -> Self {
        let zeros = budget.map_or(0, leading_zeros);
        let more = if zeros > self.digits {
            zeros.div_ceil(2)
        } else {
            0
        };
        Self {
            rounded_digits: self.digits + more,
            ..self
        }
    }

    /// This share of the asked width.
    pub fn share<T: Real>(&self, Share(share): Share) -> T {
        T::of(share * 0.1f64.powi(self.digits as i32))
    }

    /// The gap at which an iteration may stop.
    pub fn gap<T: Real>(&self) -> T {
        self.share(GAP)
    }

    /// The relative margin on each inequality that the checker tests.
    pub fn margin<T: Real>(&self) -> T {
        self.share(MARGIN)
    }
}
