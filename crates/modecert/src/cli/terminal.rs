//! Progress on a terminal, shown once the work has taken a second.

use crate::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

/// Runs `work` with a spinner, or a bar if it counts steps, on standard error.
pub fn showing<R>(work: impl FnOnce(&Progress) -> R) -> R {
    let progress = &Progress::new();
    // A trace shares the terminal, and shows the progress itself.
    if !std::io::stderr().is_terminal() || log::log_enabled!(log::Level::Info) {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_working, ended) = channel();
        scope.spawn(move || draw(progress, &ended));
        work(progress)
    })
}

/// Draws until the sender of `ended` is dropped, and then clears the line.
fn draw(progress: &Progress, ended: &Receiver<()>) {
    let lasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let start = Instant::now();
    if !lasts(PATIENCE) {
        return;
    }
    let template = match progress.stage().total {
        0 => "{spinner} {msg} ({elapsed})",
        _ => "{bar:30} {pos}/{len} {msg} ({elapsed})",
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new(0)
        .with_style(style)
        .with_elapsed(start.elapsed());
    while lasts(FRAME) {
        let stage = progress.stage();
        bar.set_length(stage.total as u64);
        bar.set_position(stage.done as u64);
        bar.set_message(stage.activity);
        bar.tick();
    }
    bar.finish_and_clear();
}
