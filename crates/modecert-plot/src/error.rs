//! Why a figure cannot be drawn.

/// Why a figure cannot be drawn. Panels count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// There is nothing to draw, or nowhere to put it.
    #[error("a figure needs at least one panel and one column")]
    Empty,

    /// A fixed range cannot be an axis.
    #[error("panel {panel}: the {axis} range from {:?} to {:?} {reason}", range.0, range.1)]
    Range {
        /// The panel at fault.
        panel: usize,
        /// `x`, `y` or `colour`.
        axis: &'static str,
        /// The range as given.
        range: (f64, f64),
        /// What is wrong with it.
        reason: &'static str,
    },

    /// The radii, angles and values of a heat map do not form a grid on the unit disc.
    #[error("panel {panel}: {reason}")]
    Grid {
        /// The panel at fault.
        panel: usize,
        /// What is wrong with the grid.
        reason: String,
    },

    /// The built-in font cannot be read or embedded, which no input should cause.
    #[error("the built-in font cannot be used: {0}")]
    Font(String),
}
