//! Turns a panic into an error that names its place in the source.
//!
//! Only the panic hook learns that place, and it runs on the thread that panicked. Rayon then carries just the
//! message to the thread that catches it, so the places are kept for the whole process, by message.

use crate::Error;
use modecert_linalg::stop::Stopped;
use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind, set_hook};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Where each message was last raised. Empty unless [`record_panics`] was called.
static PLACES: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

fn places() -> MutexGuard<'static, BTreeMap<String, String>> {
    PLACES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let literal = payload.downcast_ref::<&str>().copied();
    formatted.or(literal).unwrap_or("no reason was given")
}

/// Replaces the process's panic hook with one that prints nothing, and keeps the place for [`without_panic`].
///
/// This is for a program to call once, at its start. A library leaves the hook alone, and the default one prints the
/// place.
pub fn record_panics() {
    set_hook(Box::new(|panic| {
        if let Some(location) = panic.location() {
            let place = format!("{}:{}", location.file(), location.line());
            places().insert(message(panic.payload()).into(), place);
        }
    }));
}

/// Runs `work`, and turns a panic in it into an error. After [`record_panics`], the error ends with `(at FILE:LINE)`.
pub fn without_panic<R>(work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        if payload.is::<Stopped>() {
            resume_unwind(payload);
        }
        let message = message(&*payload);
        Err(Error::Panic(match places().get(message) {
            Some(place) => format!("{message} (at {place})"),
            None => message.into(),
        }))
    })
}
