//! Lemma 31: what a probe and its strategies earn.

use super::Unequal;
use crate::answers::Score;
use crate::budget::INTERVAL;
use crate::elimination::redundant_rows;
use crate::groups::Groups;
use crate::lower::{probe, pulse};
use crate::rejection::{Rejection, Result, require};
use crate::space::{Powers, Space, rising};
use crate::strategy;
use crate::validity::Validity;
use modecert_model::certificate::{LowerProof, LowerRule, Strategy};
use modecert_model::{Enclosure, Exact, Light, Setting, limits};
use rug::Rational;

/// A product of two fractions, its root and the product of that with an overlap, as so many exact operations.
const ROOT: u64 = 4;

type Weights = [(u64, Rational)];

pub fn evaluate(groups: &Groups, proof: &LowerProof) -> Result<Score> {
    let (space, problem) = (Unequal::new(groups)?, groups.problem);
    let weights = probe(problem, proof)?;
    let has_idler = matches!(problem.setting(), Setting::Unequal { idler: true, .. });
    let steady = |strategy, mean| space.play(strategy, &space.coherent(mean)?, |_| Ok(Vec::new()));
    match (&proof.rule, problem.light()) {
        (LowerRule::Channel(strategy), Light::Coherent(mean))
        | (LowerRule::Coherent(strategy), Light::Best(mean)) => steady(strategy, mean),
        (LowerRule::Bursts { share, strategy }, Light::Best(nbar)) if has_idler => {
            let share = share.value();
            Ok(steady(strategy, &pulse(nbar.clone(), share)?)?.scaled(&groups.number(share)))
        }
        (LowerRule::Idler(sectors), Light::Best(_) | Light::Fixed(_)) if has_idler => {
            space.total(sectors, &weights, Unequal::by_loss)
        }
        (LowerRule::Counted(sectors), Light::Best(_) | Light::Fixed(_)) => {
            space.total(sectors, &weights, Unequal::by_count)
        }
        _ => Err(Rejection::WrongRule("lower")),
    }
}

impl Unequal<'_> {
    /// The sum over sectors, each counted once. `achieve` is given the weights of no fewer photons than the sector's number.
    fn total(
        &self,
        sectors: &[(u64, Strategy)],
        weights: &Weights,
        achieve: fn(&Self, &Strategy, u64, &Weights) -> Result<Score>,
    ) -> Result<Score> {
        rising(sectors.iter().map(|(sector, _)| *sector))?;
        limits::at_most(
            "under loss, a photon number of the probe",
            weights.last().map_or(0, |(m, _)| *m),
            limits::TERMS,
        )?;
        let mut sum = Score::zero(self.groups.budget);
        for (sector, strategy) in sectors {
            let reaching = &weights[weights.partition_point(|(m, _)| m < sector)..];
            require(
                !reaching.is_empty(),
                Rejection::Malformed("a sector that the probe never reaches has a strategy"),
            )?;
            sum = sum
                + achieve(self, strategy, *sector, reaching)
                    .map_err(Rejection::in_sector(*sector))?;
        }
        Ok(sum)
    }

    /// With l photons lost, the states have the Gram matrix Σ p_m G_lm.
    fn by_loss(&self, strategy: &Strategy, lost: u64, weights: &Weights) -> Result<Score> {
        let groups = self.groups;
        let (mut powers, mut gram) = (
            Powers::new(groups),
            Enclosure::zeros(groups.order(), groups.budget.bits),
        );
        for (sent, p) in weights {
            let term = self.dimmed(powers.at(sent - lost)?, &self.chances(*sent, lost)?)?;
            gram = groups.plus(Some(gram), &groups.number(p), &term)?;
        }
        // Its dependences are those of Σ T^(m−l), on the groups that can lose so many photons.
        let is_there = |x: usize| lost == 0 || *self.exact[x] < 1;
        let entry = |x: usize, y: usize, work: &mut u64| {
            let square = Exact::from(Rational::from(self.exact[x] * self.exact[y]));
            *work += ROOT * square.cost();
            let root = square.sqrt()?;
            strategy::sum_of_powers(
                &self.overlap(x, y, work)?.times(&root)?,
                weights.iter().map(|(m, _)| m - lost),
                work,
            )
        };
        self.play(strategy, &gram, |states| {
            self.redundant(states, is_there, entry)
        })
    }

    /// With n photons counted, group x is in the state |n⟩ of its mode with the chance Σ p_m C(m, n) η^n (1 − η)^(m−n).
    fn by_count(&self, strategy: &Strategy, counted: u64, weights: &Weights) -> Result<Score> {
        let groups = self.groups;
        let mut chances = vec![groups.number(Rational::ZERO); groups.order()];
        for (sent, p) in weights {
            groups.budget.spend(groups.order() as u64, 2 * INTERVAL)?;
            for (sum, chance) in chances.iter_mut().zip(self.chances(*sent, sent - counted)?) {
                *sum = &*sum + &(&groups.number(p) * &chance);
            }
        }
        let gram = self.dimmed(Powers::new(groups).at(counted)?, &chances)?;
        // Its dependences are those of Kⁿ, on the groups whose chance is not 0.
        let is_there = |x: usize| {
            let can_leave =
                |(sent, p): &(u64, Rational)| *p > 0 && (*sent == counted || *self.exact[x] < 1);
            (counted == 0 || *self.exact[x] > 0) && weights.iter().any(can_leave)
        };
        let entry = |x, y, work: &mut u64| {
            strategy::sum_of_powers(&self.overlap(x, y, work)?, [counted], work)
        };
        self.play(strategy, &gram, |states| {
            self.redundant(states, is_there, entry)
        })
    }

    fn overlap(&self, x: usize, y: usize, work: &mut u64) -> Option<Exact> {
        let Groups {
            problem, chosen, ..
        } = self.groups;
        problem.statement().modes.exact(chosen[x], chosen[y], work)
    }

    /// The places in `states` of those that are 0, and of those that elimination shows to be combinations of earlier ones.
    fn redundant(
        &self,
        states: &[usize],
        is_there: impl Fn(usize) -> bool,
        entry: impl Fn(usize, usize, &mut u64) -> Option<Exact>,
    ) -> Result<Vec<usize>> {
        let (there, mut struck): (Vec<usize>, Vec<usize>) =
            (0..states.len()).partition(|&place| is_there(states[place]));
        // By lemma 5, a dependence in an assumed K need not hold in the valid matrix beside it.
        if self.groups.problem.validity() == Validity::Proved {
            let among_them = |i: usize, j: usize, work: &mut u64| {
                entry(states[there[i]], states[there[j]], work)
            };
            match redundant_rows(there.len(), among_them, self.groups.budget) {
                Ok(rows) => struck.extend(rows.into_iter().map(|row| there[row])),
                Err(Rejection::DependenceUndecided) => {}
                Err(limit) => return Err(limit),
            }
        }
        Ok(struck)
    }

    fn play(
        &self,
        strategy: &Strategy,
        gram: &Enclosure,
        redundant: impl Fn(&[usize]) -> Result<Vec<usize>>,
    ) -> Result<Score> {
        strategy::play(self.groups, self.game, strategy, gram, redundant)
    }
}
