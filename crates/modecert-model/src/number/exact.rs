//! Closed forms, for the facts that no enclosure can show: that two numbers are equal.
//!
//! Elimination (lemmas 4 and 14) leans on three contracts, which every function here keeps:
//!
//! 1. **Exact or nothing.** A result equals the true value. `None` says nothing about that value.
//! 2. **A single term is not 0.** Its coefficient is not 0, and no other factor can be. So
//!    [`Exact::recip`] succeeds only on a number that is not 0, and a pivot that has an inverse is a
//!    true pivot.
//! 3. **Forms are not unique.** A sum of several terms may be 0 or rational without showing it. So a
//!    test such as [`Exact::is_zero`] proves something only when it says yes.

use crate::limits::EXACT_BITS;
use rug::{Integer, Rational};

/// Terms in one sum.
const TERMS: usize = 32;
/// Pairs of terms in one product.
const PAIRS: usize = 4 * TERMS;
/// The multiples of π/STEPS have cosines and sines that are written as surds.
const STEPS: u32 = 12;

/// coefficient · √radicand · π^pi · e^(i(π·turn + angle)), with radicand ≥ 1.
#[derive(Clone, Debug)]
struct Term {
    coefficient: Rational,
    radicand: Integer,
    pi: i32,
    turn: Rational,
    angle: Rational,
}

impl Term {
    fn surd(coefficient: Rational, radicand: impl Into<Integer>) -> Self {
        Self {
            coefficient,
            radicand: radicand.into(),
            pi: 0,
            turn: Rational::new(),
            angle: Rational::new(),
        }
    }

    fn one() -> Self {
        Self::surd(1.into(), 1)
    }

    /// The product, by √a·√b = g·√(ab/g²) with g = gcd(a, b).
    fn times(&self, other: &Self) -> Self {
        let shared = Integer::from(self.radicand.gcd_ref(&other.radicand));
        Self {
            radicand: Integer::from(&self.radicand / &shared) * &other.radicand / &shared,
            coefficient: Rational::from(&self.coefficient * &other.coefficient) * shared,
            pi: self.pi + other.pi,
            turn: (&self.turn + &other.turn).into(),
            angle: (&self.angle + &other.angle).into(),
        }
    }

    /// self / other as a rational, where the two differ only in that way, for an `other` whose
    /// coefficient is taken as 1. It uses √a = (√(ab)/b)·√b.
    fn in_units_of(&self, other: &Self) -> Option<Rational> {
        if (self.pi, &self.turn, &self.angle) != (other.pi, &other.turn, &other.angle) {
            return None;
        }
        let product = Integer::from(&self.radicand * &other.radicand);
        product
            .is_perfect_square()
            .then(|| Rational::from((product.sqrt(), &other.radicand)) * &self.coefficient)
    }
}

/// A sum of terms c · √r · π^k · e^(i(πθ + φ)) with rational c, r, θ and φ.
///
/// Each θ lies in [0, 1), no c is 0, and no two terms are rational multiples of each other by
/// their form. The sum with no terms is 0.
#[derive(Clone, Debug)]
pub struct Exact(Vec<Term>);

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        Self(if value == 0 {
            vec![]
        } else {
            vec![Term::surd(value, 1)]
        })
    }
}

impl Exact {
    /// A whole number.
    pub fn integer(value: i32) -> Self {
        Rational::from(value).into()
    }

    pub(crate) fn i() -> Self {
        Self(vec![Term {
            turn: (1, 2).into(),
            ..Term::one()
        }])
    }

    pub(crate) fn pi() -> Self {
        Self(vec![Term {
            pi: 1,
            ..Term::one()
        }])
    }

    /// Adds up terms. Each turn is brought into [0, 1) by e^(iπ) = −1, like terms are merged, and
    /// those that cancel are dropped.
    fn sum(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut sum: Vec<Term> = Vec::new();
        for mut term in terms {
            let (turn, half_turns) = term.turn.fract_floor(Integer::new());
            term.turn = turn;
            if half_turns.is_odd() {
                term.coefficient *= -1;
            }
            match sum
                .iter_mut()
                .find_map(|like| Some((term.in_units_of(like)?, like)))
            {
                Some((units, like)) => like.coefficient += units,
                None => sum.push(term),
            }
        }
        sum.retain(|term| term.coefficient != 0);
        Self(sum)
    }

    /// The bits that it takes to write the number down.
    fn size(&self) -> u32 {
        let bits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
        let term = |t: &Term| {
            bits(&t.coefficient) + bits(&t.turn) + bits(&t.angle) + t.radicand.significant_bits()
        };
        self.0.iter().map(|t| term(t) + t.pi.unsigned_abs()).sum()
    }

    /// About how many multiplications of machine-sized complex numbers one operation on this number is worth.
    pub fn cost(&self) -> u64 {
        20 + 10 * self.0.len().pow(2) as u64 + u64::from(self.size()) / 8
    }

    /// The number, unless it passes a limit on its terms or its bits.
    fn if_short(self) -> Option<Self> {
        (self.0.len() <= TERMS && self.size() <= EXACT_BITS).then_some(self)
    }

    /// The value, if its form shows it to be rational.
    pub fn rational(&self) -> Option<Rational> {
        match &self.0[..] {
            [] => Some(Rational::new()),
            [term] => term.in_units_of(&Term::one()),
            _ => None,
        }
    }

    /// Whether its form shows it to be 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// −self.
    pub fn negated(mut self) -> Self {
        self.0.iter_mut().for_each(|term| term.coefficient *= -1);
        self
    }

    /// Whether its form shows both the real and the imaginary part to be rational.
    pub fn is_gaussian_rational(&self) -> bool {
        self.0.iter().all(|term| {
            term.in_units_of(&Term::one())
                .or(term.in_units_of(&Self::i().0[0]))
                .is_some()
        })
    }

    /// self + other.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        Self::sum(self.0.iter().chain(&other.0).cloned()).if_short()
    }

    /// self · other.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let pairs = self
            .0
            .iter()
            .flat_map(|a| other.0.iter().map(|b| a.times(b)));
        (self.0.len() * other.0.len() <= PAIRS)
            .then(|| Self::sum(pairs))?
            .if_short()
    }

    /// selfⁿ, with 0⁰ = 1.
    pub fn power(&self, n: u64) -> Option<Self> {
        (0..u64::BITS - n.leading_zeros())
            .rev()
            .try_fold(Self::integer(1), |x, bit| {
                let square = x.times(&x)?;
                if n >> bit & 1 == 1 {
                    square.times(self)
                } else {
                    Some(square)
                }
            })
    }

    /// The complex conjugate.
    pub fn conj(&self) -> Self {
        Self::sum(self.0.iter().cloned().map(|t| Term {
            turn: -t.turn,
            angle: -t.angle,
            ..t
        }))
    }

    /// |self|².
    pub fn norm(&self) -> Option<Self> {
        self.times(&self.conj())
    }

    /// 1/self, which also shows that self is not 0.
    ///
    /// A sum is first multiplied by a partner that shortens it, as in 1/(a + b) = (a − b)/(a² − b²).
    /// That ends in a single term, so none of the factors was 0.
    pub fn recip(&self) -> Option<Self> {
        if let [t] = &self.0[..] {
            // 1/(c√r) = √r/(cr), and the conjugate inverts the phase.
            let coefficient = Rational::from(&t.coefficient * &t.radicand).recip();
            return Some(
                Self(vec![Term {
                    coefficient,
                    pi: -t.pi,
                    ..t.clone()
                }])
                .conj(),
            );
        }
        let mut flipped = self.clone();
        flipped.0.last_mut()?.coefficient *= -1;
        let (shorter, partner) = [self.conj(), flipped].into_iter().find_map(|partner| {
            Some((
                self.times(&partner)
                    .filter(|product| product.0.len() < self.0.len())?,
                partner,
            ))
        })?;
        shorter.recip()?.times(&partner)
    }

    /// √self, for a rational that is not negative, by √(a/b) = √(ab)/b.
    pub fn sqrt(&self) -> Option<Self> {
        let (numerator, denominator) = self.rational().filter(|x| *x >= 0)?.into_numer_denom();
        let root =
            (numerator > 0).then(|| Term::surd((1, &denominator).into(), numerator * &denominator));
        Some(Self::sum(root))
    }

    /// e^self, for self = i(πθ + φ). Multiples of 15° become surds, so that 1 + ω + ω² is seen to vanish.
    pub(crate) fn exp(&self) -> Option<Self> {
        let (mut turn, mut angle) = (Rational::new(), Rational::new());
        for term in &self.0 {
            match term.in_units_of(&Self::i().0[0]) {
                Some(units) => angle += units,
                None => {
                    turn += term.in_units_of(&Term {
                        pi: 1,
                        ..Self::i().0.remove(0)
                    })?
                }
            }
        }
        let steps = Rational::from(&turn * STEPS);
        if !steps.is_integer() {
            return Some(Self::sum([Term {
                turn,
                angle,
                ..Term::one()
            }]));
        }
        // e^(iπ/12) = (√6 + √2)/4 + i(√6 − √2)/4.
        let quarter = |sign, radicand, half| Term {
            turn: (half, 2).into(),
            ..Term::surd((sign, 4).into(), radicand)
        };
        let step = Self(vec![
            quarter(1, 6, 0),
            quarter(1, 2, 0),
            quarter(1, 6, 1),
            quarter(-1, 2, 1),
        ]);
        step.power(steps.numer().mod_u(2 * STEPS).into())?
            .times(&Self(vec![Term {
                angle,
                ..Term::one()
            }]))
    }
}
