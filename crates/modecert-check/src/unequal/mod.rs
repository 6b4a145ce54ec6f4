//! A loss that differs between the modes. These rules alone hold there, and only on groups.

mod lower;
mod upper;

pub use lower::evaluate as lower;
pub use upper::evaluate as upper;

use crate::cost;
use crate::groups::{Groups, Worth};
use crate::rejection::{Rejection, Result};
use crate::space::Space;
use modecert_model::{Enclosure, Game, Interval, Rectangle};
use rug::{Integer, Rational};

/// Groups, each with its own transmittance.
struct Unequal<'a> {
    groups: &'a Groups<'a>,
    game: &'a Game,
    /// η_x, exactly.
    exact: Vec<&'a Rational>,
    /// η_x and 1 − η_x.
    kept: Vec<Interval>,
    lost: Vec<Interval>,
}

impl<'a> Unequal<'a> {
    fn new(groups: &'a Groups<'a>) -> Result<Self> {
        let (Some(transmittances), Worth::Game(game)) =
            (groups.problem.setting().transmittances(), &groups.worth)
        else {
            return Err(Rejection::WrongRule("unequal"));
        };
        let exact: Vec<&Rational> = groups
            .chosen
            .iter()
            .map(|&mode| &transmittances[mode])
            .collect();
        Ok(Self {
            groups,
            game,
            kept: exact.iter().map(|eta| groups.number(eta)).collect(),
            lost: exact
                .iter()
                .map(|&eta| groups.number(&Rational::from(1 - eta)))
                .collect(),
            exact,
        })
    }

    /// C(m, l) η^(m−l) (1 − η)^l for each group: its chance of losing l of m photons.
    fn chances(&self, sent: u64, lost: u64) -> Result<Vec<Interval>> {
        self.groups
            .budget
            .spend(1, cost::chances(sent, lost, self.groups.order() as u64))?;
        // Callers keep to the limit on the terms of a sum, which is far below 2³².
        let ways = Interval::new(
            &Integer::from(sent).binomial(lost as u32),
            self.groups.budget.bits,
        );
        let chance = |(kept, lose): (&Interval, &Interval)| {
            &(&ways * &kept.abs_pow(sent - lost)) * &lose.abs_pow(lost)
        };
        Ok(self.kept.iter().zip(&self.lost).map(chance).collect())
    }

    /// √(B_x B_y)·G_xy: the states of a Gram matrix G, which arrive with these chances B. A true chance is at most 1, as
    /// [`Enclosure::entrywise`] needs.
    fn dimmed(&self, gram: &Enclosure, chances: &[Interval]) -> Result<Enclosure> {
        self.groups.spend_per_entry(cost::DIMMED)?;
        let roots: Vec<Interval> = chances.iter().map(Interval::abs_sqrt).collect();
        let product = |i: usize, j: usize| Rectangle::real(&roots[i] * &roots[j]);
        Ok(gram.entrywise(&Enclosure::hermitian(
            roots.len(),
            self.groups.budget.bits,
            product,
        )))
    }

    /// T_xy = √(η_x η_y)·k_xy.
    fn transmitted(&self, i: usize, j: usize) -> Rectangle {
        self.groups
            .k
            .entry(i, j)
            .scaled(&(&self.kept[i] * &self.kept[j]).abs_sqrt())
    }

    /// exp(n̄(T_xy − (η_x + η_y)/2)): the states that a coherent probe of this mean leaves.
    fn coherent(&self, mean: &Rational) -> Result<Enclosure> {
        self.groups
            .spend_per_entry(cost::EXPONENTIAL + cost::NONLINEAR)?;
        let (mean, zero) = (self.groups.number(mean), self.groups.number(Rational::ZERO));
        let entry = |i: usize, j: usize| {
            let mut exponent = self.transmitted(i, j);
            // The real part is not above 0, so the exponential cannot overflow.
            exponent.re = (&exponent.re - &(&self.kept[i] + &self.kept[j]).over(2)).min(&zero);
            exponent.scaled(&mean).exp()
        };
        Ok(Enclosure::hermitian(
            self.groups.order(),
            self.groups.budget.bits,
            entry,
        ))
    }
}
