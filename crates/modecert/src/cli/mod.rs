//! The `modecert` command. Results go to standard output; progress, notes and errors to standard error.

mod args;
mod audit;
mod bound;
mod energy;
mod sign;
mod sweep;
mod verify;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::{figures, files};
use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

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

/// Writes to standard output. A reader that has seen enough and left is no error.
fn emit(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::input(error).at("cannot write the result"))
        }
        _ => Ok(()),
    }
}

fn say(result: impl Display) -> Result<()> {
    emit(format!("{result:#}\n").as_bytes())
}

fn tell(kind: &str, message: impl Display) {
    writeln!(std::io::stderr(), "{kind}: {message}").ok();
}

fn notes(notes: &[String]) {
    notes.iter().for_each(|note| tell("note", note));
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    // A panic is caught, and reported as an error, by whoever called the code that raised it.
    std::panic::set_hook(Box::new(|_| ()));
    let outcome = modecert_solve::without_panic(|| Ok(run(command)))
        .unwrap_or_else(|panic| Err(panic.into()));
    let status = outcome.unwrap_or_else(|error| {
        tell("error", &error);
        Status::of(&error)
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status> {
    if !matches!(
        command,
        Command::Verify(_) | Command::Show(_) | Command::Completions { .. }
    ) {
        // If the handler cannot be set, an interruption can at worst leave a hidden temporary file.
        ctrlc::set_handler(|| {
            let _no_more_writes = files::pause_writes();
            tell("\nerror", "interrupted");
            std::process::exit(130);
        })
        .ok();
    }
    match command {
        Command::Bound(args) => bound::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Show(args) => verify::show(&args),
        Command::Sign(args) => sign::run(&args),
        Command::Audit(args) => audit::run(args),
        Command::Sweep(args) => sweep::run(args),
        Command::Energy(args) => energy::run(&args),
        Command::Figures(args) => {
            let written = figures::write(&args.out, &args.only, args.coarse, &Progress::bar())?;
            say(written.join("\n")).map(|()| Status::Proved)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "modecert", &mut script);
            emit(&script).map(|()| Status::Proved)
        }
    }
}
