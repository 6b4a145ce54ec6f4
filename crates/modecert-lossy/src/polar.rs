//! Any number of modes, where the best measurement is a polar factor.
//!
//! Measurement vectors M = [M_0, M_1, …] with M†M ⪯ I earn Σ_j ‖√q_j Φ† V_j† M_j‖². Write each
//! square as the maximum of 2 Re Tr B_j†(·) − ‖B_j‖² over a matrix of weights B_j. The best M is
//! then the polar factor of X = [√q_j V_j Φ B_j], and the success probability is the maximum of
//!
//! ```text
//! f(B, Φ) = 2 Tr|X| − ‖B‖²
//! ```
//!
//! with no constraint on B. A gradient step of length ½ in B is one round of the fixed-point
//! iteration of Ježek, Řeháček and Fiurášek. Alternating such rounds with steps in the probe
//! converges slowly, so after the measurement has settled, BFGS moves both at once.

use modecert_linalg::decompose::{polar_factor, qr, row_space};
use modecert_linalg::matrix::{inner, product};
use num_complex::Complex64;

use crate::Error;
use crate::ascent::{Effort, Slope, ascend};
use crate::energy::Tilted;
use crate::loss::Loss;
use crate::matrix::{Matrix, repeated, work};
use crate::sectors::Sectors;

/// Columns of B_j beyond the rank of ρ_j, which let a moving probe become less pure.
const SPARE_COLUMNS: usize = 1;

/// f, its gradient in B, and Z = [√q_j V_j† M_j], which makes its gradient in Φ equal to 2ZB†.
fn evaluate(sectors: &Sectors, phi: &Matrix, weights: &Matrix) -> Option<(f64, Matrix, Matrix)> {
    let z = sectors.project(&polar_factor(&sectors.embed(&product(phi, weights))).ok()?);
    let best = product(&phi.adjoint(), &z);
    let value = 2.0 * inner(&best, weights) - weights.norm_squared();
    Some((value, (best - weights).scale(2.0), z))
}

/// The best weights for a fixed probe, from those of the square-root measurement. An outcome needs
/// no more vectors than the rank of its state, which is counted down to the tolerance.
fn settle(sectors: &Sectors, phi: &Matrix, spare: usize, effort: Effort) -> Option<Matrix> {
    let rows = phi.ncols();
    let w = row_space(phi, effort.tolerance).ok()?;
    let width = rows.min(w.ncols() + spare);
    let (w, _) = qr(&w.resize_horizontally(width, Complex64::ZERO)).ok()?;
    let square_root = repeated(&w, sectors.modes());
    let first = &square_root + evaluate(sectors, phi, &square_root)?.1.scale(0.5);
    let columns = first.ncols();
    let slope = |x: &[Complex64]| {
        let (value, gradient, _) =
            evaluate(sectors, phi, &Matrix::from_column_slice(rows, columns, x))?;
        Some(Slope {
            value,
            gradient: gradient.data.into(),
            work: work(sectors.dimension(), columns),
        })
    };
    let (weights, _) = ascend(slope, first.data.into(), effort)?;
    Some(Matrix::from_vec(rows, columns, weights))
}

/// The best measurement vectors, in N blocks of equal width.
pub(crate) fn vectors(sectors: &Sectors, phi: &Matrix, effort: Effort) -> Result<Matrix, Error> {
    let weights = settle(sectors, phi, 0, effort).ok_or(Error::NoConvergence)?;
    Ok(polar_factor(&sectors.embed(&product(phi, &weights)))?)
}

/// f at the probe's coordinates and the entries of B.
fn slope(
    sectors: &Sectors,
    loss: &Loss,
    nbar: f64,
    coordinates: &[Complex64],
    weights: &[Complex64],
) -> Option<Slope> {
    let probe = Tilted::new(coordinates, nbar)?;
    let rows = probe.amplitudes.len();
    let weights = Matrix::from_column_slice(rows, weights.len() / rows, weights);
    let (value, in_weights, z) = evaluate(sectors, &loss.split(&probe.amplitudes), &weights)?;
    let mut gradient =
        probe.pull_back(&loss.pull_back(&product(&z, &weights.adjoint()).scale(2.0)));
    gradient.extend(in_weights.iter());
    Some(Slope {
        value,
        gradient,
        work: work(sectors.dimension(), weights.ncols()),
    })
}

/// Raises f from the probe at `coordinates`. Returns new ones, and a value that they attain.
pub(crate) fn climb(
    sectors: &Sectors,
    loss: &Loss,
    nbar: f64,
    mut coordinates: Vec<Complex64>,
    effort: Effort,
) -> Option<(Vec<Complex64>, f64)> {
    let phi = loss.split(&Tilted::new(&coordinates, nbar)?.amplitudes);
    let settling = Effort {
        evaluations: effort.evaluations / 4,
        work: effort.work / 4,
        ..effort
    };
    let weights = settle(sectors, &phi, SPARE_COLUMNS, settling)?;
    let length = coordinates.len();
    coordinates.extend(weights.iter());
    let joint = |x: &[Complex64]| slope(sectors, loss, nbar, &x[..length], &x[length..]);
    let (mut x, value) = ascend(joint, coordinates, effort)?;
    x.truncate(length);
    Some((x, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_gradient, problem, random};

    #[test]
    fn gradient_matches_finite_differences() {
        let (sectors, loss) = problem(&[0.2, 0.3, 0.4], 0.6, 3);
        // X is tall at width 2, and wide at width 4.
        for width in [2, 4] {
            let x = random(5 + 4 * 3 * width, 2);
            assert_gradient(|x| slope(&sectors, &loss, 1.3, &x[..5], &x[5..]), &x);
        }
    }
}
