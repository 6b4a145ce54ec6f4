//! Gram matrices entry by entry, for any modes.

mod groups;
pub mod min_error;
pub mod range;
pub mod unambiguous;

pub use groups::Groups;

use crate::arithmetic::linalg::{Mat, combine, inner, pivoted_cholesky, submatrix};
use crate::arithmetic::{Real, map};
use crate::newton::{Point, optimise};
use crate::program::{Answer, Program, Solution, Space};
use crate::round::{Accuracy, floats};
use crate::{Effort, Engine, Error, conic};
use min_error::MinError;
use modecert_model::certificate::Basis;
use modecert_model::{Gaussian, Matrix, Problem, Task, limits};
use num_complex::Complex;
use range::Range;
use rug::{Float, Integer, Rational};
use unambiguous::Unambiguous;

pub struct Dense<T> {
    groups: Groups,
    task: Task,
    effort: Effort,
    accuracy: Accuracy,
    priors: Vec<T>,
    /// The groups that the solver sees: for minimum error, those with a prior that matters.
    active: Vec<usize>,
    /// K − 1, which keeps its relative accuracy when modes are nearly identical.
    offsets: Mat<T>,
}

impl<T: Real> Dense<T> {
    pub fn new(problem: &Problem, up_to_phase: bool, effort: Effort) -> Result<Self, Error> {
        let (groups, k) = Groups::find(problem, up_to_phase, T::BITS + 96)?;
        let (order, one) = (groups.priors.len(), Integer::from(1) << k.scale());
        let offset = |z: &Gaussian| Gaussian { re: (&z.re - &one).into(), im: z.im.clone() };
        let offsets = floats(&Matrix::hermitian(order, k.scale(), |i, j| offset(&k[(i, j)])));
        let (task, accuracy) = (problem.statement().task, Accuracy { digits: effort.digits });
        let priors: Vec<T> = groups.priors.iter().map(T::exact).collect();
        let negligible = accuracy.share::<T>(0.02) / T::count(order);
        let active = (0..order).filter(|&j| task == Task::Unambiguous || priors[j] > negligible).collect();
        Ok(Self { groups, task, effort, accuracy, priors, active, offsets })
    }

    fn order(&self) -> usize {
        self.priors.len()
    }

    /// Rounds what an engine found, sector by sector.
    fn finish<D: Send>(
        &self,
        program: &Program<T, Mat<T>>,
        ranges: &[Range<T>],
        point: Point<T, D>,
        answer: impl Fn(&Self, &Range<T>, &[T], &[T], D) -> Option<Answer<T, Mat<T>>> + Sync + Send,
    ) -> Result<Solution<T, Mat<T>>, Error> {
        let Point { weights, slopes, sectors } = point;
        let round = |(s, (v, dual)): (usize, (Vec<T>, D))| {
            answer(self, &ranges[s], &program.coefficients(s, &weights), &v, dual)
        };
        let answers = map(sectors.into_iter().enumerate(), true, round).into_iter().collect::<Option<_>>();
        Ok(Solution { answers: answers.ok_or(Error::Stalled)?, weights, slopes })
    }

    /// Σ_(i≠j) |Y_ij| |G_ij| · factor(k_ij − 1).
    fn off_diagonal(&self, y: &Mat<T>, gram: &Mat<T>, factor: impl Fn(Complex<T>) -> T) -> T {
        let term = |at: (usize, usize)| (y[at].norm_sqr() * gram[at].norm_sqr()).sqrt() * factor(self.offsets[at]);
        let below = (0..self.order()).flat_map(|j| (j + 1..self.order()).map(move |i| (i, j)));
        below.map(term).sum::<T>() * T::of(2.0)
    }

    /// The Hermitian matrix that has `f(k − 1)` for each overlap k.
    fn entrywise(&self, f: impl Fn(Complex<T>) -> Complex<T>) -> Mat<T> {
        let mut result = Mat::identity(self.order(), self.order());
        for j in 0..self.order() {
            for i in j + 1..self.order() {
                result[(i, j)] = f(self.offsets[(i, j)]);
                result[(j, i)] = result[(i, j)].conj();
            }
        }
        result
    }
}

impl<T: Real> Space<T> for Dense<T> {
    type Gram = Mat<T>;
    type Dual = Mat<T>;

    fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    fn basis(&self) -> Basis {
        Basis::Groups(self.groups.members.clone())
    }

    fn size(&self) -> usize {
        self.order() * self.order()
    }

    fn horizon(&self) -> u64 {
        limits::PHOTONS / 2
    }

    fn ceiling(&self) -> T {
        self.priors.iter().copied().sum()
    }

    /// Squares and multiplies in the offsets: (1 + a)(1 + b) = 1 + (a + b + ab).
    fn power(&self, n: u64) -> Mat<T> {
        let times = |a: Complex<T>, b: Complex<T>| a + b + a * b;
        self.entrywise(|offset| {
            let step = |x, bit: u32| if n >> bit & 1 == 1 { times(times(x, x), offset) } else { times(x, x) };
            (0..u64::BITS - n.leading_zeros()).rev().fold(T::zero().into(), step) + T::one()
        })
    }

    fn mix(&self, terms: &[(T, Mat<T>)]) -> Mat<T> {
        combine(terms.iter().map(|(weight, gram)| (*weight, gram)))
    }

    fn coherent(&self, mean: &Rational) -> Mat<T> {
        self.entrywise(|offset| {
            let size = (offset.re.to_float() * mean).exp();
            let (sin, cos) = (offset.im.to_float() * mean).sin_cos(Float::new(T::BITS));
            Complex::new(T::from_float(&(cos * &size)), T::from_float(&(sin * &size)))
        })
    }

    fn is_spread(&self, gram: &Mat<T>) -> bool {
        pivoted_cholesky(&submatrix(gram, &self.active, &self.active), T::of(0.01)).0.len() == self.active.len()
    }

    fn solve(&self, program: &Program<T, Mat<T>>) -> Result<Solution<T, Mat<T>>, Error> {
        let priors: Vec<T> = self.active.iter().map(|&j| self.priors[j]).collect();
        let ranges = map(&program.sectors, true, |terms| Range::new(terms, &program.grams, &self.active, self.task));
        let gap = self.accuracy.gap();
        match self.task {
            Task::MinError => {
                let point = match self.effort.engine {
                    Engine::Clarabel => conic::min_error(program, &ranges, &priors)?,
                    Engine::Structured => {
                        optimise(program, ranges.iter().map(|r| MinError::new(r, &priors)).collect(), gap)?
                    }
                };
                self.finish(program, &ranges, point, min_error::answer)
            }
            Task::Unambiguous => {
                let point = match self.effort.engine {
                    Engine::Clarabel => conic::unambiguous(program, &ranges, &priors)?,
                    Engine::Structured => {
                        optimise(program, ranges.iter().map(|r| Unambiguous::new(r, &priors)).collect(), gap)?
                    }
                };
                self.finish(program, &ranges, point, unambiguous::answer)
            }
        }
    }

    fn earn(&self, y: &Mat<T>, gram: &Mat<T>) -> T {
        inner(y, gram)
    }

    fn tail(&self, y: &Mat<T>, gram: &Mat<T>, _: u64) -> T {
        y.trace().re + self.off_diagonal(y, gram, |_| T::one())
    }

    fn bulge(&self, y: &Mat<T>, gram: &Mat<T>, gap: u64) -> T {
        let reach = T::of(gap as f64 * gap as f64 / 8.0);
        self.off_diagonal(y, gram, |offset| (offset.norm_sqr() * reach).min(T::of(2.0)))
    }
}
