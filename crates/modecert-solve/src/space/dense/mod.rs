//! Gram matrices entry by entry, for any modes.

mod clarabel;
mod factored;
pub mod min_error;
mod pair;
pub mod range;
pub mod unambiguous;

use super::noise::SPREAD_DISTANCE;
use super::overlaps::Overlaps;
use crate::budget::{self, Accuracy};
use crate::effort::is_wide;
use crate::error::Breakdown;
use crate::newton::{Attempt, Point, optimise};
use crate::program::Program;
use crate::space::{Answer, Solution, Space};
use crate::{Effort, Engine, Error, Precision};
use min_error::MinError;
use modecert_linalg::matrix::{
    Mat, combine, inner, narrowed, pivoted_cholesky, submatrix, widened,
};
use modecert_linalg::{Real, map};
use modecert_model::certificate::Basis;
use modecert_model::{Fraction, Likeness, Problem, Task, limits};
use range::Range;
use rug::Rational;
use unambiguous::Unambiguous;

/// States at this squared distance from each other's span cost doubles four digits, which they can spare.
const DOUBLES_DISTANCE: f64 = 1e-4;

/// The most modes that are iterated in wide floats.
pub const WIDE_MODES: usize = 80;

pub struct Dense<T> {
    overlaps: Overlaps<T>,
    /// What each group is worth.
    exact_priors: Vec<Rational>,
    task: Task,
    effort: Effort,
    accuracy: Accuracy,
    priors: Vec<T>,
    /// The groups that the solver sees: for minimum error, those with a prior that matters.
    active: Vec<usize>,

    /// The same modes in doubles, where those have digits enough and only some Gram matrices defeat them.
    doubles: Option<Box<Dense<f64>>>,
}

impl<T: Real> Dense<T> {
    pub fn new(
        problem: &Problem,
        task: Task,
        likeness: Likeness,
        effort: Effort,
    ) -> Result<Self, Error> {
        let overlaps = Overlaps::new(problem, likeness)?;
        let (order, accuracy) = (overlaps.order(), Accuracy::new(effort.digits));
        let exact_priors: Vec<Rational> = overlaps
            .members
            .iter()
            .map(|group| problem.prior(group))
            .collect();
        let priors: Vec<T> = exact_priors.iter().map(T::exact).collect();
        let negligible = accuracy.share::<T>(budget::NEGLIGIBLE_PRIORS) / T::count(order);
        let active = (0..order)
            .filter(|&j| task == Task::Unambiguous || priors[j] > negligible)
            .collect();
        let in_doubles = Effort {
            precision: Precision::Bits53,
            ..effort
        };
        let is_second_try = Precision::for_digits(effort.digits)
            .starts_with(&[Precision::Bits53, effort.precision]);
        let doubles = is_second_try
            .then(|| Dense::new(problem, task, likeness, in_doubles))
            .transpose()?
            .map(Box::new);
        Ok(Self {
            overlaps,
            exact_priors,
            task,
            effort,
            accuracy,
            priors,
            active,
            doubles,
        })
    }

    /// The same problem for the overlaps (1 − η)Z + ηK.
    pub fn diluted(mut self, eta: &Rational, turns: Option<&[Fraction]>) -> Self {
        self.overlaps.dilute(eta, turns);
        self.doubles
            .iter_mut()
            .for_each(|doubles| doubles.overlaps.dilute(eta, turns));
        self
    }

    fn order(&self) -> usize {
        self.priors.len()
    }

    fn active_priors(&self) -> Vec<T> {
        self.active.iter().map(|&j| self.priors[j]).collect()
    }

    /// Rounds what an engine found, sector by sector.
    fn finish<D: Send>(
        &self,
        program: &Program<T, Mat<T>>,
        ranges: &[Range<T>],
        point: Point<T, D>,
        answer: impl Fn(&Self, &Range<T>, &[T], &[T], D) -> Option<Answer<T, Mat<T>>> + Sync + Send,
    ) -> Result<Solution<T, Mat<T>>, Error> {
        let Point {
            weights,
            slopes,
            sectors,
        } = point;
        let round = |(s, (v, dual)): (usize, (Vec<T>, D))| {
            answer(
                self,
                &ranges[s],
                &program.coefficients(s, &weights),
                &v,
                dual,
            )
        };
        let answers = map(sectors.into_iter().enumerate(), true, round)
            .into_iter()
            .collect::<Option<_>>();
        Ok(Solution {
            answers: answers.ok_or(Error::Stalled(Breakdown::Unroundable))?,
            weights,
            slopes,
        })
    }

    /// Whether each active state lies at least this far, squared, from the span of those before it.
    fn is_independent(&self, gram: &Mat<T>, distance: f64) -> bool {
        pivoted_cholesky(
            &submatrix(gram, &self.active, &self.active),
            T::of(distance),
        )
        .0
        .len()
            == self.active.len()
    }

    /// The answer from doubles, if the states are independent enough for them and the gap closes.
    fn solve_in_doubles(&self, gram: &Mat<T>) -> Option<Answer<T, Mat<T>>> {
        let (doubles, gram) = (self.doubles.as_ref()?, narrowed(gram));
        let answer = doubles
            .is_independent(&gram, DOUBLES_DISTANCE)
            .then(|| doubles.solve_fixed(gram).ok())??;
        let Answer {
            witness,
            dual,
            earnings,
            strategy,
            value,
        } = answer;
        let answer = Answer {
            witness,
            dual: widened(&dual),
            earnings: vec![T::of(earnings[0])],
            strategy,
            value: T::of(value),
        };
        (earnings[0] - value < self.accuracy.share::<f64>(budget::GAP_IN_DOUBLES)).then_some(answer)
    }
}

impl<T: Real> Space<T> for Dense<T> {
    type Gram = Mat<T>;
    type Dual = Mat<T>;

    fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    fn basis(&self) -> Basis {
        Basis::Groups(self.overlaps.members.clone())
    }

    fn size(&self) -> usize {
        self.order() * self.order()
    }

    fn horizon(&self) -> u64 {
        limits::PHOTONS / 2
    }

    fn pace(&self) -> f64 {
        self.overlaps.pace()
    }

    fn ceiling(&self) -> T {
        self.priors.iter().copied().sum()
    }

    fn power(&self, n: u64) -> Mat<T> {
        self.overlaps.power(n)
    }

    fn mix(&self, terms: &[(T, Mat<T>)]) -> Mat<T> {
        combine(terms.iter().map(|(weight, gram)| (*weight, gram)))
    }

    fn coherent(&self, mean: &Rational) -> Mat<T> {
        self.overlaps.coherent(mean)
    }

    fn is_spread(&self, gram: &Mat<T>) -> bool {
        self.is_independent(gram, SPREAD_DISTANCE)
    }

    fn solve(&self, program: &Program<T, Mat<T>>) -> Result<Solution<T, Mat<T>>, Error> {
        if is_wide::<T>() && self.order() > WIDE_MODES {
            return Err(Error::TooLarge(
                "more than 80 modes with no symmetry are solved in double precision only",
            ));
        }
        let priors = self.active_priors();
        let ranges = map(&program.sectors, true, |terms| {
            Range::new(terms, &program.grams, &self.active, self.task)
        });
        if let Some(solution) = pair::solve(self, program, &ranges) {
            return Ok(solution);
        }
        let gap = self.accuracy.gap();
        match self.task {
            Task::MinError => {
                let point = match self.effort.engine {
                    Engine::Clarabel => clarabel::min_error(program, &ranges, &priors)?,
                    Engine::Structured => optimise(
                        program,
                        ranges.iter().map(|r| MinError::new(r, &priors)).collect(),
                        gap,
                        Attempt::Last,
                    )?,
                };
                self.finish(program, &ranges, point, min_error::answer)
            }
            Task::Unambiguous => {
                let point = match self.effort.engine {
                    Engine::Clarabel => clarabel::unambiguous(program, &ranges, &priors)?,
                    Engine::Structured => optimise(
                        program,
                        ranges
                            .iter()
                            .map(|r| Unambiguous::new(r, &priors))
                            .collect(),
                        gap,
                        Attempt::Last,
                    )?,
                };
                self.finish(program, &ranges, point, unambiguous::answer)
            }
        }
    }

    fn solve_fixed(&self, gram: Mat<T>) -> Result<Answer<T, Mat<T>>, Error> {
        let in_doubles = self
            .solve_in_doubles(&gram)
            .or_else(|| factored::answer(self, &gram));
        match in_doubles {
            Some(answer) => Ok(answer),
            None => Ok(self.solve(&Program::fixed(gram))?.answers.swap_remove(0)),
        }
    }

    fn earn(&self, y: &Mat<T>, gram: &Mat<T>) -> T {
        inner(y, gram)
    }

    fn tail(&self, y: &Mat<T>, gram: &Mat<T>, _: u64) -> T {
        self.overlaps.tail(y, gram)
    }

    fn between(&self, y: &Mat<T>, a: u64, b: u64) -> [T; 2] {
        self.overlaps.between(y, a, b)
    }
}
