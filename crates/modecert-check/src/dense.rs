//! Gram matrices entry by entry, for any modes.

use crate::budget::Budget;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Bound, Space};
use crate::witness::MatrixBound;
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Enclosure, Gaussian, Interval, Matrix, Problem, Rectangle, Task};
use rug::{Integer, Rational};

/// The problem on one mode of each group.
pub struct Dense<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    /// The first mode of each group.
    pub chosen: Vec<usize>,
    pub priors: Vec<Rational>,
    pub k: Enclosure,
}

impl<'a> Dense<'a> {
    /// Lemma 2: identical modes count as one. A phase may be ignored only where photons are counted first.
    pub fn new(
        problem: &'a Problem,
        groups: &[Vec<usize>],
        up_to_phase: bool,
        budget: &'a Budget,
    ) -> Result<Self> {
        let mut all = groups.concat();
        all.sort_unstable();
        let partition =
            *problem.count() == all.len() && (0..).zip(&all).all(|(i, mode)| i == *mode);
        let partition = partition && groups.iter().all(|group| !group.is_empty());
        require(
            partition,
            Rejection::Malformed("the groups must hold each mode once"),
        )?;
        let modes = &problem.statement().modes;
        for group in groups {
            for &other in &group[1..] {
                let same =
                    budget.metered(|work| modes.coincide(group[0], other, up_to_phase, work))?;
                require(same, Rejection::NotIdentical(group[0], other))?;
            }
        }
        let chosen: Vec<usize> = groups.iter().map(|group| group[0]).collect();
        budget.spend((chosen.len() * chosen.len()) as u64, 100)?;
        let k = modes.enclose(&chosen, budget.bits)?;
        Ok(Self {
            problem,
            budget,
            chosen,
            priors: groups.iter().map(|group| problem.prior(group)).collect(),
            k,
        })
    }

    pub fn order(&self) -> usize {
        self.chosen.len()
    }

    pub fn spend_per_entry(&self, units: u64) -> Result<()> {
        self.budget
            .spend((self.order() * self.order()) as u64 + 2, units)
    }

    pub fn square(&self, what: &'static str, matrix: &Matrix) -> Result<()> {
        dimension(what, matrix.shape().0, self.order())?;
        dimension(what, matrix.shape().1, self.order())
    }
}

/// A + diag(d) for a Hermitian A, with d in units of the last place.
pub fn plus_diagonal(a: &Enclosure, d: impl Fn(usize) -> Integer) -> Enclosure {
    let entry = |i, j| {
        if i == j {
            Gaussian::real(d(i) + &a.centre[(i, i)].re)
        } else {
            a.centre[(i, j)].clone()
        }
    };
    Enclosure {
        centre: Matrix::hermitian(a.centre.shape().0, a.centre.scale(), entry),
        radius: a.radius.clone(),
    }
}

impl Space for Dense<'_> {
    type Gram = Enclosure;

    fn budget(&self) -> &Budget {
        self.budget
    }

    fn vacuum(&self) -> Enclosure {
        Enclosure::ones(self.order(), self.budget.bits)
    }

    fn advance(&self, gram: &Enclosure, from: u64, to: u64) -> Result<Enclosure> {
        let steps = to - from;
        self.spend_per_entry(3 * u64::from(steps.ilog2() + steps.count_ones()))?;
        Ok(if steps == 1 {
            gram.entrywise(&self.k)
        } else {
            gram.entrywise(&self.k.power(steps))
        })
    }

    fn plus(
        &self,
        sum: Option<Enclosure>,
        weight: &Interval,
        gram: &Enclosure,
    ) -> Result<Enclosure> {
        self.spend_per_entry(3)?;
        let zero = || Matrix::hermitian(self.order(), self.budget.bits, |_, _| Gaussian::default());
        Ok(sum
            .unwrap_or_else(|| Enclosure {
                centre: zero(),
                radius: Integer::new(),
            })
            .plus(weight, gram))
    }

    /// exp(n̄(k − 1)), entry by entry.
    fn coherent(&self, mean: &Rational) -> Result<Enclosure> {
        self.spend_per_entry(100)?;
        let (mean, minus_one) = (
            self.number(mean),
            Rectangle::real(self.number(Rational::NEG_ONE)),
        );
        let entry = |i, j| (&self.k.entry(i, j) + &minus_one).scaled(&mean).exp();
        Ok(Enclosure::hermitian(self.order(), self.budget.bits, entry))
    }

    fn ceiling(&self) -> Interval {
        self.sum(self.priors.iter().map(|q| self.number(q)))
    }

    fn witness<'w>(&'w self, witness: &'w Witness) -> Result<Box<dyn Bound<Enclosure> + 'w>> {
        let Witness::Matrix(y) = witness else {
            return Err(Rejection::Malformed("groups need matrix witnesses"));
        };
        Ok(Box::new(MatrixBound::new(self, y)?))
    }

    fn achieve(
        &self,
        strategy: &Strategy,
        gram: &Enclosure,
        photons: Option<&[u64]>,
    ) -> Result<Interval> {
        match (self.problem.statement().task, strategy) {
            (Task::MinError, Strategy::Vectors(vectors)) => self.guess(vectors, gram),
            (Task::Unambiguous, Strategy::Recognise { chances, dependent }) => {
                let finite = photons.is_some() || dependent.is_empty();
                require(
                    finite,
                    Rejection::Malformed("coherent states have no exact dependences"),
                )?;
                self.recognise(chances, dependent, gram, photons.unwrap_or_default())
            }
            _ => Err(Rejection::Malformed(
                "the strategy is for another task or basis",
            )),
        }
    }
}
