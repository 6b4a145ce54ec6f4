//! The mean photon number of each Gaussian state.

use modecert_model::{GaussianStates, Moments, Problem, limits};

/// Those of one state, in all its modes together.
pub struct Photons {
    pub sent: f64,
    /// Behind the loss and the thermal noise.
    pub arriving: f64,
}

/// Empty unless the problem is about Gaussian states.
pub fn of(problem: &Problem) -> Vec<Photons> {
    let bits = limits::LEAST_PRECISION;
    let mean = |moments: Moments| moments.photons(bits).lo().to_f64().max(0.0);
    let each = |states: &GaussianStates| {
        let photons = |x: usize| {
            Some(Photons {
                sent: mean(states.states[x].moments(bits).ok()?),
                arriving: mean(states.arriving(x, bits).ok()?),
            })
        };
        (0..states.states.len()).map(photons).collect()
    };
    problem
        .statement()
        .modes
        .gaussian()
        .and_then(each)
        .unwrap_or_default()
}
