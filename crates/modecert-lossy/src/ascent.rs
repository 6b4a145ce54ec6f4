//! Limited-memory BFGS ascent on complex vectors, taken as real ones of twice the length.

use std::collections::VecDeque;

use modecert_linalg::matrix::real_dot;
use num_complex::Complex64;

use crate::work::{self, Meter};

/// The objectives are flat in many directions, so a long memory pays for itself.
const MEMORY: usize = 60;
/// Progress comes in bursts, so it is judged over this many steps.
const WINDOW: usize = 8;
/// The passes over the variables that a step takes, beside one for each secant.
const PASSES_PER_STEP: usize = 10;
const TRIALS_PER_STEP: usize = 20;
/// The constants of the weak Wolfe conditions, which also cope with the kinks of a trace norm.
const SUFFICIENT_RISE: f64 = 1e-4;
const SUFFICIENT_FLATTENING: f64 = 0.9;

/// A value and its gradient ∂/∂Re + i ∂/∂Im, which is the gradient for the inner product Re x†y.
pub(crate) struct Slope {
    pub(crate) value: f64,
    pub(crate) gradient: Vec<Complex64>,
    /// What they cost, in the units of [`work`].
    pub(crate) work: usize,
}

/// When to stop climbing.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The least gain over [`WINDOW`] steps that counts as progress.
    pub(crate) tolerance: f64,
    /// The most evaluations.
    pub(crate) evaluations: usize,
    /// No evaluation begins once this much work is spent.
    pub(crate) work: usize,
}

/// One step s, the fall y of the gradient along it, and their inner product.
struct Secant {
    s: Vec<Complex64>,
    y: Vec<Complex64>,
    sy: f64,
}

/// Climbs from `x`, and returns the last point with its value. The objective is `None` where it is
/// not defined, and so is the result if `x` is such a point.
pub(crate) fn ascend(
    objective: impl Fn(&[Complex64]) -> Option<Slope>,
    mut x: Vec<Complex64>,
    effort: Effort,
    meter: &Meter,
) -> Option<(Vec<Complex64>, f64)> {
    let objective = |x: &[Complex64]| {
        modecert_linalg::stop::checkpoint();
        objective(x)
            .inspect(|at| meter.charge(at.work))
            .filter(|at| at.value.is_finite() && at.gradient.iter().all(|g| g.is_finite()))
    };
    let mut here = objective(&x)?;
    let mut left = effort;
    let mut secants = VecDeque::new();
    let mut values = vec![here.value];
    loop {
        let direction = direction(&secants, &here.gradient);
        let recursion = work::pass(x.len() * (secants.len() + PASSES_PER_STEP));
        meter.charge(recursion);
        left.work = left.work.saturating_sub(recursion);
        let Some((next, there)) = line_search(objective, &x, &here, &direction, &mut left) else {
            break;
        };
        let (s, y) = (
            shifted(&next, -1.0, &x),
            shifted(&here.gradient, -1.0, &there.gradient),
        );
        let sy = real_dot(&s, &y);
        if sy > 0.0 {
            if secants.len() == MEMORY {
                secants.pop_front();
            }
            secants.push_back(Secant { s, y, sy });
        }
        (x, here) = (next, there);
        if values
            .iter()
            .nth_back(WINDOW - 1)
            .is_some_and(|old| here.value - old < effort.tolerance)
        {
            break;
        }
        values.push(here.value);
    }
    Some((x, here.value))
}

/// The two-loop recursion: the gradient times the estimate of the inverse curvature.
fn direction(secants: &VecDeque<Secant>, gradient: &[Complex64]) -> Vec<Complex64> {
    let mut d = gradient.to_vec();
    let mut alphas = Vec::with_capacity(secants.len());
    for Secant { s, y, sy } in secants.iter().rev() {
        let alpha = real_dot(s, &d) / sy;
        add(&mut d, -alpha, y);
        alphas.push(alpha);
    }
    let scale = secants
        .back()
        .map_or(0.5, |last| last.sy / real_dot(&last.y, &last.y));
    d.iter_mut().for_each(|d| *d *= scale);
    for (Secant { s, y, sy }, alpha) in secants.iter().zip(alphas.iter().rev()) {
        let beta = real_dot(y, &d) / sy;
        add(&mut d, alpha - beta, s);
    }
    d
}

/// A higher point along `direction`, which meets the Wolfe conditions unless the trials ran out.
fn line_search(
    objective: impl Fn(&[Complex64]) -> Option<Slope>,
    x: &[Complex64],
    here: &Slope,
    direction: &[Complex64],
    left: &mut Effort,
) -> Option<(Vec<Complex64>, Slope)> {
    let rate = real_dot(&here.gradient, direction);
    // Every variable is of order 1, so a longer step leaves the region that the secants describe.
    let longest = real_dot(direction, direction).sqrt().recip();
    let (mut low, mut high, mut step) = (0.0, f64::INFINITY, longest.min(1.0));
    let mut best = None;
    for _ in 0..TRIALS_PER_STEP {
        let visible = step * rate > f64::EPSILON * here.value.abs();
        if left.evaluations == 0 || left.work == 0 || !visible {
            break;
        }
        let next = shifted(x, step, direction);
        let trial = objective(&next);
        left.evaluations -= 1;
        left.work = left
            .work
            .saturating_sub(trial.as_ref().unwrap_or(here).work);
        match trial.filter(|there| there.value >= here.value + SUFFICIENT_RISE * step * rate) {
            Some(there) => {
                let flattened =
                    real_dot(&there.gradient, direction) <= SUFFICIENT_FLATTENING * rate;
                best = Some((next, there));
                if flattened || step >= longest {
                    break;
                }
                low = step;
            }
            None => high = step,
        }
        step = if high.is_finite() {
            low + (high - low) / 3.0
        } else {
            longest.min(8.0 * step)
        };
    }
    best
}

fn add(x: &mut [Complex64], factor: f64, d: &[Complex64]) {
    x.iter_mut().zip(d).for_each(|(x, d)| *x += d * factor);
}

fn shifted(x: &[Complex64], factor: f64, d: &[Complex64]) -> Vec<Complex64> {
    x.iter().zip(d).map(|(x, d)| x + d * factor).collect()
}
