//! A sweep as a figure.

use super::Sweep;
use super::band::Points;
use crate::error::{Error, Result};
use modecert_plot::{Axis, Chart, Figure, LineStyle, Marker, Panel, Series, Shape};
use rug::Rational;

/// Bounds that are further apart than this get a marker each.
const VISIBLE_WIDTH: f64 = 1e-3;
/// On a logarithmic axis, so do those of a larger ratio.
const VISIBLE_RATIO: f64 = 1.05;
/// There a bound of 0 is drawn this many times below the least other one.
const ZERO_BELOW: f64 = 10.0;

impl Sweep {
    /// The points and the proved band as SVG.
    pub fn svg(&self) -> Result<String> {
        self.figure().to_svg().map_err(Error::input)
    }

    /// The same as PDF.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        self.figure().to_pdf().map_err(Error::input)
    }

    /// The lower and the upper bound at each sample, from left to right.
    pub(crate) fn edges(&self) -> (Points, Points) {
        self.edges_of(|(lower, upper)| (lower.to_f64(), upper.to_f64()))
    }

    fn edges_of(&self, shown: impl Fn((&Rational, &Rational)) -> (f64, f64)) -> (Points, Points) {
        let mut points: Vec<_> = self
            .proved()
            .map(|(x, bound)| (x.value().to_f64(), shown(bound.ends())))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
            .into_iter()
            .map(|(x, (lower, upper))| ((x, lower), (x, upper)))
            .unzip()
    }

    pub(crate) fn axis(&self) -> Axis {
        if self.is_log {
            Axis::log(self.quantity.label())
        } else {
            Axis::linear(self.quantity.label())
        }
    }

    pub(crate) fn figure(&self) -> Figure {
        let is_visible = |lower, upper| upper - lower > VISIBLE_WIDTH;
        self.figure_of(
            self.edges(),
            self.band(),
            Axis::linear(self.label()),
            is_visible,
        )
    }

    /// 1 − P, on a logarithmic axis. A bound of 0 lies at the foot of that.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only the command draws it")
    )]
    pub(crate) fn failure_figure(&self) -> Figure {
        let edges = self.edges_of(|ends| {
            let (lower, upper) = crate::report::failure(ends);
            (lower.value().to_f64(), upper.value().to_f64())
        });
        let heights = || edges.0.iter().chain(&edges.1).map(|&(_, y)| y);
        let foot = heights().filter(|&y| y > 0.0).fold(1.0, f64::min) / ZERO_BELOW;
        let top =
            (modecert_linalg::largest(heights()) * ZERO_BELOW.sqrt()).clamp(foot * ZERO_BELOW, 1.0);
        let raised = |(lower, upper): (Points, Points)| {
            let [lower, upper] = [lower, upper]
                .map(|edge| edge.into_iter().map(|(x, y)| (x, y.max(foot))).collect());
            (lower, upper)
        };
        let axis = Axis::log(format!("1 − {}", self.label())).with_range(foot, top);
        self.figure_of(
            raised(edges),
            raised(self.failure_band()),
            axis,
            |lower, upper| upper > lower * VISIBLE_RATIO,
        )
    }

    fn figure_of(
        &self,
        (lower, upper): (Points, Points),
        band: (Points, Points),
        y: Axis,
        is_visible: fn(f64, f64) -> bool,
    ) -> Figure {
        let series = |label: &str, shape| Series {
            label: Some(label.into()),
            colour: 0,
            shape,
        };
        let mut all = Vec::new();
        if !band.0.is_empty() {
            let (lower, upper) = band;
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
            .any(|(low, high)| is_visible(low.1, high.1))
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
        let chart = Chart {
            title: String::new(),
            x: self.axis(),
            y,
            series: all,
        };
        Figure {
            panels: vec![Panel::Chart(chart)],
            columns: 1,
            caption: self.caveats(),
        }
    }
}
