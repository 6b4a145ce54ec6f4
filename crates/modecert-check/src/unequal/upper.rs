//! Lemma 30: what m photons earn when the receiver is told how many were lost.
//!
//! With D the diagonal matrix of the best rewards and c its trace, g_m = c + Σ_l Tr((Y_l − D) G_lm), where the sum runs
//! over the numbers l that have a matrix for a witness.

use super::Unequal;
use crate::cost;
use crate::groups::Groups;
use crate::idler::Earnings;
use crate::line::Tests;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Bound, Powers, Space};
use crate::upper::Outcome;
use crate::witness::hermitian;
use modecert_model::certificate::{UpperProof, UpperRule, Witness};
use modecert_model::{Enclosure, Interval, Light, Matrix, limits};
use rug::Rational;

pub fn evaluate(groups: &Groups, proof: &UpperProof) -> Result<Outcome> {
    let (space, problem) = (Unequal::new(groups)?, groups.problem);
    let value = match (&proof.rule, problem.light(), &proof.line) {
        (_, Light::Best(_), None) => {
            return Err(Rejection::Malformed("the best probe needs a line"));
        }
        (_, Light::Coherent(_) | Light::Fixed(_), Some(_)) => {
            return Err(Rejection::Malformed("a fixed probe has no line"));
        }
        (UpperRule::Idler(witnesses), Light::Best(_), Some(line)) => {
            let mut tests = Tests::new(groups, problem, line)?;
            tests.each_number(&space.earnings(witnesses, tests.cutoff())?);
            return Ok(Outcome::of(tests, Vec::new()));
        }
        (UpperRule::Idler(witnesses), Light::Fixed(weights), None) => {
            space.fixed(witnesses, weights)?
        }
        (UpperRule::Channel(witness), Light::Coherent(mean), None) => {
            groups.bound(witness)?.earn(&space.coherent(mean)?)?
        }
        _ => return Err(Rejection::WrongRule("upper")),
    };
    Ok(Outcome {
        value,
        binding: String::new(),
        sectors: Vec::new(),
    })
}

/// A tested witness for one number of lost photons.
struct Sector<'w> {
    lost: u64,
    y: &'w Matrix,
    bound: Box<dyn Bound<Enclosure> + 'w>,
    /// The diagonal of D.
    best: Vec<Interval>,
}

impl<'a> Unequal<'a> {
    /// Tests the `witnesses` of 0, 1, 2, … lost photons. The ceiling is D itself, and so changes nothing.
    fn sectors(&self, witnesses: &'a [Witness], cutoff: u64) -> Result<Vec<Sector<'a>>> {
        limits::at_most("the cutoff under loss", cutoff, limits::TERMS)?;
        require(
            witnesses.len() as u64 <= cutoff + 2,
            Rejection::Malformed("there are witnesses for more lost photons than the cutoff"),
        )?;
        let best: Vec<Interval> = self
            .game
            .best_rewards()
            .iter()
            .map(|w| self.groups.number(w))
            .collect();
        let mut sectors = Vec::new();
        for (lost, witness) in (0..).zip(witnesses) {
            let bound = self
                .groups
                .bound(witness)
                .map_err(Rejection::in_sector(lost))?;
            if let Witness::Matrix(y) = witness {
                sectors.push(Sector {
                    lost,
                    y,
                    bound,
                    best: best.clone(),
                });
            }
        }
        Ok(sectors)
    }

    /// Tr((Y_l − D) G_lm), given K^(m−l) and the chance of losing l photons for each group.
    fn gain(&self, sector: &Sector, power: &Enclosure, chances: &[Interval]) -> Result<Interval> {
        let credited = self.groups.sum(
            sector
                .best
                .iter()
                .zip(chances)
                .map(|(w, chance)| w * chance),
        );
        Ok(&sector.bound.earn(&self.dimmed(power, chances)?)? - &credited)
    }

    /// Σ p_m g_m.
    fn fixed(&self, witnesses: &'a [Witness], weights: &[(u64, Rational)]) -> Result<Interval> {
        let mut total = self.groups.ceiling();
        for sector in self.sectors(witnesses, weights.last().map_or(0, |(m, _)| *m))? {
            let mut powers = Powers::new(self.groups);
            for (sent, p) in &weights[weights.partition_point(|(m, _)| *m < sector.lost)..] {
                let gain = self.gain(
                    &sector,
                    powers.at(sent - sector.lost)?,
                    &self.chances(*sent, sector.lost)?,
                )?;
                total = &total + &(&self.groups.number(p) * &gain);
            }
        }
        Ok(total)
    }

    /// g_m for every m up to the cutoff, and a bound on all later ones.
    fn earnings(&self, witnesses: &'a [Witness], cutoff: u64) -> Result<Earnings> {
        let sectors = self.sectors(witnesses, cutoff)?;
        let (ceiling, beyond) = (self.groups.ceiling(), cutoff + 1);
        self.groups.budget.spend(beyond, cost::LINE_TEST)?;
        let mut earnings = Earnings {
            each: vec![ceiling.clone(); beyond as usize],
            tail: ceiling,
        };
        for sector in &sectors {
            let (lost, mut powers) = (sector.lost, Powers::new(self.groups));
            let mut chances = self.chances(lost, lost)?;
            for sent in lost..beyond {
                let each = &mut earnings.each[sent as usize];
                *each = &*each + &self.gain(sector, powers.at(sent - lost)?, &chances)?;
                for (chance, kept) in chances.iter_mut().zip(&self.kept) {
                    *chance = (&*chance * kept).times(sent + 1).over(sent + 1 - lost);
                }
            }
            let first = self.dimmed(powers.at(beyond - lost)?, &chances)?;
            earnings.tail = &earnings.tail + &self.tail(sector, &first, beyond)?;
        }
        Ok(earnings)
    }

    /// A bound on Tr((Y_l − D) G_lm) for every m from `beyond` on, given the `first` of those Gram matrices.
    fn tail(&self, sector: &Sector, first: &Enclosure, beyond: u64) -> Result<Interval> {
        let groups = self.groups;
        groups.spend_per_entry(4 * cost::NONLINEAR)?;
        let y = hermitian(sector.y, groups.order(), groups.budget)?;
        let (zero, one) = (groups.number(Rational::ZERO), groups.number(Rational::ONE));
        // An entry's modulus never rises again once (m + 1)(1 − |T_xy|) ≥ l. With no loss in x or y it is 0 for l ≥ 1.
        let falls = |i: usize, j: usize| {
            let room = (&one - &self.transmitted(i, j).norm().abs_sqrt()).times(beyond + 1);
            sector.lost == 0
                || *self.exact[i] == 1
                || *self.exact[j] == 1
                || *room.lo() >= sector.lost
                || (i == j && Rational::from(1 - self.exact[i]) * (beyond + 1) >= sector.lost)
        };
        let term = |(i, j): (usize, usize)| {
            let size = match i == j {
                true => (&y.entry(i, i).re - &sector.best[i]).max(&zero),
                false => y.entry(i, j).norm().abs_sqrt().times(2),
            };
            match falls(i, j) {
                true => &size * &first.entry(i, j).norm().abs_sqrt(),
                false => size,
            }
        };
        Ok(groups.sum(
            (0..groups.order())
                .flat_map(|i| (0..=i).map(move |j| (i, j)))
                .map(term),
        ))
    }
}
