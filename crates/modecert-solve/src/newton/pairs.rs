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

    /// Sets out on a new direction.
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
        self.dx.fill(T::zero());
    }

    /// Keeps the present direction, so that the next one is a correction to it.
    pub fn refine(&mut self) {
        self.pull = self
            .z
            .iter()
            .zip(&self.dz)
            .map(|(&z, &dz)| z + dz)
            .collect();
    }

    /// Where a whole step would take x.
    pub fn target(&self) -> Vec<T> {
        self.x
            .iter()
            .zip(&self.dx)
            .map(|(&x, &dx)| x + dx)
            .collect()
    }

    /// Adds to the direction of x, and gives the inverse of the longest step that keeps x and z positive.
    pub fn direct(&mut self, change: &[T]) -> T {
        for (i, &change) in change.iter().enumerate() {
            self.dz[i] = self.pull[i] - self.z[i] - self.z[i] * change / self.x[i];
            self.dx[i] += change;
        }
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
