//! A game for Clarabel: one semidefinite variable for each answer, and the rest answer as their slack.

use super::sdp::{Cone, Play, SectorSdp};
use crate::conic::form::{Affine, ConicForm, Hermitian, Place, Solved};
use crate::conic::{Formulation, double, is_real};
use crate::error::Error;
use crate::newton::Point;
use crate::program::Program;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, widened};
use num_complex::Complex64;

/// An operator takes this many rows of Clarabel's largest cone for each of its own, since there is
/// one for every answer.
const ROWS: usize = 3;

/// A positive semidefinite matrix of variables.
struct Operator(Hermitian);

impl Operator {
    fn new(form: &mut ConicForm, order: usize) -> Self {
        let matrix = form.hermitian(order);
        form.semidefinite(order, |i, j| matrix.entry(i, j));
        Self(matrix)
    }

    /// Σ factor(k, l)·Z_kl.
    fn weighted(&self, factor: impl Fn(usize, usize) -> Complex64) -> Affine {
        let places = (0..self.0.order()).flat_map(|k| (0..self.0.order()).map(move |l| (k, l)));
        places
            .map(|(k, l)| &self.0.entry(k, l) * factor(k, l))
            .sum()
    }

    /// Tr(A Z).
    fn trace_with<T: Real>(&self, a: &Mat<T>) -> Affine {
        self.weighted(|k, l| double(a[(l, k)]))
    }

    /// An entry of P Z P†.
    fn extended<T: Real>(&self, cone: &Cone<T>, i: usize, j: usize) -> Affine {
        match &cone.basis {
            Some(p) => self.weighted(|k, l| double(p[(i, k)] * p[(j, l)].conj())),
            None => self.0.entry(i, j),
        }
    }

    fn value<T: Real>(&self, solved: &Solved) -> Mat<T> {
        let value = |entry: Affine| Complex64::new(solved.value(&entry), solved.value(&entry.im()));
        widened(&Mat::from_fn(self.0.order(), self.0.order(), |i, j| {
            value(self.0.entry(i, j))
        }))
    }
}

pub fn game<T: Real, G>(
    program: &Program<T, G>,
    sdps: &[&SectorSdp<T>],
) -> Result<Point<T, Play<T>>, Error> {
    let cones = || sdps.iter().flat_map(|sdp| &sdp.cones);
    let real = is_real(sdps.iter().flat_map(|sdp| &sdp.terms))
        && is_real(
            cones().flat_map(|cone| cone.basis.iter().chain(&cone.cost).chain([&cone.reward])),
        );
    let order = sdps.iter().map(|sdp| sdp.order()).max().unwrap_or(0);
    let mut formulation = Formulation::new(program, real, order, ROWS)?;
    let (mut spent, mut sectors) = (
        Affine::default(),
        Vec::<(Vec<Option<Operator>>, Place)>::new(),
    );
    for (sector, sdp) in sdps.iter().enumerate() {
        let gram = formulation.gram(sector, &sdp.terms);
        let variable = |cone: &Cone<T>| {
            cone.answer
                .map(|_| Operator::new(&mut formulation.form, cone.order()))
        };
        let operators: Vec<Option<Operator>> = sdp.cones.iter().map(variable).collect();
        let answers = || {
            sdp.cones
                .iter()
                .zip(&operators)
                .filter_map(|(cone, z)| Some((cone, z.as_ref()?)))
        };
        for (cone, z) in answers() {
            formulation.objective = formulation.objective + z.trace_with(&cone.reward);
            spent = spent + cone.cost.iter().map(|cost| z.trace_with(cost)).sum();
        }
        let rest = |i: usize, j: usize| {
            gram[i][j].clone() - answers().map(|(cone, z)| z.extended(cone, i, j)).sum()
        };
        let place = formulation.form.semidefinite(sdp.order(), rest);
        sectors.push((operators, place));
    }
    let limit = program.budget.map(|budget| {
        formulation
            .form
            .nonnegative(Affine::constant(budget.to_f64()) - spent)
    });

    let (solved, weights, slopes) = formulation.solve()?;
    let price = limit.map_or(T::zero(), |place| T::of(solved.multiplier(place).max(0.0)));
    let play = |(operators, place): (Vec<Option<Operator>>, Place)| {
        let value =
            |z: &Option<Operator>| z.as_ref().map_or(Mat::zeros(0, 0), |z| z.value(&solved));
        (
            Vec::new(),
            Play {
                operators: operators.iter().map(value).collect(),
                witness: widened(&solved.matrix(place)),
                price,
            },
        )
    };
    Ok(Point {
        weights,
        slopes,
        sectors: sectors.into_iter().map(play).collect(),
    })
}
