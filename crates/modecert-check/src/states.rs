//! Lemma 21: both sides of a proof about states, in their own dimension.
//!
//! Every state has the trace 1, so no entry of it exceeds 1, as [`Enclosure::plus`] needs.

use crate::answers::{Avoided, Drift, Outcomes, Score};
use crate::budget::{Budget, INTERVAL};
use crate::cholesky::is_positive;
use crate::elimination::redundant_rows;
use crate::rejection::{Rejection, Result, dimension, require};
use modecert_model::certificate::{Answers, Strategy, Witness};
use modecert_model::{Answer, Enclosure, Game, Interval, Matrix, State};
use rug::{Integer, Rational};

/// The work of enclosing one number.
const NUMBER: u64 = 20;

pub struct States<'a> {
    written: &'a [State],
    /// The spanning vectors of each state, as bras.
    spans: Vec<Enclosure>,
    matrices: Vec<Enclosure>,
    budget: &'a Budget,
}

impl<'a> States<'a> {
    pub fn new(written: &'a [State], budget: &'a Budget) -> Result<Self> {
        let enclose = |state: &State| {
            let d = state.dimension() as u64;
            budget.spend(state.width() as u64 * d, NUMBER + d)?;
            Ok(state.span(budget.bits)?)
        };
        let spans = written.iter().map(enclose).collect::<Result<Vec<_>>>()?;
        let matrices = written
            .iter()
            .zip(&spans)
            .map(|(state, span)| state.density(span))
            .collect();
        Ok(Self {
            written,
            spans,
            matrices,
            budget,
        })
    }

    fn dimension(&self) -> usize {
        self.matrices[0].order()
    }

    fn spend_per_entry(&self, units: usize) -> Result<()> {
        self.budget
            .spend(self.dimension().pow(2) as u64, units as u64)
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
        let z = crate::witness::hermitian(z, self.dimension(), budget)?;
        for (a, answer) in game.answers.iter().enumerate() {
            self.spend_per_entry(self.matrices.len() * INTERVAL as usize + self.dimension() / 6)?;
            require(
                is_positive(&self.slack(&z, answer, penalty)),
                Rejection::AnswerNotCovered(a),
            )?;
        }
        Ok(budget.sum((0..self.dimension()).map(|i| z.entry(i, i).re)))
    }

    /// Z − Σ W(x, a) ρ_x over the allowed states, + t Σ ρ_x over the forbidden ones.
    fn slack(&self, z: &Enclosure, answer: &Answer, penalty: &Rational) -> Enclosure {
        let mut slack = z.clone();
        for (x, state) in self.matrices.iter().enumerate() {
            let weight = if answer.allowed[x] {
                -answer.rewards[x].clone()
            } else {
                penalty.clone()
            };
            if weight != 0 {
                slack = slack.plus(&self.budget.number(&weight), state);
            }
        }
        slack
    }

    /// What a measurement earns and costs.
    pub fn achieve(&self, game: &Game, strategy: &Strategy) -> Result<Score> {
        let budget = self.budget;
        let strategy = match strategy {
            Strategy::Rest => return Ok(Score::zero(budget)),
            Strategy::Answers(strategy) => strategy,
            _ => {
                return Err(Rejection::Malformed(
                    "the strategy is for another task or basis",
                ));
            }
        };
        // 1. The operators M_a = Σ m m† of the answers sum to at most the identity.
        let Answers {
            vectors, outcomes, ..
        } = strategy;
        vectors.within_limits()?;
        dimension(
            "a vector of the measurement",
            vectors.shape().0,
            self.dimension(),
        )?;
        let outcomes = Outcomes::new(outcomes, vectors.shape().1, game.answers.len())?;
        self.spend_per_entry(2 * vectors.shape().1 + self.dimension() / 6)?;
        let rest = operator(vectors, budget)
            .negated()
            .plus_diagonal(|_| Integer::from(1) << budget.bits);
        require(is_positive(&rest), Rejection::NotAMeasurement)?;

        // 2. Each nearly avoids its forbidden states.
        let rows: Vec<usize> = (0..self.dimension()).collect();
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
        self.spend_per_entry(outcomes.given.len() * (self.matrices.len() + 1))?;
        let operators: Vec<Enclosure> = own
            .iter()
            .map(|vectors| operator(vectors, budget))
            .collect();
        let chance = |x: usize, a: usize| self.matrices[x].trace_with(&operators[a]);
        let score = Score::of(game, &outcomes.given, chance, budget);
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
        let (count, d) = (spanning.len() as u64, self.dimension() as u64);
        // Their Gram matrix is paid for with its factorisation, which keeps it small enough to hold.
        self.budget.spend(
            count * (count + own.shape().1 as u64),
            d + count / 6 + INTERVAL,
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

/// C C†, for a matrix C of any scale.
fn operator(vectors: &Matrix, budget: &Budget) -> Enclosure {
    Enclosure::rounded(vectors, budget.bits)
        .times_adjoint(vectors)
        .hermitian_part()
}
