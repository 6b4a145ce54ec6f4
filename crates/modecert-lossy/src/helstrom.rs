//! Two answers, where the best measurement is the sign of Δ = Σ_j (W_j0 − W_j1) ρ_j.

use modecert_linalg::decompose::{eigen, qr, row_space};
use modecert_linalg::matrix::product;
use nalgebra::DVector;
use num_complex::Complex64;

use crate::Error;
use crate::arrangement::Arrangement;
use crate::ascent::{Effort, Slope, ascend};
use crate::energy::Tilted;
use crate::loss::Loss;
use crate::matrix::{Matrix, repeated};
use crate::sectors::Sectors;
use crate::work::{self, Meter};

/// Parts of a state with less weight than this are lost in the rounding of the value.
const NEGLIGIBLE: f64 = 1e-16;

/// Δ on its range, which is small because good probes stay almost pure under loss.
struct Difference {
    /// An orthonormal basis U of the states of the lost photons, so that Φ = ΦUU†.
    lost: Matrix,
    arrangement: Arrangement,
    /// ±√|W_j0 − W_j1| V_j ΦU for each mode, side by side. The sign is that of the difference.
    signed_states: Matrix,
    eigenvalues: DVector<f64>,
    eigenvectors: Matrix,
}

impl Difference {
    fn new(sectors: &Sectors, phi: &Matrix) -> Result<Self, Error> {
        let lost = row_space(phi, NEGLIGIBLE)?;
        let rank = lost.ncols();
        let arrangement = Arrangement::side_by_side(&sectors.prizes, rank);
        let signed = |mut states: Matrix| {
            states
                .columns_range_mut(rank * sectors.prizes[0].len()..)
                .neg_mut();
            states
        };
        let diagonalise =
            |states: &Matrix| eigen(&product(&signed(states.clone()), &states.adjoint()));
        let states = sectors.embed(
            &arrangement,
            &repeated(&product(phi, &lost), arrangement.terms.len() / rank),
        );
        // Finding the range pays only if it is well below the whole space.
        let (eigenvalues, eigenvectors) = if 4 * states.ncols() < 3 * states.nrows() {
            let (q, r) = qr(&states)?;
            let delta = diagonalise(&r)?;
            (delta.eigenvalues, product(&q, &delta.eigenvectors))
        } else {
            let delta = diagonalise(&states)?;
            (delta.eigenvalues, delta.eigenvectors)
        };
        Ok(Self {
            lost,
            arrangement,
            signed_states: signed(states),
            eigenvalues,
            eigenvectors,
        })
    }

    /// (Σ_j |W_j0 − W_j1| + Tr|Δ|) / 2, which is what is earned above each mode's lesser reward.
    fn advantage(&self) -> f64 {
        (self.signed_states.norm_squared() + self.eigenvalues.lp_norm(1)) / 2.0
    }

    /// What Δ and its gradient cost.
    fn work(&self) -> usize {
        /// The products that form Δ and its gradient.
        const PRODUCTS: usize = 4;
        let ((levels, rank), order) = (self.lost.shape(), self.eigenvalues.len());
        let (dimension, states) = self.signed_states.shape();
        work::probe(levels)
            + work::pass(levels * levels * rank + 4 * dimension * states)
            + PRODUCTS * work::multiplication(dimension, states, order)
            + work::decomposition(order, order)
    }

    /// The gradient of Tr|Δ| / 2 in Φ, from d Tr|Δ| = Tr(sign Δ · dΔ).
    fn gradient(&self, sectors: &Sectors) -> Matrix {
        let mut rotated = product(&self.eigenvectors.adjoint(), &self.signed_states);
        for (mut row, lambda) in rotated.row_iter_mut().zip(&self.eigenvalues) {
            row.scale_mut(lambda.signum());
        }
        let by_mode = sectors.project(&self.arrangement, &product(&self.eigenvectors, &rotated));
        let rank = self.lost.ncols();
        let mut sum = Matrix::zeros(by_mode.nrows(), rank);
        for first in (0..by_mode.ncols()).step_by(rank) {
            sum += by_mode.columns(first, rank);
        }
        product(&sum, &self.lost.adjoint())
    }
}

/// The best measurement vectors, which are orthonormal, and the answer of each.
pub(crate) fn vectors(
    sectors: &Sectors,
    phi: &Matrix,
    meter: &Meter,
) -> Result<(Matrix, Vec<usize>), Error> {
    let delta = Difference::new(sectors, phi)?;
    meter.charge(delta.work());
    let answers = delta
        .eigenvalues
        .iter()
        .map(|&lambda| usize::from(lambda < 0.0))
        .collect();
    Ok((delta.eigenvectors, answers))
}

/// The advantage at the probe's coordinates.
fn slope(sectors: &Sectors, loss: &Loss, nbar: f64, coordinates: &[Complex64]) -> Option<Slope> {
    let probe = Tilted::new(coordinates, nbar)?;
    let delta = Difference::new(sectors, &loss.split(&probe.amplitudes)).ok()?;
    Some(Slope {
        value: delta.advantage(),
        gradient: probe.pull_back(&loss.pull_back(&delta.gradient(sectors))),
        work: delta.work(),
    })
}

/// Raises the trace distance from the probe at `coordinates`. Returns new ones, and their value.
pub(crate) fn climb(
    sectors: &Sectors,
    loss: &Loss,
    nbar: f64,
    coordinates: Vec<Complex64>,
    effort: Effort,
    meter: &Meter,
) -> Option<(Vec<Complex64>, f64)> {
    ascend(
        |x| slope(sectors, loss, nbar, x),
        coordinates,
        effort,
        meter,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_gradient, problem, random, table};

    #[test]
    fn gradient_matches_finite_differences() {
        // Two modes, and then five, of which one rewards both answers alike.
        let labels = table(&[[0.2, 0.0], [0.0, 0.3], [0.1, 0.05], [0.1, 0.1], [0.02, 0.2]]);
        for rewards in [table(&[[0.3, 0.0], [0.0, 0.6]]), labels] {
            // An energy limit that binds, one that cannot, and states of low rank.
            for (transmittance, cutoff, nbar) in [(0.6, 4, 1.3), (0.6, 4, 9.0), (0.9999, 12, 2.0)] {
                let (sectors, loss) = problem(&rewards, transmittance, cutoff);
                assert_gradient(|x| slope(&sectors, &loss, nbar, x), &random(cutoff + 2, 1));
            }
        }
    }
}
