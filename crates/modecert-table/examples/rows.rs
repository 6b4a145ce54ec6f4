//! Prints the rows of a matrix file as they would go into a certificate: `rows [--square | --list | --stack] FILE`.

use modecert_table::{Layout, Matrix, Shape, read, read_stack};
use std::error::Error;
use std::process::ExitCode;

fn print_rows() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let (shape, path) = match arguments[..] {
        ["--stack", path] => return print_stack(path),
        ["--square", path] => (Shape::Square, path),
        ["--list", path] => (Shape::RowsOrList, path),
        [path] => (Shape::Rows, path),
        _ => return Err("usage: rows [--square | --list | --stack] FILE".into()),
    };
    let table = read(&std::fs::read(path)?, shape)?;
    print(&[table.rows], &table.notes);
    Ok(())
}

fn print_stack(path: &str) -> Result<(), Box<dyn Error>> {
    let stack = read_stack(&std::fs::read(path)?)?;
    match stack.layout {
        Layout::Table(rows) | Layout::Vectors(rows) => print(&[rows], &stack.notes),
        Layout::Matrices(matrices) => print(&matrices, &stack.notes),
    }
    Ok(())
}

fn print(matrices: &[Matrix], notes: &[String]) {
    for note in notes {
        eprintln!("note: {note}");
    }
    for (index, matrix) in matrices.iter().enumerate() {
        if index > 0 {
            println!();
        }
        for row in matrix {
            let entries: Vec<String> = row.iter().map(ToString::to_string).collect();
            println!("{}", entries.join(", "));
        }
    }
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
