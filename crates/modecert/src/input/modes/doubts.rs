//! Signs that a table of vectors was meant otherwise than it is read. Each is worth a note, and changes nothing.

use super::spans::{forbids, way_out};
use crate::input::rounding::digits::{in_doubles, printing_error};
use crate::input::rounding::fine::{self, Fine};
use modecert_linalg::matrix::{invert_lower, pivoted_cholesky, submatrix};
use modecert_linalg::{Real, largest};
use modecert_model::{Modes, Number, Probe, Problem};
use std::sync::OnceLock;

/// Lengths count as equal within this many errors of an entry, or within this share if that is more.
const ERRORS: f64 = 10.0;
const LEAST_TOLERANCE: f64 = 1e-6;
/// The most vectors whose dependences are looked at. Each takes its square in wide multiplications.
const MOST_VECTORS: usize = 128;

/// Vectors as they were read, one a row.
#[derive(Debug)]
pub struct Vectors {
    rows: Vec<Vec<Number>>,
    /// What rounding may have done to a length or a distance.
    tolerance: f64,
    row_lengths: Vec<f64>,
    column_lengths: Vec<f64>,
    is_nearly_dependent: OnceLock<bool>,
}

impl Vectors {
    pub fn new(rows: Vec<Vec<Number>>) -> Option<Self> {
        let table = in_doubles(&rows).ok()?;
        Some(Self {
            tolerance: (ERRORS * printing_error(&rows)).max(LEAST_TOLERANCE),
            row_lengths: table.row_iter().map(|row| row.norm()).collect(),
            column_lengths: table.column_iter().map(|column| column.norm()).collect(),
            is_nearly_dependent: OnceLock::new(),
            rows,
        })
    }

    /// The note if the table has unit vectors only the other way round. It was read by `columns` or by rows.
    pub fn orientation(&self, columns: bool) -> Option<String> {
        let are_unit = |lengths: &[f64]| {
            lengths
                .iter()
                .all(|length| (length - 1.0).abs() <= self.tolerance)
        };
        let advice = match columns {
            false => {
                "each row was read as one vector, but only the columns have unit length; if those are the vectors, give --columns"
            }
            true => {
                "each column was read as one vector, but only the rows have unit length; if those are the vectors, leave out --columns"
            }
        };
        let is_turned = self.column_lengths.len() > 1
            && are_unit(&self.column_lengths)
            && !are_unit(&self.row_lengths);
        is_turned.then(|| advice.into())
    }

    /// The note if a coherent probe is to give the same energy to vectors of several lengths.
    pub fn unequal_lengths(&self, problem: &Problem) -> Option<String> {
        (problem.statement().probe == Some(Probe::Coherent) && self.lengths_differ()).then(|| {
            "the vectors differ in length, but each was scaled to 1 and gets the same energy; if they are the \
             amplitudes of coherent states, use coherent:FILE"
                .into()
        })
    }

    /// The note if they are taken as written, in a problem that may turn on their last digits.
    pub fn near_dependence(&self, problem: &Problem) -> Option<String> {
        let is_doubtful = forbids(problem)
            && *self
                .is_nearly_dependent
                .get_or_init(|| self.find_near_dependence());
        is_doubtful.then(|| {
            format!(
                "some vectors are nearly dependent, as if rounding had spoilt an exact linear dependence, and with no errors \
                 allowed that can change the optimum by much; they were taken as written, so give exact entries such as \
                 sqrt(1/2), or {}",
                way_out(problem)
            )
        })
    }

    fn lengths_differ(&self) -> bool {
        let longest = largest(self.row_lengths.iter().copied());
        self.row_lengths
            .iter()
            .any(|length| longest - length > self.tolerance * longest)
    }

    /// Whether some distance or part that decides a dependence is within rounding of 0, and yet not 0.
    fn find_near_dependence(&self) -> bool {
        let (count, faint) = (self.rows.len(), self.tolerance * self.tolerance);
        if count > MOST_VECTORS {
            return false;
        }
        let Ok(k) =
            Modes::Vectors(self.rows.clone()).enclose(&(0..count).collect::<Vec<_>>(), Fine::BITS)
        else {
            return false;
        };
        let gram = fine::centre(&k);

        // Each vector of a basis has a squared distance from those before it, and a part in the vectors outside.
        let (basis, factor) = pivoted_cholesky(&gram, Fine::of(fine::ZERO));
        let triangle = submatrix(&factor, &basis, &(0..basis.len()).collect::<Vec<_>>());
        let parts = Fine::product(&factor, &invert_lower(&triangle));
        let involvement = |b: usize| {
            (0..count)
                .filter(|i| !basis.contains(i))
                .map(|i| parts[(i, b)].norm_sqr())
                .sum::<Fine>()
        };
        let mut sizes =
            (0..basis.len()).flat_map(|b| [triangle[(b, b)].norm_sqr(), involvement(b)]);
        sizes.any(|size| (fine::ZERO..faint).contains(&size.to_f64()))
    }
}
