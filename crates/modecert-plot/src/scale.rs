//! The map from values to positions along an axis.

use crate::Error;

/// The position of a value far off the axis. It keeps the arithmetic of clipping finite and accurate.
pub(crate) const FAR: f64 = 1e9;
/// The greatest end of a linear axis, and the inverse of its least length; differences then stay normal.
const HUGE: f64 = 1e300;
/// The least length of an axis relative to its ends, which leaves several `f64` values to each pixel.
const RESOLUTION: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub log: bool,
    /// The ends, as decimal logarithms if `log`.
    pub low: f64,
    pub high: f64,
}

impl Scale {
    /// The scale over a given `range`. `panel` and `axis` only name it in an error.
    pub fn fixed(
        range: (f64, f64),
        log: bool,
        panel: usize,
        axis: &'static str,
    ) -> Result<Self, Error> {
        let refuse = |reason| {
            Err(Error::Range {
                panel,
                axis,
                range,
                reason,
            })
        };
        let (Some(low), Some(high)) = (coordinate(range.0, log), coordinate(range.1, log)) else {
            return refuse(if log {
                "must be finite and positive on a log axis"
            } else {
                "must be finite"
            });
        };
        let scale = Self { log, low, high };
        if range.0 >= range.1 {
            refuse("must increase")
        } else if low < -HUGE || high > HUGE {
            refuse("must lie within ±1e300")
        } else if !scale.is_resolved() {
            refuse("is too narrow to draw")
        } else {
            Ok(scale)
        }
    }

    /// The scale around `values`, longer at each end by the share `margin`.
    pub fn fitted(values: impl Iterator<Item = f64>, log: bool, margin: f64) -> Self {
        let coordinates = values
            .filter_map(|value| coordinate(value, log))
            .map(|c| c.clamp(-HUGE, HUGE));
        let ends = coordinates
            .map(|c| (c, c))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let room = if (Self { log, low, high }).is_resolved() {
            margin * (high - low)
        } else if log || low.abs() < 1e20 / HUGE {
            1.0
        } else {
            0.1 * low.abs()
        };
        Self {
            log,
            low: low - room,
            high: high + room,
        }
    }

    fn is_resolved(self) -> bool {
        let floor = if self.log {
            1.0
        } else {
            1.0 / (HUGE * RESOLUTION)
        };
        self.high - self.low >= RESOLUTION * self.low.abs().max(self.high.abs()).max(floor)
    }

    /// 0 at the low end and 1 at the high end; `None` for a value that no such axis can show.
    pub fn position(self, value: f64) -> Option<f64> {
        coordinate(value, self.log).map(|c| self.position_of_coordinate(c))
    }

    pub fn position_of_coordinate(self, coordinate: f64) -> f64 {
        ((coordinate - self.low) / (self.high - self.low)).clamp(-FAR, FAR)
    }
}

/// Whether a position is on its axis, allowing for rounding at the ends.
pub(crate) fn is_shown(position: f64) -> bool {
    (-1e-6..=1.0 + 1e-6).contains(&position)
}

fn coordinate(value: f64, log: bool) -> Option<f64> {
    Some(if log { value.log10() } else { value }).filter(|c| c.is_finite())
}
