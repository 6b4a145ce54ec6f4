//! `modecert._native`: the `modecert` library for the Python package, whose `_native.pyi` gives the types.

mod files;
mod question;
mod results;
mod words;
mod worker;

#[pyo3::pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::files::{audit, inspect, sign, verify};
    #[pymodule_export]
    use crate::question::{Modes, bound, energy, sweep};
    #[pymodule_export]
    use crate::results::Proof;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| modecert::run_command(words))
    }

    /// Panics in the worker, so that a test can see what a bug would do.
    #[pyfunction]
    fn panic(message: String, watch: &Bound<PyAny>) -> PyResult<()> {
        crate::worker::run(watch, move |_| panic!("{message}"))
    }
}
