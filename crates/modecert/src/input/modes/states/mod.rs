//! Kets and density matrices: taken as written if valid, and moved to nearby states if rounding has spoilt them.

mod density;
mod mistaken;
mod scale;
mod spectrum;

use super::places::were;
use super::spans::{Origin, Rank};
use crate::error::{Error, Result};
use crate::input::note::Note;
use crate::input::rounding::digits::{self, READING_BITS};
use crate::input::rounding::noise::eigenvalue_spread;
use density::{Change, Reading};
use modecert_linalg::{largest, map};
use modecert_model::State;
use modecert_table::{Layout, Matrix};
use scale::{Scaled, Size};

/// From this dimension on, density matrices repay reading them on all cores.
const PARALLEL_DIMENSION: usize = 24;

/// Each state, with what rounding has done to it.
pub fn read(layout: Layout, notes: &mut Vec<Note>) -> Result<Vec<(State, Origin)>> {
    let as_items = |rows: Matrix| rows.into_iter().map(|ket| vec![ket]).collect();
    let items: Vec<Matrix> = match layout {
        Layout::Table(rows) => {
            mistaken::refuse_density_matrices(&rows)?;
            as_items(rows)
        }
        Layout::Vectors(rows) => as_items(rows),
        Layout::Matrices(items) => {
            mistaken::refuse_two_mode_kets(&items)?;
            items
        }
    };
    let d = items[0][0].len();
    if d == 1 {
        let text = "each ket has one component, so all states are alike; write one ket a row, or use coherent:FILE for amplitudes";
        notes.push(text.to_owned().into());
    }
    let mut reader = Reader::new();
    let readings = map(&items, d >= PARALLEL_DIMENSION, |item| {
        (item.len() > 1).then(|| density::read(item))
    });
    for (item, reading) in items.iter().zip(readings) {
        let place = format!("state {}", reader.states.len() + 1);
        let outcome = match reading {
            None => reader.ket(item),
            Some(reading) => reading.map(|reading| reader.density_matrix(item, reading)),
        };
        outcome.map_err(|error| mistaken::with_advice_on_axes(error.at(place), &items))?;
    }
    notes.extend(reader.notes(d));
    Ok(reader.states)
}

/// Indices of states, each with the largest change to one of its entries.
type Changes = Vec<(usize, f64)>;

/// The states so far, and what was done to them.
struct Reader {
    states: Vec<(State, Origin)>,
    norms: Scaled,
    traces: Scaled,
    symmetrised: Changes,
    factorised: Changes,
}

impl Reader {
    fn new() -> Self {
        Self {
            states: Vec::new(),
            norms: Scaled::new(Size::Norm),
            traces: Scaled::new(Size::Trace),
            symmetrised: Vec::new(),
            factorised: Vec::new(),
        }
    }

    /// Takes a ket, which is the one row of `written`.
    fn ket(&mut self, written: &Matrix) -> Result<()> {
        let (state, norm) = (
            State::Kets(written.clone()),
            digits::in_doubles(written)?.norm(),
        );
        if !norm.is_normal() {
            state.span(READING_BITS).map_err(Error::from)?;
        }
        self.norms.record(self.states.len(), norm, written);
        let rank =
            digits::evident_error(written, norm).map_or(Rank::Exact, |error| Rank::Numerical {
                noise: eigenvalue_spread(
                    written[0].len(),
                    digits::wide_error(written).unwrap_or(error),
                ),
                measured: None,
            });
        self.states.push((
            state,
            Origin {
                rank,
                is_lowered: false,
            },
        ));
        Ok(())
    }

    fn density_matrix(&mut self, written: &Matrix, reading: Reading) {
        let index = self.states.len();
        self.traces.record(index, reading.trace, written);
        match reading.change {
            Change::None => {}
            Change::Symmetrised(change) => self.symmetrised.push((index, change)),
            Change::Factorised(change) => self.factorised.push((index, change)),
        }
        let is_lowered = reading.state.width() < written.len();
        self.states.push((
            reading.state,
            Origin {
                rank: reading.rank,
                is_lowered,
            },
        ));
    }

    fn notes(&self, d: usize) -> impl Iterator<Item = Note> {
        let scalings = [&self.norms, &self.traces].map(|scaled| scaled.note().map(Note::from));
        let moved = format!("singular up to rounding, and moved to {}", self.ranks());
        let repairs = [
            repair_note(
                "Hermitian only up to rounding, and symmetrised",
                &self.symmetrised,
                d,
            ),
            repair_note(&moved, &self.factorised, d),
        ];
        scalings.into_iter().chain(repairs).flatten()
    }

    /// `rank 2`, or `ranks 1 to 3`, for the states that were factorised.
    fn ranks(&self) -> String {
        let ranks = self
            .factorised
            .iter()
            .map(|&(index, _)| self.states[index].0.width());
        match (ranks.clone().min().unwrap_or(0), ranks.max().unwrap_or(0)) {
            (least, most) if least == most => format!("rank {least}"),
            (least, most) => format!("ranks {least} to {most}"),
        }
    }
}

fn repair_note(what: &str, changes: &Changes, d: usize) -> Option<Note> {
    let change = largest(changes.iter().map(|&(_, change)| change));
    let indices: Vec<usize> = changes.iter().map(|&(index, _)| index).collect();
    (!changes.is_empty()).then(|| {
        let text = format!(
            "{} {what}; the largest change to an entry is {change:.1e}, and the certificate states the new states",
            were("state", &indices)
        );
        Note::of_change(text, change, d)
    })
}
