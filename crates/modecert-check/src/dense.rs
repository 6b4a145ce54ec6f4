//! Gram matrices entry by entry, for any modes.

use crate::answers::Score;
use crate::budget::Budget;
use crate::cost;
use crate::groups::{Groups, Worth};
use crate::rejection::{Rejection, Result, require};
use crate::space::{Bound, Space};
use crate::strategy;
use crate::witness::MatrixBound;
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Enclosure, Interval, Rectangle, Task};
use rug::Rational;

/// The work of one product or sum of entries.
const PRODUCT: u64 = 3;

impl Space for Groups<'_> {
    type Gram = Enclosure;

    fn budget(&self) -> &Budget {
        self.budget
    }

    fn vacuum(&self) -> Enclosure {
        Enclosure::ones(self.order(), self.budget.bits)
    }

    fn advance(&self, gram: &Enclosure, from: u64, to: u64) -> Result<Enclosure> {
        let steps = to - from;
        self.spend_per_entry(PRODUCT * u64::from(steps.ilog2() + steps.count_ones()))?;
        Ok(match steps {
            1 => gram.entrywise(&self.k),
            _ => gram.entrywise(&self.k.power(steps)),
        })
    }

    fn plus(
        &self,
        sum: Option<Enclosure>,
        weight: &Interval,
        gram: &Enclosure,
    ) -> Result<Enclosure> {
        self.spend_per_entry(PRODUCT)?;
        let sum = sum.unwrap_or_else(|| Enclosure::zeros(self.order(), self.budget.bits));
        Ok(sum.plus(weight, gram))
    }

    /// exp(n̄(k − 1)), entry by entry.
    fn coherent(&self, mean: &Rational) -> Result<Enclosure> {
        self.spend_per_entry(cost::EXPONENTIAL)?;
        let mean = self.number(mean);
        let minus_one = Rectangle::real(self.number(Rational::NEG_ONE));
        let entry = |i, j| (&self.k.entry(i, j) + &minus_one).scaled(&mean).exp();
        Ok(Enclosure::hermitian(self.order(), self.budget.bits, entry))
    }

    fn ceiling(&self) -> Interval {
        self.ceiling.clone()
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
    ) -> Result<Score> {
        let value = match (&self.worth, strategy) {
            (Worth::Game(game), _) => {
                let redundant = |groups: &[usize]| strategy::redundant(self, groups, photons);
                return strategy::play(self, game, strategy, gram, redundant);
            }
            (Worth::Priors(Task::MinError, priors), Strategy::Vectors(vectors)) => {
                strategy::guess(self, priors, vectors, gram)?
            }
            (
                Worth::Priors(Task::Unambiguous, priors),
                Strategy::Recognise { chances, dependent },
            ) => {
                require(
                    photons.is_some() || dependent.is_empty(),
                    Rejection::Malformed("coherent states have no exact dependences"),
                )?;
                let reached = strategy::recognise(self, chances, dependent, gram, photons)?;
                self.sum(
                    priors
                        .iter()
                        .zip(&reached)
                        .map(|(q, s)| &self.number(q) * s),
                )
            }
            _ => {
                return Err(Rejection::Malformed(
                    "the strategy is for another task or basis",
                ));
            }
        };
        Ok(Score::free(value, self.budget))
    }
}
