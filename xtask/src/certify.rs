//! Regenerates the shipped certificates from their problems, and signs them.

use crate::{Result, binary, certificate_of, files};
use modecert_sign::NAMESPACE;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

pub fn run(folder: &Path, key: Option<&Path>) -> Result<()> {
    let (modecert, problems) = (binary()?, files(&folder.join("problems"), "toml")?);
    let mut changed = 0;
    for problem in &problems {
        let certificate = certificate_of(problem, folder);
        let before = fs::read(&certificate).ok();
        let mut bound = Command::new(&modecert);
        bound
            .arg("bound")
            .arg(problem)
            .arg("-o")
            .arg(&certificate)
            .stdout(Stdio::null());
        crate::run(&mut bound).map_err(|error| format!("{}: {error}", problem.display()))?;
        changed += usize::from(fs::read(&certificate).ok() != before);
    }
    println!(
        "{} certificates written, of which {changed} changed",
        problems.len()
    );
    match key {
        Some(key) => sign(&modecert, folder, key),
        None if changed > 0 => {
            println!("Their signatures are out of date: run `cargo xtask certify --key KEY`.");
            Ok(())
        }
        None => Ok(()),
    }
}

/// Signs every certificate, and adds the key to `allowed_signers` if it is new.
fn sign(modecert: &Path, folder: &Path, key: &Path) -> Result<()> {
    let mut sign = Command::new(modecert);
    sign.args(["sign", "--key"])
        .arg(key)
        .arg(folder)
        .stdin(Stdio::inherit())
        .stderr(Stdio::inherit());
    let output = sign
        .output()
        .ok()
        .filter(|output| output.status.success())
        .ok_or("signing failed")?;
    // The command ends by printing the key's line for such a list.
    let report = String::from_utf8_lossy(&output.stdout);
    let public_key = report
        .lines()
        .last()
        .and_then(|line| line.splitn(3, ' ').nth(2))
        .ok_or("signing named no key")?;
    let path = folder.join("allowed_signers");
    let mut list = fs::read_to_string(&path).unwrap_or_default();
    if !list.contains(public_key) {
        list = format!(
            "{}\nmodecert-certificates namespaces=\"{NAMESPACE}\" {public_key}\n",
            list.trim_end()
        );
        fs::write(&path, list.trim_start())
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        println!("added the key to {}", path.display());
    }
    crate::verify::run(folder)
}
