//! Two modes, as a second-order cone programme.
//!
//! A sector has the Gram matrix [[w, z], [z̄, w]], so three numbers tell all that the probe does to it. With the priors
//! q₁, q₂, and with Q = q₁ + q₂ and κ = 2√(q₁q₂), its cone holds
//!
//! - for minimum error, (Q w, t, κ Re z, κ Im z), and it earns (Q w + t)/2;
//! - for the unambiguous task, (w − (s₁ + s₂)/2, (s₁ − s₂)/2, Re z, Im z), and it earns q₁s₁ + q₂s₂.
//!
//! A step then costs next to nothing for each photon number, where the general method forms a Hessian in all of them.

mod cone;
mod socp;

use super::min_error::{self, Factors};
use super::range::Range;
use super::{Dense, unambiguous};
use crate::budget;
use crate::effort::{Engine, is_wide};
use crate::newton::{Point, Record};
use crate::program::{Program, Term, intercept};
use crate::space::Solution;
use modecert_linalg::matrix::{Mat, cholesky, submatrix, widened};
use modecert_linalg::stop::checkpoint;
use modecert_linalg::{Real, dot};
use modecert_model::Task;
use num_complex::Complex64;
use socp::{Column, Iterate, Problem, Vector};

/// With more sectors than this, and columns that reach many, the general method's system is the smaller one.
const MOST_SECTORS: usize = 130;
/// The iterations after which the general method takes over.
const ITERATIONS: usize = 80;
/// The share of w − |z| at which the chances start.
const START_FRACTION: f64 = 0.5;
/// The least that a mode is taken to earn, as a share of its prior, since the root of that is inverted.
const LEAST_EARNING: f64 = 1e-20;

/// The solution, if the program has several sectors of two modes and doubles reach its optimum.
pub fn solve<T: Real>(
    space: &Dense<T>,
    program: &Program<T, Mat<T>>,
    ranges: &[Range<T>],
) -> Option<Solution<T, Mat<T>>> {
    let suits =
        space.order() == 2 && space.active.len() == 2 && space.effort.engine == Engine::Structured;
    if !suits || is_wide::<T>() || !(2..=MOST_SECTORS).contains(&ranges.len()) {
        return None;
    }
    let pair = Pair::new(space, program, ranges);
    let (weights, slopes, witnesses) = pair.optimise(space)?;
    let grams = pair.grams(&weights);
    let (weights, slopes) = (floats(&weights), floats(&slopes));
    let parts = ranges.iter().zip(grams.into_iter().zip(witnesses));
    let solution = match space.task {
        Task::MinError => {
            let sector = |(range, (gram, witness)): (&Range<T>, _)| {
                let t = pair.factor(range, witness)?;

                Some((
                    floats(&pair.guesses(gram)),
                    Factors::of_triangle(t, &range.coordinates),
                ))
            };
            let sectors = parts.map(sector).collect::<Option<_>>()?;
            space.finish(
                program,
                ranges,
                Point {
                    weights,
                    slopes,
                    sectors,
                },
                min_error::answer,
            )
        }
        Task::Unambiguous => {
            let sector = |(range, (gram, witness)): (&Range<T>, _)| {
                let chances = pair.chances(gram);
                let own = range
                    .identifiable()
                    .into_iter()
                    .map(|b| T::of(chances[range.basis[b]]));
                Some((own.collect(), pair.factor(range, witness)?))
            };
            let sectors = parts.map(sector).collect::<Option<_>>()?;
            space.finish(
                program,
                ranges,
                Point {
                    weights,
                    slopes,
                    sectors,
                },
                unambiguous::answer,
            )
        }
    };
    solution.ok()
}

fn floats<T: Real>(values: &[f64]) -> Vec<T> {
    values.iter().map(|&value| T::of(value)).collect()
}

/// w and z.
#[derive(Clone, Copy, Default)]
struct Gram {
    mass: f64,
    overlap: Complex64,
}

/// The diagonal of Y, and the entry below it.
#[derive(Clone, Copy)]
struct Witness {
    diagonal: [f64; 2],
    below: Complex64,
}

impl Witness {
    /// Tr(Y G), for G with a unit diagonal.
    fn earn(&self, overlap: Complex64) -> f64 {
        self.diagonal[0] + self.diagonal[1] + 2.0 * (self.below * overlap).re
    }
}

struct Pair<'a, T> {
    program: &'a Program<T, Mat<T>>,
    task: Task,
    priors: [f64; 2],
    /// The overlap in each of the program's Gram matrices.
    overlaps: Vec<Complex64>,
    /// The cone of each sector. One whose two states are the same has none.
    cones: Vec<Option<usize>>,
}

impl<'a, T: Real> Pair<'a, T> {
    fn new(space: &Dense<T>, program: &'a Program<T, Mat<T>>, ranges: &[Range<T>]) -> Self {
        let overlap =
            |gram: &Mat<T>| Complex64::new(gram[(0, 1)].re.to_f64(), gram[(0, 1)].im.to_f64());
        let mut numbers = 0..;
        Self {
            program,
            task: space.task,
            priors: [0, 1].map(|j| space.priors[j].to_f64()),
            overlaps: program.grams.iter().map(overlap).collect(),
            cones: ranges
                .iter()
                .map(|range| (range.basis.len() == 2).then(|| numbers.next()).flatten())
                .collect(),
        }
    }

    /// Q and κ.
    fn factors(&self) -> (f64, f64) {
        let [q1, q2] = self.priors;
        (q1 + q2, 2.0 * (q1 * q2).sqrt())
    }

    /// What two equal states earn.
    fn blind(&self) -> f64 {
        match self.task {
            Task::MinError => self.priors[0].max(self.priors[1]),
            Task::Unambiguous => 0.0,
        }
    }

    fn grams(&self, weights: &[f64]) -> Vec<Gram> {
        let sum = |terms: &Vec<Term<T>>| {
            terms.iter().fold(Gram::default(), |sum, term| {
                let weight = term.weight.to_f64() * weights[term.column];
                Gram {
                    mass: sum.mass + weight,
                    overlap: sum.overlap + self.overlaps[term.gram] * weight,
                }
            })
        };
        self.program.sectors.iter().map(sum).collect()
    }

    /// Helstrom's q_j·p(j|j).
    fn guesses(&self, Gram { mass, overlap }: Gram) -> [f64; 2] {
        let ((total, kappa), [q1, q2]) = (self.factors(), self.priors);
        let (sum, cross) = (total * mass, kappa * overlap.norm());
        let root = ((sum - cross) * (sum + cross))
            .max(f64::MIN_POSITIVE)
            .sqrt();
        let apart = (mass - overlap.norm()).max(0.0) * (mass + overlap.norm());
        [(q1, q2), (q2, q1)].map(|(own, other)| {
            let lead = ((own - other) * mass * mass + 2.0 * other * apart) / root;
            own * (0.5 * (mass + lead)).clamp(LEAST_EARNING * mass, mass)
        })
    }

    /// The best chances of recognising each mode, by Jaeger and Shimony.
    fn chances(&self, Gram { mass, overlap }: Gram) -> [f64; 2] {
        let (size, [q1, q2]) = (overlap.norm().min(mass), self.priors);
        let missed = (size * (q2 / q1).sqrt())
            .clamp(size * size / mass, mass)
            .max(f64::MIN_POSITIVE);
        [mass - missed, (mass - size * size / missed).max(0.0)]
    }

    fn value(&self, gram: Gram) -> f64 {
        match self.task {
            Task::MinError => self.guesses(gram).iter().sum(),
            Task::Unambiguous => dot(&self.priors, &self.chances(gram)),
        }
    }

    /// The witness that the slack of a cone stands for, made valid.
    fn witness(&self, z: &cone::Point) -> Witness {
        let turned = Complex64::new(z[2], -z[3]);
        match self.task {
            Task::MinError => {
                // At a balanced point z₁ = −1/2, and z₀² exceeds 1/4 + |z₂ + i z₃|².
                let level = 0.5 + z[0].max(turned.norm().hypot(0.5));
                Witness {
                    diagonal: self.priors.map(|q| q * level),
                    below: turned * (self.factors().1 / 2.0),
                }
            }
            Task::Unambiguous => Witness {
                diagonal: [
                    self.priors[0].max((z[0] - z[1]) / 2.0),
                    self.priors[1].max((z[0] + z[1]) / 2.0),
                ],
                below: turned / 2.0,
            },
        }
    }

    /// T with Y = T T† on the basis of a sector.
    fn factor(&self, range: &Range<T>, witness: Option<Witness>) -> Option<Mat<T>> {
        let Some(Witness {
            diagonal: [first, second],
            below,
        }) = witness
        else {
            return Some(Mat::from_element(1, 1, T::of(self.blind().sqrt()).into()));
        };
        let y = Mat::from_row_slice(2, 2, &[first.into(), below.conj(), below, second.into()]);
        cholesky(&submatrix(&widened::<T>(&y), &range.basis, &range.basis))
    }

    /// The cone programme. Its columns are the weights, the slack of each limit, and any chances of each cone.
    fn problem(&self) -> Problem {
        let (program, (total, kappa)) = (self.program, self.factors());
        let limits = program.limits.len();
        let (tied, cone_cost): (&[usize], _) = match self.task {
            Task::MinError => (&[0, 2, 3], cone::Point::new(-0.5, -0.5, 0.0, 0.0)),
            Task::Unambiguous => (&[0, 1, 2, 3], cone::Point::zeros()),
        };
        let column = |cost, shared| Column {
            cost,
            first: 0,
            run: Vec::new(),
            shared,
        };
        let weight = |own: &crate::program::Column<T>| {
            let costs = own.costs[..limits].iter().map(|&photons| photons as f64);
            column(
                -own.bonus.to_f64(),
                [1.0].into_iter().chain(costs).collect(),
            )
        };
        let mut columns: Vec<Column> = program.columns.iter().map(weight).collect();
        for (terms, cone) in program.sectors.iter().zip(&self.cones) {
            for term in terms {
                let (own, weight, z) = (
                    &mut columns[term.column],
                    term.weight.to_f64(),
                    self.overlaps[term.gram],
                );
                let Some(first) = cone.map(|cone| cone * tied.len()) else {
                    own.cost -= weight * self.blind();
                    continue;
                };
                let entries = match self.task {
                    Task::MinError => [total, 0.0, kappa * z.re, kappa * z.im],
                    Task::Unambiguous => [1.0, 0.0, z.re, z.im],
                };
                if own.run.is_empty() {
                    own.first = first;
                }
                own.run.resize(first - own.first + tied.len(), 0.0);
                let rows = own.run[first - own.first..].iter_mut();
                rows.zip(tied)
                    .for_each(|(row, &entry)| *row -= weight * entries[entry]);
            }
        }
        columns.extend(
            (1..=limits)
                .map(|own| column(0.0, (0..=limits).map(|row| f64::from(row == own)).collect())),
        );
        if self.task == Task::Unambiguous {
            for cone in self.cones.iter().flatten() {
                let chance = |(prior, sign): (f64, f64)| Column {
                    cost: -prior,
                    first: cone * tied.len(),
                    run: vec![0.5, 0.5 * sign],
                    shared: Vec::new(),
                };
                columns.extend(self.priors.into_iter().zip([-1.0, 1.0]).map(chance));
            }
        }
        let targets = [1.0].into_iter().chain(self.limits()).collect();
        Problem {
            columns,
            tied,
            cone_cost,
            targets,
        }
    }

    fn limits(&self) -> impl Iterator<Item = f64> {
        self.program.limits.iter().map(|limit| limit.to_f64())
    }

    /// The mean of each cost that has a limit.
    fn means(&self, weights: &[f64]) -> impl Iterator<Item = f64> {
        let mean = move |e: usize| {
            weights
                .iter()
                .zip(&self.program.columns)
                .map(|(p, column)| p * column.costs[e] as f64)
                .sum()
        };
        (0..self.program.limits.len()).map(mean)
    }

    fn start(&self) -> Vector {
        let weights: Vec<f64> = self
            .program
            .starting_weights()
            .into_iter()
            .map(T::to_f64)
            .collect();
        let slacks = self
            .limits()
            .zip(self.means(&weights))
            .map(|(limit, mean)| limit - mean);
        let mut start = Vector {
            plain: weights.iter().copied().chain(slacks).collect(),
            cones: Vec::new(),
        };
        let (total, kappa) = self.factors();
        for (Gram { mass, overlap: z }, _) in self
            .grams(&weights)
            .into_iter()
            .zip(&self.cones)
            .filter(|(_, cone)| cone.is_some())
        {
            let chance = START_FRACTION * (mass - z.norm());
            start.cones.push(match self.task {
                Task::MinError => cone::Point::new(total * mass, 0.0, kappa * z.re, kappa * z.im),
                Task::Unambiguous => {
                    start.plain.extend([chance; 2]);
                    cone::Point::new(mass - chance, 0.0, z.re, z.im)
                }
            });
        }
        start
    }

    /// The weights at a point, as a distribution within the limits.
    fn weights(&self, x: &Vector) -> Vec<f64> {
        let weights = &x.plain[..self.program.columns.len()];
        let total: f64 = weights.iter().sum();
        let load = self
            .means(weights)
            .zip(self.limits())
            .map(|(mean, limit)| mean / limit)
            .fold(total, f64::max);
        let mut weights: Vec<f64> = weights.iter().map(|p| p / load).collect();
        weights[0] += 1.0 - total / load;
        weights
    }

    /// The distance between the bounds that these would prove.
    fn gap(&self, (weights, slopes, witnesses): &Optimum) -> f64 {
        let program = self.program;
        let earnings = |(terms, witness): (&Vec<Term<T>>, &Option<Witness>)| {
            let earned =
                |gram: usize| witness.map_or(self.blind(), |y| y.earn(self.overlaps[gram]));
            terms
                .iter()
                .map(|term| T::of(earned(term.gram)))
                .collect::<Vec<_>>()
        };
        let earnings: Vec<Vec<T>> = program
            .sectors
            .iter()
            .zip(witnesses)
            .map(earnings)
            .collect();
        let slopes = floats::<T>(slopes);
        let upper = intercept(program, earnings.iter().map(Vec::as_slice), &slopes)
            + dot(&slopes, &program.limits);
        let bonus: f64 = program
            .columns
            .iter()
            .zip(weights)
            .map(|(column, p)| column.bonus.to_f64() * p)
            .sum();
        let value = |(gram, cone): (Gram, &Option<usize>)| {
            cone.map_or(gram.mass * self.blind(), |_| self.value(gram))
        };
        upper.to_f64()
            - bonus
            - self
                .grams(weights)
                .into_iter()
                .zip(&self.cones)
                .map(value)
                .sum::<f64>()
    }

    /// The best point of the iteration, if that is good enough.
    fn optimise(&self, space: &Dense<T>) -> Option<Optimum> {
        let (problem, wanted) = (self.problem(), space.accuracy.gap());
        let (mut iterate, mut record) = (Iterate::new(&problem, self.start()), Record::new(wanted));
        let (count, limits) = (self.program.columns.len(), self.program.limits.len());
        for _ in 0..ITERATIONS {
            checkpoint();
            let witnesses = self
                .cones
                .iter()
                .map(|cone| cone.map(|cone| self.witness(&iterate.z.cones[cone])));
            let point = (
                self.weights(&iterate.x),
                iterate.z.plain[count..][..limits].to_vec(),
                witnesses.collect(),
            );
            let (gap, complementarity) = (self.gap(&point), iterate.complementarity());
            log::debug!(
                "two modes  iteration {:>4}  gap {gap:>10.2e}  complementarity {complementarity:>10.2e}",
                record.iterations() + 1
            );
            record.note(gap, complementarity, || point);
            if gap <= wanted || record.has_stalled() || iterate.step().is_none() {
                break;
            }
        }
        let gap = record.least_gap()?;
        log::info!(
            "two modes  stopped at iteration {} with the gap {gap:.2e}",
            record.iterations()
        );
        record
            .into_best()
            .filter(|_| gap <= space.accuracy.share::<f64>(budget::PAIR_GAP))
    }
}

/// The weights, the slopes, and the witness of each sector that has a cone.
type Optimum = (Vec<f64>, Vec<f64>, Vec<Option<Witness>>);
