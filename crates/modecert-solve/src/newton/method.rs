//! The current point of the interior-point method, and one step from it.

use super::sector::{Reduced, SectorState};
use super::{Block, Pairs, Point, column, system};
use crate::error::Breakdown;
use crate::program::{Program, Term, coefficients, intercept};
use modecert_linalg::{Real, Solver, dot, largest, map};
use nalgebra::DMatrix;

/// From this many sectors on, sharing them among the cores repays waking those.
const PARALLEL_SECTORS: usize = 8;
/// The target stays above this share of the part of the gap that complementarity does not explain. With a barrier far
/// below the gap, the point jams against the boundary before the gradients balance.
const IMBALANCE_FLOOR: f64 = 0.1;
/// The target stays above this share of the wanted gap, since a lower one only worsens the conditioning.
const WANTED_FLOOR: f64 = 0.3;
/// Whatever the floors say, the target is at most this share of the complementarity, so that each step asks for progress.
const TARGET_CEILING: f64 = 0.8;
/// A corrector that cannot go the inverse of this, nor as far as the predictor, rests on a poor prediction.
const BLOCKED_REACH: f64 = 2.0;
/// The plain step that replaces it aims at no less than this share of the complementarity, to regain the centre.
const RECENTRING: f64 = 0.3;
/// The least share of the way to the boundary that a step goes. The rest keeps the next system well conditioned.
const STEP_FRACTION: f64 = 0.9;
/// What a full predictor step adds to that share: it shows that the model is good, and the boundary safe to approach.
const STEP_FRACTION_BONUS: f64 = 0.09;
/// The share for several sectors with no cone. Nothing but their weights carries the gradient, and a sector that shrinks
/// tenfold in a step magnifies the error in their proportions as much.
const SMOOTH_STEP_FRACTION: f64 = 0.7;
/// A direction errs by about the roundoff over the complementarity, and more with many sectors. With those, or where a
/// cone's gap shows it, a direction is refined once that is within this factor of the complementarity itself.
const REFINE_WITHIN: f64 = 1e6;

/// What is left of a direction once the pairs and the blocks have taken their parts.
struct Direction<T> {
    multipliers: DMatrix<T>,
    /// The inverse of the longest step.
    reach: T,
}

pub struct Method<'a, T, G, B> {
    program: &'a Program<T, G>,
    sectors: Vec<SectorState<T, B>>,
    /// The program's terms, and under a budget one more in each sector, for its allowance.
    terms: Vec<Vec<Term<T>>>,
    /// The weights, then the slack of each limit, then any allowances.
    probe: Pairs<T>,
    /// The equations on those: the sum, then each limit, then any budget.
    equations: DMatrix<T>,
    multipliers: DMatrix<T>,
    heavy: bool,
}

impl<'a, T: Real, G: Sync, B: Block<T>> Method<'a, T, G, B> {
    /// Starts from the program's starting weights, with any budget shared out as the sectors' chances are.
    pub fn new(program: &'a Program<T, G>, blocks: Vec<B>) -> Result<Self, Breakdown> {
        let (count, limits) = (program.columns.len(), &program.limits);
        let cost = |limit: usize, c: usize| T::of(program.columns[c].costs[limit] as f64);
        let mut x = program.starting_weights();
        let slacks: Vec<T> = (0..limits.len())
            .map(|e| limits[e] - (0..count).map(|c| cost(e, c) * x[c]).sum())
            .collect();
        x.extend(slacks);

        let (first_allowance, mut terms) = (x.len(), program.sectors.clone());
        if let Some(budget) = program.budget {
            let masses: Vec<T> = terms
                .iter()
                .map(|terms| coefficients(terms, &x).into_iter().sum())
                .collect();
            let total: T = masses.iter().copied().sum();
            for (terms, mass) in terms.iter_mut().zip(masses) {
                terms.push(Term {
                    column: x.len(),
                    weight: T::one(),
                    gram: usize::MAX,
                });
                x.push(budget * mass / total);
            }
        }

        let budget_row = limits.len() + 1;
        let rows = budget_row + usize::from(program.budget.is_some());
        let equations = DMatrix::from_fn(rows, x.len(), |row, c| match (row, c < count) {
            _ if row == budget_row || c >= first_allowance => {
                T::count(usize::from(row == budget_row && c >= first_allowance))
            }
            (0, true) => T::one(),
            (_, true) => cost(row - 1, c),
            _ => T::count(usize::from(c + 1 == count + row)),
        });
        let start =
            |(s, block): (usize, B)| SectorState::start(block, &coefficients(&terms[s], &x));
        let sectors: Vec<_> = blocks
            .into_iter()
            .enumerate()
            .map(start)
            .collect::<Option<_>>()
            .ok_or(Breakdown::NoStart)?;
        let heavy = sectors.len() >= PARALLEL_SECTORS;
        let multipliers = DMatrix::zeros(rows, 1);
        Ok(Self {
            program,
            sectors,
            terms,
            probe: Pairs::centred(x),
            equations,
            multipliers,
            heavy,
        })
    }

    /// Every sector's model at the current point.
    pub fn reduce(&mut self) -> Result<Vec<Reduced<T>>, Breakdown> {
        let reduce = |(s, sector): (usize, &mut SectorState<T, B>)| {
            sector.reduce(&coefficients(&self.terms[s], &self.probe.x))
        };
        map(self.sectors.iter_mut().enumerate(), self.heavy, reduce)
            .into_iter()
            .collect::<Option<_>>()
            .ok_or(Breakdown::LeftDomain)
    }

    fn slopes(&self) -> &[T] {
        &self.probe.z[self.program.columns.len()..][..self.program.limits.len()]
    }

    /// The distance between the bounds that this point would prove.
    pub fn gap(&self, reduced: &[Reduced<T>]) -> T {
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
        let price = || {
            largest(
                reduced
                    .iter()
                    .filter_map(|r| r.model.earnings.last().copied()),
            )
        };
        let charged = self
            .program
            .budget
            .map_or(T::zero(), |budget| price() * budget);
        upper + charged - bonus - reduced.iter().map(|r| r.model.value).sum()
    }

    pub fn complementarity(&self, step: T) -> T {
        let sector =
            |s: &SectorState<T, B>| s.pairs.complementarity(step) + s.block.complementarity(step);
        self.probe.complementarity(step) + self.sectors.iter().map(sector).sum()
    }

    pub fn point(&self) -> Point<T, B::Dual> {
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
            .terms
            .iter()
            .zip(reduced)
            .map(|(terms, r)| (&terms[..], &r.model.cc))
            .collect();
        system::factorise(&sectors, &barrier, &self.equations)
    }

    /// The gradient in the weights and the slacks, from each sector's part of it and these multipliers. Then the
    /// residual of each equation at the weights p.
    fn right_side(
        &self,
        parts: Vec<DMatrix<T>>,
        multipliers: &DMatrix<T>,
        p: Vec<T>,
    ) -> DMatrix<T> {
        let program = self.program;
        let mut gradient = -self.equations.tr_mul(multipliers);
        program
            .columns
            .iter()
            .enumerate()
            .for_each(|(c, column)| gradient[c] += column.bonus);
        for (terms, part) in self.terms.iter().zip(parts) {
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
                .chain(program.budget)
                .collect(),
        );
        let residual = targets - &self.equations * column(p);
        column(gradient.iter().chain(&residual).copied().collect())
    }

    /// Sets every direction, towards the complementarity `target` in each pair.
    fn direct(
        &mut self,
        reduced: &[Reduced<T>],
        solve: &Solver<T>,
        target: T,
        correct: bool,
    ) -> Result<Direction<T>, Breakdown> {
        self.probe.aim(target, correct);
        let parts = map(
            self.sectors.iter_mut().zip(reduced),
            self.heavy,
            |(s, r)| s.aim(r, target, correct),
        );
        self.follow(
            reduced,
            &solve(&self.right_side(parts, &self.multipliers, self.probe.x.clone())),
        )
    }

    /// Corrects the directions by what a whole step along them would leave of the equations.
    fn refine(
        &mut self,
        reduced: &[Reduced<T>],
        solve: &Solver<T>,
        rough: Direction<T>,
    ) -> Result<Direction<T>, Breakdown> {
        self.probe.refine();
        let parts = map(
            self.sectors.iter_mut().zip(reduced),
            self.heavy,
            |(s, r)| s.refine(r),
        );
        let left = self.right_side(
            parts,
            &(&self.multipliers + &rough.multipliers),
            self.probe.target(),
        );
        let mut direction = self.follow(reduced, &solve(&left))?;
        direction.multipliers += rough.multipliers;
        Ok(direction)
    }

    /// Passes a solution of the Newton system on to the pairs and the blocks.
    fn follow(
        &mut self,
        reduced: &[Reduced<T>],
        solution: &DMatrix<T>,
    ) -> Result<Direction<T>, Breakdown> {
        let (rows, count) = self.equations.shape();
        if !solution.iter().all(|x| x.to_f64().is_finite()) {
            return Err(Breakdown::SingularSystem);
        }
        let dp = &solution.as_slice()[..count];
        let sectors = self.sectors.iter_mut().zip(reduced).enumerate();
        let reaches = map(sectors, self.heavy, |(i, (s, r))| {
            s.direct(r, coefficients(&self.terms[i], dp))
        });
        let reaches: Option<Vec<T>> = reaches.into_iter().collect();
        let in_sectors = largest(reaches.ok_or(Breakdown::NoStepLength)?);
        Ok(Direction {
            multipliers: solution.rows(count, rows).into_owned(),
            reach: in_sectors.max(self.probe.direct(dp)),
        })
    }

    /// The number of complementary pairs, with each cone counted by its order.
    fn degree(&self) -> T {
        let sector = |s: &SectorState<T, B>| s.pairs.x.len() + s.block.degree();
        T::count(self.probe.x.len() + self.sectors.iter().map(sector).sum::<usize>())
    }

    /// Takes one step of Mehrotra's predictor and corrector from a point with the given `gap`, and gives its length.
    pub fn step(&mut self, reduced: &[Reduced<T>], gap: T, wanted: T) -> Result<T, Breakdown> {
        let solve = self.factorise(reduced);
        let (now, degree) = (self.complementarity(T::zero()), self.degree());

        let predictor = self.direct(reduced, &solve, T::zero(), false)?;
        let predicted = T::one() / predictor.reach.max(T::one());
        let ratio = (self.complementarity(predicted) / now).max(T::zero());

        let floor = ((gap - now) * T::of(IMBALANCE_FLOOR)).max(wanted * T::of(WANTED_FLOOR));
        let target = (now * ratio * ratio)
            .max(floor)
            .min(now * T::of(TARGET_CEILING))
            / degree;
        let mut direction = self.direct(reduced, &solve, target, true)?;
        if direction.reach > T::of(BLOCKED_REACH) && direction.reach * predicted > T::one() {
            let central = target.max(now * T::of(RECENTRING) / degree);
            direction = self.direct(reduced, &solve, central, false)?;
        }
        let is_unbalanced = gap > now + now && self.sectors[0].block.degree() > 0;
        if (self.sectors.len() > 1 || is_unbalanced)
            && now * now < T::epsilon() * T::of(REFINE_WITHIN)
        {
            direction = self.refine(reduced, &solve, direction)?;
        }

        let is_smooth =
            self.sectors.len() > 1 && self.sectors.iter().all(|sector| sector.block.degree() == 0);
        let fraction = match is_smooth {
            true => T::of(SMOOTH_STEP_FRACTION),
            false => T::of(STEP_FRACTION) + T::of(STEP_FRACTION_BONUS) * predicted,
        };
        let step = fraction / direction.reach.max(fraction);
        self.advance(direction, step);
        Ok(step)
    }

    fn advance(&mut self, direction: Direction<T>, step: T) {
        self.multipliers += direction.multipliers * step;
        self.probe.advance(step);
        for sector in &mut self.sectors {
            sector.pairs.advance(step);
            sector.block.advance(step);
        }
    }
}
