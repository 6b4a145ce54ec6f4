//! States in floats, each kept in the smaller of its forms.

use crate::{Error, round};
use modecert_linalg::matrix::{Mat, adjoint, combine, real_dot, scaled};
use modecert_linalg::{Real, map};
use modecert_model::certificate::Basis;
use modecert_model::{GaussianStates, Kets, Modes, State};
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
    fn of_owned_bras(owners: Vec<usize>, bras: Mat<T>) -> Self {
        Self {
            count: owners.last().map_or(0, |last| last + 1),
            matrices: Vec::new(),
            owners,
            bras,
        }
    }

    fn of_states(written: &[State], bits: u32) -> Result<Self, Error> {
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

    /// The blocks of Gaussian states that have at most so many photons.
    fn of_blocks(states: &GaussianStates, photons: u64, bits: u32) -> Result<Self, Error> {
        let block = states.block(photons)?;
        let blocks = states.enclose_blocks(&block, states.working_bits(&block, bits)?, bits)?;
        let floats = map(blocks, true, |block| round::floats(&block.centre));
        Ok(Self {
            count: floats.len(),
            matrices: floats.into_iter().enumerate().collect(),
            bras: Mat::zeros(0, block.order()),
            owners: Vec::new(),
        })
    }

    /// States that have no overlaps, in the basis of a proof about them.
    pub fn in_basis(modes: &Modes, basis: &Basis, bits: u32) -> Result<Self, Error> {
        match (modes, basis) {
            (Modes::States(written), Basis::States) => Self::of_states(written, bits),
            (Modes::Gaussian(states), Basis::Fock(photons)) => {
                Self::of_blocks(states, *photons, bits)
            }
            // On their span, the bras are the rows of their Gram matrix.
            _ => {
                let kets = modes
                    .states()
                    .and_then(Kets::of)
                    .expect("the only other basis is that of kets");
                let gram = round::floats(&kets.gram(bits)?.centre);
                Ok(Self::of_owned_bras(kets.owners, gram))
            }
        }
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
