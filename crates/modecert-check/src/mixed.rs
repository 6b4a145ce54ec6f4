//! Lemma 16: a probe and a measurement for the mixed states behind a lossy channel.

use crate::budget::INTERVAL;
use crate::groups::Groups;
use crate::lower::probe;
use crate::photons::binomial;
use crate::rejection::{Rejection, Result, dimension, require};
use crate::space::{Powers, Space};
use crate::strategy::measurement;
use modecert_model::certificate::{LowerProof, LowerRule};
use modecert_model::{
    Enclosure, Gaussian, Interval, Light, Matrix, Problem, Rectangle, Setting, Task,
};
use rug::{Integer, Rational};

/// Σ_a q_j Σ_l |⟨φ_jl|m_a⟩|², where j is the outcome of column a and φ_jl is what is left after l photons are lost.
pub fn evaluate(space: &Groups, problem: &Problem, proof: &LowerProof) -> Result<Interval> {
    // Nothing here forces the errors to vanish, so the rule is for minimum error alone.
    let (
        LowerRule::Mixed {
            phases,
            vectors,
            outcomes,
        },
        Setting::Lossy(eta),
        Task::MinError,
    ) = (&proof.rule, problem.setting(), problem.statement().task)
    else {
        return Err(Rejection::WrongRule("lower"));
    };
    let (order, levels) = (space.priors.len(), phases.len());
    dimension(
        "a column of the measurement",
        vectors.shape().0,
        order * levels,
    )?;
    dimension("the list of outcomes", outcomes.len(), vectors.shape().1)?;
    require(
        outcomes.iter().all(|&j| j < order),
        Rejection::Malformed("an outcome is not a group"),
    )?;
    let free =
        matches!(problem.light(), Light::Best(_)) || phases.iter().all(|phase| *phase.value() == 0);
    require(free, Rejection::Malformed("a fixed probe has no phases"))?;

    // 1. The amplitudes c_m √B(l|m), for each m that the probe holds.
    let weights = probe(problem, proof)?;
    let fits = weights.iter().all(|(m, _)| *m < levels as u64);
    require(
        fits,
        Rejection::Malformed("a photon number of the probe has no phase"),
    )?;
    space.budget().spend(
        (weights.len() * levels) as u64,
        (outcomes.len() as u64 + 1) * 20 * INTERVAL,
    )?;
    let mut amplitudes = Vec::new();
    for (m, p) in weights.iter().filter(|(_, p)| *p > 0) {
        let phase = space.number(phases[*m as usize].value()).cis();
        let losses = binomial(*m, &Rational::from(1 - eta), m + 1, space.budget())?;
        let amplitude = |chance| phase.scaled(&(&space.number(p) * chance).abs_sqrt());
        amplitudes.push((
            *m as usize,
            losses.iter().map(amplitude).collect::<Vec<_>>(),
        ));
    }

    // 2. The measurement, and its overlaps ⟨n_j|m_a⟩.
    let images = measurement(&direct_sum(space, levels)?, vectors, space.budget())?;

    // 3. What it earns.
    let zero = space.number(Rational::ZERO);
    let mut value = zero.clone();
    for (a, &j) in outcomes.iter().enumerate() {
        let mut overlaps = vec![Rectangle::real(zero.clone()); levels];
        for (m, by_loss) in &amplitudes {
            for (lost, amplitude) in by_loss.iter().enumerate() {
                let part = &amplitude.clone().conj() * &images.entry((m - lost) * order + j, a);
                overlaps[lost] = &overlaps[lost] + &part;
            }
        }
        let hit = space.sum(overlaps.iter().map(Rectangle::norm));
        value = &value + &(&space.number(&space.priors[j]) * &hit);
    }
    Ok(value)
}

/// Γ = K⁰ ⊕ K¹ ⊕ …, the Gram matrix of the states with fewer than `levels` photons.
fn direct_sum(space: &Groups, levels: usize) -> Result<Enclosure> {
    let (order, mut powers) = (space.priors.len(), Powers::new(space));
    space
        .budget()
        .spend((order * levels).pow(2) as u64, INTERVAL)?;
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
