//! A sweep as a figure.

use super::Sweep;
use super::band::Points;
use crate::error::{Error, Result};
use modecert_plot::{Axis, Chart, Figure, LineStyle, Marker, Panel, Series, Shape};

/// Bounds that are further apart than this get a marker each.
const VISIBLE_WIDTH: f64 = 1e-3;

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
        let mut points: Vec<_> = self
            .proved()
            .map(|(x, bound)| (x.value().to_f64(), bound.ends()))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
            .into_iter()
            .map(|(x, (lower, upper))| ((x, lower.to_f64()), (x, upper.to_f64())))
            .unzip()
    }

    pub(crate) fn axis(&self) -> Axis {
        if self.is_log {
            Axis::log(self.quantity.label())
        } else {
            Axis::linear(self.quantity.label())
        }
    }

    fn figure(&self) -> Figure {
        let series = |label: &str, shape| Series {
            label: Some(label.into()),
            colour: 0,
            shape,
        };
        let (lower, upper) = self.edges();
        let mut all = Vec::new();
        let band = self.band();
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
            .any(|(low, high)| high.1 - low.1 > VISIBLE_WIDTH)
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
            y: Axis::linear(self.label()),
            series: all,
        };
        Figure {
            panels: vec![Panel::Chart(chart)],
            columns: 1,
            caption: self.caveats(),
        }
    }
}
