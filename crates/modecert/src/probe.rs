//! The probe of a lower bound, as a user sees it.

use modecert_check::Verdict;
use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::{Mat, adjoint, product};
use modecert_model::certificate::{LowerRule, Weight};
use modecert_model::{Level, Matrix, Setting};
use num_complex::Complex64;
use rug::{Integer, Rational};

/// An eigenvalue below this share of its block is roundoff.
const ROUNDOFF: f64 = 1e-14;
/// The first amplitude that is within this of the largest is made real, so that a tie does not decide.
const NEAR_LARGEST: f64 = 0.999;

/// One term √weight·|state⟩|k⟩ of a probe, whose idler states |k⟩ are orthonormal. Its figures are floats that describe
/// the proof.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeState {
    /// The photons in all input modes together.
    pub photons: u64,
    /// The weight.
    pub weight: f64,
    /// The photons in each input mode, with the amplitude of that Fock state.
    pub amplitudes: Vec<(Vec<u64>, Complex64)>,
}

/// The terms by rising photon number and falling weight, for the best probe of devices or of a lossless channel.
pub(crate) fn of(verdict: &Verdict) -> Option<Vec<ProbeState>> {
    let (problem, proof) = (
        &verdict.certificate().problem,
        &verdict.certificate().proof.lower,
    );
    if let (Some(devices), LowerRule::Devices { states, .. }) =
        (problem.statement().modes.devices(), &proof.rule)
    {
        let levels = proof
            .probe
            .iter()
            .zip(states)
            .map(|(weight, vectors)| eigenstates(devices.inputs(), weight, vectors));
        return Some(levels.collect::<Option<Vec<_>>>()?.concat());
    }
    let in_one_mode = |w: &Weight| ProbeState {
        photons: w.photons,
        weight: w.weight.value().to_f64(),
        amplitudes: vec![(vec![w.photons], 1.0.into())],
    };
    (*problem.setting() == Setting::Channel && !proof.probe.is_empty())
        .then(|| proof.probe.iter().map(in_one_mode).collect())
}

fn eigenstates(inputs: usize, weight: &Weight, vectors: &Matrix) -> Option<Vec<ProbeState>> {
    let level = Level::new(inputs, weight.photons).ok()?;
    let bits = vectors
        .entries()
        .iter()
        .map(|z| z.modulus().significant_bits())
        .max()?;
    let part = |units: &Integer| (Rational::from(units) >> bits).to_f64();
    let (rows, columns) = vectors.shape();
    let vectors = Mat::from_fn(rows, columns, |m, k| {
        Complex64::new(part(&vectors[(m, k)].re), part(&vectors[(m, k)].im))
    })
    .normalize();
    let block = eigen(&product(&vectors, &adjoint(&vectors))).ok()?;
    let state = |k: usize| {
        let column = block.eigenvectors.column(k);
        let largest = column.iter().map(|z| z.norm()).fold(0.0, f64::max);
        let first = column
            .iter()
            .find(|z| z.norm() >= largest * NEAR_LARGEST)
            .copied()
            .unwrap_or(1.0.into());
        let amplitudes = column.iter().map(|z| z * first.conj() / first.norm());
        ProbeState {
            photons: weight.photons,
            weight: weight.weight.value().to_f64() * block.eigenvalues[k],
            amplitudes: level.occupations.iter().cloned().zip(amplitudes).collect(),
        }
    };
    Some(
        (0..rows)
            .rev()
            .filter(|&k| block.eigenvalues[k] > ROUNDOFF)
            .map(state)
            .collect(),
    )
}
