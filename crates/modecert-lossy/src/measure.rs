//! The best measurement for a fixed probe, in the form that an exact checker takes.

use modecert_linalg::decompose::{eigen, polar_factor};
use modecert_linalg::matrix::{beside, product, real_dot};
use modecert_linalg::stop::checkpoint;
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::allowance::{EXPENDABLE, affordable};
use crate::arrangement::{Arrangement, prizes};
use crate::ascent::Effort;
use crate::channel::INPUT_TOLERANCE;
use crate::error::require;
use crate::loss::Loss;
use crate::matrix::Matrix;
use crate::sectors::{Sectors, grams};
use crate::work::{self, Meter};
use crate::{Channel, Error, helstrom, polar};

const EFFORT: Effort = Effort {
    tolerance: 1e-13,
    evaluations: 600,
    work: 700_000_000,
};
/// A vector that earns less than this is dropped.
const NEGLIGIBLE: f64 = 1e-13;
/// The least relative amount by which the vectors are shortened.
const MARGIN: f64 = 1e-12;

/// Vectors m_a = Σ C_(nN+i),a |n_i⟩ with Σ |m_a⟩⟨m_a| ⪯ I, each with the answer that it stands for.
#[derive(Debug, Clone, PartialEq)]
pub struct Measurement {
    /// The matrix C, with N(M+1) rows and a column for each vector. Neither number exceeds
    /// [`MAX_DIMENSION`](crate::MAX_DIMENSION).
    ///
    /// I − C†ΓC is positive definite, for Γ = ⊕ K^n. It stays so when C is rounded to 56 fractional
    /// bits and K is replaced by exact overlaps within 4·2⁻⁵² of the given ones.
    pub vectors: DMatrix<Complex64>,
    /// The answer given on each column, in rising order.
    pub outcomes: Vec<usize>,
    /// Σ_a Σ_j W_(j, outcome of a) Σ_l |(C†Γφ_jl)_a|², the mean reward of these vectors.
    pub value: f64,
}

/// The best measurement for the probe with amplitudes c_0, …, c_M.
///
/// The margin costs about 10⁻¹² of the value, and up to 10⁻⁷ if an eigenvalue of some K^n is neither
/// zero nor well above rounding. If every reward is zero there are no vectors. With more than
/// two answers the measurement is found by a climb of bounded work, which a large table can cut short.
///
/// Where checking would be slow, the vectors that earn least are left out: up to 10⁻⁹ of the value
/// in all, and more only if the checker's allowance of work demands it.
///
/// # Errors
///
/// If the channel is invalid, the amplitudes do not have norm 1, the cutoff is out of reach, there
/// are too many answers, or a decomposition fails.
pub fn measure(channel: &Channel, amplitudes: &[Complex64]) -> Result<Measurement, Error> {
    let normalised = (real_dot(amplitudes, amplitudes) - 1.0).abs() <= INPUT_TOLERANCE;
    require(normalised, "the amplitudes must have norm 1")?;
    channel.validate(amplitudes.len() - 1)?;
    metered(channel, amplitudes, &Meter::default())
}

/// [`measure`], for valid arguments.
pub(crate) fn metered(
    channel: &Channel,
    amplitudes: &[Complex64],
    meter: &Meter,
) -> Result<Measurement, Error> {
    let cutoff = amplitudes.len() - 1;
    let sectors = Sectors::new(channel, cutoff, meter)?;
    let phi = Loss::new(channel.transmittance, cutoff).split(amplitudes);
    let (mut vectors, mut answers) = match channel.answers() {
        2 => helstrom::vectors(&sectors, &phi, meter)?,
        _ => polar::vectors(&sectors, &phi, EFFORT, meter)?,
    };
    // The least rewards are earned only by always answering. Any answer will do for what is left.
    if channel.advantages() != channel.rewards {
        vectors = completed(&vectors)?;
        answers.resize(vectors.ncols(), 0);
    }
    let useful = prune(channel, &sectors, &phi, &vectors, &answers)?;
    let (measurement, kept) = written(channel, &sectors, &phi, &useful)?;
    meter.charge(
        work::decomposition(sectors.dimension(), answers.len())
            + work::pass(measurement.vectors.len() * channel.modes()),
    );
    let lost = useful.earnings.iter().sum::<f64>() - kept.earnings.iter().sum::<f64>();
    if lost <= EXPENDABLE || kept.answers.is_empty() {
        return Ok(measurement);
    }
    // Vectors that mattered were left out, so the rest may stretch into the room that they leave.
    let stretched = Earners {
        vectors: polar_factor(&kept.vectors)?,
        ..kept
    };
    let (other, _) = written(channel, &sectors, &phi, &stretched)?;
    Ok(if other.value > measurement.value {
        other
    } else {
        measurement
    })
}

/// The measurement of as many of these vectors as the checker can afford, and which they are.
fn written(
    channel: &Channel,
    sectors: &Sectors,
    phi: &Matrix,
    earners: &Earners,
) -> Result<(Measurement, Earners), Error> {
    let c = with_margin(sectors, &earners.vectors)?;
    let columns = affordable(channel, &c, &earners.earnings);
    let kept = earners.select(&columns);
    let vectors = c.select_columns(&columns);
    let measurement = Measurement {
        value: value(channel, phi, &vectors, &kept.answers),
        vectors,
        outcomes: kept.answers.clone(),
    };
    Ok((measurement, kept))
}

/// Vectors for which MM† is a projector, followed by an orthonormal basis of its kernel.
fn completed(vectors: &Matrix) -> Result<Matrix, Error> {
    let projector = eigen(&product(vectors, &vectors.adjoint()))?;
    let kernel: Vec<usize> = (0..vectors.nrows())
        .filter(|&i| projector.eigenvalues[i] < 0.5)
        .collect();
    Ok(beside(
        vectors,
        &projector.eigenvectors.select_columns(&kernel),
    ))
}

/// Vectors in orthonormal coordinates, with the answer of each and what it earns.
struct Earners {
    vectors: Matrix,
    answers: Vec<usize>,
    earnings: Vec<f64>,
}

impl Earners {
    fn select(&self, columns: &[usize]) -> Self {
        Self {
            vectors: self.vectors.select_columns(columns),
            answers: columns.iter().map(|&i| self.answers[i]).collect(),
            earnings: columns.iter().map(|&i| self.earnings[i]).collect(),
        }
    }
}

/// Rotates the vectors of each answer so that the fewest earn its value, and keeps those.
fn prune(
    channel: &Channel,
    sectors: &Sectors,
    phi: &Matrix,
    vectors: &Matrix,
    answers: &[usize],
) -> Result<Earners, Error> {
    let (mut entries, mut outcomes, mut amounts) = (Vec::new(), Vec::new(), Vec::new());
    for (answer, prizes) in prizes(&channel.rewards).iter().enumerate() {
        checkpoint();
        let own: Vec<usize> = (0..answers.len())
            .filter(|&i| answers[i] == answer)
            .collect();
        if own.is_empty() {
            continue;
        }
        let (block, width) = (vectors.select_columns(&own), own.len());
        let mut arrangement = Arrangement::default();
        arrangement.push(answer, prizes, width);
        let hits = phi.ad_mul(&sectors.project(&arrangement, &block));
        let from_mode = |first: usize| {
            let hits = hits.columns(first, width);
            hits.ad_mul(&hits)
        };
        let earnings = eigen(&(0..hits.ncols()).step_by(width).map(from_mode).sum())?;
        for (&earned, u) in earnings
            .eigenvalues
            .iter()
            .zip(earnings.eigenvectors.column_iter())
        {
            if earned > NEGLIGIBLE {
                entries.extend((&block * u).iter());
                outcomes.push(answer);
                amounts.push(earned);
            }
        }
    }
    Ok(Earners {
        vectors: Matrix::from_vec(vectors.nrows(), outcomes.len(), entries),
        answers: outcomes,
        earnings: amounts,
    })
}

/// C, for vectors in orthonormal coordinates.
fn with_margin(sectors: &Sectors, vectors: &Matrix) -> Result<Matrix, Error> {
    let c = sectors.coefficients(vectors);
    if c.is_empty() {
        return Ok(c);
    }
    // M†M and MM† have the same norm, and the smaller is quicker to decompose.
    let gram = if vectors.ncols() <= vectors.nrows() {
        vectors.ad_mul(vectors)
    } else {
        product(vectors, &vectors.adjoint())
    };
    let norm = eigen(&gram)?.eigenvalues.max().sqrt();
    // A nearly singular K^n makes C large. Its rounding errors, unlike C itself, also point along
    // the large eigenvectors of Γ, where they are stretched by up to √N.
    let rounding = 2.0 * f64::EPSILON * c.norm() * (sectors.modes() as f64).sqrt();
    Ok(c.unscale(norm + MARGIN + rounding))
}

/// The value, from C and Γ as the checker will compute it.
fn value(channel: &Channel, phi: &Matrix, c: &Matrix, outcomes: &[usize]) -> f64 {
    let modes = channel.modes();
    let prizes = prizes(&channel.rewards);
    let mut arrangement = Arrangement::default();
    for &answer in outcomes {
        arrangement.push(answer, &prizes[answer], 1);
    }
    let mut overlaps = Matrix::zeros(phi.nrows(), arrangement.terms.len());
    for (n, gram) in grams(channel, phi.nrows() - 1).enumerate() {
        checkpoint();
        for (term, &(prize, a)) in arrangement.terms.iter().enumerate() {
            let overlap = gram
                .column(prize.mode)
                .dotc(&c.column(a).rows(n * modes, modes));
            overlaps[(n, term)] = overlap * prize.root;
        }
    }
    phi.ad_mul(&overlaps).norm_squared()
}
