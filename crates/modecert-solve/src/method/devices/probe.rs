//! The states among which a probe chooses, and the exact probe that they become.

use super::Search;
use super::levels::Levels;
use crate::method::proofs::{bits_for, lower};
use crate::program::{Column, Program, Term};
use crate::space::Space;
use crate::space::game::GameSpace;
use crate::{Error, budget, round};
use modecert_linalg::Real;
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::{Mat, adjoint, combine, converted, product, scaled};
use modecert_model::certificate::{LowerProof, LowerRule, Strategy, Weight};
use modecert_model::{Fraction, Gaussian, Matrix, limits};
use rug::{Integer, Rational};

/// A Gram matrix from doubles is moved this far towards I, which makes it definite.
const NOISE: f64 = 8.0 * f64::EPSILON;
/// The largest level whose even mixture is among the first states.
const LARGEST_MIXTURE: usize = 64;
/// The fractional bits of a state's amplitudes, and the leading bits of the root of its weight.
const AMPLITUDE_BITS: u32 = 48;
/// The bits of an exact Gram matrix beyond those of the wide floats.
const GUARD_BITS: u32 = 64;

/// The state VV† of so many photons.
#[derive(Clone, Debug)]
pub struct State {
    pub photons: u64,
    vectors: Mat<f64>,
    /// What it leaves behind the devices.
    pub gram: Mat<f64>,
}

impl State {
    pub fn new(levels: &Levels, photons: u64, vectors: Mat<f64>) -> Self {
        let noise = if photons == 0 { 0.0 } else { NOISE };
        let gram = scaled(&levels.gram(&vectors, photons), |i, j| {
            if i == j { 1.0 } else { 1.0 - noise }
        });
        Self {
            photons,
            vectors,
            gram,
        }
    }
}

/// The vacuum, and the even mixture of each photon number until the devices are independent. With N − 1 photons they are.
pub fn first_states<T: Real, W: Real>(
    space: &GameSpace<T, W>,
    levels: &mut Levels,
) -> Result<Vec<State>, Error> {
    let mut states: Vec<State> = Vec::new();
    for photons in 0..(space.size().isqrt() as u64).min(levels.most + 1) {
        let order = levels.order(photons);
        let share = 1.0 / states.len() as f64;
        if order > LARGEST_MIXTURE
            || (photons > 1
                && space.is_spread(&converted(&combine(
                    states.iter().map(|state| (share, &state.gram)),
                ))))
        {
            break;
        }
        levels.reach(photons)?;
        states.push(State::new(
            levels,
            photons,
            Mat::identity(order, order).unscale((order as f64).sqrt()),
        ));
    }
    Ok(states)
}

/// One sector, with a weight for each photon number and Gram matrix. The first is the vacuum.
pub fn program<T: Real, W: Real>(
    columns: impl Iterator<Item = (u64, Mat<W>)>,
    nbar: &Rational,
) -> Program<T, Mat<W>> {
    let (columns, grams): (Vec<_>, Vec<_>) = columns
        .map(|(photons, gram)| {
            (
                Column {
                    costs: [photons, 0],
                    bonus: T::zero(),
                },
                gram,
            )
        })
        .unzip();
    let terms = (0..grams.len()).map(|column| Term {
        column,
        weight: T::one(),
        gram: column,
    });
    Program {
        sectors: vec![terms.collect()],
        grams,
        columns,
        limits: vec![T::exact(nbar)],
        budget: None,
        earlier: Default::default(),
    }
}

impl<T: Real, W: Real> Search<'_, T, W> {
    /// The proof for a probe near the one with these `weights`. Its states are rounded, so it is solved once more, on their
    /// exact Gram matrices.
    pub(super) fn lower_proof(&self, weights: &[f64]) -> Result<LowerProof, Error> {
        let (states, accuracy) = (self.principal_states(weights), self.space.accuracy());
        let top = states.last().map_or(0, |(photons, _)| *photons);
        let borrowed = states.iter().map(|(photons, vectors)| (*photons, vectors));
        let bits = self.levels.precision(W::BITS + GUARD_BITS, top);
        let grams = self.devices.grams(
            &self.chosen,
            borrowed,
            bits,
            modecert_linalg::stop::checkpoint,
        )?;
        let grams = grams.collect::<Result<Vec<_>, _>>()?;
        let columns = states
            .iter()
            .zip(&grams)
            .map(|((photons, _), gram)| (*photons, round::floats(&gram.centre)));
        let program = program(columns, &self.nbar);
        let costs = program.costs();
        let solved = self.solve(program)?;

        // A second cost tells the states of one photon number apart, and has no limit.
        let costs = Vec::from_iter(
            (0..)
                .zip(costs)
                .map(|(place, [photons, _])| [photons, place]),
        );
        let unlimited = Rational::from(costs.len());
        let exact = accuracy.probe(&costs, &solved.weights, &[self.nbar.clone(), unlimited]);
        let (mut probe, mut matrices) = (Vec::new(), Vec::new());
        for level in exact.chunk_by(|a, b| a.photons == b.photons) {
            let total: Rational = level.iter().map(|w| w.weight.value()).sum();
            let part = |w: &Weight| {
                (
                    Rational::from(w.weight.value() / &total),
                    &states[w.reference.unwrap_or(0) as usize].1,
                )
            };
            matrices.push(mixture(&Vec::from_iter(level.iter().map(part))));
            probe.push(Weight {
                photons: level[0].photons,
                reference: None,
                weight: Fraction::from(total),
            });
        }
        let good_bits = bits_for(&self.space, &solved.strategy).max(limits::LEAST_PRECISION)
            + drift(&solved.strategy);
        let mut proof = lower(
            &self.space,
            probe,
            LowerRule::Devices {
                states: matrices,
                strategy: solved.strategy,
            },
        );
        proof.precision = self.levels.precision(good_bits, top);
        Ok(proof)
    }

    /// The first states, and the eigenvectors of what the others give each photon number, by rising photon number.
    fn principal_states(&self, weights: &[f64]) -> Vec<(u64, Matrix)> {
        let least =
            self.space.accuracy().share::<f64>(budget::UNUSED_WEIGHT) * self.nbar.to_f64().min(1.0);
        let first = &self.states[..self.first];
        let mut states = Vec::from_iter(first.iter().map(|state| {
            let order = state.vectors.nrows();
            (
                state.photons,
                Matrix::hermitian(order, 0, |i, j| Gaussian::real(u8::from(i == j).into())),
            )
        }));
        let mut found = Vec::from_iter(self.states.iter().zip(weights).skip(self.first));
        found.sort_by_key(|(state, _)| state.photons);
        for level in found.chunk_by(|a, b| a.0.photons == b.0.photons) {
            let squares = Vec::from_iter(
                level
                    .iter()
                    .map(|(state, _)| product(&state.vectors, &adjoint(&state.vectors))),
            );
            let Ok(block) = eigen(&combine(
                level.iter().map(|(_, weight)| **weight).zip(&squares),
            )) else {
                continue;
            };
            let used = (0..block.eigenvalues.len()).filter(|&k| block.eigenvalues[k] > least);
            states.extend(used.map(|k| {
                (
                    level[0].0.photons,
                    round::matrix(
                        &block.eigenvectors.columns(k, 1).into_owned(),
                        AMPLITUDE_BITS,
                    ),
                )
            }));
        }
        states.sort_by_key(|(photons, _)| *photons);
        states
    }
}

/// The bits by which the test of forbidden answers magnifies an error.
fn drift(strategy: &Strategy) -> u32 {
    if let Strategy::Answers(answers) = strategy {
        answers.drift.map_or(0, |bits| 2 * bits)
    } else {
        0
    }
}

/// The V of a mixture of states, each with its share. Each is multiplied exactly, so that only its share is rounded.
fn mixture(parts: &[(Rational, &Matrix)]) -> Matrix {
    if let [(_, only)] = parts {
        return (*only).clone();
    }
    let trace = |vectors: &Matrix| Gaussian::dot(vectors.entries(), vectors.entries()).re;
    let squares = Vec::from_iter(
        parts
            .iter()
            .map(|(share, vectors)| Rational::from(share / trace(vectors))),
    );
    let least = squares.iter().min().cloned().unwrap_or(1.into());
    let root = |square: &Rational| {
        (Rational::from(square / &least) << (2 * AMPLITUDE_BITS))
            .floor()
            .into_numer_denom()
            .0
            .sqrt()
    };
    let factors: Vec<Integer> = squares.iter().map(root).collect();
    let columns = Vec::from_iter(
        parts
            .iter()
            .zip(&factors)
            .flat_map(|((_, vectors), factor)| {
                (0..vectors.shape().1).map(move |k| (*vectors, k, factor))
            }),
    );
    let entry = |m: usize, column: usize| {
        let (vectors, k, factor) = columns[column];
        vectors[(m, k)].times(&Gaussian::real(factor.clone()))
    };
    // The checker divides by the trace, so the scale only keeps the entries within the range of floats.
    let scale = (0..columns.len())
        .map(|column| columns[column].2.significant_bits() + columns[column].0.scale())
        .max();
    Matrix::from_fn(
        (parts[0].1.shape().0, columns.len()),
        scale.unwrap_or(0),
        entry,
    )
}
