//! Tests the gradient and the Hessian of every [`Block`] against central differences.
//!
//! A block with a cone starts on the central path. Its model there is that of the objective plus `START` times the
//! logarithmic barrier.

use crate::budget::Accuracy;
use crate::newton::{Block, START};
use crate::program::Term;
use crate::space::Space;
use crate::space::dense::min_error::MinError;
use crate::space::dense::range::Range;
use crate::space::dense::unambiguous::Unambiguous;
use crate::space::spectrum::{Spectrum, SpectrumBlock};
use modecert_linalg::dot;
use modecert_linalg::matrix::{Mat, combine, scaled};
use modecert_model::{Modes, Task};
use nalgebra::DMatrix;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SEEDS: std::ops::Range<u64> = 0..4;
const STATES: usize = 5;
const TERMS: usize = 3;
/// Near the cube root of the roundoff, where a central difference errs least.
const STEP: f64 = 1e-6;
/// Far above that error, and far below what a wrong term or factor would give.
const TOLERANCE: f64 = 1e-6;

fn assert_close(what: &str, computed: f64, differenced: f64) {
    let error = (computed - differenced).abs() / (1.0 + differenced.abs());
    assert!(
        error < TOLERANCE,
        "{what} is {computed}, but differences give {differenced}"
    );
}

/// The objective and the block's gradient, after a step of this length from the start along one coordinate of (v, c).
fn after_step<B: Block<f64>>(
    mut block: B,
    c: &[f64],
    coordinate: usize,
    length: f64,
    objective: &impl Fn(&[f64], &[f64]) -> f64,
) -> (f64, Vec<f64>) {
    let v = block.start(c).unwrap();
    let mut direction = vec![0.0; v.len() + c.len()];
    direction[coordinate] = length;
    let (dv, dc) = direction.split_at(v.len());
    block.linearise(&v, c).unwrap();
    block.gradient(START, false);
    block.direct(dv, dc).unwrap();
    block.advance(1.0);

    let moved = |x: &[f64], dx: &[f64]| x.iter().zip(dx).map(|(x, dx)| x + dx).collect::<Vec<_>>();
    let (v, c) = (moved(&v, dv), moved(c, dc));
    block.linearise(&v, &c).unwrap();
    let (gv, gc) = block.gradient(START, false);
    (objective(&v, &c), [gv, gc].concat())
}

/// Holds a block with so many `variables` to its `objective`, a function of v and c.
fn assert_derivatives<B: Block<f64>>(
    new_block: impl Fn() -> B,
    variables: usize,
    c: &[f64],
    objective: impl Fn(&[f64], &[f64]) -> f64,
) {
    let mut block = new_block();
    let v = block.start(c).unwrap();
    assert_eq!(v.len(), variables);
    let model = block.linearise(&v, c).unwrap();
    let (gv, gc) = block.gradient(START, false);
    let gradient = [gv, gc].concat();
    let hessian = DMatrix::from_fn(gradient.len(), gradient.len(), |i, j| {
        match (i.checked_sub(variables), j.checked_sub(variables)) {
            (None, None) => -model.vv[(i, j)],
            (None, Some(n)) => -model.vc[(i, n)],
            (Some(m), None) => -model.vc[(j, m)],
            (Some(m), Some(n)) => -model.cc[(m, n)],
        }
    });
    let slope = |ahead: f64, behind: f64| (ahead - behind) / (2.0 * STEP);
    for (j, &computed) in gradient.iter().enumerate() {
        let (ahead, gradient_ahead) = after_step(new_block(), c, j, STEP, &objective);
        let (behind, gradient_behind) = after_step(new_block(), c, j, -STEP, &objective);
        assert_close(&format!("gradient {j}"), computed, slope(ahead, behind));
        for i in 0..gradient.len() {
            let differenced = slope(gradient_ahead[i], gradient_behind[i]);
            assert_close(&format!("Hessian ({i}, {j})"), hessian[(i, j)], differenced);
        }
    }
}

fn positives(random: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| random.random_range(0.1..0.5)).collect()
}

/// A sector of complex states with unequal priors.
struct Sample {
    grams: Vec<Mat<f64>>,
    range: Range<f64>,
    priors: Vec<f64>,
    c: Vec<f64>,
}

impl Sample {
    /// With a `rank` below `STATES`, each state past it is a combination of the first two.
    fn new(seed: u64, rank: usize, task: Task) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut entry = || {
            Complex64::new(
                random.random_range(-0.5..0.5),
                random.random_range(-0.5..0.5),
            )
        };
        let coordinates = Mat::from_fn(STATES, rank, |j, b| match (j, b) {
            _ if j == b => Complex64::ONE,
            (_, 0 | 1) if j >= rank => entry(),
            _ => Complex64::ZERO,
        });
        let gram = |_| {
            let states = &coordinates * Mat::from_fn(rank, rank, |_, _| entry());
            &states * states.adjoint()
        };
        let grams: Vec<Mat<f64>> = (0..TERMS).map(gram).collect();
        let terms: Vec<_> = (0..TERMS)
            .map(|k| Term {
                column: k,
                weight: 1.0,
                gram: k,
            })
            .collect();
        let range = Range::new(&terms, &grams, &Vec::from_iter(0..STATES), task);
        assert_eq!(range.basis.len(), rank);
        Self {
            grams,
            range,
            priors: positives(&mut random, STATES),
            c: positives(&mut random, TERMS),
        }
    }
}

#[test]
fn dense_minimum_error() {
    for (seed, rank) in SEEDS.flat_map(|seed| [(seed, STATES), (seed, STATES - 1)]) {
        let Sample {
            grams,
            range,
            priors,
            c,
        } = Sample::new(seed, rank, Task::MinError);
        // 2 Tr √(D G D) − Σ v, without the eigenvalues that are only roundoff.
        let objective = |v: &[f64], c: &[f64]| {
            let gram = combine(c.iter().copied().zip(&grams));
            let weighted = scaled(&gram, |i, j| (priors[i] * v[i] * priors[j] * v[j]).sqrt());
            let mut eigenvalues = weighted.symmetric_eigenvalues().as_slice().to_vec();
            eigenvalues.sort_by(|a, b| b.total_cmp(a));
            let root_trace: f64 = eigenvalues[..rank].iter().map(|x| x.sqrt()).sum();
            2.0 * root_trace - v.iter().sum::<f64>()
        };
        assert_derivatives(|| MinError::new(&range, &priors), STATES, &c, objective);
    }
}

#[test]
fn dense_unambiguous() {
    // One dependence among three states leaves the others to be recognised.
    let cases = |seed| [(seed, STATES, STATES), (seed, STATES - 1, STATES - 3)];
    for (seed, rank, recognisable) in SEEDS.flat_map(cases) {
        let Sample {
            range, priors, c, ..
        } = Sample::new(seed, rank, Task::Unambiguous);
        let places = range.identifiable();
        let worth: Vec<f64> = places.iter().map(|&b| priors[range.basis[b]]).collect();
        let objective = |s: &[f64], c: &[f64]| {
            dot(&worth, s) + START * range.slack(c, &places, s).determinant().re.ln()
        };
        assert_derivatives(
            || Unambiguous::new(&range, &priors),
            recognisable,
            &c,
            objective,
        );
    }
}

/// The share of each eigenspace of `dps:3`.
const SHARES: [f64; 4] = [0.125, 0.375, 0.375, 0.125];

/// Holds the block of `dps:3` to an `objective` of v and the masses.
fn assert_spectrum(task: Task, variables: usize, objective: impl Fn(&[f64], &[f64]) -> f64) {
    let symmetry = Modes::Dps(3).symmetry().unwrap();
    let space = Spectrum::<f64>::new(symmetry, task, Accuracy::new(9));
    let terms: Vec<Vec<f64>> = (0..6).map(|n| space.power(n)).collect();
    let masses = |c: &[f64]| space.mix(&c.iter().copied().zip(terms.clone()).collect::<Vec<_>>());
    for seed in SEEDS {
        let c = positives(&mut ChaCha8Rng::seed_from_u64(seed), terms.len());
        let new_block = || SpectrumBlock::new(&space, terms.iter().collect());
        assert_derivatives(new_block, variables, &c, |v, c| objective(v, &masses(c)));
    }
}

#[test]
fn spectrum_minimum_error() {
    assert_spectrum(Task::MinError, 0, |_, masses| {
        let roots = SHARES.iter().zip(masses).map(|(f, mass)| (f * mass).sqrt());
        roots.sum::<f64>().powi(2)
    });
}

#[test]
fn spectrum_unambiguous() {
    assert_spectrum(Task::Unambiguous, 1, |t, masses| {
        let barriers = SHARES
            .iter()
            .zip(masses)
            .map(|(f, mass)| (mass - t[0] * f).ln());
        t[0] + START * barriers.sum::<f64>()
    });
}
