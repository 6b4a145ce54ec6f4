//! Variables that must stay positive, each paired with its multiplier.

use modecert_linalg::{Real, largest};

/// The complementarity of every pair at the start. Values are probabilities, so this is near the size of the first gap.
pub const START: f64 = 0.1;

/// Variables x ≥ 0, their multipliers z ≥ 0, and a direction for both.
pub struct Pairs<T> {
    pub x: Vec<T>,
    pub z: Vec<T>,
    dx: Vec<T>,
    dz: Vec<T>,
    /// Where z would go if x stood still.
    pub pull: Vec<T>,
}

impl<T: Real> Pairs<T> {
    pub fn centred(x: Vec<T>) -> Self {
        let zeros = vec![T::zero(); x.len()];
        Self {
            z: x.iter().map(|&x| T::of(START) / x).collect(),
            x,
            dx: zeros.clone(),
            dz: zeros.clone(),
            pull: zeros,
        }
    }

    pub fn aim(&mut self, target: T, correct: bool) {
        let second = |i: usize| {
            if correct {
                self.dx[i] * self.dz[i]
            } else {
                T::zero()
            }
        };
        self.pull = (0..self.x.len())
            .map(|i| (target - second(i)) / self.x[i])
            .collect();
    }

    /// Takes a direction for x, and gives the inverse of the longest step that keeps x and z positive.
    pub fn direct(&mut self, dx: Vec<T>) -> T {
        self.dz = (0..dx.len())
            .map(|i| self.pull[i] - self.z[i] - self.z[i] * dx[i] / self.x[i])
            .collect();
        self.dx = dx;
        largest((0..self.x.len()).flat_map(|i| [-self.dx[i] / self.x[i], -self.dz[i] / self.z[i]]))
    }

    pub fn complementarity(&self, step: T) -> T {
        (0..self.x.len())
            .map(|i| (self.x[i] + step * self.dx[i]) * (self.z[i] + step * self.dz[i]))
            .sum()
    }

    pub fn advance(&mut self, step: T) {
        self.x
            .iter_mut()
            .zip(&self.dx)
            .for_each(|(x, &dx)| *x += step * dx);
        self.z
            .iter_mut()
            .zip(&self.dz)
            .for_each(|(z, &dz)| *z += step * dz);
    }
}
