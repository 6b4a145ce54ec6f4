//! Matrices written as text, from the bytes up: lines, cells, titles and labels, then the two layouts.

pub(crate) mod blocks;
pub(crate) mod brackets;
pub(crate) mod cell;
pub(crate) mod decode;
mod delimited;
mod entries;
mod labels;
pub(crate) mod lines;
mod parts;
pub(crate) mod printouts;
mod quotes;
pub(crate) mod seams;
pub(crate) mod sheet;
mod split;
mod titles;

use crate::error::Error;
use crate::matrix::Shape;
use lines::Line;
use seams::Joined;

/// The one matrix in these lines.
pub(crate) fn read(lines: &[Line], shape: Shape, notes: &mut Vec<String>) -> Result<Joined, Error> {
    match brackets::start(lines) {
        Some(start) => brackets::read(lines, start, shape, notes).map(Joined::whole),
        None => delimited::read(lines, shape, notes),
    }
}
