//! The lossy channel with an idler: one sector for each number of lost photons.

mod best;
mod layout;
mod scan;

pub use best::best;

use super::{lower, upper};
use crate::photons::Window;
use crate::program::Space;
use crate::{Draft, Error, budget, round};
use modecert_linalg::{Real, map};
use modecert_model::certificate::{LowerRule, UpperProof, UpperRule, Witness};
use modecert_model::limits;
use rug::Rational;

/// The most photon numbers in a probe. Every sector couples them all, so the work grows with their cube.
const COLUMNS: usize = 700;
/// Chances below this share of the squared margin are left out. Even a witness as large as the inverse of the margin
/// earns far less than the margin from them.
const NEGLIGIBLE_CHANCE: f64 = 0.01;

/// The chances of losing each number of m photons.
fn losses<T: Real>(space: &impl Space<T>, m: u64, loss: &Rational) -> Window<T> {
    let margin = space.accuracy().margin::<T>();
    Window::binomial(m, loss, margin * margin * T::of(NEGLIGIBLE_CHANCE))
}

/// A fixed probe, whose sectors are independent.
pub fn fixed<T: Real, S: Space<T>>(
    space: &S,
    eta: &Rational,
    weights: &[(u64, Rational)],
) -> Result<Draft, Error> {
    let loss = Rational::from(1 - eta);
    limits::at_most(
        "in a lossy channel, a photon number of a probe with several",
        weights.last().map_or(0, |(m, _)| *m),
        COLUMNS as u64,
    )?;
    let mut sectors: Vec<Vec<(T, S::Gram)>> = Vec::new();
    for (m, p) in weights {
        for (lost, chance) in losses(space, *m, &loss).iter() {
            sectors.resize_with(sectors.len().max(lost as usize + 1), Vec::new);
            sectors[lost as usize].push((T::exact(p) * chance, space.power(m - lost)));
        }
    }
    let answers = map(sectors, true, |terms| {
        let mass: T = terms.iter().map(|(weight, _)| *weight).sum();
        (mass > space.accuracy().share(budget::NEGLIGIBLE_LOSS_SECTOR))
            .then(|| space.solve_fixed(space.mix(&terms)))
            .transpose()
    });
    let (mut strategies, mut witnesses) = (Vec::new(), Vec::new());
    for (lost, answer) in (0..).zip(answers) {
        witnesses.push(answer?.map_or(Witness::Ceiling, |answer| {
            strategies.push((lost, answer.strategy));
            answer.witness
        }));
    }
    Ok(Draft::new(
        lower(space, Vec::new(), LowerRule::Idler(strategies)),
        upper(space, None, UpperRule::Idler(witnesses)),
    ))
}

/// A lossless proof at the energy that arrives, as a proof under loss: a photon sent costs η times one received.
pub fn behind_loss(mut proof: UpperProof, eta: &Rational) -> UpperProof {
    if let Some(line) = &mut proof.line {
        line.slope = round::writable_above((line.slope.value() * eta).into());
    }
    proof
}

/// A proof for the `milder` transmittance, as one for η.
pub fn as_milder(proof: UpperProof, eta: &Rational, milder: &Rational) -> UpperProof {
    let mut proof = behind_loss(proof, &(eta / milder).into());
    proof.rule = match proof.rule {
        UpperRule::Idler(sectors) if !sectors.is_empty() => UpperRule::Milder {
            transmittance: milder.clone().into(),
            sectors,
        },
        ceiling => ceiling,
    };
    proof
}
