//! Lemma 16: a probe and a measurement for the mixed states behind a lossy channel.

use crate::answers::{Outcomes, Score};
use crate::cost;
use crate::groups::{Groups, Worth};
use crate::lower::probe;
use crate::photons::binomial;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Powers, Space};
use crate::strategy::measurement;
use modecert_model::certificate::{LowerProof, LowerRule};
use modecert_model::{
    Enclosure, Fraction, Gaussian, Light, Matrix, Problem, Rectangle, Setting, Task,
};
use rug::{Integer, Rational};

/// Mode j gives the outcome of column a with the chance Σ_l |⟨φ_jl|m_a⟩|², where φ_jl is what is
/// left after l photons are lost.
pub fn evaluate(space: &Groups, problem: &Problem, proof: &LowerProof) -> Result<Score> {
    let (
        LowerRule::Mixed {
            phases,
            vectors,
            outcomes,
        },
        Setting::Lossy(eta),
    ) = (&proof.rule, problem.setting())
    else {
        return Err(Rejection::WrongRule("lower"));
    };
    // Nothing here forces a chance to vanish, so no answer may be forbidden.
    let (order, levels, budget) = (space.order(), phases.len(), space.budget());
    let (answers, modes_per_column) = match &space.worth {
        Worth::Priors(Task::MinError, _) => (order, 1),
        Worth::Game(game) if !game.forbids() => (game.answers.len(), order),
        _ => return Err(Rejection::WrongRule("lower")),
    };
    dimension(
        "a column of the measurement",
        vectors.shape().0,
        order * levels,
    )?;
    let outcomes = Outcomes::new(outcomes, vectors.shape().1, answers)?;
    let may_have_phases = matches!(problem.light(), Light::Best(_));
    require(
        may_have_phases || phases.iter().all(|phase| *phase.value() == 0),
        Rejection::Malformed("a fixed probe has no phases"),
    )?;

    // 1. The probe behind the loss.
    let weights = probe(problem, proof)?;
    let fits = weights.iter().all(|(m, _)| *m < levels as u64);
    require(
        fits,
        Rejection::Malformed("a photon number of the probe has no phase"),
    )?;
    let [terms, depth, columns, modes] =
        [weights.len(), levels, vectors.shape().1, modes_per_column].map(|size| size as u64);
    budget.spend(1, cost::overlaps(terms, depth, columns, modes))?;
    let amplitudes = amplitudes(space, &weights, phases, eta)?;

    // 2. The measurement, and its overlaps ⟨n_j|m_a⟩.
    let images = measurement(&direct_sum(space, levels)?, vectors, budget)?;

    // 3. What it earns.
    let hit = |j: usize, column: usize| {
        let mut overlaps = vec![Rectangle::real(budget.number(Rational::ZERO)); levels];
        for (m, by_loss) in &amplitudes {
            for (lost, amplitude) in by_loss.iter().enumerate() {
                let part =
                    &amplitude.clone().conj() * &images.entry((m - lost) * order + j, column);
                overlaps[lost] = &overlaps[lost] + &part;
            }
        }
        budget.sum(overlaps.iter().map(Rectangle::norm))
    };
    let chance =
        |j: usize, a: usize| budget.sum(outcomes.columns[a].iter().map(|&column| hit(j, column)));
    Ok(match &space.worth {
        Worth::Game(game) => Score::of(game, &outcomes.given, chance, budget),
        Worth::Priors(_, priors) => {
            let guessed = |&j: &usize| &budget.number(&priors[j]) * &chance(j, j);
            Score::free(budget.sum(outcomes.given.iter().map(guessed)), budget)
        }
    })
}

/// For each m that the probe holds, the amplitudes c_m √B(l|m) of l = 0, …, m lost photons.
fn amplitudes(
    space: &Groups,
    weights: &[(u64, Rational)],
    phases: &[Fraction],
    eta: &Rational,
) -> Result<Vec<(usize, Vec<Rectangle>)>> {
    let by_loss = |(m, p): &(u64, Rational)| {
        let phase = space.number(phases[*m as usize].value()).cis();
        let losses = binomial(*m, &Rational::from(1 - eta), m + 1, space.budget())?;
        let amplitude = |chance| phase.scaled(&(&space.number(p) * chance).abs_sqrt());
        Ok((*m as usize, losses.iter().map(amplitude).collect()))
    };
    weights
        .iter()
        .filter(|(_, p)| *p > 0)
        .map(by_loss)
        .collect()
}

/// Γ = K⁰ ⊕ K¹ ⊕ …, the Gram matrix of the states with fewer than `levels` photons.
fn direct_sum(space: &Groups, levels: usize) -> Result<Enclosure> {
    let (order, mut powers) = (space.order(), Powers::new(space));
    space
        .budget()
        .spend(1, cost::direct_sum((order * levels) as u64))?;
    let blocks = (0..levels as u64)
        .map(|n| powers.at(n).cloned())
        .collect::<Result<Vec<_>>>()?;
    let entry = |i: usize, j: usize| match &blocks[i / order] {
        block if i / order == j / order => block.centre[(i % order, j % order)].clone(),
        _ => Gaussian::default(),
    };
    let radius = blocks.iter().fold(Integer::new(), |radius, block| {
        radius.max(block.radius.clone())
    });
    Ok(Enclosure {
        centre: Matrix::hermitian(order * levels, space.budget().bits, entry),
        radius,
    })
}
