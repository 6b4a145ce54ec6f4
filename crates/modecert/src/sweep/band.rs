//! The region in which a swept curve is proved to lie, as something to draw.

use super::{Quantity, Sweep};
use crate::bound::Bound;
use modecert_model::{Fraction, Limit, Probe, StatedTask, Statement};
use rug::Rational;

/// Abscissas at which the band is drawn between the first and the last sample.
const RESOLUTION: usize = 600;

pub type Points = Vec<(f64, f64)>;

struct Sample {
    x: f64,
    lower: f64,
    upper: f64,
    /// How fast the line above the curve rises along the swept quantity.
    slope: Option<f64>,
    /// Whether the curve is concave, so that chords lie below it.
    concave: bool,
}

/// The straight line through a point.
#[derive(Clone, Copy)]
struct Ray {
    x: f64,
    y: f64,
    slope: f64,
}

impl Ray {
    fn at(self, x: f64) -> f64 {
        self.y + self.slope * (x - self.x)
    }

    /// Where it meets another. That is not finite for a parallel one.
    fn meets(self, other: Self) -> f64 {
        self.x + (other.at(self.x) - self.y) / (self.slope - other.slope)
    }
}

/// The lines that lie above the curve between two samples: their own, and the level of the higher.
fn roofs(a: &Sample, b: &Sample, higher: &Sample) -> Vec<Ray> {
    let ray = |sample: &Sample, slope| Ray {
        x: sample.x,
        y: sample.upper,
        slope,
    };
    let own = [a, b]
        .into_iter()
        .filter_map(|sample| Some(ray(sample, sample.slope?)));
    own.chain([ray(higher, 0.0)]).collect()
}

impl Sweep {
    /// How fast the bound of a sample's own proof rises along the swept quantity.
    fn slope(&self, x: f64, bound: &Bound) -> Option<f64> {
        let float = |value: &Fraction| value.value().to_f64();
        let price = bound
            .verdict()
            .certificate()
            .proof
            .upper
            .multiplier
            .as_ref()
            .map(float);
        match self.quantity {
            Quantity::Energy | Quantity::EnergyPerPulse => Some(
                float(&bound.line()?.slope) * float(bound.problem().statement().nbar.as_ref()?) / x,
            ),
            Quantity::Reference => bound.line()?.reference_slope.as_ref().map(float),
            Quantity::MaxError | Quantity::FalseAlarm => price,
            Quantity::Inconclusive => Some(-price?),
            Quantity::Transmittance
            | Quantity::Overlap
            | Quantity::Thermal
            | Quantity::PhaseNoise => None,
        }
    }

    /// Whether the strategies of two samples can be mixed, which makes the curve concave.
    fn is_concave(&self, bound: &Bound) -> bool {
        // With no idler the receiver cannot know which of two probes was sent.
        !bound.has_two_problems()
            && match self.quantity {
                Quantity::Energy | Quantity::EnergyPerPulse | Quantity::Reference => {
                    bound.problem().statement().probe == Some(Probe::Best)
                }
                Quantity::MaxError | Quantity::Inconclusive | Quantity::FalseAlarm => true,
                Quantity::Transmittance
                | Quantity::Overlap
                | Quantity::Thermal
                | Quantity::PhaseNoise => false,
            }
    }

    /// The bounds are taken from the `origin` before they are rounded, so that they keep their digits near it.
    fn samples(&self, origin: u32) -> Vec<Sample> {
        let sample = |(value, bound): (&Fraction, &Bound)| {
            let x = value.value().to_f64();
            let (lower, upper) = bound.ends();
            // An upper bound of 1 may lie below its line, which then says nothing from this point.
            let slope = self.slope(x, bound).filter(|_| *upper < 1);
            Sample {
                x,
                lower: Rational::from(lower - origin).to_f64(),
                upper: Rational::from(upper - origin).to_f64(),
                slope,
                concave: self.is_concave(bound),
            }
        };
        let mut samples: Vec<Sample> = self.proved().map(sample).collect();
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        samples
    }

    /// A lower and an upper edge that hold between the samples too: lines from above and chords from below, or failing
    /// those, the fact that the optimum moves only one way as the quantity grows. Between overlaps nothing is known,
    /// and both are empty.
    pub fn band(&self) -> (Points, Points) {
        self.band_from(0)
    }

    /// The same for 1 − P.
    pub fn failure_band(&self) -> (Points, Points) {
        let negated = |edge: Points| edge.into_iter().map(|(x, y)| (x, -y)).collect();
        let (lower, upper) = self.band_from(1);
        (negated(upper), negated(lower))
    }

    fn band_from(&self, origin: u32) -> (Points, Points) {
        let samples = self.samples(origin);
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        let Some(helps) = self.quantity.helps() else {
            return (lower, upper);
        };
        for [a, b] in samples.array_windows().filter(|[a, b]| a.x < b.x) {
            let (low, high) = if helps { (a, b) } else { (b, a) };
            let roofs = roofs(a, b, high);
            let whole = self.warp(samples[samples.len() - 1].x) - self.warp(samples[0].x);
            let mut places = self.grid(a.x, b.x, whole);
            // A straight stroke past the corner where two roofs meet would cut into the band.
            let corners = roofs.iter().flat_map(|p| roofs.iter().map(|q| p.meets(*q)));
            places.extend(corners.filter(|&x| a.x < x && x < b.x));
            places.sort_by(f64::total_cmp);
            let slope = if a.concave && b.concave {
                (b.lower - a.lower) / (b.x - a.x)
            } else {
                0.0
            };
            let floor = Ray {
                x: low.x,
                y: low.lower,
                slope,
            };
            for x in places {
                lower.push((x, floor.at(x)));
                upper.push((
                    x,
                    roofs
                        .iter()
                        .map(|roof| roof.at(x))
                        .fold(high.upper, f64::min),
                ));
            }
        }
        (lower, upper)
    }

    /// The position of a value along the axis.
    fn warp(&self, x: f64) -> f64 {
        if self.is_log { x.ln() } else { x }
    }

    /// Values from a to b, both included, as close together as the `whole` length of the axis asks.
    fn grid(&self, a: f64, b: f64, whole: f64) -> Vec<f64> {
        let (start, length) = (self.warp(a), self.warp(b) - self.warp(a));
        let steps = (length / whole * RESOLUTION as f64).ceil();
        let positions = (0..=steps as usize).map(|step| start + length * step as f64 / steps);
        positions
            .map(|at| if self.is_log { at.exp() } else { at })
            .collect()
    }
}

/// The label of an axis that shows the optimum of a task with no limit.
pub fn success(task: impl Into<StatedTask>) -> &'static str {
    match task.into() {
        StatedTask::MinError => "guessing probability",
        StatedTask::Unambiguous => "unambiguous success probability",
        StatedTask::Exclude => "exclusion probability",
        StatedTask::Rewards(_) => "mean reward",
    }
}

/// The same for any problem.
pub(super) fn optimum(statement: &Statement) -> &'static str {
    match (&statement.limit, &statement.task) {
        (Some(Limit::FalseAlarm(_)), _) => "detection probability",
        (Some(Limit::MaxError(_) | Limit::Inconclusive(_)), StatedTask::MinError) => {
            "probability of a right answer"
        }
        (Some(Limit::MaxError(_) | Limit::Inconclusive(_)) | None, task) => success(task.clone()),
    }
}
