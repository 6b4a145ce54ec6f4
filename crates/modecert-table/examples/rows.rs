//! Prints the rows of a matrix file as they would go into a certificate: `rows [--square] FILE`.

use modecert_table::{Shape, read};
use std::error::Error;
use std::process::ExitCode;

fn print_rows() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (shape, path) = match &arguments[..] {
        [flag, path] if flag == "--square" => (Shape::Square, path),
        [path] => (Shape::Rows, path),
        _ => return Err("usage: rows [--square] FILE".into()),
    };
    let table = read(&std::fs::read(path)?, shape)?;
    for note in &table.notes {
        eprintln!("note: {note}");
    }
    for row in &table.rows {
        println!(
            "{}",
            row.iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    print_rows().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
