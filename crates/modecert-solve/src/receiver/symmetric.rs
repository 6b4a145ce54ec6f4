//! The chances of the best measurements of symmetric states.

use super::{Content, sectors};
use crate::budget::Accuracy;
use crate::space::Space;
use crate::space::spectrum::Spectrum;
use modecert_model::certificate::LowerProof;
use modecert_model::{Modes, Problem, Task};
use nalgebra::DMatrix;
use num_complex::Complex64;
use std::f64::consts::TAU;

pub fn chances(problem: &Problem, proof: &LowerProof, count: usize) -> DMatrix<f64> {
    let (modes, mut table) = (&problem.statement().modes, DMatrix::zeros(count, count));
    let Some((symmetry, task)) = modes.symmetry().zip(problem.plain_task()) else {
        return table;
    };
    let space = Spectrum::<f64>::new(symmetry, task, Accuracy::new(0));
    let entries: Vec<Vec<Complex64>> = (0..count).map(|shift| projectors(modes, shift)).collect();
    for sector in sectors::<f64>(problem, proof) {
        let masses = |(weight, content): &(f64, Content)| (*weight, content.gram(&space));
        let masses = space.mix(&sector.terms.iter().map(masses).collect::<Vec<_>>());
        let eigenvalues: Vec<f64> = masses
            .iter()
            .zip(&entries[0])
            .map(|(mass, share)| mass / share.re)
            .collect();
        // The square-root measurement has the overlaps √G, and the unambiguous one the least eigenvalue.
        let chance = |shift: usize| match task {
            Task::MinError => entries[shift]
                .iter()
                .zip(&eigenvalues)
                .map(|(entry, value)| entry * value.sqrt())
                .sum::<Complex64>()
                .norm_sqr(),
            Task::Unambiguous if shift == 0 => eigenvalues.iter().copied().fold(1.0, f64::min),
            Task::Unambiguous => 0.0,
        };
        let by_shift: Vec<f64> = (0..count).map(chance).collect();
        let shift = |x: usize, a: usize| {
            if matches!(modes, Modes::Psk(_)) {
                (a + count - x) % count
            } else {
                a ^ x
            }
        };
        table += DMatrix::from_fn(count, count, |x, a| by_shift[shift(x, a)] * sector.share);
    }
    table
}

/// The entry of each eigenspace's projector between mode 0 and this one.
fn projectors(modes: &Modes, mode: usize) -> Vec<Complex64> {
    match *modes {
        Modes::Psk(count) => {
            let entry = |space: u32| {
                Complex64::cis(TAU * f64::from(space) * mode as f64 / f64::from(count))
            };
            (0..count)
                .map(|space| entry(space) / f64::from(count))
                .collect()
        }
        // The coefficients of Π (1 ± t)/2 over the pulses, with a minus where the two signs differ.
        Modes::Dps(length) => (0..length).fold(vec![Complex64::ONE], |product, pulse| {
            let sign = if (mode >> pulse).count_ones() % 2 == 1 {
                -1.0
            } else {
                1.0
            };
            let at = |degree: Option<usize>| {
                degree
                    .and_then(|degree| product.get(degree))
                    .copied()
                    .unwrap_or_default()
            };
            (0..=product.len())
                .map(|degree| (at(Some(degree)) + at(degree.checked_sub(1)) * sign) / 2.0)
                .collect()
        }),
        _ => Vec::new(),
    }
}
