//! Files with one row a line: CSV and its relatives, and console displays.

use super::cell::{Look, Row, has_long_word};
use super::lines::Line;
use super::seams::{Joined, Seams};
use super::split::{SPAN, Separator};
use super::titles::{Pattern, is_text};
use super::{entries, labels, parts};
use crate::error::{Error, check_size, quoted};
use crate::matrix::{Matrix, Shape};
use crate::number;

/// In the order that settles a tie: a comma may be a decimal mark, and spaces may be padding.
const SEPARATORS: [Separator; 5] = [
    Separator::Mark('\t'),
    Separator::Mark(';'),
    Separator::Mark(','),
    Separator::Mark('|'),
    Separator::Space,
];
/// Lines, bytes of a line, and cells of a line on which separators are tried.
const SAMPLE: (usize, usize, usize) = (32, 4096, 8);

pub(crate) fn read(lines: &[Line], shape: Shape, notes: &mut Vec<String>) -> Result<Joined, Error> {
    let (separator, lines) = match lines.first().and_then(|line| declared(line.text)) {
        Some(separator) => (separator, &lines[1..]),
        None => (detect(lines), lines),
    };
    read_with(separator, lines, shape, notes)
}

pub(crate) fn read_with(
    separator: Separator,
    lines: &[Line],
    shape: Shape,
    notes: &mut Vec<String>,
) -> Result<Joined, Error> {
    let mut rows = Vec::new();
    for line in lines {
        let cells = separator.cells(line.text);
        if cells.is_empty() {
            continue;
        }
        if rows.len() == SPAN || cells.len() > SPAN {
            check_size(rows.len(), cells.len())?;
        }
        rows.push(Row {
            line: line.number,
            cells,
        });
    }
    let mut titles = remove_text(&mut rows, notes)?;
    let mention = mention_of_parts(lines, &titles, &rows);
    let mut header = titles.pop();
    let Some(first) = rows.first() else {
        return Ok(Joined::whole(Vec::new()));
    };
    if let (Separator::Mark(mark), Some(header)) = (separator, &header) {
        // pandas writes NaN as nothing, so empty cells that end each row under a label were entries.
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let padded = |line: &Line| {
            line.number == first.line && line.text.trim_end_matches(' ').ends_with(mark)
        };
        if header.cells.len() > width
            && !header.cells[width - 1..].contains(&"")
            && lines.iter().any(padded)
        {
            return Err(Error::entry(
                0,
                width,
                Some(first.line),
                "the whole column is empty",
            ));
        }
    }
    let width = widest(&rows);
    let announced = |header: &mut Row| parts::are_announced(&header.cells, width, separator);
    let headings = header
        .take_if(announced)
        .or_else(|| commented_headings(lines, first.line, width));
    let columns = labels::filled_columns(&rows);
    let matrix = match headings {
        Some(headings) => paired(&mut rows, headings, separator, notes)?,
        None => unpaired(&mut rows, header, mention, shape, separator, notes)?,
    };
    let seams = Seams::new(lines, &rows, &columns);
    if !is_settled(&matrix, shape) {
        notes.extend(seams.notes());
    }
    Ok(Joined {
        rows: matrix,
        widths: seams.widths(),
    })
}

/// A matrix that must be square and is so has neither lost a part nor gained one.
fn is_settled(matrix: &Matrix, shape: Shape) -> bool {
    shape == Shape::Square && matrix.first().is_some_and(|row| row.len() == matrix.len())
}

/// The matrix with one entry in each cell. Parts that are `mention`ed near a line leave real entries in doubt.
fn unpaired<'a>(
    rows: &mut Vec<Row<'a>>,
    header: Option<Row<'a>>,
    mention: Option<usize>,
    shape: Shape,
    separator: Separator,
    notes: &mut Vec<String>,
) -> Result<Matrix, Error> {
    let width = widest(rows);
    let hints = header
        .as_ref()
        .map_or(Ok(()), |header| parts::check_hints(header, width));
    labels::remove(rows, header, shape, separator, notes)?;
    if separator == Separator::Space
        && shape == Shape::Square
        && let Some(matrix) = entries::from_halves(rows)
    {
        return matrix;
    }
    let matrix = numbers(rows, separator)?;
    match hints.err().or(mention.map(parts::unplaced)) {
        Some(doubt)
            if !is_settled(&matrix, shape) && matrix.iter().flatten().all(number::is_real) =>
        {
            Err(doubt)
        }
        _ => Ok(matrix),
    }
}

fn numbers(rows: &[Row], separator: Separator) -> Result<Matrix, Error> {
    if separator == Separator::Space {
        entries::check_spaces(rows)?;
    }
    entries::check_accounting(rows)?;
    entries::numbers(rows, entries::has_decimal_commas(rows, separator)?)
}

/// The matrix whose real and imaginary parts stand in the columns that `header` names.
fn paired<'a>(
    rows: &mut [Row<'a>],
    mut header: Row<'a>,
    separator: Separator,
    notes: &mut Vec<String>,
) -> Result<Matrix, Error> {
    labels::remove_beside_parts(rows, &mut header.cells, notes)?;
    parts::join(&numbers(rows, separator)?, &header, notes)
}

/// Headings of parts for `width` columns, in a comment above the line `first`.
fn commented_headings<'a>(lines: &[Line<'a>], first: usize, width: usize) -> Option<Row<'a>> {
    let line = lines.iter().find(|line| line.number == first)?;
    let text = line.comment.trim_start().trim_start_matches(['#', '%']);
    let fits = |cells: &Vec<&str>| cells.len() == width && parts::are_headings(cells);
    let cells = SEPARATORS
        .iter()
        .map(|separator| separator.cells(text))
        .find(fits)?;
    Some(Row {
        line: first.saturating_sub(1),
        cells,
    })
}

/// The line near which titles, comments or row labels speak of real and imaginary parts.
fn mention_of_parts(lines: &[Line], titles: &[Row], rows: &[Row]) -> Option<usize> {
    let first = rows.first()?.line;
    let above = lines.iter().take_while(|line| line.number <= first);
    let mut texts: Vec<_> = above.map(|line| line.comment).collect();
    texts.extend(titles.iter().flat_map(filled));
    texts.extend(rows.iter().filter_map(|row| filled(row).next()));
    parts::names_both(&texts).then_some(first)
}

/// Excel's `sep=;`.
fn declared(line: &str) -> Option<Separator> {
    let rest = line.trim_start_matches('"').strip_prefix("sep=")?;
    rest.chars().next().map(|mark| {
        if mark == ' ' {
            Separator::Space
        } else {
            Separator::Mark(mark)
        }
    })
}

/// The separator that turns most lines into rows of numbers, or failing that gives most numbers.
fn detect(lines: &[Line]) -> Separator {
    let (most_lines, most_bytes, most_cells) = SAMPLE;
    let lines: Vec<_> = lines
        .iter()
        .filter(|line| line.text.contains(char::is_alphanumeric))
        .collect();
    let score = |separator: &Separator| {
        let (mut rows, mut split) = (0, 0);
        for line in lines.iter().step_by(lines.len() / most_lines + 1) {
            let cells = separator.cells(&line.text[..line.text.floor_char_boundary(most_bytes)]);
            let looks = cells
                .iter()
                .filter(|cell| !cell.is_empty())
                .take(most_cells)
                .map(|cell| Look::of(cell));
            let looks: Vec<_> = looks.collect();
            let is_number = |look: &Look| matches!(look, Look::Number | Look::Letter);
            // `1,` before a tab is not a label, so the tab is not the separator.
            let starts_well = looks
                .first()
                .is_some_and(|_| !cells[0].ends_with([',', ';']));
            if looks.len() > 1 && starts_well {
                rows += usize::from(
                    looks[1..].iter().all(is_number) && !holds_separator(cells[0], *separator),
                );
                split += usize::from(looks.iter().any(is_number));
            }
        }
        (rows, if rows == 0 { split } else { 0 })
    };
    let (best, score) = SEPARATORS
        .iter()
        .rev()
        .map(|s| (*s, score(s)))
        .max_by_key(|&(_, score)| score)
        .unzip();
    let one_column = lines
        .last()
        .is_some_and(|line| line.text.trim_end().ends_with(','));
    best.filter(|_| score > Some((0, 0)))
        .unwrap_or(if one_column {
            Separator::Mark(',')
        } else {
            Separator::Space
        })
}

/// Whether a first cell such as `1;0` was cut out with too weak a separator.
fn holds_separator(cell: &str, separator: Separator) -> bool {
    separator != Separator::Mark('\t') && cell.contains(['\t', ';']) && Look::of(cell) == Look::Typo
}

/// Removes titles and footers. Gives back the titles, of which the last may name the columns.
fn remove_text<'a>(
    rows: &mut Vec<Row<'a>>,
    notes: &mut Vec<String>,
) -> Result<Vec<Row<'a>>, Error> {
    let pattern = pattern(rows);
    let titles = rows
        .iter()
        .take_while(|row| parts::are_headings(&row.cells) || is_text(row, pattern, notes))
        .count();
    let titles = rows.drain(..titles).collect();
    // Column labels do not stand below, so there a line as wide as the matrix is taken for a row.
    let mut is_footer = |row: &mut Row| {
        let words = row.cells.iter().filter(|cell| has_long_word(cell)).count();
        (filled(row).count() != pattern.width || words >= 2) && is_text(row, pattern, notes)
    };
    while rows.pop_if(&mut is_footer).is_some() {}
    let stray = rows.iter().skip(1).find(|row| {
        filled(row).count() != pattern.width && !filled(row).any(|cell| Look::of(cell).is_numeric())
    });
    match stray {
        Some(row) => {
            let text = quoted(&row.cells.join(" "));
            let reason = format!(
                "{text} is not a row of numbers; keep one matrix in a file, and start a comment with #"
            );
            Err(Error::line(row.line, reason))
        }
        None => Ok(titles),
    }
}

/// The most cells that are filled in one row.
fn widest(rows: &[Row]) -> usize {
    rows.iter()
        .map(|row| filled(row).count())
        .max()
        .unwrap_or(0)
}

fn filled<'a>(row: &Row<'a>) -> impl DoubleEndedIterator<Item = &'a str> {
    row.cells.iter().copied().filter(|cell| !cell.is_empty())
}

/// The commonest form among the lines that end in a number and, after any label, start with one.
fn pattern(rows: &[Row]) -> Pattern {
    let numeric = |cell: Option<&str>| cell.is_none_or(|cell| Look::of(cell).is_numeric());
    let forms: Vec<_> = rows
        .iter()
        .filter(|row| numeric(filled(row).next_back()) && numeric(filled(row).nth(1)))
        .map(|row| Pattern {
            width: filled(row).count(),
            labelled: !numeric(filled(row).next()),
        })
        .collect();
    let count = |form: &&Pattern| {
        forms
            .iter()
            .filter(|other| other.width == form.width)
            .count()
    };
    forms.iter().max_by_key(count).copied().unwrap_or_default()
}
