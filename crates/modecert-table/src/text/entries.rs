//! From cells to numbers, with the checks that need the whole matrix.

use super::cell::{Look, Row, with_point};
use super::split::Separator;
use crate::error::{Error, check_size, quoted};
use crate::number::{is_minus, number};
use modecert_model::Number;
use modecert_model::limits::NUMBER_LENGTH;

/// Every cell with its row and column.
fn cells<'a>(rows: &[Row<'a>]) -> impl Iterator<Item = (usize, usize, &'a str)> {
    rows.iter().enumerate().flat_map(|(r, row)| {
        row.cells
            .iter()
            .enumerate()
            .map(move |(c, cell)| (r, c, *cell))
    })
}

fn fault(rows: &[Row], row: usize, column: usize, reason: impl ToString) -> Error {
    Error::entry(row, column, Some(rows[row].line), reason)
}

pub(crate) fn numbers(rows: &[Row], decimal_comma: bool) -> Result<Vec<Vec<Number>>, Error> {
    let widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    check_size(rows.len(), widths.iter().copied().max().unwrap_or(0))?;
    let entry = |r: usize, c: usize| {
        let cell = rows[r].cells[c];
        if cell.is_empty() {
            return Err(fault(rows, r, c, "the cell is empty"));
        }
        let pointed = if decimal_comma {
            with_point(cell)
        } else {
            None
        };
        number(pointed.as_deref().unwrap_or(cell)).map_err(|error| match Look::of(cell) {
            Look::Word if r == 0 || c == 0 => fault(
                rows,
                r,
                c,
                format!("{error}; delete it if it is a label, or start a title with #"),
            ),
            _ => fault(rows, r, c, error),
        })
    };
    // An overlong cell is reported before any work is spent on the others.
    if let Some((r, c, _)) = cells(rows).find(|(.., cell)| cell.len() > NUMBER_LENGTH) {
        entry(r, c)?;
    }
    let count = |width: &usize| widths.iter().filter(|other| *other == width).count();
    let usual = widths.iter().rev().copied().max_by_key(count).unwrap_or(0);
    let row = |r: usize| {
        let row = (0..widths[r])
            .map(|c| entry(r, c))
            .collect::<Result<Vec<_>, _>>()?;
        if row.len() != usual {
            let reason = format!(
                "this row has length {}, but another has length {usual}",
                row.len()
            );
            return Err(fault(rows, r, usual.min(row.len()), reason));
        }
        Ok(row)
    };
    (0..rows.len()).map(row).collect()
}

/// Whether commas inside cells are decimal marks. Refuses where they may mean something else.
pub(crate) fn has_decimal_commas(rows: &[Row], separator: Separator) -> Result<bool, Error> {
    let commas = || {
        cells(rows).filter(|(.., cell)| cell.len() <= NUMBER_LENGTH && with_point(cell).is_some())
    };
    let Some((r, c, cell)) = commas().next() else {
        return Ok(false);
    };
    let doubt = if let Some((.., other)) = cells(rows).find(|(.., cell)| cell.contains('.')) {
        format!(
            "is no decimal mark if the point in {} is one",
            quoted(other)
        )
    } else if rows.len() == 1 || rows[r].cells.len() == 1 {
        "may be a decimal mark or separate two entries".into()
    } else if separator != Separator::Mark(';')
        && commas().all(|(.., cell)| may_group_thousands(cell))
    {
        "may be a decimal mark or group thousands".into()
    } else {
        return Ok(true);
    };
    let advice = "write decimals with a point, and one row a line";
    Err(fault(
        rows,
        r,
        c,
        format!("the comma in {} {doubt}; {advice}", quoted(cell)),
    ))
}

pub(crate) fn may_group_thousands(cell: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(is_minus)
        .split_once(',')
        .is_some_and(|(head, tail)| {
            digits(head)
                && digits(tail)
                && head.len() <= 3
                && !head.starts_with('0')
                && tail.len() == 3
        })
}

fn is_sign(c: char) -> bool {
    c == '+' || is_minus(c)
}

/// Whether `text` is a decimal with at most a sign before it.
fn is_real(text: &str) -> bool {
    text.len() <= NUMBER_LENGTH && text.parse::<f64>().is_ok()
}

/// Whether two cells look like the halves of `0.5 -0.25j`.
pub(crate) fn are_halves(left: &str, right: &str) -> bool {
    let size = right
        .strip_prefix(is_sign)
        .and_then(|rest| rest.strip_suffix("im").or(rest.strip_suffix(['i', 'j'])));
    size.is_some_and(|size| size.is_empty() || is_real(size)) && is_real(left)
}

/// The matrix with the halves of each complex number joined, if just that makes it square.
pub(crate) fn from_halves(rows: &[Row]) -> Option<Result<Vec<Vec<Number>>, Error>> {
    let is_halved = |row: &Row| {
        row.cells.len() == 2 * rows.len()
            && row
                .cells
                .chunks_exact(2)
                .all(|pair| are_halves(pair[0], pair[1]))
    };
    let row = |r: usize| {
        let entry = |(c, pair): (usize, &[&str])| {
            number(&pair.concat()).map_err(|error| fault(rows, r, c, error))
        };
        rows[r]
            .cells
            .chunks_exact(2)
            .enumerate()
            .map(entry)
            .collect()
    };
    rows.iter()
        .all(is_halved)
        .then(|| (0..rows.len()).map(row).collect())
}

/// Refuses `(0.125)` beside numbers without brackets, since accounting formats write −0.125 so.
pub(crate) fn check_accounting(rows: &[Row]) -> Result<(), Error> {
    let is_bracketed = |cell: &str| {
        let inside = cell
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .map(str::trim);
        inside.is_some_and(|size| !size.starts_with(is_sign) && is_real(size))
    };
    match cells(rows).find(|(.., cell)| is_bracketed(cell)) {
        Some((r, c, cell)) if cells(rows).any(|(.., other)| !other.starts_with('(')) => {
            let reason = format!(
                "{} is negative in an accounting format and positive elsewhere; write it without brackets, with its sign",
                quoted(cell)
            );
            Err(fault(rows, r, c, reason))
        }
        _ => Ok(()),
    }
}

/// Refuses a matrix cut at spaces in which a complex number may have been cut in two.
pub(crate) fn check_spaces(rows: &[Row]) -> Result<(), Error> {
    let next = |r: usize, c: usize| rows[r].cells.get(c + 1).copied().unwrap_or_default();
    // One real entry that stands alone shows that `1 -i` is two entries.
    let all_paired = cells(rows).all(|(r, c, cell)| !is_real(cell) || are_halves(cell, next(r, c)));
    let is_cut = |&(r, c, cell): &(usize, usize, &str)| match next(r, c) {
        "i" | "j" | "I" | "im" => {
            let halves = cell
                .rsplit_once(is_sign)
                .map(|(left, right)| (left.trim(), right.trim()));
            halves.is_some_and(|(left, right)| is_real(left) && is_real(right))
        }
        right => {
            are_halves(cell, right)
                && (all_paired || (right.starts_with('+') && !cell.starts_with('+')))
        }
    };
    match cells(rows).find(is_cut) {
        Some((r, c, cell)) => {
            let both = quoted(&format!("{cell} {}", next(r, c)));
            let advice = "remove the space, or put commas between entries";
            Err(fault(
                rows,
                r,
                c,
                format!("{both} may be one complex number or two entries; {advice}"),
            ))
        }
        None => Ok(()),
    }
}
