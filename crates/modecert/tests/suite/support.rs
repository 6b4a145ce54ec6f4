//! Runs the command in a scratch folder.

use modecert_model::Fraction;
use rug::Rational;
use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const F3: &str = "fourier:3 --scenario channel --task min-error --nbar 1";

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let all = format!("{}{}", self.out, self.err)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        assert!(
            all.contains(words),
            "no `{words}` in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Copies the files of one of the repository's folders.
    pub fn copy(&self, from: &str, to: &str) -> &Self {
        fs::create_dir_all(self.path(to)).unwrap();
        for entry in fs::read_dir(root().join(from)).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), self.path(to).join(entry.file_name())).unwrap();
            }
        }
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn program(&self, program: &str, arguments: &[&str], input: &str) -> Run {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .env_remove("SSH_AUTH_SOCK")
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn run_with_input(&self, line: &str, input: &str) -> Run {
        self.program(
            env!("CARGO_BIN_EXE_modecert"),
            &line.split_whitespace().collect::<Vec<_>>(),
            input,
        )
    }

    pub fn run(&self, line: &str) -> Run {
        self.run_with_input(line, "")
    }

    /// Has both checkers accept the certificates at a path.
    #[track_caller]
    pub fn verify_twice(&self, path: &str) {
        self.run(&format!("verify {path}")).exits(0);
        let script = root().join("python/verify.py");
        self.program("python3", &["-I", script.to_str().unwrap(), path], "")
            .exits(0);
    }

    /// Proves a bound, and has both checkers accept it. Gives the run, with its JSON, and the certificate.
    #[track_caller]
    pub fn certify(&self, arguments: &str) -> (Run, Value) {
        let run = self.run(&format!("bound {arguments} --json -o c.json"));
        self.verify_twice("c.json");
        (run, serde_json::from_str(&self.read("c.json")).unwrap())
    }

    /// Has pdflatex accept this text as the body of an article.
    #[track_caller]
    pub fn typeset(&self, body: &str) {
        self.write(
            "paper.tex",
            format!("\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}"),
        );
        self.program(
            "pdflatex",
            &["-halt-on-error", "-interaction=nonstopmode", "paper.tex"],
            "",
        )
        .exits(0);
    }

    /// Runs a line in the shell, where `$M` is the command.
    pub fn shell(&self, line: &str) -> Run {
        self.program(
            "sh",
            &[
                "-c",
                &format!("M='{}'; {line}", env!("CARGO_BIN_EXE_modecert")),
            ],
            "",
        )
    }

    /// The JSON of a bound that exits 0.
    #[track_caller]
    pub fn bound(&self, arguments: &str) -> Value {
        self.run(&format!("bound {arguments} --json"))
            .exits(0)
            .json()
    }
}

#[track_caller]
pub fn bound(arguments: &str) -> Value {
    Folder::new().bound(arguments)
}

/// The result, which may be wide, and its certificate, which both checkers accept.
#[track_caller]
pub fn certified(arguments: &str) -> (Value, Value) {
    let (run, certificate) = Folder::new().certify(arguments);
    (run.json(), certificate)
}

pub fn exact(text: &Value) -> Rational {
    text.as_str()
        .unwrap()
        .parse::<Fraction>()
        .unwrap()
        .value()
        .clone()
}

pub fn ends(result: &Value) -> (f64, f64) {
    (
        exact(&result["lower"]).to_f64(),
        exact(&result["upper"]).to_f64(),
    )
}

/// The interval holds the value, to the accuracy of a double, and is no wider than 1e-9.
#[track_caller]
pub fn assert_proves(result: &Value, value: f64) {
    let (lower, upper) = ends(result);
    assert!(
        lower - 1e-13 <= value && value <= upper + 1e-13 && upper - lower <= 1e-9,
        "{value} against [{lower}, {upper}]"
    );
}

#[track_caller]
pub fn assert_meet(a: &Value, b: &Value) {
    let (a, b) = (ends(a), ends(b));
    assert!(a.0 <= b.1 && b.0 <= a.1, "{a:?} and {b:?}");
}

/// The best chance of guessing which of two equally likely pure states was sent.
pub fn helstrom(overlap: f64) -> f64 {
    (1.0 + (1.0 - overlap * overlap).sqrt()) / 2.0
}

/// Rounds each long decimal to four places and hides each width, since the last digits differ between machines.
pub fn stable(text: &str) -> String {
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | 'e' | '-');
    let characters: Vec<char> = text.chars().collect();
    let piece = |run: &[char]| match (run.iter().collect::<String>(), run.len()) {
        (word, _) if word.contains('.') && word.contains("e-") && word.parse::<f64>().is_ok() => {
            "[small]".into()
        }
        // The offset keeps exact values such as 0.03125 away from a tie.
        (word, 8..) if word.contains('.') => word
            .parse::<f64>()
            .map_or(word, |value| format!("{:.4}", value + 3e-7)),
        (word, _) => word,
    };
    characters
        .chunk_by(|a, b| is_numeric(*a) == is_numeric(*b))
        .map(piece)
        .collect()
}

/// The text of a bound that exits 0, without what varies between machines.
#[track_caller]
pub fn report(arguments: &str) -> String {
    stable(
        &Folder::new()
            .run(&format!("bound {arguments}"))
            .exits(0)
            .out,
    )
}

/// A NumPy file of doubles, whose shape is written as in Python.
pub fn npy(shape: &str, entries: &[f64]) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n");
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend((header.len() as u16).to_le_bytes());
    bytes.extend(header.bytes());
    bytes.extend(entries.iter().flat_map(|entry| entry.to_le_bytes()));
    bytes
}
