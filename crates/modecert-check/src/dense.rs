//! Gram matrices entry by entry, with witnesses and strategies for any modes.

use crate::budget::{Budget, INTERVAL};
use crate::cholesky::Cholesky;
use crate::elimination::{Outcome, eliminate};
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Bound, Space, rising};
use modecert_model::certificate::{Strategy, Witness};
use modecert_model::{Enclosure, Exact, Fraction, Gaussian, Interval, Matrix, Problem, Rectangle, Task};
use rug::{Integer, Rational};

/// The problem on one mode of each group.
pub struct Dense<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    chosen: Vec<usize>,
    pub priors: Vec<Rational>,
    k: Enclosure,
}

impl<'a> Dense<'a> {
    /// Lemma 2: identical modes count as one. A phase may be ignored only where photons are counted first.
    pub fn new(problem: &'a Problem, groups: &[Vec<usize>], up_to_phase: bool, budget: &'a Budget) -> Result<Self> {
        let mut all = groups.concat();
        all.sort_unstable();
        let partition = *problem.count() == all.len() && (0..).zip(&all).all(|(i, mode)| i == *mode);
        let partition = partition && groups.iter().all(|group| !group.is_empty());
        require(partition, Rejection::Malformed("the groups must hold each mode once"))?;
        let modes = &problem.statement().modes;
        for group in groups {
            for &other in &group[1..] {
                let same = budget.metered(|work| modes.coincide(group[0], other, up_to_phase, work))?;
                require(same, Rejection::NotIdentical(group[0], other))?;
            }
        }
        let chosen: Vec<usize> = groups.iter().map(|group| group[0]).collect();
        budget.spend((chosen.len() * chosen.len()) as u64, 100)?;
        let k = modes.enclose(&chosen, budget.bits)?;
        Ok(Self { problem, budget, chosen, priors: groups.iter().map(|group| problem.prior(group)).collect(), k })
    }

    fn order(&self) -> usize {
        self.chosen.len()
    }

    fn spend_per_entry(&self, units: u64) -> Result<()> {
        self.budget.spend((self.order() * self.order()) as u64 + 2, units)
    }

    fn square(&self, what: &'static str, matrix: &Matrix) -> Result<()> {
        dimension(what, matrix.shape().0, self.order())?;
        dimension(what, matrix.shape().1, self.order())
    }

    /// Lemma 13: if C†ΓC ⪯ I, the columns of C extend to a measurement. Gives the overlaps C†Γ as ΓC.
    pub fn measurement(&self, gram: &Enclosure, vectors: &Matrix) -> Result<Enclosure> {
        let (rows, columns) = vectors.shape();
        let bits = self.budget.bits;
        self.budget.spend(columns as u64, (rows * (rows + columns) + columns * columns / 6) as u64)?;
        let adjoint = vectors.adjoint();
        let images = gram.times_adjoint(&adjoint);
        let Enclosure { centre, radius } =
            Enclosure { centre: images.centre.adjoint(), radius: images.radius.clone() }.times_adjoint(&adjoint);
        let negated = |z: &Gaussian| Gaussian { re: (-&z.re).into(), im: (-&z.im).into() };
        let negative = Enclosure { centre: Matrix::hermitian(columns, bits, |a, b| negated(&centre[(a, b)])), radius };
        let rest = plus_diagonal(&negative, |_| Integer::from(1) << bits);
        require(Cholesky::new(&rest).is_some(), Rejection::NotAMeasurement)?;
        Ok(images)
    }

    /// Lemma 13: Σ q_j |⟨ψ_j|m_j⟩|².
    fn guess(&self, vectors: &Matrix, gram: &Enclosure) -> Result<Interval> {
        self.square("the matrix of a strategy", vectors)?;
        let images = self.measurement(gram, vectors)?;
        let hits = self.priors.iter().enumerate().map(|(j, q)| &self.number(q) * &images.entry(j, j).norm());
        Ok(hits.fold(self.number(Rational::ZERO), |sum, hit| &sum + &hit))
    }

    /// Lemma 14: Σ q_j s_j, if s ≥ 0 and G − diag s ⪰ 0.
    fn recognise(&self, s: &[Fraction], dependent: &[usize], gram: &Enclosure, photons: &[u64]) -> Result<Interval> {
        dimension("the list of chances", s.len(), self.order())?;
        require(s.iter().all(|s| *s.value() >= 0), Rejection::Negative("a chance of recognition"))?;
        rising(dependent.iter().map(|&j| j as u64))?;
        let unrecognised = dependent.iter().all(|&j| s.get(j).is_some_and(|s| *s.value() == 0));
        require(unrecognised, Rejection::Malformed("a dependent state must have the chance 0"))?;
        let chances: Vec<Interval> = s.iter().map(|s| self.number(s.value())).collect();
        if s.iter().any(|s| *s.value() > 0) {
            let (redundant, bits) = (self.redundant(dependent, photons)?, self.budget.bits);
            let kept: Vec<usize> = (0..self.order()).filter(|j| !redundant.contains(j)).collect();
            self.spend_per_entry(self.order() as u64 / 6 + 5)?;
            let centre = Matrix::hermitian(kept.len(), bits, |i, j| gram.centre[(kept[i], kept[j])].clone());
            let block = Enclosure { centre, radius: gram.radius.clone() };
            let rest = plus_diagonal(&block, |i| -chances[kept[i]].units(bits).1);
            require(Cholesky::new(&rest).is_some(), Rejection::NotUnambiguous)?;
        }
        let hits = self.priors.iter().zip(&chances).map(|(q, s)| &self.number(q) * s);
        Ok(hits.fold(self.number(Rational::ZERO), |sum, hit| &sum + &hit))
    }

    /// Those of the `dependent` states that are combinations of the others at all of these photon numbers at once.
    fn redundant(&self, dependent: &[usize], photons: &[u64]) -> Result<Vec<usize>> {
        let entry = |i: usize, j: usize, work: &mut u64| {
            let k = self.problem.statement().modes.exact(self.chosen[dependent[i]], self.chosen[dependent[j]], work)?;
            photons.iter().try_fold(Exact::integer(0), |sum, &n| {
                let power = k.power(n)?;
                *work += sum.cost() + 2 * power.cost() * u64::from((n + 1).ilog2());
                sum.plus(&power)
            })
        };
        match eliminate(dependent.len(), entry, self.budget)? {
            Outcome::Reduced { redundant, .. } => Ok(redundant.into_iter().map(|i| dependent[i]).collect()),
            _ => Err(Rejection::DependenceUndecided),
        }
    }
}

/// A + diag(d) for a Hermitian A, with d in units of the last place.
pub fn plus_diagonal(a: &Enclosure, d: impl Fn(usize) -> Integer) -> Enclosure {
    let entry = |i, j| if i == j { Gaussian::real(d(i) + &a.centre[(i, i)].re) } else { a.centre[(i, j)].clone() };
    Enclosure { centre: Matrix::hermitian(a.centre.shape().0, a.centre.scale(), entry), radius: a.radius.clone() }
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
        Ok(if steps == 1 { gram.entrywise(&self.k) } else { gram.entrywise(&self.k.power(steps)) })
    }

    fn plus(&self, sum: Option<Enclosure>, weight: &Interval, gram: &Enclosure) -> Result<Enclosure> {
        self.spend_per_entry(3)?;
        let zero = || Matrix::hermitian(self.order(), self.budget.bits, |_, _| Gaussian::default());
        Ok(sum.unwrap_or_else(|| Enclosure { centre: zero(), radius: Integer::new() }).plus(weight, gram))
    }

    /// exp(n̄(k − 1)), entry by entry.
    fn coherent(&self, mean: &Rational) -> Result<Enclosure> {
        self.spend_per_entry(100)?;
        let (mean, minus_one) = (self.number(mean), Rectangle::real(self.number(Rational::NEG_ONE)));
        let entry = |i, j| (&self.k.entry(i, j) + &minus_one).scaled(&mean).exp();
        Ok(Enclosure::hermitian(self.order(), self.budget.bits, entry))
    }

    fn ceiling(&self) -> Interval {
        self.priors.iter().fold(self.number(Rational::ZERO), |sum, q| &sum + &self.number(q))
    }

    /// Lemma 6: Y ≻ 0, with Y ⪰ q_j e_j e_jᵀ for minimum error and Y_jj ≥ q_j for the unambiguous task.
    fn witness<'w>(&'w self, witness: &'w Witness) -> Result<Box<dyn Bound<Enclosure> + 'w>> {
        let Witness::Matrix(y) = witness else {
            return Err(Rejection::Malformed("groups need matrix witnesses"));
        };
        let (order, bits) = (self.order(), self.budget.bits);
        self.square("the witness", y)?;
        require(y.adjoint() == *y, Rejection::NotHermitian)?;
        require(y.scale() <= bits, Rejection::Malformed("a witness has more fractional bits than the precision"))?;
        self.spend_per_entry(order as u64 / 3 + 20)?;
        let centre = Matrix::hermitian(order, bits, |i, j| y[(i, j)].clone().rescaled(y.scale(), bits));
        let exact = Enclosure { centre, radius: Integer::new() };
        let factor = Cholesky::new(&exact).ok_or(Rejection::IndefiniteWitness)?;
        for (j, q) in self.priors.iter().enumerate().filter(|(_, q)| **q > 0) {
            let covered = match self.problem.statement().task {
                Task::MinError => factor.dominates(j, &(Integer::from(q.denom() << bits) / q.numer())),
                Task::Unambiguous => Rational::from(&y[(j, j)].re) >> y.scale() >= *q,
            };
            require(covered, Rejection::PriorNotCovered(j))?;
        }
        let moduli: Vec<Integer> = y.entries().iter().map(Gaussian::modulus).collect();
        Ok(Box::new(MatrixBound { space: self, y, total: moduli.iter().sum(), moduli }))
    }

    fn achieve(&self, strategy: &Strategy, gram: &Enclosure, photons: Option<&[u64]>) -> Result<Interval> {
        match (self.problem.statement().task, strategy) {
            (Task::MinError, Strategy::Vectors(vectors)) => self.guess(vectors, gram),
            (Task::Unambiguous, Strategy::Recognise { chances, dependent }) => {
                let finite = photons.is_some() || dependent.is_empty();
                require(finite, Rejection::Malformed("coherent states have no exact dependences"))?;
                self.recognise(chances, dependent, gram, photons.unwrap_or_default())
            }
            _ => Err(Rejection::Malformed("the strategy is for another task or basis")),
        }
    }
}

struct MatrixBound<'w> {
    space: &'w Dense<'w>,
    y: &'w Matrix,
    /// Bounds on each |Y_ij|, and their sum.
    moduli: Vec<Integer>,
    total: Integer,
}

impl MatrixBound<'_> {
    fn value(&self, centre: &Integer, radius: &Integer) -> Interval {
        let bits = self.space.budget.bits;
        Interval::around(centre, radius, bits + self.y.scale(), bits)
    }

    /// |Y_ij| |G_ij| for each j < i, counted twice for the mirror entry.
    fn terms<'t>(&'t self, gram: &'t Enclosure) -> impl Iterator<Item = ((usize, usize), Integer)> + 't {
        let order = self.space.order();
        let size = move |i, j| (gram.centre[(i, j)].modulus() + &gram.radius) * &self.moduli[i * order + j] * 2;
        (0..order).flat_map(move |i| (0..i).map(move |j| ((i, j), size(i, j))))
    }
}

impl Bound<Enclosure> for MatrixBound<'_> {
    fn earn(&self, gram: &Enclosure) -> Result<Interval> {
        self.space.spend_per_entry(INTERVAL)?;
        Ok(self.value(&Gaussian::dot(self.y.entries(), gram.centre.entries()).re, &(&gram.radius * &self.total).into()))
    }

    /// Lemma 9: Tr Y + Σ_(i≠j) |Y_ij| |k_ij|ⁿ.
    fn tail(&self, gram: &Enclosure, _: u64) -> Result<Interval> {
        self.space.spend_per_entry(6)?;
        let trace: Integer = (0..self.space.order()).map(|i| &self.y[(i, i)].re).sum();
        let rest: Integer = self.terms(gram).map(|(_, term)| term).sum();
        Ok(self.value(&((trace << self.space.budget.bits) + rest), &Integer::ZERO))
    }

    /// Lemma 9: Σ_(i≠j) |Y_ij| |k_ij|ⁿ min(2, gap² |1 − k_ij|² / 8).
    fn bulge(&self, gram: &Enclosure, gap: u64) -> Result<Interval> {
        self.space.spend_per_entry(12)?;
        let (k, bits) = (&self.space.k, self.space.budget.bits);
        let terms = self.terms(gram).map(|(at, term)| {
            let step = Gaussian { re: &k.centre[at].re - (Integer::from(1) << bits), im: k.centre[at].im.clone() };
            let curve = ((step.modulus() + &k.radius) * gap).square();
            term * curve.min(Integer::from(16) << (2 * bits))
        });
        Ok(self.value(&((terms.sum::<Integer>() >> (2 * bits + 3)) + 1), &Integer::ZERO))
    }
}
