//! Minimum error as a smooth concave problem: V(G) = max over v ≥ 0 of 2 Tr √(D G D) − Σ v_j, with D² = diag(q v).
//!
//! With G = F F† and D F = U S V†, the witness is T T†, its inverse is E E† with E = F V S^(−1/2), and the second
//! derivative is −Σ |R_ab|² / (S_a + S_b) with R = E† d(D²) E − T† dG T.

use super::Dense;
use super::range::Range;
use crate::newton::{Block, Quadratic, START};
use crate::round;
use crate::space::Answer;
use crate::space::noise::noise;
use modecert_linalg::matrix::{
    Mat, Svd, adjoint, beside, cholesky, embed_rows, inner, inner_products, invert_lower,
    pivoted_cholesky, row_products, scaled, shifted, triple,
};
use modecert_linalg::{Real, largest, map};
use modecert_model::certificate::{Strategy, Witness};
use nalgebra::DMatrix;

/// The relative error of the split Hessian. It only steers the steps, so wide floats need no better one.
const SPLIT_TOLERANCE: f64 = 1e-12;

/// T on the basis and E on all states, with E†T = I.
#[derive(Clone)]
pub struct Factors<T> {
    pub t: Mat<T>,
    pub e: Mat<T>,
}

impl<T: Real> Factors<T> {
    /// From a lower triangular T, for states with these coordinates in the basis.
    pub fn of_triangle(t: Mat<T>, coordinates: &Mat<T>) -> Self {
        let e = T::product(coordinates, &adjoint(&invert_lower(&t)));
        Self { t, e }
    }
}

/// The decomposition at one point.
struct Frame<T> {
    svd: Svd<T>,
    /// L⁻†V, where L L† is the block of G on the basis.
    whitened: Mat<T>,
    factors: Factors<T>,
    /// q_j (Y⁻¹)_jj, which a witness keeps at most 1.
    loads: Vec<T>,
    /// What the measurement L⁻†V U† earns.
    value: T,
}

impl<T: Real> Frame<T> {
    fn new(range: &Range<T>, priors: &[T], v: &[T], c: &[T]) -> Option<Self> {
        // Adding the noise of G keeps the measurement valid for the exact G too.
        let lift = noise::<T>(range.basis.len()) * c.iter().copied().sum();
        let l = cholesky(&shifted(range.gram(c), |_| lift))?;
        let f = T::product(&range.coordinates, &l);
        let d: Vec<T> = priors
            .iter()
            .zip(v)
            .map(|(&q, &v)| (q * v).sqrt())
            .collect();
        let svd = T::svd(&scaled(&f, |j, _| d[j]))?;
        let roots: Vec<T> = svd.s.iter().map(|s| s.sqrt()).collect();
        let whitened = T::product(&adjoint(&invert_lower(&l)), &svd.v);
        let e = scaled(&T::product(&f, &svd.v), |_, a| T::one() / roots[a]);
        let loads = loads(&e, priors);
        let value = loads.iter().zip(v).map(|(&load, &v)| load * load * v).sum();
        Some(Self {
            factors: Factors {
                t: scaled(&whitened, |_, a| roots[a]),
                e,
            },
            svd,
            whitened,
            loads,
            value,
        })
    }
}

fn loads<T: Real>(e: &Mat<T>, priors: &[T]) -> Vec<T> {
    row_products(e, e)
        .into_iter()
        .zip(priors)
        .map(|(norm, &q)| q * norm)
        .collect()
}

pub struct MinError<'a, T> {
    range: &'a Range<T>,
    priors: &'a [T],
    factors: Factors<T>,
    gradient: (Vec<T>, Vec<T>),
}

impl<'a, T: Real> MinError<'a, T> {
    pub fn new(range: &'a Range<T>, priors: &'a [T]) -> Self {
        let factors = Factors {
            t: Mat::zeros(0, 0),
            e: Mat::zeros(0, 0),
        };
        Self {
            range,
            priors,
            factors,
            gradient: Default::default(),
        }
    }
}

/// Columns c_k with Σ_k c_ka c_kb ≈ 1/(s_a + s_b). A few do, which takes the Hessian in v from N⁴ to N³.
fn split_kernel<T: Real>(s: &[T]) -> Mat<T> {
    let roots: Vec<T> = s.iter().map(|&s| (s + s).sqrt()).collect();
    let unit = Mat::from_fn(s.len(), s.len(), |a, b| {
        (roots[a] * roots[b] / (s[a] + s[b])).into()
    });
    scaled(
        &pivoted_cholesky(&unit, T::of(SPLIT_TOLERANCE)).1,
        |a, _| T::one() / roots[a],
    )
}

impl<T: Real> Block<T> for MinError<'_, T> {
    type Dual = Factors<T>;

    fn start(&mut self, c: &[T]) -> Option<Vec<T>> {
        let mass: T = c.iter().copied().sum();
        Some(
            self.priors
                .iter()
                .map(|&q| q * mass + T::of(START))
                .collect(),
        )
    }

    fn linearise(&mut self, v: &[T], c: &[T]) -> Option<Quadratic<T>> {
        let Frame {
            svd,
            factors,
            loads,
            value,
            ..
        } = Frame::new(self.range, self.priors, v, c)?;
        let (q, Factors { t, e }, heavy) = (self.priors, &factors, self.range.is_heavy());
        let (e_adjoint, t_adjoint, split) = (adjoint(e), adjoint(t), split_kernel(&svd.s));
        let kernel = T::product(&split, &adjoint(&split)).map(|z| z.re.abs());

        let square =
            |k| T::product(&scaled(e, |_, a| split[(a, k)].re), &e_adjoint).map(|z| z.norm_sqr());
        let vv = map(0..split.ncols(), heavy, square)
            .into_iter()
            .reduce(|sum, part| sum + part)?;

        let roots = kernel.map(T::sqrt);
        let parts = map(&self.range.terms, heavy, |term| {
            let a = triple(&t_adjoint, term, t);
            let cross = row_products(&T::product(e, &scaled(&a, |i, j| kernel[(i, j)])), e);
            (scaled(&a, |i, j| roots[(i, j)]), (a.trace().re, cross))
        });
        let (weighted, (traces, crosses)): (Vec<_>, (Vec<T>, Vec<Vec<T>>)) =
            parts.into_iter().unzip();

        let excess = largest(loads.iter().copied());
        let model = Quadratic {
            vv: vv.map_with_location(|i, j, x| x * q[i] * q[j]),
            vc: DMatrix::from_fn(v.len(), c.len(), |j, n| -q[j] * crosses[n][j]),
            cc: inner_products(&weighted),
            value,
            earnings: traces.iter().map(|&trace| trace * excess).collect(),
        };
        (self.factors, self.gradient) = (
            factors,
            (loads.iter().map(|&load| load - T::one()).collect(), traces),
        );
        Some(model)
    }

    fn gradient(&mut self, _: T, _: bool) -> (Vec<T>, Vec<T>) {
        self.gradient.clone()
    }

    fn dual(&self) -> Factors<T> {
        self.factors.clone()
    }
}

/// The vectors of a measurement, written on the basis, with a column for each active state.
pub struct Guesses<T> {
    pub vectors: Mat<T>,
    /// What they earn.
    pub value: T,
}

impl<T: Real> Guesses<T> {
    /// The measurement at (v, c).
    pub fn at(range: &Range<T>, priors: &[T], v: &[T], c: &[T]) -> Option<Self> {
        let frame = Frame::new(range, priors, v, c)?;
        Some(Self {
            vectors: T::product(&frame.whitened, &adjoint(&frame.svd.u)),
            value: frame.value,
        })
    }
}

/// The measurement at (v, c), and the witness of the given factors.
pub fn answer<T: Real>(
    space: &Dense<T>,
    range: &Range<T>,
    c: &[T],
    v: &[T],
    dual: Factors<T>,
) -> Option<Answer<T, Mat<T>>> {
    let guesses = Guesses::at(range, &space.active_priors(), v, c)?;
    Some(rounded(space, range, guesses, dual))
}

/// A measurement and a witness as a proof writes them.
///
/// Each unit vector splits as e_j = T E† e_j + R e_j, with R e_j in the kernel of G. A weight q_j/δ on that part
/// costs nothing on the states, and a factor 1 + δ on T T† pays for it.
pub fn rounded<T: Real>(
    space: &Dense<T>,
    range: &Range<T>,
    guesses: Guesses<T>,
    dual: Factors<T>,
) -> Answer<T, Mat<T>> {
    let (active, order, margin) = (&space.active, space.order(), space.accuracy.margin::<T>());
    let (priors, scale) = (space.active_priors(), space.accuracy.scale(order));
    let everywhere = |a: &Mat<T>| embed_rows(a, active, order);

    let shortened = scaled(&guesses.vectors, |_, _| T::one() - margin);
    let for_every_group = adjoint(&everywhere(&adjoint(&shortened)));
    let vectors = everywhere(&embed_rows(&for_every_group, &range.basis, active.len()));

    let stretch = largest(loads(&dual.e, &priors)) * (T::one() + margin + margin);
    let t = embed_rows(&dual.t, &range.basis, active.len());
    let mut factor = scaled(&t, |_, _| stretch.sqrt());
    if range.basis.len() < active.len() {
        let rest = shifted(-T::product(&t, &adjoint(&dual.e)), |_| T::one());
        factor = beside(&factor, &scaled(&rest, |_, j| (priors[j] / margin).sqrt()));
    }
    let y = round::gram_of_rows(&everywhere(&factor), &space.exact_priors, scale);

    let on_range = T::product(&dual.t, &adjoint(&dual.t));
    let earned = |term| inner(&on_range, term) * stretch;
    Answer {
        dual: round::floats(&y),
        witness: Witness::Matrix(y),
        earnings: range.terms.iter().map(earned).collect(),
        strategy: Strategy::Vectors(round::matrix(&vectors, scale)),
        value: guesses.value,
    }
}
