//! Lets a write in progress end before a signal ends the process.
#![allow(
    unsafe_code,
    reason = "only sigaction tells whether a signal is ignored"
)]

use super::tell;
use crate::output;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// The exit code of an interrupted command.
const INTERRUPTED: i32 = 130;

/// A signal that was ignored at the start, as under `nohup` or in a background job, stays ignored.
pub fn finish_writes_first() {
    let heeded = [SIGINT, SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    // With no handler, an interruption can at worst leave a hidden temporary file.
    let Ok(mut signals) = Signals::new(heeded) else {
        return;
    };
    std::thread::spawn(move || {
        if signals.forever().next().is_some() {
            let _no_more_writes = output::pause_writes();
            tell("\nerror", "interrupted");
            std::process::exit(INTERRUPTED);
        }
    });
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid action, and with no new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
