//! Runs the library's work on other threads, so that Python's own stays free to show progress and to heed Ctrl-C.

use crate::words::in_keywords;
use modecert::{Error, Progress};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pyo3::import_exception!(modecert._errors, InputError);
pyo3::import_exception!(modecert._errors, Rejected);
pyo3::import_exception!(modecert._errors, SolverError);

/// The time between two looks at the signals and the progress.
const TICK: Duration = Duration::from_millis(50);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Pools that are not in use, each with the process that started its threads.
///
/// A call has a pool to itself, so a long one holds up no other. Rayon's global pool is never started: after a fork
/// it would wait for threads that the child does not have.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Locked only while attached to Python, so no fork from Python finds it locked.
fn idle(_attached: Python) -> MutexGuard<'static, Vec<(u32, ThreadPool)>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_pool(py: Python) -> PyResult<ThreadPool> {
    while let Some((process, pool)) = idle(py).pop() {
        if process == std::process::id() {
            return Ok(pool);
        }
        // A parent's pool, whose locks may be held for ever.
        std::mem::forget(pool);
    }
    let builder = ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .thread_name(|index| format!("modecert-{index}"));
    builder
        .build()
        .map_err(|error| SolverError::new_err(format!("cannot start a thread: {error}")))
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(in_keywords(&message)),
        Error::Rejected(message) => Rejected::new_err(message),
        other => SolverError::new_err(other.to_string()),
    }
}

fn internal(panic: &(dyn Any + Send)) -> Error {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no reason was given");
    Error::Solver(format!(
        "an internal error stopped the computation: {message}"
    ))
}

/// Waits for `work` without the GIL, and calls `watch(activity, done, total)` at each tick. An exception from that or
/// from a signal's handler is raised at once, and the work stops behind it.
pub fn run<R: Send + 'static>(
    watch: &Bound<PyAny>,
    work: impl FnOnce(&Progress) -> Result<R, Error> + Send + 'static,
) -> PyResult<R> {
    let py = watch.py();
    let (pool, progress) = (take_pool(py)?, Progress::new());
    let ((sender, mut receiver), shared) = (channel(), progress.clone());
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&shared)));
        sender
            .send(outcome.unwrap_or_else(|panic| Err(internal(&*panic))))
            .ok();
    });
    let outcome = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => break Err(Error::Stopped),
            Err(RecvTimeoutError::Timeout) => {
                let stage = progress.stage();
                py.check_signals()
                    .and_then(|()| watch.call1((stage.activity, stage.done, stage.total)))
                    .inspect_err(|_| progress.stop())?;
            }
        }
    };
    idle(py).push((std::process::id(), pool));
    outcome.map_err(exception)
}
