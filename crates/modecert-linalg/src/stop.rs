//! Stopping a long computation from outside.
//!
//! The products and the iterations call [`checkpoint`]. Once the [`Stop`] that guards them is raised, that unwinds to
//! [`Stop::guard`], with no panic hook run. So no solver has to pass a token along.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

thread_local! {
    static CURRENT: RefCell<Option<Stop>> = const { RefCell::new(None) };
}

/// A request to stop, shared by its clones.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    is_asked: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// The work was stopped. This is also what unwinds, and whoever catches panics on the way must pass it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl Stop {
    /// Asks the work to stop.
    pub fn raise(&self) {
        self.is_asked.store(true, Ordering::Relaxed);
    }

    /// The same stop, which also rises by itself at a deadline.
    pub fn until(&self, deadline: Option<Instant>) -> Self {
        Self {
            is_asked: self.is_asked.clone(),
            deadline,
        }
    }

    /// Whether the work is to stop.
    pub fn is_raised(&self) -> bool {
        self.rises_within(Duration::ZERO)
    }

    fn rises_within(&self, time: Duration) -> bool {
        let is_near =
            |deadline: Instant| deadline.saturating_duration_since(Instant::now()) <= time;
        self.is_asked.load(Ordering::Relaxed) || self.deadline.is_some_and(is_near)
    }

    /// Runs `work` until it ends, or reaches a checkpoint with this raised.
    pub fn guard<R>(&self, work: impl FnOnce() -> R) -> Result<R, Stopped> {
        let guarded = || {
            under(Some(self.clone()), || {
                checkpoint();
                work()
            })
        };
        catch_unwind(AssertUnwindSafe(guarded)).map_err(|payload| match payload.downcast() {
            Ok(stopped) => *stopped,
            Err(panic) => resume_unwind(panic),
        })
    }
}

/// The stop that guards this thread's work, to be handed to another thread.
pub(crate) fn current() -> Option<Stop> {
    CURRENT.with_borrow(Clone::clone)
}

/// Runs `work` under this stop. The earlier one returns afterwards, since a waiting thread may take on other work.
pub(crate) fn under<R>(stop: Option<Stop>, work: impl FnOnce() -> R) -> R {
    struct Earlier(Option<Stop>);
    impl Drop for Earlier {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _earlier = Earlier(CURRENT.replace(stop));
    work()
}

/// Unwinds if the work on this thread has been asked to stop.
pub fn checkpoint() {
    checkpoint_before(Duration::ZERO);
}

/// The same before a step that takes at least this time, which is not begun if it would end past the deadline.
pub fn checkpoint_before(time: Duration) {
    if CURRENT.with_borrow(|stop| stop.as_ref().is_some_and(|stop| stop.rises_within(time))) {
        resume_unwind(Box::new(Stopped));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_reaches_other_threads_and_ends_with_its_guard() {
        let stop = Stop::default();
        assert_eq!(stop.guard(|| 7), Ok(7));
        let work = || crate::map(0..64, true, |item| (item == 5).then(|| stop.raise()));
        assert_eq!(stop.guard(|| (work(), work())), Err(Stopped));
        assert_eq!(crate::map(0..2, true, |item| item), [0, 1]);
    }

    #[test]
    #[should_panic = "a bug"]
    fn a_panic_is_no_stop() {
        Stop::default().guard(|| panic!("a bug")).ok();
    }
}
