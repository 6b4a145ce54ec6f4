//! The coherent probe, as a lower bound on the best one.

use super::channel::Channel;
use super::context::{AnySpace, in_space};
use super::context::{Context, Outcome};
use super::core::Core;
use super::proofs::Proofs;
use super::source::Source;
use crate::error::Error;
use crate::photons::Window;
use crate::setting::Case;
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::certificate::LowerRule;
use modecert_model::{Light, Setting};
use rug::Rational;

/// Up to this mean the probe has every photon number. A brighter one has a lattice of them,
const WHOLE_MEAN: f64 = 2000.0;
/// with so many points in a standard deviation, and so many on each side of the mean.
const POINTS_PER_DEVIATION: f64 = 4.0;
const POINTS_PER_SIDE: u64 = 32;
/// Where photons are counted, each point is a sum of its own, so the lattice starts sooner, and no more than this arrives.
const WHOLE_MEAN_COUNTED: f64 = 100.0;
const MOST_COUNTED: f64 = 1000.0;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let space = context.space::<T, W>(&context.case)?;
    match context.case.setting {
        Setting::Idler(_) | Setting::Lossy(_) | Setting::Unequal { .. } => {
            let steady = space.steady(&context.case.arriving(), T::one())?;
            Ok(context.offer_steady(&space, steady, LowerRule::Coherent))
        }
        Setting::Channel => by_weights(context, space, &Channel),
        Setting::Source(_) => by_weights(context, space, &Source),
        Setting::Reference(_) | Setting::Devices => {
            Ok(Outcome::Declined("this setting takes no fixed probe"))
        }
    }
}

/// Where the checker has no rule for coherent light, solves for its weights as a fixed probe.
fn by_weights<T: Real, W: Real>(
    context: &Context,
    mut space: AnySpace<T, W>,
    core: &impl Core,
) -> Result<Outcome, Error> {
    let (case, accuracy) = (&context.case, space.accuracy());
    let horizon = in_space!(&space, space => space.horizon()) as f64 / 2.0;
    let (most, whole) = match case.counts_photons() {
        true => (
            MOST_COUNTED / case.transmittance().to_f64(),
            WHOLE_MEAN_COUNTED,
        ),
        false => (horizon, WHOLE_MEAN),
    };
    let mean = case
        .nbar()
        .to_f64()
        .min(most)
        .min(modecert_model::limits::PHOTONS as f64 / 2.0);
    // A weight ε is worth √ε.
    let mut weights = poisson(mean, whole, accuracy.margin::<f64>().powi(2));
    // The rounding of a probe takes its first weight for the vacuum.
    if weights[0].0 > 0 {
        weights.insert(0, (0, 0.0));
    }
    let (costs, weights): (Vec<_>, Vec<_>) = weights.into_iter().map(|(n, p)| ([n, 0], p)).unzip();
    let probe = accuracy.probe(&costs, &weights, &case.energy_limits());
    let fixed = Case {
        setting: case.setting.clone(),
        light: Light::Fixed(
            probe
                .iter()
                .map(|w| (w.photons, w.weight.value().clone()))
                .collect(),
        ),
    };
    let restate = |mut proofs: Proofs| {
        proofs.lower.probe.clone_from(&probe);
        proofs
    };
    Ok(Outcome::of(
        &context.solve(&mut space, core, &fixed, &restate)?,
    ))
}

/// Photon numbers with weights in proportion to Poisson's, down to the `floor`. Past a mean of `whole`, a lattice.
fn poisson(mean: f64, whole: f64, floor: f64) -> Vec<(u64, f64)> {
    if mean <= whole {
        return Window::poisson(&Rational::from_f64(mean).unwrap_or_default(), floor)
            .iter()
            .collect();
    }
    let (centre, stride) = (mean as u64, (mean.sqrt() / POINTS_PER_DEVIATION) as u64);
    let first = centre - POINTS_PER_SIDE * stride;
    let weight = |n: u64| (-(n.abs_diff(centre) as f64).powi(2) / (2.0 * mean)).exp();
    let points = (0..=2 * POINTS_PER_SIDE).map(|point| first + point * stride);
    points.map(|n| (n, weight(n))).collect()
}
