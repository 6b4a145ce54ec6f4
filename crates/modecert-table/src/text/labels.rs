//! Removes row labels, column labels and empty columns.

use super::cell::{Look, Row};
use super::parts;
use super::split::Separator;
use crate::error::{Error, quoted};
use crate::matrix::Shape;
use std::collections::HashSet;

/// `header` is the line of text just above `rows`, which must not be empty.
pub(crate) fn remove<'a>(
    rows: &mut Vec<Row<'a>>,
    header: Option<Row<'a>>,
    shape: Shape,
    separator: Separator,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let mut header = header.map_or_else(Vec::new, |row| row.cells);
    remove_empty_columns(rows, &mut header)?;
    let numbered = is_header(rows, separator);
    if numbered {
        let first = rows.remove(0);
        if all_integers(rows) {
            notes.push(format!(
                "line {} and the first column were read as labels",
                first.line
            ));
        }
        header = first.cells;
    }
    // Cut at spaces, any title of the right length passes for column labels.
    let headed = numbered
        || (separator != Separator::Space
            && header.len() == width(rows)
            && !header[1..].contains(&""));
    if numbered
        || (headed && announces_labels(rows, &header, shape, notes))
        || has_row_labels(rows, &header, shape, notes)
        || (rows[0].cells.len() > 1 && is_numbering(rows, Side::Column { headed }, shape, notes)?)
    {
        remove_first_column(rows);
    }
    let first = &rows[0].cells;
    let letters = names_an_axis(first)
        || (shape == Shape::Square && rows.len() == first.len() + 1 && are_words(first, true));
    if rows.len() > 1 && letters {
        notes.push(format!(
            "line {} was read as column labels",
            rows.remove(0).line
        ));
    } else if rows.len() > 1 && !headed && is_numbering(rows, Side::Row, shape, notes)? {
        rows.remove(0);
    }
    Ok(())
}

/// Like [`remove`], under headings of real and imaginary parts, which leave no column to a guess.
pub(crate) fn remove_beside_parts<'a>(
    rows: &mut [Row<'a>],
    header: &mut Vec<&'a str>,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    remove_empty_columns(rows, header)?;
    let column = first_column(rows);
    let is_labels = counts(&column) || are_words(&column, false);
    if header.len() + 1 == width(rows) && is_labels {
        remove_first_column(rows);
    } else if header
        .first()
        .is_some_and(|corner| is_corner(corner) || (!parts::is_part(corner) && is_labels))
    {
        notes.push(format!(
            "the first column ({}, …) was read as labels",
            quoted(column[0])
        ));
        header.remove(0);
        remove_first_column(rows);
    }
    Ok(())
}

fn first_column<'a>(rows: &[Row<'a>]) -> Vec<&'a str> {
    rows.iter()
        .map(|row| row.cells.first().copied().unwrap_or_default())
        .collect()
}

fn remove_first_column(rows: &mut [Row]) {
    for row in rows.iter_mut().filter(|row| !row.cells.is_empty()) {
        row.cells.remove(0);
    }
}

fn width(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
}

fn is_filled(cells: &[&str], column: usize) -> bool {
    cells.get(column).is_some_and(|cell| !cell.is_empty())
}

/// The columns in which some row has a cell, in order.
pub(crate) fn filled_columns(rows: &[Row]) -> Vec<usize> {
    let is_used = |&column: &usize| rows.iter().any(|row| is_filled(&row.cells, column));
    (0..width(rows)).filter(is_used).collect()
}

fn remove_empty_columns<'a>(rows: &mut [Row<'a>], header: &mut Vec<&'a str>) -> Result<(), Error> {
    let (used, width) = (filled_columns(rows), width(rows));
    let is_empty = |column: usize| column < width && used.binary_search(&column).is_err();
    let margin = used.first().copied().unwrap_or(width);
    // pandas writes NaN as nothing, so an empty column under a label has lost its entries.
    if let Some(column) =
        (margin..width).find(|&column| is_empty(column) && is_filled(header, column))
    {
        return Err(Error::entry(
            0,
            column - margin,
            Some(rows[0].line),
            "the whole column is empty",
        ));
    }
    for cells in rows.iter_mut().map(|row| &mut row.cells).chain([header]) {
        let mut columns = 0..;
        cells.retain(|_| !columns.next().is_some_and(is_empty));
    }
    Ok(())
}

/// Whether a cell above the first column says that it holds labels.
fn is_corner(cell: &str) -> bool {
    let names = [
        "",
        "#",
        "index",
        "idx",
        "id",
        "no",
        "no.",
        "nr",
        "mode",
        "modes",
        "label",
        "name",
        "row",
        "unnamed: 0",
    ];
    names.iter().any(|name| cell.eq_ignore_ascii_case(name))
}

fn distinct(cells: &[&str]) -> bool {
    cells.iter().collect::<HashSet<_>>().len() == cells.len()
}

fn is_integer(cell: &str) -> bool {
    cell.parse::<i64>().is_ok()
}

/// Whether nothing in the spelling of the entries sets them apart from row and column numbers.
fn all_integers(rows: &[Row]) -> bool {
    rows.iter()
        .flat_map(|row| row.cells.iter().skip(1))
        .all(|cell| is_integer(cell))
}

fn counts_from(start: usize, cells: &[&str]) -> bool {
    cells
        .iter()
        .zip(start..)
        .all(|(cell, index)| *cell == index.to_string())
}

fn counts(cells: &[&str]) -> bool {
    counts_from(0, cells) || counts_from(1, cells)
}

/// Nobody writes both `i` and `j` for the imaginary unit.
fn names_an_axis(cells: &[&str]) -> bool {
    cells.contains(&"i") && cells.contains(&"j") && are_words(cells, true)
}

/// Whether `cells` are distinct words. Unless `expected`, words must outnumber letters such as `i`.
fn are_words(cells: &[&str], expected: bool) -> bool {
    let count = |look| cells.iter().filter(|cell| Look::of(cell) == look).count();
    let (words, letters) = (count(Look::Word), count(Look::Letter));
    words + letters == cells.len() && distinct(cells) && (expected || words > letters)
}

/// Whether the first row, although it has numbers, names the columns, as pandas' `,0,1,2` does.
fn is_header(rows: &[Row], separator: Separator) -> bool {
    let [first, body @ ..] = rows else {
        return false;
    };
    let names = match &first.cells[..] {
        [corner, names @ ..] if is_corner(corner) => names,
        // A named index. Among whole numbers, the name could be a typo for another.
        [corner, names @ ..]
            if Look::of(corner) == Look::Word
                && counts_from(0, names)
                && counts_from(0, &first_column(body))
                && !all_integers(body) =>
        {
            names
        }
        // A printed DataFrame has nothing above its index.
        names
            if separator == Separator::Space
                && names.len() + 1 == width(body)
                && counts_from(0, names) =>
        {
            names
        }
        _ => return false,
    };
    // A matrix that has lost its first entry must not pass for a smaller one with labels.
    let plain = |cells: &[&str]| {
        let worded = cells.iter().any(|cell| Look::of(cell) == Look::Word) && cells.len() > 1;
        counts(cells) || are_words(cells, true) || (distinct(cells) && worded)
    };
    let column = first_column(body);
    let indices = |cells: &[&str]| {
        cells.len() > 1 && distinct(cells) && cells.iter().all(|cell| is_integer(cell))
    };
    let both_sides = names == column && indices(names) && !all_integers(body);
    // One column under `0`, beside an index from 0.
    if names == ["0"] {
        return body.len() > 1
            && width(body) == 2
            && counts_from(0, &column)
            && !all_integers(body);
    }
    !body.is_empty()
        && names.len() > 1
        && (both_sides
            || (plain(names) && plain(&column))
            || (counts_from(0, names)
                && indices(&column)
                && (names.len() > 2 || !all_integers(body))))
}

/// Whether the cell of `header` above the first column, by being empty or by its name, makes that labels.
fn announces_labels(rows: &[Row], header: &[&str], shape: Shape, notes: &mut Vec<String>) -> bool {
    let column = first_column(rows);
    let fits = shape != Shape::Square || header.len() > rows.len();
    let labels = fits && header.len() > 2 && is_corner(header[0]) && distinct(&column);
    if labels && shape != Shape::Square && !counts(&column) && !are_words(&column, true) {
        notes.push(format!(
            "the first column ({}, …) was read as labels",
            quoted(column[0])
        ));
    }
    labels
}

fn has_row_labels(rows: &[Row], header: &[&str], shape: Shape, notes: &mut Vec<String>) -> bool {
    let (column, width) = (first_column(rows), width(rows));
    let one_too_many = shape == Shape::Square && width == rows.len() + 1;
    if width < 2 {
        return false;
    }
    let headed = header.len() == width;
    let repeats_header = header.ends_with(&column) && header.len() + 1 >= width;
    if repeats_header && column.len() > 1 {
        return true;
    }
    let labels = are_words(&column, one_too_many) || names_an_axis(&column);
    if !labels || (rows.len() == 1 && !headed && !one_too_many) {
        return false;
    }
    if !(one_too_many || headed) {
        notes.push(format!(
            "the first column ({}, …) was read as labels",
            quoted(column[0])
        ));
    }
    true
}

#[derive(Clone, Copy)]
enum Side {
    Row,
    /// Under a label of its own, a column may well hold entries.
    Column {
        headed: bool,
    },
}

/// Whether a first row or column that counts 0, 1, 2, … or 1, 2, 3, … is labels. Refuses where it cannot tell.
fn is_numbering(
    rows: &[Row],
    side: Side,
    shape: Shape,
    notes: &mut Vec<String>,
) -> Result<bool, Error> {
    let (name, cells, across, skip) = match side {
        Side::Row => ("row", rows[0].cells.clone(), rows.len(), (1, 0)),
        Side::Column { .. } => ("column", first_column(rows), width(rows), (0, 1)),
    };
    if cells.is_empty() || !counts(&cells) {
        return Ok(false);
    }
    let from_zero = cells[0] == "0";
    let others = || {
        rows[skip.0..]
            .iter()
            .flat_map(|row| row.cells.iter().skip(skip.1))
    };
    let stands_out = !others().any(|cell| is_integer(cell));
    // A program that writes `1.0` or `(1+0j)` for entries would not have written a bare `1`.
    let by_program = stands_out
        && !matches!(side, Side::Column { headed: true })
        && others().any(|cell| {
            cell.ends_with(".0")
                || cell.ends_with("j)")
                || (cell.ends_with("0j") && cell.contains('.'))
        });
    let is_labels = match shape {
        Shape::Square if across == cells.len() + 1 && (from_zero || cells.len() > 1) => true,
        Shape::Square => return Ok(false),
        // A lone 0 counts nothing, and it is the commonest first amplitude.
        _ if from_zero && by_program && cells.len() == 1 => {
            let reason = format!(
                "the `0` in the first {name} may be a label from pandas or an entry; delete it if it is a label, or write it as 0.0"
            );
            return Err(Error::entry(0, 0, Some(rows[0].line), reason));
        }
        _ if from_zero && by_program => true,
        _ if cells.len() < 2 => return Ok(false),
        _ if (from_zero && stands_out) || (cells.len() > 2 && (from_zero || stands_out)) => {
            let reason = format!(
                "the first {name} counts {}, {}, … and may be labels or entries; \
                 delete it if it is labels, or write its first entry as {0}.0",
                cells[0], cells[1]
            );
            return Err(Error::entry(0, 0, Some(rows[0].line), reason));
        }
        _ if from_zero || stands_out || cells.len() > 2 => false,
        _ => return Ok(false),
    };
    let reading = if is_labels {
        "labels"
    } else {
        "entries, not as labels"
    };
    notes.push(format!(
        "the first {name}, which counts up from {}, was read as {reading}",
        cells[0]
    ));
    Ok(is_labels)
}
