//! One problem at many values of one quantity.

pub mod band;
mod quantity;
mod range;
pub mod table;

pub use quantity::Quantity;
pub use range::Range;

use crate::bound::Bound;
use crate::error::Result;
use crate::input::settings::Settings;
use crate::progress::Progress;
use crate::prove;
use modecert_model::Fraction;
use rayon::prelude::*;

/// The bounds at each value. A point that fails keeps its error, and loses no other.
pub struct Sweep {
    pub quantity: Quantity,
    pub is_log: bool,
    pub points: Vec<(Fraction, Result<Bound>)>,
}

/// Proves a bound at each point, on all cores. `at` gives its settings when its turn comes.
pub fn bounds<P: Sync>(
    points: &[P],
    at: impl Fn(&P) -> Result<Settings> + Sync,
    progress: &Progress,
) -> Vec<Result<Bound>> {
    progress.expect(points.len());
    let prove = |point: &P| prove::bound(&at(point)?.job()?, &Progress::silent());
    points
        .par_iter()
        .with_max_len(1)
        .map(prove)
        .inspect(|_| progress.step())
        .collect()
}

impl Sweep {
    pub fn run(settings: &Settings, quantity: Quantity, range: Range, progress: &Progress) -> Self {
        let at = |value: &Fraction| {
            let mut settings = settings.clone();
            quantity.set(&mut settings, value)?;
            Ok(settings)
        };
        let bounds = bounds(&range.values, at, progress);
        Self {
            quantity,
            is_log: range.is_log,
            points: range.values.into_iter().zip(bounds).collect(),
        }
    }

    /// The points that have a bound.
    pub fn proved(&self) -> impl Iterator<Item = (&Fraction, &Bound)> {
        self.points
            .iter()
            .filter_map(|(value, bound)| Some((value, bound.as_ref().ok()?)))
    }
}
