//! Tells the eigenvalues of a density matrix from the noise of rounding.
//!
//! Each block that exact zeros set apart is judged and factorised by itself. So those zeros survive,
//! and the noise of one block costs no other its small eigenvalues.

use super::density::distance;
use super::digits;
use crate::error::{Error, Result};
use crate::input::repair::{
    DOUBLE_ERROR, NOISE_CAP, NOISE_PER_FAULT, TOLERANCE, eigenvalue_spread, printing_error,
    truncate,
};
use modecert_check::is_state;
use modecert_linalg::decompose::{Eigen, eigen};
use modecert_linalg::matrix::{
    Mat, beside, cholesky, cholesky_of_rank, embed_rows, product, shifted, submatrix,
};
use modecert_model::{Number, State};
use modecert_table::Matrix;
use num_complex::Complex64;

/// No rounding that digits can show leaves an eigenvalue above this.
const CLEARLY_POSITIVE: f64 = 1e-5;
/// Short decimals count as rounded only as far as this many times the fault that they show.
const PRINTING_PER_FAULT: f64 = 1e3;
/// A valid matrix is singular if it turns invalid when its diagonal is multiplied by this.
const JUST_BELOW_ONE: &str = "(1-1e-40)";
/// Elimination of a larger block of floats takes seconds, and is not tried.
const ELIMINATED_ORDER: usize = 32;
/// A factor that keeps more zeros may move the matrix this many times further than the nearest one.
const PRICE_OF_ZEROS: f64 = 2.0;
/// Significant digits in a factor. They are few enough that equal components mostly come out equal.
const FACTOR_DIGITS: usize = 14;

/// A matrix that is Hermitian up to rounding.
pub struct Hermitian<'a> {
    pub written: &'a Matrix,
    /// The upper triangle of its Hermitian part.
    pub upper: Matrix,
    /// What is written, divided by the trace.
    pub unit: &'a Mat<f64>,
    pub trace: f64,
}

/// F, with F F† near the matrix of trace 1 and of its numerical rank. `None` if the matrix is valid as it is.
pub fn factor_if_spoilt(matrix: &Hermitian) -> Result<Option<Mat<f64>>> {
    let rho = matrix.unit.hermitian_part();
    let d = rho.nrows();

    // 1. Most matrices are far from singular.
    let margin = CLEARLY_POSITIVE.max(NOISE_PER_FAULT * distance(&rho, matrix.unit));
    if cholesky(&shifted(rho.clone(), |_| -margin)).is_some() {
        return Ok(None);
    }

    // 2. Find the level of noise in each block that rounding has spoilt.
    let blocks = connected(&rho)
        .into_iter()
        .map(|places| Block::new(matrix, places))
        .collect::<Result<Vec<_>>>()?;
    let eigenvalues: Vec<f64> = blocks
        .iter()
        .flat_map(|block| block.spectrum.eigenvalues.iter().copied())
        .collect();
    let noises = blocks
        .iter()
        .map(|block| block.noise(&eigenvalues))
        .collect::<Result<Vec<_>>>()?;

    // 3. With no such block, the checker decides what doubles cannot.
    let is_definite = eigenvalues
        .iter()
        .all(|&value| value > spread(d, DOUBLE_ERROR));
    let is_shown_valid =
        || !blocks.iter().any(Block::is_slow_to_eliminate) && is_accepted(matrix.upper.clone());
    if noises.iter().all(Option::is_none) && (is_definite || is_shown_valid()) {
        return Ok(None);
    }

    // 4. Factorise what stands above the noise.
    let mut factor = Mat::zeros(d, 0);
    for (block, noise) in blocks.iter().zip(noises) {
        let own = block.factor(noise.unwrap_or(block.resolution()));
        factor = beside(&factor, &embed_rows(&own, &block.places, d));
    }
    Ok(Some(factor.map(shortened)))
}

/// The sets of rows that entries other than 0 join, each in rising order.
fn connected(rho: &Mat<f64>) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for i in 0..rho.nrows() {
        let is_joined = |set: &mut Vec<usize>| set.iter().any(|&j| rho[(i, j)] != Complex64::ZERO);
        let mut joined: Vec<usize> = sets
            .extract_if(.., is_joined)
            .flatten()
            .chain([i])
            .collect();
        joined.sort_unstable();
        sets.push(joined);
    }
    sets
}

/// How far an error of this size in every entry, the diagonal too, can move an eigenvalue.
fn spread(order: usize, entry_error: f64) -> f64 {
    eigenvalue_spread(order, entry_error).max(entry_error)
}

/// Whether the checker accepts this upper triangle. One that passes its limits is not accepted.
fn is_accepted(upper: Matrix) -> bool {
    is_state(&State::Matrix(upper)).unwrap_or(false)
}

fn shortened(z: Complex64) -> Complex64 {
    let part = |x: f64| format!("{x:.*e}", FACTOR_DIGITS - 1).parse().unwrap_or(x);
    Complex64::new(part(z.re), part(z.im))
}

/// Rows and columns that have only zeros in common with the others.
struct Block<'a> {
    whole: &'a Hermitian<'a>,
    places: Vec<usize>,
    rho: Mat<f64>,
    spectrum: Eigen,
    /// How far symmetrising has moved an entry.
    defect: f64,
}

impl<'a> Block<'a> {
    fn new(whole: &'a Hermitian, places: Vec<usize>) -> Result<Self> {
        let unit = submatrix(whole.unit, &places, &places);
        let rho = unit.hermitian_part();
        let spectrum = eigen(&rho)
            .map_err(|_| Error::input("the eigenvalues of the matrix could not be computed"))?;
        let defect = distance(&rho, &unit);
        Ok(Self {
            whole,
            places,
            rho,
            spectrum,
            defect,
        })
    }

    /// The size below which doubles do not tell the sign of an eigenvalue.
    fn resolution(&self) -> f64 {
        spread(self.places.len(), DOUBLE_ERROR) * self.spectrum.eigenvalues.amax()
    }

    /// The level up to which its eigenvalues are noise, or `None` if it may stay as it is.
    fn noise(&self, all_eigenvalues: &[f64]) -> Result<Option<f64>> {
        if self.rho.iter().all(|&z| z == Complex64::ZERO) {
            return Ok(None);
        }
        let (order, least) = (self.places.len(), self.spectrum.eigenvalues.min());
        let written = self.written();
        let printing = spread(order, printing_error(&written) / self.whole.trace);
        let bearable = TOLERANCE.max(printing);
        if least < -bearable {
            return Err(Error::input(format!(
                "the matrix is not positive semidefinite: it has the eigenvalue {:?}",
                (least * self.whole.trace) as f32
            )));
        }

        let fault = self.defect.max(-least);
        let evident =
            digits::evident_error(&written, self.whole.trace).map(|error| spread(order, error));
        let noise = evident
            .unwrap_or(printing.min(PRINTING_PER_FAULT * fault))
            .max(self.resolution())
            .max(NOISE_PER_FAULT * fault)
            .min(NOISE_CAP * bearable);

        // A spectrum that falls off steadily, like that of thermal light, has no numerical rank.
        let has_gap = !all_eigenvalues
            .iter()
            .any(|&value| noise < value && value < noise.sqrt());
        let is_rounded_singular = evident.is_some() && least <= noise && has_gap;
        let is_spoilt = if least < -self.resolution()
            || (self.defect > 0.0 && least <= NOISE_PER_FAULT * self.defect)
        {
            true
        } else if least > self.resolution() {
            is_rounded_singular
        } else {
            // Only exact arithmetic tells a zero from noise of either sign.
            (is_rounded_singular && self.is_definite()) || !is_accepted(self.upper())
        };
        Ok(is_spoilt.then_some(noise))
    }

    fn is_slow_to_eliminate(&self) -> bool {
        self.places.len() > ELIMINATED_ORDER
            && digits::evident_error(&self.written(), self.whole.trace).is_some()
    }

    fn written(&self) -> Matrix {
        let row = |&i: &usize| {
            self.places
                .iter()
                .map(|&j| self.whole.written[i][j].clone())
                .collect()
        };
        self.places.iter().map(row).collect()
    }

    fn upper(&self) -> Matrix {
        let row = |(at, &i): (usize, &usize)| {
            self.places[at..]
                .iter()
                .map(|&j| self.whole.upper[i][j - i].clone())
                .collect()
        };
        self.places.iter().enumerate().map(row).collect()
    }

    /// Whether no eigenvalue is exactly 0, or below.
    fn is_definite(&self) -> bool {
        let mut upper = self.upper();
        for row in &mut upper {
            match format!("({})*{JUST_BELOW_ONE}", row[0]).parse::<Number>() {
                Ok(lowered) => row[0] = lowered,
                Err(_) => return false,
            }
        }
        is_accepted(upper)
    }

    /// A factor with one column for each eigenvalue above `noise`.
    fn factor(&self, noise: f64) -> Mat<f64> {
        let mut spectrum = self.spectrum.clone();
        let rank = truncate(&mut spectrum, noise);
        if rank == 0 {
            return Mat::zeros(self.places.len(), 0);
        }
        // The factor of the block itself keeps zeros, but that of its truncation can be much nearer.
        let (_, direct) = cholesky_of_rank(&self.rho, rank);
        let (_, nearest) = cholesky_of_rank(&spectrum.recompose(), rank);
        let change = |factor: &Mat<f64>| distance(&product(factor, &factor.adjoint()), &self.rho);
        let affordable = (PRICE_OF_ZEROS * change(&nearest)).min(TOLERANCE / PRICE_OF_ZEROS);
        if change(&direct) <= affordable.max(self.resolution()) {
            direct
        } else {
            nearest
        }
    }
}
