//! The region in which a swept curve is proved to lie, as something to draw.

use super::{Quantity, Sweep};
use crate::prove::Bound;
use modecert_model::{Probe, Task};
use modecert_plot::{Axis, Chart, Figure, LineStyle, Marker, Panel, Series, Shape};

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

impl Sweep {
    fn samples(&self) -> Vec<Sample> {
        let sample = |(value, bound): (&modecert_model::Fraction, &Bound)| {
            let (x, statement) = (value.value().to_f64(), bound.problem().statement());
            let slope = bound.line().and_then(|line| match self.quantity {
                Quantity::Reference => Some(line.reference_slope.as_ref()?.value().to_f64()),
                Quantity::Energy | Quantity::EnergyPerPulse => Some(
                    line.slope.value().to_f64() * statement.nbar.as_ref()?.value().to_f64() / x,
                ),
                _ => None,
            });
            // With no idler the receiver cannot know which of two probes was sent, so a chord may not be reached.
            let concave = statement.probe == Probe::Best
                && !bound.has_two_problems()
                && self.quantity != Quantity::Transmittance;
            // An upper bound of 1 may lie below its line, which then says nothing from this point.
            let (lower, upper) = (bound.ends().0.to_f64(), bound.ends().1.to_f64());
            Sample {
                x,
                lower,
                upper,
                slope: slope.filter(|_| upper < 1.0),
                concave,
            }
        };
        let mut samples: Vec<Sample> = self.proved().map(sample).collect();
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        samples
    }

    /// The lower and the upper bound at each sample.
    pub fn edges(&self) -> (Points, Points) {
        self.samples()
            .iter()
            .map(|s| ((s.x, s.lower), (s.x, s.upper)))
            .unzip()
    }

    /// Edges that hold between the samples too: lines from above and chords from below, or failing those,
    /// the fact that the optimum never falls as the quantity grows.
    pub fn band(&self) -> (Points, Points) {
        let samples = self.samples();
        let warp = |x: f64| if self.is_log { x.ln() } else { x };
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for [a, b] in samples.array_windows().filter(|[a, b]| a.x < b.x) {
            let span = warp(samples[samples.len() - 1].x) - warp(samples[0].x);
            let steps = ((warp(b.x) - warp(a.x)) / span * RESOLUTION as f64).ceil();
            for step in 0..=steps as usize {
                let at = warp(a.x) + (warp(b.x) - warp(a.x)) * step as f64 / steps;
                let x = if self.is_log { at.exp() } else { at };
                let rise = if a.concave && b.concave {
                    (b.lower - a.lower) * (x - a.x) / (b.x - a.x)
                } else {
                    0.0
                };
                let lines = [a, b]
                    .into_iter()
                    .filter_map(|s| Some(s.upper + s.slope? * (x - s.x)));
                lower.push((x, a.lower + rise));
                upper.push((x, lines.fold(b.upper, f64::min)));
            }
        }
        (lower, upper)
    }

    pub fn axis(&self) -> Axis {
        if self.is_log {
            Axis::log(self.quantity.names().2)
        } else {
            Axis::linear(self.quantity.names().2)
        }
    }

    /// The plot of the `sweep` command.
    pub fn figure(&self) -> Figure {
        let series = |label: &str, shape| Series {
            label: Some(label.into()),
            colour: 0,
            shape,
        };
        let (lower, upper) = self.edges();
        let mut all = Vec::new();
        // Nothing is known of the optimum between two overlaps.
        if self.quantity != Quantity::Overlap {
            let (lower, upper) = self.band();
            all.push(series(
                "proved band",
                Shape::Band {
                    lower,
                    upper,
                    style: LineStyle::Solid,
                },
            ));
        }
        if lower
            .iter()
            .zip(&upper)
            .any(|(low, high)| high.1 - low.1 > 1e-3)
        {
            all.push(series(
                "upper bounds",
                Shape::Markers {
                    points: upper,
                    marker: Marker::Cross,
                },
            ));
            all.push(series(
                "lower bounds",
                Shape::Markers {
                    points: lower,
                    marker: Marker::Circle,
                },
            ));
        } else {
            all.push(series(
                "certified points",
                Shape::Markers {
                    points: lower,
                    marker: Marker::Circle,
                },
            ));
        }
        let task = self.proved().next().map_or(Task::MinError, |(_, bound)| {
            bound.problem().statement().task
        });
        let chart = Chart {
            title: String::new(),
            x: self.axis(),
            y: Axis::linear(success(task)),
            series: all,
        };
        Figure {
            panels: vec![Panel::Chart(chart)],
            columns: 1,
        }
    }
}

/// The label of an axis that shows the optimum.
pub fn success(task: Task) -> &'static str {
    if task == Task::MinError {
        "guessing probability"
    } else {
        "unambiguous success probability"
    }
}

#[cfg(test)]
mod tests {
    use crate::progress::Progress;
    use crate::sweep::{Quantity, Range, Sweep};
    use crate::{Question, Scenario, Task};

    #[test]
    fn the_band_holds_the_curve_between_the_samples() {
        let helstrom = |overlap: f64| (1.0 + (1.0 - overlap * overlap).sqrt()) / 2.0;
        type Curve<'a> = &'a dyn Fn(f64) -> f64;
        let curves: [(&str, Curve, f64); 2] = [
            ("best", &|nbar| helstrom(1.0 - 0.6 * nbar), 0.025),
            ("coherent", &|nbar| helstrom((-0.6 * nbar).exp()), 0.2),
        ];
        for (probe, curve, widest) in curves {
            let question = Question::new("two:0.4", Scenario::Channel, Task::MinError)
                .unwrap()
                .probe(probe)
                .unwrap();
            let range = Range::parse("nbar", "0.01:0.9:log:7").unwrap();
            let (lower, upper) =
                Sweep::run(&question, Quantity::Energy, range, &Progress::silent()).band();
            assert!(lower.len() > 500);
            for ((nbar, low), (_, high)) in lower.into_iter().zip(upper) {
                assert!(
                    low <= curve(nbar) && curve(nbar) <= high,
                    "{probe} at {nbar}"
                );
                assert!(high - low < widest, "{probe} at {nbar}");
            }
        }
    }
}
