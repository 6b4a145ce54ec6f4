//! Both checkers, this one and `python/verify.py`, on true certificates and on a forgery of each rule.

use modecert_check::{Rejection, Validity, verify};
use modecert_model::Error;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A certificate of `tests/forgeries.json`, and the words of its rejection if it is to be rejected.
struct Case {
    name: String,
    text: String,
    reason: Option<String>,
}

/// Each forgery sets or, with null, removes values of an honest certificate, or replaces a piece of its text.
fn cases() -> Vec<Case> {
    let file: Value =
        serde_json::from_slice(&fs::read(root().join("tests/forgeries.json")).unwrap()).unwrap();
    let honest = file["honest"].as_object().unwrap();
    let forge = |forgery: &Value| {
        let mut certificate = honest[forgery["of"].as_str().unwrap()].clone();
        for (pointer, value) in forgery["set"].as_object().into_iter().flatten() {
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            match (certificate.pointer_mut(parent).unwrap(), value) {
                (Value::Object(object), Value::Null) => drop(object.remove(key).unwrap()),
                (Value::Array(array), _) => array[key.parse::<usize>().unwrap()] = value.clone(),
                (object, _) => object[key] = value.clone(),
            }
        }
        let mut text = certificate.to_string();
        if let Some([from, to]) = forgery["replace"].as_array().map(Vec::as_slice) {
            text = text.replacen(from.as_str().unwrap(), to.as_str().unwrap(), 1);
        }
        Case {
            name: forgery["name"].as_str().unwrap().into(),
            text,
            reason: forgery["reason"].as_str().map(String::from),
        }
    };
    let originals = honest.iter().map(|(name, value)| Case {
        name: name.clone(),
        text: value.to_string(),
        reason: None,
    });
    originals
        .chain(file["forgeries"].as_array().unwrap().iter().map(forge))
        .collect()
}

#[test]
fn each_forgery_fails_for_its_own_reason() {
    let wrong = cases()
        .into_iter()
        .filter_map(
            |Case { name, text, reason }| match (verify(text.as_bytes()), reason) {
                (Ok(_), None) => None,
                (Err(rejection), Some(reason)) if rejection.to_string().contains(&reason) => None,
                (Ok(_), Some(_)) => Some(format!("{name}: ACCEPTED")),
                (Err(rejection), _) => Some(format!("{name}: {rejection}")),
            },
        );
    assert_eq!(wrong.collect::<Vec<_>>(), Vec::<String>::new());
}

#[test]
fn only_an_open_irrational_matrix_is_assumed() {
    let assumed = |case: &Case| {
        verify(case.text.as_bytes()).is_ok_and(|verdict| verdict.validity() == Validity::Assumed)
    };
    assert_eq!(
        cases()
            .into_iter()
            .filter(assumed)
            .map(|case| case.name)
            .collect::<Vec<_>>(),
        ["assumed", "assumed twins"]
    );
}

#[test]
fn the_example_of_the_format_page_is_accepted() {
    let page = fs::read_to_string(root().join("docs/format.md")).unwrap();
    let example = page
        .split("```json")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    assert_eq!(
        verify(example.as_bytes())
            .unwrap()
            .certificate()
            .claim
            .upper
            .to_string(),
        "0.51"
    );
}

#[test]
fn the_python_checker_gives_the_same_verdicts() {
    let folder = tempfile::tempdir().unwrap();
    let mut paths: Vec<PathBuf> = fs::read_dir(root().join("certificates"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "json")
    });
    assert!(paths.len() > 40);
    for case in cases() {
        paths.push(
            folder
                .path()
                .join(format!("{}.json", case.name.replace([' ', '/', ':'], "-"))),
        );
        fs::write(paths.last().unwrap(), case.text).unwrap();
    }
    let output = Command::new("python3")
        .arg("-I")
        .arg(root().join("python/verify.py"))
        .args(&paths)
        .output()
        .unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        report.lines().count(),
        paths.len(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let disagreements = paths.iter().zip(report.lines()).filter_map(|(path, line)| {
        let verdict = match verify(&fs::read(path).unwrap()) {
            Ok(_) => "proved",
            Err(rejection)
                if matches!(rejection.reason(), Rejection::Input(Error::Limit { .. })) =>
            {
                "NOT CHECKED"
            }
            Err(_) => "REJECTED",
        };
        (!line.starts_with(&format!("{}: {verdict}:", path.display())))
            .then(|| format!("expected {verdict}: {line}"))
    });
    assert_eq!(disagreements.collect::<Vec<_>>(), Vec::<String>::new());
}
