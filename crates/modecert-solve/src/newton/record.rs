//! The best point of an iteration so far, and whether the iteration still makes progress.

use modecert_linalg::Real;

/// A measure must fall to this share of its last low to count as progress, since roundoff alone moves it a little.
const PROGRESS: f64 = 0.9;
/// The iterations without progress that are borne. The gap may rise for several while the point regains the centre.
const PATIENCE: u32 = 12;
/// A gap that is so many times the best one has leapt.
const LEAP: f64 = 100.0;

pub struct Record<T, P> {
    wanted: T,
    /// The least gap, and the point that has it.
    best: Option<(T, P)>,
    /// The smaller of gap and complementarity when there last was progress.
    low: Option<T>,
    iterations: u32,
    /// The iterations since there last was progress.
    idle: u32,
}

impl<T: Real, P> Record<T, P> {
    pub fn new(wanted: T) -> Self {
        Self {
            wanted,
            best: None,
            low: None,
            iterations: 0,
            idle: 0,
        }
    }

    /// Progress is a new low in either measure, but a complementarity below the wanted gap no longer matters.
    pub fn note(&mut self, gap: T, complementarity: T, point: impl FnOnce() -> P) {
        self.iterations += 1;
        self.idle += 1;
        if self
            .least_gap()
            .map_or(gap.to_f64().is_finite(), |least| gap < least)
        {
            self.best = Some((gap, point()));
        }
        let measure = gap.min(complementarity.max(self.wanted));
        let has_fallen = self.low.is_none_or(|low| measure < low * T::of(PROGRESS));
        if has_fallen || self.least_gap() == Some(gap) {
            (self.low, self.idle) = (Some(measure), 0);
        }
    }

    pub fn has_stalled(&self) -> bool {
        self.idle > PATIENCE
    }

    /// Whether roundoff has taken over at a point with these measures: its gap has leapt from the best one, while the
    /// complementarity went on falling.
    pub fn is_spoilt(&self, gap: T, complementarity: T) -> bool {
        self.least_gap()
            .is_some_and(|least| complementarity < least && gap > least * T::of(LEAP))
    }

    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    pub fn least_gap(&self) -> Option<T> {
        self.best.as_ref().map(|(gap, _)| *gap)
    }

    pub fn into_best(self) -> Option<P> {
        self.best.map(|(_, point)| point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_of_worse_points_is_a_stall_that_keeps_the_best_one() {
        let mut record = Record::new(1e-9);
        record.note(1e-3, 1e-3, || "best");
        for _ in 0..=PATIENCE {
            assert!(!record.has_stalled());
            record.note(2e-3, 1e-3, || "worse");
        }
        assert!(record.has_stalled());
        assert_eq!(record.into_best(), Some("best"));
    }

    #[test]
    fn only_a_leap_of_the_gap_alone_is_put_down_to_roundoff() {
        let mut record = Record::new(1e-9);
        record.note(1e-7, 1e-7, || ());
        assert!(record.is_spoilt(1e-4, 1e-8));
        assert!(!record.is_spoilt(1e-6, 1e-8));
        assert!(!record.is_spoilt(1e-4, 1e-4));
    }

    #[test]
    fn a_point_with_no_finite_gap_is_not_kept() {
        let mut record = Record::new(1e-9);
        record.note(f64::NAN, 1.0, || ());
        record.note(f64::INFINITY, 1.0, || ());
        assert_eq!(record.into_best(), None);
    }
}
