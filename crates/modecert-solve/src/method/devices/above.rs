//! The bounds from above: the ceiling, and the line of a witness.

use super::probe::{State, program};
use super::scan::Scan;
use super::{Search, Solved};
use crate::budget::{self, Accuracy};
use crate::envelope::{chord, highest};
use crate::error::Error;
use crate::method::proofs::saturated;
use crate::space::Space;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, converted};
use modecert_model::certificate::{Line, UpperProof, UpperRule, Witness};
use modecert_model::{Fraction, Matrix};
use rug::Rational;

/// A round tests the photon numbers up to twice the highest of its states, and so many more.
const BEYOND: u64 = 2;
/// Where the tail holds the line up, so many more rounds may lower it, until it can fall by only this share of the width.
const TAIL_ROUNDS: usize = 12;
const TAIL_GAP: f64 = 0.1;
/// The significant digits of a norm, as an accuracy.
const NORM_DIGITS: Accuracy = Accuracy::new(9);

/// A proof from above, and about what it proves.
pub struct Above {
    pub proof: UpperProof,
    pub value: f64,
}

impl<T: Real, W: Real> Search<'_, T, W> {
    /// Tests photon numbers until the tail lies below the line. Far beyond the states, it goes on only while the line stays
    /// below a `mark`.
    pub(super) fn test(&mut self, scan: &mut Scan, mark: f64) -> Result<(), Error> {
        let near = 2 * self
            .states
            .iter()
            .map(|state| state.photons)
            .max()
            .unwrap_or(0)
            + BEYOND;
        let slack: f64 = self.space.accuracy().share(budget::LINE_SLACK);
        while scan.cutoff() < self.levels.most {
            let so_far = scan.so_far().value;
            if scan.with_tail(&self.levels).value <= so_far + slack
                || (scan.cutoff() >= near && so_far > mark)
            {
                break;
            }
            scan.extend(&mut self.levels)?;
        }
        Ok(())
    }

    /// The flat line at the ceiling of a price, and the offset of that price.
    pub(super) fn ceiling(&self, multiplier: Option<Fraction>) -> (Above, Rational) {
        let priced = self
            .space
            .game()
            .priced(multiplier.as_ref().map_or(Rational::ZERO, Fraction::value));
        let value = priced.game.best_rewards().iter().sum::<Rational>() - &priced.offset;
        let proof = UpperProof {
            multiplier,
            ..saturated(&self.space, 1, UpperRule::Channel(Witness::Ceiling))
        };
        (
            Above {
                proof,
                value: value.to_f64(),
            },
            priced.offset,
        )
    }

    /// The line of a scan, which stands a margin clear of what it must lie above.
    pub(super) fn line(
        &self,
        scan: &Scan,
        witness: &Matrix,
        multiplier: Option<Fraction>,
    ) -> Above {
        let (accuracy, high) = (self.space.accuracy(), scan.with_tail(&self.levels));
        let margin: f64 = accuracy.margin();
        let mut rungs = vec![0, scan.cutoff()];
        rungs.dedup();
        let line = Line {
            intercept: accuracy.decimal(high.value - high.slope * self.nbar.to_f64() + margin),
            slope: accuracy.decimal(high.slope * (1.0 + margin)),
            reference_slope: None,
            rungs,
        };
        let norms = scan
            .norms()
            .iter()
            .map(|&norm| NORM_DIGITS.decimal(norm))
            .collect();
        let proof = UpperProof {
            precision: self
                .levels
                .witness_precision(witness.scale(), scan.cutoff()),
            basis: self.space.basis(),
            line: Some(line),
            multiplier,
            rule: UpperRule::Devices {
                witness: witness.clone(),
                norms,
            },
        };
        Above {
            proof,
            value: high.value,
        }
    }

    /// A bound below the `best` so far, if one is found. The witness of the states alone may have a huge tail, so here the
    /// program can also send what the checker's tail assumes.
    pub(super) fn with_tail_in_view(&mut self, on_states: &Solved, best: f64) -> Option<Above> {
        let (beyond, nbar) = (self.levels.most + 1, self.nbar.to_f64());
        let mut columns = Vec::from_iter(
            self.states
                .iter()
                .map(|state| (state.photons, state.gram.clone())),
        );
        columns.push((beyond, Mat::identity(self.chosen.len(), self.chosen.len())));
        let mut found: Option<Above> = None;
        for _ in 0..TAIL_ROUNDS {
            let own = columns
                .iter()
                .map(|(photons, gram)| (*photons, converted(gram)));
            let Ok(Solved {
                witness: Witness::Matrix(y),
                multiplier,
                value,
                ..
            }) = self.solve(program(own, &self.nbar))
            else {
                break;
            };
            let mut scan = Scan::new(&self.levels, &y, &self.ceiling(multiplier.clone()).1, nbar);
            while scan.cutoff() < self.levels.most {
                scan.extend(&mut self.levels).ok()?;
            }
            let line = self.line(&scan, &y, multiplier);
            log::info!(
                "devices: with the tail in view, the bound is {:.12}",
                line.value
            );
            let lowest = found.as_ref().map_or(best, |above| above.value);
            let is_near = lowest.min(line.value) - value < TAIL_GAP * (value - on_states.value);
            found = if line.value < lowest {
                Some(line)
            } else {
                found
            };
            if is_near {
                break;
            }
            let known = highest(
                columns
                    .iter()
                    .map(|(photons, gram)| (*photons, scan.earn(gram)))
                    .collect(),
            );
            let new = scan
                .undercharged(&self.levels, &chord(&known, nbar))
                .into_iter();
            columns.extend(new.map(|(photons, vectors)| {
                (photons, State::new(&self.levels, photons, vectors).gram)
            }));
            columns.extend(
                scan.tail_matrices(&self.levels, beyond)
                    .map(|gram| (beyond, gram)),
            );
        }
        found
    }
}
