//! A primal-dual method for min cᵀx with A x = b, where x has entries that are not negative, and points in cones.
//!
//! Each cone enters a few equations of its own, with one entry in each. The equations of the cones come first, and a
//! column meets only a run of them, so the normal equations are cheap to form.

use super::cone::{self, Point, Scaling, UNIT};
use crate::newton::START;
use modecert_linalg::{Real, dot, gram_solver};
use nalgebra::DMatrix;

/// The share of the way to the boundary that a step goes.
const STEP_FRACTION: f64 = 0.99;
/// A step aims at no less than this share of the complementarity, which keeps the point near the centre.
const LEAST_CENTRING: f64 = 0.02;
/// The roundoffs by which the diagonal of the normal equations is raised, so that they stay definite near the optimum.
const REGULARISATION: f64 = 4.0;
/// Below this complementarity the normal equations lose too many digits, and their root is factorised in their place.
const NEAR_OPTIMUM: f64 = 1e-7;
/// The passes that each direction gets. The second mends what roundoff has left of the equations.
const PASSES: usize = 2;

/// A variable that is not negative.
pub struct Column {
    pub cost: f64,
    /// Its entries in a run of the cones' equations, from this one on.
    pub first: usize,
    pub run: Vec<f64>,
    /// Its entries in the last equations, which belong to no cone.
    pub shared: Vec<f64>,
}

pub struct Problem {
    pub columns: Vec<Column>,
    /// The entries of a cone that have an equation, and the costs of all four.
    pub tied: &'static [usize],
    pub cone_cost: Point,
    /// The right sides of the last equations. The others are 0.
    pub targets: Vec<f64>,
}

/// A value of x or of z, or a change of one.
#[derive(Clone)]
pub struct Vector {
    pub plain: Vec<f64>,
    pub cones: Vec<Point>,
}

impl Vector {
    fn add(&mut self, step: f64, other: &Self) {
        self.plain
            .iter_mut()
            .zip(&other.plain)
            .for_each(|(x, d)| *x += step * d);
        self.cones
            .iter_mut()
            .zip(&other.cones)
            .for_each(|(x, d)| *x += d * step);
    }

    fn dot(&self, other: &Self) -> f64 {
        dot(&self.plain, &other.plain)
            + self
                .cones
                .iter()
                .zip(&other.cones)
                .map(|(x, z)| x.dot(z))
                .sum::<f64>()
    }

    /// The inverse of the longest step along a direction.
    fn reach(&self, direction: &Self) -> f64 {
        let plain = self.plain.iter().zip(&direction.plain).map(|(x, d)| -d / x);
        let cones = self
            .cones
            .iter()
            .zip(&direction.cones)
            .map(|(x, d)| cone::reach(x, d));
        plain.chain(cones).fold(0.0, f64::max)
    }
}

/// The present point, with the slack z = c − Aᵀy that the multipliers y aim at.
pub struct Iterate<'a> {
    problem: &'a Problem,
    pub x: Vector,
    pub z: Vector,
    y: Vec<f64>,
}

struct Direction {
    x: Vector,
    z: Vector,
    y: Vec<f64>,
}

impl<'a> Iterate<'a> {
    /// The central point at an x that meets the equations.
    pub fn new(problem: &'a Problem, x: Vector) -> Self {
        let z = Vector {
            plain: x.plain.iter().map(|x| START / x).collect(),
            cones: x.cones.iter().map(|x| cone::inverse(x) * START).collect(),
        };
        let y = vec![0.0; x.cones.len() * problem.tied.len() + problem.targets.len()];
        Self { problem, x, z, y }
    }

    pub fn complementarity(&self) -> f64 {
        self.x.dot(&self.z)
    }

    /// The first of the last equations.
    fn shared_row(&self) -> usize {
        self.y.len() - self.problem.targets.len()
    }

    /// b − A x.
    fn residual(&self, x: &Vector) -> Vec<f64> {
        let (problem, shared) = (self.problem, self.shared_row());
        let mut residual = vec![0.0; shared];
        residual.extend(&problem.targets);
        for (column, &x) in problem.columns.iter().zip(&x.plain) {
            add_multiple(&mut residual[column.first..], -x, &column.run);
            add_multiple(&mut residual[shared..], -x, &column.shared);
        }
        for (rows, x) in residual.chunks_mut(problem.tied.len()).zip(&x.cones) {
            rows.iter_mut()
                .zip(problem.tied)
                .for_each(|(row, &entry)| *row -= x[entry]);
        }
        residual
    }

    /// Aᵀy.
    fn charged(&self, y: &[f64]) -> Vector {
        let (problem, shared) = (self.problem, self.shared_row());
        let plain = |column: &Column| {
            dot(&column.run, &y[column.first..]) + dot(&column.shared, &y[shared..])
        };
        let cone = |rows: &[f64]| {
            let mut point = Point::zeros();
            rows.iter()
                .zip(problem.tied)
                .for_each(|(&y, &entry)| point[entry] = y);
            point
        };
        Vector {
            plain: problem.columns.iter().map(plain).collect(),
            cones: y[..shared].chunks(problem.tied.len()).map(cone).collect(),
        }
    }

    /// W² v.
    fn weighted(&self, scalings: &[Scaling], v: &Vector) -> Vector {
        let ratios = self.x.plain.iter().zip(&self.z.plain).map(|(x, z)| x / z);
        Vector {
            plain: ratios.zip(&v.plain).map(|(ratio, v)| ratio * v).collect(),
            cones: scalings
                .iter()
                .zip(&v.cones)
                .map(|(scaling, v)| scaling.matrix * (scaling.matrix * v))
                .collect(),
        }
    }

    /// The lower triangle of A W² Aᵀ.
    fn normal_matrix(&self, scalings: &[Scaling]) -> DMatrix<f64> {
        let (problem, shared, order) = (self.problem, self.shared_row(), self.y.len());
        let mut matrix = DMatrix::zeros(order, order);
        let entries = matrix.as_mut_slice();
        for (column, (x, z)) in problem
            .columns
            .iter()
            .zip(self.x.plain.iter().zip(&self.z.plain))
        {
            for (k, entry) in column.run.iter().enumerate() {
                let (j, factor) = (column.first + k, entry * x / z);
                add_multiple(&mut entries[j * order + j..], factor, &column.run[k..]);
                add_multiple(&mut entries[j * order + shared..], factor, &column.shared);
            }
            for (k, entry) in column.shared.iter().enumerate() {
                let j = shared + k;
                add_multiple(
                    &mut entries[j * order + j..],
                    entry * x / z,
                    &column.shared[k..],
                );
            }
        }
        for (first, scaling) in (0..).step_by(problem.tied.len()).zip(scalings) {
            for (j, &b) in (first..).zip(problem.tied) {
                for (i, &a) in (first..).zip(problem.tied) {
                    matrix[(i, j)] += scaling.square[(a, b)];
                }
            }
        }
        (0..order).for_each(|i| matrix[(i, i)] *= 1.0 + f64::EPSILON * REGULARISATION);
        matrix
    }

    /// W Aᵀ, whose Gram matrix is that.
    fn normal_root(&self, scalings: &[Scaling]) -> DMatrix<f64> {
        let (problem, shared, plain) = (self.problem, self.shared_row(), self.x.plain.len());
        let mut root = DMatrix::zeros(plain + cone::SIZE * scalings.len(), self.y.len());
        for (i, column) in problem.columns.iter().enumerate() {
            let weight = (self.x.plain[i] / self.z.plain[i]).sqrt();
            for (j, entry) in (column.first..)
                .zip(&column.run)
                .chain((shared..).zip(&column.shared))
            {
                root[(i, j)] = weight * entry;
            }
        }
        for (own, scaling) in scalings.iter().enumerate() {
            for (j, &entry) in (own * problem.tied.len()..).zip(problem.tied) {
                root.fixed_view_mut::<{ cone::SIZE }, 1>(plain + cone::SIZE * own, j)
                    .copy_from(&scaling.matrix.column(entry));
            }
        }
        root
    }

    /// Takes one step of Mehrotra's predictor and corrector. `None` if the floats allow none.
    pub fn step(&mut self) -> Option<f64> {
        let pairs = || self.x.cones.iter().zip(&self.z.cones);
        let scalings: Vec<Scaling> = pairs().map(|(x, z)| Scaling::new(x, z)).collect();
        let formed = (self.complementarity() > NEAR_OPTIMUM)
            .then(|| f64::positive_solver(self.normal_matrix(&scalings)));
        let solve = formed
            .flatten()
            .unwrap_or_else(|| gram_solver(&self.normal_root(&scalings)));
        let mut unbalanced = Vector {
            plain: self
                .problem
                .columns
                .iter()
                .map(|column| column.cost)
                .collect(),
            cones: vec![self.problem.cone_cost; scalings.len()],
        };
        unbalanced.add(-1.0, &self.charged(&self.y));
        unbalanced.add(-1.0, &self.z);

        // The direction in which x would move by `pull` if z stood still.
        let direct = |pull: Vector| {
            let mut direction = Direction {
                x: pull,
                z: unbalanced.clone(),
                y: vec![0.0; self.y.len()],
            };
            direction
                .x
                .add(-1.0, &self.weighted(&scalings, &unbalanced));
            for _ in 0..PASSES {
                let mut moved = self.x.clone();
                moved.add(1.0, &direction.x);
                let change = solve(&DMatrix::from_vec(self.y.len(), 1, self.residual(&moved)));
                let charged = self.charged(change.as_slice());
                add_multiple(&mut direction.y, 1.0, change.as_slice());
                direction.z.add(-1.0, &charged);
                direction.x.add(1.0, &self.weighted(&scalings, &charged));
            }
            direction
        };
        let reach =
            |direction: &Direction| self.x.reach(&direction.x).max(self.z.reach(&direction.z));

        let mut pull = self.x.clone();
        pull.add(-2.0, &self.x);
        let predictor = direct(pull);
        let (now, predicted) = (self.complementarity(), 1.0 / reach(&predictor).max(1.0));
        let centring = (1.0 - predicted).powi(2).max(LEAST_CENTRING);
        let target = centring * now / (self.x.plain.len() + scalings.len()) as f64;

        let plain = |i: usize| {
            (target - predictor.x.plain[i] * predictor.z.plain[i]) / self.z.plain[i]
                - self.x.plain[i]
        };
        let in_cone = |(i, scaling): (usize, &Scaling)| {
            let second = cone::product(
                &(scaling.inverse * predictor.x.cones[i]),
                &(scaling.matrix * predictor.z.cones[i]),
            );
            scaling.matrix * cone::divide(&(UNIT * target - second), &scaling.point)
                - self.x.cones[i]
        };
        let direction = direct(Vector {
            plain: (0..self.x.plain.len()).map(plain).collect(),
            cones: scalings.iter().enumerate().map(in_cone).collect(),
        });
        let step = STEP_FRACTION / reach(&direction).max(STEP_FRACTION);
        self.x.add(step, &direction.x);
        self.z.add(step, &direction.z);
        add_multiple(&mut self.y, step, &direction.y);
        self.complementarity().is_finite().then_some(step)
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += factor * term);
}
