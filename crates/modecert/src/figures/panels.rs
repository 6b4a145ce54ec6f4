//! One figure as it is built up: its panels, and the table of everything that they show.

use crate::bound::Bound;
use crate::error::Result;
use crate::progress::Progress;
use crate::question::Question;
use crate::sweep::band::Points;
use crate::sweep::{Quantity, Range, Sweep, table};
use modecert_plot::{Axis, Chart, GREY, LineStyle, Marker, Panel, Series, Shape};

pub struct Panels<'a> {
    coarse: bool,
    pub progress: &'a Progress,
    pub panels: Vec<Panel>,
    pub rows: Vec<Vec<String>>,
}

impl<'a> Panels<'a> {
    pub fn new(coarse: bool, progress: &'a Progress) -> Self {
        let header = ["panel", "series", "x", "lower", "upper", "status"]
            .map(String::from)
            .to_vec();
        Self {
            coarse,
            progress,
            panels: Vec::new(),
            rows: vec![header],
        }
    }

    /// The number of points on a curve.
    pub fn points(&self, fine: usize, coarse: usize) -> usize {
        if self.coarse { coarse } else { fine }
    }

    fn row(&mut self, series: &str, cells: [String; 3], status: &str) {
        let panel = char::from(b'a' + self.panels.len() as u8).to_string();
        self.rows.push(
            [panel, series.into()]
                .into_iter()
                .chain(cells)
                .chain([status.into()])
                .collect(),
        );
    }

    /// Records a proved interval of the next panel.
    pub fn record(&mut self, series: &str, x: impl ToString, bound: &Bound) {
        self.row(
            series,
            [x.to_string(), bound.lower(), bound.upper()],
            "proved",
        );
    }

    /// Records a value of the next panel that is no proved bound. `status` says what it is.
    pub fn record_value(&mut self, series: &str, x: impl ToString, value: f64, status: &str) {
        self.row(
            series,
            [
                x.to_string(),
                format!("{value:.12}"),
                format!("{value:.12}"),
            ],
            status,
        );
    }

    /// Proves and records a curve of the next panel. A figure with a hole in it is an error.
    pub fn sweep(
        &mut self,
        series: &str,
        question: &Question,
        quantity: Quantity,
        range: &str,
    ) -> Result<Sweep> {
        let sweep = Sweep::run(
            &question.written.settings,
            quantity,
            Range::parse(series, range)?,
            self.progress,
        )?;
        for (x, bound) in &sweep.points {
            self.record(
                series,
                table::exact(x),
                bound
                    .as_ref()
                    .map_err(|error| error.clone().at(format!("{series} at {x}")))?,
            );
        }
        Ok(sweep)
    }

    pub fn chart(&mut self, title: &str, x: Axis, y: Axis, series: Vec<Series>) {
        self.panels.push(Panel::Chart(Chart {
            title: title.into(),
            x,
            y,
            series,
        }));
    }
}

fn labelled(label: &str, colour: usize, shape: Shape) -> Series {
    Series {
        label: Some(label.to_owned()).filter(|label| !label.is_empty()),
        colour,
        shape,
    }
}

/// An empty label leaves a series out of the legend.
pub fn line(label: &str, colour: usize, points: Points, style: LineStyle) -> Series {
    labelled(label, colour, Shape::Line { points, style })
}

pub fn markers(label: &str, colour: usize, points: Points, marker: Marker) -> Series {
    labelled(label, colour, Shape::Markers { points, marker })
}

pub fn band(label: &str, colour: usize, (lower, upper): (Points, Points)) -> Series {
    labelled(
        label,
        colour,
        Shape::Band {
            lower,
            upper,
            style: LineStyle::Solid,
        },
    )
}

/// An entry of the legend that explains a style of line.
pub fn key(label: &str, style: LineStyle) -> Series {
    line(label, GREY, Vec::new(), style)
}
