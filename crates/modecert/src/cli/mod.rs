//! The `modecert` command. Results go to standard output; progress, notes and errors to standard error.

mod args;
mod audit;
mod bound;
mod energy;
mod sign;
#[cfg(unix)]
mod signals;
mod sweep;
mod terminal;
mod verify;

use crate::error::{Error, Result};
use crate::{figures, output};
use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use terminal::showing;

/// The exit codes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Proved = 0,
    Rejected = 1,
    BadInput = 2,
    Undecided = 3,
}

impl Status {
    fn of(error: &Error) -> Self {
        if matches!(error, Error::Rejected(_)) {
            Self::Rejected
        } else {
            Self::BadInput
        }
    }

    /// The status of several results together: a rejection outweighs bad input, which outweighs a wide interval.
    fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter()
            .filter(|&status| status != Self::Proved)
            .min_by_key(|&status| status as u8)
            .unwrap_or(Self::Proved)
    }
}

fn emit(bytes: &[u8]) -> Result<()> {
    output::write(Path::new("-"), bytes)
}

fn say(result: impl Display) -> Result<()> {
    emit(format!("{result:#}\n").as_bytes())
}

/// Writes to standard error, where a failure has nowhere to be told.
fn say_aside(text: impl Display) {
    writeln!(std::io::stderr(), "{text}").ok();
}

fn tell(kind: &str, message: impl Display) {
    say_aside(format_args!("{kind}: {message}"));
}

/// Shows the log of modecert's own crates on standard error.
fn trace() {
    env_logger::Builder::new()
        .filter_module("modecert", log::LevelFilter::Debug)
        .format(|out, record| writeln!(out, "trace: {}", record.args()))
        .try_init()
        .ok();
}

fn notes(notes: &[String]) {
    notes.iter().for_each(|note| tell("note", note));
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    run_command(std::env::args_os()).into()
}

/// Runs a command line, whose first word is the program, and gives its exit code. It takes over the process: its
/// panic hook and signals, and for bad usage its exit.
pub fn run_command(words: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, verbose } = Cli::parse_from(words);
    if verbose {
        trace();
    }
    // A panic is caught, and reported as an error, by whoever called the code that raised it.
    modecert_solve::record_panics();
    let outcome = modecert_solve::without_panic(|| Ok(run(command)))
        .unwrap_or_else(|panic| Err(panic.into()));
    let status = outcome.unwrap_or_else(|error| {
        tell("error", &error);
        Status::of(&error)
    });
    status as u8
}

fn run(command: Command) -> Result<Status> {
    #[cfg(unix)]
    if !matches!(
        command,
        Command::Verify(_) | Command::Show(_) | Command::Completions { .. }
    ) {
        signals::finish_writes_first();
    }
    match command {
        Command::Bound(args) => bound::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Show(args) => verify::show(&args),
        Command::Sign(args) => sign::run(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Sweep(args) => sweep::run(args),
        Command::Energy(args) => energy::run(&args),
        Command::Figures(args) => {
            let written =
                showing(|progress| figures::write(&args.out, &args.only, args.coarse, progress))?;
            say(written.join("\n")).map(|()| Status::Proved)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "modecert", &mut script);
            emit(&script).map(|()| Status::Proved)
        }
    }
}
