//! Any number of answers, where the best measurement is a polar factor.
//!
//! Measurement vectors M = [M_0, M_1, …] with M†M ⪯ I earn Σ_ja ‖√W_ja Φ† V_j† M_a‖². Write each
//! square as the maximum of 2 Re Tr B_ja†(·) − ‖B_ja‖² over a matrix of weights B_ja. The best M is
//! then the polar factor of X = [X_0, X_1, …], where X_a = Σ_j √W_ja V_j Φ B_ja, and what it earns is
//! the maximum of
//!
//! ```text
//! f(B, Φ) = 2 Tr|X| − ‖B‖²
//! ```
//!
//! with no constraint on B. A gradient step of length ½ in B is one round of the fixed-point
//! iteration of Ježek, Řeháček and Fiurášek. Alternating such rounds with steps in the probe
//! converges slowly, so after the measurement has settled, BFGS moves both at once.
//!
//! W stands for the [advantages](crate::Channel::advantages) here, and only its entries above zero
//! have weights.
//!
//! With a [cycle](crate::cycle), XX† splits over the eigenspaces of its step. Then f has the same
//! form for the seed X_0 alone, with Tr|X| summed over those eigenspaces.

use modecert_linalg::decompose::{qr, row_space};
use modecert_linalg::matrix::{inner, product};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::arrangement::Arrangement;
use crate::ascent::{Effort, Slope, ascend};
use crate::energy::Tilted;
use crate::loss::Loss;
use crate::matrix::Matrix;
use crate::sectors::Sectors;
use crate::work::{self, Meter};

/// Columns of B_ja beyond the rank of ρ_j, which let a moving probe become less pure.
const SPARE_COLUMNS: usize = 1;
/// In a dense table each answer could use a basis of all the states, though the best measurement
/// seldom needs more than one basis in all. The answers share this many bases' worth of vectors.
const SHARED_BASES: usize = 3;
/// So many vectors are cheap, and are allowed however small a basis is.
const CHEAP_VECTORS: usize = 96;
/// A climb with fewer evaluations than this gains less from a higher rank than from more steps.
const LEAST_EVALUATIONS: usize = 12;
const SEED: u64 = 0x9017;

/// f, its gradient in B, and Z = [√W_ja V_j† M_a], which makes its gradient in Φ equal to 2ZB†.
fn evaluate(
    sectors: &Sectors,
    arrangement: &Arrangement,
    phi: &Matrix,
    weights: &Matrix,
) -> Option<(f64, Matrix, Matrix)> {
    let x = sectors.embed(arrangement, &product(phi, weights));
    let z = sectors.project(arrangement, &sectors.polar_factor(&x).ok()?);
    let best = product(&phi.adjoint(), &z);
    let value = 2.0 * inner(&best, weights) - weights.norm_squared();
    Some((value, (best - weights).scale(2.0), z))
}

/// What [`evaluate`] costs, for these many vectors and terms.
fn cost(sectors: &Sectors, levels: usize, vectors: usize, terms: usize) -> usize {
    /// The products with Φ, and the passes over the states of the terms.
    const STEPS: usize = 3;
    let per_step =
        work::multiplication(levels, levels, terms) + work::pass(sectors.dimension() * terms);
    sectors.polar_work(vectors) + STEPS * per_step + work::probe(levels)
}

/// The highest rank up to `wanted` at which `work` pays for [`LEAST_EVALUATIONS`], or else 1.
fn affordable_rank(sectors: &Sectors, levels: usize, wanted: usize, work: usize) -> usize {
    let affordable = |&rank: &usize| {
        let widths = widths(sectors, rank);
        let terms = widths
            .iter()
            .zip(&sectors.prizes)
            .map(|(width, prizes)| width * prizes.len());
        LEAST_EVALUATIONS * cost(sectors, levels, widths.iter().sum(), terms.sum()) <= work
    };
    (1..=wanted).rev().find(affordable).unwrap_or(1)
}

/// How many vectors each answer gets, for states of this rank: as many as the rank of Σ_j W_ja ρ_j
/// can be, or a share of that if they would be too many in all.
fn widths(sectors: &Sectors, rank: usize) -> Vec<usize> {
    let wanted = sectors
        .prizes
        .iter()
        .map(|prizes| (prizes.len() * rank).min(sectors.dimension()));
    let total: usize = wanted.clone().sum();
    let allowed = (SHARED_BASES * sectors.modes() * rank)
        .max(CHEAP_VECTORS)
        .div_ceil(sectors.copies())
        .min(total);
    wanted
        .map(|width| (width * allowed / total).max(1))
        .collect()
}

/// The arrangement and weights of the square-root measurement, given a basis of the lost photons'
/// states. An answer with too few vectors for that gets random combinations of them.
fn square_root(sectors: &Sectors, lost: &Matrix) -> (Arrangement, Matrix) {
    let (levels, rank) = lost.shape();
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    let mut random = || rng.random_range(-1.0..1.0);
    let (mut arrangement, mut weights) = (Arrangement::default(), Vec::new());
    for (answer, width) in widths(sectors, rank).into_iter().enumerate() {
        let prizes = &sectors.prizes[answer];
        arrangement.push(answer, prizes, width);
        let states = prizes.len() * rank;
        let mixing = if width == states {
            Matrix::identity(states, width)
        } else {
            Matrix::from_fn(states, width, |_, _| Complex64::new(random(), random()))
        };
        for first in (0..states).step_by(rank) {
            weights.extend((lost * mixing.rows(first, rank)).iter());
        }
    }
    let weights = Matrix::from_vec(levels, arrangement.terms.len(), weights);
    (arrangement, weights)
}

/// The first arrangement and weights for a climb with this effort. The rank of the states is counted
/// down to its tolerance, as far as its work allows.
fn begin(
    sectors: &Sectors,
    phi: &Matrix,
    spare: usize,
    effort: Effort,
    meter: &Meter,
) -> Option<(Arrangement, Matrix)> {
    let levels = phi.ncols();
    let lost = row_space(phi, effort.tolerance).ok()?;
    meter.charge(work::pass(levels * levels * lost.ncols()));
    let wanted = levels.min(lost.ncols() + spare);
    let rank = affordable_rank(sectors, levels, wanted, effort.work);
    let (lost, _) = qr(&lost.resize_horizontally(rank, Complex64::ZERO)).ok()?;
    Some(square_root(sectors, &lost))
}

/// The best weights for a fixed probe, from those of the square-root measurement.
fn settle(
    sectors: &Sectors,
    arrangement: &Arrangement,
    phi: &Matrix,
    start: &Matrix,
    effort: Effort,
    meter: &Meter,
) -> Option<Matrix> {
    let (rows, columns) = start.shape();
    let work = cost(sectors, rows, arrangement.answers.len(), columns);
    meter.charge(work);
    let first = start + evaluate(sectors, arrangement, phi, start)?.1.scale(0.5);
    let slope = |x: &[Complex64]| {
        let (value, gradient, _) = evaluate(
            sectors,
            arrangement,
            phi,
            &Matrix::from_column_slice(rows, columns, x),
        )?;
        Some(Slope {
            value,
            gradient: gradient.data.into(),
            work,
        })
    };
    let (weights, _) = ascend(slope, first.data.into(), effort, meter)?;
    Some(Matrix::from_vec(rows, columns, weights))
}

/// The best measurement vectors, for which MM† is a projector, and the answer of each.
pub(crate) fn vectors(
    sectors: &Sectors,
    phi: &Matrix,
    effort: Effort,
    meter: &Meter,
) -> Result<(Matrix, Vec<usize>), Error> {
    let (arrangement, start) = begin(sectors, phi, 0, effort, meter).ok_or(Error::NoConvergence)?;
    let weights =
        settle(sectors, &arrangement, phi, &start, effort, meter).ok_or(Error::NoConvergence)?;
    let x = sectors.embed(&arrangement, &product(phi, &weights));
    Ok(sectors.unfold(sectors.polar_factor(&x)?, arrangement.answers))
}

/// f at the probe's coordinates and the entries of B.
fn slope(
    sectors: &Sectors,
    arrangement: &Arrangement,
    loss: &Loss,
    nbar: f64,
    coordinates: &[Complex64],
    weights: &[Complex64],
) -> Option<Slope> {
    let probe = Tilted::new(coordinates, nbar)?;
    let rows = probe.amplitudes.len();
    let weights = Matrix::from_column_slice(rows, weights.len() / rows, weights);
    let (value, in_weights, z) = evaluate(
        sectors,
        arrangement,
        &loss.split(&probe.amplitudes),
        &weights,
    )?;
    let mut gradient =
        probe.pull_back(&loss.pull_back(&product(&z, &weights.adjoint()).scale(2.0)));
    gradient.extend(in_weights.iter());
    Some(Slope {
        value,
        gradient,
        work: cost(
            sectors,
            rows,
            arrangement.answers.len(),
            arrangement.terms.len(),
        ),
    })
}

/// Raises f from the probe at `coordinates`. Returns new ones, and a value that they attain.
pub(crate) fn climb(
    sectors: &Sectors,
    loss: &Loss,
    nbar: f64,
    mut coordinates: Vec<Complex64>,
    effort: Effort,
    meter: &Meter,
) -> Option<(Vec<Complex64>, f64)> {
    let phi = loss.split(&Tilted::new(&coordinates, nbar)?.amplitudes);
    let settling = Effort {
        evaluations: effort.evaluations / 4,
        work: effort.work / 4,
        ..effort
    };
    let (arrangement, start) = begin(sectors, &phi, SPARE_COLUMNS, effort, meter)?;
    let weights = settle(sectors, &arrangement, &phi, &start, settling, meter)?;
    let length = coordinates.len();
    coordinates.extend(weights.iter());
    let joint = |x: &[Complex64]| {
        slope(
            sectors,
            &arrangement,
            loss,
            nbar,
            &x[..length],
            &x[length..],
        )
    };
    let (mut x, value) = ascend(joint, coordinates, effort, meter)?;
    x.truncate(length);
    Some((x, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_gradient, problem, random, table};

    #[test]
    fn gradient_matches_finite_differences() {
        let priors = table(&[[0.2, 0.0, 0.0], [0.0, 0.3, 0.0], [0.0, 0.0, 0.4]]);
        let exclusion = table(&[[0.0, 0.2, 0.2], [0.3, 0.0, 0.3], [0.4, 0.4, 0.0]]);
        let dense = table(&[
            [0.1, 0.2, 0.05, 0.0],
            [0.3, 0.1, 0.2, 0.25],
            [0.0, 0.1, 0.4, 0.3],
        ]);
        for rewards in [priors, exclusion, dense] {
            let (sectors, loss) = problem(&rewards, 0.6, 3);
            // X is tall at width 2, and wide at width 4.
            for width in [2, 4] {
                let mut arrangement = Arrangement::default();
                for (answer, prizes) in sectors.prizes.iter().enumerate() {
                    arrangement.push(answer, prizes, width);
                }
                let x = random(5 + 4 * arrangement.terms.len(), 2);
                assert_gradient(
                    |x| slope(&sectors, &arrangement, &loss, 1.3, &x[..5], &x[5..]),
                    &x,
                );
            }
        }
    }
}
