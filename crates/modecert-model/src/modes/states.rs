//! Pure or mixed states of one dimension, each sent once. They have no overlaps.

use super::decimals::{self, FACTOR_GUARD_BITS, Scaler};
use super::vectors::{enclose_row, inverse, squared_norm};
use super::{Family, Kets, keeps_good_bits};
use crate::number::{Decimal, Expr};
use crate::{Enclosure, Error, Exact, Interval, Matrix, Number, Rectangle, limits};
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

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

const COMPLEX_DIAGONAL: &str = "its diagonal must be real";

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

    /// Whether there are few enough of these states, of few enough dimensions, for version 2.
    pub fn are_few_and_small(states: &[Self]) -> bool {
        states.len() <= limits::GAME_MODES
            && states
                .iter()
                .all(|state| state.dimension() <= limits::SMALL_DIMENSION)
    }

    fn has_dimension(&self, d: usize) -> bool {
        match self {
            Self::Kets(kets) => !kets.is_empty() && kets.iter().all(|ket| ket.len() == d),
            Self::Matrix(rows) => rows.len() == d && rows.iter().map(Vec::len).eq((1..=d).rev()),
        }
    }

    /// What its entries are multiplied by, if it has this trace as it is written.
    fn factor(&self, trace: &Interval) -> Result<Interval, Error> {
        match (self, inverse(trace)) {
            (Self::Kets(_), Some(inverse)) => Ok(inverse.abs_sqrt()),
            (Self::Matrix(_), Some(inverse)) => Ok(inverse),
            (Self::Kets(_), None) => fault("it is the zero vector"),
            (Self::Matrix(_), None) => fault("its trace must be above 0"),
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
            let factor = self.factor(&trace)?;
            let bra =
                |ket: Vec<Rectangle>| ket.into_iter().map(|x| x.conj().scaled(&factor)).collect();
            return Ok(rows.into_iter().map(bra).collect());
        }
        if !rows.iter().all(|row| row[0].is_real()) {
            return fault(COMPLEX_DIAGONAL);
        }
        let trace = sum(rows.iter().map(|row| row[0].re.clone()).collect());
        let factor = self.factor(&trace)?;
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

    /// The same, many times faster, for entries that are all plain decimals.
    fn bras_of_decimals(&self, rows: &decimals::Rows, bits: u32) -> Result<Enclosure, Error> {
        let trace = match self {
            Self::Kets(_) => decimals::sum(rows.iter().flatten().flatten(), 2),
            Self::Matrix(_) if rows.iter().any(|row| row[0][1].digits != 0) => {
                return fault(COMPLEX_DIAGONAL);
            }
            Self::Matrix(_) => decimals::sum(rows.iter().map(|row| &row[0][0]), 1),
        };
        let factor = self.factor(&Interval::new(&trace, bits + FACTOR_GUARD_BITS))?;
        let mut scaler = Scaler::new(factor, bits);
        let mut conjugate = |[re, mut im]: [Decimal; 2]| {
            im.digits = -im.digits;
            scaler.entry([re, im])
        };
        let centre = match self {
            Self::Kets(_) => Matrix::from_fn((self.width(), self.dimension()), bits, |i, j| {
                conjugate(rows[i][j])
            }),
            Self::Matrix(_) => {
                Matrix::hermitian(self.dimension(), bits, |i, j| conjugate(rows[j][i - j]))
            }
        };
        Ok(Enclosure {
            centre,
            radius: scaler.radius(),
        })
    }

    /// A†, where the columns of A are the spanning vectors. For a valid state, no entry exceeds 1. For a matrix this is ρ,
    /// with a Hermitian centre.
    pub fn span(&self, bits: u32) -> Result<Enclosure, Error> {
        let (Self::Kets(rows) | Self::Matrix(rows)) = self;
        keeps_good_bits(match (decimals::rows(rows), self) {
            (Some(rows), _) => self.bras_of_decimals(&rows, bits)?,
            (None, Self::Kets(_)) => Enclosure::from_rows(&self.bras(bits)?, bits),
            (None, Self::Matrix(_)) => {
                Enclosure::from_rows(&self.bras(bits)?, bits).hermitian_part()
            }
        })
    }

    /// ρ, with the trace 1.
    pub fn enclose(&self, bits: u32) -> Result<Enclosure, Error> {
        Ok(self.density(&self.span(bits)?).into_owned())
    }

    /// The same, from the state's [span](Self::span).
    pub fn density<'s>(&self, span: &'s Enclosure) -> Cow<'s, Enclosure> {
        match self {
            Self::Kets(_) => Cow::Owned(span.adjoint().gram_of_rows()),
            Self::Matrix(_) => Cow::Borrowed(span),
        }
    }

    /// Component i of a spanning vector as it is written, before any scaling.
    fn component(&self, vector: usize, i: usize) -> Expr {
        match self {
            Self::Kets(kets) => kets[vector][i].expr().into_owned(),
            Self::Matrix(rows) if i <= vector => rows[i][vector - i].expr().into_owned(),
            Self::Matrix(rows) => Expr::Conj(rows[vector][i - vector].expr().into_owned().into()),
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
        limits::at_most("the number of states", self.0.len(), limits::STATES)?;
        let d = self.0.first().map_or(0, State::dimension);
        match Kets::of(self.0).filter(|kets| kets.owners.len() <= limits::DIMENSION) {
            Some(_) => limits::at_most("the length of a ket", d, limits::KET_LENGTH)?,
            None => limits::at_most(
                "for matrices, or for more than 512 kets in all, the dimension of the states",
                d,
                limits::DIMENSION,
            )?,
        }
        for (place, state) in (1..).zip(self.0) {
            limits::at_most(
                match state {
                    State::Kets(_) => "the number of kets in a state",
                    State::Matrix(_) => "the number of rows in a state",
                },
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

    fn overlap(&self, _: usize, _: usize) -> Expr {
        no_overlap()
    }

    fn enclose(&self, _: &[usize], _: u32) -> Result<Enclosure, Error> {
        Err(no_overlaps("states"))
    }
}

/// A number with no value, so that no rule on overlaps can ever apply.
pub(super) fn no_overlap() -> Expr {
    Expr::Recip(Expr::ratio(0, 1).into())
}

pub(super) fn no_overlaps(basis: &str) -> Error {
    Error::Problem(format!(
        "states have no overlaps, and their proofs need the basis `{basis}`"
    ))
}
