//! A receiver behind a lossy channel may count the photons first, and then has the problem of a source.

use super::context::{Context, Outcome};
use super::source::Source;
use crate::error::Error;
use crate::setting::Case;
use modecert_linalg::Real;
use modecert_model::Setting;

pub fn run<T: Real, W: Real>(context: &mut Context) -> Result<Outcome, Error> {
    let case = Case {
        setting: Setting::Source(Some(context.case.transmittance().clone())),
        light: context.case.light.clone(),
    };
    context.solve_as_it_is::<T, W>(&Source, &case)
}
