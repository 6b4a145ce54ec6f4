//! Moves states into spaces of exactly the numerical ranks of their spans.
//!
//! The *room* of a state is what all the deficient spans that it belongs to have in common. Each room gets a basis of
//! short decimals, and its states become exact combinations of that. Forbidden sets are either disjoint, or each lacks
//! one label. In the second case the bases share the part that lies in every span, and a span is then the sum of that
//! part and of what the room of each of its labels adds.

use super::span::{Deficient, Supports, spectrum};
use crate::error::Result;
use crate::input::rounding::noise::{TOLERANCE, distance};
use crate::input::rounding::units;
use modecert_linalg::largest;
use modecert_linalg::matrix::{
    Mat, beside, cholesky_of_rank, invert_lower, product, scaled, submatrix,
};
use modecert_model::State;
use std::collections::BTreeMap;

/// Larger entries of a basis, or coordinates, mean that the room was not found.
const LARGEST_ENTRY: f64 = 1e3;
/// A vector that is shorter than 10 to this power is written as if it were that long.
const LEAST_EXPONENT: f64 = -200.0;

pub struct Moved {
    /// All the states, moved or not.
    pub states: Vec<State>,
    /// Those that belong to a deficient span.
    pub indices: Vec<usize>,
    /// The largest change to an entry of a density matrix.
    pub change: f64,
    /// Whether that is within the gap of the spans.
    pub is_near: bool,
}

pub fn moved(states: &[State], supports: &Supports, spans: &[Deficient]) -> Result<Moved> {
    let d = supports.dimension();
    let gap = largest(spans.iter().map(|span| span.noise)).sqrt();
    let mut rooms: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for x in 0..states.len() {
        let own = (0..spans.len()).filter(|&place| spans[place].states.contains(&x));
        rooms.entry(own.collect()).or_default().push(x);
    }
    rooms.remove(&Vec::new());
    let shared = match rooms.keys().any(|own| own.len() > 1) {
        true => Frame::empty(d).extended(&intersection(spans.iter(), d, gap)?),
        false => Frame::empty(d),
    };

    let (mut states, mut change) = (states.to_vec(), 0.0_f64);
    for (own, members) in &rooms {
        let room = intersection(own.iter().map(|&place| &spans[place]), d, gap)?;
        let frame = shared.extended(&room);
        for &x in members {
            let (state, own_change) = frame
                .hold(&supports.factor(x), &room)?
                .unwrap_or((states[x].clone(), f64::INFINITY));
            (states[x], change) = (state, change.max(own_change));
        }
    }
    let mut indices: Vec<usize> = rooms.into_values().flatten().collect();
    indices.sort_unstable();
    Ok(Moved {
        states,
        indices,
        change,
        is_near: change <= gap.min(TOLERANCE),
    })
}

/// Orthonormal columns that span what lies within `gap` of every span.
fn intersection<'a>(
    spans: impl Iterator<Item = &'a Deficient>,
    d: usize,
    gap: f64,
) -> Result<Mat<f64>> {
    let outside =
        |span: &Deficient| Mat::identity(d, d) - product(&span.basis, &span.basis.adjoint());
    let all = spans.fold(Mat::zeros(d, 0), |all, span| beside(&all, &outside(span)));
    let (values, directions) = spectrum(&all)?;
    let taken = values.iter().filter(|&&value| value > gap).count();
    Ok(directions.columns(taken, d - taken).into())
}

/// A basis in echelon form: each column is 1 in a row of its own, its pivot, and 0 in the pivots of those before it.
/// So a room along the axes has the axes as its basis, and states in it keep their zeros.
struct Frame {
    columns: Mat<f64>,
    pivots: Vec<usize>,
}

impl Frame {
    fn empty(d: usize) -> Self {
        Self {
            columns: Mat::zeros(d, 0),
            pivots: Vec::new(),
        }
    }

    /// The coordinates of some vectors, and what is left of them, which is 0 in every pivot.
    fn reduce(&self, vectors: &Mat<f64>) -> (Mat<f64>, Mat<f64>) {
        let (mut parts, mut rest) = (
            Mat::zeros(self.pivots.len(), vectors.ncols()),
            vectors.clone(),
        );
        for (j, &pivot) in self.pivots.iter().enumerate() {
            let part = rest.row(pivot).into_owned();
            rest -= self.columns.column(j) * &part;
            parts.set_row(j, &part);
        }
        (parts, rest)
    }

    /// The basis of a larger space, which has the orthonormal columns `room`, that begins with this one.
    fn extended(&self, room: &Mat<f64>) -> Self {
        let (_, rest) = self.reduce(room);
        let added = room.ncols().saturating_sub(self.pivots.len());
        let (pivots, factor) = cholesky_of_rank(&product(&rest, &rest.adjoint()), added);
        let triangle = submatrix(&factor, &pivots, &(0..pivots.len()).collect::<Vec<_>>());
        Self {
            columns: beside(&self.columns, &product(&factor, &invert_lower(&triangle))),
            pivots: [&self.pivots[..], &pivots].concat(),
        }
    }

    /// The state F F† as exact combinations of this basis of its `room`, and the largest change to an entry.
    /// `None` if the basis is too skew for that, or nothing is left of the state.
    fn hold(&self, factor: &Mat<f64>, room: &Mat<f64>) -> Result<Option<(State, f64)>> {
        // Each column keeps its digits, however short it is.
        let exponent = |length: f64| length.log10().round().max(LEAST_EXPONENT) as i32;
        let exponents: Vec<i32> = factor
            .column_iter()
            .map(|column| exponent(column.norm()))
            .collect();
        let times =
            |columns: &Mat<f64>, sign: i32| scaled(columns, |_, j| 10f64.powi(sign * exponents[j]));
        let inside = product(room, &product(&room.adjoint(), &times(factor, -1)));
        let (parts, _) = self.reduce(&inside);
        if parts.is_empty()
            || !parts
                .iter()
                .chain(&self.columns)
                .all(|z| z.norm() <= LARGEST_ENTRY)
        {
            return Ok(None);
        }
        let vectors = units::combinations(&self.columns, &parts);
        let new = times(&units::in_doubles(&vectors), 1);
        let change = distance(
            &product(&new, &new.adjoint()),
            &product(factor, &factor.adjoint()),
        );
        let kets = vectors
            .iter()
            .zip(exponents)
            .map(|(vector, exponent)| units::decimals(vector, exponent));
        Ok(Some((State::Kets(kets.collect::<Result<_>>()?), change)))
    }
}
