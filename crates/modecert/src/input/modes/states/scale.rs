//! The scaling of each state to the trace or the norm 1, and the notes on it.

use crate::input::modes::places::were;
use crate::input::rounding::digits::{evident_error, most_digits, printing_error};
use modecert_model::Number;

/// Long arithmetic in doubles leaves a trace or a norm this close to 1.
const ARITHMETIC_MISS: f64 = 1e-13;
/// Entries with no more significant digits than this are not rounded.
const TYPED_DIGITS: usize = 2;
/// No rounding explains a trace or a norm that is further from 1.
pub const LARGEST_MISS: f64 = 1e-2;
/// A state that lacks more of its weight than this was hardly meant to be whole.
const LARGEST_CUT: f64 = 0.1;

/// How far from 1 rounding may have left the trace or the norm of these entries.
pub fn explained_miss(entries: &[Vec<Number>]) -> f64 {
    if most_digits(entries) <= TYPED_DIGITS {
        return ARITHMETIC_MISS;
    }
    let error = evident_error(entries, 1.0).unwrap_or_else(|| printing_error(entries));
    (entries[0].len() as f64 * error).clamp(ARITHMETIC_MISS, LARGEST_MISS)
}

/// What is to be 1.
#[derive(Clone, Copy)]
pub enum Size {
    Norm,
    Trace,
}

/// The states whose norms, or traces, are not 1 up to rounding: the index and the size of each.
pub struct Scaled {
    kind: Size,
    states: Vec<(usize, f64)>,
}

impl Scaled {
    pub fn new(kind: Size) -> Self {
        Self {
            kind,
            states: Vec::new(),
        }
    }

    pub fn record(&mut self, index: usize, size: f64, entries: &[Vec<Number>]) {
        let miss = (size - 1.0).abs();
        if miss.is_nan() || (miss > ARITHMETIC_MISS && miss > explained_miss(entries)) {
            self.states.push((index, size));
        }
    }

    /// The share of its weight that a state of this size lacks.
    fn lack(&self, size: f64) -> f64 {
        match self.kind {
            Size::Norm => 1.0 - size * size,
            Size::Trace => 1.0 - size,
        }
    }

    pub fn note(&self) -> Option<String> {
        let what = match self.kind {
            Size::Norm => "norm",
            Size::Trace => "trace",
        };
        let furthest =
            |a: &&(usize, f64), b: &&(usize, f64)| (a.1 - 1.0).abs().total_cmp(&(b.1 - 1.0).abs());
        let &(index, size) = self.states.iter().rev().max_by(furthest)?;
        let (place, lack) = (index + 1, self.lack(size));
        let indices: Vec<usize> = self.states.iter().map(|&(index, _)| index).collect();
        let scaled = format!("{} scaled to the {what} 1", were("state", &indices));
        Some(if 0.0 < lack && lack <= LARGEST_CUT {
            format!(
                "{scaled}; state {place} lacks {lack:.1e} of its weight, as if that much was cut off. The proof is about the \
                 scaled states, and the optimum of uncut ones may lie outside it; a higher cutoff brings the two together"
            )
        } else {
            let shown = match size - 1.0 {
                excess if excess.abs() < LARGEST_MISS => format!("1 + {excess:.1e}"),
                _ => format!("{:?}", size as f32),
            };
            format!(
                "{scaled} (state {place} has {shown}); priors are not taken from {what}s, but from --priors"
            )
        })
    }
}
