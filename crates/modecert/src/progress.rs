//! Progress on a terminal, shown once the work has taken a second.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

/// A spinner or a bar on standard error, which clears itself when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// Dropping the sender tells the thread that draws to stop.
    drawer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Shows nothing.
    pub fn silent() -> Self {
        Self {
            bar: ProgressBar::hidden(),
            drawer: None,
        }
    }

    pub fn spinner() -> Self {
        Self::start("{spinner} {msg} ({elapsed})")
    }

    /// Counts steps, as [`Progress::expect`] announces them.
    pub fn bar() -> Self {
        Self::start("{bar:30} {pos}/{len} {msg} ({elapsed})")
    }

    fn start(template: &str) -> Self {
        // A trace shares the terminal, and shows the progress itself.
        if !std::io::stderr().is_terminal() || log::log_enabled!(log::Level::Info) {
            return Self::silent();
        }
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar =
            ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden()).with_style(style);
        let ((alive, ended), shown) = (channel(), bar.clone());
        let drawer = std::thread::spawn(move || {
            let lasts = |millis| {
                ended.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout)
            };
            if lasts(1000) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while lasts(100) {
                    shown.tick();
                }
                shown.finish_and_clear();
            }
        });
        Self {
            bar,
            drawer: Some((alive, drawer)),
        }
    }

    pub fn doing(&self, what: impl Into<String>) {
        self.bar.set_message(what.into());
    }

    pub fn expect(&self, steps: usize) {
        self.bar.inc_length(steps as u64);
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((alive, drawer)) = self.drawer.take() {
            drop(alive);
            drawer.join().ok();
        }
    }
}
