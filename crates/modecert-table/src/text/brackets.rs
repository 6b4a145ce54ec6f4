//! Matrices written as code: `[[1, 0], [0, 1]]`, `{{1, 0}, {0, 1}}` and `[1 0; 0 1]`, and lists of them.

use super::cell::{Look, Row, bare};
use super::entries::{self, are_halves};
use super::lines::Line;
use super::parts;
use super::seams::Seams;
use super::split::{SPAN, Separator, pieces, spaced};
use super::titles::{Pattern, is_text};
use crate::error::{Error, STACKS_ARE_STATES, check_size, quoted};
use crate::matrix::{Matrix, Shape};
use crate::number::is_space;
use crate::{list, number};

/// What may stand before the bracket without changing the matrix. The last are Julia's element types.
const WRAPPERS: &[&str] = &[
    "np.",
    "numpy.",
    "sp.",
    "sympy.",
    "torch.",
    "array(",
    "asarray(",
    "matrix(",
    "Matrix(",
    "tensor(",
    "ComplexF64",
    "ComplexF32",
    "Float64",
    "Float32",
    "Int64",
    "Any",
    "Real",
    "Number",
    "Complex{Int64}",
    "Complex{Float64}",
    "Rational{Int64}",
    "Complex{Rational{Int64}}",
];

/// The index of the line on which the matrix opens, and the offset of its bracket.
pub(crate) fn start(lines: &[Line]) -> Option<(usize, usize)> {
    lines
        .iter()
        .take(SPAN)
        .enumerate()
        .find_map(|(index, line)| {
            let head = &line.text[..line.text.floor_char_boundary(200)];
            let names = head.match_indices(['=', ':']).map(|(at, _)| at + 1);
            let at = [0].into_iter().chain(names).find_map(|at| {
                let code = unwrapped(&line.text[at..]);
                let inside = code.strip_prefix(['[', '{'])?;
                opens_numbers(inside).then_some(line.text.len() - code.len())
            })?;
            Some((index, at))
        })
}

fn unwrapped(text: &str) -> &str {
    let mut text = text.trim_start_matches(is_space);
    for _ in 0..3 {
        text = WRAPPERS
            .iter()
            .find_map(|name| text.strip_prefix(name))
            .unwrap_or(text)
            .trim_start();
    }
    text
}

/// Tells a matrix from `[Results]` and from pandas' `[3 rows x 3 columns]`.
fn opens_numbers(inside: &str) -> bool {
    let inside = unwrapped(inside);
    let head = &inside[..inside.floor_char_boundary(100)];
    let first = head
        .split(|c| is_space(c) || ",;]}".contains(c))
        .next()
        .unwrap_or_default();
    (first.starts_with(['[', '{']) || Look::of(first) != Look::Word || first == "...")
        && !head.contains(" rows x ")
}

/// The lines from the opening bracket on, as one text that still knows its line numbers.
struct Code {
    text: String,
    starts: Vec<(usize, usize)>,
}

impl Code {
    fn new(lines: &[Line], offset: usize) -> Self {
        let mut code = Self {
            text: String::new(),
            starts: Vec::new(),
        };
        for (index, line) in lines.iter().enumerate() {
            code.starts.push((code.text.len(), line.number));
            let text = line.text[if index == 0 { offset } else { 0 }..].trim_end_matches(is_space);
            // MATLAB continues a line with `...`, and Mathematica breaks a long number with `\`.
            let (text, end) = match (text.strip_suffix("..."), text.strip_suffix('\\')) {
                (Some(text), _) => (text, " "),
                (_, Some(text)) => (text, ""),
                _ => (text, "\n"),
            };
            code.text.extend([text, end]);
        }
        code
    }

    /// The line on which `part`, a slice of the text, starts.
    fn line(&self, part: &str) -> usize {
        let offset = part.trim_start_matches(is_space).as_ptr().addr() - self.text.as_ptr().addr();
        self.starts[self.starts.partition_point(|&(start, _)| start <= offset) - 1].1
    }

    /// Splits `text`, which starts with a bracket, into what the bracket holds and what follows it.
    fn group<'a>(&self, text: &'a str) -> Result<(&'a str, &'a str), Error> {
        let (open, close) = if text.starts_with('[') {
            (b'[', b']')
        } else {
            (b'{', b'}')
        };
        let mut depth = 0_isize;
        let end = text.bytes().position(|byte| {
            depth += isize::from(byte == open) - isize::from(byte == close);
            depth == 0
        });
        let end = end.ok_or_else(|| {
            Error::line(self.line(text), "a bracket opens here and is never closed")
        })?;
        Ok((&text[1..end], &text[end + 1..]))
    }

    /// Reads bracketed rows for as long as there are any, and gives what follows them.
    fn lists<'a>(&self, mut text: &'a str) -> Result<(Vec<&'a str>, &'a str), Error> {
        let mut lists = Vec::new();
        loop {
            let next = unwrapped(text.trim_start_matches(is_filler));
            if !next.starts_with(['[', '{']) {
                return Ok((lists, text));
            }
            let gap = &text[..text.len() - next.len()];
            if !gap.contains([',', ';', '\n']) && !lists.is_empty() {
                let reason = "lists side by side are columns in Julia and one row in MATLAB; put commas between rows";
                return Err(Error::line(self.line(next), reason));
            }
            let list;
            (list, text) = self.group(next)?;
            if list.trim_start().starts_with(['[', '{']) {
                return Err(Error::line(
                    self.line(list),
                    format!(
                        "a matrix has 2 levels of brackets, but this has more; {STACKS_ARE_STATES}"
                    ),
                ));
            }
            lists.push(list);
            check_size(lists.len(), 0)?;
        }
    }

    /// The rows inside the outer brackets of a matrix, if each has brackets of its own.
    fn nested_rows<'a>(&self, inside: &'a str) -> Result<Vec<Row<'a>>, Error> {
        let (lists, rest) = self.lists(inside)?;
        let rest = rest.trim_matches(is_filler);
        if !rest.is_empty() {
            return Err(Error::line(
                self.line(rest),
                format!("{} is not a row in brackets", quoted(rest)),
            ));
        }
        listed(self, &lists)
    }

    /// What the brackets of each matrix in a list hold.
    fn items<'a>(&self, mut text: &'a str) -> Result<Vec<&'a str>, Error> {
        let mut items = Vec::new();
        loop {
            let rest = after_type(text.trim_start_matches(is_filler)).trim_start_matches(is_filler);
            if rest.is_empty() {
                return Ok(items);
            }
            if !opens(rest) {
                let reason = format!("{} is not a matrix in brackets", quoted(rest));
                return Err(Error::line(self.line(rest), reason));
            }
            if !items.is_empty() && !text[..text.len() - rest.len()].contains([',', '\n']) {
                let reason =
                    "MATLAB and Julia join these matrices into one; put commas between them";
                return Err(Error::line(self.line(rest), reason));
            }
            let item;
            (item, text) = self.group(unwrapped(rest))?;
            items.push(item);
            list::check_count(items.len())?;
        }
    }
}

/// Whether `text` starts with a list.
fn opens(text: &str) -> bool {
    unwrapped(text).starts_with(['[', '{'])
}

/// Whether `c` may stand between lists.
fn is_filler(c: char) -> bool {
    is_space(c) || ",;)".contains(c)
}

/// `text` without a leading `dtype=float32`.
fn after_type(text: &str) -> &str {
    text.strip_prefix("dtype=")
        .map_or(text, |name| name.trim_start_matches(is_in_type))
}

fn is_in_type(c: char) -> bool {
    c.is_ascii_alphanumeric() || "._'\"".contains(c)
}

/// Reads a list of matrices. `None` if the brackets hold something else.
pub(crate) fn read_list(
    lines: &[Line],
    (first, offset): (usize, usize),
    notes: &mut Vec<String>,
) -> Result<Option<Vec<Matrix>>, Error> {
    let code = Code::new(&lines[first..], offset);
    let (inside, after) = code.group(&code.text)?;
    if !opens(inside) {
        return Ok(None);
    }
    let (first_item, _) = code.group(unwrapped(inside))?;
    let is_matrix = |item: &str| opens(item) || item.contains(';');
    // Only a matrix among the items tells a list from the rows of one table.
    let has_matrix = || {
        code.items(inside)
            .is_ok_and(|items| items.into_iter().any(is_matrix))
    };
    if !is_matrix(first_item) && !has_matrix() {
        return Ok(None);
    }
    check_surroundings(lines, first, &code, after, notes)?;
    let items = code.items(inside)?;
    let matrix = |index: usize| {
        let rows = match items[index] {
            item if !opens(item) && code.text.starts_with('[') && !item.contains(';') => {
                listed(&code, &[item])?
            }
            item if !opens(item) => matlab(&code, item)?,
            item if opens(&unwrapped(item)[1..]) => {
                let reason = "a list of matrices has 3 levels of brackets, but this has more";
                return Err(Error::line(code.line(item), reason));
            }
            item => code.nested_rows(item)?,
        };
        entries::numbers(&rows, false)
    };
    list::gather(items.len(), matrix).map(Some)
}

/// Reads one matrix.
pub(crate) fn read(
    lines: &[Line],
    (first, offset): (usize, usize),
    shape: Shape,
    notes: &mut Vec<String>,
) -> Result<Matrix, Error> {
    let code = Code::new(&lines[first..], offset);
    let (inside, mut after) = code.group(&code.text)?;
    // In square brackets, MATLAB joins `[1; 0], [0; 1]` into one matrix, so only braces make them a list.
    let is_stack = opens(inside) && (opens(&unwrapped(inside)[1..]) || code.text.starts_with('{'));
    if is_stack
        && shape != Shape::Square
        && let Some(matrices) = read_list(lines, (first, offset), notes)?
    {
        return list::matrix(matrices, shape);
    }
    let takes_list = shape == Shape::RowsOrList
        && !opens(inside)
        && !inside.contains(';')
        && !opens(after.trim_start_matches(is_filler));
    let is_list = takes_list && (code.text.starts_with('{') || is_one_row(inside));
    if takes_list && !is_list {
        notes.push("each line in the brackets was read as a row; if they hold one long list, put commas between all entries".into());
    }
    let rows = if opens(inside) {
        code.nested_rows(inside)?
    } else if is_list {
        listed(&code, &[inside])?
    } else if code.text.starts_with('[')
        && (inside.contains(';') || !unwrapped(after).starts_with(['[', ',']))
    {
        matlab(&code, inside)?
    } else {
        let lists;
        (lists, after) = code.lists(&code.text)?;
        let rows = listed(&code, &lists)?;
        if shape != Shape::Square {
            notes.extend(Seams::new(lines, &rows, &[]).notes());
        }
        rows
    };
    check_surroundings(lines, first, &code, after, notes)?;
    let matrix = entries::numbers(&rows, false)?;
    let above = lines[..first].iter().map(|line| line.text);
    let texts: Vec<&str> = above
        .chain(lines[..=first].iter().map(|line| line.comment))
        .collect();
    if shape != Shape::Square
        && parts::names_both(&texts)
        && matrix.iter().flatten().all(number::is_real)
    {
        return Err(parts::unplaced(lines[first].number));
    }
    Ok(if is_list {
        matrix
            .into_iter()
            .flatten()
            .map(|entry| vec![entry])
            .collect()
    } else {
        matrix
    })
}

/// Whether every line but the last goes on after a comma.
fn is_one_row(inside: &str) -> bool {
    inside
        .trim()
        .lines()
        .rev()
        .skip(1)
        .all(|line| line.ends_with(','))
}

/// Refuses anything but text around the code, which starts in line `first` and is followed by `after`.
fn check_surroundings(
    lines: &[Line],
    first: usize,
    code: &Code,
    after: &str,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let (end, _) = after.split_once('\n').unwrap_or((after, ""));
    let last = code.line(&code.text[code.text.len() - after.len() - 1..]);
    if !is_harmless(end) {
        let reason = format!(
            "{} after the matrix is not applied; save the result instead",
            quoted(end.trim())
        );
        return Err(Error::line(last, reason));
    }
    let around = lines[..first]
        .iter()
        .chain(lines.iter().filter(|line| line.number > last));
    for (count, line) in around.filter(|line| !is_harmless(line.text)).enumerate() {
        let row = Row {
            line: line.number,
            cells: Separator::Space.cells(line.text),
        };
        let changes = line.number > last && line.text.contains(['=', '*', '/', '\'']);
        if count > SPAN || changes || !is_text(&row, Pattern::default(), notes) {
            let reason = format!(
                "{} stands outside the matrix; start a comment with #",
                quoted(line.text.trim())
            );
            return Err(Error::line(line.number, reason));
        }
    }
    Ok(())
}

/// Whether `line` is words, with no row of numbers in it.
pub(crate) fn is_title(line: &str) -> bool {
    let row = Row {
        line: 0,
        cells: Separator::Space.cells(line),
    };
    is_text(&row, Pattern::default(), &mut Vec::new())
}

/// Whether `text` only closes the matrix or names its type, unlike `.T`, `'` or `/2`.
fn is_harmless(text: &str) -> bool {
    let mut words = text.split(is_filler).filter(|word| !word.is_empty());
    words.all(|word| {
        matches!(word, "//" | "MatrixForm" | "//MatrixForm") || after_type(word).is_empty()
    })
}

/// Rows that each have their own brackets, so that line ends mean nothing.
fn listed<'a>(code: &Code, lists: &[&'a str]) -> Result<Vec<Row<'a>>, Error> {
    let commas = code.text.starts_with('{') || lists.iter().any(|list| list.contains(','));
    // NumPy pads between the real and the imaginary part: `1.  +0.j`.
    let padded = |left: &str, right: &str| {
        right.ends_with('j') && are_halves(left, right) && left.contains('.')
    };
    let cells = |list| {
        if commas {
            Separator::Mark(',').cells(list)
        } else {
            spaced(list, padded).into_iter().map(bare).collect()
        }
    };
    let rows: Vec<_> = lists
        .iter()
        .map(|list| Row {
            line: code.line(list),
            cells: cells(list),
        })
        .collect();
    if !commas {
        entries::check_spaces(&rows)?;
    }
    Ok(rows)
}

/// One pair of brackets: a semicolon or a line end closes a row, and a comma or a space an entry.
fn matlab<'a>(code: &Code, inside: &'a str) -> Result<Vec<Row<'a>>, Error> {
    if inside.contains(";;") {
        return Err(Error::line(
            code.line(inside),
            "`;;` joins columns in Julia; write the rows with one `;`",
        ));
    }
    if !inside.contains(';') && inside.trim_end().contains(",\n") {
        let reason = "a matrix has 2 dimensions, but this is one list over several lines; put each row in brackets";
        return Err(Error::line(code.line(inside), reason));
    }
    let mut rows = Vec::new();
    for text in pieces(inside, |c| c == ';' || c == '\n').filter(|text| !bare(text).is_empty()) {
        let mut cells = Vec::new();
        for piece in pieces(text.trim_end_matches(|c| is_space(c) || c == ','), |c| {
            c == ','
        }) {
            let parts = spaced(piece, |_, _| false);
            let parts = if parts.is_empty() { vec![""] } else { parts };
            cells.extend(parts.into_iter().map(bare));
            check_size(0, cells.len())?;
        }
        rows.push(Row {
            line: code.line(text),
            cells,
        });
        check_size(rows.len(), 0)?;
    }
    let has_commas = inside.contains(',');
    if !has_commas
        || pieces(inside, |c| ",;\n".contains(c)).any(|piece| spaced(piece, |_, _| false).len() > 1)
    {
        entries::check_spaces(&rows)?;
    }
    Ok(rows)
}
