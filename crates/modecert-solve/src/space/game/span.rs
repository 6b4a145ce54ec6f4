//! Spans and their complements, found in wide floats so that an exact dependence is told from a near one.

use modecert_linalg::Real;
use modecert_linalg::matrix::{
    Mat, adjoint, combine, converted, embed_rows, invert_lower, pivoted_cholesky, submatrix, triple,
};
use num_complex::Complex;

/// A squared length below this share of the largest is taken for 0. It is ε^(3/4), so that every
/// direction that is kept is still known to ε^(1/4), and one that is dropped is worth nothing.
pub fn rank_floor<W: Real>() -> W {
    let quarter = W::epsilon().sqrt().sqrt();
    quarter * quarter * quarter
}

/// Coordinates on the span of a sector's states: each Gram matrix of it is F B F†.
pub struct Span<W> {
    /// F, with a row for each group.
    pub bras: Mat<W>,
    /// L, with L F = I. It reads only the rows of some states that span the others.
    pub reader: Mat<W>,
    /// The B of each term.
    pub terms: Vec<Mat<W>>,
}

impl<W: Real> Span<W> {
    /// The coordinates in which Σ c_k G_k is the identity, and so the iteration is well scaled near c.
    pub fn new(grams: &[&Mat<W>], c: &[W]) -> Self {
        let sum = combine(c.iter().copied().zip(grams.iter().copied()));
        let longest = modecert_linalg::largest(sum.diagonal().iter().map(|z| z.re));
        let (basis, bras) = pivoted_cholesky(&sum, longest * rank_floor());
        let inverse = invert_lower(&submatrix(
            &bras,
            &basis,
            &(0..basis.len()).collect::<Vec<_>>(),
        ));
        let writer = adjoint(&inverse);
        let term = |gram: &&Mat<W>| match c {
            [only] => {
                Mat::from_diagonal_element(basis.len(), basis.len(), (W::one() / *only).into())
            }
            _ => triple(&inverse, &submatrix(gram, &basis, &basis), &writer),
        };
        Self {
            terms: grams.iter().map(term).collect(),
            reader: adjoint(&embed_rows(&writer, &basis, sum.nrows())),
            bras,
        }
    }

    pub fn rank(&self) -> usize {
        self.bras.ncols()
    }
}

/// The vectors that an answer may use.
pub struct Avoidance<W> {
    /// Orthonormal columns that span them, unless nothing is forbidden.
    pub basis: Option<Mat<W>>,
    /// The least squared distance of a forbidden state from the span of those taken before it.
    pub separation: W,
    /// Whether some forbidden states are combinations of the others, as the checker must then show.
    pub is_dependent: bool,
}

type Vector<W> = Vec<Complex<W>>;

fn squared_length<W: Real>(vector: &Vector<W>) -> W {
    vector.iter().map(Complex::norm_sqr).sum()
}

/// Takes the part along a unit vector out of another.
fn deflate<W: Real>(vector: &mut Vector<W>, unit: &Vector<W>) {
    let along: Complex<W> = unit.iter().zip(&*vector).map(|(u, v)| u.conj() * v).sum();
    vector
        .iter_mut()
        .zip(unit)
        .for_each(|(v, u)| *v -= u * along);
}

/// Gram–Schmidt, the longest vector first: adds to `units` until what is left of every vector is no
/// longer than `floor`, squared. Gives the least squared length that was taken.
fn extend<W: Real>(units: &mut Vec<Vector<W>>, mut vectors: Vec<Vector<W>>, floor: W) -> W {
    for unit in units.iter() {
        vectors.iter_mut().for_each(|vector| deflate(vector, unit));
    }
    let mut least = W::one();
    while vectors
        .first()
        .is_some_and(|vector| units.len() < vector.len())
    {
        let lengths = vectors.iter().map(squared_length).enumerate();
        let longest = lengths.reduce(|a, b| if b.1 > a.1 { b } else { a });
        let Some((place, length)) = longest.filter(|(_, length)| *length > floor) else {
            break;
        };
        let mut unit = vectors.swap_remove(place);
        // A short remainder carries the rounding of the long vector that it came from.
        units.iter().for_each(|earlier| deflate(&mut unit, earlier));
        let norm = squared_length(&unit).sqrt();
        unit.iter_mut().for_each(|z| *z = z.unscale(norm));
        vectors.iter_mut().for_each(|vector| deflate(vector, &unit));
        units.push(unit);
        least = least.min(length);
    }
    least
}

impl<W: Real> Avoidance<W> {
    /// For an answer that is forbidden for nothing.
    pub fn free() -> Self {
        Self {
            basis: None,
            separation: W::one(),
            is_dependent: false,
        }
    }

    /// The vectors that these rows send to 0.
    pub fn of(bras: &Mat<W>) -> Self {
        let (count, order) = bras.shape();
        if count == 0 {
            return Self::free();
        }
        let kets: Vec<Vector<W>> = bras
            .row_iter()
            .map(|row| row.iter().map(Complex::conj).collect())
            .collect();
        let longest = modecert_linalg::largest(kets.iter().map(squared_length));
        let mut units = Vec::new();
        let separation = extend(&mut units, kets, longest * rank_floor());
        let rank = units.len();
        let axes = (0..order).map(|axis| {
            (0..order)
                .map(|i| W::count(usize::from(i == axis)).into())
                .collect()
        });
        extend(&mut units, axes.collect(), W::zero());
        Self {
            basis: Some(Mat::from_vec(order, order - rank, units[rank..].concat())),
            separation,
            is_dependent: rank < count,
        }
    }
}

impl<W: Real> Avoidance<W> {
    /// The same in other floats.
    pub fn narrowed<T: Real>(&self) -> Avoidance<T> {
        Avoidance {
            basis: self.basis.as_ref().map(converted),
            separation: self.separation.cast(),
            is_dependent: self.is_dependent,
        }
    }
}
