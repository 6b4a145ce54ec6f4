//! A receiver behind a lossy channel may count the photons first. With one loss it then has the problem of a source.

use super::context::{Context, Outcome};
use super::core::{Core, Outlet};
use super::idler::{MOST_FOCK_PHOTONS, fixed};
use super::proofs::Proofs;
use super::source::Source;
use crate::error::Error;
use crate::setting::{Case, Sorting};
use crate::space::Space;
use modecert_linalg::Real;
use modecert_model::certificate::Weight;
use modecert_model::{Light, Setting};
use rug::Rational;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let mut case = context.case.clone();
    if case.setting.transmittances().is_none() {
        case.setting = Setting::Source(Some(case.transmittance().clone()));
        return context.solve_as_it_is::<T, W>(&Source, &case);
    }
    let mut probe = Vec::new();
    if case.is_free() {
        let photons = (case.nbar().to_f64() as u64).min(MOST_FOCK_PHOTONS);
        case.light = Light::Fixed(vec![(photons, 1.into())]);
        probe.push(Weight {
            photons,
            reference: None,
            weight: Rational::from(1).into(),
        });
    }
    let restate = |mut proofs: Proofs| {
        proofs.lower.probe.clone_from(&probe);
        proofs
    };
    Ok(Outcome::of(&context.solve(
        &mut context.space::<T, W>(&case)?,
        &Counted,
        &case,
        &restate,
    )?))
}

/// Where the losses differ, for a fixed probe or the Fock state that keeps to the limit.
struct Counted;

impl Core for Counted {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        _: Outlet,
    ) -> Result<Proofs, Error> {
        fixed(space, case, Sorting::Counted)
    }
}
