//! Excel's `.xlsx` format: an archive of XML parts.

mod xml;

use crate::error::{Error, at_most, quoted};
use crate::format::content::{Content, Opened};
use crate::format::named::{MOST_PARTS, Named, choose};
use crate::format::zip::Archive;
use crate::text::sheet::{Place, Sheet};
use modecert_model::limits::MODES;
use quick_xml::events::BytesStart;
use std::collections::HashMap;
use xml::{Step, attribute, damaged, walk};

pub(crate) const WORKBOOK: &str = "xl/workbook.xml";
const RELATIONS: &str = "xl/_rels/workbook.xml.rels";
const STRINGS: &str = "xl/sharedStrings.xml";
const STYLES: &str = "xl/styles.xml";
/// The texts or styles of a workbook.
const MOST_SHARED: usize = 8 * MODES * MODES;

pub(crate) fn open(mut archive: Archive, wanted: Option<&str>) -> Result<Opened<'static>, Error> {
    let mut sheets = sheets(&mut archive)?;
    if wanted.is_none() && sheets.len() > 1 {
        // A new workbook may come with empty sheets, and they leave no doubt.
        sheets.retain(|sheet| {
            !archive
                .unpack(&sheet.value)
                .is_ok_and(|part| is_empty(&part))
        });
    }
    let chosen = choose(sheets, wanted, "sheet")?;
    let mut optional = |name| {
        if archive.has(name) {
            archive.unpack(name)
        } else {
            Ok(Vec::new())
        }
    };
    let shared = Shared {
        strings: strings(&optional(STRINGS)?)?,
        dates: date_styles(&optional(STYLES)?)?,
    };
    let sheet = cells(&archive.unpack(&chosen.value)?, &shared)?;
    Ok((Content::Sheet(sheet), Some(chosen.shown_name())))
}

/// Each sheet with the member of the archive that holds it.
fn sheets(archive: &mut Archive) -> Result<Vec<Named<String>>, Error> {
    let mut targets = HashMap::new();
    walk(&archive.unpack(RELATIONS)?, |step| {
        if let Step::Open("Relationship", tag) = step {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
        }
        at_most("the parts of a workbook", targets.len(), MOST_PARTS)
    })?;
    let mut sheets = Vec::new();
    walk(&archive.unpack(WORKBOOK)?, |step| {
        if let Step::Open("sheet", tag) = step {
            let target = attribute(tag, "id")
                .and_then(|id| targets.remove(&id))
                .ok_or_else(damaged)?;
            sheets.push(Named {
                name: attribute(tag, "name").ok_or_else(damaged)?,
                sizes: Vec::new(),
                value: target
                    .strip_prefix('/')
                    .map_or_else(|| format!("xl/{target}"), String::from),
            });
        }
        Ok(())
    })?;
    Ok(sheets)
}

fn is_empty(part: &[u8]) -> bool {
    let stop_at_value = |step: Step| match step {
        Step::Open("v" | "is" | "f", _) => Err(damaged()),
        _ => Ok(()),
    };
    walk(part, stop_at_value).is_ok()
}

/// What cells refer to by number.
struct Shared {
    strings: Vec<String>,
    /// Whether each style shows a date or a time.
    dates: Vec<bool>,
}

fn strings(part: &[u8]) -> Result<Vec<String>, Error> {
    let (mut strings, mut text, mut is_phonetic) = (Vec::new(), String::new(), false);
    walk(part, |step| {
        match step {
            Step::Open("rPh", _) => is_phonetic = true,
            Step::Close("rPh", _) => is_phonetic = false,
            Step::Close("t", run) if !is_phonetic => text.push_str(run),
            Step::Close("si", _) => strings.push(std::mem::take(&mut text)),
            _ => {}
        }
        at_most("the texts in a workbook", strings.len(), MOST_SHARED)
    })?;
    Ok(strings)
}

fn date_styles(part: &[u8]) -> Result<Vec<bool>, Error> {
    let (mut custom, mut dates, mut is_for_cells) = (HashMap::new(), Vec::new(), false);
    let format = |tag: &BytesStart| {
        attribute(tag, "numFmtId")
            .and_then(|id| id.parse::<u16>().ok())
            .unwrap_or(0)
    };
    walk(part, |step| {
        match step {
            Step::Open("numFmt", tag) => {
                let code = attribute(tag, "formatCode").unwrap_or_default();
                custom.insert(format(tag), is_date_format(&code));
            }
            Step::Open("cellXfs", _) => is_for_cells = true,
            Step::Close("cellXfs", _) => is_for_cells = false,
            Step::Open("xf", tag) if is_for_cells => {
                let id = format(tag);
                let is_built_in_date = matches!(id, 14..=22 | 27..=36 | 45..=47 | 50..=58);
                dates.push(custom.get(&id).copied().unwrap_or(is_built_in_date));
            }
            _ => {}
        }
        at_most("the styles in a workbook", dates.len(), MOST_SHARED)
    })?;
    Ok(dates)
}

/// Letters in quotes or brackets, as in `[Red]`, and those after a backslash do not count.
fn is_date_format(code: &str) -> bool {
    let mut plain = code.split(['"', '[', ']']).step_by(2);
    plain.any(|part| {
        part.match_indices(['d', 'm', 'y', 'h', 'D', 'M', 'Y', 'H'])
            .any(|(at, _)| !part[..at].ends_with('\\'))
    })
}

#[derive(Default)]
struct Cell {
    kind: Option<String>,
    style: usize,
    has_formula: bool,
    value: String,
}

impl Cell {
    /// The cell as a CSV file would have it, or what is wrong with it.
    fn text(&self, shared: &Shared) -> Result<String, String> {
        let is_date = shared.dates.get(self.style) == Some(&true);
        let unreadable = || "is damaged".to_owned();
        match self.kind.as_deref().unwrap_or("n") {
            "str" | "inlineStr" => Ok(self.value.clone()),
            _ if self.value.is_empty() && self.has_formula => Err("holds a formula with no saved value; open the workbook in a spreadsheet and save it".into()),
            _ if self.value.is_empty() => Ok(String::new()),
            "e" => Err(format!("holds the error {}", quoted(&self.value))),
            "b" => Ok(if self.value == "0" { "FALSE" } else { "TRUE" }.into()),
            "s" => {
                let text = self.value.parse().ok().and_then(|index: usize| shared.strings.get(index));
                text.cloned().ok_or_else(unreadable)
            }
            "n" if !is_date => self.value.trim().parse().map(shortest).map_err(|_| unreadable()),
            "n" | "d" => Err("holds a date, which a spreadsheet also makes of a typed 1/2; write a number, or delete it".into()),
            _ => Err(unreadable()),
        }
    }
}

/// Whole numbers have no point, so that they can count rows and columns as in a CSV file.
fn shortest(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

fn cells(part: &[u8], shared: &Shared) -> Result<Sheet, Error> {
    let (mut sheet, mut cell) = (Sheet::default(), Cell::default());
    // Rows and cells that state no place follow the one before.
    let mut place = Place { row: 0, column: 0 };
    walk(part, |step| {
        match step {
            Step::Open("row", tag) => {
                let stated = attribute(tag, "r")
                    .map(|row| row.parse::<u32>())
                    .transpose()
                    .map_err(|_| damaged())?;
                place = Place {
                    row: stated.map_or(place.row + 1, |row| row as usize),
                    column: 0,
                };
            }
            Step::Open("c", tag) => {
                place.column += 1;
                if let Some(name) = attribute(tag, "r") {
                    place = Place::named(&name).ok_or_else(damaged)?;
                }
                let style = attribute(tag, "s")
                    .and_then(|style| style.parse().ok())
                    .unwrap_or(0);
                cell = Cell {
                    kind: attribute(tag, "t"),
                    style,
                    ..Cell::default()
                };
            }
            Step::Open("f", _) => cell.has_formula = true,
            Step::Close("v" | "t", text) => cell.value.push_str(text),
            Step::Close("c", _) => {
                let text = cell
                    .text(shared)
                    .map_err(|fault| Error::File(format!("cell {place} {fault}")))?;
                sheet.set(place, &text)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheet)
}
