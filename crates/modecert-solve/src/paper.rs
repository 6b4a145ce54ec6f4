//! The paper's own relaxations, with moment matrices and a photon cutoff. They prove nothing, and serve as a cross-check.

use crate::Error;
use crate::conic::IMAGINARY_NOISE;
use crate::conic::form::{Affine, ConicForm, Field, Hermitian};
use crate::envelope::chord;
use crate::round::floats;
use clarabel::solver::DefaultSettings;
use modecert_linalg::map;
use modecert_linalg::matrix::Mat;
use modecert_model::{Probe, Problem, Scenario, Task, limits};

/// The most modes: the moment matrix has order N(N + 1).
const MODES: usize = 10;
/// The largest cutoff.
const CUTOFF: u32 = 1000;
/// An enclosure of this many bits has at least 64 right, which fills a double.
const OVERLAP_BITS: u32 = 128;

/// The value of the paper's relaxation, as Clarabel finds it. It is not a proved bound.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// The value.
    pub value: f64,
    /// Clarabel's status, if it stopped short of its tolerances. The value then has fewer digits.
    pub shortfall: Option<String>,
}

pub fn relaxation(problem: &Problem, cutoff: u32) -> Result<Relaxation, Error> {
    let (statement, task) = (
        problem.statement(),
        problem.plain_task().ok_or(Error::NotInPaper)?,
    );
    let plain = statement.probe == Some(Probe::Best)
        && statement.loss.is_none()
        && statement.reference_nbar.is_none();
    let nbar = statement
        .nbar
        .as_ref()
        .filter(|_| plain)
        .ok_or(Error::NotInPaper)?
        .value()
        .to_f64();
    let count = problem.count().to_usize().unwrap_or(usize::MAX);
    limits::at_most(
        "for the paper's relaxation, the number of modes",
        count,
        MODES,
    )?;
    limits::at_most("the cutoff of the paper's relaxation", cutoff, CUTOFF)?;
    let k: Mat<f64> = floats(
        &statement
            .modes
            .enclose(&(0..count).collect::<Vec<_>>(), OVERLAP_BITS)?
            .centre,
    );
    let priors: Vec<f64> = (0..count).map(|j| problem.prior(&[j]).to_f64()).collect();
    let form = || {
        ConicForm::new(if k.iter().all(|z| z.im.abs() < IMAGINARY_NOISE) {
            Field::Real
        } else {
            Field::Complex
        })
    };
    if statement.scenario == Some(Scenario::Source) {
        let fock = |n| {
            moments(form(), &priors, task, |i, j| {
                Affine::constant(k[(i, j)].powu(n))
            })
        };
        let focks = map(0..=cutoff, true, fock)
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?;
        let values = focks.iter().map(|fock| fock.value).chain([1.0]);
        return Ok(Relaxation {
            value: chord(&(0..).zip(values).collect::<Vec<_>>(), nbar).value,
            shortfall: focks.into_iter().find_map(|fock| fock.shortfall),
        });
    }

    let mut form = form();
    let p: Vec<Affine> = (0..=cutoff).map(|_| form.positive()).collect();
    let rest = Affine::constant(1.0) - p.iter().cloned().sum();
    let mean = (0..).zip(&p).map(|(n, p)| p * f64::from(n)).sum::<Affine>()
        + &rest * f64::from(cutoff + 1);
    form.nonnegative(rest.clone());
    form.nonnegative(Affine::constant(nbar) - mean);
    let mut gram = vec![vec![Affine::constant(1.0); count]; count];
    for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
        gram[i][j] = form.entry();
        let truncated = (0..).zip(&p).map(|(n, p)| p * k[(i, j)].powu(n)).sum();
        form.within(
            gram[i][j].clone() - truncated,
            &rest * k[(i, j)].norm().powi(cutoff as i32 + 1),
        );
    }
    moments(form, &priors, task, |i, j| gram[i][j].clone())
}

/// The best success with the Gram matrix of the vectors O|ψ_j⟩, where O is the identity or a projector of the measurement.
fn moments(
    mut form: ConicForm,
    priors: &[f64],
    task: Task,
    gram: impl Fn(usize, usize) -> Affine,
) -> Result<Relaxation, Error> {
    let count = priors.len();
    let outcomes = if task == Task::MinError {
        count
    } else {
        count + 1
    };
    // Entry (i, j) of part a is ⟨ψ_i|M_a|ψ_j⟩. The last outcome takes what the others leave.
    let mut parts: Vec<Hermitian> = (1..outcomes).map(|_| form.hermitian(count)).collect();
    let rest = |i: usize, j: usize| gram(i, j) - parts.iter().map(|part| part.entry(i, j)).sum();
    parts.push(Hermitian::from_fn(count, rest));
    let part = |a: usize, i: usize, j: usize| parts[a].entry(i, j);
    form.semidefinite(count * (outcomes + 1), |row, column| {
        match (row / count, column / count) {
            (0, 0) => gram(row, column),
            (a, b) if a == 0 || a == b => part(b - 1, row % count, column % count),
            _ => Affine::default(),
        }
    });
    if task == Task::Unambiguous {
        let errors =
            (0..count).flat_map(|a| (0..count).filter(move |&j| j != a).map(move |j| (a, j)));
        form.zero(errors.map(|(a, j)| part(a, j, j)).sum());
    }
    let success: Affine = priors
        .iter()
        .enumerate()
        .map(|(j, &q)| &part(j, j, j) * q)
        .sum();
    let settings = DefaultSettings {
        verbose: false,
        ..DefaultSettings::default()
    };
    let solved = form.maximise(&success, settings)?;
    Ok(Relaxation {
        value: solved.value(&success),
        shortfall: solved.shortfall(),
    })
}
