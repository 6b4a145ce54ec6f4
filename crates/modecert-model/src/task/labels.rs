//! The label of each mode, which is what the receiver is asked about.

use super::Table;
use crate::{Fault, Part, limits};

/// Labels, numbered from 0 in the order of their first appearance.
#[derive(Clone, Debug, PartialEq)]
pub struct Labels {
    /// The name of each label.
    pub names: Vec<String>,
    /// The number of each mode's label.
    pub of_modes: Vec<usize>,
}

impl Labels {
    /// With no `words`, each of the modes is its own label, named by its number.
    pub fn new(words: Option<&[String]>, modes: usize) -> Result<Self, Fault> {
        let Some(words) = words else {
            return Ok(Self {
                names: (0..modes).map(|x| x.to_string()).collect(),
                of_modes: (0..modes).collect(),
            });
        };
        let (part, given) = (Part::Labels, words.len());
        part.require(
            given == modes,
            format_args!("there are {modes} modes, but {given} labels"),
        )?;
        let (mut names, mut of_modes) = (Vec::new(), Vec::new());
        for word in words {
            limits::at_most("the bytes in a label", word.len(), limits::LABEL_LENGTH)
                .map_err(part.blame())?;
            part.require(!word.is_empty(), "one of the labels is empty")?;
            let known = names.iter().position(|name| name == word);
            of_modes.push(known.unwrap_or(names.len()));
            if known.is_none() {
                names.push(word.clone());
            }
        }
        part.require(names.len() >= 2, "at least two different labels are needed")?;
        Ok(Self { names, of_modes })
    }

    /// An answer for each label, with the reward 1 where `is_right(sent, named)`, and 0 elsewhere.
    pub(super) fn table(&self, is_right: fn(usize, usize) -> bool) -> Table {
        let rewards = |named| {
            self.of_modes
                .iter()
                .map(|&sent| u8::from(is_right(sent, named)).into())
                .collect()
        };
        (0..self.names.len()).map(rewards).collect()
    }
}
