//! From a sector's solution to a witness and to vectors that keep their inequalities with a margin.

use super::sdp::{Play, SectorSdp};
use super::span::Avoidance;
use crate::budget::{self, Accuracy};
use crate::effort::is_wide;
use crate::space::noise::noise;
use modecert_linalg::matrix::{
    Mat, adjoint, beside, cholesky, converted, inner, pivoted_cholesky, row_products, scaled,
    shifted,
};
use modecert_linalg::{Real, largest, least_eigenvalue};
use modecert_model::certificate::{Answers, Strategy};

/// The factor by which a margin grows each time that it proves too small.
const GROWTH: f64 = 2.0;
/// Bits of a measurement beyond those of other matrices, so that rounding stays well within the drift.
const DRIFT_GUARD_BITS: u32 = 12;
/// Beyond this order, roundoffs cancel faster than they add up, and the clearance need not grow.
const NOISY_ORDER: usize = 80;
/// The shares of the clearance that a bold witness keeps.
const BOLD_SHARES: [f64; 3] = [1.0 / 512.0, 1.0 / 64.0, 1.0 / 8.0];
/// What a penalty has to spare. It costs nothing but bits.
const PENALTY_ROOM: f64 = 1e4;

/// A witness in the basis of its SDP.
pub struct Cover<T> {
    /// Y, which keeps every slack above `clearance`·I.
    pub witness: Mat<T>,
    clearance: T,
    /// A bound on the norms of Y and of every reward and charged cost.
    size: T,
}

fn norm<T: Real>(a: &Mat<T>) -> T {
    inner(a, a).sqrt()
}

impl<T: Real> Cover<T> {
    /// Raises the solution's witness until it holds at this price, whatever the roundoff.
    pub fn new(sdp: &SectorSdp<T>, play: &Play<T>, price: T) -> Option<Self> {
        let cones = || {
            sdp.cones
                .iter()
                .filter(|cone| cone.answer.is_some() || cone.cost.is_none())
        };
        let charged = |cost: &Mat<T>| price * norm(cost);
        // An answer's rewards may cancel on the span, and not beside it. The ceiling keeps their size.
        let size = norm(&play.witness)
            + norm(&sdp.ceiling)
            + largest(
                cones()
                    .map(|cone| norm(&cone.reward) + cone.cost.as_ref().map_or(T::zero(), charged)),
            );
        let clearance = noise::<T>(sdp.order().min(NOISY_ORDER)) * size;
        let mut shortfall = T::zero();
        for cone in cones() {
            let slack = cone.slack(&play.witness, price);
            if cholesky(&slack).is_none() {
                // An eigenvalue is found in doubles, whose error may be far above that of the witness.
                let is_slight =
                    is_wide::<T>() && cholesky(&shifted(slack.clone(), |_| clearance)).is_some();
                shortfall = shortfall.max(if is_slight {
                    clearance
                } else {
                    T::of(-least_eigenvalue(&slack)?)
                });
            }
        }
        Some(Self {
            witness: shifted(play.witness.clone(), |_| shortfall + clearance + clearance),
            clearance,
            size,
        })
    }

    /// The witnesses that are worth a check, in order. The clearance is generous, so where it takes more than is
    /// `affordable`, as at a high price, some that keep less of it come first.
    pub fn candidates(&self, affordable: T) -> Vec<Mat<T>> {
        let lift = self.clearance + self.clearance;
        let is_dear = lift * T::count(self.witness.nrows()) > affordable;
        let bolder = |&share: &f64| shifted(self.witness.clone(), |_| -lift * T::of(1.0 - share));
        let bold = BOLD_SHARES.iter().filter(|_| is_dear).map(bolder);
        bold.chain([self.witness.clone()]).collect()
    }

    /// A weight on the directions that no allowed vector has, at which the witness holds for those too.
    ///
    /// A vector at the distance κ from the allowed ones can gain κ·size/√separation from the cross
    /// terms. The clearance and this weight together outweigh that for every κ.
    pub fn penalty<W: Real>(&self, avoidances: &[Avoidance<W>]) -> W {
        let separation = avoidances
            .iter()
            .map(|avoidance| avoidance.separation)
            .fold(W::one(), W::min);
        let (size, clearance): (W, W) = (self.size.cast(), self.clearance.cast());
        W::of(PENALTY_ROOM) * size * size / (clearance * separation)
    }
}

/// Measurement vectors in the basis of an SDP.
pub struct Vectors<W> {
    /// One a column.
    pub columns: Mat<W>,
    pub outcomes: Vec<usize>,
    /// What they earn.
    pub value: W,
}

/// One column of the factor of an answer's operator.
struct Part<T> {
    answer: usize,
    vector: Mat<T>,
    earned: T,
}

/// The operators as vectors, without the faint ones that only the barrier keeps alive.
fn parts<T: Real>(sdp: &SectorSdp<T>, play: &Play<T>, droppable: T) -> Vec<Part<T>> {
    let mut parts = Vec::new();
    for (cone, z) in sdp.cones.iter().zip(&play.operators) {
        let Some(answer) = cone.answer else { continue };
        // A pivot that is only roundoff would magnify the roundoff beside it.
        let floor = noise::<T>(z.nrows()) * largest(z.diagonal().iter().map(|entry| entry.re));
        let factor = pivoted_cholesky(z, floor).1;
        let earnings = row_products(
            &T::product(&adjoint(&factor), &cone.reward),
            &adjoint(&factor),
        );
        let part = |(k, earned)| Part {
            answer,
            vector: factor.columns(k, 1).into_owned(),
            earned,
        };
        parts.extend(earnings.into_iter().enumerate().map(part));
    }
    parts.sort_by(|a, b| a.earned.to_f64().total_cmp(&b.earned.to_f64()));
    let mut dropped = T::zero();
    parts.retain(|part| {
        dropped += part.earned.max(T::zero());
        dropped > droppable
    });
    parts.sort_by_key(|part| part.answer);
    parts
}

impl<W: Real> Vectors<W> {
    /// Vectors that avoid their forbidden states, and whose operators sum to less than `gram`.
    ///
    /// `mass` is the chance of the sector. Unless the checker can follow `dependences`, the answers
    /// that rest on one are left out.
    pub fn new<T: Real>(
        sdp: &SectorSdp<T>,
        play: &Play<T>,
        avoidances: &[Avoidance<W>],
        gram: &Mat<W>,
        rounding: Rounding<T>,
    ) -> Option<Self> {
        let Rounding {
            accuracy,
            mass,
            dependences,
        } = rounding;
        let mut parts = parts(sdp, play, accuracy.share::<T>(budget::FAINT_VECTORS) * mass);
        parts.retain(|part| dependences || !avoidances[part.answer].is_dependent);
        let mut entries = Vec::new();
        for part in &parts {
            let vector: Mat<W> = converted(&part.vector);
            match &avoidances[part.answer].basis {
                Some(basis) => entries.extend(&W::product(basis, &vector)),
                None => entries.extend(&vector),
            }
        }
        let columns = Mat::from_vec(sdp.order(), parts.len(), entries);
        let kept = fitting_share(&columns, gram, accuracy.margin())?;
        let earned: T = parts.iter().map(|part| part.earned).sum();
        let length = kept.sqrt();
        Some(Self {
            columns: scaled(&columns, |_, _| length),
            outcomes: parts.iter().map(|part| part.answer).collect(),
            value: earned.cast::<W>() * kept,
        })
    }
}

/// How a sector is rounded.
#[derive(Clone, Copy)]
pub struct Rounding<T> {
    pub accuracy: Accuracy,
    pub mass: T,
    pub dependences: bool,
}

/// A share s below 1 with s·U U† ≺ B, which has one margin to spare.
fn fitting_share<W: Real>(columns: &Mat<W>, gram: &Mat<W>, margin: W) -> Option<W> {
    let sum = W::product(columns, &adjoint(columns));
    let mut cut = margin;
    while cut < W::one() {
        if cholesky(&(gram - scaled(&sum, |_, _| W::one() - cut))).is_some() {
            return Some((W::one() - cut) * (W::one() - margin));
        }
        cut *= W::of(GROWTH);
    }
    None
}

/// The strategy with these vectors, written as the checker reads them.
pub fn strategy<W: Real>(
    vectors: &Mat<W>,
    outcomes: Vec<usize>,
    forbids: bool,
    accuracy: Accuracy,
) -> Strategy {
    if outcomes.is_empty() {
        return Strategy::Rest;
    }
    // The checker charges 4δ for each answer, and there are no more answers than vectors.
    let mut answers = outcomes.clone();
    answers.dedup();
    let drift = accuracy.share::<f64>(budget::DRIFT) / (4 * answers.len()) as f64;
    let scale = accuracy.scale(vectors.nrows().max(vectors.ncols()))
        + if forbids { DRIFT_GUARD_BITS } else { 0 };
    Strategy::Answers(Answers {
        vectors: crate::round::matrix(vectors, scale),
        outcomes,
        drift: forbids.then(|| -drift.log2().floor() as u32),
    })
}

/// Shortens every operator alike, if together they may cost more than the budget.
pub fn keep_within<T: Real>(budget: T, sdps: &[&SectorSdp<T>], plays: &mut [Play<T>]) {
    let mut spent = T::zero();
    for (sdp, play) in sdps.iter().zip(&*plays) {
        for (cone, z) in sdp
            .cones
            .iter()
            .zip(&play.operators)
            .filter(|(cone, _)| cone.answer.is_some())
        {
            spent += cone.cost.as_ref().map_or(T::zero(), |cost| {
                inner(cost, z) + T::epsilon() * norm(cost) * norm(z)
            });
        }
    }
    if spent > budget {
        for z in plays.iter_mut().flat_map(|play| &mut play.operators) {
            *z = scaled(z, |_, _| budget / spent);
        }
    }
}

/// [A, √weight·B].
pub fn with_weighted<W: Real>(a: &Mat<W>, weight: W, b: &Mat<W>) -> Mat<W> {
    let root = weight.sqrt();
    beside(a, &scaled(b, |_, _| root))
}
