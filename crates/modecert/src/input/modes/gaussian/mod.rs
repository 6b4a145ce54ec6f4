//! Gaussian states from their means and covariances: put into the certificate's convention, and raised to the
//! uncertainty relation where rounding has left them just below it.

mod convention;
mod spelt;

pub use spelt::Spelt;

use super::ValidModes;
use super::places::were;
use crate::error::{Error, Result};
use crate::input::note::Note;
use crate::input::numbers::Source;
use crate::input::rounding::digits::{self, DOUBLE_ERROR};
use crate::input::words::number;
use convention::Convention;
use modecert_check::is_state;
use modecert_linalg::matrix::Mat;
use modecert_linalg::{largest, least_eigenvalue};
use modecert_model::{Fraction, GaussianState, GaussianStates, Modes, Number, limits};
use num_complex::Complex64;
use spelt::SpeltState;

/// The multiples of I that are tried on a covariance are these digits times the powers of ten from this one up to 1.
const LIFT_DIGITS: [u32; 3] = [1, 2, 5];
const LEAST_LIFT: i32 = -40;
/// A covariance that a program has computed errs by so many roundoffs of its largest entry.
const ROUNDOFFS: f64 = 10.0;

/// Reads `gaussian:FILE`.
pub fn read(name: &str, source: &mut Source) -> Result<ValidModes> {
    let path = source.path(name);
    let shown = crate::files::name(&path);
    let modes =
        from_spelt(Spelt::read(&path)?, &shown, source).map_err(|error| error.at(&shown))?;
    source.notes = source.notes.drain(..).map(|note| note.at(&shown)).collect();
    source.files.push(path);
    Ok(modes)
}

/// The states that have come from this `origin`.
pub fn from_spelt(spelt: Spelt, origin: &str, source: &mut Source) -> Result<ValidModes> {
    let size = spelt
        .states
        .first()
        .ok_or_else(|| Error::input("there are no states"))?
        .mean
        .len();
    limits::at_most(
        "the number of Gaussian states",
        spelt.states.len(),
        limits::MODES,
    )?;
    limits::at_most(
        "the number of modes in a Gaussian state",
        size / 2,
        limits::GAUSSIAN_MODES,
    )?;
    if size == 0 || size % 2 == 1 {
        return Err(Error::input(format!(
            "a mean has an x and a p for each mode, but that of state 1 has {size} entries"
        )));
    }
    let convention = Convention::read(spelt.hbar.as_deref(), spelt.order.as_deref(), size / 2)?;
    let in_state = |x: usize| move |error: Error| error.at(format_args!("state {}", x + 1));
    let written = spelt
        .states
        .iter()
        .enumerate()
        .map(|(x, state)| Written::new(state, size).map_err(in_state(x)));
    let written = written.collect::<Result<Vec<_>>>()?;

    let (mut states, mut lifts) = (Vec::new(), Vec::new());
    for (x, state) in written.iter().enumerate() {
        let found = state.stated(&convention).map_err(in_state(x))?;
        let (state, lift) = found.ok_or_else(|| in_state(x)(too_quiet(&written, &convention)))?;
        states.push(state);
        lifts.push(lift);
    }
    let asymmetries: Vec<f64> = written
        .iter()
        .map(|state| state.asymmetry * convention.scale().to_f64())
        .collect();
    source.notes.extend(note(&asymmetries, size, |states, change| {
        format!("{states} symmetric only up to rounding, and the upper triangle was taken; the largest change to an entry is {change:.1e} of the vacuum's variance")
    }));
    source.notes.extend(note(&lifts, size, |states, lift| {
        format!("{states} at the edge of the uncertainty relation, as pure states are, and at most {lift:.0e} of the vacuum's covariance was added to show that it holds; the certificate states the new states")
    }));
    source.origin = Some(format!("{origin}, with {convention}"));
    ValidModes::new(Modes::Gaussian(GaussianStates::new(states)))
}

/// The note on the states whose change is not 0, in words for those states and for the largest change.
fn note(changes: &[f64], size: usize, words: impl Fn(String, f64) -> String) -> Option<Note> {
    let changed = Vec::from_iter((0..changes.len()).filter(|&x| changes[x] > 0.0));
    let most = largest(changes.iter().copied());
    (!changed.is_empty()).then(|| Note::of_change(words(were("state", &changed), most), most, size))
}

fn too_quiet(written: &[Written], convention: &Convention) -> Error {
    let fits = |other: &Convention| written.iter().all(|state| state.is_nearly_valid(other));
    let hint = match convention.others().find(fits) {
        Some(other) => format!("All the states would keep it with {other}; was that meant?"),
        None => "No usual hbar or order would mend that".into(),
    };
    Error::input(format!(
        "the covariance breaks the uncertainty relation, for {convention}. {hint}"
    ))
}

/// One state, in the user's convention.
struct Written {
    mean: Vec<Number>,
    cov: Vec<Vec<Number>>,
    floats: Mat<f64>,
    /// What rounding may have done to each entry of the covariance, and the most by which two that mirror each other differ.
    error: f64,
    asymmetry: f64,
}

impl Written {
    fn new(SpeltState { mean, cov }: &SpeltState, size: usize) -> Result<Self> {
        if mean.len() != size {
            return Err(Error::input(format!(
                "the mean has {} entries, but that of state 1 has {size}",
                mean.len()
            )));
        }
        if cov.len() != size || cov.iter().any(|row| row.len() != size) {
            return Err(Error::input(format!(
                "the mean has {size} entries, so cov needs {size} rows of {size} numbers"
            )));
        }
        let list = |what: &str, texts: &[String]| {
            let entry = |(place, text): (usize, &String)| {
                moderate_real(&format!("{what}, entry {place}"), text)
            };
            (1..).zip(texts).map(entry).collect::<Result<Vec<_>>>()
        };
        let cov = (1..)
            .zip(cov)
            .map(|(i, row)| list(&format!("cov, row {i}"), row));
        let cov = cov.collect::<Result<Vec<_>>>()?;
        let floats = digits::in_doubles(&cov)?;
        let largest_entry = |a: &Mat<f64>| largest(a.iter().map(|z| z.norm()));
        let error =
            digits::printing_error(&cov).max(ROUNDOFFS * DOUBLE_ERROR * largest_entry(&floats));
        let asymmetry = largest_entry(&(&floats - floats.transpose()));
        if asymmetry > 2.0 * error {
            return Err(Error::input(format!(
                "cov must be symmetric, but differs from its transpose by {asymmetry:.1e}"
            )));
        }
        Ok(Self {
            mean: list("mean", mean)?,
            cov,
            floats,
            error,
            asymmetry,
        })
    }

    /// How far rounding may have lowered an eigenvalue, in units of the vacuum's variance.
    fn tolerance(&self, convention: &Convention) -> f64 {
        self.error * self.mean.len() as f64 * convention.scale().to_f64()
    }

    /// Whether V + iΩ is semidefinite up to rounding.
    fn is_nearly_valid(&self, convention: &Convention) -> bool {
        let (places, scale) = (convention.places(), convention.scale().to_f64());
        let entry = |i: usize, j: usize| {
            let omega = if i ^ 1 == j { j as f64 - i as f64 } else { 0.0 };
            Complex64::new(self.floats[(places[i], places[j])].re * scale, omega)
        };
        let least = least_eigenvalue(&Mat::from_fn(places.len(), places.len(), entry));
        least.is_some_and(|least| -least <= self.tolerance(convention))
    }

    /// The state for the certificate, with the least multiple of I that lets the checker show it valid, if rounding
    /// explains that much.
    fn stated(&self, convention: &Convention) -> Result<Option<(GaussianState, f64)>> {
        let places = convention.places();
        let mean = places
            .iter()
            .map(|&i| convention.mean(&self.mean[i]))
            .collect::<Result<Vec<_>>>()?;
        let row = |i: usize| {
            let entry =
                |&j: &usize| convention.variance(&self.cov[places[i].min(j)][places[i].max(j)]);
            places[i..].iter().map(entry).collect::<Result<Vec<_>>>()
        };
        let cov = (0..places.len()).map(row).collect::<Result<Vec<_>>>()?;
        let lifted = |lift: Option<&Fraction>| -> Result<GaussianState> {
            let mut cov = cov.clone();
            for (row, lift) in cov.iter_mut().zip(lift.into_iter().cycle()) {
                row[0] = convention::plus(&row[0], lift)?;
            }
            Ok(GaussianState::Moments {
                mean: mean.clone(),
                cov,
            })
        };
        let is_valid = |state: &GaussianState| {
            state
                .uncertainty()
                .is_some_and(|matrix| is_state(&matrix) == Ok(true))
        };
        let as_written = lifted(None)?;
        if is_valid(&as_written) {
            return Ok(Some((as_written, 0.0)));
        }
        if !self.is_nearly_valid(convention) {
            return Ok(None);
        }
        let lifts = (LEAST_LIFT..0)
            .flat_map(|exponent| LIFT_DIGITS.map(|digit| format!("{digit}e{exponent}").parse()));
        let lifts = lifts.collect::<std::result::Result<Vec<Fraction>, _>>()?;
        let least =
            lifts.partition_point(|lift| !lifted(Some(lift)).is_ok_and(|state| is_valid(&state)));
        lifts
            .get(least)
            .map(|lift| Ok((lifted(Some(lift))?, lift.value().to_f64())))
            .transpose()
    }
}

fn moderate_real(what: &str, text: &str) -> Result<Number> {
    let number = number(what, text)?;
    let value = number
        .enclose(digits::READING_BITS)
        .map_err(|error| Error::from(error).at(what))?;
    if !value.is_real() {
        return Err(Error::input(format!(
            "{what}: quadratures are real, but this is {number:.60}; for complex amplitudes use coherent:FILE"
        )));
    }
    let size = value.re.abs().hi().to_f64();
    limits::at_most(&format!("the size of {what}"), size, limits::PHOTONS as f64)?;
    Ok(number)
}
