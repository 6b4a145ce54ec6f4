//! Lemma 2: the problem on one mode of each group of identical modes.

use crate::budget::Budget;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::validity::{ValidProblem, Validity, widened};
use modecert_model::{Enclosure, Likeness, Matrix};
use rug::Rational;

/// The work of enclosing one overlap.
const OVERLAP: u64 = 100;

/// The modes that a proof tells apart, with their overlaps.
pub struct Groups<'a> {
    pub problem: &'a ValidProblem,
    pub budget: &'a Budget,
    /// The first mode of each group.
    pub chosen: Vec<usize>,
    pub priors: Vec<Rational>,
    /// K on the chosen modes, at the scale of the working precision. It holds a valid matrix.
    pub k: Enclosure,
}

impl<'a> Groups<'a> {
    /// Tests that the modes of each group are alike. A phase may be ignored only where photons are
    /// counted first.
    pub fn new(
        problem: &'a ValidProblem,
        groups: &[Vec<usize>],
        likeness: Likeness,
        budget: &'a Budget,
    ) -> Result<Self> {
        // 1. Each mode is in one group.
        let mut all = groups.concat();
        all.sort_unstable();
        let each_once =
            *problem.count() == all.len() && all.into_iter().enumerate().all(|(i, mode)| i == mode);
        require(
            each_once && groups.iter().all(|group| !group.is_empty()),
            Rejection::Malformed("the groups must hold each mode once"),
        )?;

        // 2. Each is the same as the first of its group.
        let modes = &problem.statement().modes;
        let is_assumed = problem.validity() == Validity::Assumed;
        for group in groups {
            let first = group[0];
            for &other in &group[1..] {
                let same = budget.metered(|work| modes.coincide(first, other, likeness, work))?;
                require(same, Rejection::NotIdentical(first, other))?;
                // Lemma 5: only in a valid K does one overlap settle the rest of the row.
                if is_assumed {
                    let agree = budget.metered(|work| modes.rows_agree(first, other, work))?;
                    require(agree, Rejection::RowsDiffer(first, other))?;
                }
            }
        }

        // 3. The overlaps of the first modes.
        let chosen: Vec<usize> = groups.iter().map(|group| group[0]).collect();
        budget.spend((chosen.len() * chosen.len()) as u64, OVERLAP)?;
        let k = modes.enclose(&chosen, budget.bits)?;
        Ok(Self {
            problem,
            budget,
            k: if is_assumed { widened(k, budget)? } else { k },
            chosen,
            priors: groups.iter().map(|group| problem.prior(group)).collect(),
        })
    }

    /// N, the number of groups.
    pub fn order(&self) -> usize {
        self.chosen.len()
    }

    /// Pays for so many units on each entry of a matrix, and for setting out.
    pub fn spend_per_entry(&self, units: u64) -> Result<()> {
        self.budget
            .spend((self.order() * self.order()) as u64 + 2, units)
    }

    /// Tests that a matrix has a row and a column for each group.
    pub fn square(&self, what: &'static str, matrix: &Matrix) -> Result<()> {
        dimension(what, matrix.shape().0, self.order())?;
        dimension(what, matrix.shape().1, self.order())
    }
}
