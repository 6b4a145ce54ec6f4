//! One problem at many values of one quantity.

pub mod band;
#[cfg(feature = "plot")]
mod plot;
mod quantity;
mod range;
pub mod table;

pub use quantity::Quantity;
pub use range::Range;

use crate::bound::Bound;
use crate::error::{Error, Result};
use crate::input::settings::Inputs;
use crate::progress::Progress;
use crate::report::caveats;
use crate::{output, prove};
use modecert_model::Fraction;
use rayon::prelude::*;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The bounds at each value. A point that fails keeps its error, and loses no other.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub(crate) quantity: Quantity,
    pub(crate) is_log: bool,
    pub(crate) points: Vec<(Fraction, Result<Bound>)>,
    /// Whether the certificates have been written, so that the table names them.
    is_saved: bool,
}

/// Proves a bound at each point, on all cores. `at` gives its settings when its turn comes.
pub fn bounds<P: Sync>(
    points: &[P],
    at: impl Fn(&P) -> Result<Inputs> + Sync,
    progress: &Progress,
) -> Vec<Result<Bound>> {
    progress.expect(points.len());
    let prove = |point: &P| prove::bound(&at(point)?.job()?, &progress.quiet());
    // One task a core. With a task for each point, a thread that waits within one point would take up another, and so
    // run past the time limit of the first.
    let next = AtomicUsize::new(0);
    let work = |_| {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let proved = places.map_while(|place| Some((place, prove(points.get(place)?))));
        proved.inspect(|_| progress.step()).collect::<Vec<_>>()
    };
    let tasks = (0..rayon::current_num_threads())
        .into_par_iter()
        .with_max_len(1);
    let mut bounds: Vec<_> = tasks.flat_map_iter(work).collect();
    bounds.sort_by_key(|(place, _)| *place);
    bounds.into_iter().map(|(_, bound)| bound).collect()
}

/// The name of a point's certificate, for points that count from 0.
pub fn certificate_name(point: usize) -> String {
    format!("point-{:04}.json", point + 1)
}

impl Sweep {
    /// Each value, as an exact decimal or quotient, with its bound or the reason that it has none.
    pub fn points(
        &self,
    ) -> impl ExactSizeIterator<Item = (String, std::result::Result<&Bound, &Error>)> {
        self.points
            .iter()
            .map(|(value, bound)| (table::exact(value), bound.as_ref()))
    }

    /// Whether the values are evenly spaced on a log axis.
    pub fn is_logarithmic(&self) -> bool {
        self.is_log
    }

    /// What the optimum is, as the label of an axis.
    pub fn label(&self) -> &'static str {
        self.proved()
            .next()
            .map_or("", |(_, bound)| band::optimum(bound.problem().statement()))
    }

    /// The sentences that belong under a plot: an assumption, and the notes on the input.
    pub fn caveats(&self) -> Vec<String> {
        let first = self.proved().next();
        first
            .map(|(_, bound)| caveats(bound.verdict().validity(), &self.notes()))
            .unwrap_or_default()
    }

    /// The table, with a row for each point.
    pub fn csv(&self) -> String {
        String::from_utf8_lossy(&table::csv(self)).into_owned()
    }

    /// The same as `sweep --json` gives it.
    pub fn json(&self) -> String {
        format!("{:#}", table::json(self))
    }

    /// Writes each point's certificate into a folder. The table names them from then on.
    pub fn save_certificates(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        output::make_folder(folder)?;
        for (point, (_, bound)) in self.points.iter().enumerate() {
            if let Ok(bound) = bound {
                output::write(&folder.join(certificate_name(point)), bound.certificate())?;
            }
        }
        self.is_saved = true;
        Ok(())
    }

    pub(crate) fn run(
        settings: &Inputs,
        quantity: Quantity,
        range: Range,
        progress: &Progress,
    ) -> Result<Self> {
        let at = |value: &Fraction| {
            let mut settings = settings.clone();
            quantity.set(&mut settings, value)?;
            Ok(settings)
        };
        let bounds = progress.guard(|| Ok(bounds(&range.values, at, progress)))?;
        Ok(Self {
            quantity,
            is_log: range.is_log,
            points: range.values.into_iter().zip(bounds).collect(),
            is_saved: false,
        })
    }

    /// The notes of all points, each once. A point that forbids errors may have some of its own.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for note in self.proved().flat_map(|(_, bound)| &bound.notes) {
            if !notes.contains(note) {
                notes.push(note.clone());
            }
        }
        notes
    }

    /// The points that have a bound.
    pub(crate) fn proved(&self) -> impl Iterator<Item = (&Fraction, &Bound)> {
        self.points
            .iter()
            .filter_map(|(value, bound)| Some((value, bound.as_ref().ok()?)))
    }
}
