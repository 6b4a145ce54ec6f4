//! The Newton system [[H + diag(barrier), Aᵀ], [A, 0]] in the weights of the probe and the multipliers of A p = b.

use crate::program::Term;
use modecert_linalg::matrix::balanced_lu;
use modecert_linalg::{Real, Solver, largest, map};
use nalgebra::DMatrix;

/// The columns from which it pays to treat sectors that share none apart. That is less exact where one sector takes all.
const MANY: usize = 350;
/// Each block is nearly singular along its own weights, so the first pass meets the equations only roughly.
const COUPLING_PASSES: usize = 3;

/// H is the sum over sectors of their Hessians in their terms.
pub fn factorise<T: Real>(
    sectors: &[(&[Term<T>], &DMatrix<T>)],
    barrier: &[T],
    equations: &DMatrix<T>,
) -> Solver<T> {
    let columns: Vec<usize> = sectors
        .iter()
        .flat_map(|(terms, _)| terms.iter().map(|term| term.column))
        .collect();
    if columns.len() >= MANY && sectors.len() > 1 && columns.iter().copied().eq(0..columns.len()) {
        return by_blocks(sectors, barrier, equations);
    }
    let (rows, count) = equations.shape();
    let mut system = DMatrix::<T>::zeros(count + rows, count + rows);
    sectors
        .iter()
        .for_each(|(terms, hessian)| accumulate(&mut system, terms, hessian, 0));
    let mut sizes = add_barrier(&mut system, barrier);
    for row in 0..rows {
        sizes.push(largest((0..count).map(|c| equations[(row, c)] / sizes[c])));
    }
    system
        .view_mut((count, 0), (rows, count))
        .copy_from(equations);
    system
        .view_mut((0, count), (count, rows))
        .copy_from(&equations.transpose());
    balanced_lu(&system, &sizes)
}

/// Adds a sector's Hessian to a matrix that starts at the column `first`.
fn accumulate<T: Real>(
    matrix: &mut DMatrix<T>,
    terms: &[Term<T>],
    hessian: &DMatrix<T>,
    first: usize,
) {
    for (j, b) in terms.iter().enumerate() {
        for (i, a) in terms.iter().enumerate() {
            matrix[(a.column - first, b.column - first)] += a.weight * b.weight * hessian[(i, j)];
        }
    }
}

/// Gives the size of each row that has a barrier.
fn add_barrier<T: Real>(matrix: &mut DMatrix<T>, barrier: &[T]) -> Vec<T> {
    let sizes = barrier
        .iter()
        .enumerate()
        .map(|(c, &barrier)| (matrix[(c, c)].abs() + barrier).sqrt())
        .collect();
    barrier
        .iter()
        .enumerate()
        .for_each(|(c, &barrier)| matrix[(c, c)] += barrier);
    sizes
}

/// Each sector has a run of columns to itself, and the slacks follow, so only the few equations couple the blocks.
fn by_blocks<T: Real>(
    sectors: &[(&[Term<T>], &DMatrix<T>)],
    barrier: &[T],
    equations: &DMatrix<T>,
) -> Solver<T> {
    let block = |first: usize, order: usize, sector: Option<&(&[Term<T>], &DMatrix<T>)>| {
        let mut matrix = DMatrix::zeros(order, order);
        sector
            .iter()
            .for_each(|(terms, hessian)| accumulate(&mut matrix, terms, hessian, first));
        let sizes = add_barrier(&mut matrix, &barrier[first..first + order]);
        (first, order, balanced_lu(&matrix, &sizes))
    };
    let (rows, count) = equations.shape();
    let mut blocks = map(sectors, true, |sector| {
        block(sector.0[0].column, sector.0.len(), Some(sector))
    });
    blocks.push(block(count + 1 - rows, rows - 1, None));
    let solve = move |b: &DMatrix<T>| {
        let mut x = b.clone();
        for (first, order, solve) in &blocks {
            x.rows_mut(*first, *order)
                .copy_from(&solve(&b.rows(*first, *order).into_owned()));
        }
        x
    };
    let (equations, response) = (equations.clone(), solve(&equations.transpose()));
    let schur = &equations * &response;
    let couple = balanced_lu(
        &schur,
        &(0..rows)
            .map(|row| schur[(row, row)].abs().sqrt())
            .collect::<Vec<_>>(),
    );
    Box::new(move |b| {
        let (mut dp, mut multipliers) = (
            solve(&b.rows(0, count).into_owned()),
            DMatrix::zeros(rows, 1),
        );
        for _ in 0..COUPLING_PASSES {
            let change = couple(&(&equations * &dp - b.rows(count, rows)));
            dp -= &response * &change;
            multipliers += change;
        }
        DMatrix::from_iterator(count + rows, 1, dp.iter().chain(&multipliers).copied())
    })
}
