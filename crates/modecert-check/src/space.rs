//! What the rules need from Gram matrices, whether these are kept entry by entry or by eigenspace.

use crate::answers::Score;
use crate::budget::Budget;
use crate::rejection::{Rejection, Result, require};
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Interval, limits};
use rug::Rational;

/// The Gram matrices of one problem in one basis.
pub trait Space {
    type Gram: Clone;

    fn budget(&self) -> &Budget;

    /// K⁰.
    fn vacuum(&self) -> Self::Gram;

    /// K^to from K^from, for from < to.
    fn advance(&self, gram: &Self::Gram, from: u64, to: u64) -> Result<Self::Gram>;

    /// sum + weight · gram, where an absent sum is 0.
    fn plus(
        &self,
        sum: Option<Self::Gram>,
        weight: &Interval,
        gram: &Self::Gram,
    ) -> Result<Self::Gram>;

    /// The Gram matrix of coherent states with this mean photon number.
    fn coherent(&self, mean: &Rational) -> Result<Self::Gram>;

    /// What perfectly distinguishable states earn.
    fn ceiling(&self) -> Interval;

    /// Tests that a matrix or a spectrum is a witness.
    fn witness<'w>(&'w self, witness: &'w Witness) -> Result<Box<dyn Bound<Self::Gram> + 'w>>;

    /// What a strategy earns on a Gram matrix, which mixes these photon numbers, or all if `None`.
    fn achieve(
        &self,
        strategy: &Strategy,
        gram: &Self::Gram,
        photons: Option<&[u64]>,
    ) -> Result<Score>;

    fn number(&self, value: &Rational) -> Interval {
        self.budget().number(value)
    }

    fn sum(&self, terms: impl Iterator<Item = Interval>) -> Interval {
        self.budget().sum(terms)
    }

    /// Weights of photon numbers as the terms of a mixture.
    fn terms(&self, weights: &[(u64, Rational)]) -> Vec<(u64, Interval)> {
        weights.iter().map(|(n, p)| (*n, self.number(p))).collect()
    }

    /// Tests any witness.
    fn bound<'w>(&'w self, witness: &'w Witness) -> Result<Box<dyn Bound<Self::Gram> + 'w>> {
        if *witness == Witness::Ceiling {
            Ok(Box::new(Ceiling(self.ceiling())))
        } else {
            self.witness(witness)
        }
    }

    /// Σ weight · Kⁿ over terms with n in order, of which there is at least one.
    fn mixture(&self, terms: &[(u64, Interval)]) -> Result<Self::Gram>
    where
        Self: Sized,
    {
        let (mut powers, mut sum) = (Powers::new(self), None);
        for (n, weight) in terms {
            sum = Some(self.plus(sum, weight, powers.at(*n)?)?);
        }
        sum.ok_or(Rejection::Malformed(
            "a sector that the probe never reaches has a strategy",
        ))
    }
}

/// A tested witness Y. Only the upper end of each result means anything.
pub trait Bound<Gram> {
    /// Tr(Y G). Only the ceiling needs G to have a unit diagonal.
    fn earn(&self, gram: &Gram) -> Result<Interval>;

    /// Given Kⁿ, a bound on Tr(Y K^m) for every m ≥ n.
    fn tail(&self, gram: &Gram, n: u64) -> Result<Interval>;

    /// Given K^a and K^b, the ends of a straight line that lies above Tr(Y K^m) for all m from a to b.
    fn between(&self, grams: [&Gram; 2], a: u64, _b: u64) -> Result<[Interval; 2]> {
        self.tail(grams[0], a).map(|tail| [tail.clone(), tail])
    }
}

struct Ceiling(Interval);

impl<Gram> Bound<Gram> for Ceiling {
    fn earn(&self, _: &Gram) -> Result<Interval> {
        Ok(self.0.clone())
    }

    fn tail(&self, _: &Gram, _: u64) -> Result<Interval> {
        Ok(self.0.clone())
    }
}

/// Walks up through the powers of K, holding one at a time.
pub struct Powers<'s, S: Space> {
    space: &'s S,
    n: u64,
    gram: S::Gram,
}

impl<'s, S: Space> Powers<'s, S> {
    pub fn new(space: &'s S) -> Self {
        Self {
            space,
            n: 0,
            gram: space.vacuum(),
        }
    }

    /// Kⁿ, for an n no smaller than the last.
    pub fn at(&mut self, n: u64) -> Result<&S::Gram> {
        require(
            n >= self.n,
            Rejection::Malformed("photon numbers must rise"),
        )?;
        if n > self.n {
            (self.gram, self.n) = (self.space.advance(&self.gram, self.n, n)?, n);
        }
        Ok(&self.gram)
    }
}

/// Tests that photon numbers rise strictly, so that none is counted twice, and stay within the limit.
pub fn rising(numbers: impl IntoIterator<Item = u64>) -> Result<()> {
    let mut next = 0;
    for n in numbers {
        limits::at_most("a photon number", n, limits::PHOTONS)?;
        require(n >= next, Rejection::Malformed("photon numbers must rise"))?;
        next = n + 1;
    }
    Ok(())
}
