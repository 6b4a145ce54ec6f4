//! Lemma 4: exact elimination, for the singular matrices that no enclosure can settle.

use crate::budget::Budget;
use crate::rejection::{Rejection, Result};
use modecert_model::Exact;

pub enum Outcome {
    /// The elimination got to the end.
    Reduced {
        /// The rows that are combinations of earlier rows. No such row is used to reduce another.
        redundant: Vec<usize>,
        /// Whether every other pivot is shown to be positive. If not, it is only shown not to be 0.
        positive: bool,
    },
    /// The matrix is not positive semidefinite.
    Indefinite,
    /// Some number had no short closed form.
    Undecided,
}

/// Eliminates the Hermitian matrix that has `entry(i, j, work)` for j ≤ i.
pub fn eliminate(
    order: usize,
    entry: impl Fn(usize, usize, &mut u64) -> Option<Exact>,
    budget: &Budget,
) -> Result<Outcome> {
    let mut rows = vec![Vec::new(); order];
    for (i, row) in rows.iter_mut().enumerate() {
        for j in 0..=i {
            match budget.metered(|work| entry(i, j, work))? {
                Some(entry) => row.push(entry),
                None => return Ok(Outcome::Undecided),
            }
        }
    }
    let (mut redundant, mut positive) = (Vec::new(), true);
    for k in 0..order {
        let column: Vec<Exact> = rows[k + 1..].iter().map(|row| row[k].clone()).collect();
        let pivot = rows[k][k].clone();
        match pivot.rational() {
            Some(pivot) if pivot < 0 => return Ok(Outcome::Indefinite),
            Some(pivot) if pivot == 0 => {
                match column.iter().find(|x| !x.is_zero()) {
                    None => redundant.push(k),
                    Some(x) if is_shown_nonzero(x) => return Ok(Outcome::Indefinite),
                    Some(_) => return Ok(Outcome::Undecided),
                }
                continue;
            }
            Some(_) => {}
            None => positive = false,
        }
        if !reduce(&mut rows[k + 1..], k + 1, &pivot, &column, budget)? {
            return Ok(Outcome::Undecided);
        }
    }
    Ok(Outcome::Reduced {
        redundant,
        positive,
    })
}

/// The vectors that are combinations of earlier ones, given their Gram matrix as for [`eliminate`].
pub fn redundant_rows(
    order: usize,
    entry: impl Fn(usize, usize, &mut u64) -> Option<Exact>,
    budget: &Budget,
) -> Result<Vec<usize>> {
    match eliminate(order, entry, budget)? {
        Outcome::Reduced { redundant, .. } => Ok(redundant),
        _ => Err(Rejection::DependenceUndecided),
    }
}

fn is_shown_nonzero(x: &Exact) -> bool {
    x.norm()
        .and_then(|norm| norm.rational())
        .is_some_and(|norm| norm > 0)
}

/// Takes column·column†/pivot from the `rows`, of which the first has the number `first`. That
/// leaves the Schur complement. Says whether every step had a closed form.
fn reduce(
    rows: &mut [Vec<Exact>],
    first: usize,
    pivot: &Exact,
    column: &[Exact],
    budget: &Budget,
) -> Result<bool> {
    let Some(inverse) = pivot.recip() else {
        return Ok(false);
    };
    for (j, below) in column.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        let Some(factor) = below.conj().times(&inverse) else {
            return Ok(false);
        };
        for (row, x) in rows.iter_mut().zip(column).skip(j) {
            let target = &mut row[first + j];
            budget.spend(1, factor.cost() + x.cost() + target.cost())?;
            match x
                .times(&factor)
                .and_then(|part| part.negated().plus(target))
            {
                Some(updated) => *target = updated,
                None => return Ok(false),
            }
        }
    }
    Ok(true)
}
