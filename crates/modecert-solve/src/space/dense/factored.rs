//! Minimum error for one Gram matrix whose eigenvalues lie far below the roundoff of doubles.
//!
//! G = F F† is factorised once in wide floats. The iteration needs only the singular values of F, which
//! are the roots of those eigenvalues, so it runs in doubles. Its result is written back in wide floats.

use super::Dense;
use super::min_error::{self, Factors, Guesses, MinError};
use super::range::Range;
use crate::newton::{Attempt, optimise};
use crate::program::Program;
use crate::space::Answer;
use crate::{Engine, budget};
use modecert_linalg::Real;
use modecert_linalg::matrix::{
    Mat, adjoint, cholesky, invert_lower, narrowed, pivoted_cholesky, submatrix, widened,
};
use modecert_model::Task;

/// A direction of weight ε is worth √ε. So those below this share of the margin squared are left out.
const FAINT_DIRECTION: f64 = 0.01;

/// The answer, where doubles have digits enough and the gap closes.
pub fn answer<T: Real>(space: &Dense<T>, gram: &Mat<T>) -> Option<Answer<T, Mat<T>>> {
    let suits = space.task == Task::MinError && space.effort.engine == Engine::Structured;
    let doubles = space.doubles.as_ref().filter(|_| suits)?;

    // 1. The states in orthonormal coordinates.
    let (gram, margin) = (
        submatrix(gram, &space.active, &space.active),
        space.accuracy.margin::<T>(),
    );
    let (basis, factor) = pivoted_cholesky(
        &gram,
        gram[(0, 0)].re * margin * margin * T::of(FAINT_DIRECTION),
    );
    let rank = basis.len();
    let reader = invert_lower(&submatrix(&factor, &basis, &(0..rank).collect::<Vec<_>>()));

    // 2. The iteration, in which those coordinates have the identity as their Gram matrix.
    let whitened = Range {
        basis: basis.clone(),
        coordinates: narrowed(&factor),
        terms: vec![Mat::identity(rank, rank)],
    };
    let priors = doubles.active_priors();
    let block = MinError::new(&whitened, &priors);
    let (v, dual) = optimise(
        &Program::fixed(()),
        vec![block],
        space.accuracy.gap(),
        Attempt::Last,
    )
    .ok()?
    .sectors
    .pop()?;
    let guesses = Guesses::at(&whitened, &priors, &v, &[1.0])?;

    // 3. Back on the states of the basis. The witness's inverse is found anew, to the wide precision.
    let (writer, t) = (adjoint(&reader), widened::<T>(&dual.t));
    let t = cholesky(&T::product(&t, &adjoint(&t)))?;
    let dual = Factors {
        e: T::product(&factor, &adjoint(&invert_lower(&t))),
        t: T::product(&writer, &t),
    };
    let guesses = Guesses {
        vectors: T::product(&writer, &widened(&guesses.vectors)),
        value: T::of(guesses.value),
    };
    let range = Range {
        coordinates: T::product(&factor, &reader),
        terms: vec![submatrix(&gram, &basis, &basis)],
        basis,
    };
    let answer = min_error::rounded(space, &range, guesses, dual);
    (answer.earnings[0] - answer.value < space.accuracy.share(budget::GAP_IN_DOUBLES))
        .then_some(answer)
}
