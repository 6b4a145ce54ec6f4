//! A loss that differs between the groups of modes, in floats.

use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, scaled};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// The checker needs (m + 1)(1 − |T|) ≥ l. So many photons more keep that clear of a tie.
const SPARE_PHOTONS: f64 = 1e-3;

/// n photons that have arrived, of a probe with these weights on the numbers that are sent.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dimmed {
    pub arrived: u64,
    pub sent: Vec<(u64, Rational)>,
}

pub struct Dimming {
    /// η_x and 1 − η_x.
    kept: Vec<Float>,
    lost: Vec<Float>,
}

impl Dimming {
    pub fn new<'a>(transmittances: impl Iterator<Item = &'a Rational>, bits: u32) -> Self {
        let both = |eta: &Rational| {
            (
                Float::with_val(bits, eta),
                Float::with_val(bits, Rational::from(1 - eta)),
            )
        };
        let (kept, lost) = transmittances.map(both).unzip();
        Self { kept, lost }
    }

    /// The chance of that many photons for each group, as a share of the largest.
    pub fn shares<T: Real>(&self, Dimmed { arrived, sent }: &Dimmed) -> Vec<T> {
        // A single term's factor is common to all groups.
        let ways = |(m, p): &(u64, Rational)| match sent.len() {
            1 => Rational::from(1),
            _ => p.clone() * Integer::from(*m).binomial(*arrived as u32),
        };
        let ways: Vec<Rational> = sent.iter().map(ways).collect();
        let chance = |(kept, lost): (&Float, &Float)| {
            let terms = sent
                .iter()
                .zip(&ways)
                .map(|((m, _), ways)| lost.clone().pow(m - arrived) * ways);
            terms.fold(Float::new(T::BITS), |sum, term| sum + term) * kept.clone().pow(*arrived)
        };
        let chances: Vec<Float> = self.kept.iter().zip(&self.lost).map(chance).collect();
        let largest = chances
            .iter()
            .fold(Float::new(T::BITS), |largest, chance| largest.max(chance));
        let share = |chance: Float| {
            if chance.is_zero() {
                T::zero()
            } else {
                T::from_float(&(chance / &largest))
            }
        };
        chances.into_iter().map(share).collect()
    }

    /// The exponent of the overlap of two coherent states, for each photon that is sent, given k − 1.
    pub fn exponent<T: Real>(
        &self,
        i: usize,
        j: usize,
        offset: num_complex::Complex<T>,
    ) -> num_complex::Complex<T> {
        let [a, b] = [i, j].map(|x| T::from_float(&self.kept[x]).sqrt());
        offset.scale(a * b) - (a - b) * (a - b) * T::of(0.5)
    }

    /// The chance of each group to lose l of m photons, for l = 0, 1, … below `sectors`.
    pub fn losses<T: Real>(&self, sent: u64, sectors: u64) -> Vec<Vec<T>> {
        let of_group = |(kept, lost): (&Float, &Float)| {
            if kept.is_zero() {
                return (0..sectors)
                    .map(|l| T::count(usize::from(l == sent)))
                    .collect();
            }
            let (odds, mut chance) = (lost.clone() / kept, kept.clone().pow(sent));
            let step = |l: u64| {
                let this = T::from_float(&chance);
                chance *= &odds;
                chance *= sent.saturating_sub(l);
                chance /= l + 1;
                this
            };
            (0..sectors).map(step).collect()
        };
        self.kept.iter().zip(&self.lost).map(of_group).collect()
    }

    /// Whether the checker knows an entry, whose overlap has this modulus, never to rise again from so many photons on.
    pub fn falls(&self, (i, j): (usize, usize), modulus: f64, sent: u64, lost: u64) -> bool {
        let transmitted = (self.kept[i].to_f64() * self.kept[j].to_f64()).sqrt() * modulus;
        lost == 0
            || self.lost[i].is_zero()
            || self.lost[j].is_zero()
            || (sent + 1) as f64 * (1.0 - transmitted) >= lost as f64 + SPARE_PHOTONS
    }
}

/// The states of a Gram matrix, which arrive with these chances.
pub fn dimmed<T: Real>(gram: &Mat<T>, chances: &[T]) -> Mat<T> {
    let roots: Vec<T> = chances.iter().map(|chance| chance.sqrt()).collect();
    scaled(gram, |i, j| roots[i] * roots[j])
}
