//! Maintenance tasks. They link the checker but no solver, and run the `modecert` command for the rest.

mod certify;
mod verify;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

const USAGE: &str = "\
usage: cargo xtask TASK

  verify [DIR]          check every proof and signature in certificates/, or in DIR
  certify [--key KEY]   regenerate certificates/ from its problems, and sign it with an OpenSSH key
  figures [DIR]         draw every figure into target/figures, or into DIR
  bench [--no-peers]    time modecert beside its peers, which are installed from PyPI for the run";

type Result<T> = std::result::Result<T, String>;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let certificates = root().join("certificates");
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["verify"] => verify::run(&certificates),
        ["verify", folder] => verify::run(folder.as_ref()),
        ["certify"] => certify::run(&certificates, None),
        ["certify", "--key", key] => certify::run(&certificates, Some(key.as_ref())),
        ["figures"] => figures(&root().join("target/figures")),
        ["figures", folder] => figures(folder.as_ref()),
        ["bench", ref options @ ..] => binary().and_then(|binary| {
            run(Command::new("python3")
                .arg(root().join("bench/run.py"))
                .arg(binary)
                .args(options))
        }),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    outcome
        .map_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn root() -> PathBuf {
    let xtask =
        env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().unwrap_or(&xtask).into()
}

fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command
        .status()
        .map_err(|error| format!("cannot run {name}: {error}"))?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("{name} failed with {status}"))
    }
}

/// Builds the `modecert` command, which cargo puts beside this program.
fn binary() -> Result<PathBuf> {
    let cargo = env::var_os("CARGO").unwrap_or("cargo".into());
    run(Command::new(cargo).current_dir(root()).args([
        "build",
        "--release",
        "--locked",
        "--package",
        "modecert",
    ]))?;
    let this = env::current_exe().map_err(|error| error.to_string())?;
    Ok(this.with_file_name(format!("modecert{}", env::consts::EXE_SUFFIX)))
}

fn figures(folder: &Path) -> Result<()> {
    run(Command::new(binary()?)
        .args(["figures", "--out"])
        .arg(folder))
}

/// The files in a folder that have this extension, in order.
fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        entries.map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    paths.retain(|path| path.extension() == Some(OsStr::new(extension)));
    paths.sort();
    Ok(paths)
}

/// The certificate that belongs to a problem file.
fn certificate_of(problem: &Path, folder: &Path) -> PathBuf {
    folder.join(
        problem
            .with_extension("json")
            .file_name()
            .unwrap_or_default(),
    )
}
