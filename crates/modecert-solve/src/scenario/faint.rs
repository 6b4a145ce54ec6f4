//! Light so faint that the vacuum is as good as the best probe, within the asked width.
//!
//! An iteration would meet eigenvalues and slopes that no float resolves. It needs none: the witness of the vacuum
//! holds at every photon number, under a line that is steep but costs nothing at this energy.

use super::idler::behind_loss;
use super::{line, lower, upper};
use crate::fallback::{on_vacuum, vacuum};
use crate::program::Space;
use crate::{Draft, Error, budget};
use modecert_linalg::Real;
use modecert_model::certificate::UpperRule;
use modecert_model::{Light, Problem, Setting};
use rug::Rational;

/// The draft for the best probe, if so little of it arrives. The source scenario needs none, since its weights enter
/// no Gram matrix.
pub fn draft<T: Real, S: Space<T>>(space: &S, problem: &Problem) -> Result<Option<Draft>, Error> {
    let (setting, Light::Best(nbar)) = (problem.setting(), problem.light()) else {
        return Ok(None);
    };
    let eta = setting.transmittance();
    let arriving = T::exact(&(nbar * eta.unwrap_or(Rational::ONE)).into());
    let allowance: T = space.accuracy().share(budget::FAINT_LIGHT);
    if matches!(setting, Setting::Source(_)) || arriving > allowance {
        return Ok(None);
    }
    let answer = space.solve_fixed(space.power(0))?;
    let slope = space.tail(&answer.dual, &space.power(1), 1);
    if slope * arriving > allowance {
        return Ok(None);
    }
    log::info!("the light is too faint to improve on the vacuum");

    let (slopes, rule) = match setting {
        Setting::Reference(_) => {
            let rule = UpperRule::Reference {
                sectors: Vec::new(),
                shared: answer.witness,
                mirrored: false,
            };
            (vec![slope, T::zero()], rule)
        }
        _ => (vec![slope], UpperRule::Channel(answer.witness)),
    };
    let witness = upper(space, line(space, &slopes, vec![0]), rule);
    let witness = match eta {
        Some(eta) => behind_loss(witness, eta),
        None => witness,
    };
    let strategy = lower(space, vacuum(problem), on_vacuum(setting, answer.strategy));
    Ok(Some(Draft::new(strategy, witness)))
}
