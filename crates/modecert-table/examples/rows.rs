//! Prints the rows of a matrix file as they would go into a certificate: `rows [--square | --list | --stack] FILE[:NAME]`.

use modecert_table::{Layout, Matrix, Shape, read_named, read_stack_named};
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
        _ => return Err("usage: rows [--square | --list | --stack] FILE[:NAME]".into()),
    };
    let (path, name) = split_name(path);
    let table = read_named(&std::fs::read(path)?, name, shape)?;
    print(&[table.rows], &table.notes);
    Ok(())
}

fn split_name(argument: &str) -> (&str, Option<&str>) {
    match argument.rsplit_once(':') {
        Some((path, name)) if !std::path::Path::new(argument).exists() => (path, Some(name)),
        _ => (argument, None),
    }
}

fn print_stack(path: &str) -> Result<(), Box<dyn Error>> {
    let (path, name) = split_name(path);
    let stack = read_stack_named(&std::fs::read(path)?, name)?;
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
