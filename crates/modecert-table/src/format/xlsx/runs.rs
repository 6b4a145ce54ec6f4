//! The text of a cell, which comes in runs that each have their own type style.

use super::xml::{Step, attribute};
use crate::number::{is_minus, is_number};
use crate::text::sheet::Value;

/// How a run is set.
#[derive(Clone, Copy, Default, PartialEq)]
enum Style {
    #[default]
    Plain,
    Raised,
    /// Lowered or struck out.
    Marked,
}

/// The runs of one text, as far as they have been read.
#[derive(Clone, Default)]
pub(super) struct Runs {
    runs: Vec<(Style, String)>,
    style: Style,
    /// Whether the run at hand only says how the others are pronounced.
    is_phonetic: bool,
}

impl Runs {
    pub fn take_in(&mut self, step: &Step) {
        match step {
            Step::Open("rPh", _) => self.is_phonetic = true,
            Step::Close("rPh", _) => self.is_phonetic = false,
            Step::Close("r", _) => self.style = Style::Plain,
            Step::Open("vertAlign", tag) => match attribute(tag, "val").as_deref() {
                Some("superscript") if self.style == Style::Plain => self.style = Style::Raised,
                Some("subscript") => self.style = Style::Marked,
                _ => {}
            },
            Step::Open("strike", tag)
                if !matches!(attribute(tag, "val").as_deref(), Some("0" | "false")) =>
            {
                self.style = Style::Marked
            }
            Step::Close("t", text) if !self.is_phonetic && !text.is_empty() => {
                match self.runs.last_mut() {
                    Some((style, run)) if *style == self.style => run.push_str(text),
                    _ => self.runs.push((self.style, (*text).into())),
                }
            }
            _ => {}
        }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The runs one after another, whatever their styles.
    pub fn flat(&self) -> String {
        self.runs.iter().map(|(_, run)| run.as_str()).collect()
    }

    /// A raised whole number after 10 is its power. Any other style is dropped from words, and spoils a number.
    pub fn value(&self) -> Value {
        let (mut text, mut is_faithful) = (String::new(), true);
        for (style, run) in &self.runs {
            if *style == Style::Raised && ends_in_ten(&text) && is_whole(run) {
                text += &format!("^({})", run.trim());
            } else {
                is_faithful &= *style == Style::Plain || run.trim().is_empty();
                text += run;
            }
        }
        if is_faithful || !is_number(&text.replace(',', ".")) {
            return Value::Text(text);
        }
        Value::Unreadable(
            "holds a number with raised, lowered or struck characters; write it on one line, with ^ for a power".into(),
        )
    }
}

fn ends_in_ten(text: &str) -> bool {
    text.strip_suffix("10")
        .is_some_and(|before| !before.ends_with(|c: char| c.is_alphanumeric() || ".,".contains(c)))
}

fn is_whole(text: &str) -> bool {
    let digits = text.trim().trim_start_matches(|c| c == '+' || is_minus(c));
    digits.parse::<u32>().is_ok()
}
