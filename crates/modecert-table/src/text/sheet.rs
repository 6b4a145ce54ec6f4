//! The cells of a spreadsheet, which are read by the rules for CSV.

use super::cell::{Look, with_point};
use super::delimited;
use super::entries::may_group_thousands;
use super::lines::Line;
use super::seams::Joined;
use super::split::{SPAN, Separator};
use crate::error::{Error, at_most, quoted};
use crate::matrix::Shape;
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
    pub fn is_within(self, (first, last): (Self, Self)) -> bool {
        (first.row..=last.row).contains(&self.row)
            && (first.column..=last.column).contains(&self.column)
    }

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

/// What a cell holds.
pub(crate) enum Value {
    /// A number of the spreadsheet's own, written with a decimal point.
    Number(String),
    Text(String),
    /// Something that can be no entry, in words that follow the name of the cell.
    Unreadable(String),
}

impl Value {
    fn text(&self) -> &str {
        let (Self::Number(text) | Self::Text(text) | Self::Unreadable(text)) = self;
        text
    }

    /// Whether it may be an entry, or may have been meant as one.
    fn is_like_entry(&self) -> bool {
        match self {
            Self::Number(_) | Self::Unreadable(_) => true,
            Self::Text(text) => Look::of(text).is_numeric(),
        }
    }
}

type Cells = BTreeMap<usize, Value>;

fn entry_count(row: &Cells) -> usize {
    row.values().filter(|value| value.is_like_entry()).count()
}

/// The first cell that is unreadable, with its column.
fn fault(row: &Cells) -> Option<(usize, &str)> {
    row.iter().find_map(|(&column, value)| match value {
        Value::Unreadable(why) => Some((column, why.as_str())),
        Value::Number(_) | Value::Text(_) => None,
    })
}

/// The cells that are not empty.
#[derive(Default)]
pub(crate) struct Sheet {
    rows: BTreeMap<usize, Cells>,
    columns: BTreeSet<usize>,
    bytes: usize,
    notes: Vec<String>,
}

impl Sheet {
    pub fn set(&mut self, place: Place, mut value: Value) -> Result<(), Error> {
        // Many cells can share one long text.
        self.bytes += value.text().len();
        at_most("the bytes in a sheet", self.bytes, FILE_BYTES)?;
        if value.text().trim().is_empty() {
            return Ok(());
        }
        self.columns.insert(place.column);
        if let Value::Text(text) = &mut value {
            *text = text.replace(char::is_control, " ").replace('"', "'");
        }
        let row = self.rows.entry(place.row).or_default();
        if row.insert(place.column, value).is_some() {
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

    /// The sheet once all its cells are set, with what only their types can settle.
    pub fn finished(mut self) -> Result<Self, Error> {
        self.skip_faults_in_titles()?;
        self.read_decimal_commas();
        Ok(self)
    }

    /// The choices that [`Self::finished`] has made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Leaves out the unreadable cells of rows that are no rows of the table, and refuses any other.
    fn skip_faults_in_titles(&mut self) -> Result<(), Error> {
        let sound_rows = self.rows.values().filter(|row| fault(row).is_none());
        let width = sound_rows.map(entry_count).max().unwrap_or(0);
        let mut titles = Vec::new();
        for (&row, cells) in &self.rows {
            let Some((column, why)) = fault(cells) else {
                continue;
            };
            let place = Place { row, column };
            let is_title = entry_count(cells) < width || (width > 0 && self.is_heading(row));
            if !is_title {
                return Err(Error::File(format!("cell {place} {why}")));
            }
            titles.push(place);
        }
        if let Some(place) = titles.first() {
            self.notes.push(format!(
                "cell {place} holds no plain number, and was skipped as part of a title, like any other such cell"
            ));
        }
        for place in titles {
            let row = self.rows.entry(place.row).or_default();
            row.retain(|_, value| !matches!(value, Value::Unreadable(_)));
        }
        self.rows.retain(|_, row| !row.is_empty());
        Ok(())
    }

    /// Whether a row has words and no readable number, and no entries stand next to it.
    fn is_heading(&self, row: usize) -> bool {
        let is_word = |value: &Value| !value.is_like_entry();
        let is_unreadable = |value: &Value| matches!(value, Value::Unreadable(_));
        let cells = || self.rows[&row].values();
        let mut near = self.rows.range(row.saturating_sub(1)..=row + 1);
        cells().any(is_word)
            && cells().all(|value| is_word(value) || is_unreadable(value))
            && near.all(|(&other, cells)| other == row || entry_count(cells) == 0)
    }

    /// The points in the spreadsheet's own numbers are ours, so they do not speak against a decimal comma in text.
    fn read_decimal_commas(&mut self) {
        let values = || self.rows.values().flat_map(Cells::values);
        let has_numbers = values().any(|value| matches!(value, Value::Number(_)));
        let typed = || {
            values().filter_map(|value| match value {
                Value::Text(text) if Look::of(text) == Look::Number => Some(text),
                _ => None,
            })
        };
        let is_decimal = |text: &&String| with_point(text).is_some() && !may_group_thousands(text);
        let Some(example) = typed().find(is_decimal) else {
            return;
        };
        if !has_numbers || typed().any(|text| text.contains('.')) {
            return;
        }
        let note = format!(
            "the comma in {} was read as a decimal mark, like any other",
            quoted(example)
        );
        self.notes.push(note);
        for value in self.rows.values_mut().flat_map(Cells::values_mut) {
            if let Value::Text(text) = value
                && Look::of(text) == Look::Number
                && let Some(pointed) = with_point(text)
            {
                *text = pointed;
            }
        }
    }

    fn span(&self) -> std::ops::Range<usize> {
        let ends = self.columns.first().zip(self.columns.last());
        ends.map_or(0..0, |(&first, &last)| first..last + 1)
    }

    /// Each row with tabs between its cells.
    pub fn texts(&self) -> Vec<String> {
        let text = |row: &Cells| {
            let cell = |column| match row.get(&column).map(Value::text) {
                // Quotes keep an open bracket or a closing semicolon within its cell.
                Some(text) if text.contains(['(', '[', ';']) => format!("\"{text}\""),
                text => text.unwrap_or_default().to_owned(),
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
    ) -> Result<Joined, Error> {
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
                .filter(|(_, value)| Look::of(value.text()) == Look::Number)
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
