//! The cells of a spreadsheet, which are read by the rules for CSV.

use super::cell::Look;
use super::delimited;
use super::lines::Line;
use super::split::{SPAN, Separator};
use crate::error::{Error, at_most};
use crate::matrix::{Matrix, Shape};
use modecert_model::limits::FILE_BYTES;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

const LETTERS: usize = 26;
/// Room for the most density matrices, one below the other.
const MOST_ROWS: usize = 16 * SPAN;

/// Both count from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub row: usize,
    pub column: usize,
}

impl Place {
    /// The place with a name such as `B3`.
    pub fn named(name: &str) -> Option<Self> {
        let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
        let push = |column, letter| column * LETTERS + usize::from(letter - b'A') + 1;
        let row = digits.parse::<u32>().ok()? as usize;
        (1..=3).contains(&letters.len()).then(|| Self {
            row,
            column: letters.bytes().fold(0, push),
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut letters, mut rest) = (String::new(), self.column);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % LETTERS) as u8));
            rest = (rest - 1) / LETTERS;
        }
        write!(f, "{letters}{}", self.row)
    }
}

/// The cells that are not empty.
#[derive(Default)]
pub(crate) struct Sheet {
    rows: BTreeMap<usize, BTreeMap<usize, String>>,
    columns: BTreeSet<usize>,
    bytes: usize,
}

impl Sheet {
    pub fn set(&mut self, place: Place, text: &str) -> Result<(), Error> {
        // Many cells can share one long text.
        self.bytes += text.len();
        at_most("the bytes in a sheet", self.bytes, FILE_BYTES)?;
        if text.trim().is_empty() {
            return Ok(());
        }
        self.columns.insert(place.column);
        let text = text.replace(char::is_control, " ").replace('"', "'");
        if self
            .rows
            .entry(place.row)
            .or_default()
            .insert(place.column, text)
            .is_some()
        {
            return Err(Error::File(format!("cell {place} is given twice")));
        }
        at_most("the rows of a sheet", self.rows.len(), MOST_ROWS)?;
        at_most("the columns of a sheet", self.span().count(), SPAN)?;
        at_most(
            "the cells of a sheet",
            self.rows.len() * self.columns.len(),
            2 * SPAN * SPAN,
        )
    }

    fn span(&self) -> std::ops::Range<usize> {
        let ends = self.columns.first().zip(self.columns.last());
        ends.map_or(0..0, |(&first, &last)| first..last + 1)
    }

    /// Each row with tabs between its cells.
    pub fn texts(&self) -> Vec<String> {
        let text = |row: &BTreeMap<usize, String>| {
            let cell = |column| match row.get(&column) {
                // Quotes keep an open bracket or a closing semicolon within its cell.
                Some(text) if text.contains(['(', '[', ';']) => format!("\"{text}\""),
                text => text.cloned().unwrap_or_default(),
            };
            self.span().map(cell).collect::<Vec<_>>().join("\t")
        };
        self.rows.values().map(text).collect()
    }

    /// The [`Self::texts`] as lines with the numbers of their rows, but without comments.
    pub fn lines<'a>(&self, texts: &'a [String]) -> Vec<Line<'a>> {
        let (mut lines, mut previous, mut blanks, mut comment) = (Vec::new(), 0, 0, "");
        for ((&number, cells), text) in self.rows.iter().zip(texts) {
            blanks += number.saturating_sub(previous + 1);
            previous = number;
            let start = text.trim_start_matches(['\t', '"']);
            if cells.len() == 1 && start.starts_with("# ") {
                comment = start;
                continue;
            }
            lines.push(Line {
                number,
                text,
                blanks_before: std::mem::take(&mut blanks),
                comment: std::mem::take(&mut comment),
            });
        }
        lines
    }

    /// The matrix in some of the [`Self::lines`].
    pub fn matrix(
        &self,
        lines: &[Line],
        shape: Shape,
        notes: &mut Vec<String>,
    ) -> Result<Matrix, Error> {
        delimited::read_with(Separator::Mark('\t'), lines, shape, notes).map_err(|error| {
            let hole = matches!(error, Error::Entry { .. })
                .then(|| self.hole(lines))
                .flatten();
            match hole {
                Some(place) => Error::File(format!("cell {place} is empty; {error}")),
                None => error,
            }
        })
    }

    /// The first empty cell that has numbers in its row and in its column.
    fn hole(&self, lines: &[Line]) -> Option<Place> {
        let numeric = |row: usize| {
            let cells = self.rows[&row].iter();
            cells
                .filter(|(_, text)| Look::of(text) == Look::Number)
                .map(|(&column, _)| column)
        };
        let rows = lines.iter().map(|line| line.number);
        let columns: BTreeSet<_> = rows.clone().flat_map(numeric).collect();
        let mut holes = rows
            .filter(|&row| numeric(row).next().is_some())
            .flat_map(|row| {
                let empty = columns
                    .iter()
                    .filter(move |column| !self.rows[&row].contains_key(column));
                empty.map(move |&column| Place { row, column })
            });
        // The corner above the row labels may be empty.
        let first = holes.next()?;
        let is_corner = Some(&first.column) == columns.first();
        Some(if is_corner {
            holes.next().unwrap_or(first)
        } else {
            first
        })
    }
}
