//! How hard to try: the digits, the floats and the engine.

use modecert_linalg::Real;

/// What solves the semidefinite programmes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Newton steps in the few real unknowns of the problem, and eigenspaces where the modes have them.
    Structured,
    /// Clarabel, on the general conic form.
    Clarabel,
}

/// The floats that a solver runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names give the bits")]
pub enum Precision {
    Bits53,
    Bits192,
    Bits384,
    Bits1024,
}

impl Engine {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Structured => "structured",
            Self::Clarabel => "clarabel",
        }
    }
}

impl Precision {
    /// The precisions to try for a width of 10^−digits, in order.
    ///
    /// Doubles give up to 11 digits. Wider floats start with about twice the digits asked for, since a witness may be
    /// as large as the inverse of the width.
    pub fn for_digits(digits: u32) -> &'static [Self] {
        match digits {
            ..=11 => &[Self::Bits53, Self::Bits192, Self::Bits384],
            12..=26 => &[Self::Bits192, Self::Bits384],
            27..=62 => &[Self::Bits384, Self::Bits1024],
            _ => &[Self::Bits1024],
        }
    }

    /// The bits in the significand.
    pub fn bits(self) -> u32 {
        [53, 192, 384, 1024][self as usize]
    }
}

/// How to draft.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Aim for a width of 10^−digits.
    pub digits: u32,
    /// The floats.
    pub precision: Precision,
    /// The engine.
    pub engine: Engine,
    /// Whether unambiguous strategies may rest on exact dependences among the states, which the checker must then find.
    pub dependences: bool,
    /// Whether a game on one Gram matrix is solved by polar factors, and not by interior points.
    pub is_polar: bool,
}

/// About how many multiplications of doubles take as long as one of wide floats.
pub const WIDE_COST: usize = 50;

/// Whether these floats are computed in software, at many times the cost of doubles.
pub fn is_wide<T: Real>() -> bool {
    T::BITS > f64::MANTISSA_DIGITS
}
