//! The panic hook belongs to the whole process, so its test has a process to itself and runs in order.

use modecert_solve::{record_panics, without_panic};
use std::sync::atomic::{AtomicUsize, Ordering};

const PREFIX: &str = "an internal error stopped the computation";

fn error_of(work: impl FnOnce()) -> String {
    let outcome = without_panic(|| {
        work();
        Ok(())
    });
    outcome.unwrap_err().to_string()
}

#[test]
fn a_panic_names_its_place_once_the_program_asks_for_that() {
    static HOOK_CALLS: AtomicUsize = AtomicUsize::new(0);
    std::panic::set_hook(Box::new(|_| {
        HOOK_CALLS.fetch_add(1, Ordering::Relaxed);
    }));
    let in_a_library = error_of(|| panic!("lost"));

    record_panics();
    let (here, here_line) = (error_of(|| panic!("lost")), line!());
    let (again, again_line) = (error_of(|| panic!("lost")), line!());
    let caller = std::thread::current().id();
    let worker_line = line!() + 2;
    let fail_on_a_worker = |n: u32| match std::thread::current().id() != caller && n == 5 {
        true => panic!("item {n}"),
        false => n,
    };
    let on_a_worker = error_of(|| drop(modecert_linalg::map(0..8, true, fail_on_a_worker)));

    // The default hook comes back, so that a failed assertion is shown.
    drop(std::panic::take_hook());
    let placed = |message: &str, line: u32| format!("{PREFIX}: {message} (at {}:{line})", file!());
    assert_eq!(in_a_library, format!("{PREFIX}: lost"));
    assert_eq!(HOOK_CALLS.load(Ordering::Relaxed), 1);
    assert_eq!(here, placed("lost", here_line));
    assert_eq!(again, placed("lost", again_line));
    assert_eq!(on_a_worker, placed("item 5", worker_line));
}
