//! Every command that the manual shows, run as it is written.

use crate::support::*;
use rayon::prelude::*;
use std::fs;

/// The programs whose lines are run. The others install or build modecert.
const PROGRAMS: [&str; 3] = ["modecert ", "python3 ", "echo "];

fn commands(page: &str) -> Vec<&str> {
    let shown = page
        .lines()
        .filter(|line| line.starts_with("    ") || line.starts_with("$ "));
    let lines = shown.map(|line| line.trim_start_matches(['$', ' ']));
    lines
        .filter(|line| PROGRAMS.iter().any(|program| line.starts_with(program)))
        .collect()
}

/// A folder with the files that the pages speak of, which is also the home of a new key.
fn desk() -> Folder {
    let folder = Folder::new();
    folder
        .copy("certificates/problems", "problems")
        .copy("audit", "audit");
    let audit = fs::read_to_string(root().join("docs/audit.md")).unwrap();
    folder
        .write(
            "claims.toml",
            audit
                .split("```toml")
                .nth(1)
                .unwrap()
                .split("```")
                .next()
                .unwrap(),
        )
        .write("problem.toml", folder.read("problems/roc-point.toml"))
        .write(
            "verify.py",
            fs::read(root().join("python/verify.py")).unwrap(),
        );
    folder.shell("mkdir .ssh && ssh-keygen -q -t ed25519 -N '' -f .ssh/id_ed25519 && cp .ssh/id_ed25519.pub author.pub").exits(0);
    folder
}

#[test]
fn every_command_in_the_manual_succeeds() {
    let mut pages: Vec<_> = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(root().join("README.md"));
    let run = |path| {
        let (page, folder) = (fs::read_to_string(path).unwrap(), desk());
        for line in commands(&page) {
            let run = folder.shell(&format!(
                "HOME=$PWD; modecert() {{ \"$M\" \"$@\"; }}; {line}"
            ));
            assert_eq!(run.code, 0, "{line}\n{}", run.err);
        }
        commands(&page).len()
    };
    assert!(pages.par_iter().map(run).sum::<usize>() >= 20);
}

#[test]
fn the_readme_indexes_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for entry in fs::read_dir(root().join("docs"))
        .unwrap()
        .map(Result::unwrap)
    {
        let name = entry.file_name().into_string().unwrap();
        assert!(
            !name.ends_with(".md") || readme.contains(&format!("(docs/{name})")),
            "{name}"
        );
    }
}
