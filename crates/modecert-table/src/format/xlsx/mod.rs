//! Excel's `.xlsx` format: an archive of XML parts.

mod runs;
mod xml;

use crate::error::{Error, at_most, quoted};
use crate::format::content::{Content, Opened};
use crate::format::named::{MOST_PARTS, Named, choose};
use crate::format::zip::Archive;
use crate::text::sheet::{Place, Sheet, Value};
use modecert_model::limits::MODES;
use quick_xml::events::BytesStart;
use runs::Runs;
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
    let is_calculated = is_calculated(&archive.unpack(WORKBOOK)?)?;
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
        is_calculated,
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

/// A library that writes formulas cannot calculate them, and so asks the spreadsheet to do that.
fn is_calculated(workbook: &[u8]) -> Result<bool, Error> {
    let mut is_calculated = true;
    walk(workbook, |step| {
        if let Step::Open("calcPr", tag) = step {
            let is_set = |name| attribute(tag, name).map(|value| value == "1" || value == "true");
            is_calculated =
                is_set("fullCalcOnLoad") != Some(true) && is_set("calcOnSave") != Some(false);
        }
        Ok(())
    })?;
    Ok(is_calculated)
}

fn is_empty(part: &[u8]) -> bool {
    let stop_at_value = |step: Step| match step {
        Step::Open("v" | "is" | "f", _) => Err(damaged()),
        _ => Ok(()),
    };
    walk(part, stop_at_value).is_ok()
}

/// What all the cells of a workbook share.
struct Shared {
    strings: Vec<Runs>,
    /// Whether each style shows a date or a time.
    dates: Vec<bool>,
    /// Whether a spreadsheet has calculated the formulas.
    is_calculated: bool,
}

fn strings(part: &[u8]) -> Result<Vec<Runs>, Error> {
    let (mut strings, mut runs) = (Vec::new(), Runs::default());
    walk(part, |step| {
        runs.take_in(&step);
        if let Step::Close("si", _) = step {
            strings.push(std::mem::take(&mut runs));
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

const UNCALCULATED: &str = "holds a formula that was never calculated; write its value, or open the workbook in a \
    spreadsheet, recalculate all of it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it";
const DATE: &str =
    "holds a date, which a spreadsheet also makes of a typed 1/2; write a number, or delete it";

#[derive(Default)]
struct Cell {
    kind: Option<String>,
    style: usize,
    has_formula: bool,
    saved: String,
    inline: Runs,
}

impl Cell {
    /// `None` if the cell is damaged.
    fn value(&self, shared: &Shared) -> Option<Value> {
        let (kind, saved) = (self.kind.as_deref().unwrap_or("n"), self.saved.trim());
        // XlsxWriter puts 0 where it has no value.
        let is_placeholder = match saved {
            "" => !shared.is_calculated || kind != "str",
            "0" => !shared.is_calculated,
            _ => false,
        };
        if self.has_formula && is_placeholder && self.inline.is_empty() {
            return Some(Value::Unreadable(UNCALCULATED.into()));
        }
        if !self.inline.is_empty() {
            return Some(self.inline_value());
        }
        let is_date = shared.dates.get(self.style) == Some(&true);
        Some(match kind {
            _ if saved.is_empty() => Value::Text(String::new()),
            "str" | "inlineStr" => Value::Text(self.saved.clone()),
            "e" => Value::Unreadable(format!("holds the error {}", quoted(saved))),
            "b" => Value::Text(if saved == "0" { "FALSE" } else { "TRUE" }.into()),
            "s" => shared.strings.get(saved.parse::<usize>().ok()?)?.value(),
            "n" if !is_date => Value::Number(shortest(saved.parse().ok()?)),
            "n" | "d" => Value::Unreadable(DATE.into()),
            _ => return None,
        })
    }

    /// The text that stands in the cell itself. Programs differ on which they show if a value is saved beside it.
    fn inline_value(&self) -> Value {
        let (text, saved) = (self.inline.flat(), self.saved.trim());
        let is_same_number = saved
            .parse::<f64>()
            .is_ok_and(|saved| text.trim().parse() == Ok(saved));
        if saved.is_empty() || saved == text.trim() || is_same_number {
            return self.inline.value();
        }
        Value::Unreadable(format!(
            "holds both the value {} and the text {}; type the one that is meant again",
            quoted(saved),
            quoted(&text)
        ))
    }
}

/// Whole numbers have no point, so that they can count rows and columns as in a CSV file.
fn shortest(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

fn cells(part: &[u8], shared: &Shared) -> Result<Sheet, Error> {
    let (mut sheet, mut cell) = (Sheet::default(), Cell::default());
    // The corners of each range that one formula fills, although it stands only in the first cell.
    let mut arrays = Vec::new();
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
                    has_formula: arrays.iter().any(|&corners| place.is_within(corners)),
                    ..Cell::default()
                };
            }
            Step::Open("f", tag) => {
                cell.has_formula = true;
                let corners = attribute(tag, "ref").and_then(|range| {
                    let (first, last) = range.split_once(':')?;
                    Place::named(first).zip(Place::named(last))
                });
                arrays.retain(|(_, last): &(Place, Place)| last.row >= place.row);
                arrays.extend(corners.filter(|_| attribute(tag, "t").as_deref() == Some("array")));
                at_most("the array formulas across a row", arrays.len(), MODES)?;
            }
            Step::Close("v", text) if !cell.saved.is_empty() && !text.is_empty() => {
                return Err(damaged());
            }
            Step::Close("v", text) => cell.saved.push_str(text),
            Step::Close("c", _) => {
                let value = cell.value(shared);
                sheet.set(
                    place,
                    value.ok_or_else(|| Error::File(format!("cell {place} is damaged")))?,
                )?;
            }
            step => cell.inline.take_in(&step),
        }
        Ok(())
    })?;
    sheet.finished()
}
