//! The numerical rank of the span of some states.

use super::origin::{Origin, Rank};
use crate::error::{Error, Result};
use crate::input::rounding::digits::DOUBLE_ERROR;
use crate::input::rounding::fine::{self, Fine};
use crate::input::rounding::noise::{CLEARLY_POSITIVE, has_clear_gap};
use modecert_linalg::decompose::svd;
use modecert_linalg::matrix::{Mat, beside, narrowed, product};
use modecert_linalg::{Real, map};
use modecert_model::State;

/// The noise of several states adds in squares. The sum is raised by this factor, for the arithmetic that made them.
const NOISE_MARGIN: f64 = 2.0;
/// Where the rewarded states have no more weight than this outside a span, the answer earns next to nothing at any
/// larger one.
const NEGLIGIBLE_WEIGHT: f64 = 1e-20;

/// What rounding means for the span of one answer's forbidden states.
pub enum Finding {
    /// It leaves the dimension in no doubt, or that cannot matter.
    AsWritten,
    /// The same, but it has directions so faint that a numerical method could have made them.
    Faint,
    Deficient(Deficient),
    /// The state with this index has no numerical rank.
    UnclearState(usize),
    /// The states each have one, but their span has none.
    UnclearSpan,
}

/// A span with a numerical rank below both the dimension and the number of its vectors.
pub struct Deficient {
    pub states: Vec<usize>,
    /// Orthonormal columns that span it.
    pub basis: Mat<f64>,
    pub noise: f64,
}

/// The supports of the states, as the certificate would state them.
pub struct Supports<'a> {
    origins: &'a [Origin],
    /// F with ρ = F F†.
    factors: Vec<Mat<Fine>>,
    /// The same with columns of length 1.
    directions: Vec<Mat<Fine>>,
}

fn joined<T: Real>(d: usize, parts: impl Iterator<Item = Mat<T>>) -> Mat<T> {
    parts.fold(Mat::zeros(d, 0), |all, part| beside(&all, &part))
}

/// The singular values of some columns, in falling order, and their directions.
pub fn spectrum(columns: &Mat<f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    let found =
        svd(columns).map_err(|_| Error::input("the span of the states could not be computed"))?;
    Ok((found.s.to_vec(), found.u))
}

impl<'a> Supports<'a> {
    pub fn new(states: &[State], origins: &'a [Origin]) -> Result<Self> {
        let factors: Vec<_> = map(states, true, fine::factor)
            .into_iter()
            .collect::<Result<_>>()?;
        Ok(Self {
            origins,
            directions: factors.iter().map(fine::normalised).collect(),
            factors,
        })
    }

    pub fn dimension(&self) -> usize {
        self.factors[0].nrows()
    }

    pub fn factor(&self, x: usize) -> Mat<f64> {
        narrowed(&self.factors[x])
    }

    fn directions(&self, states: &[usize]) -> Mat<Fine> {
        joined(
            self.dimension(),
            states.iter().map(|&x| self.directions[x].clone()),
        )
    }

    /// Whether the states of a span have exactly its numerical rank.
    pub fn has_exactly(&self, span: &Deficient) -> bool {
        fine::rank(&self.directions(&span.states), 0.0) == span.basis.ncols()
    }

    /// Examines the span of the `forbidden` states, for an answer that earns something on the `rewarded` ones.
    pub fn examine(&self, forbidden: &[usize], rewarded: &[usize]) -> Result<Finding> {
        let d = self.dimension();
        let is_exact = |x: &usize| matches!(self.origins[*x].rank, Rank::Exact | Rank::Faint);
        let (exact, rounded): (Vec<usize>, Vec<usize>) =
            forbidden.iter().copied().partition(is_exact);
        let is_whole = |&x: &usize| {
            matches!(self.origins[x].rank, Rank::Faint) && self.factors[x].ncols() == d
        };
        if rounded.is_empty() || exact.iter().any(is_whole) {
            return Ok(Finding::AsWritten);
        }

        // 1. Columns that span it, each known to within the noise. Exact states count in full, however near they are.
        let mut columns = fine::basis(&self.directions(&exact));
        let (mut vectors, mut squared_noise) = (columns.ncols(), 0.0);
        let mut unclear = None;
        for &x in &rounded {
            let Rank::Numerical { noise, measured } = &self.origins[x].rank else {
                unclear.get_or_insert(x);
                continue;
            };
            columns = beside(
                &columns,
                &measured.clone().unwrap_or_else(|| self.factor(x)),
            );
            vectors += self.factors[x].ncols();
            squared_noise += noise * noise;
        }
        let own_noise = NOISE_MARGIN * f64::sqrt(squared_noise);
        // The doubles in which the span is examined have theirs too.
        let noise = own_noise.max(DOUBLE_ERROR * (vectors.max(1) as f64).sqrt());

        // 2. A state with no rank is harmless only where the others span everything.
        let (values, directions) = match vectors {
            0 => (Vec::new(), columns),
            _ => spectrum(&columns)?,
        };
        let rank = values.iter().filter(|&&value| value > noise).count();
        if let Some(x) = unclear.filter(|_| rank < d) {
            return Ok(Finding::UnclearState(x));
        }
        if rank >= vectors.min(d) {
            let is_faint = values[..rank].iter().any(|&value| value < CLEARLY_POSITIVE);
            return Ok(if is_faint {
                Finding::Faint
            } else {
                Finding::AsWritten
            });
        }

        // 3. Some vectors depend on the others, up to rounding.
        let span = Deficient {
            states: forbidden.into(),
            basis: directions.columns(0, rank).into(),
            noise,
        };
        // Entries with more digits than a double may show a rank that doubles do not.
        let rank = match own_noise < noise {
            true => rank.max(fine::rank(&self.directions(forbidden), own_noise)),
            false => rank,
        };
        if has_clear_gap(&values, noise) && rank == span.basis.ncols() {
            return Ok(Finding::Deficient(span));
        }
        let written = fine::rank(&self.directions(forbidden), 0.0);
        let is_idle = rewarded
            .iter()
            .all(|&x| self.weight_outside(x, &span.basis) <= NEGLIGIBLE_WEIGHT);
        Ok(match (is_idle, written == d || written == rank) {
            (true, _) => Finding::AsWritten,
            (false, true) => Finding::Faint,
            (false, false) => Finding::UnclearSpan,
        })
    }

    fn weight_outside(&self, x: usize, basis: &Mat<f64>) -> f64 {
        let factor = self.factor(x);
        let inside = product(basis, &product(&basis.adjoint(), &factor));
        (factor - inside).norm_squared()
    }
}
