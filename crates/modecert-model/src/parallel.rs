//! Independent tasks, shared among threads that end with the call. No pool is kept, since none
//! would survive a fork.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// The complex multiplications that repay the start of one thread: a millisecond's worth or more.
const WORK_PER_THREAD: usize = 200_000;

/// `task(0)`, …, `task(count − 1)`, in that order whichever thread ran each.
///
/// `work` estimates the complex multiplications of all tasks together, and decides only how many
/// threads there are.
pub fn in_parallel<T: Send>(count: usize, work: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let repaid = count.min(work / WORK_PER_THREAD);
    if repaid < 2 {
        return (0..count).map(task).collect();
    }
    let threads = repaid.min(thread::available_parallelism().map_or(1, usize::from));

    let next = AtomicUsize::new(0);
    let take_tasks = || -> Vec<(usize, T)> {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&i| i < count)
            .map(|i| (i, task(i)))
            .collect()
    };
    let mut results = thread::scope(|scope| {
        // The calling thread takes whatever is left, so a helper that cannot start is not missed.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, take_tasks).ok())
            .collect();
        let mut results = take_tasks();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(i, _)| *i);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order() {
        for count in [0, 1, 2, 10_000] {
            for work in [0, usize::MAX] {
                assert!(in_parallel(count, work, |i| i).into_iter().eq(0..count));
            }
        }
    }

    #[test]
    fn little_work_stays_on_the_calling_thread() {
        let threads = in_parallel(100, WORK_PER_THREAD, |_| thread::current().id());
        assert!(threads.iter().all(|&id| id == thread::current().id()));
    }

    #[test]
    #[should_panic(expected = "the last task")]
    fn a_panic_reaches_the_caller() {
        in_parallel(100, usize::MAX, |i| assert!(i < 99, "the last task"));
    }
}
