//! Turns a panic into an error.

use crate::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic in it into an error.
pub fn without_panic<R>(work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::Panic(text.unwrap_or("no reason was given").into()))
    })
}
