//! The receiver of a lower proof, in floats: how often it gives each answer, and its measurement.
//!
//! These figures describe a proof, and are not proved themselves.

mod symmetric;

use crate::setting::{Arrivals, Case, Content, Part, Sorting, strategies, vectors};

use crate::photons::Window;
use crate::space::game::Ensemble;
use crate::space::overlaps::Overlaps;
use crate::{Error, round};
use modecert_linalg::matrix::{Mat, adjoint, combine};
use modecert_linalg::{Real, Wide};
use modecert_model::certificate::{Basis, LowerProof, LowerRule, Strategy};
use modecert_model::{Enclosure, Fraction, Matrix, Problem, Task, limits};
use nalgebra::DMatrix;
use num_complex::{Complex, Complex64};
use rug::Rational;

/// Vectors with entries of up to these many whole bits leave ten digits in doubles, and in 192 bits.
const WHOLE_BITS: [u32; 2] = [16, 150];

/// p(a|x), with a row for each mode and a column for each answer. What a row lacks of 1 goes to the
/// rest answer. The modes must be few enough for such a table.
pub fn chances(problem: &Problem, proof: &LowerProof) -> Result<DMatrix<f64>, Error> {
    let whole_bits = |vectors: &Matrix| {
        let parts = vectors.entries().iter().flat_map(|z| [&z.re, &z.im]);
        parts
            .map(|part| part.significant_bits().saturating_sub(vectors.scale()))
            .max()
    };
    let mut matrices: Vec<&Matrix> = strategies(&proof.rule)
        .into_iter()
        .filter_map(|(_, strategy)| vectors(strategy))
        .collect();
    if let LowerRule::Mixed { vectors, .. } = &proof.rule {
        matrices.push(vectors);
    }
    let bits = matrices
        .into_iter()
        .filter_map(whole_bits)
        .max()
        .unwrap_or(0);
    Ok(match WHOLE_BITS.iter().position(|&most| bits <= most) {
        Some(0) => chances_in::<f64>(problem, proof)?,
        Some(_) => chances_in::<Wide<3>>(problem, proof)?.map(Real::to_f64),
        None => chances_in::<Wide<16>>(problem, proof)?.map(Real::to_f64),
    })
}

/// For a proof about states of at most 512 dimensions, or on a Fock block, the operator of each answer. What they lack of
/// the identity goes to the rest answer.
pub fn measurement(problem: &Problem, proof: &LowerProof) -> Option<Vec<DMatrix<Complex64>>> {
    let modes = &problem.statement().modes;
    let states = modes.states().unwrap_or_default();
    let order = match proof.basis {
        Basis::Fock(photons) => modes.gaussian()?.block(photons).ok()?.order(),
        _ => Some(states.first()?.dimension()).filter(|&order| order <= limits::DIMENSION)?,
    };
    let answers = 0..problem.game()?.answers.len();
    let LowerRule::Channel(Strategy::Answers(strategy)) = &proof.rule else {
        return Some(vec![Mat::zeros(order, order); answers.len()]);
    };
    let vectors: Mat<f64> = if proof.basis == Basis::Kets {
        // The parts of nearly dependent kets are large, and cancel.
        let spans = states.iter().map(|state| state.span(proof.precision).ok());
        let kets = Enclosure::stacked(&spans.collect::<Option<Vec<_>>>()?).adjoint();
        round::floats(&kets.times_adjoint(&strategy.vectors.adjoint()).centre)
    } else {
        round::floats(&strategy.vectors)
    };
    let operator = |answer: usize| {
        let columns = (0..vectors.ncols()).filter(|&column| strategy.outcomes[column] == answer);
        let own = vectors.select_columns(&Vec::from_iter(columns));
        f64::product(&own, &adjoint(&own))
    };
    Some(answers.map(operator).collect())
}

/// The same table in these floats.
fn chances_in<T: Real>(problem: &Problem, proof: &LowerProof) -> Result<DMatrix<T>, Error> {
    let modes = problem.count().to_usize().unwrap_or(usize::MAX);
    limits::at_most(
        "in a table of chances, the number of modes",
        modes,
        limits::STATES,
    )?;
    let answers = problem.game().map_or(modes, |game| game.answers.len());
    let groups = match &proof.basis {
        Basis::States | Basis::Kets | Basis::Fock(_) => {
            return of_states(problem, proof, (modes, answers));
        }
        Basis::Eigenspaces => return Ok(symmetric::chances(problem, proof, modes).map(T::of)),
        Basis::Groups(groups) => groups,
    };
    let overlaps = Overlaps::<T>::on(problem, groups.clone())?;
    let outcomes = problem.game().map_or(groups.len(), |_| answers);
    let mut by_group = DMatrix::zeros(groups.len(), outcomes);
    match &proof.rule {
        LowerRule::Mixed {
            phases,
            vectors,
            outcomes,
        } => {
            add_hits(
                &mut by_group,
                &mixed_hits(problem, proof, &overlaps, phases, vectors),
                outcomes,
            );
        }
        LowerRule::Devices { states, strategy } => {
            if let (Some(devices), Strategy::Answers(answers)) =
                (problem.statement().modes.devices(), strategy)
            {
                let chosen = Vec::from_iter(groups.iter().map(|group| group[0]));
                let states = proof.probe.iter().map(|w| w.photons).zip(states);
                let grams = devices.grams(
                    &chosen,
                    states,
                    proof.precision,
                    modecert_linalg::stop::checkpoint,
                )?;
                let grams: Vec<Mat<T>> = grams
                    .map(|gram| Ok(round::floats(&gram?.centre)))
                    .collect::<Result<_, Error>>()?;
                let gram = combine(
                    proof
                        .probe
                        .iter()
                        .map(|w| T::exact(w.weight.value()))
                        .zip(&grams),
                );
                let hits = T::product(&gram, &round::floats(&answers.vectors))
                    .map(|overlap| overlap.norm_sqr());
                add_hits(&mut by_group, &hits, &answers.outcomes);
            }
        }
        LowerRule::Channel(_)
        | LowerRule::Source { .. }
        | LowerRule::Idler(_)
        | LowerRule::Counted(_)
        | LowerRule::Reference(_)
        | LowerRule::Bursts { .. }
        | LowerRule::Coherent(_) => sectors(problem, proof)
            .iter()
            .for_each(|sector| sector.add_to(&mut by_group, &overlaps)),
    }
    // In a plain task, a group's outcome names its likeliest mode.
    let likeliest = |group: &Vec<usize>| {
        group
            .iter()
            .rev()
            .copied()
            .max_by_key(|&x| problem.prior(&[x]))
    };
    let answer_of: Vec<usize> = match problem.game() {
        Some(_) => (0..answers).collect(),
        None => groups.iter().filter_map(likeliest).collect(),
    };
    // To recognise a group of several modes is to know none of them, so the receiver declines.
    let names_none =
        |group: &[usize]| problem.plain_task() == Some(Task::Unambiguous) && group.len() > 1;
    let mut table = DMatrix::zeros(modes, answers);
    for (row, group) in groups
        .iter()
        .enumerate()
        .filter(|(_, group)| !names_none(group))
    {
        for (outcome, &answer) in answer_of.iter().enumerate() {
            group
                .iter()
                .for_each(|&x| table[(x, answer)] = by_group[(row, outcome)]);
        }
    }
    Ok(table)
}

fn of_states<T: Real>(
    problem: &Problem,
    proof: &LowerProof,
    (states, answers): (usize, usize),
) -> Result<DMatrix<T>, Error> {
    let mut table = DMatrix::zeros(states, answers);
    if let LowerRule::Channel(Strategy::Answers(strategy)) = &proof.rule {
        let ensemble =
            Ensemble::in_basis(&problem.statement().modes, &proof.basis, proof.precision)?;
        add_hits(
            &mut table,
            &ensemble.hits(&round::floats(&strategy.vectors)),
            &strategy.outcomes,
        );
    }
    Ok(table)
}

/// A strategy, with the states that it is written for.
struct Sector<'p, T> {
    strategy: &'p Strategy,
    /// The terms of their Gram matrix.
    terms: Vec<(T, Content)>,
    /// The factor on its chances. It is 1 unless that matrix has been normalised.
    share: T,
}

/// The sectors of a proof that its probe reaches.
fn sectors<'p, T: Real>(problem: &Problem, proof: &'p LowerProof) -> Vec<Sector<'p, T>> {
    let (strategies, sorting) = (strategies(&proof.rule), Sorting::of(&proof.rule));
    if let LowerRule::Bursts { share, strategy } = &proof.rule {
        let pulse = Content::Coherent(Case::of(problem).arriving() / share.value());
        return vec![Sector {
            strategy,
            terms: vec![(T::one(), pulse)],
            share: T::exact(share.value()),
        }];
    }
    let numbers: Vec<u64> = strategies.iter().map(|(sector, _)| *sector).collect();
    // A measurement of nearly dependent states can see even a faint term.
    let floor = T::epsilon() * T::epsilon().max(T::of(f64::MIN_POSITIVE.sqrt()));
    let mut parts = Arrivals {
        case: &Case::of(problem),
        sorting,
        sectors: &numbers,
        floor,
    }
    .of_probe(&proof.probe);
    parts.sort_by_key(|(sector, ..)| *sector);
    let sector = |parts: &[Part<T>]| {
        let strategy = strategies[numbers.binary_search(&parts[0].0).ok()?].1;
        let terms = parts
            .iter()
            .map(|(_, content, weight)| (*weight, content.clone()));
        Some(match sorting {
            Sorting::Received { .. } => Sector {
                strategy,
                terms: vec![(T::one(), parts[0].1.clone())],
                share: parts[0].2,
            },
            Sorting::Nothing | Sorting::Lost | Sorting::Counted | Sorting::Total => Sector {
                strategy,
                terms: terms.collect(),
                share: T::one(),
            },
        })
    };
    parts
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(sector)
        .collect()
}

impl<T: Real> Sector<'_, T> {
    /// Adds its chances to a table of groups and outcomes.
    fn add_to(&self, table: &mut DMatrix<T>, overlaps: &Overlaps<T>) {
        let hits = |vectors: &Matrix| {
            let gram = |content: &Content| match content {
                Content::Photons(n) => overlaps.power(*n),
                Content::Coherent(mean) => overlaps.coherent(mean),
                Content::Dimmed(content) => overlaps.dimmed(content),
            };
            let grams: Vec<Mat<T>> = self
                .terms
                .iter()
                .map(|(_, content)| gram(content))
                .collect();
            let gram = combine(self.terms.iter().map(|(weight, _)| *weight).zip(&grams));
            T::product(&gram, &round::floats(vectors))
                .map(|overlap| overlap.norm_sqr() * self.share)
        };
        match self.strategy {
            Strategy::Vectors(vectors) => *table += hits(vectors),
            Strategy::Answers(answers) => {
                add_hits(table, &hits(&answers.vectors), &answers.outcomes)
            }
            Strategy::Recognise { chances, .. } => {
                for (j, chance) in chances.iter().enumerate() {
                    table[(j, j)] += T::exact(chance.value()) * self.share;
                }
            }
            Strategy::Symmetric | Strategy::Rest => {}
        }
    }
}

/// Adds the chances of each vector to those of its outcome.
fn add_hits<T: Real>(table: &mut DMatrix<T>, hits: &DMatrix<T>, outcomes: &[usize]) {
    for (hits, &outcome) in hits.column_iter().zip(outcomes) {
        let mut column = table.column_mut(outcome);
        column += hits;
    }
}

/// The chance that each group triggers each vector of a measurement of the mixed states behind a loss.
fn mixed_hits<T: Real>(
    problem: &Problem,
    proof: &LowerProof,
    overlaps: &Overlaps<T>,
    phases: &[Fraction],
    vectors: &Matrix,
) -> DMatrix<T> {
    let (order, levels, vectors) = (overlaps.order(), phases.len(), round::floats::<T>(vectors));
    let image = |n: usize| {
        T::product(
            &overlaps.power(n as u64),
            &vectors.rows(n * order, order).into_owned(),
        )
    };
    let images: Vec<Mat<T>> = (0..levels).map(image).collect();
    let own = problem.light().weights().iter().map(|(m, p)| (*m, p));
    let weights = own.chain(proof.probe.iter().map(|w| (w.photons, w.weight.value())));
    let loss = problem
        .setting()
        .transmittance()
        .map(|eta| Rational::from(1 - eta))
        .unwrap_or_default();
    // What is left of each state for each number of lost photons, in its overlaps with the vectors.
    let mut branches = vec![Mat::<T>::zeros(order, vectors.ncols()); levels];
    for (m, p) in weights {
        let phase = Complex64::cis(-phases[m as usize].value().to_f64());
        let phase = Complex::new(T::of(phase.re), T::of(phase.im));
        for (lost, chance) in Window::binomial(m, &loss, T::epsilon() * T::epsilon()).iter() {
            let amplitude = phase.scale((T::exact(p) * chance).sqrt());
            branches[lost as usize] += images[(m - lost) as usize].map(|z| z * amplitude);
        }
    }
    let zeros = DMatrix::zeros(order, vectors.ncols());
    branches
        .iter()
        .fold(zeros, |sum, branch| sum + branch.map(|z| z.norm_sqr()))
}
