//! Columns whose headings say that they are real and imaginary parts.

use super::cell::{Look, Row};
use super::split::Separator;
use crate::error::{Error, quoted};
use crate::matrix::Matrix;
use crate::number::from_numbers;

const ADVICE: &str = "head each entry's two columns like `re0,im0`, or write entries like 0.5+0.2i";
/// No heading is longer.
const HEADING_BYTES: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Real,
    Imaginary,
}

fn part_named(word: &str) -> Option<Part> {
    match &*word.to_lowercase() {
        "re" | "real" | "realpart" | "realteil" | "ℜ" => Some(Part::Real),
        "im" | "imag" | "img" | "imaginary" | "imagpart" | "imaginärteil" | "ℑ" => {
            Some(Part::Imaginary)
        }
        _ => None,
    }
}

/// Cuts `Re(a1)`, `a1_re` and `ReA1` into words, digits and signs.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in text[..text.floor_char_boundary(HEADING_BYTES)].chars() {
        let goes_on = (c.is_alphabetic()
            && previous.is_alphabetic()
            && !(c.is_uppercase() && previous.is_lowercase()))
            || (c.is_numeric() && previous.is_numeric());
        match words.last_mut() {
            Some(word) if goes_on => word.push(c),
            _ if c.is_whitespace() || "()[]{}_.:".contains(c) => {}
            _ => words.push(c.into()),
        }
        previous = c;
    }
    words
}

/// The part that a heading names, and the rest of it, which names the entry.
fn heading(cell: &str) -> Option<(Part, Vec<String>)> {
    let mut words = words(cell);
    let (at, part) = words
        .iter()
        .enumerate()
        .find_map(|(at, word)| Some((at, part_named(word)?)))?;
    words.remove(at);
    Some((part, words))
}

/// `rex` and `imx`, which count only if all the headings pair up in this way.
fn glued_heading(cell: &str) -> Option<(Part, Vec<String>)> {
    [4, 2].into_iter().find_map(|length| {
        let prefix = cell.split_at_checked(length)?;
        let (stem, suffix) = cell
            .split_at_checked(cell.len() - length)
            .unwrap_or_default();
        let named = |(mark, rest): (&str, &str)| Some((part_named(mark)?, vec![rest.into()]));
        named(prefix).or_else(|| named((suffix, stem)))
    })
}

/// Whether both a real and an imaginary part are spoken of.
pub(crate) fn names_both(cells: &[&str]) -> bool {
    let parts: Vec<_> = cells
        .iter()
        .flat_map(|cell| words(cell))
        .filter_map(|word| part_named(&word))
        .collect();
    parts.contains(&Part::Real) && parts.contains(&Part::Imaginary)
}

/// Whether `cells` are headings and no row, although `im` is also a number.
pub(crate) fn are_headings(cells: &[&str]) -> bool {
    let is_heading = |cell: &&str| {
        !Look::of(cell).is_numeric() || (heading(cell).is_some() && !cell.contains('.'))
    };
    let is_real = |cell: &&str| heading(cell).is_some_and(|(part, _)| part == Part::Real);
    cells.iter().all(is_heading) && cells.iter().any(is_real) && names_both(cells)
}

/// Whether `cells`, above `width` columns, say that these are parts.
pub(crate) fn are_announced(cells: &[&str], width: usize, separator: Separator) -> bool {
    let filled: Vec<_> = cells
        .iter()
        .copied()
        .filter(|cell| !cell.is_empty())
        .collect();
    let marked = filled.iter().filter(|cell| heading(cell).is_some()).count();
    // Cut at spaces, a title such as `Real amplitudes` would pass for headings.
    let is_split = separator != Separator::Space && filled.len() > 1;
    let fits = filled.len() == width || (filled.len() + 1 == width && filled.len() > 1);
    let is_clear = (marked == filled.len() && width > 1)
        || (is_split && marked > 0)
        || (marked > 1 && names_both(cells));
    fits && (is_clear
        || pairs(&filled).is_ok()
        || (filled.len() > 2 && pairs(&filled[1..]).is_ok()))
}

/// Whether `cell` may head a column of parts.
pub(crate) fn is_part(cell: &str) -> bool {
    heading(cell).or_else(|| glued_heading(cell)).is_some()
}

/// The columns of the real and the imaginary part of each entry, or a heading without a partner.
fn pairs<'a>(cells: &[&'a str]) -> Result<Vec<(usize, usize)>, &'a str> {
    let named = |cell: &&'a str| heading(cell).or_else(|| glued_heading(cell)).ok_or(*cell);
    let headings = cells.iter().map(named).collect::<Result<Vec<_>, _>>()?;
    let partner = |column: usize| {
        let (part, name) = &headings[column];
        let fits = |other: &usize| {
            headings
                .get(*other)
                .is_some_and(|(its_part, its_name)| its_part != part && its_name == name)
        };
        match headings.iter().filter(|(_, other)| other == name).count() {
            2 => (0..cells.len()).find(fits),
            // In `re,im,re,im` only the place tells which belong together.
            _ => Some(column ^ 1).filter(fits),
        }
    };
    let mut pairs = Vec::new();
    for (column, (part, _)) in headings.iter().enumerate() {
        let other = partner(column).ok_or(cells[column])?;
        if *part == Part::Real {
            pairs.push((column, other));
        }
    }
    Ok(pairs)
}

/// Joins the columns of `matrix`, which has no labels, as `header` says.
pub(crate) fn join(
    matrix: &Matrix,
    header: &Row,
    notes: &mut Vec<String>,
) -> Result<Matrix, Error> {
    let unpaired = |fault: String| {
        Error::line(
            header.line,
            format!("the headings name real and imaginary parts, but {fault}; {ADVICE}"),
        )
    };
    let pairs = pairs(&header.cells)
        .map_err(|cell| unpaired(format!("{} has no partner", quoted(cell))))?;
    if pairs.is_empty() || matrix[0].len() != header.cells.len() {
        return Err(unpaired(format!(
            "there are {} of them above {} columns",
            header.cells.len(),
            matrix[0].len()
        )));
    }
    let (re, im) = pairs[0];
    notes.push(format!(
        "the columns were paired by their headings, such as {} and {}, as the real and imaginary parts of complex entries",
        quoted(header.cells[re]),
        quoted(header.cells[im])
    ));
    let row = |(r, row): (usize, &Vec<_>)| {
        let entry = |&(re, im): &(usize, usize)| {
            from_numbers(&row[re], &row[im]).map_err(|error| Error::entry(r, re, None, error))
        };
        pairs.iter().map(entry).collect()
    };
    matrix.iter().enumerate().map(row).collect()
}

/// Refuses headings such as `a_r,a_i` and `abs,phase`, which hint at complex entries but do not settle them.
pub(crate) fn check_hints(header: &Row, width: usize) -> Result<(), Error> {
    let sizes = [
        "abs",
        "mag",
        "magnitude",
        "modulus",
        "amp",
        "amplitude",
        "r",
    ];
    let phases = ["arg", "phase", "angle", "phi", "theta"];
    let count = |names: &[&str]| {
        let is_named = |word: &String| names.contains(&&*word.to_lowercase());
        header
            .cells
            .iter()
            .filter(|cell| words(cell).iter().any(is_named))
            .count()
    };
    let are_halves =
        |first, second| width > 1 && count(first) == width / 2 && count(second) == width / 2;
    let fits = header
        .cells
        .iter()
        .filter(|cell| !cell.is_empty())
        .count()
        .abs_diff(width)
        <= 1;
    if fits && (are_halves(&["r"], &["i"]) || are_halves(&sizes, &phases)) {
        return Err(Error::line(
            header.line,
            format!(
                "the headings may name two parts of complex entries; delete them if each column is an entry, or else {ADVICE}"
            ),
        ));
    }
    Ok(())
}

/// The refusal of real numbers near a text that speaks of both parts but heads no columns.
pub(crate) fn unplaced(line: usize) -> Error {
    Error::line(
        line,
        format!(
            "a title, comment or label speaks of real and imaginary parts, but does not say which columns pair up; delete it if the entries are real, or else {ADVICE}"
        ),
    )
}
