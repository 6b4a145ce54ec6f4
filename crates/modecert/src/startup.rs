//! Keeps OpenBLAS from starting threads.
//!
//! As it is loaded, OpenBLAS starts a thread for each core that the process may use. modecert never uses them, yet they
//! spin for a tenth of a second, and cost more than checking a certificate does. Only the environment can stop that, and
//! it is read before any of our code can change it. So the process has one core while its libraries load.
#![allow(
    unsafe_code,
    reason = "this runs before Rust's runtime does, and calls the C library"
)]

use libc::{CPU_SET, cpu_set_t, sched_getaffinity, sched_getcpu, sched_setaffinity};
use std::sync::OnceLock;

static CORES: OnceLock<cpu_set_t> = OnceLock::new();

#[used]
#[unsafe(link_section = ".preinit_array")]
static BEFORE_LIBRARIES: extern "C" fn() = use_one_core;

extern "C" fn use_one_core() {
    // SAFETY: all zeros is the empty set, and each call gets a whole set with its size.
    unsafe {
        let (mut all, mut one): (cpu_set_t, cpu_set_t) = std::mem::zeroed();
        let current = sched_getcpu();
        if sched_getaffinity(0, size_of::<cpu_set_t>(), &mut all) == 0
            && (0..libc::CPU_SETSIZE).contains(&current)
        {
            CORES.get_or_init(|| all);
            CPU_SET(current as usize, &mut one);
            sched_setaffinity(0, size_of::<cpu_set_t>(), &one);
        }
    }
}

/// Gives the process back the cores that it started with.
pub fn use_all_cores() {
    if let Some(all) = CORES.get() {
        // SAFETY: the set is whole, and comes with its size.
        unsafe { sched_setaffinity(0, size_of::<cpu_set_t>(), all) };
    }
}
