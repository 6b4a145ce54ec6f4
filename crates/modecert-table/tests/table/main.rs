//! The reader as its callers see it.

mod accepted;
mod npy;
mod numbers;
mod placed;
mod random;
mod refused;
mod saved;
mod stacks;
mod workbook;

use modecert_table::{Shape, Table, read};

/// The rows as `a b; c d`.
fn shown(table: &Table) -> String {
    let row = |row: &Vec<_>| {
        row.iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    table.rows.iter().map(row).collect::<Vec<_>>().join("; ")
}

/// The rows, or the message.
fn outcome(bytes: impl AsRef<[u8]>, shape: Shape) -> String {
    read(bytes.as_ref(), shape)
        .map_or_else(|error| format!("error: {error}"), |table| shown(&table))
}

/// Asserts that each file is refused with a message that holds the given words.
#[track_caller]
fn assert_refused<B: AsRef<[u8]>>(shape: Shape, cases: &[(B, &str)]) {
    let wrong = cases.iter().filter_map(|(bytes, words)| {
        let (outcome, text) = (
            outcome(bytes, shape),
            String::from_utf8_lossy(bytes.as_ref()),
        );
        (!outcome.starts_with("error: ") || !outcome.contains(words))
            .then(|| format!("{text:.200}\n  => {outcome:.300}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}
