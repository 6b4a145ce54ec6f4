//! A sector of symmetric modes, as the interior-point method sees it.

use super::{Spectrum, combine};
use crate::newton::{Block, Pairs, Quadratic};
use modecert_linalg::{Real, dot};
use modecert_model::Task;
use nalgebra::DMatrix;

/// The share of the way to the boundary at which t starts, so that it is as far from one bound as from the other.
const START_FRACTION: f64 = 0.5;

/// Minimum error is smooth in the masses. The unambiguous task is the LP: maximise t with μ − t f ≥ 0.
pub struct SpectrumBlock<'a, T> {
    space: &'a Spectrum<T>,
    terms: Vec<&'a Vec<T>>,
    /// μ − t f and u, for the LP. A sector with an empty eigenspace is worth 0 and needs none.
    cone: Option<Pairs<T>>,
    u: Vec<T>,
}

impl<'a, T: Real> SpectrumBlock<'a, T> {
    pub fn new(space: &'a Spectrum<T>, terms: Vec<&'a Vec<T>>) -> Self {
        Self {
            space,
            terms,
            cone: None,
            u: Vec::new(),
        }
    }

    fn slack(&self, t: T, c: &[T]) -> Vec<T> {
        combine(c, &self.terms)
            .into_iter()
            .zip(&self.space.shares)
            .map(|(mass, &f)| mass - t * f)
            .collect()
    }

    /// For the unambiguous task, the gradient at this witness.
    fn gradient_at(&self, witness: &[T]) -> (Vec<T>, Vec<T>) {
        (
            vec![T::one() - dot(witness, &self.space.shares)],
            self.earnings(witness),
        )
    }

    fn earnings(&self, u: &[T]) -> Vec<T> {
        self.terms.iter().map(|term| dot(u, term)).collect()
    }

    /// Σ_χ curvature_χ a_χ b_χ, for each a and b.
    fn form(curvature: &[T], a: &[&Vec<T>], b: &[&Vec<T>]) -> DMatrix<T> {
        let left = DMatrix::from_fn(a.len(), curvature.len(), |i, k| a[i][k] * curvature[k]);
        T::real_product(
            &left,
            &DMatrix::from_fn(curvature.len(), b.len(), |k, j| b[j][k]),
        )
    }
}

impl<T: Real> Block<T> for SpectrumBlock<'_, T> {
    type Dual = Vec<T>;

    fn start(&mut self, c: &[T]) -> Option<Vec<T>> {
        let t = self.space.bottleneck(&combine(c, &self.terms)).1 * T::of(START_FRACTION);
        if self.space.task == Task::Unambiguous && t > T::zero() {
            self.cone = Some(Pairs::centred(self.slack(t, c)));
            return Some(vec![t]);
        }
        Some(Vec::new())
    }

    fn linearise(&mut self, v: &[T], c: &[T]) -> Option<Quadratic<T>> {
        let (space, masses, terms) = (self.space, combine(c, &self.terms), &self.terms[..]);
        if let Some(cone) = &self.cone {
            let curvature: Vec<T> = cone
                .z
                .iter()
                .zip(&cone.x)
                .map(|(&u, &slack)| u / slack)
                .collect();
            let (shares, trace) = ([&space.shares], dot(&cone.z, &space.shares));
            self.u = cone.z.iter().map(|&u| u / trace).collect();
            let form = |a, b| Self::form(&curvature, a, b);
            let (value, earnings) = (space.bottleneck(&masses).1, self.earnings(&self.u));
            let (vv, vc, cc) = (
                form(&shares, &shares),
                -form(&shares, terms),
                form(terms, terms),
            );
            return Some(Quadratic {
                vv,
                vc,
                cc,
                value,
                earnings,
            });
        }
        self.u = space.tangent(&masses);
        let (mut cc, mut value, earnings) = (
            DMatrix::zeros(c.len(), c.len()),
            T::zero(),
            self.earnings(&self.u),
        );
        if space.task == Task::MinError {
            let half = |(&u, &mass): (&T, &T)| {
                if mass > T::zero() {
                    u / (mass + mass)
                } else {
                    T::zero()
                }
            };
            value = space.root_value(&masses) * space.root_value(&masses);
            cc = Self::form(
                &self.u.iter().zip(&masses).map(half).collect::<Vec<_>>(),
                terms,
                terms,
            );
            cc -= DMatrix::from_fn(c.len(), c.len(), |i, j| {
                earnings[i] * earnings[j] / (value + value)
            });
        }
        Some(Quadratic {
            vv: DMatrix::zeros(v.len(), v.len()),
            vc: DMatrix::zeros(v.len(), c.len()),
            cc,
            value,
            earnings,
        })
    }

    fn gradient(&mut self, target: T, correct: bool) -> (Vec<T>, Vec<T>) {
        let Some(cone) = &mut self.cone else {
            return (Vec::new(), self.earnings(&self.u));
        };
        cone.aim(target, correct);
        let pull = cone.pull.clone();
        self.gradient_at(&pull)
    }

    fn refine(&mut self) -> Option<(Vec<T>, Vec<T>)> {
        let cone = self.cone.as_mut()?;
        cone.refine();
        let pull = cone.pull.clone();
        Some(self.gradient_at(&pull))
    }

    fn dual(&self) -> Vec<T> {
        self.u.clone()
    }

    fn degree(&self) -> usize {
        self.cone.as_ref().map_or(0, |cone| cone.x.len())
    }

    fn direct(&mut self, dv: &[T], dc: &[T]) -> Option<T> {
        let change = dv.first().map(|&dt| self.slack(dt, dc));
        Some(
            self.cone
                .as_mut()
                .zip(change)
                .map_or(T::zero(), |(cone, change)| cone.direct(&change)),
        )
    }

    fn complementarity(&self, step: T) -> T {
        self.cone
            .as_ref()
            .map_or(T::zero(), |cone| cone.complementarity(step))
    }

    fn advance(&mut self, step: T) {
        self.cone.iter_mut().for_each(|cone| cone.advance(step));
    }
}
