//! Lemma 21: both sides of a proof about states, in their own dimension.
//!
//! Every state has a trace of at most 1, so no entry of it exceeds 1, as [`Enclosure::plus`] needs.

use crate::answers::{Avoided, Drift, Outcomes, Score};
use crate::budget::{Budget, INTERVAL};
use crate::cholesky::is_plainly_positive;
use crate::cost;
use crate::elimination::redundant_rows;
use crate::rejection::{Rejection, Result, dimension, require};
use modecert_model::certificate::{Answers, Strategy, Witness};
use modecert_model::{Answer, Enclosure, Game, Interval, Matrix, State, limits};
use rug::{Integer, Rational};
use std::borrow::Cow;

/// The matrices of states that are sums of kets are kept if together they have no more entries than this.
const KEPT_ENTRIES: usize = 1 << 21;

pub struct States<'a> {
    /// The states and their spanning vectors, as bras. Both are empty for states that are known only by their matrices.
    written: &'a [State],
    spans: Vec<Enclosure>,
    /// For each state, its matrix, if that is not its span and is kept.
    kept: Vec<Option<Enclosure>>,
    dimension: usize,
    /// The work, for each entry, of making the matrices that are not kept, once each.
    remaking: usize,
    budget: &'a Budget,
}

impl<'a> States<'a> {
    pub fn new(written: &'a [State], budget: &'a Budget) -> Result<Self> {
        let d = written[0].dimension();
        limits::at_most(
            "in their own basis, the dimension of the states",
            d,
            limits::DIMENSION,
        )?;
        let enclose = |state: &State| {
            budget.spend((state.width() * d) as u64, cost::NUMBER + d as u64)?;
            Ok(state.span(budget.bits)?)
        };
        let spans = written.iter().map(enclose).collect::<Result<Vec<_>>>()?;
        let has_room = written.len() * d * d <= KEPT_ENTRIES;
        let is_sum = |state: &&State| matches!(state, State::Kets(_));
        let keep = |(state, span): (&State, &Enclosure)| {
            (has_room && is_sum(&state)).then(|| state.density(span).into_owned())
        };
        let remade = written.iter().filter(|state| !has_room && is_sum(state));
        Ok(Self {
            written,
            kept: written.iter().zip(&spans).map(keep).collect(),
            spans,
            dimension: d,
            remaking: remade.map(State::width).sum(),
            budget,
        })
    }

    /// Semidefinite matrices of one order, at the working precision. They serve only games with no forbidden pair.
    pub fn of_matrices(matrices: Vec<Enclosure>, budget: &'a Budget) -> Self {
        Self {
            written: &[],
            spans: Vec::new(),
            dimension: matrices[0].order(),
            kept: matrices.into_iter().map(Some).collect(),
            remaking: 0,
            budget,
        }
    }

    fn count(&self) -> usize {
        self.kept.len()
    }

    /// Tr ρ_x.
    pub fn trace(&self, x: usize) -> Interval {
        self.diagonal_sum(&self.matrix(x))
    }

    fn diagonal_sum(&self, matrix: &Enclosure) -> Interval {
        self.budget
            .sum((0..self.dimension).map(|i| matrix.entry(i, i).re))
    }

    /// ρ_x.
    fn matrix(&self, x: usize) -> Cow<'_, Enclosure> {
        self.kept[x]
            .as_ref()
            .map_or_else(|| self.written[x].density(&self.spans[x]), Cow::Borrowed)
    }

    /// The work of a factorisation, for each entry.
    fn cholesky(&self) -> usize {
        cost::cholesky(self.dimension as u64) as usize
    }

    fn spend_per_entry(&self, units: usize) -> Result<()> {
        self.budget
            .spend(self.dimension.pow(2) as u64, units as u64)
    }

    /// The bound from above, in a priced game: Tr Z for a witness Z.
    pub fn bound(&self, game: &Game, witness: &Witness) -> Result<Interval> {
        let budget = self.budget;
        let (z, penalty) = match witness {
            Witness::Ceiling => {
                return Ok(budget.sum(game.best_rewards().iter().map(|best| budget.number(best))));
            }
            Witness::Matrix(z) => (z, Rational::ZERO),
            Witness::Penalised { matrix, penalty } => (matrix, penalty.value()),
            Witness::Spectrum(_) => {
                return Err(Rejection::Malformed("states need matrix witnesses"));
            }
        };
        require(*penalty >= 0, Rejection::Negative("the penalty"))?;
        let z = crate::witness::hermitian(z, self.dimension, budget)?;
        for (a, answer) in game.answers.iter().enumerate() {
            self.spend_per_entry(
                self.count() * INTERVAL as usize + self.remaking + self.cholesky(),
            )?;
            require(
                is_plainly_positive(&self.slack(&z, answer, penalty)),
                Rejection::AnswerNotCovered(a),
            )?;
        }
        Ok(self.diagonal_sum(&z))
    }

    /// Z − Σ W(x, a) ρ_x over the allowed states, + t Σ ρ_x over the forbidden ones.
    fn slack(&self, z: &Enclosure, answer: &Answer, penalty: &Rational) -> Enclosure {
        let mut slack = z.clone();
        for x in 0..self.count() {
            let weight = if answer.allowed[x] {
                -answer.rewards[x].clone()
            } else {
                penalty.clone()
            };
            if weight != 0 {
                slack = slack.plus(&self.budget.number(&weight), &self.matrix(x));
            }
        }
        slack
    }

    /// What a measurement earns and costs.
    pub fn achieve(&self, game: &Game, strategy: &Strategy) -> Result<Score> {
        let budget = self.budget;
        let Some(strategy) = crate::strategy::answers(strategy)? else {
            return Ok(Score::zero(budget));
        };
        // 1. The operators M_a = Σ m m† of the answers sum to at most the identity.
        let Answers {
            vectors, outcomes, ..
        } = strategy;
        vectors.within_limits()?;
        dimension(
            "a vector of the measurement",
            vectors.shape().0,
            self.dimension,
        )?;
        let outcomes = Outcomes::new(outcomes, vectors.shape().1, game.answers.len())?;
        self.spend_per_entry(2 * vectors.shape().1 + self.cholesky())?;
        let rest = Enclosure::outer_square(vectors, budget.bits)
            .negated()
            .plus_diagonal(|_| Integer::from(1) << budget.bits);
        require(is_plainly_positive(&rest), Rejection::NotAMeasurement)?;

        // 2. Each nearly avoids its forbidden states.
        let rows: Vec<usize> = (0..self.dimension).collect();
        let own: Vec<Matrix> = outcomes
            .columns
            .iter()
            .map(|columns| vectors.select(&rows, columns))
            .collect();
        let mut drift = Drift::new(game, strategy, budget)?;
        for &a in &outcomes.given {
            self.test_forbidden(&mut drift, a, &game.answers[a].forbidden(), &own[a])?;
        }

        // 3. The chances Tr(ρ_x M_a).
        let mut score = Score::zero(budget);
        for &a in &outcomes.given {
            self.spend_per_entry(self.count() + self.remaking + 1)?;
            let operator = Enclosure::outer_square(&own[a], budget.bits);
            let chance = |x: usize, _| self.matrix(x).trace_with(&operator);
            score = score + Score::of(game, &[a], chance, budget);
        }
        Ok(drift.deduct(game, score, |_| budget.number(Rational::ONE)))
    }

    /// Lemma 20, on the vectors that span the `forbidden` states.
    fn test_forbidden(
        &self,
        drift: &mut Drift,
        answer: usize,
        forbidden: &[usize],
        own: &Matrix,
    ) -> Result<()> {
        let states = || forbidden.iter().map(|&x| &self.written[x]);
        let spanning: Vec<(&State, usize)> = states()
            .flat_map(|state| (0..state.width()).map(move |vector| (state, vector)))
            .collect();
        if spanning.is_empty() {
            return Ok(());
        }
        // Up to version 2, the allowance alone keeps their Gram matrix small enough to hold.
        if !State::are_few_and_small(self.written) {
            limits::at_most(
                "the vectors that span the forbidden states of an answer",
                spanning.len(),
                limits::MATRIX_ORDER,
            )?;
        }
        let (count, d) = (spanning.len() as u64, self.dimension as u64);
        // That matrix is paid for with its factorisation.
        self.budget.spend(
            count * (count + own.shape().1 as u64),
            d + cost::cholesky(count) + INTERVAL,
        )?;
        let spans: Vec<Enclosure> = forbidden.iter().map(|&x| self.spans[x].clone()).collect();
        let bras = Enclosure::stacked(&spans);
        let avoided = Avoided {
            gram: bras.gram_of_rows(),
            overlaps: bras.times_adjoint(&own.adjoint()),
        };
        let exact = |i: usize, j: usize, work: &mut u64| {
            let (state, vector) = spanning[i];
            state.exact_inner(vector, spanning[j], work)
        };
        drift.test(answer, &avoided, || {
            redundant_rows(spanning.len(), exact, self.budget)
        })
    }
}
