//! Binomial and Poisson weights, kept only where they matter.

use modecert_linalg::Real;
use rug::Rational;

/// The weights of the numbers `start`, `start` + 1, …, with sum 1.
#[derive(Clone)]
pub struct Window<T> {
    pub start: u64,
    pub weights: Vec<T>,
}

impl<T: Real> Window<T> {
    pub fn point(n: u64) -> Self {
        Self {
            start: n,
            weights: vec![T::one()],
        }
    }

    /// Successes in m trials.
    pub fn binomial(m: u64, chance: &Rational, floor: T) -> Self {
        if *chance == 0 || *chance == 1 {
            return Self::point(if *chance == 0 { 0 } else { m });
        }
        let odds = T::exact(&(chance / Rational::from(1 - chance)));
        let mode = ((chance.to_f64() * (m + 1) as f64) as u64).min(m);
        Self::spread(mode, floor, |n| {
            odds * T::of((m - n) as f64) / T::of((n + 1) as f64)
        })
    }

    pub fn poisson(mean: &Rational, floor: T) -> Self {
        let rate = T::exact(mean);
        Self::spread(mean.to_f64() as u64, floor, |n| {
            rate / T::of((n + 1) as f64)
        })
    }

    /// Works outward from the mode, where nothing underflows. `ratio(n)` is the weight of n + 1 over that of n.
    fn spread(mode: u64, floor: T, ratio: impl Fn(u64) -> T) -> Self {
        let (mut start, mut weights) = (mode, vec![T::one()]);
        while let Some(next) = (start > 0)
            .then(|| weights[weights.len() - 1] / ratio(start - 1))
            .filter(|&w| w > floor)
        {
            weights.push(next);
            start -= 1;
        }
        weights.reverse();
        loop {
            let last = weights.len() - 1;
            match weights[last] * ratio(start + last as u64) {
                next if next > floor => weights.push(next),
                _ => break,
            }
        }
        let total: T = weights.iter().copied().sum();
        Self {
            start,
            weights: weights.into_iter().map(|w| w / total).collect(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, T)> + '_ {
        (self.start..).zip(self.weights.iter().copied())
    }

    pub fn at(&self, n: u64) -> T {
        n.checked_sub(self.start)
            .and_then(|i| self.weights.get(i as usize))
            .copied()
            .unwrap_or(T::zero())
    }

    /// One past the last number.
    pub fn end(&self) -> u64 {
        self.start + self.weights.len() as u64
    }
}
