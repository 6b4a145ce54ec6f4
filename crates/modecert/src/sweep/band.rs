//! The region in which a swept curve is proved to lie, as something to draw.

use super::{Quantity, Sweep};
use crate::bound::Bound;
use crate::report::caveats;
use modecert_model::{Fraction, Goal, Limit, Probe, Statement};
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
            .verdict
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
            Quantity::Transmittance | Quantity::Overlap => None,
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
                Quantity::Transmittance | Quantity::Overlap => false,
            }
    }

    fn samples(&self) -> Vec<Sample> {
        let sample = |(value, bound): (&Fraction, &Bound)| {
            let x = value.value().to_f64();
            let (lower, upper) = (bound.ends().0.to_f64(), bound.ends().1.to_f64());
            // An upper bound of 1 may lie below its line, which then says nothing from this point.
            let slope = self.slope(x, bound).filter(|_| upper < 1.0);
            Sample {
                x,
                lower,
                upper,
                slope,
                concave: self.is_concave(bound),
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
    /// the fact that the optimum moves only one way as the quantity grows.
    pub fn band(&self) -> (Points, Points) {
        let samples = self.samples();
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for [a, b] in samples.array_windows().filter(|[a, b]| a.x < b.x) {
            let (low, high) = if self.quantity == Quantity::Inconclusive {
                (b, a)
            } else {
                (a, b)
            };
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

    pub fn axis(&self) -> Axis {
        if self.is_log {
            Axis::log(self.quantity.label())
        } else {
            Axis::linear(self.quantity.label())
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
        let first = self.proved().next().map(|(_, bound)| bound);
        let optimum = first.map_or("", |bound| optimum(bound.problem().statement()));
        let chart = Chart {
            title: String::new(),
            x: self.axis(),
            y: Axis::linear(optimum),
            series: all,
        };
        let caption = first.map(|bound| caveats(bound.verdict.validity(), &bound.notes));
        Figure {
            panels: vec![Panel::Chart(chart)],
            columns: 1,
            caption: caption.unwrap_or_default(),
        }
    }
}

/// The label of an axis that shows the optimum of a task with no limit.
pub fn success(task: impl Into<Goal>) -> &'static str {
    match task.into() {
        Goal::MinError => "guessing probability",
        Goal::Unambiguous => "unambiguous success probability",
        Goal::Exclude => "exclusion probability",
        _ => "mean reward",
    }
}

/// The same for any problem.
fn optimum(statement: &Statement) -> &'static str {
    match (&statement.limit, &statement.task) {
        (Some(Limit::FalseAlarm(_)), _) => "detection probability",
        (Some(_), Goal::MinError) => "probability of a right answer",
        (_, task) => success(task.clone()),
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
            let (lower, upper) = Sweep::run(
                &question.settings,
                Quantity::Energy,
                range,
                &Progress::silent(),
            )
            .band();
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

    /// The optimum is min(2n̄, 1), so its corner lies where the first sample's line meets the level 1.
    #[test]
    fn the_drawn_edge_passes_over_a_corner_of_the_curve() {
        let question = Question::new("psk:2", Scenario::Channel, Task::Unambiguous).unwrap();
        let range = Range::parse("nbar", "0.1,97").unwrap();
        let (_, upper) = Sweep::run(
            &question.settings,
            Quantity::Energy,
            range,
            &Progress::silent(),
        )
        .band();
        let [a, b] = upper
            .array_windows()
            .find(|[a, b]| a.0 <= 0.5 && 0.5 < b.0)
            .unwrap();
        assert!(a.1 + (b.1 - a.1) * (0.5 - a.0) / (b.0 - a.0) >= 1.0 - 1e-12);
    }
}
