//! What a figure shows.

use crate::font::Font;
use crate::{Error, layout, pdf, svg};

/// Panels in a grid, filled row by row. Several panels are tagged (a), (b) and so on.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// At least one panel.
    pub panels: Vec<Panel>,
    /// The number of panels in a row; at least 1.
    pub columns: usize,
    /// Paragraphs in small type below the panels; may be empty.
    pub caption: Vec<String>,
}

impl Figure {
    /// The figure as a self-contained SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        let font = Font::load()?;
        svg::write(&layout::page(self, &font)?, &font)
    }

    /// The figure as a one-page vector PDF, cropped to its content.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        let font = Font::load()?;
        pdf::write(&layout::page(self, &font)?, &font)
    }
}

/// One plot of a [`Figure`].
#[derive(Clone, Debug, PartialEq)]
pub enum Panel {
    /// Curves over two axes.
    Chart(Chart),
    /// A heat map over the unit disc.
    Polar(Polar),
}

/// Curves over two axes. The legend takes a free place inside the frame, or else goes below it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    /// The text above the frame; may be empty.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// In the order of drawing and of the legend.
    pub series: Vec<Series>,
}

/// An axis of a [`Chart`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    /// The text beside the axis; may be empty.
    pub label: String,
    /// Whether the scale is logarithmic.
    pub log: bool,
    /// The least and greatest values shown, to which the data are clipped. `None` fits the data.
    pub range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis that fits the data.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: false,
            range: None,
        }
    }

    /// A logarithmic axis that fits the data.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: true,
            range: None,
        }
    }

    /// The same axis, fixed to run from `low` to `high`.
    #[must_use]
    pub fn with_range(self, low: f64, high: f64) -> Self {
        Self {
            range: Some((low, high)),
            ..self
        }
    }
}

/// One set of data. With a label and no points, it is only an entry of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The entry in the legend, if it has one.
    pub label: Option<String>,
    /// [`GREY`](crate::GREY), [`BLACK`](crate::BLACK), or an index, modulo 6, into the colour-blind-safe
    /// palette of Okabe and Ito: blue, vermilion, green, orange, purple, sky blue.
    pub colour: usize,
    /// The data, and how they are drawn.
    pub shape: Shape,
}

/// Points (x, y), and how they are drawn.
///
/// A point that is not finite, or not positive on a logarithmic axis, is left out and breaks its line.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A polyline. A point with no neighbour is drawn as a dot.
    Line {
        /// The vertices, in order.
        points: Vec<(f64, f64)>,
        /// The dashes of the line.
        style: LineStyle,
    },
    /// A symbol at each point.
    Markers {
        /// The centres.
        points: Vec<(f64, f64)>,
        /// The symbol.
        marker: Marker,
    },
    /// Two lines, shaded between wherever both exist, so that a narrow band looks like one line.
    ///
    /// Where an edge is not positive on a logarithmic y axis, the shading runs down to the frame.
    Band {
        /// The lower edge, in order of x.
        lower: Vec<(f64, f64)>,
        /// The upper edge, in order of x; its samples need not be those of `lower`.
        upper: Vec<(f64, f64)>,
        /// The dashes of both edges.
        style: LineStyle,
    },
}

/// The dashes of a line.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum LineStyle {
    /// Unbroken.
    Solid,
    /// Dashes.
    Dashed,
    /// Dots.
    Dotted,
}

/// The symbol at a point. All are open, so that a curve shows through.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Marker {
    /// ○
    Circle,
    /// □
    Square,
    /// ×
    Cross,
}

/// A heat map over the unit disc of a complex overlap k. Each sample colours the cell nearest to it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polar {
    /// The text above the disc; may be empty.
    pub title: String,
    /// At least two samples of |k|, increasing, from 0 to 1.
    pub radii: Vec<f64>,
    /// At least two samples of arg k in radians, increasing, over one turn at most.
    /// If they stop well short of a turn, only their sector is coloured.
    pub angles: Vec<f64>,
    /// `values[radius][angle]`. A value that is not finite is drawn in grey.
    pub values: Vec<Vec<f64>>,
    /// The values at the ends of the colour bar, which is pointed where data pass it. `None` fits the data.
    pub range: Option<(f64, f64)>,
    /// The text beside the colour bar; may be empty.
    pub label: String,
}
