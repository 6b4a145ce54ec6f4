//! The span of a sector's states. Solving there keeps linearly dependent states from making anything singular.

use crate::effort::is_wide;
use crate::program::Term;
use crate::space::noise::noise;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, combine, invert_lower, pivoted_cholesky, submatrix};
use modecert_model::Task;

/// A pivot must be this many times the noise to join the basis, so that the block on the basis is safely definite.
const PIVOT_OVER_NOISE: f64 = 4.0;
/// The rank from which a term's products repay waking the cores, in doubles.
const HEAVY_RANK: usize = 32;
/// The same in wide floats, where each multiplication costs far more.
const HEAVY_RANK_WIDE: usize = 6;

/// Every Gram matrix of the sector is X B X†, where B is its block on the basis.
pub struct Range<T> {
    /// States that span the rest, as places among the active ones.
    pub basis: Vec<usize>,
    /// X.
    pub coordinates: Mat<T>,
    /// The block B of each term.
    pub terms: Vec<Mat<T>>,
}

impl<T: Real> Range<T> {
    pub fn new(terms: &[Term<T>], grams: &[Mat<T>], active: &[usize], task: Task) -> Self {
        // A direction of weight ε is worth √ε to minimum error, so there even a faint term counts in full.
        let weight = |term: &Term<T>| {
            if task == Task::MinError {
                T::one()
            } else {
                term.weight
            }
        };
        let sum = submatrix(
            &combine(terms.iter().map(|term| (weight(term), &grams[term.gram]))),
            active,
            active,
        );
        let (basis, factor) = pivoted_cholesky(
            &sum,
            sum[(0, 0)].re * noise::<T>(active.len()) * T::of(PIVOT_OVER_NOISE),
        );
        let triangle = submatrix(&factor, &basis, &(0..basis.len()).collect::<Vec<_>>());
        let mut coordinates = T::product(&factor, &invert_lower(&triangle));
        for (b, &state) in basis.iter().enumerate() {
            coordinates.fill_row(state, T::zero().into());
            coordinates[(state, b)] = T::one().into();
        }
        let rows: Vec<usize> = basis.iter().map(|&state| active[state]).collect();
        let terms = terms
            .iter()
            .map(|term| submatrix(&grams[term.gram], &rows, &rows))
            .collect();
        Self {
            basis,
            coordinates,
            terms,
        }
    }

    /// Σ c_k B_k.
    pub fn gram(&self, c: &[T]) -> Mat<T> {
        combine(c.iter().copied().zip(&self.terms))
    }

    /// The states outside the basis.
    pub fn spanned(&self) -> Vec<usize> {
        (0..self.coordinates.nrows())
            .filter(|state| !self.basis.contains(state))
            .collect()
    }

    /// Whether the terms are worth sharing out among the cores.
    pub fn is_heavy(&self) -> bool {
        self.basis.len()
            >= if is_wide::<T>() {
                HEAVY_RANK_WIDE
            } else {
                HEAVY_RANK
            }
    }
}
