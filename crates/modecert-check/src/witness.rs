//! A witness that is a matrix: its test, and what it allows each photon number to earn.
//!
//! Two scales meet here. Y is in units of 2^−s, where s is its own scale, and K and its powers are
//! in units of 2^−bits. So a *term*, an entry of Y times one of a Gram matrix, is in units of
//! 2^−(s + bits).

use crate::budget::{Budget, INTERVAL};
use crate::cholesky::{Cholesky, is_positive};
use crate::cost;
use crate::groups::{Groups, Worth};
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::Bound;
use modecert_model::{Enclosure, Game, Gaussian, Interval, Matrix, Task, in_parallel};
use rug::ops::DivRounding;
use rug::{Integer, Rational};

/// A function whose second difference is at most c/h² in size leaves its chord over h steps by at
/// most c over this.
const CHORD_DIVISOR: u32 = 8;
/// The curvature c above which a term is bounded by its modulus, and not by its chord. Both bounds
/// hold for every term, so this choice affects only how tight the result is.
const FAST_CURVATURE: u32 = 7;

/// A row and a column.
type Place = (usize, usize);

/// A matrix Y that has passed the test of a witness.
pub struct MatrixBound<'w> {
    groups: &'w Groups<'w>,
    y: &'w Matrix,
    /// A bound on each |Y_ij|, row by row, in units of 2^−s.
    moduli: Vec<Integer>,
    /// Their sum.
    total: Integer,
}

/// Tests the form of a witness of this order, and gives it at the working precision.
pub fn hermitian(y: &Matrix, order: usize, budget: &Budget) -> Result<Enclosure> {
    dimension("the witness", y.shape().0, order)?;
    dimension("the witness", y.shape().1, order)?;
    require(y.adjoint() == *y, Rejection::NotHermitian)?;
    require(
        y.scale() <= budget.bits,
        Rejection::Malformed("a witness has more fractional bits than the precision"),
    )?;
    Ok(Enclosure::exact(y, budget.bits))
}

/// Lemma 17: Y − diag W(·, a) ≻ 0 on the modes for which a is allowed, for every answer a of a
/// priced game. That has the rest answer written out.
fn covers_answers(groups: &Groups, game: &Game, y: &Enclosure) -> Result<()> {
    let budget = groups.budget;
    for (a, answer) in game.answers.iter().enumerate() {
        groups.spend_per_entry(cost::cholesky(groups.order() as u64) + INTERVAL)?;
        let support = answer.support();
        let rounded_up = |i: usize| {
            budget
                .number(&answer.rewards[support[i]])
                .units(budget.bits)
                .1
        };
        let rest = y.block(&support).plus_diagonal(|i| -rounded_up(i));
        require(is_positive(&rest), Rejection::AnswerNotCovered(a))?;
    }
    Ok(())
}

/// Lemma 6: Y ≻ 0, with Y ⪰ q_j e_j e_jᵀ for minimum error and Y_jj ≥ q_j for the unambiguous task.
fn covers_priors(groups: &Groups, task: Task, priors: &[Rational], y: &Enclosure) -> Result<()> {
    let bits = groups.budget.bits;
    let factor = Cholesky::new(y).ok_or(Rejection::IndefiniteWitness)?;
    let is_covered = |j: usize| {
        let q = &priors[j];
        match task {
            _ if *q <= 0 => true,
            Task::MinError => {
                // 1/q_j in units of 2^−bits. Rounding it down asks more of Y.
                let inverse = Integer::from(q.denom() << bits) / q.numer();
                factor.dominates(j, &inverse)
            }
            Task::Unambiguous => y.centre[(j, j)].re >= q.clone() << bits,
        }
    };
    let work = match task {
        Task::MinError => priors.len().pow(3) / 6,
        Task::Unambiguous => priors.len(),
    };
    let covered = in_parallel(priors.len(), work, is_covered);
    for (j, covered) in covered.into_iter().enumerate() {
        require(covered, Rejection::PriorNotCovered(j))?;
    }
    Ok(())
}

impl<'w> MatrixBound<'w> {
    /// Tests that Y is a witness.
    pub fn new(groups: &'w Groups<'w>, y: &'w Matrix) -> Result<Self> {
        let exact = hermitian(y, groups.order(), groups.budget)?;
        groups.spend_per_entry(cost::witness(groups.order() as u64))?;
        match &groups.worth {
            Worth::Priors(task, priors) => covers_priors(groups, *task, priors, &exact)?,
            Worth::Game(game) => covers_answers(groups, game, &exact)?,
        }
        let moduli: Vec<Integer> = y.entries().iter().map(Gaussian::modulus).collect();
        Ok(Self {
            groups,
            y,
            total: moduli.iter().sum(),
            moduli,
        })
    }

    /// centre ± radius, for both in the units of a term.
    fn value(&self, centre: &Integer, radius: &Integer) -> Interval {
        let bits = self.groups.budget.bits;
        Interval::around(centre, radius, self.y.scale() + bits, bits)
    }

    /// Tr(A G), where each entry of A is that of Y, or 0. So the error is at most Σ|Y_ij| times the
    /// radius of G.
    fn trace(&self, a: &Matrix, gram: &Enclosure) -> Interval {
        let centre = Gaussian::dot(a.entries(), gram.centre.entries()).re;
        self.value(&centre, &(&gram.radius * &self.total).into())
    }

    /// The places below the diagonal.
    fn pairs(&self) -> impl Iterator<Item = Place> {
        (0..self.groups.order()).flat_map(|i| (0..i).map(move |j| (i, j)))
    }

    /// A bound on |Y_ij G_ij| + |Y_ji G_ji|, in the units of a term.
    fn pair_size(&self, gram: &Enclosure, (i, j): Place) -> Integer {
        let entry = gram.centre[(i, j)].modulus() + &gram.radius;
        entry * &self.moduli[i * self.groups.order() + j] * 2
    }

    /// A bound on the curvature steps²·|1 − k_ij|², in units of 2^−2·bits.
    fn curvature(&self, at: Place, steps: u64) -> Integer {
        let k = &self.groups.k;
        let mut from_one = k.centre[at].clone();
        from_one.re -= Integer::from(1) << self.groups.budget.bits;
        ((from_one.modulus() + &k.radius) * steps).square()
    }

    /// Splits Y for a gap of so many steps that starts at the Gram matrix `first`. Gives Y′, which is
    /// Y with 0 for its fast entries, and β, the most that Tr(Y Kᵐ) rises above the chord of Y′.
    fn split(&self, first: &Enclosure, steps: u64) -> (Matrix, Interval) {
        // Curvatures are in units of 2^−2·bits, and `rise` is in those times the units of a term.
        let unit = Integer::from(1) << (2 * self.groups.budget.bits);
        let threshold = Integer::from(&unit * FAST_CURVATURE);
        let whole_term = unit * CHORD_DIVISOR;
        let mut rise = Integer::new();
        let slow = Matrix::hermitian(self.groups.order(), self.y.scale(), |i, j| {
            if i == j {
                return self.y[(i, j)].clone();
            }
            let (size, curvature) = (self.pair_size(first, (i, j)), self.curvature((i, j), steps));
            if curvature > threshold {
                rise += size * &whole_term;
                Gaussian::default()
            } else {
                rise += size * curvature;
                self.y[(i, j)].clone()
            }
        });
        (slow, self.value(&rise.div_ceil(whole_term), &Integer::ZERO))
    }
}

impl Bound<Enclosure> for MatrixBound<'_> {
    fn earn(&self, gram: &Enclosure) -> Result<Interval> {
        self.groups.spend_per_entry(INTERVAL)?;
        Ok(self.trace(self.y, gram))
    }

    /// Lemma 9: Tr Y + Σ_(i≠j) |Y_ij| |k_ij|ⁿ.
    fn tail(&self, gram: &Enclosure, _: u64) -> Result<Interval> {
        self.groups.spend_per_entry(cost::WEIGHTED)?;
        let trace: Integer = (0..self.groups.order()).map(|i| &self.y[(i, i)].re).sum();
        let diagonal = trace << self.groups.budget.bits;
        let others: Integer = self.pairs().map(|at| self.pair_size(gram, at)).sum();
        Ok(self.value(&(diagonal + others), &Integer::ZERO))
    }

    /// Lemma 9: a term that moves slowly stays near its chord, and one that moves fast stays within
    /// its modulus.
    fn between(&self, grams: [&Enclosure; 2], a: u64, b: u64) -> Result<[Interval; 2]> {
        self.groups.spend_per_entry(cost::NUMBER)?;
        let (slow, rise) = self.split(grams[0], b - a);
        Ok(grams.map(|gram| &self.trace(&slow, gram) + &rise))
    }
}
