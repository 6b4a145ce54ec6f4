//! The lower bound: a probe within the energy limits, and what a measurement earns on it.

use crate::answers::Score;
use crate::budget::INTERVAL;
use crate::photons::{Staircase, binomial};
use crate::rejection::{Rejection, Result, require};
use crate::space::{Powers, Space, rising};
use modecert_model::certificate::{LowerProof, LowerRule, Strategy, Weight};
use modecert_model::{Fraction, Interval, Light, Problem, Setting, limits};
use rug::Rational;

/// What the measurement gives.
pub struct Outcome {
    pub score: Score,
    /// Bounds from below on V(Kⁿ), in the source scenario.
    pub sectors: Vec<(u64, Interval)>,
}

/// Lemma 15: the weights of the signal's photon numbers, which are the problem's own or a state within its limits.
pub fn probe(problem: &Problem, proof: &LowerProof) -> Result<Vec<(u64, Rational)>> {
    let nbar = match (problem.light(), &proof.rule) {
        (Light::Best(nbar), rule)
            if !matches!(rule, LowerRule::Coherent(_) | LowerRule::Bursts { .. }) =>
        {
            nbar
        }
        (light, _) => {
            require(
                proof.probe.is_empty(),
                Rejection::Malformed("a fixed probe takes no weights"),
            )?;
            return Ok(light.weights().to_vec());
        }
    };
    let reference = |w: &Weight| w.reference.unwrap_or(0);
    let allowed = if let Setting::Reference(limit) = problem.setting() {
        limit
    } else {
        Rational::ZERO
    };
    for w in &proof.probe {
        limits::at_most(
            "a photon number",
            w.photons.max(reference(w)),
            limits::PHOTONS,
        )?;
        require(
            *w.weight.value() >= 0,
            Rejection::Negative("a weight of the probe"),
        )?;
    }
    let ordered = proof
        .probe
        .is_sorted_by(|a, b| (a.photons, reference(a)) < (b.photons, reference(b)));
    require(ordered, Rejection::Malformed("photon numbers must rise"))?;
    let mean = |count: &dyn Fn(&Weight) -> u64| {
        Fraction::sum(
            proof
                .probe
                .iter()
                .map(|w| w.weight.value().clone() * count(w)),
        )
    };
    require(mean(&|_| 1)? == 1, Rejection::NotNormalised)?;
    require(
        mean(&|w| w.photons)? <= *nbar,
        Rejection::TooMuchEnergy("signal"),
    )?;
    require(
        mean(&reference)? <= *allowed,
        Rejection::TooMuchEnergy("reference"),
    )?;
    Ok(proof
        .probe
        .iter()
        .map(|w| (w.photons, w.weight.value().clone()))
        .collect())
}

/// Lemma 15: the sum over sectors, each counted once, of what its strategy earns on the pure states in it.
pub fn evaluate<S: Space>(space: &S, problem: &Problem, proof: &LowerProof) -> Result<Outcome> {
    let weights = probe(problem, proof)?;
    let mut steps = Vec::new();
    let score = match (&proof.rule, problem.setting(), problem.light()) {
        (LowerRule::Channel(strategy), Setting::Channel, Light::Coherent(mean)) => {
            space.achieve(strategy, &space.coherent(mean)?, None)?
        }
        (
            LowerRule::Coherent(strategy),
            Setting::Idler(eta) | Setting::Lossy(eta),
            Light::Best(nbar),
        ) => space.achieve(strategy, &space.coherent(&(nbar * eta).into())?, None)?,
        // Lemma 25: between the pulses, the receiver gives the answer that costs nothing.
        (LowerRule::Bursts { share, strategy }, Setting::Idler(eta), Light::Best(nbar)) => {
            let share = share.value();
            let gram = space.coherent(&pulse((nbar * eta).into(), share)?)?;
            space
                .achieve(strategy, &gram, None)?
                .scaled(&space.number(share))
        }
        (LowerRule::Channel(strategy), Setting::Channel, _) => {
            achieve(space, strategy, space.terms(&weights))?
        }
        // A receiver behind a lossy channel may also count photons first.
        (
            LowerRule::Source { sectors, depth },
            setting @ (Setting::Source(_) | Setting::Idler(_) | Setting::Lossy(_)),
            light,
        ) => {
            let [values, costs] = staircases(space, sectors, setting.transmittance(), *depth)?;
            let mut score = Score::free(values.probe(light, &weights)?, space.budget());
            if problem.game().is_some_and(|game| game.budget.is_some()) {
                score.cost = costs.probe(light, &weights)?;
            }
            steps = values.steps;
            score
        }
        (LowerRule::Idler(sectors), Setting::Idler(eta), _) => {
            let depth = sectors.last().map_or(0, |(lost, _)| lost.saturating_add(1));
            let losses = weights
                .iter()
                .map(|(m, _)| binomial(*m, &Rational::from(1 - eta), depth, space.budget()));
            let losses = losses.collect::<Result<Vec<_>>>()?;
            total(space, sectors, weights.len(), |lost, i| {
                let (m, p) = &weights[i];
                losses[i]
                    .get(lost as usize)
                    .map(|chance| (m - lost, &space.number(p) * chance))
            })?
        }
        (LowerRule::Reference(sectors), Setting::Reference(_), _) => {
            total(space, sectors, weights.len(), |sum, i| {
                let Weight {
                    photons,
                    reference,
                    weight,
                } = &proof.probe[i];
                (photons + reference.unwrap_or(0) == sum)
                    .then(|| (*photons, space.number(weight.value())))
            })?
        }
        _ => return Err(Rejection::WrongRule("lower")),
    };
    Ok(Outcome {
        score,
        sectors: steps,
    })
}

/// Lemma 25: the mean of a pulse, where this `mean` is spent in a `share` of the shots.
pub fn pulse(mean: Rational, share: &Rational) -> Result<Rational> {
    require(
        0 < *share && *share <= 1,
        Rejection::Malformed("the share of the bursts must lie in (0, 1]"),
    )?;
    let pulse = mean / share;
    limits::at_most("a mean photon number", &pulse, &limits::PHOTONS.into())?;
    Ok(pulse)
}

/// Lemma 10: what the strategies of rising photon numbers earn, and what they cost. The receiver
/// discards photons down to the last number that has one, so both are its true figures.
fn staircases<'a, S: Space>(
    space: &'a S,
    sectors: &[(u64, Strategy)],
    transmittance: Option<&'a Rational>,
    depth: u64,
) -> Result<[Staircase<'a>; 2]> {
    rising(sectors.iter().map(|(n, _)| *n))?;
    let (mut powers, mut values, mut costs) = (Powers::new(space), Vec::new(), Vec::new());
    for (n, strategy) in sectors {
        let score = space.achieve(strategy, powers.at(*n)?, Some(&[*n]));
        let Score { value, cost } = score.map_err(Rejection::in_sector(*n))?;
        values.push((*n, value));
        costs.push((*n, cost));
    }
    Ok([values, costs].map(|steps| Staircase {
        steps,
        ceiling: None,
        transmittance,
        depth,
        budget: space.budget(),
    }))
}

fn achieve<S: Space>(space: &S, strategy: &Strategy, terms: Vec<(u64, Interval)>) -> Result<Score> {
    let photons: Vec<u64> = terms.iter().map(|(n, _)| *n).collect();
    space.achieve(strategy, &space.mixture(&terms)?, Some(&photons))
}

/// `term(sector, i)` is the power of K, and its weight, that weight i of the probe puts into a sector.
fn total<S: Space>(
    space: &S,
    sectors: &[(u64, Strategy)],
    weights: usize,
    term: impl Fn(u64, usize) -> Option<(u64, Interval)>,
) -> Result<Score> {
    rising(sectors.iter().map(|(sector, _)| *sector))?;
    space
        .budget()
        .spend(sectors.len() as u64, weights as u64 * INTERVAL)?;
    sectors
        .iter()
        .try_fold(Score::zero(space.budget()), |sum, (sector, strategy)| {
            let terms = (0..weights).filter_map(|i| term(*sector, i)).collect();
            Ok(sum + achieve(space, strategy, terms).map_err(Rejection::in_sector(*sector))?)
        })
}
