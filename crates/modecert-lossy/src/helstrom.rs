//! Two modes, where the best measurement is the sign of Δ = q_0 ρ_0 − q_1 ρ_1.

use modecert_linalg::decompose::{eigen, qr, row_space};
use modecert_linalg::matrix::product;
use nalgebra::DVector;
use num_complex::Complex64;

use crate::Error;
use crate::ascent::{Effort, Slope, ascend};
use crate::energy::Tilted;
use crate::loss::Loss;
use crate::matrix::{Matrix, repeated, work};
use crate::sectors::Sectors;

/// Parts of a state with less weight than this are lost in the rounding of the value.
const NEGLIGIBLE: f64 = 1e-16;

/// Δ on its range, which is small because good probes stay almost pure under loss.
struct Difference {
    /// An orthonormal basis W of the states of the lost photons, so that Φ = ΦWW†.
    lost: Matrix,
    /// [√q_0 V_0 ΦW, −√q_1 V_1 ΦW].
    signed_states: Matrix,
    eigenvalues: DVector<f64>,
    eigenvectors: Matrix,
}

impl Difference {
    fn new(sectors: &Sectors, phi: &Matrix) -> Result<Self, Error> {
        let lost = row_space(phi, NEGLIGIBLE)?;
        let rank = lost.ncols();
        let signed = |mut states: Matrix| {
            states.columns_mut(rank, rank).neg_mut();
            states
        };
        let diagonalise =
            |states: &Matrix| eigen(&product(&signed(states.clone()), &states.adjoint()));
        let states = sectors.embed(&repeated(&product(phi, &lost), 2));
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
            signed_states: signed(states),
            eigenvalues,
            eigenvectors,
        })
    }

    /// (q_0 + q_1 + Tr|Δ|) / 2.
    fn success(&self) -> f64 {
        (self.signed_states.norm_squared() + self.eigenvalues.lp_norm(1)) / 2.0
    }

    /// The gradient of Tr|Δ| / 2 in Φ, from d Tr|Δ| = Tr(sign Δ · dΔ).
    fn gradient(&self, sectors: &Sectors) -> Matrix {
        let mut rotated = product(&self.eigenvectors.adjoint(), &self.signed_states);
        for (mut row, lambda) in rotated.row_iter_mut().zip(&self.eigenvalues) {
            row.scale_mut(lambda.signum());
        }
        let halves = sectors.project(&product(&self.eigenvectors, &rotated));
        let rank = self.lost.ncols();
        product(
            &(halves.columns(0, rank) + halves.columns(rank, rank)),
            &self.lost.adjoint(),
        )
    }
}

/// The best measurement vectors, in two blocks of equal width that are padded with zeros.
pub(crate) fn vectors(sectors: &Sectors, phi: &Matrix) -> Result<Matrix, Error> {
    let Difference {
        eigenvalues,
        eigenvectors,
        ..
    } = Difference::new(sectors, phi)?;
    let width = eigenvalues.len();
    let mut vectors = Matrix::zeros(sectors.dimension(), 2 * width);
    for (a, &lambda) in eigenvalues.iter().enumerate() {
        vectors.set_column(
            if lambda < 0.0 { width + a } else { a },
            &eigenvectors.column(a),
        );
    }
    Ok(vectors)
}

/// The success probability at the probe's coordinates.
fn slope(sectors: &Sectors, loss: &Loss, nbar: f64, coordinates: &[Complex64]) -> Option<Slope> {
    let probe = Tilted::new(coordinates, nbar)?;
    let delta = Difference::new(sectors, &loss.split(&probe.amplitudes)).ok()?;
    Some(Slope {
        value: delta.success(),
        gradient: probe.pull_back(&loss.pull_back(&delta.gradient(sectors))),
        work: work(sectors.dimension(), delta.eigenvalues.len()),
    })
}

/// Raises the trace distance from the probe at `coordinates`. Returns new ones, and their value.
pub(crate) fn climb(
    sectors: &Sectors,
    loss: &Loss,
    nbar: f64,
    coordinates: Vec<Complex64>,
    effort: Effort,
) -> Option<(Vec<Complex64>, f64)> {
    ascend(|x| slope(sectors, loss, nbar, x), coordinates, effort)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_gradient, problem, random};

    #[test]
    fn gradient_matches_finite_differences() {
        // An energy limit that binds, one that cannot, and states of low rank.
        for (transmittance, cutoff, nbar) in [(0.6, 4, 1.3), (0.6, 4, 9.0), (0.9999, 12, 2.0)] {
            let (sectors, loss) = problem(&[0.3, 0.6], transmittance, cutoff);
            assert_gradient(|x| slope(&sectors, &loss, nbar, x), &random(cutoff + 2, 1));
        }
    }
}
