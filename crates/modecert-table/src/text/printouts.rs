//! QuTiP's and Qiskit's printouts of one object or of a list of them.

use super::brackets;
use super::lines::{self, Line};
use crate::error::{Error, quoted};
use crate::list;
use crate::matrix::{Matrix, Shape};

const QUTIP: &str = "Quantum object:";
const QUTIP_DATA: &str = "Qobj data =";
const QISKIT: [&str; 3] = ["Statevector(", "DensityMatrix(", "Operator("];
const QISKIT_KEYS: [&str; 3] = ["input_dims=", "output_dims=", "dims="];

/// The objects in `text`, or `None` if it is not such a printout.
pub(crate) fn read(text: &str) -> Result<Option<Vec<Matrix>>, Error> {
    if !text.contains(QUTIP) && !QISKIT.iter().any(|name| text.contains(name)) {
        return Ok(None);
    }
    let code = uncommented(&lines::content(text)?);
    let mut ends = starts(&code);
    let Some(&first) = ends.first() else {
        return Ok(None);
    };
    check_opening(&code[..first])?;
    ends.push(code.len());
    let mut lines_before = code[..first].matches('\n').count();
    let object = |index: usize| {
        let text = &code[ends[index]..ends[index + 1]];
        let matrix = object(text, lines_before);
        lines_before += text.matches('\n').count();
        matrix
    };
    let objects = list::gather(ends.len() - 1, object)?;
    let count = |mark| code.matches(mark).count();
    if count('[') != count(']') {
        return Err(Error::File(
            "the brackets around the printed objects do not match, so some may be missing".into(),
        ));
    }
    Ok(Some(objects))
}

/// The content, with each line in its place so that faults keep their line numbers.
fn uncommented(lines: &[Line]) -> String {
    let (mut code, mut number) = (String::new(), 1);
    for line in lines {
        code.extend(std::iter::repeat_n('\n', line.number - number));
        code.push_str(line.text);
        number = line.number;
    }
    code
}

fn starts(code: &str) -> Vec<usize> {
    let qiskit = QISKIT.iter().flat_map(|name| code.match_indices(name));
    let qiskit = qiskit.filter(|(at, name)| code[at + name.len()..].trim_start().starts_with('['));
    let mut starts: Vec<_> = qiskit
        .chain(code.match_indices(QUTIP))
        .map(|(at, _)| at)
        .collect();
    starts.sort_unstable();
    starts
}

fn outside(text: &str) -> Error {
    Error::File(format!(
        "{} stands outside the printed object and is not applied; start a comment with #",
        quoted(text.trim())
    ))
}

/// Before the first object stand only titles, a name and the bracket of a list.
fn check_opening(text: &str) -> Result<(), Error> {
    let (titles, start) = text.rsplit_once('\n').unwrap_or(("", text));
    let is_title = |line: &str| {
        line.starts_with(">>>")
            || line.starts_with("In [")
            || line.starts_with("Out[")
            || brackets::is_title(line)
    };
    if let Some(line) = titles.lines().find(|line| !is_title(line)) {
        return Err(outside(line));
    }
    let code = start.rsplit(['=', ':']).next().unwrap_or(start).trim();
    if matches!(code, "" | "[" | "(" | "array([") {
        Ok(())
    } else {
        Err(outside(code))
    }
}

/// One object, with the text up to the next.
fn object(text: &str, lines_before: usize) -> Result<Matrix, Error> {
    let start = if text.starts_with(QUTIP) {
        let (head, _) = text
            .split_once(QUTIP_DATA)
            .ok_or_else(|| Error::File(format!("the line `{QUTIP_DATA}` is missing")))?;
        check_type(head)?;
        head.len() + QUTIP_DATA.len()
    } else {
        text.find('[').unwrap_or(0)
    };
    let body = text[start..].trim_start();
    let mut depth = 0_isize;
    let end = body.bytes().position(|byte| {
        depth += isize::from(byte == b'[') - isize::from(byte == b']');
        depth == 0
    });
    let (data, after) = match end {
        Some(end) if body.starts_with('[') => body.split_at(end + 1),
        _ => {
            return Err(Error::File(
                "the entries of the object are missing or cut short".into(),
            ));
        }
    };
    check_closing(after)?;
    let first = lines_before + text[..text.len() - body.len()].matches('\n').count() + 1;
    let lines: Vec<_> = data
        .lines()
        .zip(first..)
        .map(|(text, number)| Line::bare(number, text))
        .collect();
    // A flat list is a ket, which is a column.
    brackets::read(&lines, (0, 0), Shape::RowsOrList, &mut Vec::new())
}

/// A bra holds the conjugates of the amplitudes, and a superoperator no state at all.
fn check_type(head: &str) -> Result<(), Error> {
    let Some((_, rest)) = head.split_once(" type") else {
        return Ok(());
    };
    let rest = rest.trim_start_matches([' ', '=', '\'']);
    match rest.split(['\'', ',', '\n']).next().unwrap_or(rest).trim() {
        "ket" | "oper" | "scalar" => Ok(()),
        other => Err(Error::File(format!(
            "a Qobj of the type {} is not read; print a ket or an operator",
            quoted(other)
        ))),
    }
}

/// After the entries stand only Qiskit's dimensions, what closes a list, and titles.
fn check_closing(text: &str) -> Result<(), Error> {
    let is_filler = |c: char| c.is_whitespace() || ",)]".contains(c);
    let mut rest = text.trim_start_matches(is_filler);
    while let Some(value) = QISKIT_KEYS.iter().find_map(|key| rest.strip_prefix(key)) {
        rest = value
            .split_once(')')
            .ok_or_else(|| outside(rest))?
            .1
            .trim_start_matches(is_filler);
    }
    let rest = rest.strip_prefix("dtype=object)").unwrap_or(rest);
    let is_on_new_line = text[..text.len() - rest.len()]
        .trim_end_matches(' ')
        .ends_with('\n');
    let is_title = |line: &str| !line.contains(['*', '/', '(']) && brackets::is_title(line);
    if rest.trim().is_empty() || (is_on_new_line && rest.lines().all(is_title)) {
        Ok(())
    } else {
        Err(outside(rest))
    }
}
