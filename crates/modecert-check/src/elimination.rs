//! Lemma 4: exact elimination, for the singular matrices that no enclosure can settle.

use crate::budget::Budget;
use crate::rejection::Result;
use modecert_model::Exact;

pub enum Outcome {
    /// These rows are combinations of earlier rows, and `positive` says if every other pivot is certainly positive.
    Reduced {
        redundant: Vec<usize>,
        positive: bool,
    },
    Indefinite,
    Undecided,
}

/// Eliminates the Hermitian matrix that has `entry(i, j, work)` for j ≤ i.
pub fn eliminate(
    order: usize,
    entry: impl Fn(usize, usize, &mut u64) -> Option<Exact>,
    budget: &Budget,
) -> Result<Outcome> {
    let mut rows = vec![Vec::new(); order];
    for (i, j) in (0..order).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let Some(entry) = budget.metered(|work| entry(i, j, work))? else {
            return Ok(Outcome::Undecided);
        };
        rows[i].push(entry);
    }
    let is_zero = |x: &Exact| x.rational().is_some_and(|x| x == 0);
    let (mut redundant, mut positive) = (Vec::new(), true);
    for k in 0..order {
        let (pivot, column) = (
            rows[k][k].clone(),
            rows[k + 1..]
                .iter()
                .map(|row| row[k].clone())
                .collect::<Vec<_>>(),
        );
        match pivot.rational() {
            Some(pivot) if pivot < 0 => return Ok(Outcome::Indefinite),
            Some(pivot) if pivot == 0 => match column.iter().find(|x| !is_zero(x)) {
                None => {
                    redundant.push(k);
                    continue;
                }
                Some(x) if x.norm().and_then(|x| x.rational()).is_some_and(|x| x > 0) => {
                    return Ok(Outcome::Indefinite);
                }
                Some(_) => return Ok(Outcome::Undecided),
            },
            Some(_) => {}
            None => positive = false,
        }
        let Some(inverse) = pivot.recip().and_then(|x| x.times(&Exact::integer(-1))) else {
            return Ok(Outcome::Undecided);
        };
        for (j, below) in column.iter().enumerate().filter(|(_, x)| !is_zero(x)) {
            let Some(factor) = below.conj().times(&inverse) else {
                return Ok(Outcome::Undecided);
            };
            for (row, x) in rows[k + 1..].iter_mut().zip(&column).skip(j) {
                let target = &mut row[k + 1 + j];
                budget.spend(1, factor.cost() + x.cost() + target.cost())?;
                let Some(updated) = x.times(&factor).and_then(|x| x.plus(target)) else {
                    return Ok(Outcome::Undecided);
                };
                *target = updated;
            }
        }
    }
    Ok(Outcome::Reduced {
        redundant,
        positive,
    })
}
