//! A certificate that the checker has accepted.

use crate::error::Result;
use crate::receiver::Receiver;
use crate::report::{photons, theorem};
use crate::{files, output};
use modecert_check::{Validity, Verdict};
use modecert_model::certificate::Claim;
use rug::Float;
use rug::float::Round;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

/// A certificate whose claim the checker has accepted. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Verified {
    pub(crate) verdict: Arc<Verdict>,
    file: Arc<str>,
}

/// The weight of one photon number in a probe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weight {
    /// The photons in the signal.
    pub photons: u64,
    /// The photons in a weak reference beam, if there is one.
    pub reference: Option<u64>,
    /// The chance of those numbers.
    pub weight: f64,
}

/// P ≤ intercept + slope·n̄ + reference_slope·n̄_ref, at every energy. Each is an exact decimal or quotient.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The bound with no light.
    pub intercept: String,
    /// The price of a photon.
    pub slope: String,
    /// The price of a photon in a weak reference beam, if there is one.
    pub reference_slope: Option<String>,
}

/// Checks the contents of a certificate file in exact arithmetic.
pub fn verify(certificate: &[u8]) -> Result<Verified> {
    let verdict = modecert_check::verify(certificate)?;
    // An accepted file is JSON, so nothing is lost.
    Ok(Verified::new(
        verdict,
        &String::from_utf8_lossy(certificate),
    ))
}

impl Verified {
    pub(crate) fn new(verdict: Verdict, file: &str) -> Self {
        Self {
            verdict: verdict.into(),
            file: file.into(),
        }
    }

    /// Reads and checks a certificate file. [`Inspection`](crate::Inspection) checks its signature too.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        verify(&files::read(path)?).map_err(|error| error.at(files::name(path)))
    }

    /// The lower bound, as the certificate writes it.
    pub fn lower(&self) -> String {
        self.claim().lower.to_string()
    }

    /// The upper bound, as the certificate writes it.
    pub fn upper(&self) -> String {
        self.claim().upper.to_string()
    }

    /// Both bounds as floats, rounded outward.
    pub fn interval(&self) -> RangeInclusive<f64> {
        let rounded = |value, way| {
            Float::with_val_round(f64::MANTISSA_DIGITS, value, way)
                .0
                .to_f64_round(way)
        };
        let claim = self.claim();
        rounded(claim.lower.value(), Round::Down)..=rounded(claim.upper.value(), Round::Up)
    }

    /// The problem and its bounds, in words.
    pub fn theorem(&self) -> String {
        theorem::words(&self.verdict)
    }

    /// The same as a paragraph of LaTeX, which names the certificate by its hash.
    pub fn latex(&self) -> String {
        theorem::latex(&self.verdict, &self.sha256())
    }

    /// Whether the bounds rest on the assumption that an irrational, singular K is positive semidefinite.
    pub fn assumes_valid_modes(&self) -> bool {
        self.verdict.validity() == Validity::Assumed
    }

    /// The probe that earns the lower bound. Empty if the problem fixes the probe.
    pub fn weights(&self) -> Vec<Weight> {
        let probe = self.verdict.certificate().proof.lower.probe.iter();
        probe
            .map(|w| Weight {
                photons: w.photons,
                reference: w.reference,
                weight: w.weight.value().to_f64(),
            })
            .collect()
    }

    /// The terms of the best probe of the lower bound, for devices and for a lossless channel.
    pub fn probe(&self) -> Option<Vec<crate::ProbeState>> {
        crate::probe::of(&self.verdict)
    }

    /// For Gaussian states and noisy codewords, the mean photon number with which each is sent. Otherwise empty.
    pub fn mean_photons(&self) -> Vec<f64> {
        let states = photons::of(&self.verdict.certificate().problem);
        states.iter().map(|state| state.sent).collect()
    }

    /// The bound at every other energy, if the proof gives one.
    pub fn line(&self) -> Option<Line> {
        let line = self.verdict.certificate().proof.upper.line.as_ref()?;
        Some(Line {
            intercept: line.intercept.to_string(),
            slope: line.slope.to_string(),
            reference_slope: line.reference_slope.as_ref().map(ToString::to_string),
        })
    }

    /// The receiver that earns the lower bound.
    pub fn receiver(&self) -> Receiver<'_> {
        Receiver::new(
            &self.verdict,
            self.verdict
                .certificate()
                .problem
                .statement()
                .labels
                .as_deref(),
        )
    }

    /// The text of the certificate file.
    pub fn certificate(&self) -> &str {
        &self.file
    }

    /// The hash of that text, in hexadecimal.
    pub fn sha256(&self) -> String {
        files::sha256(self.file.as_bytes())
    }

    /// Writes the certificate, whole or not at all. Gives a note if a signature beside it is now out of date.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<String>> {
        let (path, bytes) = (path.as_ref(), self.file.as_bytes());
        let signature = files::signature_of(path);
        let is_signed = path.is_file() && signature.exists();
        let outdates = is_signed && !files::read(path).is_ok_and(|earlier| earlier == bytes);
        output::write(path, bytes)?;
        Ok(outdates.then(|| {
            format!(
                "{} signs an earlier certificate; sign the new one",
                files::name(&signature)
            )
        }))
    }

    fn claim(&self) -> &Claim {
        &self.verdict.certificate().claim
    }
}
