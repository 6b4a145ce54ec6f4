//! Gram matrices entry by entry, for any modes.

mod groups;
pub mod min_error;
pub mod range;
pub mod unambiguous;

pub use groups::{Groups, is_one_mode};

use crate::budget::{self, Accuracy};
use crate::newton::{Breakdown, Point, optimise};
use crate::program::{Answer, Program, Solution, Space};
use crate::round::floats;
use crate::{Effort, Engine, Error, Precision, conic};
use min_error::MinError;
use modecert_linalg::matrix::{
    Mat, combine, inner, narrowed, pivoted_cholesky, submatrix, widened,
};
use modecert_linalg::{Real, map};
use modecert_model::certificate::Basis;
use modecert_model::{Gaussian, Matrix, Problem, Task, limits};
use num_complex::Complex;
use range::Range;
use rug::{Float, Integer, Rational};
use unambiguous::Unambiguous;

/// Bits of K beyond those of the floats, so that K − 1 keeps its accuracy when modes are nearly identical.
const OVERLAP_GUARD_BITS: u32 = 96;
/// States at this squared distance from each other's span cost doubles four digits, which they can spare.
const DOUBLES_DISTANCE: f64 = 1e-4;
/// States at this squared distance give a witness of modest size, with which the search for photon numbers can start.
const SPREAD_DISTANCE: f64 = 0.01;
/// Across a gap, kⁿ strays from its chord by at most (b − a)² |k − 1|² over this, as any curve does by its second derivative.
const CHORD_DIVISOR: f64 = 8.0;
/// Above this (b − a)² |k − 1|², the checker bounds an entry by its modulus and not by its chord. The two must agree.
const FAST_CURVE: f64 = 7.0;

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
    /// The same modes in doubles, where those have digits enough and only some Gram matrices defeat them.
    doubles: Option<Box<Dense<f64>>>,
}

impl<T: Real> Dense<T> {
    pub fn new(problem: &Problem, up_to_phase: bool, effort: Effort) -> Result<Self, Error> {
        let (groups, k) = Groups::find(problem, up_to_phase, T::BITS + OVERLAP_GUARD_BITS)?;
        let (order, one) = (groups.priors.len(), Integer::from(1) << k.scale());
        let offset = |z: &Gaussian| Gaussian {
            re: (&z.re - &one).into(),
            im: z.im.clone(),
        };
        let offsets = floats(&Matrix::hermitian(order, k.scale(), |i, j| {
            offset(&k[(i, j)])
        }));
        let (task, accuracy) = (
            problem.statement().task,
            Accuracy {
                digits: effort.digits,
            },
        );
        let priors: Vec<T> = groups.priors.iter().map(T::exact).collect();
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
            .then(|| Dense::new(problem, up_to_phase, in_doubles))
            .transpose()?
            .map(Box::new);
        Ok(Self {
            groups,
            task,
            effort,
            accuracy,
            priors,
            active,
            offsets,
            doubles,
        })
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

    /// Σ_(i≠j) |Y_ij| |G_ij| · factor(k_ij − 1).
    fn off_diagonal(&self, y: &Mat<T>, gram: &Mat<T>, factor: impl Fn(Complex<T>) -> T) -> T {
        let term = |at: (usize, usize)| {
            (y[at].norm_sqr() * gram[at].norm_sqr()).sqrt() * factor(self.offsets[at])
        };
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
            let step = |x, bit: u32| {
                if n >> bit & 1 == 1 {
                    times(times(x, x), offset)
                } else {
                    times(x, x)
                }
            };
            (0..u64::BITS - n.leading_zeros())
                .rev()
                .fold(T::zero().into(), step)
                + T::one()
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
        self.is_independent(gram, SPREAD_DISTANCE)
    }

    fn solve(&self, program: &Program<T, Mat<T>>) -> Result<Solution<T, Mat<T>>, Error> {
        let priors: Vec<T> = self.active.iter().map(|&j| self.priors[j]).collect();
        let ranges = map(&program.sectors, true, |terms| {
            Range::new(terms, &program.grams, &self.active, self.task)
        });
        let gap = self.accuracy.gap();
        match self.task {
            Task::MinError => {
                let point = match self.effort.engine {
                    Engine::Clarabel => conic::min_error(program, &ranges, &priors)?,
                    Engine::Structured => optimise(
                        program,
                        ranges.iter().map(|r| MinError::new(r, &priors)).collect(),
                        gap,
                    )?,
                };
                self.finish(program, &ranges, point, min_error::answer)
            }
            Task::Unambiguous => {
                let point = match self.effort.engine {
                    Engine::Clarabel => conic::unambiguous(program, &ranges, &priors)?,
                    Engine::Structured => optimise(
                        program,
                        ranges
                            .iter()
                            .map(|r| Unambiguous::new(r, &priors))
                            .collect(),
                        gap,
                    )?,
                };
                self.finish(program, &ranges, point, unambiguous::answer)
            }
        }
    }

    fn solve_fixed(&self, gram: Mat<T>) -> Result<Answer<T, Mat<T>>, Error> {
        self.solve_in_doubles(&gram).map_or_else(
            || Ok(self.solve(&Program::fixed(gram))?.answers.swap_remove(0)),
            Ok,
        )
    }

    fn earn(&self, y: &Mat<T>, gram: &Mat<T>) -> T {
        inner(y, gram)
    }

    fn tail(&self, y: &Mat<T>, gram: &Mat<T>, _: u64) -> T {
        y.trace().re + self.off_diagonal(y, gram, |_| T::one())
    }

    fn between(&self, y: &Mat<T>, a: u64, b: u64) -> [T; 2] {
        let curve = |offset: Complex<T>| offset.norm_sqr() * T::of(((b - a) as f64).powi(2));
        let is_fast = |offset| curve(offset) > T::of(FAST_CURVE);
        let grams = [self.power(a), self.power(b)];
        let rise = self.off_diagonal(y, &grams[0], |offset| {
            if is_fast(offset) {
                T::one()
            } else {
                curve(offset) / T::of(CHORD_DIVISOR)
            }
        });
        let slow = y.zip_map(&self.offsets, |y, offset| {
            if is_fast(offset) { T::zero().into() } else { y }
        });
        grams.map(|gram| inner(&slow, &gram) + rise)
    }
}
