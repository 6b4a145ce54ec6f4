//! Pure or mixed states of one dimension, each sent once. They have no overlaps.

use super::vectors::{enclose_row, inverse, squared_norm};
use super::{Family, keeps_good_bits};
use crate::number::Expr;
use crate::{Enclosure, Error, Exact, Interval, Number, Rectangle, limits};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// A state, which is normalised by its trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// Σ |v⟩⟨v| over these kets, one a row. A pure state has one.
    Kets(Vec<Vec<Number>>),
    /// The upper triangle of a Hermitian matrix: row i holds ρ_ij for j ≥ i. That it is positive
    /// semidefinite is left to the checker.
    Matrix(Vec<Vec<Number>>),
}

fn fault<T>(message: &str) -> Result<T, Error> {
    Err(Error::Problem(message.into()))
}

impl State {
    /// d, the dimension.
    pub fn dimension(&self) -> usize {
        let (Self::Kets(rows) | Self::Matrix(rows)) = self;
        rows.first().map_or(0, Vec::len)
    }

    /// The number of its spanning vectors: its kets, or the columns of its matrix.
    pub fn width(&self) -> usize {
        let (Self::Kets(rows) | Self::Matrix(rows)) = self;
        rows.len()
    }

    fn has_dimension(&self, d: usize) -> bool {
        match self {
            Self::Kets(kets) => !kets.is_empty() && kets.iter().all(|ket| ket.len() == d),
            Self::Matrix(rows) => rows.len() == d && rows.iter().map(Vec::len).eq((1..=d).rev()),
        }
    }

    /// The conjugates of its spanning vectors, one a row, scaled so that the state has the trace 1.
    /// For a matrix these are the rows of ρ.
    fn bras(&self, bits: u32) -> Result<Vec<Vec<Rectangle>>, Error> {
        let (Self::Kets(rows) | Self::Matrix(rows)) = self;
        let rows = rows
            .iter()
            .map(|row| enclose_row(row, bits))
            .collect::<Result<Vec<_>, _>>()?;
        let sum =
            |terms: Vec<Interval>| terms.iter().fold(Interval::new(0, bits), |sum, x| &sum + x);
        if let Self::Kets(_) = self {
            let trace = sum(rows.iter().map(|ket| squared_norm(ket, bits)).collect());
            let Some(factor) = inverse(&trace).map(|inverse| inverse.abs_sqrt()) else {
                return fault("it is the zero vector");
            };
            let bra =
                |ket: Vec<Rectangle>| ket.into_iter().map(|x| x.conj().scaled(&factor)).collect();
            return Ok(rows.into_iter().map(bra).collect());
        }
        if !rows.iter().all(|row| row[0].is_real()) {
            return fault("its diagonal must be real");
        }
        let trace = sum(rows.iter().map(|row| row[0].re.clone()).collect());
        let Some(factor) = inverse(&trace) else {
            return fault("its trace must be above 0");
        };
        let upper: Vec<Vec<Rectangle>> = rows
            .iter()
            .map(|row| row.iter().map(|x| x.scaled(&factor)).collect())
            .collect();
        let entry = |i: usize, j: usize| {
            if i <= j {
                upper[i][j - i].clone()
            } else {
                upper[j][i - j].clone().conj()
            }
        };
        Ok((0..rows.len())
            .map(|i| (0..rows.len()).map(|j| entry(i, j)).collect())
            .collect())
    }

    /// A†, where the columns of A are the spanning vectors. For a valid state, no entry exceeds 1.
    pub fn span(&self, bits: u32) -> Result<Enclosure, Error> {
        keeps_good_bits(Enclosure::from_rows(&self.bras(bits)?, bits))
    }

    /// ρ, with the trace 1.
    pub fn enclose(&self, bits: u32) -> Result<Enclosure, Error> {
        Ok(self.density(&self.span(bits)?))
    }

    /// The same, from the state's [span](Self::span).
    pub fn density(&self, span: &Enclosure) -> Enclosure {
        match self {
            Self::Kets(_) => span.adjoint().gram_of_rows(),
            Self::Matrix(_) => span.hermitian_part(),
        }
    }

    /// Component i of a spanning vector as it is written, before any scaling.
    fn component(&self, vector: usize, i: usize) -> Expr {
        match self {
            Self::Kets(kets) => kets[vector][i].expr.clone(),
            Self::Matrix(rows) if i <= vector => rows[i][vector - i].expr.clone(),
            Self::Matrix(rows) => Expr::Conj(rows[vector][i - vector].expr.clone().into()),
        }
    }

    /// That component in closed form. For a matrix it is the entry in row i and column `vector`.
    pub fn exact(&self, vector: usize, i: usize, work: &mut u64) -> Option<Exact> {
        self.component(vector, i).exact(work)
    }

    /// The inner product of a spanning vector with one of another state, in closed form.
    pub fn exact_inner(
        &self,
        own: usize,
        (other, theirs): (&Self, usize),
        work: &mut u64,
    ) -> Option<Exact> {
        let term = |i| Expr::Conj(self.component(own, i).into()).times(other.component(theirs, i));
        Expr::Sum((0..self.dimension()).map(term).collect()).exact(work)
    }
}

pub(super) struct States<'a>(pub &'a [State]);

impl Family for States<'_> {
    fn validate(&self) -> Result<Integer, Error> {
        limits::at_most("the number of states", self.0.len(), limits::GAME_MODES)?;
        let d = self.0.first().map_or(0, State::dimension);
        limits::at_most("the dimension of the states", d, limits::DIMENSION)?;
        for (place, state) in (1..).zip(self.0) {
            limits::at_most(
                "the number of kets in a state",
                state.width(),
                limits::DIMENSION,
            )?;
            if d == 0 || !state.has_dimension(d) {
                return fault(&format!(
                    "state {place} does not have the shape of a state of dimension {d}"
                ));
            }
        }
        Ok(self.0.len().into())
    }

    /// A number with no value, so that no rule on overlaps can ever apply.
    fn overlap(&self, _: usize, _: usize) -> Expr {
        Expr::Recip(Expr::ratio(0, 1).into())
    }

    fn enclose(&self, _: &[usize], _: u32) -> Result<Enclosure, Error> {
        fault("states have no overlaps, and their proofs need the basis `states`")
    }
}
