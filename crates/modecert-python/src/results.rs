//! The library's results as plain Python values. Each struct becomes a dict, whose keys are the fields of a class in
//! the package.

use crate::words::Voice;
use crate::worker::{exception, run};
use modecert::Verified;
use num_complex::Complex64;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The photons, the weight, and each Fock state with its amplitude.
type ProbeState = (u64, f64, Vec<(Vec<u64>, Complex64)>);

/// A checked certificate, from which the costlier descriptions are computed on demand.
#[pyclass(frozen, module = "modecert._native")]
pub struct Proof(pub Verified);

#[pymethods]
impl Proof {
    /// The bounds exactly, and as floats that are rounded outward.
    fn ends(&self) -> (String, String, (f64, f64)) {
        (
            self.0.lower(),
            self.0.upper(),
            self.0.interval().into_inner(),
        )
    }

    fn certificate(&self) -> &str {
        self.0.certificate()
    }

    fn assumes_valid_modes(&self) -> bool {
        self.0.assumes_valid_modes()
    }

    fn theorem(&self) -> String {
        self.0.theorem()
    }

    fn latex(&self) -> String {
        self.0.latex()
    }

    fn weights(&self) -> Vec<(u64, Option<u64>, f64)> {
        self.0
            .weights()
            .iter()
            .map(|w| (w.photons, w.reference, w.weight))
            .collect()
    }

    fn line(&self) -> Option<(String, String, Option<String>)> {
        self.0
            .line()
            .map(|line| (line.intercept, line.slope, line.reference_slope))
    }

    fn mean_photons(&self) -> Vec<f64> {
        self.0.mean_photons()
    }

    fn probe(&self) -> Option<Vec<ProbeState>> {
        let plain = |state: modecert::ProbeState| (state.photons, state.weight, state.amplitudes);
        Some(self.0.probe()?.into_iter().map(plain).collect())
    }

    fn fock_basis(&self) -> Option<Vec<Vec<u64>>> {
        self.0.receiver().fock_basis()
    }

    fn answers(&self) -> Option<Vec<String>> {
        self.0.receiver().answers()
    }

    fn chances(&self, watch: &Bound<PyAny>) -> PyResult<Option<Vec<Vec<f64>>>> {
        let verified = self.0.clone();
        run(watch, move |_| Ok(verified.receiver().chances()))
    }

    fn measurement(&self, watch: &Bound<PyAny>) -> PyResult<Option<Vec<Vec<Vec<Complex64>>>>> {
        let verified = self.0.clone();
        run(watch, move |_| Ok(verified.receiver().measurement()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<Option<String>> {
        py.detach(|| self.0.save(path)).map_err(exception)
    }
}

#[derive(IntoPyObject)]
pub struct Found {
    proof: Proof,
    why_wide: Option<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
    answers: Option<Vec<String>>,
    baseline: Option<Proof>,
}

impl Found {
    pub fn new(bound: &modecert::Bound, voice: Voice) -> Self {
        Self {
            proof: Proof(bound.verified().clone()),
            why_wide: bound.why_wide().map(|reason| voice.say(reason)),
            notes: voice.say_all(bound.notes()),
            warnings: voice.say_all(bound.warnings()),
            answers: bound.receiver().answers(),
            baseline: None,
        }
    }

    pub fn with_baseline(report: &modecert::Report, voice: Voice) -> Self {
        Self {
            baseline: report
                .coherent_baseline()
                .map(|bound| Proof(bound.verified().clone())),
            ..Self::new(report.bound(), voice)
        }
    }
}

type Edge = Vec<(f64, f64)>;

#[derive(IntoPyObject)]
pub struct Sweep {
    /// Each value with its bound, or else its error.
    points: Vec<(String, Option<Found>, Option<String>)>,
    band: (Edge, Edge),
    failure_band: (Edge, Edge),
    labels: (&'static str, &'static str),
    is_logarithmic: bool,
    caveats: Vec<String>,
}

impl Sweep {
    pub fn new(sweep: &modecert::Sweep, quantity: modecert::Quantity, voice: Voice) -> Self {
        let points = sweep.points().map(|(value, bound)| {
            (
                value,
                bound.ok().map(|bound| Found::new(bound, voice)),
                bound.err().map(|error| voice.say(&error.to_string())),
            )
        });
        Self {
            points: points.collect(),
            band: sweep.band(),
            failure_band: sweep.failure_band(),
            labels: (quantity.label(), sweep.label()),
            is_logarithmic: sweep.is_logarithmic(),
            caveats: voice.say_all(&sweep.caveats()),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Energy {
    lower: Option<String>,
    upper: Option<String>,
    reachable: Option<bool>,
    too_little: Option<Found>,
    enough: Option<Found>,
    why_wide: Option<&'static str>,
    notes: Vec<String>,
    theorem: String,
}

impl Energy {
    pub fn new(energy: &modecert::Energy, voice: Voice) -> Self {
        Self {
            lower: energy.lower(),
            upper: energy.upper(),
            reachable: energy.is_reachable(),
            too_little: energy.too_little().map(|bound| Found::new(bound, voice)),
            enough: energy.enough().map(|bound| Found::new(bound, voice)),
            why_wide: energy.why_wide(),
            notes: voice.say_all(energy.notes()),
            theorem: energy.to_string(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Finding {
    label: String,
    source: String,
    claim: String,
    verdict: &'static str,
    as_expected: bool,
    evidence: Vec<Found>,
}

impl From<&modecert::Finding> for Finding {
    fn from(finding: &modecert::Finding) -> Self {
        Self {
            label: finding.label().into(),
            source: finding.source().into(),
            claim: finding.formula(),
            verdict: finding.outcome().name(),
            as_expected: finding.is_expected(),
            evidence: finding
                .evidence()
                .iter()
                .map(|bound| Found::new(bound, Voice::Files))
                .collect(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Audit {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    pub text: String,
    pub markdown: String,
}

#[derive(IntoPyObject)]
pub struct Inspected {
    pub proof: Proof,
    /// The fingerprint of the key, and the names under which it is allowed.
    pub signer: Option<(String, Option<Vec<String>>)>,
    pub notes: Vec<String>,
}
