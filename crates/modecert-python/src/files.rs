//! What sets out from a file: verifying, signing and auditing.

use crate::results::{Audit, Finding, Inspected, Proof};
use crate::words::Voice;
use crate::worker::{exception, run};
use modecert::{Claims, Error, Inspection, Signers, SigningKey};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[pyfunction]
pub fn verify(certificate: &[u8], watch: &Bound<PyAny>) -> PyResult<Proof> {
    let certificate = certificate.to_vec();
    run(watch, move |_| modecert::verify(&certificate).map(Proof))
}

#[pyfunction]
pub fn inspect(
    path: PathBuf,
    allowed_signers: Option<PathBuf>,
    watch: &Bound<PyAny>,
) -> PyResult<Inspected> {
    run(watch, |_| {
        let signers = allowed_signers.map(Signers::from_file).transpose()?;
        let inspection = Inspection::of(path, signers.as_ref());
        Ok(Inspected {
            proof: Proof(inspection.accepted()?.clone()),
            signer: inspection
                .signature?
                .map(|signer| (signer.fingerprint, signer.principals)),
            notes: signers
                .map(|signers| signers.notes().into())
                .unwrap_or_default(),
        })
    })
}

/// The signature files, the fingerprint of the key, and its line for an allowed-signers file.
#[pyfunction]
pub fn sign(
    paths: Vec<PathBuf>,
    key: PathBuf,
    passphrase: Py<PyAny>,
    watch: &Bound<PyAny>,
) -> PyResult<(Vec<PathBuf>, String, String)> {
    // The passphrase is asked for on the caller's own thread, where Ctrl-C reaches the prompt.
    let mut raised = None;
    let ask = |path: &Path| {
        let answer = Python::attach(|py| passphrase.call1(py, (path,))?.extract::<String>(py));
        answer.map_err(|error| raised = Some(error)).ok()
    };
    let key = watch.py().detach(|| SigningKey::open(key, ask));
    let key = key.map_err(|error| raised.unwrap_or_else(|| exception(error)))?;
    run(watch, move |progress| {
        Ok((
            key.sign_files(&paths, progress)?,
            key.fingerprint(),
            key.allowed_signers_line("YOUR-NAME"),
        ))
    })
}

#[pyfunction]
pub fn audit(
    path: PathBuf,
    evidence: Option<PathBuf>,
    time_limit: Option<f64>,
    watch: &Bound<PyAny>,
) -> PyResult<Audit> {
    run(watch, move |progress| {
        let mut claims = Claims::from_file(path)?;
        if let Some(seconds) = time_limit {
            let limit = Duration::try_from_secs_f64(seconds)
                .ok()
                .filter(|limit| !limit.is_zero());
            let fault = || {
                Error::Input(format!(
                    "time-limit needs a number of seconds above 0, not {seconds}"
                ))
            };
            claims = claims.time_limit(limit.ok_or_else(fault)?);
        }
        let notes = Voice::Files.say_all(&claims.notes());
        let audit = claims.audit(evidence.as_deref(), progress)?;
        Ok(Audit {
            findings: audit.findings().iter().map(Finding::from).collect(),
            notes,
            text: audit.to_string(),
            markdown: audit.markdown(),
        })
    })
}
