//! Journal figures for modecert, as SVG and PDF.
//!
//! A [`Figure`] is plain data. It is laid out once, as paths and text, and both formats are written from
//! that layout, so they look alike and the same figure always gives the same bytes. One column of
//! panels is about 86 mm wide, with 7 and 8 pt type.
//!
//! Labels are plain Unicode, set in the built-in DejaVu Sans; no system font is read. The SVG holds
//! them as outlines, and the PDF as text in an embedded subset of the font.
//!
//! ```
//! use modecert_plot::{Axis, Chart, Figure, LineStyle, Panel, Series, Shape};
//!
//! let points = (0..=40).map(f64::from).map(|n| (n, (-n).exp())).collect();
//! let chart = Chart {
//!     title: "two modes".into(),
//!     x: Axis::linear("mean photon number n̄"),
//!     y: Axis::log("failure probability"),
//!     series: vec![Series { label: None, colour: 0, shape: Shape::Line { points, style: LineStyle::Solid } }],
//! };
//! let figure = Figure { caption: Vec::new(), panels: vec![Panel::Chart(chart)], columns: 1 };
//! assert!(figure.to_pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), modecert_plot::Error>(())
//! ```

mod chart;
mod colour;
mod error;
mod figure;
mod font;
mod geometry;
mod layout;
mod legend;
mod pdf;
mod polar;
mod scale;
mod scene;
mod series;
mod svg;
mod ticks;

pub use colour::{BLACK, GREY};
pub use error::Error;
pub use figure::{Axis, Chart, Figure, LineStyle, Marker, Panel, Polar, Series, Shape};
