//! The text format of Octave's `save`.

use super::content::{Content, Opened};
use super::named::{MOST_PARTS, Named, choose_field, require_one_struct};
use crate::array::{Array, Entries, entry_count};
use crate::error::{Error, at_most, check_size, not_numeric, quoted};
use crate::list;
use crate::matrix::Shape;
use modecert_model::limits::MODES;

const NAME: &str = "# name: ";
/// More than any array that is within the limits.
const ENTRIES: usize = 2 * MODES * MODES;
/// The lines of a record that may hold its type and sizes.
const HEAD: usize = 8;
const MOST_AXES: usize = 64;

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty())
}

/// The offsets at which a name is followed by a type.
fn starts(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices(NAME).map(|(at, _)| at).filter(|&at| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(['\n', '\r']))
            && lines(&text[at..])
                .nth(1)
                .is_some_and(|line| line.starts_with("# type: "))
    })
}

/// A comment such as `# name: trine` does not make a file Octave's, so a type of numbers must follow.
pub(crate) fn is_saved(text: &str) -> bool {
    starts(text).take(MOST_PARTS).any(|at| {
        let sized = |line: &str| {
            ["# rows:", "# ndims:", "# nnz:"]
                .iter()
                .any(|key| line.starts_with(key))
        };
        text.starts_with("# Created by Octave") || lines(&text[at..]).nth(2).is_some_and(sized)
    })
}

pub(crate) fn open(text: &str, wanted: Option<&str>) -> Result<Opened<'static>, Error> {
    let mut ends: Vec<_> = starts(text).take(MOST_PARTS + 1).collect();
    at_most("the variables in a file", ends.len(), MOST_PARTS)?;
    ends.push(text.len());
    if let Some(line) = lines(&text[..ends[0]]).find(|line| !line.starts_with(['#', '%'])) {
        return Err(Error::File(format!(
            "{} belongs to no variable of this Octave file",
            quoted(line)
        )));
    }
    let records: Vec<_> = ends
        .windows(2)
        .map(|ends| Record(&text[ends[0]..ends[1]]))
        .collect();
    let chosen = choose_field(variables(&records)?, wanted, fields)?;
    let (record, items) = (&chosen.value[0], &chosen.value[1..]);
    let content = if record.kind() == "cell" {
        let item = |index: usize| {
            items
                .get(index)
                .ok_or_else(|| record.damaged())?
                .array()?
                .matrix(Shape::Square)
        };
        Content::List(list::gather(list::cell_count(&chosen.sizes)?, item)?)
    } else {
        Content::Array(record.array()?)
    };
    Ok((content, Some(chosen.shown_name())))
}

/// Each variable with its records, of which the first names it.
fn variables<'a, 'b>(mut records: &'a [Record<'b>]) -> Result<Vec<Named<&'a [Record<'b>]>>, Error> {
    let mut variables = Vec::new();
    while let [record, ..] = records {
        let value;
        (value, records) = records.split_at(extent(records).ok_or_else(|| record.damaged())?);
        let (name, sizes) = (record.name().into(), record.sizes().unwrap_or_default());
        variables.push(Named { name, sizes, value });
    }
    Ok(variables)
}

/// The fields of a variable, if it is a struct.
fn fields<'a, 'b>(
    records: &&'a [Record<'b>],
) -> Result<Option<Vec<Named<&'a [Record<'b>]>>>, Error> {
    let (record, inner) = (&records[0], &records[1..]);
    match record.kind() {
        "scalar struct" => variables(inner).map(Some),
        // In an array of structs, each field is a cell array.
        "struct" => {
            require_one_struct(&record.sizes().ok_or_else(|| record.damaged())?)?;
            variables(inner).map(Some)
        }
        _ => Ok(None),
    }
}

/// How many records the first variable takes, since cells and fields follow as records of their own.
fn extent(records: &[Record]) -> Option<usize> {
    let (mut taken, mut needed) = (0, 1_usize);
    while taken < needed {
        needed = needed.checked_add(records.get(taken)?.children()?)?;
        taken += 1;
    }
    Some(taken)
}

/// Octave writes a complex number as `(re,im)`.
fn entry(word: &str) -> String {
    let pair = word
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    match pair {
        Some((re, im)) if im.starts_with('-') => format!("{re}{im}*i"),
        Some((re, im)) => format!("{re}+{im}*i"),
        None => word.into(),
    }
}

/// The text from one name to the next.
struct Record<'a>(&'a str);

impl<'a> Record<'a> {
    fn field(&self, key: &str) -> Option<&'a str> {
        let value = |line: &'a str| {
            line.strip_prefix("# ")?
                .strip_prefix(key)?
                .strip_prefix(':')
        };
        lines(self.0).take(HEAD).find_map(value).map(str::trim)
    }

    fn count(&self, key: &str) -> Option<usize> {
        self.field(key)?.parse().ok()
    }

    fn name(&self) -> &'a str {
        self.field("name").unwrap_or_default()
    }

    fn kind(&self) -> &'a str {
        self.field("type")
            .unwrap_or_default()
            .trim_start_matches("global ")
    }

    fn damaged(&self) -> Error {
        Error::File(format!(
            "the numbers of Octave's variable {} do not fit its stated size; save it again",
            quoted(self.name())
        ))
    }

    fn data(&self) -> impl Iterator<Item = &'a str> {
        lines(self.0).filter(|line| !line.starts_with(['#', '%']))
    }

    fn sizes(&self) -> Option<Vec<usize>> {
        if self.field("ndims").is_some() {
            let sizes = self.data().next()?.split_whitespace().take(MOST_AXES);
            sizes.map(|size| size.parse().ok()).collect()
        } else if self.kind().ends_with("scalar") || self.kind() == "bool" {
            Some(vec![1, 1])
        } else {
            Some(vec![self.count("rows")?, self.count("columns")?])
        }
    }

    fn children(&self) -> Option<usize> {
        match self.kind() {
            "cell" => entry_count(&self.sizes()?),
            "struct" | "scalar struct" | "class" | "function handle" => {
                Some(self.count("length").unwrap_or(0))
            }
            _ => Some(0),
        }
    }

    fn array(&self) -> Result<Array<'static>, Error> {
        let kind = self.kind();
        let is_numeric = kind.ends_with("matrix") || kind.ends_with("scalar") || kind == "bool";
        if !is_numeric || kind.contains("permutation") {
            return Err(not_numeric(&format!("Octave's type {}", quoted(kind))));
        }
        let sizes = self.sizes().ok_or_else(|| self.damaged())?;
        let is_by_axes = self.field("ndims").is_some();
        let words = self
            .data()
            .skip(usize::from(is_by_axes))
            .flat_map(str::split_whitespace);
        let words: Vec<_> = words.take(2 * ENTRIES).collect();
        let entries = match sizes[..] {
            [height, width] if !is_by_axes => {
                check_size(height, width)?;
                self.by_columns(&words, height, width)
            }
            _ => {
                at_most("the entries of an array", words.len(), ENTRIES)?;
                Some(words)
            }
        };
        let entries = entries
            .filter(|entries| Some(entries.len()) == entry_count(&sizes))
            .ok_or_else(|| self.damaged())?;
        Ok(Array::paged(
            sizes,
            Entries::Written(entries.into_iter().map(entry).collect()),
        ))
    }

    /// All entries of a matrix that is written by rows, as its diagonal, or as `row column entry`.
    fn by_columns(&self, words: &[&'a str], height: usize, width: usize) -> Option<Vec<&'a str>> {
        let mut entries = vec!["0"; height * width];
        let mut set = |row: usize, column: usize, word| {
            (row < height && column < width).then(|| entries[column * height + row] = word)
        };
        if self.kind().contains("sparse") {
            (words.len() == self.count("nnz")?.checked_mul(3)?).then_some(())?;
            let index = |word: &str| word.parse::<usize>().ok()?.checked_sub(1);
            for triple in words.chunks_exact(3) {
                set(index(triple[0])?, index(triple[1])?, triple[2])?;
            }
        } else if self.kind().contains("diagonal") {
            (words.len() == height.min(width)).then_some(())?;
            for (index, word) in words.iter().enumerate() {
                set(index, index, word)?;
            }
        } else {
            let is_full = |line: &str| line.split_whitespace().count() == width;
            (words.len() == height * width && self.data().all(is_full)).then_some(())?;
            for (index, word) in words.iter().enumerate() {
                set(index / width, index % width, word)?;
            }
        }
        Some(entries)
    }
}
