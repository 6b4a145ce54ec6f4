//! Measurements that are written out in the states: their tests, and what they earn.

use crate::answers::{Avoided, Drift, Outcomes, Score};
use crate::budget::Budget;
use crate::cholesky::{is_plainly_positive, is_positive};
use crate::cost;
use crate::elimination::redundant_rows;
use crate::groups::Groups;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::rising;
use crate::validity::Validity;
use modecert_model::certificate::{Answers, Strategy};
use modecert_model::{Enclosure, Exact, Fraction, Game, Interval, Matrix};
use rug::{Integer, Rational};

/// Lemma 13: if C†GC ⪯ I, the columns of C extend to a measurement. Gives GC, whose entry (j, a)
/// is the overlap of state j with vector a.
pub fn measurement(gram: &Enclosure, vectors: &Matrix, budget: &Budget) -> Result<Enclosure> {
    // A solver's matrix has not been through the reader, which tests this too.
    vectors.within_limits()?;
    let (rows, columns) = vectors.shape();
    budget.spend(1, cost::measurement(rows as u64, columns as u64))?;
    let adjoint = vectors.adjoint();
    let overlaps = gram.times_adjoint(&adjoint);
    let among_vectors = overlaps.adjoint().hermitian_times_adjoint(&adjoint);
    let rest = among_vectors
        .negated()
        .plus_diagonal(|_| Integer::from(1) << budget.bits);
    require(is_plainly_positive(&rest), Rejection::NotAMeasurement)?;
    Ok(overlaps)
}

/// Lemma 13: Σ q_j |⟨ψ_j|m_j⟩|².
pub fn guess(
    groups: &Groups,
    priors: &[Rational],
    vectors: &Matrix,
    gram: &Enclosure,
) -> Result<Interval> {
    let (rows, columns) = vectors.shape();
    dimension("the matrix of a strategy", rows, groups.order())?;
    dimension("the matrix of a strategy", columns, groups.order())?;
    let budget = groups.budget;
    let overlaps = measurement(gram, vectors, budget)?;
    let hit = |(j, q)| &budget.number(q) * &overlaps.entry(j, j).norm();
    Ok(budget.sum(priors.iter().enumerate().map(hit)))
}

/// Lemma 14: the chances s can be reached if s ≥ 0 and G − diag s ⪰ 0. G mixes these `photons`.
pub fn recognise(
    groups: &Groups,
    s: &[Fraction],
    dependent: &[usize],
    gram: &Enclosure,
    photons: Option<&[u64]>,
) -> Result<Vec<Interval>> {
    // 1. The chances are not negative, and 0 for the dependent states.
    let (order, budget) = (groups.order(), groups.budget);
    dimension("the list of chances", s.len(), order)?;
    require(
        s.iter().all(|s| *s.value() >= 0),
        Rejection::Negative("a chance of recognition"),
    )?;
    rising(dependent.iter().map(|&j| j as u64))?;
    let is_zero = |&j: &usize| s.get(j).is_some_and(|s| *s.value() == 0);
    require(
        dependent.iter().all(is_zero),
        Rejection::Malformed("a dependent state must have the chance 0"),
    )?;
    let chances: Vec<Interval> = s.iter().map(|s| budget.number(s.value())).collect();

    // 2. G − diag s is positive definite on the states that are not struck, with s rounded up.
    if s.iter().any(|s| *s.value() > 0) {
        let struck = redundant(groups, dependent, photons)?;
        let struck: Vec<usize> = struck.into_iter().map(|place| dependent[place]).collect();
        let kept: Vec<usize> = (0..order).filter(|j| !struck.contains(j)).collect();
        groups.spend_per_entry(cost::shifted_cholesky(order as u64))?;
        let rounded_up = |i: usize| chances[kept[i]].units(budget.bits).1;
        let rest = gram.block(&kept).plus_diagonal(|i| -rounded_up(i));
        require(is_positive(&rest), Rejection::NotUnambiguous)?;
    }

    Ok(chances)
}

/// The vectors of a game's strategy, or `None` if it always gives the rest answer.
pub fn answers(strategy: &Strategy) -> Result<Option<&Answers>> {
    match strategy {
        Strategy::Rest => Ok(None),
        Strategy::Answers(answers) => Ok(Some(answers)),
        Strategy::Vectors(_) | Strategy::Recognise { .. } | Strategy::Symmetric => Err(
            Rejection::Malformed("the strategy is for another task or basis"),
        ),
    }
}

/// Lemmas 19 and 20: what vectors that each name an answer earn and cost. `redundant` gives the places, in a list of
/// groups, of those that are exact combinations of earlier ones.
pub fn play(
    groups: &Groups,
    game: &Game,
    strategy: &Strategy,
    gram: &Enclosure,
    redundant: impl Fn(&[usize]) -> Result<Vec<usize>>,
) -> Result<Score> {
    let Some(strategy) = answers(strategy)? else {
        return Ok(Score::zero(groups.budget));
    };

    // 1. They are a measurement.
    let (budget, vectors) = (groups.budget, &strategy.vectors);
    dimension(
        "a vector of the measurement",
        vectors.shape().0,
        groups.order(),
    )?;
    let outcomes = Outcomes::new(&strategy.outcomes, vectors.shape().1, game.answers.len())?;
    let overlaps = measurement(gram, vectors, budget)?;

    // 2. Each answer nearly avoids its forbidden modes.
    let mut drift = Drift::new(game, strategy, budget)?;
    for &a in &outcomes.given {
        let forbidden = game.answers[a].forbidden();
        if !forbidden.is_empty() {
            let avoided = Avoided {
                gram: gram.block(&forbidden),
                overlaps: overlaps.select(&forbidden, &outcomes.columns[a]),
            };
            drift.test(a, &avoided, || redundant(&forbidden))?;
        }
    }

    // 3. The chances Σ |⟨ψ_x|m⟩|² over the vectors of each answer.
    let terms = groups.order() * (vectors.shape().1 + game.answers.len());
    budget.spend(terms as u64, cost::NONLINEAR)?;
    let chance = |x: usize, a: usize| {
        budget.sum(
            outcomes.columns[a]
                .iter()
                .map(|&column| overlaps.entry(x, column).norm()),
        )
    };
    let score = Score::of(game, &outcomes.given, chance, budget);
    Ok(drift.deduct(game, score, |x| gram.entry(x, x).re))
}

/// Lemma 14: the places in `states` of those that are combinations of earlier ones, at all of these
/// photon numbers at once.
pub fn redundant(groups: &Groups, states: &[usize], photons: Option<&[u64]>) -> Result<Vec<usize>> {
    // Coherent states mix every photon number. And by lemma 5, a dependence in an assumed K need
    // not hold in the valid matrix beside it.
    let (Some(photons), Validity::Proved) = (photons, groups.problem.validity()) else {
        return Ok(Vec::new());
    };
    let modes = &groups.problem.statement().modes;
    let entry = |i: usize, j: usize, work: &mut u64| {
        let k = modes.exact(groups.chosen[states[i]], groups.chosen[states[j]], work)?;
        sum_of_powers(&k, photons.iter().copied(), work)
    };
    redundant_rows(states.len(), entry, groups.budget)
}

/// Σ kⁿ over these n, in closed form. Adds its cost to `work`.
pub fn sum_of_powers(
    k: &Exact,
    photons: impl IntoIterator<Item = u64>,
    work: &mut u64,
) -> Option<Exact> {
    photons.into_iter().try_fold(Exact::integer(0), |sum, n| {
        let power = k.power(n)?;
        *work += sum.cost() + 2 * power.cost() * u64::from((n + 1).ilog2());
        sum.plus(&power)
    })
}
