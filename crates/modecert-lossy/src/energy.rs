//! Free coordinates for the probes of norm 1 that keep to the energy limit.
//!
//! The coordinates are (z_0, …, z_M, s). The probe is c_n ∝ z_n e^(tn), where the tilt t makes the
//! mean photon number n̄ / (1 + |s|²). The slack s is needed because a probe with a cutoff does not
//! always gain from more energy.

use modecert_linalg::matrix::real_dot;
use num_complex::Complex64;

/// Keeps the mean below the limit through every later rounding.
const MARGIN: f64 = 2e-13;
const MEAN_TOLERANCE: f64 = 1e-14;
const TILT_STEPS: usize = 200;
/// s = 0 is always stationary, so a climb begins beside it.
const FIRST_SLACK: f64 = 1e-3;

/// The coordinates of a probe close to `amplitudes`.
pub(crate) fn coordinates(amplitudes: &[Complex64], nbar: f64) -> Vec<Complex64> {
    let slack = (nbar / mean(amplitudes) - 1.0).max(0.0).sqrt().min(1e3);
    let slack = if slack > FIRST_SLACK {
        slack
    } else {
        FIRST_SLACK
    };
    amplitudes.iter().copied().chain([slack.into()]).collect()
}

/// The mean photon number of amplitudes with any norm.
pub(crate) fn mean(amplitudes: &[Complex64]) -> f64 {
    let moment: f64 = amplitudes
        .iter()
        .enumerate()
        .map(|(n, c)| n as f64 * c.norm_sqr())
        .sum();
    moment / real_dot(amplitudes, amplitudes)
}

/// A feasible probe, with what the chain rule needs.
pub(crate) struct Tilted {
    pub(crate) amplitudes: Vec<Complex64>,
    /// c_n / z_n.
    factors: Vec<f64>,
    /// The gradient of the mean in s, or `None` if the cutoff alone keeps the limit.
    mean_gradient: Option<Complex64>,
}

impl Tilted {
    /// The probe at these coordinates, or `None` if no tilt reaches the mean.
    pub(crate) fn new(coordinates: &[Complex64], nbar: f64) -> Option<Self> {
        let (slack, z) = coordinates.split_last()?;
        if nbar >= z.len() as f64 - 1.0 {
            return Some(Self::at(z, 0.0, None));
        }
        let damping = 1.0 + slack.norm_sqr();
        let target = nbar * (1.0 - MARGIN) / damping;
        let mean_gradient = Some(slack * (-2.0 * target / damping));
        // Newton's method on log mean, which rises with t, inside a bracket.
        let (mut low, mut high, mut t) = (f64::NEG_INFINITY, f64::INFINITY, 0.0_f64);
        for _ in 0..TILT_STEPS {
            let probe = Self::at(z, t, mean_gradient);
            let mean = mean(&probe.amplitudes);
            let excess = (mean / target).ln();
            if excess.abs() <= MEAN_TOLERANCE * (1.0 + t.abs()).min(10.0) {
                return Some(probe);
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let deviation = probe.deviation();
            let reach = 1.0 + t.abs();
            let newton =
                t - (excess * mean / (2.0 * real_dot(&deviation, &deviation))).clamp(-reach, reach);
            t = if low < newton && newton < high {
                newton
            } else {
                low.midpoint(high)
            };
            if !t.is_finite() {
                break;
            }
        }
        None
    }

    fn at(z: &[Complex64], t: f64, mean_gradient: Option<Complex64>) -> Self {
        // Measured from the end that the tilt favours, no factor overflows.
        let origin = if t > 0.0 { z.len() as f64 - 1.0 } else { 0.0 };
        let mut factors: Vec<f64> = (0..z.len())
            .map(|n| (t * (n as f64 - origin)).exp())
            .collect();
        let norm = z
            .iter()
            .zip(&factors)
            .map(|(z, w)| (z * w).norm_sqr())
            .sum::<f64>()
            .sqrt();
        factors.iter_mut().for_each(|w| *w /= norm);
        let amplitudes = z.iter().zip(&factors).map(|(z, w)| z * w).collect();
        Self {
            amplitudes,
            factors,
            mean_gradient,
        }
    }

    /// (n − mean) c_n, which is dc_n/dt.
    fn deviation(&self) -> Vec<Complex64> {
        let mean = mean(&self.amplitudes);
        self.amplitudes
            .iter()
            .enumerate()
            .map(|(n, c)| c * (n as f64 - mean))
            .collect()
    }

    /// Takes a gradient in the amplitudes to the gradient in the coordinates.
    pub(crate) fn pull_back(&self, gradient: &[Complex64]) -> Vec<Complex64> {
        let (c, u) = (&self.amplitudes, self.deviation());
        // The Lagrange multipliers of the norm and of the mean.
        let x = real_dot(gradient, c);
        let y = self
            .mean_gradient
            .map_or(0.0, |_| real_dot(gradient, &u) / real_dot(&u, &u));
        (0..c.len())
            .map(|n| (gradient[n] - c[n] * x - u[n] * y) * self.factors[n])
            .chain([self.mean_gradient.unwrap_or_default() * (y / 2.0)])
            .collect()
    }
}
