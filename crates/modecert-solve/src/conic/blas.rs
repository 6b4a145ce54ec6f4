//! OpenBLAS on one thread. The cores are shared out above the solver, and more threads would make results vary.
#![allow(unsafe_code, reason = "OpenBLAS has no safe binding for its threads")]

unsafe extern "C" {
    safe fn openblas_set_num_threads(threads: std::ffi::c_int);
}

pub fn single_threaded() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| openblas_set_num_threads(1));
}
