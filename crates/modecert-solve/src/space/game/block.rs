//! A sector of a game in the interior-point method, along the HKM direction.
//!
//! The operators Z_a are eliminated, which leaves a system M in the witness and the price. A step
//! costs about A·r⁴ + r⁶/3 for A answers in the dimension r.

use super::schur;
use super::sdp::{Cone, Play, SectorSdp};
use crate::effort::is_wide;
use crate::newton::{Block, Quadratic, START};
use modecert_linalg::matrix::{
    Mat, adjoint, cholesky, combine, inner, invert_lower, scaled, triple,
};
use modecert_linalg::{Real, Solver, dot, largest, least_eigenvalue, map};
use nalgebra::DMatrix;

/// From these orders on, in doubles and in wide floats, the cones repay sharing among the cores.
const PARALLEL_ORDER: [usize; 2] = [12, 4];
/// The roundoffs by which the diagonal of M is raised, so that it stays definite near the optimum.
const REGULARISATION: f64 = 8.0;

/// The inverse of the Cholesky factor of a positive definite matrix.
fn whitener<T: Real>(a: &Mat<T>) -> Option<Mat<T>> {
    cholesky(a).map(|factor| invert_lower(&factor))
}

/// A⁻¹, from its whitener.
fn inverse<T: Real>(whitener: &Mat<T>) -> Mat<T> {
    T::product(&adjoint(whitener), whitener)
}

/// The Hermitian part of A B C.
fn coupling<T: Real>(a: &Mat<T>, b: &Mat<T>, c: &Mat<T>) -> Mat<T> {
    let product = triple(a, b, c);
    combine([(T::of(0.5), &product), (T::of(0.5), &adjoint(&product))])
}

/// A positive definite matrix, with its whitener and a direction.
struct Side<T> {
    value: Mat<T>,
    whitener: Mat<T>,
    direction: Mat<T>,
}

impl<T: Real> Side<T> {
    fn at(value: Mat<T>) -> Option<Self> {
        let direction = Mat::zeros(value.nrows(), value.nrows());
        Some(Self {
            whitener: whitener(&value)?,
            value,
            direction,
        })
    }

    /// The inverse of the longest step.
    fn reach(&self) -> Option<T> {
        let whitened = triple(&self.whitener, &self.direction, &adjoint(&self.whitener));
        least_eigenvalue(&whitened).map(|least| T::of(-least))
    }

    fn after(&self, step: T) -> Mat<T> {
        combine([(T::one(), &self.value), (step, &self.direction)])
    }
}

/// One cone at the current point.
struct Pair<'a, T> {
    cone: &'a Cone<T>,
    /// Z.
    operator: Side<T>,
    /// S.
    slack: Side<T>,
    /// S⁻¹.
    inverse: Mat<T>,
    /// Where Z would go if S stood still.
    pull: Mat<T>,
}

impl<'a, T: Real> Pair<'a, T> {
    fn new(cone: &'a Cone<T>, operator: &Mat<T>, play: &Play<T>) -> Option<Self> {
        let slack = Side::at(cone.slack(&play.witness, play.price))?;
        Some(Self {
            cone,
            operator: Side::at(operator.clone())?,
            inverse: inverse(&slack.whitener),
            slack,
            pull: Mat::zeros(0, 0),
        })
    }

    fn aim(&mut self, target: T, correct: bool) {
        self.pull = scaled(&self.inverse, |_, _| target);
        if correct {
            self.pull -= coupling(
                &self.operator.direction,
                &self.slack.direction,
                &self.inverse,
            );
        }
    }

    /// Follows a change of the witness and the price, and gives the inverse of the longest step.
    fn direct(&mut self, witness: &Mat<T>, price: T) -> Option<T> {
        self.slack.direction = self.cone.charge(witness, price);
        let response = coupling(&self.operator.value, &self.slack.direction, &self.inverse);
        self.operator.direction = &self.pull - &self.operator.value - response;
        Some(self.slack.reach()?.max(self.operator.reach()?))
    }
}

/// Under a limit, the last coefficient is the sector's allowance β, and the last unknown its price.
pub struct GameBlock<'a, T> {
    sdp: &'a SectorSdp<T>,
    /// What each coefficient asks of Σ P Z P† and of the costs, a column each.
    demands: DMatrix<T>,
    play: Play<T>,
    pairs: Vec<Pair<'a, T>>,
    coefficients: Vec<T>,
    solve: Option<Solver<T>>,
    /// M⁻¹ times the demands.
    responses: DMatrix<T>,
    /// The change of the unknowns if the coefficients stood still, and then the whole change.
    free_change: DMatrix<T>,
    change: DMatrix<T>,
}

fn column<T: Real>(values: &[T]) -> DMatrix<T> {
    DMatrix::from_column_slice(values.len(), 1, values)
}

impl<'a, T: Real> GameBlock<'a, T> {
    pub fn new(sdp: &'a SectorSdp<T>) -> Self {
        let (entries, spare) = (sdp.order().pow(2), usize::from(sdp.has_limit));
        let mut demands = DMatrix::zeros(entries + spare, sdp.terms.len() + spare);
        for (k, term) in sdp.terms.iter().enumerate() {
            demands
                .view_mut((0, k), (entries, 1))
                .copy_from_slice(&schur::coordinates(term));
        }
        if sdp.has_limit {
            demands[(entries, sdp.terms.len())] = T::one();
        }
        let none = DMatrix::zeros(0, 0);
        Self {
            sdp,
            demands,
            play: Play {
                operators: Vec::new(),
                witness: Mat::zeros(0, 0),
                price: T::zero(),
            },
            pairs: Vec::new(),
            coefficients: Vec::new(),
            solve: None,
            responses: none.clone(),
            free_change: none.clone(),
            change: none,
        }
    }

    fn is_heavy(&self) -> bool {
        self.sdp.order() >= PARALLEL_ORDER[usize::from(is_wide::<T>())]
    }

    /// The witness and the price as one column of unknowns.
    fn unknowns(&self) -> DMatrix<T> {
        let mut unknowns = schur::coordinates(&self.play.witness);
        unknowns.extend(self.sdp.has_limit.then_some(self.play.price));
        column(&unknowns)
    }

    /// The witness and the price that a column of unknowns holds.
    fn split(&self, unknowns: &DMatrix<T>) -> (Mat<T>, T) {
        let order = self.sdp.order();
        let price = unknowns.get(order * order).copied().unwrap_or(T::zero());
        (schur::hermitian(unknowns.as_slice(), order), price)
    }

    /// Σ P Z P† and Σ Tr(C Z), for a matrix Z of each cone.
    fn supply(&self, operator: impl Fn(&Pair<T>) -> Mat<T>) -> DMatrix<T> {
        let (mut sum, mut cost) = (Mat::zeros(self.sdp.order(), self.sdp.order()), T::zero());
        for pair in &self.pairs {
            let z = operator(pair);
            sum += pair.cone.extended(&z);
            cost += pair.cone.cost.as_ref().map_or(T::zero(), |c| inner(c, &z));
        }
        let mut supply = schur::coordinates(&sum);
        supply.extend(self.sdp.has_limit.then_some(cost));
        column(&supply)
    }

    /// Factorises M, which takes a change of the unknowns to the fall in the supply.
    fn factorise(&self) -> Option<Solver<T>> {
        let extended =
            |pair: &Pair<T>| [&pair.operator.value, &pair.inverse].map(|a| pair.cone.extended(a));
        let pairs: Vec<[Mat<T>; 2]> = self.pairs.iter().map(extended).collect();
        let mut system = schur::matrix(&pairs, self.sdp.has_limit.into(), self.is_heavy());
        if self.sdp.has_limit {
            let response = self.supply(|pair| match &pair.cone.cost {
                Some(cost) => coupling(&pair.operator.value, cost, &pair.inverse),
                None => Mat::zeros(pair.cone.order(), pair.cone.order()),
            });
            system
                .row_mut(response.len() - 1)
                .copy_from(&response.transpose());
        }
        let raised = T::one() + T::epsilon() * T::of(REGULARISATION);
        (0..system.nrows()).for_each(|i| system[(i, i)] *= raised);
        T::positive_solver(system)
    }

    /// What the operators earn, less what it would cost to make them sum to at most B.
    fn value(&self, c: &[T]) -> Option<T> {
        let earned: T = self
            .pairs
            .iter()
            .map(|pair| inner(&pair.cone.reward, &pair.operator.value))
            .sum();
        let excess = self.supply(|pair| pair.operator.value.clone()) - &self.demands * column(c);
        let (excess, overspent) = self.split(&excess);
        let whitener = whitener(&self.sdp.gram(c))?;
        let relative = triple(&whitener, &excess, &adjoint(&whitener));
        Some(
            earned
                - earned.abs() * inner(&relative, &relative).sqrt()
                - self.play.price * overspent.abs(),
        )
    }
}

impl<T: Real> Block<T> for GameBlock<'_, T> {
    type Dual = Play<T>;

    /// A witness so large that each Z = START·S⁻¹ takes only its share of B and of the allowance.
    fn start(&mut self, c: &[T]) -> Option<Vec<T>> {
        let (sdp, start) = (self.sdp, T::of(START));
        let gram = sdp.gram(c);
        let barrier = T::count(sdp.cones.len()) * start;
        let witness = combine([
            (T::one(), &sdp.ceiling),
            (barrier, &inverse(&whitener(&gram)?)),
        ]);
        let allowance = c.get(sdp.terms.len()).copied();
        let price = allowance.map_or(T::zero(), |allowance| {
            T::count(self.degree()) * start / allowance
        });

        let central = |cone: &Cone<T>| {
            Some(scaled(
                &inverse(&whitener(&cone.slack(&witness, price))?),
                |_, _| start,
            ))
        };
        let mut operators = sdp.cones.iter().map(central).collect::<Option<Vec<_>>>()?;
        // The rest answer and the slack of the limit take what the answers leave.
        let (mut rest, mut unspent) = (gram, allowance.unwrap_or(T::zero()));
        for (cone, z) in sdp
            .cones
            .iter()
            .zip(&operators)
            .filter(|(cone, _)| cone.answer.is_some())
        {
            rest -= cone.extended(z);
            unspent -= cone.cost.as_ref().map_or(T::zero(), |cost| inner(cost, z));
        }
        operators[0] = rest;
        if sdp.has_limit {
            operators.last_mut()?.fill(unspent.into());
        }
        self.play = Play {
            operators,
            witness,
            price,
        };
        Some(Vec::new())
    }

    fn linearise(&mut self, _: &[T], c: &[T]) -> Option<Quadratic<T>> {
        let (cones, play) = (self.sdp.cones.iter().zip(&self.play.operators), &self.play);
        let pairs = map(cones, self.is_heavy(), |(cone, z)| Pair::new(cone, z, play));
        self.pairs = pairs.into_iter().collect::<Option<_>>()?;
        self.solve = None;
        let solve = self.factorise()?;
        self.responses = solve(&self.demands);
        (self.solve, self.coefficients) = (Some(solve), c.to_vec());
        Some(Quadratic {
            vv: DMatrix::zeros(0, 0),
            vc: DMatrix::zeros(0, c.len()),
            cc: T::real_product(&self.demands.transpose(), &self.responses),
            value: self.value(c)?,
            earnings: self.demands.tr_mul(&self.unknowns()).data.into(),
        })
    }

    fn gradient(&mut self, target: T, correct: bool) -> (Vec<T>, Vec<T>) {
        let heavy = self.is_heavy();
        map(&mut self.pairs, heavy, |pair| pair.aim(target, correct));
        let surplus =
            self.supply(|pair| pair.pull.clone()) - &self.demands * column(&self.coefficients);
        self.free_change = self
            .solve
            .as_ref()
            .map_or(surplus.clone(), |solve| solve(&surplus));
        let moved = self.unknowns() + &self.free_change;
        let gradient = self
            .demands
            .as_slice()
            .chunks(moved.len())
            .map(|demand| dot(demand, moved.as_slice()));
        (Vec::new(), gradient.collect())
    }

    fn dual(&self) -> Play<T> {
        self.play.clone()
    }

    fn degree(&self) -> usize {
        self.sdp.cones.iter().map(Cone::order).sum()
    }

    fn direct(&mut self, _: &[T], dc: &[T]) -> Option<T> {
        self.change = &self.free_change - &self.responses * column(dc);
        let ((witness, price), heavy) = (self.split(&self.change), self.is_heavy());
        let reaches = map(&mut self.pairs, heavy, |pair| pair.direct(&witness, price));
        Some(largest(reaches.into_iter().collect::<Option<Vec<T>>>()?))
    }

    fn complementarity(&self, step: T) -> T {
        self.pairs
            .iter()
            .map(|pair| inner(&pair.operator.after(step), &pair.slack.after(step)))
            .sum()
    }

    fn advance(&mut self, step: T) {
        let (witness, price) = self.split(&self.change);
        self.play = Play {
            operators: self
                .pairs
                .iter()
                .map(|pair| pair.operator.after(step))
                .collect(),
            witness: combine([(T::one(), &self.play.witness), (step, &witness)]),
            price: self.play.price + step * price,
        };
    }
}
