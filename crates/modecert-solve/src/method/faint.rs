//! Light so faint that the vacuum is as good as the best probe, within the asked width.
//!
//! An iteration would meet eigenvalues and slopes that no float resolves. It needs none: the witness of the vacuum
//! holds at every photon number, under a line that is steep but costs nothing at this energy.

use super::blind::{on_vacuum, vacuum};
use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::proofs::{Proofs, behind_loss, line, lower, upper};
use crate::error::Error;
use crate::setting::Case;
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::Setting;
use modecert_model::certificate::UpperRule;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    context.solve_as_it_is::<T, W>(&Faint, &context.case)
}

struct Faint;

impl Core for Faint {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        _: Outlet,
    ) -> Result<Proofs, Error> {
        let answer = space.solve_fixed(space.power(0))?;
        let slope = space.tail(&answer.dual, &space.power(1), 1);
        let (slopes, rule) = match case.setting {
            Setting::Reference(_) => {
                let rule = UpperRule::Reference {
                    sectors: Vec::new(),
                    shared: answer.witness,
                    mirrored: false,
                };
                (vec![slope, T::zero()], rule)
            }
            // A mode may lose any photon, so beyond the vacuum there is only the ceiling, under a line that is as steep.
            Setting::Unequal { .. } => {
                let slope = slope + space.raised_ceiling() + space.raised_ceiling();
                (vec![slope], UpperRule::Idler(vec![answer.witness]))
            }
            // The plan never asks this of a source, whose weights enter no Gram matrix, nor of devices.
            Setting::Channel
            | Setting::Idler(_)
            | Setting::Lossy(_)
            | Setting::Source(_)
            | Setting::Devices => (vec![slope], UpperRule::Channel(answer.witness)),
        };
        let witness = upper(space, line(space, &slopes, vec![0]), rule);
        Ok(Proofs::new(
            lower(
                space,
                vacuum(case),
                on_vacuum(&case.setting, answer.strategy),
            ),
            behind_loss(witness, case.transmittance()),
            answer.value,
        ))
    }
}
