//! Loss with no idler: the search for a probe and a measurement, and the proof of what it finds.

use super::context::{Context, Found, Outcome};
use crate::Error;
use crate::budget::Accuracy;
use crate::round;
use crate::space::groups;
use modecert_lossy::{Channel, Options, measure};
use modecert_model::certificate::{Basis, LowerProof, LowerRule};
use modecert_model::{Fraction, Light, Likeness, Problem};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The least precision that the checker takes, which is ample for a search in doubles.
const PRECISION: u32 = 128;
/// The search is not asked for digits, and its doubles give about this many.
const ACCURACY: Accuracy = Accuracy::new(9);
/// Decimals of a phase in radians, whose rounding then costs far less than that accuracy.
const PHASE_PLACES: u32 = 12;
/// Fractional bits of a measurement vector: a few more than a double has, so that rounding keeps the search's margin.
const VECTOR_BITS: u32 = 56;

pub fn run(context: &mut Context) -> Result<Outcome, Error> {
    let modes = Distinct::new(context.problem)?;
    let channel = Channel {
        overlaps: modes.overlaps.clone(),
        rewards: modes.rewards.clone(),
        transmittance: context.case.transmittance().to_f64(),
    };
    let amplitudes = match &context.case.light {
        Light::Fixed(weights) => {
            let weights = by_photons(weights.iter().map(|(n, p)| (*n, p.to_f64())));
            weights.into_iter().map(|p| p.sqrt().into()).collect()
        }
        Light::Best(nbar) | Light::Coherent(nbar) => {
            let assisted = context.leads.assisted.iter();
            let hint = by_photons(assisted.map(|w| (w.photons, w.weight.value().to_f64())));
            let options = Options {
                max_photons: context.leads.max_photons,
                hint: Some(hint).filter(|hint| !hint.is_empty()),
            };
            modecert_lossy::search(&channel, nbar.to_f64(), &options)?.amplitudes
        }
    };
    let measurement = measure(&channel, &amplitudes)?;
    let proof = modes.proof(&amplitudes, &measurement.vectors, measurement.outcomes);
    context.leads.found = Some(Found {
        amplitudes,
        value: measurement.value,
    });
    context.offer(Some(proof), None);
    Ok(Outcome::Finished)
}

fn by_photons(weights: impl Iterator<Item = (u64, f64)>) -> Vec<f64> {
    let mut dense = Vec::new();
    for (n, weight) in weights {
        dense.resize(dense.len().max(n as usize + 1), 0.0);
        dense[n as usize] += weight;
    }
    dense
}

/// The modes of a problem, with identical ones as one.
struct Distinct<'a> {
    problem: &'a Problem,
    members: Vec<Vec<usize>>,
    /// K.
    overlaps: DMatrix<Complex64>,
    /// W, with a row for each group and a column for each answer. In a plain task the answers are
    /// the groups, and W is the diagonal matrix of their priors.
    rewards: DMatrix<f64>,
}

impl<'a> Distinct<'a> {
    /// Groups the modes of a problem.
    fn new(problem: &'a Problem) -> Result<Self, Error> {
        let (members, k) = groups::find(problem, Likeness::Identical, PRECISION)?;
        let rewards = match problem.game() {
            Some(game) => {
                let answers = game.merged(&members)?.answers;
                DMatrix::from_fn(members.len(), answers.len(), |x, a| {
                    answers[a].rewards[x].to_f64()
                })
            }
            None => {
                let priors = members.iter().map(|group| problem.prior(group).to_f64());
                DMatrix::from_diagonal(&DVector::from_iterator(members.len(), priors))
            }
        };
        Ok(Self {
            problem,
            members,
            overlaps: round::floats(&k),
            rewards,
        })
    }

    /// The proof that a probe with these amplitudes, and a measurement with these vectors and outcomes, exist.
    fn proof(
        &self,
        amplitudes: &[Complex64],
        vectors: &DMatrix<Complex64>,
        outcomes: Vec<usize>,
    ) -> LowerProof {
        let costs: Vec<[u64; 2]> = (0..amplitudes.len() as u64).map(|m| [m, 0]).collect();
        let weights: Vec<f64> = amplitudes.iter().map(Complex64::norm_sqr).collect();
        let probe = match self.problem.light() {
            Light::Best(nbar) => ACCURACY.probe(&costs, &weights, std::slice::from_ref(nbar)),
            Light::Coherent(_) | Light::Fixed(_) => Vec::new(),
        };
        let units_per_radian = 10u64.pow(PHASE_PLACES) as f64;
        let phase = |c: &Complex64| {
            Fraction::decimal(
                ((c.arg() * units_per_radian).round() as i64).into(),
                PHASE_PLACES,
            )
            .value()
            .clone()
            .into()
        };
        let rule = LowerRule::Mixed {
            phases: amplitudes.iter().map(phase).collect(),
            vectors: round::matrix(vectors, VECTOR_BITS),
            outcomes,
        };
        LowerProof {
            precision: PRECISION,
            basis: Basis::Groups(self.members.clone()),
            probe,
            rule,
        }
    }
}
