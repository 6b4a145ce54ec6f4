//! A primal-dual interior-point method for a [`Program`].
//!
//! Each sector brings a few variables of its own and a quadratic model. Those variables are eliminated sector by
//! sector, which leaves one linear system in the weights of the probe.

use crate::Error;
use crate::program::{Program, intercept};
use crate::system;
use modecert_linalg::matrix::balanced_lu;
use modecert_linalg::{Real, Solver, dot, largest, map};
use nalgebra::DMatrix;

/// The complementarity of every pair at the start.
pub const START: f64 = 0.1;

/// The quadratic model of a sector in its own variables v ≥ 0 and the coefficients c of its terms.
pub struct Model<T> {
    /// Blocks of minus the Hessian.
    pub vv: DMatrix<T>,
    pub vc: DMatrix<T>,
    pub cc: DMatrix<T>,
    /// What the current strategy earns.
    pub value: T,
    /// What the current witness, made valid, allows each term to earn.
    pub earnings: Vec<T>,
}

/// One sector. The methods with a default are for a sector that has a cone of its own.
pub trait Block<T: Real>: Send {
    /// What the witness is made from.
    type Dual: Send;

    /// A strictly feasible v.
    fn start(&mut self, c: &[T]) -> Option<Vec<T>>;

    /// Moves to (v, c), or fails if that is numerically outside the domain.
    fn linearise(&mut self, v: &[T], c: &[T]) -> Option<Model<T>>;

    /// The gradient in v and in c when aiming for the complementarity `target`, corrected by the last direction.
    fn gradient(&mut self, target: T, correct: bool) -> (Vec<T>, Vec<T>);

    fn dual(&self) -> Self::Dual;

    /// The order of the cone.
    fn degree(&self) -> usize {
        0
    }

    /// Takes a direction, and gives the inverse of the longest step that stays in the cone.
    fn direct(&mut self, _dv: &[T], _dc: &[T]) -> Option<T> {
        Some(T::zero())
    }

    /// The cone's complementarity after a step along the direction.
    fn complementarity(&self, _step: T) -> T {
        T::zero()
    }

    fn advance(&mut self, _step: T) {}
}

/// Variables x ≥ 0, their multipliers z ≥ 0, and a direction for both.
pub struct Pairs<T> {
    pub x: Vec<T>,
    pub z: Vec<T>,
    dx: Vec<T>,
    dz: Vec<T>,
    /// Where z would go if x stood still.
    pub pull: Vec<T>,
}

impl<T: Real> Pairs<T> {
    pub fn centred(x: Vec<T>) -> Self {
        let zeros = vec![T::zero(); x.len()];
        Self {
            z: x.iter().map(|&x| T::of(START) / x).collect(),
            x,
            dx: zeros.clone(),
            dz: zeros.clone(),
            pull: zeros,
        }
    }

    pub fn aim(&mut self, target: T, correct: bool) {
        let second = |i: usize| {
            if correct {
                self.dx[i] * self.dz[i]
            } else {
                T::zero()
            }
        };
        self.pull = (0..self.x.len())
            .map(|i| (target - second(i)) / self.x[i])
            .collect();
    }

    /// Takes a direction for x, and gives the inverse of the longest step that keeps x and z positive.
    pub fn direct(&mut self, dx: Vec<T>) -> T {
        self.dz = (0..dx.len())
            .map(|i| self.pull[i] - self.z[i] - self.z[i] * dx[i] / self.x[i])
            .collect();
        self.dx = dx;
        largest((0..self.x.len()).flat_map(|i| [-self.dx[i] / self.x[i], -self.dz[i] / self.z[i]]))
    }

    pub fn complementarity(&self, step: T) -> T {
        (0..self.x.len())
            .map(|i| (self.x[i] + step * self.dx[i]) * (self.z[i] + step * self.dz[i]))
            .sum()
    }

    pub fn advance(&mut self, step: T) {
        self.x
            .iter_mut()
            .zip(&self.dx)
            .for_each(|(x, &dx)| *x += step * dx);
        self.z
            .iter_mut()
            .zip(&self.dz)
            .for_each(|(z, &dz)| *z += step * dz);
    }
}

/// The best point that a solver met.
pub struct Point<T, Dual> {
    pub weights: Vec<T>,
    pub slopes: Vec<T>,
    /// Each sector's own variables, and its dual.
    pub sectors: Vec<(Vec<T>, Dual)>,
}

struct Sector<T, B> {
    block: B,
    pairs: Pairs<T>,
    /// dv at dc = 0.
    free_step: DMatrix<T>,
}

/// A sector's model with v eliminated.
struct Reduced<T> {
    model: Model<T>,
    solve: Solver<T>,
    /// −dv/dc.
    response: DMatrix<T>,
}

fn column<T: Real>(values: Vec<T>) -> DMatrix<T> {
    DMatrix::from_vec(values.len(), 1, values)
}

impl<T: Real, B: Block<T>> Sector<T, B> {
    fn reduce(&mut self, c: &[T]) -> Option<Reduced<T>> {
        let mut model = self.block.linearise(&self.pairs.x, c)?;
        let order = self.pairs.x.len();
        (0..order).for_each(|i| model.vv[(i, i)] += self.pairs.z[i] / self.pairs.x[i]);
        let solve = balanced_lu(
            &model.vv,
            &(0..order)
                .map(|i| model.vv[(i, i)].abs().sqrt())
                .collect::<Vec<_>>(),
        );
        let response = solve(&model.vc);
        model.cc -= model.vc.tr_mul(&response);
        Some(Reduced {
            model,
            solve,
            response,
        })
    }

    /// The gradient in c once v follows c.
    fn aim(&mut self, reduced: &Reduced<T>, target: T, correct: bool) -> DMatrix<T> {
        self.pairs.aim(target, correct);
        let (gv, gc) = self.block.gradient(target, correct);
        self.free_step = (reduced.solve)(&(column(gv) + column(self.pairs.pull.clone())));
        column(gc) - reduced.model.vc.tr_mul(&self.free_step)
    }

    fn direct(&mut self, reduced: &Reduced<T>, dc: Vec<T>) -> Option<T> {
        let dv = &self.free_step - &reduced.response * column(dc.clone());
        Some(
            self.block
                .direct(dv.as_slice(), &dc)?
                .max(self.pairs.direct(dv.as_slice().to_vec())),
        )
    }
}

struct Method<'a, T, G, B> {
    program: &'a Program<T, G>,
    sectors: Vec<Sector<T, B>>,
    /// The weights, then the slack of each limit.
    probe: Pairs<T>,
    /// The equations on those: the sum, then each limit.
    equations: DMatrix<T>,
    multipliers: DMatrix<T>,
    heavy: bool,
}

/// Iterates until the bounds are within `gap`, or stop improving.
pub fn optimise<T: Real, G: Sync, B: Block<T>>(
    program: &Program<T, G>,
    blocks: Vec<B>,
    gap: T,
) -> Result<Point<T, B::Dual>, Error> {
    let mut method = Method::new(program, blocks).ok_or(Error::Stalled)?;
    let (mut best, mut best_gap, mut least_complementarity, mut idle) = (None, None, None, 0);
    for _ in 0..200 + T::BITS {
        let Some(reduced) = method.reduce() else {
            break;
        };
        let (current, complementarity) = (method.gap(&reduced), method.complementarity(T::zero()));
        idle += 1;
        if best_gap.map_or(current.to_f64().is_finite(), |best| current < best) {
            (best, best_gap) = (Some(method.point()), Some(current));
        }
        // Progress is a new low in either measure, while that still matters.
        let measure = current.min(complementarity.max(gap));
        if least_complementarity.is_none_or(|least| measure < least * T::of(0.9))
            || best_gap == Some(current)
        {
            (least_complementarity, idle) = (Some(measure), 0);
        }
        if current <= gap || idle > 12 || method.step(&reduced, current, gap).is_none() {
            break;
        }
    }
    best.ok_or(Error::Stalled)
}

impl<'a, T: Real, G: Sync, B: Block<T>> Method<'a, T, G, B> {
    /// Starts where every column has a like share of the weight or of the energy, whichever is less.
    fn new(program: &'a Program<T, G>, blocks: Vec<B>) -> Option<Self> {
        let (count, limits) = (program.columns.len(), &program.limits);
        let cost = |limit: usize, c: usize| T::of(program.columns[c].costs[limit] as f64);
        let load = |c| {
            largest((0..limits.len()).map(|e| T::of(2.0) * cost(e, c) / limits[e])).max(T::one())
        };
        let mut x: Vec<T> = (0..count)
            .map(|c| T::one() / (T::count(count) * load(c)))
            .collect();
        x[0] = T::one() - x[1..].iter().copied().sum();
        let slacks: Vec<T> = (0..limits.len())
            .map(|e| limits[e] - (0..count).map(|c| cost(e, c) * x[c]).sum())
            .collect();
        x.extend(slacks);
        let equations =
            DMatrix::from_fn(limits.len() + 1, x.len(), |row, c| match (row, c < count) {
                (0, true) => T::one(),
                (_, true) => cost(row - 1, c),
                _ => T::count(usize::from(c + 1 == count + row)),
            });
        let start = |(s, mut block): (usize, B)| {
            let pairs = Pairs::centred(block.start(&program.coefficients(s, &x))?);
            Some(Sector {
                block,
                pairs,
                free_step: DMatrix::zeros(0, 1),
            })
        };
        let sectors: Vec<_> = blocks
            .into_iter()
            .enumerate()
            .map(start)
            .collect::<Option<_>>()?;
        let heavy = sectors.len() >= 8;
        let multipliers = DMatrix::zeros(limits.len() + 1, 1);
        Some(Self {
            program,
            sectors,
            probe: Pairs::centred(x),
            equations,
            multipliers,
            heavy,
        })
    }

    fn reduce(&mut self) -> Option<Vec<Reduced<T>>> {
        let reduce = |(s, sector): (usize, &mut Sector<T, B>)| {
            sector.reduce(&self.program.coefficients(s, &self.probe.x))
        };
        map(self.sectors.iter_mut().enumerate(), self.heavy, reduce)
            .into_iter()
            .collect()
    }

    fn slopes(&self) -> &[T] {
        &self.probe.z[self.program.columns.len()..]
    }

    /// The distance between the bounds that this point would prove.
    fn gap(&self, reduced: &[Reduced<T>]) -> T {
        let earnings = reduced.iter().map(|r| &r.model.earnings[..]);
        let upper = intercept(self.program, earnings, self.slopes())
            + dot(self.slopes(), &self.program.limits);
        let bonus: T = self
            .program
            .columns
            .iter()
            .zip(&self.probe.x)
            .map(|(column, &p)| column.bonus * p)
            .sum();
        upper - bonus - reduced.iter().map(|r| r.model.value).sum()
    }

    fn complementarity(&self, step: T) -> T {
        let sector =
            |s: &Sector<T, B>| s.pairs.complementarity(step) + s.block.complementarity(step);
        self.probe.complementarity(step) + self.sectors.iter().map(sector).sum()
    }

    fn point(&self) -> Point<T, B::Dual> {
        Point {
            weights: self.probe.x[..self.program.columns.len()].to_vec(),
            slopes: self.slopes().to_vec(),
            sectors: self
                .sectors
                .iter()
                .map(|s| (s.pairs.x.clone(), s.block.dual()))
                .collect(),
        }
    }

    fn factorise(&self, reduced: &[Reduced<T>]) -> Solver<T> {
        let barrier: Vec<T> = self
            .probe
            .z
            .iter()
            .zip(&self.probe.x)
            .map(|(&z, &x)| z / x)
            .collect();
        let sectors: Vec<_> = self
            .program
            .sectors
            .iter()
            .zip(reduced)
            .map(|(terms, r)| (&terms[..], &r.model.cc))
            .collect();
        system::factorise(&sectors, &barrier, &self.equations)
    }

    /// Sets every direction. Gives the change in the multipliers and the inverse of the longest step.
    fn direct(
        &mut self,
        reduced: &[Reduced<T>],
        solve: &Solver<T>,
        target: T,
        correct: bool,
    ) -> Option<(DMatrix<T>, T)> {
        let (program, (rows, count)) = (self.program, self.equations.shape());
        self.probe.aim(target, correct);
        let mut gradient = -self.equations.tr_mul(&self.multipliers);
        program
            .columns
            .iter()
            .enumerate()
            .for_each(|(c, column)| gradient[c] += column.bonus);
        let parts = map(
            self.sectors.iter_mut().zip(reduced),
            self.heavy,
            |(s, r)| s.aim(r, target, correct),
        );
        for (terms, part) in program.sectors.iter().zip(parts) {
            terms
                .iter()
                .zip(&part)
                .for_each(|(term, &g)| gradient[term.column] += term.weight * g);
        }
        gradient += column(self.probe.pull.clone());
        let targets = column(
            [T::one()]
                .into_iter()
                .chain(program.limits.iter().copied())
                .collect(),
        );
        let residual = targets - &self.equations * column(self.probe.x.clone());
        let solution = solve(&column(gradient.iter().chain(&residual).copied().collect()));
        let dp = &solution.as_slice()[..count];
        let sectors = self.sectors.iter_mut().zip(reduced).enumerate();
        let reaches = map(sectors, self.heavy, |(i, (s, r))| {
            s.direct(r, program.coefficients(i, dp))
        });
        let reach = largest(reaches.into_iter().collect::<Option<Vec<T>>>()?)
            .max(self.probe.direct(dp.to_vec()));
        solution
            .iter()
            .all(|x| x.to_f64().is_finite())
            .then(|| (solution.rows(count, rows).into_owned(), reach))
    }

    /// One step of Mehrotra's predictor and corrector, from a point with the given `gap`.
    fn step(&mut self, reduced: &[Reduced<T>], gap: T, wanted: T) -> Option<()> {
        let solve = self.factorise(reduced);
        let degree = self.probe.x.len()
            + self
                .sectors
                .iter()
                .map(|s| s.pairs.x.len() + s.block.degree())
                .sum::<usize>();
        let now = self.complementarity(T::zero());
        let (_, reach) = self.direct(reduced, &solve, T::zero(), false)?;
        let predicted = T::one() / reach.max(T::one());
        let ratio = (self.complementarity(predicted) / now).max(T::zero());
        // The barrier must not fall far below the gap, or the point jams before the gradients balance.
        let floor = ((gap - now) * T::of(0.1)).max(wanted * T::of(0.3));
        let target = (now * ratio * ratio).max(floor).min(now * T::of(0.8)) / T::count(degree);
        let (mut change, mut reach) = self.direct(reduced, &solve, target, true)?;
        if reach > T::of(2.0) && reach * predicted > T::one() {
            (change, reach) = self.direct(
                reduced,
                &solve,
                target.max(now * T::of(0.3) / T::count(degree)),
                false,
            )?;
        }
        let fraction = T::of(0.9) + T::of(0.09) * predicted;
        let step = fraction / reach.max(fraction);
        self.multipliers += change * step;
        self.probe.advance(step);
        for sector in &mut self.sectors {
            sector.pairs.advance(step);
            sector.block.advance(step);
        }
        Some(())
    }
}
