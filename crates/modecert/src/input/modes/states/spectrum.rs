//! Tells the eigenvalues of a density matrix from the noise of rounding.
//!
//! Each block that exact zeros set apart is judged and factorised by itself. So those zeros survive,
//! and the noise of one block costs no other its small eigenvalues.

use crate::error::{Error, Result};
use crate::input::modes::spans::Rank;
use crate::input::rounding::digits::{self, DOUBLE_ERROR, printing_error};
use crate::input::rounding::fine::{self, Fine};
use crate::input::rounding::noise::{
    CLEARLY_POSITIVE, NOISE_CAP, NOISE_PER_FAULT, TOLERANCE, distance, eigenvalue_spread,
    has_clear_gap, truncate,
};
use modecert_check::is_state;
use modecert_linalg::decompose::{Eigen, eigen};
use modecert_linalg::matrix::{
    Mat, beside, cholesky, cholesky_of_rank, embed_rows, narrowed, pivoted_cholesky, product,
    shifted, submatrix,
};
use modecert_linalg::{Real, largest};
use modecert_model::State;
use modecert_table::Matrix;
use num_complex::Complex64;

/// The advice for a matrix with a negative eigenvalue.
pub const HOW_TO_PROJECT: &str = "if it was rounded, save it with more digits; if it is an estimate from tomography, \
    take the one of maximum likelihood, or set its negative eigenvalues to 0, with w, v = numpy.linalg.eigh(rho) and \
    rho = (v * w.clip(0)) @ v.conj().T";

/// Short decimals count as rounded only as far as this many times the fault that they show.
const PRINTING_PER_FAULT: f64 = 1e3;
/// A matrix is positive definite as written if it stays so when its diagonal is lowered by this share.
const DEFINITE_MARGIN: f64 = 1e-40;
/// The checker needs no elimination for a matrix whose eigenvalues are all above this.
const ENCLOSED_EIGENVALUE: f64 = 1e-60;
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

/// What is to become of a matrix.
pub struct Judgement {
    pub rank: Rank,
    /// F, with F F† near the matrix of trace 1. `None` if the matrix is valid as it is.
    pub factor: Option<Mat<f64>>,
}

/// What the eigenvalues of a block are, beside its rounding.
#[derive(Clone, Copy, PartialEq)]
enum Finding {
    /// None is in doubt, or the entries are exact.
    Sound,
    /// All are above 0 as written, but rounding or a numerical method could have made them so.
    Faint,
    /// Those up to this noise are exactly 0 as written.
    Singular(f64),
    /// Those up to this noise must be made 0.
    Spoilt(f64),
    /// The same, though some of them may be real.
    Cut(f64),
}

pub fn judge(matrix: &Hermitian) -> Result<Judgement> {
    let rho = matrix.unit.hermitian_part();
    let d = rho.nrows();

    // 1. Most matrices are far from singular.
    let printing = spread(d, printing_error(matrix.written) / matrix.trace);
    let margin = CLEARLY_POSITIVE
        .max(printing)
        .max(NOISE_PER_FAULT * distance(&rho, matrix.unit));
    if cholesky(&shifted(rho.clone(), |_| -margin)).is_some() {
        return Ok(Judgement {
            rank: Rank::Exact,
            factor: None,
        });
    }

    // 2. Judge each block, beside the eigenvalues of all.
    let blocks = connected(&rho)
        .into_iter()
        .map(|places| Block::new(matrix, places))
        .collect::<Result<Vec<_>>>()?;
    let eigenvalues: Vec<f64> = blocks
        .iter()
        .flat_map(|block| block.spectrum.eigenvalues.iter().copied())
        .collect();
    let findings = blocks
        .iter()
        .map(|block| block.finding(&eigenvalues))
        .collect::<Result<Vec<_>>>()?;
    let rank = rank(&findings, &eigenvalues, rho);

    // 3. With none spoilt, the checker decides what doubles cannot.
    let is_spoilt = findings
        .iter()
        .any(|finding| matches!(finding, Finding::Spoilt(_) | Finding::Cut(_)));
    let is_definite = eigenvalues
        .iter()
        .all(|&value| value > spread(d, DOUBLE_ERROR));
    let is_quick = || {
        !blocks.iter().any(Block::is_slow_to_eliminate)
            || blocks.iter().all(Block::needs_no_elimination)
    };
    if !is_spoilt && (is_definite || (is_quick() && is_accepted(matrix.upper.clone()))) {
        return Ok(Judgement { rank, factor: None });
    }

    // 4. Factorise what stands above the noise.
    let mut factor = Mat::zeros(d, 0);
    for (block, finding) in blocks.iter().zip(findings) {
        let own = match finding {
            Finding::Singular(noise) | Finding::Spoilt(noise) | Finding::Cut(noise) => {
                block.factor(noise)
            }
            Finding::Sound | Finding::Faint => block
                .full_factor()
                .unwrap_or_else(|| block.factor(block.resolution())),
        };
        factor = beside(&factor, &embed_rows(&own, &block.places, d));
    }
    Ok(Judgement {
        rank,
        factor: Some(factor.map(shortened)),
    })
}

/// How well the rank of the matrix `rho` is known, given the findings on its blocks.
fn rank(findings: &[Finding], eigenvalues: &[f64], rho: Mat<f64>) -> Rank {
    let noise = largest(findings.iter().map(|finding| match *finding {
        Finding::Singular(noise) | Finding::Spoilt(noise) | Finding::Cut(noise) => noise,
        Finding::Sound | Finding::Faint => 0.0,
    }));
    if noise == 0.0 {
        return if findings.contains(&Finding::Faint) {
            Rank::Faint
        } else {
            Rank::Exact
        };
    }
    let is_cut = findings
        .iter()
        .any(|finding| matches!(finding, Finding::Cut(_)));
    match !is_cut && has_clear_gap(eigenvalues, noise) {
        true => Rank::Numerical {
            noise,
            measured: Some(rho),
        },
        false => Rank::Unclear,
    }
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

    fn finding(&self, all_eigenvalues: &[f64]) -> Result<Finding> {
        if self.rho.iter().all(|&z| z == Complex64::ZERO) {
            return Ok(Finding::Sound);
        }
        let (order, least) = (self.places.len(), self.spectrum.eigenvalues.min());
        let written = self.written();
        let printing = spread(order, printing_error(&written) / self.whole.trace);
        let bearable = TOLERANCE.max(printing);
        if least < -bearable {
            return Err(Error::input(format!(
                "the matrix is not positive semidefinite: it has the eigenvalue {:?}; {HOW_TO_PROJECT}",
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

        let shows_its_noise = least < -self.resolution()
            || (self.defect > 0.0 && least <= NOISE_PER_FAULT * self.defect);
        // The sign of a single entry is no matter of rounding.
        let doubtful = evident.map_or(printing, |noise| noise.max(CLEARLY_POSITIVE));
        let kept = if order > 1 && least <= doubtful {
            Finding::Faint
        } else {
            Finding::Sound
        };
        Ok(if shows_its_noise {
            Finding::Spoilt(noise)
        } else if evident.is_none() {
            // Entries that look typed are exact, and only exact arithmetic tells a zero from noise of either sign.
            match least > self.resolution() {
                true => kept,
                false if is_accepted(self.upper()) => Finding::Sound,
                false => Finding::Spoilt(noise),
            }
        } else if least > noise {
            kept
        } else if let Some(rank) = self
            .wide_rank()
            .filter(|&rank| rank > self.rank_above(noise))
        {
            if rank == order {
                Finding::Sound
            } else {
                Finding::Cut(noise)
            }
        } else if !has_clear_gap(all_eigenvalues, noise) {
            self.full_factor().map_or(Finding::Cut(noise), |_| kept)
        } else if self.has_rank_as_written(noise) {
            Finding::Singular(noise)
        } else {
            Finding::Spoilt(noise)
        })
    }

    fn rank_above(&self, noise: f64) -> usize {
        self.spectrum
            .eigenvalues
            .iter()
            .filter(|&&value| value > noise)
            .count()
    }

    /// The same in fine floats.
    fn fine_rank_above(&self, noise: f64) -> Option<usize> {
        Some(
            pivoted_cholesky(&self.in_fine()?, Fine::of(noise.max(fine::ZERO)))
                .0
                .len(),
        )
    }

    /// Its rank to within its own rounding, if that is finer than the rounding of doubles.
    fn wide_rank(&self) -> Option<usize> {
        self.fine_rank_above(spread(
            self.places.len(),
            digits::wide_error(&self.written())?,
        ))
    }

    /// Whether it is valid as written, and no eigenvalue but those above `noise` differs from 0.
    fn has_rank_as_written(&self, noise: f64) -> bool {
        !self.is_slow_to_eliminate()
            && self.fine_rank_above(0.0) == Some(self.rank_above(noise))
            && is_accepted(self.upper())
    }

    fn needs_no_elimination(&self) -> bool {
        let lowered = |rho| shifted(rho, |_| Fine::of(-ENCLOSED_EIGENVALUE));
        self.in_fine()
            .and_then(|rho| cholesky(&lowered(rho)))
            .is_some()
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

    /// Its Hermitian part as written, divided by the trace of the whole.
    fn in_fine(&self) -> Option<Mat<Fine>> {
        let trace = Fine::of(self.whole.trace);
        Some(
            fine::hermitian(&self.upper())
                .ok()?
                .map(|z| z.unscale(trace)),
        )
    }

    /// A triangular factor of full rank, if it is positive definite as written.
    fn full_factor(&self) -> Option<Mat<f64>> {
        let rho = self.in_fine()?;
        let lowered = shifted(rho.clone(), |i| rho[(i, i)].re * Fine::of(-DEFINITE_MARGIN));
        cholesky(&lowered).map(|factor| narrowed(&factor))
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
