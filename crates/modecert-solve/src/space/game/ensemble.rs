//! States in floats, each kept in the smaller of its forms.

use crate::{Error, round};
use modecert_linalg::matrix::{Mat, adjoint, combine, real_dot, scaled};
use modecert_linalg::{Real, map};
use modecert_model::State;
use nalgebra::DMatrix;

pub struct Ensemble<T> {
    count: usize,
    /// The states that are written as matrices, each with its number.
    matrices: Vec<(usize, Mat<T>)>,
    /// The bras of all the others, one a row, and the state of each.
    bras: Mat<T>,
    owners: Vec<usize>,
}

impl<T: Real> Ensemble<T> {
    /// Pure states, one a row.
    pub fn of_bras(bras: Mat<T>) -> Self {
        Self::of_owned_bras((0..bras.nrows()).collect(), bras)
    }

    /// States that are sums over the rows that they own. The owners rise, and leave no state out.
    pub fn of_owned_bras(owners: Vec<usize>, bras: Mat<T>) -> Self {
        Self {
            count: owners.last().map_or(0, |last| last + 1),
            matrices: Vec::new(),
            owners,
            bras,
        }
    }

    pub fn of_states(written: &[State], bits: u32) -> Result<Self, Error> {
        let spans = map(written, true, |state| {
            Ok::<_, Error>(round::floats::<T>(&state.span(bits)?.centre))
        });
        let (mut matrices, mut entries, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for (x, (state, span)) in written.iter().zip(spans).enumerate() {
            match state {
                State::Matrix(_) => matrices.push((x, span?)),
                State::Kets(kets) => {
                    entries.extend(&span?.transpose());
                    owners.extend(std::iter::repeat_n(x, kets.len()));
                }
            }
        }
        let bras = Mat::from_row_slice(owners.len(), written[0].dimension(), &entries);
        Ok(Self {
            count: written.len(),
            matrices,
            bras,
            owners,
        })
    }

    pub fn order(&self) -> usize {
        self.bras.ncols()
    }

    /// Σ w_x ρ_x.
    pub fn mixture(&self, weights: &[T]) -> Mat<T> {
        let rows = Vec::from_iter(
            (0..self.owners.len()).filter(|&row| !weights[self.owners[row]].is_zero()),
        );
        let bras = self.bras.select_rows(&rows);
        let halves = scaled(&bras, |i, _| weights[self.owners[rows[i]]] * T::of(0.5));
        let half = T::product(&adjoint(&bras), &halves);
        let of_kets = adjoint(&half) + half;
        let others = self
            .matrices
            .iter()
            .map(|(x, matrix)| (weights[*x], matrix));
        combine(
            others
                .filter(|(weight, _)| !weight.is_zero())
                .chain([(T::one(), &of_kets)]),
        )
    }

    /// m†ρ_x m, with a row for each state and a column for each of the vectors.
    pub fn hits(&self, vectors: &Mat<T>) -> DMatrix<T> {
        let mut hits = DMatrix::zeros(self.count, vectors.ncols());
        for (overlaps, &x) in T::product(&self.bras, vectors).row_iter().zip(&self.owners) {
            let mut row = hits.row_mut(x);
            row += overlaps.map(|overlap| overlap.norm_sqr());
        }
        for (x, matrix) in &self.matrices {
            let images = T::product(matrix, vectors);
            let pairs = images
                .as_slice()
                .chunks(self.order())
                .zip(vectors.as_slice().chunks(self.order()));
            pairs
                .enumerate()
                .for_each(|(column, (image, vector))| hits[(*x, column)] = real_dot(vector, image));
        }
        hits
    }
}
