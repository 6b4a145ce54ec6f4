//! Unambiguous discrimination: maximise q·s with S = G − diag s ⪰ 0, along the HKM direction.

use super::Dense;
use super::range::Range;
use crate::newton::{Block, Quadratic, START};
use crate::round;
use crate::space::Answer;
use crate::space::noise::noise;
use modecert_linalg::matrix::{
    Mat, adjoint, beside, cholesky, combine, embed_rows, inner, inner_products, invert_lower,
    row_products, scaled, shifted, triple,
};
use modecert_linalg::{Real, dot, largest, least_eigenvalue, map};
use modecert_model::certificate::{Strategy, Witness};
use nalgebra::DMatrix;

/// The share of the way to the boundary at which the chances start, so that they are as far from it as from 0.
const START_FRACTION: f64 = 0.5;
/// The weight on the kernel is this many times what covers the priors. It earns nothing, so a wide margin is free.
const KERNEL_SURPLUS: f64 = 1.01;

impl<T: Real> Range<T> {
    /// How much each basis state takes part in the states outside the basis.
    fn involvement(&self) -> Vec<T> {
        let spanned = self.spanned();
        (0..self.basis.len())
            .map(|b| {
                spanned
                    .iter()
                    .map(|&j| self.coordinates[(j, b)].norm_sqr())
                    .sum()
            })
            .collect()
    }

    /// The places in the basis of the states that no others span. Only these can be recognised.
    pub fn identifiable(&self) -> Vec<usize> {
        let involvement = self.involvement();
        (0..involvement.len())
            .filter(|&b| involvement[b] <= noise(self.coordinates.nrows()))
            .collect()
    }

    /// Σ c_k B_k − diag s, with s on the identifiable `places`.
    pub fn slack(&self, c: &[T], places: &[usize], s: &[T]) -> Mat<T> {
        let mut slack = self.gram(c);
        places
            .iter()
            .zip(s)
            .for_each(|(&b, &s)| slack[(b, b)].re -= s);
        slack
    }
}

/// A positive definite matrix, with the inverse of its Cholesky factor and a direction.
struct Side<T> {
    value: Mat<T>,
    whitener: Mat<T>,
    direction: Mat<T>,
}

impl<T: Real> Side<T> {
    fn zeros(order: usize) -> Self {
        let zeros = Mat::zeros(order, order);
        Self {
            value: zeros.clone(),
            whitener: zeros.clone(),
            direction: zeros,
        }
    }

    fn factorise(&mut self) -> Option<Mat<T>> {
        let factor = cholesky(&self.value)?;
        self.whitener = invert_lower(&factor);
        Some(factor)
    }

    fn reach(&self) -> Option<T> {
        least_eigenvalue(&triple(
            &self.whitener,
            &self.direction,
            &adjoint(&self.whitener),
        ))
        .map(|least| T::of(-least))
    }

    fn after(&self, step: T) -> Mat<T> {
        combine([(T::one(), &self.value), (step, &self.direction)])
    }
}

pub struct Unambiguous<'a, T> {
    range: &'a Range<T>,
    places: Vec<usize>,
    priors: Vec<T>,
    slack: Side<T>,
    witness: Side<T>,
    /// R with Y = R R†.
    factor: Mat<T>,
    /// S⁻¹.
    inverse: Mat<T>,
    /// Where Y would go if S stood still.
    pull: Mat<T>,
    /// The direction of S that the next one corrects.
    earlier: Option<Mat<T>>,
}

impl<'a, T: Real> Unambiguous<'a, T> {
    pub fn new(range: &'a Range<T>, priors: &[T]) -> Self {
        let (places, order) = (range.identifiable(), range.basis.len());
        let priors = places.iter().map(|&b| priors[range.basis[b]]).collect();
        let (slack, witness, zeros) = (
            Side::zeros(order),
            Side::zeros(order),
            Mat::zeros(order, order),
        );
        Self {
            range,
            places,
            priors,
            slack,
            witness,
            factor: zeros.clone(),
            inverse: zeros.clone(),
            pull: zeros,
            earlier: None,
        }
    }

    /// With nothing to recognise, the witness on the span is 0 and there is no cone.
    fn is_idle(&self) -> bool {
        self.places.is_empty()
    }

    fn set_slack(&mut self, s: &[T], c: &[T]) -> Option<()> {
        self.slack.value = self.range.slack(c, &self.places, s);
        self.slack.factorise()?;
        self.inverse = T::product(&adjoint(&self.slack.whitener), &self.slack.whitener);
        Some(())
    }

    fn gradient_at_pull(&self) -> (Vec<T>, Vec<T>) {
        let gv = self
            .places
            .iter()
            .zip(&self.priors)
            .map(|(&b, &q)| q - self.pull[(b, b)].re)
            .collect();
        (
            gv,
            self.range
                .terms
                .iter()
                .map(|term| inner(&self.pull, term))
                .collect(),
        )
    }

    /// The Hermitian part of A B S⁻¹.
    fn coupling(&self, a: &Mat<T>, b: &Mat<T>) -> Mat<T> {
        let product = triple(a, b, &self.inverse);
        combine([(T::of(0.5), &product), (T::of(0.5), &adjoint(&product))])
    }
}

impl<T: Real> Block<T> for Unambiguous<'_, T> {
    type Dual = Mat<T>;

    fn start(&mut self, c: &[T]) -> Option<Vec<T>> {
        if self.is_idle() {
            return Some(Vec::new());
        }
        self.set_slack(&[], c)?;
        // Each state alone could be recognised with the chance 1/(G⁻¹)_jj. The start lies along those.
        let alone: Vec<T> = self
            .places
            .iter()
            .map(|&b| T::one() / self.inverse[(b, b)].re)
            .collect();
        self.slack.direction = self
            .range
            .slack(&vec![T::zero(); c.len()], &self.places, &alone);
        let share = T::of(START_FRACTION) / self.slack.reach()?;
        let s: Vec<T> = alone.into_iter().map(|chance| chance * share).collect();
        self.set_slack(&s, c)?;
        self.witness.value = scaled(&self.inverse, |_, _| T::of(START));
        Some(s)
    }

    fn linearise(&mut self, s: &[T], c: &[T]) -> Option<Quadratic<T>> {
        if self.is_idle() {
            let (vv, vc, cc) = (
                DMatrix::zeros(0, 0),
                DMatrix::zeros(0, c.len()),
                DMatrix::zeros(c.len(), c.len()),
            );
            return Some(Quadratic {
                vv,
                vc,
                cc,
                value: T::zero(),
                earnings: vec![T::zero(); c.len()],
            });
        }
        self.set_slack(s, c)?;
        self.factor = self.witness.factorise()?;
        let (y, z, places) = (&self.witness.value, &self.inverse, &self.places);
        let (left, right) = (adjoint(&self.factor), adjoint(&self.slack.whitener));
        let parts = map(&self.range.terms, self.range.is_heavy(), |term| {
            let middle = triple(&left, term, &right);
            (
                row_products(&T::product(&self.factor, &middle), &right),
                middle,
            )
        });
        let (crosses, middles): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let shortfall: T = places
            .iter()
            .zip(&self.priors)
            .map(|(&b, &q)| (q - y[(b, b)].re).max(T::zero()))
            .sum();
        Some(Quadratic {
            vv: DMatrix::from_fn(s.len(), s.len(), |i, j| {
                (y[(places[i], places[j])] * z[(places[j], places[i])]).re
            }),
            vc: DMatrix::from_fn(s.len(), c.len(), |j, n| -crosses[n][places[j]]),
            cc: inner_products(&middles),
            value: dot(&self.priors, s),
            earnings: self
                .range
                .terms
                .iter()
                .map(|term| inner(y, term) + shortfall)
                .collect(),
        })
    }

    fn gradient(&mut self, target: T, correct: bool) -> (Vec<T>, Vec<T>) {
        self.pull = scaled(&self.inverse, |_, _| target);
        if correct && !self.is_idle() {
            self.pull -= self.coupling(&self.witness.direction, &self.slack.direction);
        }
        self.gradient_at_pull()
    }

    fn refine(&mut self) -> Option<(Vec<T>, Vec<T>)> {
        self.pull = self.witness.after(T::one());
        self.earlier = Some(self.slack.direction.clone());
        Some(self.gradient_at_pull())
    }

    fn dual(&self) -> Mat<T> {
        self.factor.clone()
    }

    fn degree(&self) -> usize {
        if self.is_idle() {
            0
        } else {
            self.range.basis.len()
        }
    }

    fn direct(&mut self, ds: &[T], dc: &[T]) -> Option<T> {
        if self.is_idle() {
            return Some(T::zero());
        }
        self.slack.direction = self.range.slack(dc, &self.places, ds);
        self.witness.direction = &self.pull
            - &self.witness.value
            - self.coupling(&self.witness.value, &self.slack.direction);
        if let Some(earlier) = self.earlier.take() {
            self.slack.direction += earlier;
        }
        let reaches = map(
            [&self.slack, &self.witness],
            self.range.is_heavy(),
            Side::reach,
        );
        Some(reaches[0]?.max(reaches[1]?))
    }

    fn complementarity(&self, step: T) -> T {
        inner(&self.slack.after(step), &self.witness.after(step))
    }

    fn advance(&mut self, step: T) {
        self.witness.value = self.witness.after(step);
    }
}

/// The chances s, and the witness R R† on the span with enough weight on the kernel to cover the other states.
pub fn answer<T: Real>(
    space: &Dense<T>,
    range: &Range<T>,
    c: &[T],
    s: &[T],
    r: Mat<T>,
) -> Option<Answer<T, Mat<T>>> {
    let (order, accuracy) = (space.order(), &space.accuracy);
    let (places, spanned, involvement) =
        (range.identifiable(), range.spanned(), range.involvement());
    let recognised: Vec<usize> = places.iter().map(|&b| range.basis[b]).collect();

    let mut chances = vec![T::zero(); order];
    if spanned.is_empty() || space.effort.dependences {
        let lift = noise::<T>(order) * c.iter().copied().sum();
        for (&j, &s) in recognised.iter().zip(s) {
            chances[j] = (s * (T::one() - accuracy.margin()) - lift).max(T::zero());
        }
    }
    let value = dot(&chances, &space.priors);
    let dependent = (0..order)
        .filter(|j| value > T::zero() && !recognised.contains(j))
        .collect();

    let coefficients = Mat::from_fn(range.basis.len(), spanned.len(), |b, k| {
        -range.coordinates[(spanned[k], b)].conj()
    });
    let mut kernel = embed_rows(&coefficients, &range.basis, order);
    spanned
        .iter()
        .enumerate()
        .for_each(|(k, &j)| kernel[(j, k)] = T::one().into());
    let needs = (0..range.basis.len())
        .filter(|b| !places.contains(b))
        .map(|b| space.priors[range.basis[b]] / involvement[b]);
    let weight =
        largest(needs.chain(spanned.iter().map(|&j| space.priors[j]))) * T::of(KERNEL_SURPLUS);
    let factor = beside(
        &embed_rows(&r, &range.basis, order),
        &scaled(&kernel, |_, _| weight.sqrt()),
    );
    let y = round::gram_of_rows(&factor, &space.exact_priors, accuracy.scale(order));

    let mut on_range = T::product(&r, &adjoint(&r));
    let floor = |b: usize| {
        if places.contains(&b) {
            space.priors[range.basis[b]]
        } else {
            T::zero()
        }
    };
    let raise: Vec<T> = (0..range.basis.len())
        .map(|b| (floor(b) - on_range[(b, b)].re).max(T::zero()))
        .collect();
    on_range = shifted(on_range, |b| raise[b]);
    Some(Answer {
        dual: round::floats(&y),
        witness: Witness::Matrix(y),
        earnings: range
            .terms
            .iter()
            .map(|term| inner(&on_range, term))
            .collect(),
        strategy: Strategy::Recognise {
            chances: chances.into_iter().map(|s| accuracy.decimal(s)).collect(),
            dependent,
        },
        value,
    })
}
