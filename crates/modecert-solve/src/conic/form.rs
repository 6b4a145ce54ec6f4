//! Complex conic programmes, written out in the real standard form that Clarabel takes.

use crate::Error;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use modecert_linalg::matrix::Mat;
use num_complex::Complex64;
use std::f64::consts::SQRT_2;
use std::ops::{Add, Mul, Sub};

/// A complex affine function of the real variables.
#[derive(Clone, Default)]
pub struct Affine {
    constant: Complex64,
    terms: Vec<(usize, Complex64)>,
}

impl Affine {
    pub fn constant(value: impl Into<Complex64>) -> Self {
        Self {
            constant: value.into(),
            terms: Vec::new(),
        }
    }

    fn map(&self, f: impl Fn(Complex64) -> Complex64) -> Self {
        Self {
            constant: f(self.constant),
            terms: self.terms.iter().map(|&(x, c)| (x, f(c))).collect(),
        }
    }

    pub fn conj(&self) -> Self {
        self.map(|c| c.conj())
    }

    pub fn im(&self) -> Self {
        self.map(|c| c.im.into())
    }
}

impl Add for Affine {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);
        Self {
            constant: self.constant + other.constant,
            terms: self.terms,
        }
    }
}

impl Sub for Affine {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.map(|c| -c))
    }
}

impl<C: Into<Complex64>> Mul<C> for &Affine {
    type Output = Affine;
    fn mul(self, factor: C) -> Affine {
        let factor = factor.into();
        self.map(|c| c * factor)
    }
}

impl std::iter::Sum for Affine {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// A Hermitian matrix of affine functions, held as the columns of its upper triangle.
pub struct Hermitian(Vec<Vec<Affine>>);

impl Hermitian {
    /// The matrix that has `entry(i, j)` for i ≤ j.
    pub fn from_fn(order: usize, mut entry: impl FnMut(usize, usize) -> Affine) -> Self {
        Self(
            (0..order)
                .map(|j| (0..=j).map(|i| entry(i, j)).collect())
                .collect(),
        )
    }

    pub fn order(&self) -> usize {
        self.0.len()
    }

    pub fn entry(&self, i: usize, j: usize) -> Affine {
        if i <= j {
            self.0[j][i].clone()
        } else {
            self.0[i][j].conj()
        }
    }
}

/// Where a constraint's multiplier is found.
#[derive(Clone, Copy)]
pub struct Place {
    row: usize,
    order: usize,
}

/// How a Hermitian matrix H is given to a solver whose cones are real.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    /// It has no imaginary part.
    Real,
    /// As [[Re H, −Im H], [Im H, Re H]], which stays sparse.
    Complex,
    /// As that plus a free [[A, B], [B, −A]] with symmetric A and B. This changes nothing but makes the multiplier
    /// unique, which gains Clarabel about three digits.
    LooseComplex,
}

/// Constraints on the real parts of affine functions.
pub struct ConicForm {
    field: Field,
    variables: usize,
    rows: Vec<Affine>,
    cones: Vec<SupportedConeT<f64>>,
}

pub struct Solved {
    status: SolverStatus,
    real: bool,
    x: Vec<f64>,
    z: Vec<f64>,
}

/// The places (i, j) of a triangle in Clarabel's order, each with its scale.
fn triangle(order: usize) -> impl Iterator<Item = (usize, usize, f64)> {
    (0..order).flat_map(|j| (0..=j).map(move |i| (i, j, if i == j { 1.0 } else { SQRT_2 })))
}

impl ConicForm {
    pub fn new(field: Field) -> Self {
        Self {
            field,
            variables: 0,
            rows: Vec::new(),
            cones: Vec::new(),
        }
    }

    pub fn variable(&mut self) -> Affine {
        self.variables += 1;
        Affine {
            constant: Complex64::ZERO,
            terms: vec![(self.variables - 1, Complex64::ONE)],
        }
    }

    pub fn positive(&mut self) -> Affine {
        let variable = self.variable();
        self.nonnegative(variable.clone());
        variable
    }

    /// A Hermitian matrix of new variables.
    pub fn hermitian(&mut self, order: usize) -> Hermitian {
        Hermitian::from_fn(order, |i, j| {
            if i == j {
                self.variable()
            } else {
                self.entry()
            }
        })
    }

    /// An entry of a matrix.
    pub fn entry(&mut self) -> Affine {
        if self.field == Field::Real {
            self.variable()
        } else {
            self.variable() + &self.variable() * Complex64::I
        }
    }

    fn constrain(
        &mut self,
        cone: SupportedConeT<f64>,
        order: usize,
        rows: impl IntoIterator<Item = Affine>,
    ) -> Place {
        let place = Place {
            row: self.rows.len(),
            order,
        };
        self.cones.push(cone);
        self.rows.extend(rows);
        place
    }

    pub fn zero(&mut self, value: Affine) {
        self.constrain(SupportedConeT::ZeroConeT(1), 1, [value]);
    }

    pub fn nonnegative(&mut self, value: Affine) -> Place {
        self.constrain(SupportedConeT::NonnegativeConeT(1), 1, [value])
    }

    /// |value| ≤ radius.
    pub fn within(&mut self, value: Affine, radius: Affine) {
        self.constrain(
            SupportedConeT::SecondOrderConeT(3),
            3,
            [radius, value.im(), value],
        );
    }

    /// H ⪰ 0 for the Hermitian H with `entry(i, j)` for i ≤ j.
    pub fn semidefinite(&mut self, order: usize, entry: impl Fn(usize, usize) -> Affine) -> Place {
        let size = if self.field == Field::Real {
            order
        } else {
            2 * order
        };
        let embedded = |i: usize, j: usize| match (i / order == j / order, i % order, j % order) {
            (true, i, j) => entry(i, j),
            (false, i, j) if i < j => entry(i, j).conj().im(),
            (false, i, j) => entry(j, i).im(),
        };
        let mut rows: Vec<Affine> = triangle(size).map(|(i, j, _)| embedded(i, j)).collect();
        if self.field == Field::LooseComplex {
            let at = |i: usize, j: usize| j * (j + 1) / 2 + i;
            for (i, j, _) in triangle(order) {
                let (a, b) = (self.variable(), self.variable());
                let mut add = |k: usize, x: Affine| rows[k] = rows[k].clone() + x;
                add(at(i, j), a.clone());
                add(at(order + i, order + j), &a * -1.0);
                add(at(i, order + j), b.clone());
                if i != j {
                    add(at(j, order + i), b);
                }
            }
        }
        let rows = rows
            .iter()
            .zip(triangle(size))
            .map(|(row, (_, _, scale))| row * scale);
        self.constrain(SupportedConeT::PSDTriangleConeT(size), order, rows)
    }

    /// Maximises the real part of the objective. Only a solver that has given up is an error: the checker judges the rest.
    pub fn maximise(
        self,
        objective: &Affine,
        settings: DefaultSettings<f64>,
    ) -> Result<Solved, Error> {
        let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (row, affine) in self.rows.iter().enumerate() {
            for &(variable, factor) in affine.terms.iter().filter(|(_, factor)| factor.re != 0.0) {
                rows.push(row);
                columns.push(variable);
                values.push(-factor.re);
            }
        }
        let a =
            CscMatrix::new_from_triplets(self.rows.len(), self.variables, rows, columns, values);
        let b: Vec<f64> = self.rows.iter().map(|affine| affine.constant.re).collect();
        let mut cost = vec![0.0; self.variables];
        objective
            .terms
            .iter()
            .for_each(|&(variable, factor)| cost[variable] -= factor.re);
        let quadratic = CscMatrix::zeros((self.variables, self.variables));
        let solver = DefaultSolver::new(&quadratic, &cost, &a, &b, &self.cones, settings);
        let mut solver = solver.map_err(|error| Error::Clarabel(error.to_string()))?;
        solver.set_termination_callback(|_: &_| {
            modecert_linalg::stop::checkpoint();
            false
        });
        solver.solve();
        let solution = solver.solution;
        log::info!(
            "Clarabel stopped after {} iterations: {}",
            solution.iterations,
            solution.status
        );
        let is_finite = solution.x.iter().chain(&solution.z).all(|x| x.is_finite());
        if !(is_finite && leaves_a_point(solution.status)) {
            return Err(Error::Clarabel(solution.status.to_string()));
        }
        Ok(Solved {
            status: solution.status,
            real: self.field == Field::Real,
            x: solution.x,
            z: solution.z,
        })
    }
}

/// Whether the vectors of a solve that ended so approximate a solution. For an infeasible problem,
/// certain or "almost", they hold a ray.
fn leaves_a_point(status: SolverStatus) -> bool {
    matches!(
        status,
        SolverStatus::Solved
            | SolverStatus::AlmostSolved
            | SolverStatus::MaxIterations
            | SolverStatus::MaxTime
            | SolverStatus::InsufficientProgress
            | SolverStatus::NumericalError
    )
}

impl Solved {
    /// Clarabel's status, if it stopped short of its tolerances.
    pub fn shortfall(&self) -> Option<String> {
        (self.status != SolverStatus::Solved).then(|| self.status.to_string())
    }

    pub fn value(&self, affine: &Affine) -> f64 {
        affine.constant.re
            + affine
                .terms
                .iter()
                .map(|&(variable, factor)| factor.re * self.x[variable])
                .sum::<f64>()
    }

    pub fn multiplier(&self, place: Place) -> f64 {
        self.z[place.row]
    }

    /// The Hermitian multiplier of a semidefinite constraint.
    pub fn matrix(&self, Place { row, order }: Place) -> Mat<f64> {
        let mut y = Mat::zeros(order, order);
        for ((i, j, scale), z) in
            triangle(if self.real { order } else { 2 * order }).zip(&self.z[row..])
        {
            let part = if i / order == j / order {
                Complex64::from(z / scale)
            } else {
                -Complex64::I * z / scale
            };
            y[(i % order, j % order)] += part;
            if i != j {
                y[(j % order, i % order)] += part.conj();
            }
        }
        y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With tolerances that no certificate of infeasibility can meet, Clarabel says "almost".
    #[test]
    fn an_almost_infeasible_problem_has_no_solution() {
        let mut form = ConicForm::new(Field::Real);
        let x = form.positive();
        form.nonnegative(Affine::constant(-1.0) - x.clone());
        let settings = DefaultSettings {
            verbose: false,
            max_iter: 20,
            tol_infeas_abs: f64::MAX,
            ..DefaultSettings::default()
        };
        let error = form.maximise(&x, settings).err().unwrap();
        assert_eq!(error.to_string(), "Clarabel failed: AlmostPrimalInfeasible");
    }
}
