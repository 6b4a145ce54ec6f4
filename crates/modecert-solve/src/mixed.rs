//! Between a problem and a heuristic search under loss: the modes as floats, and the result as a proof.

use crate::Error;
use crate::budget::Accuracy;
use crate::dense::groups;
use crate::round;
use modecert_model::certificate::{Basis, LowerProof, LowerRule};
use modecert_model::{Fraction, Light, Likeness, Problem};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The least precision that the checker takes, which is ample for a search in doubles.
const PRECISION: u32 = 128;
/// The search is not asked for digits, and its doubles give about this many.
const ACCURACY: Accuracy = Accuracy { digits: 9 };
/// Decimals of a phase in radians, whose rounding then costs far less than that accuracy.
const PHASE_PLACES: u32 = 12;
/// Fractional bits of a measurement vector: a few more than a double has, so that rounding keeps the search's margin.
const VECTOR_BITS: u32 = 56;

/// The modes of a problem, with identical ones as one.
pub struct Distinct<'a> {
    problem: &'a Problem,
    members: Vec<Vec<usize>>,
    /// K.
    pub overlaps: DMatrix<Complex64>,
    /// W, with a row for each group and a column for each answer. In a plain task the answers are
    /// the groups, and W is the diagonal matrix of their priors.
    pub rewards: DMatrix<f64>,
}

impl<'a> Distinct<'a> {
    /// Groups the modes of a problem.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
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
    pub fn proof(
        &self,
        amplitudes: &[Complex64],
        vectors: &DMatrix<Complex64>,
        outcomes: Vec<usize>,
    ) -> LowerProof {
        let costs: Vec<[u64; 2]> = (0..amplitudes.len() as u64).map(|m| [m, 0]).collect();
        let weights: Vec<f64> = amplitudes.iter().map(Complex64::norm_sqr).collect();
        let probe = match self.problem.light() {
            Light::Best(nbar) => ACCURACY.probe(&costs, &weights, std::slice::from_ref(nbar)),
            _ => Vec::new(),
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
