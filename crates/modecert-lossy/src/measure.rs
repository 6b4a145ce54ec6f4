//! The best measurement for a fixed probe, in the form that an exact checker takes.

use modecert_linalg::decompose::eigen;
use modecert_linalg::matrix::real_dot;
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::ascent::Effort;
use crate::channel::INPUT_TOLERANCE;
use crate::error::require;
use crate::loss::Loss;
use crate::matrix::Matrix;
use crate::sectors::{Sectors, grams};
use crate::{Channel, Error, helstrom, polar};

const EFFORT: Effort = Effort {
    tolerance: 1e-13,
    evaluations: 600,
    work: 200_000_000,
};
/// A vector that earns less than this is dropped.
const NEGLIGIBLE: f64 = 1e-13;
/// The least relative amount by which the vectors are shortened.
const MARGIN: f64 = 1e-12;

/// Vectors m_a = Σ C_(nN+i),a |n_i⟩ with Σ |m_a⟩⟨m_a| ⪯ I, each with the guess that it stands for.
#[derive(Debug, Clone, PartialEq)]
pub struct Measurement {
    /// The matrix C, with N(M+1) rows and a column for each vector.
    ///
    /// I − C†ΓC is positive definite, for Γ = ⊕ K^n. It stays so when C is rounded to 60 fractional
    /// bits and K is replaced by exact overlaps within 4·2⁻⁵² of the given ones.
    pub vectors: DMatrix<Complex64>,
    /// The mode guessed on each column, in rising order.
    pub outcomes: Vec<usize>,
    /// Σ_j q_j Σ_(a labelled j) Σ_l |(C†Γφ_jl)_a|², the success probability of these vectors.
    pub value: f64,
}

/// The best minimum-error measurement for the probe with amplitudes c_0, …, c_M.
///
/// The margin costs about 10⁻¹² of the value, and up to 10⁻⁷ if an eigenvalue of some K^n is neither
/// zero nor well above rounding. If every prior is zero there are no vectors.
///
/// # Errors
///
/// If the channel is invalid, the amplitudes do not have norm 1, N(M+1) exceeds
/// [`MAX_DIMENSION`](crate::MAX_DIMENSION), or a decomposition fails.
pub fn measure(channel: &Channel, amplitudes: &[Complex64]) -> Result<Measurement, Error> {
    let normalised = (real_dot(amplitudes, amplitudes) - 1.0).abs() <= INPUT_TOLERANCE;
    require(normalised, "the amplitudes must have norm 1")?;
    let cutoff = amplitudes.len() - 1;
    channel.validate(cutoff)?;
    let sectors = Sectors::new(channel, cutoff)?;
    let phi = Loss::new(channel.transmittance, cutoff).split(amplitudes);
    let blocks = match channel.modes() {
        2 => helstrom::vectors(&sectors, &phi)?,
        _ => polar::vectors(&sectors, &phi, EFFORT)?,
    };
    let (useful, outcomes) = prune(&sectors, &phi, &blocks)?;
    let vectors = with_margin(&sectors, &useful)?;
    let value = value(channel, &phi, &vectors, &outcomes);
    Ok(Measurement {
        vectors,
        outcomes,
        value,
    })
}

/// Rotates each outcome's block so that the fewest vectors earn its value, and keeps those.
fn prune(sectors: &Sectors, phi: &Matrix, blocks: &Matrix) -> Result<(Matrix, Vec<usize>), Error> {
    let width = blocks.ncols() / sectors.modes();
    let hits = phi.ad_mul(&sectors.project(blocks));
    let (mut entries, mut outcomes) = (Vec::new(), Vec::new());
    for j in 0..sectors.modes() {
        let hits = hits.columns(j * width, width);
        let earnings = eigen(&hits.ad_mul(&hits))?;
        for (&earned, u) in earnings
            .eigenvalues
            .iter()
            .zip(earnings.eigenvectors.column_iter())
        {
            if earned > NEGLIGIBLE {
                entries.extend((blocks.columns(j * width, width) * u).iter());
                outcomes.push(j);
            }
        }
    }
    Ok((
        Matrix::from_vec(blocks.nrows(), outcomes.len(), entries),
        outcomes,
    ))
}

/// C, for vectors in orthonormal coordinates.
fn with_margin(sectors: &Sectors, vectors: &Matrix) -> Result<Matrix, Error> {
    let c = sectors.coefficients(vectors);
    if c.is_empty() {
        return Ok(c);
    }
    let norm = eigen(&vectors.ad_mul(vectors))?.eigenvalues.max().sqrt();
    // A nearly singular K^n makes C large. Its rounding errors, unlike C itself, also point along
    // the large eigenvectors of Γ, where they are stretched by up to √N.
    let rounding = 2.0 * f64::EPSILON * c.norm() * (sectors.modes() as f64).sqrt();
    Ok(c.unscale(norm + MARGIN + rounding))
}

/// The value, from C and Γ as the checker will compute it.
fn value(channel: &Channel, phi: &Matrix, c: &Matrix, outcomes: &[usize]) -> f64 {
    let modes = channel.modes();
    let mut overlaps = Matrix::zeros(phi.nrows(), outcomes.len());
    for (n, gram) in grams(channel, phi.nrows() - 1).enumerate() {
        for (a, &j) in outcomes.iter().enumerate() {
            overlaps[(n, a)] = gram.column(j).dotc(&c.column(a).rows(n * modes, modes));
        }
    }
    let hits = phi.ad_mul(&overlaps);
    outcomes
        .iter()
        .zip(hits.column_iter())
        .map(|(&j, hit)| channel.priors[j] * hit.norm_squared())
        .sum()
}
