//! The tests that put a line above what every photon number earns.

use crate::cost;
use crate::idler::Earnings;
use crate::photons::Staircase;
use crate::rejection::{Rejection, Result, require};
use crate::space::{Bound, Powers, Space, rising};
use modecert_model::certificate::{Line, Witness};
use modecert_model::{Interval, Problem, Setting};
use rug::Rational;

/// Lemma 8: collects the least x with x + y·n + z·r ≥ what n signal and r reference photons earn.
pub struct Tests<'a, S> {
    space: &'a S,
    rungs: &'a [u64],
    /// y and z.
    slopes: [Interval; 2],
    /// The least x that passes the tests so far.
    needed: Interval,
    /// Where that is needed: words that lead up to a photon number, and the number.
    binding: (&'static str, u64),
}

impl<'a, S: Space> Tests<'a, S> {
    pub fn new(space: &'a S, problem: &Problem, line: &'a Line) -> Result<Self> {
        let fits =
            line.reference_slope.is_some() == matches!(problem.setting(), Setting::Reference(_));
        require(
            fits,
            Rejection::Malformed("a reference slope goes with a weak reference, and only with one"),
        )?;
        let slopes = [
            line.slope.value(),
            line.reference_slope
                .as_ref()
                .map_or(Rational::ZERO, |z| z.value()),
        ];
        require(
            slopes.iter().all(|slope| **slope >= 0),
            Rejection::Negative("a slope"),
        )?;
        require(
            line.rungs.first() == Some(&0),
            Rejection::Malformed("the rungs must start at 0"),
        )?;
        rising(line.rungs.iter().copied())?;
        // The vacuum earns at least 0, so starting from 0 asks for nothing more.
        let needed = space.number(Rational::ZERO);
        Ok(Self {
            space,
            rungs: &line.rungs,
            slopes: slopes.map(|y| space.number(y)),
            needed,
            binding: ("at", 0),
        })
    }

    pub fn cutoff(&self) -> u64 {
        self.rungs[self.rungs.len() - 1]
    }

    /// The least intercept that passes every test, and the place of the test that needs it.
    pub fn least_intercept(self) -> (Interval, String) {
        let (words, photons) = self.binding;
        (self.needed, format!("{words} {photons} photons"))
    }

    /// Lemma 11: tests the photons that arrive through a loss η, each at the price y/η.
    pub fn charge_arrivals(&mut self, eta: &Rational) {
        self.slopes[0] = &self.slopes[0] * &self.space.number(&eta.clone().recip());
    }

    /// Lemma 12: y and z trade places.
    pub fn exchange_beams(&mut self) {
        self.slopes.swap(0, 1);
    }

    /// Lemma 11: every number up to the cutoff, then the tail.
    pub fn each_number(&mut self, Earnings { each, tail }: &Earnings) {
        for (m, earned) in (0..).zip(each) {
            self.test(earned, m, 0, "at");
        }
        self.test(tail, each.len() as u64, 0, "in the tail from");
    }

    /// The intercept that one test needs.
    fn needs(&self, earned: &Interval, signal: u64, reference: u64) -> Interval {
        &(earned - &self.slopes[0].times(signal)) - &self.slopes[1].times(reference)
    }

    /// Raises the intercept until x + y·signal + z·reference is at least what is earned.
    pub fn test(&mut self, earned: &Interval, signal: u64, reference: u64, kind: &'static str) {
        let needed = self.needs(earned, signal, reference);
        if needed.hi() > self.needed.hi() {
            (self.needed, self.binding) = (needed, (kind, signal));
        }
    }

    /// Lemma 9: one witness at every photon number. Lemma 12: n photons need `least_total` − n in the reference.
    pub fn ladder(&mut self, bound: &dyn Bound<S::Gram>, least_total: u64) -> Result<()> {
        let (mut powers, mut before_gap) = (Powers::new(self.space), None);
        for (i, &n) in self.rungs.iter().enumerate() {
            // Across a gap the reference is charged as at the far end, where it is least.
            let (gram, reference) = (powers.at(n)?, least_total.saturating_sub(n));
            self.test(&bound.earn(gram)?, n, reference, "at");
            if let Some((last, last_gram)) = before_gap.take() {
                let [near, far] = bound.between([&last_gram, gram], last, n)?;
                self.test(&near, last, reference, "in the gap above");
                self.test(&far, n, reference, "in the gap below");
            }
            before_gap = self
                .rungs
                .get(i + 1)
                .is_some_and(|&next| next > n + 1)
                .then(|| (n, gram.clone()));
        }
        let beyond = self.cutoff() + 1;
        self.test(
            &bound.tail(powers.at(beyond)?, beyond)?,
            beyond,
            0,
            "in the tail from",
        );
        Ok(())
    }

    /// Lemma 10: each rung serves the numbers since the last one, so it is tested at the smallest of them.
    /// Given a loss that makes the values `smooth`, a gap may take the tests of lemma 24 instead.
    pub fn stairs(&mut self, stairs: &Staircase, smooth: Option<&Rational>) -> Result<()> {
        let smooth = smooth.map(|eta| self.space.number(eta));
        if smooth.is_some() {
            self.space
                .budget()
                .spend(self.rungs.len() as u64, cost::SMOOTH_GAP)?;
        }
        let mut last = stairs.fock(0)?;
        self.test(&last, 0, 0, "at");
        for &[a, b] in self.rungs.array_windows() {
            let value = stairs.fock(b)?;
            let as_stair = self.needs(&value, a + 1, 0);
            let chord = smooth.as_ref().map(|eta| {
                let bend = self.bend(eta, b - a);
                [(&last + &bend, a), (&value + &bend, b)]
            });
            let needs_less =
                |(end, m): &(Interval, u64)| self.needs(end, *m, 0).hi() < as_stair.hi();
            match chord.filter(|ends| ends.iter().all(needs_less)) {
                Some(ends) => ends
                    .iter()
                    .for_each(|(end, m)| self.test(end, *m, 0, "in a gap at")),
                None => self.test(&value, a + 1, 0, "at"),
            }
            last = value;
        }
        self.test(
            &self.space.ceiling(),
            self.cutoff() + 1,
            0,
            "in the tail from",
        );
        Ok(())
    }

    /// Lemma 24: c·η²h²/8, the most that the value rises above its chord over h photons.
    fn bend(&self, eta: &Interval, steps: u64) -> Interval {
        let arriving = eta.times(steps);
        (&(&arriving * &arriving) * &self.space.ceiling()).over(8)
    }

    /// Lemma 12: the witness of each total T, at every split of T between signal and reference.
    pub fn totals(&mut self, witnesses: &[Witness]) -> Result<()> {
        for (total, witness) in (0..).zip(witnesses) {
            self.space.budget().spend(total + 1, cost::LINE_TEST)?;
            let bound = self
                .space
                .bound(witness)
                .map_err(Rejection::in_sector(total))?;
            let mut powers = Powers::new(self.space);
            for n in 0..=total {
                self.test(&bound.earn(powers.at(n)?)?, n, total - n, "at");
            }
        }
        Ok(())
    }
}
