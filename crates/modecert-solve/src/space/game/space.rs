//! The Gram matrices of a game's modes, for the scenarios to work with.

use super::payoff::{Payoff, rest_rewards};
use super::polish::{self, Cover, Rounding, Vectors, with_weighted};
use super::sdp::{Play, SectorSdp};
use super::span::{Avoidance, Span};
use super::{Ensemble, Optimum};
use crate::budget::{self, Accuracy};
use crate::error::Breakdown;
use crate::newton::Attempt;
use crate::program::Program;
use crate::space::dimming::Dimmed;
use crate::space::overlaps::Overlaps;
use crate::space::{Answer, Solution, Space};
use crate::{Effort, Engine, Error, round};
use modecert_linalg::matrix::{
    Mat, adjoint, cholesky, combine, converted, inner, invert_lower, scaled, shifted, submatrix,
};
use modecert_linalg::{Real, dot, map};
use modecert_model::certificate::{Basis, Strategy, Witness};
use modecert_model::{Fraction, Game, Kets, Likeness, Matrix, Problem, limits};
use rug::Rational;

/// The checker's precision starts from this many bits, or those of the iteration if they are more.
const LIMB: u32 = 64;

/// A game at one price of its costs, or with its limit.
pub struct GameSpace<T, W> {
    overlaps: Overlaps<W>,
    basis: Basis,
    /// The game on the groups.
    game: Game,
    payoff: Payoff<T>,
    /// What the checker's witness has on its diagonal beyond ours.
    rest_rewards: Vec<Rational>,
    effort: Effort,
    accuracy: Accuracy,
    /// Whether a solve of one sector under the limit gives its witness too.
    keeps_witness: bool,
}

/// One sector of a program.
struct Sector<T, W> {
    span: Span<W>,
    avoidances: Vec<Avoidance<W>>,
    sdp: SectorSdp<T>,
}

/// The best probe and strategies that keep to the limit.
pub struct Limited<T> {
    pub weights: Vec<T>,
    pub strategies: Vec<Strategy>,
    pub value: T,
    pub price: T,
    /// How far the value may lie below the best.
    pub gap: T,
    /// The witness at which the solve has ended, with its multiplier, if that is kept. Polar factors always keep it, since they
    /// search long for the price.
    pub witness: Option<(Witness, Fraction)>,
}

impl<T: Real, W: Real> GameSpace<T, W> {
    /// The game with its costs free of charge.
    pub fn new(
        problem: &Problem,
        game: &Game,
        likeness: Likeness,
        effort: Effort,
    ) -> Result<Self, Error> {
        let overlaps = Overlaps::new(problem, likeness)?;
        let game = game.merged(&overlaps.members)?;
        Ok(Self::of(
            Basis::Groups(overlaps.members.clone()),
            overlaps,
            game,
            effort,
        ))
    }

    /// The same for states on the span of their kets. Only the first power of their overlaps means anything.
    pub fn on_kets(kets: &Kets, game: &Game, effort: Effort) -> Result<Self, Error> {
        Ok(Self::of(
            Basis::Kets,
            Overlaps::of_kets(kets)?,
            game.on_kets(&kets.owners),
            effort,
        ))
    }

    fn of(basis: Basis, overlaps: Overlaps<W>, game: Game, effort: Effort) -> Self {
        let accuracy = Accuracy::new(effort.digits).under(game.budget.as_ref());
        Self {
            overlaps,
            basis,
            payoff: Payoff::priced(&game, Rational::ZERO),
            rest_rewards: rest_rewards(&game, Rational::ZERO),
            keeps_witness: effort.is_polar,
            game,
            effort,
            accuracy,
        }
    }

    /// The same game for the overlaps (1 − η)Z + ηK.
    pub fn diluted(mut self, eta: &Rational, turns: Option<&[Fraction]>) -> Self {
        self.overlaps.dilute(eta, turns);
        self
    }

    /// The same space, whose solves of one sector under the limit give their witness.
    pub fn keeping_witnesses(self) -> Self {
        Self {
            keeps_witness: true,
            ..self
        }
    }

    /// The game on the groups.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The first mode of each group.
    pub fn chosen(&self) -> Vec<usize> {
        self.overlaps.members.iter().map(|group| group[0]).collect()
    }

    /// b, if the game has a limit.
    pub fn budget(&self) -> Option<&Rational> {
        self.game.budget.as_ref()
    }

    /// Charges the costs at this price from now on.
    pub fn set_price(&mut self, price: &Rational) {
        self.payoff = Payoff::priced(&self.game, price);
        self.rest_rewards = rest_rewards(&self.game, price);
    }

    /// The sectors of a program, in the bases that suit these weights.
    fn sectors(
        &self,
        program: &Program<T, Mat<W>>,
        payoff: &Payoff<T>,
        weights: &[T],
    ) -> Vec<Sector<T, W>> {
        map(program.sectors.iter().enumerate(), true, |(s, terms)| {
            let grams: Vec<&Mat<W>> = terms.iter().map(|term| &program.grams[term.gram]).collect();
            let span = Span::new(&grams, &wide(&program.coefficients(s, weights)));
            let all: Vec<usize> = (0..span.rank()).collect();
            let avoid = |answer_payoff: &super::payoff::AnswerPayoff<T>| {
                Avoidance::of(&submatrix(&span.bras, &answer_payoff.forbidden, &all))
            };
            let avoidances: Vec<_> = payoff.answers.iter().map(avoid).collect();
            let states = Ensemble::of_bras(converted(&span.bras));
            let sdp = SectorSdp::new(
                payoff,
                &states,
                &avoidances,
                span.terms.iter().map(converted).collect(),
            );
            Sector {
                span,
                avoidances,
                sdp,
            }
        })
    }

    /// Solves and rounds in the bases that suit a guess at the weights. If that leaves a gap, the
    /// weights that were found give better ones for a second pass.
    ///
    /// `finish` rounds an optimum, and gives the gap that is left with its result.
    fn solve_with<R>(
        &self,
        program: &Program<T, Mat<W>>,
        payoff: &Payoff<T>,
        finish: impl Fn(&[Sector<T, W>], &Optimum<T>) -> Option<(R, T)>,
    ) -> Result<R, Error> {
        let pass = |weights: &[T], attempt| {
            let sectors = self.sectors(program, payoff, weights);
            let sdps: Vec<&SectorSdp<T>> = sectors.iter().map(|sector| &sector.sdp).collect();
            let optimum = Optimum::find(program, &sdps, payoff.budget, self.effort, attempt)?;
            Ok::<_, Error>((finish(&sectors, &optimum), optimum.weights))
        };
        let can_repeat = program.columns.len() > 1 && self.effort.engine == Engine::Structured;
        let first = if can_repeat {
            Attempt::First
        } else {
            Attempt::Last
        };
        let (mut best, weights) = pass(&program.expected_weights(), first)?;
        let is_closed = best
            .as_ref()
            .is_some_and(|(_, gap)| *gap <= self.accuracy.share(budget::ROUNDED_GAME_GAP));
        if !is_closed && can_repeat {
            log::info!("game: solving again, in the basis of the weights that were found");
            if let Ok((Some(second), _)) = pass(&weights, Attempt::Last)
                && best.as_ref().is_none_or(|(_, gap)| second.1 < *gap)
            {
                best = Some(second);
            }
        }
        best.map(|(result, _)| result)
            .ok_or(Error::Stalled(Breakdown::Unroundable))
    }

    /// The strategy of a sector whose terms have the coefficients c, and what it earns. It is written
    /// for the Gram matrix divided by `unit`.
    fn strategy(
        &self,
        sector: &Sector<T, W>,
        play: &Play<T>,
        c: &[T],
        unit: T,
    ) -> Option<(Strategy, T)> {
        let Sector {
            span,
            avoidances,
            sdp,
        } = sector;
        let rounding = Rounding {
            accuracy: self.accuracy,
            mass: c.iter().copied().sum(),
            dependences: self.effort.dependences,
        };
        // C = L† B⁻¹ U has the overlaps F U with the states.
        let (solved, outcomes, value) = if self.effort.is_polar && c.len() == 1 {
            // B is a multiple of the identity, so the narrow floats do.
            let (gram, narrow) = (
                sdp.gram(c),
                Vec::from_iter(avoidances.iter().map(Avoidance::narrowed)),
            );
            let Vectors {
                columns,
                outcomes,
                value,
            } = Vectors::new(sdp, play, &narrow, &gram, rounding)?;
            (
                converted(&scaled(&columns, |_, _| T::one() / gram[(0, 0)].re)),
                outcomes,
                value,
            )
        } else {
            let gram = combine(wide::<T, W>(c).into_iter().zip(&span.terms));
            let Vectors {
                columns,
                outcomes,
                value,
            } = Vectors::new(sdp, play, avoidances, &gram, rounding)?;
            let whitener = invert_lower(&cholesky(&gram)?);
            (
                W::product(&adjoint(&whitener), &W::product(&whitener, &columns)),
                outcomes,
                value.cast(),
            )
        };
        let vectors = round::product(&adjoint(&span.reader), &solved);
        let length = unit.cast::<W>().sqrt();
        let vectors = scaled(&vectors, |_, _| length);
        Some((
            polish::strategy(&vectors, outcomes, self.payoff.forbids(), self.accuracy),
            value,
        ))
    }

    /// A factor of a witness. A large one is found in the narrow floats, whose error its clearance covers.
    fn root(&self, witness: &Mat<T>) -> Option<Mat<W>> {
        match self.effort.is_polar {
            true => cholesky(witness).as_ref().map(converted),
            false => cholesky(&converted(witness)),
        }
    }

    /// The witness L† Y L, with a penalty on I − F L, which vanishes on the states.
    fn witness(&self, sector: &Sector<T, W>, cover: &Cover<T>) -> Option<Matrix> {
        let (span, order) = (&sector.span, self.overlaps.order());
        let mut factor = round::product(&adjoint(&span.reader), &self.root(&cover.witness)?);
        if span.rank() < order {
            let outside = shifted(-round::product(&span.bras, &span.reader), |_| W::one());
            factor = with_weighted(
                &factor,
                cover.penalty(&sector.avoidances),
                &adjoint(&outside),
            );
        }
        Some(round::gram_of_rows(
            &factor,
            &vec![Rational::new(); order],
            self.accuracy.scale(order),
        ))
    }

    /// The same under the limit, with the play's own price as it is written.
    fn priced_witness(&self, sector: &Sector<T, W>, play: &Play<T>) -> Option<(Witness, Fraction)> {
        let price = self.accuracy.decimal(play.price);
        let y = self.witness(
            sector,
            &Cover::new(&sector.sdp, play, T::exact(price.value()))?,
        )?;
        let raised = round::plus_diagonal(&y, &rest_rewards(&self.game, price.value()));
        Some((Witness::Matrix(raised), price))
    }

    /// Both halves of a sector's proof, in the game at its present price.
    fn answer(&self, sector: &Sector<T, W>, play: &Play<T>, c: &[T]) -> Option<Answer<T, Mat<W>>> {
        let sdp = &sector.sdp;
        let cover = Cover::new(sdp, play, T::zero())?;
        let y = self.witness(sector, &cover)?;
        let (strategy, value) = self.strategy(sector, play, c, T::one())?;
        Some(Answer {
            dual: round::floats(&y),
            witness: Witness::Matrix(round::plus_diagonal(&y, &self.rest_rewards)),
            earnings: sdp
                .terms
                .iter()
                .map(|term| inner(&cover.witness, term))
                .collect(),
            strategy,
            value,
        })
    }

    /// The optimum under the limit. Each sector's strategy is for its Gram matrix as it is, or if
    /// `normalised`, for that with a unit diagonal.
    pub fn solve_limited(
        &self,
        mut program: Program<T, Mat<W>>,
        normalised: bool,
    ) -> Result<Limited<T>, Error> {
        let payoff = Payoff::limited(&self.game);
        program.budget = payoff.safe_budget();
        self.solve_with(&program, &payoff, |sectors, optimum| {
            let round = |(s, (sector, play))| {
                let c = program.coefficients(s, &optimum.weights);
                self.strategy(
                    sector,
                    play,
                    &c,
                    if normalised {
                        c.iter().copied().sum()
                    } else {
                        T::one()
                    },
                )
            };
            let rounded = map(sectors.iter().zip(&optimum.plays).enumerate(), true, round);
            let (strategies, values): (Vec<_>, Vec<T>) = rounded
                .into_iter()
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .unzip();
            let earned = |(sector, play): (&Sector<T, W>, &Play<T>)| {
                sector
                    .sdp
                    .terms
                    .iter()
                    .map(|term| inner(&play.witness, term))
                    .collect()
            };
            let earnings: Vec<Vec<T>> = sectors.iter().zip(&optimum.plays).map(earned).collect();
            let (value, price) = (values.into_iter().sum(), optimum.price());
            let bound = crate::program::intercept(
                &program,
                earnings.iter().map(Vec::as_slice),
                &optimum.slopes,
            ) + dot(&optimum.slopes, &program.limits)
                + price * payoff.budget?;
            let witness = match sectors {
                [only] if self.keeps_witness => self.priced_witness(only, &optimum.plays[0]),
                _ => None,
            };
            Some((
                Limited {
                    weights: optimum.weights.clone(),
                    strategies,
                    value,
                    price,
                    gap: bound - value,
                    witness,
                },
                bound - value,
            ))
        })
    }
}

fn wide<T: Real, W: Real>(values: &[T]) -> Vec<W> {
    values.iter().map(|value| value.cast()).collect()
}

impl<T: Real, W: Real> Space<T> for GameSpace<T, W> {
    type Gram = Mat<W>;
    type Dual = Mat<W>;

    fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    fn basis(&self) -> Basis {
        self.basis.clone()
    }

    fn size(&self) -> usize {
        self.overlaps.order().pow(2)
    }

    fn horizon(&self) -> u64 {
        limits::PHOTONS / 2
    }

    /// The checker must resolve the eigenvalues that the wide floats do.
    fn extra_bits(&self) -> u32 {
        W::BITS - T::BITS.max(LIMB)
    }

    fn pace(&self) -> f64 {
        self.overlaps.pace()
    }

    fn ceiling(&self) -> T {
        self.payoff.best_rewards().into_iter().sum()
    }

    fn raised_ceiling(&self) -> T {
        self.ceiling() + self.rest_rewards.iter().map(T::exact).sum::<T>()
    }

    fn power(&self, n: u64) -> Mat<W> {
        self.overlaps.power(n)
    }

    fn dimmed(&self, content: &Dimmed) -> Mat<W> {
        self.overlaps.dimmed(content)
    }

    fn dimmed_ceiling(&self, content: &Dimmed) -> T {
        match &self.overlaps.dimming {
            Some(dimming) => dot(&self.payoff.best_rewards(), &dimming.shares(content)),
            None => self.ceiling(),
        }
    }

    fn unequal_earnings(
        &self,
        witnesses: &[&Mat<W>],
        powers: &[Mat<W>],
        floor: T,
    ) -> Option<[T; 2]> {
        let best = wide(&self.payoff.best_rewards());
        let gains = self
            .overlaps
            .unequal_gains(witnesses, powers, &best, floor.cast())?;
        Some(gains.map(|gain| self.ceiling() + gain.cast()))
    }

    fn mix(&self, terms: &[(T, Mat<W>)]) -> Mat<W> {
        combine(terms.iter().map(|(weight, gram)| (weight.cast(), gram)))
    }

    fn coherent(&self, mean: &Rational) -> Mat<W> {
        self.overlaps.coherent(mean)
    }

    fn is_spread(&self, gram: &Mat<W>) -> bool {
        crate::space::noise::is_spread(&converted::<W, f64>(gram))
    }

    fn solve(&self, program: &Program<T, Mat<W>>) -> Result<Solution<T, Mat<W>>, Error> {
        self.solve_with(program, &self.payoff, |sectors, optimum| {
            let round = |(s, (sector, play))| {
                self.answer(sector, play, &program.coefficients(s, &optimum.weights))
            };
            let answers = map(sectors.iter().zip(&optimum.plays).enumerate(), true, round);
            let solution = Solution {
                answers: answers.into_iter().collect::<Option<_>>()?,
                weights: optimum.weights.clone(),
                slopes: optimum.slopes.clone(),
            };
            let bonus: T = program
                .columns
                .iter()
                .zip(&solution.weights)
                .map(|(column, &p)| column.bonus * p)
                .sum();
            let gap = solution.intercept(program) + dot(&solution.slopes, &program.limits)
                - bonus
                - solution.value();
            Some((solution, gap))
        })
    }

    fn solve_fixed(&self, gram: Mat<W>) -> Result<Answer<T, Mat<W>>, Error> {
        Ok(self.solve(&Program::fixed(gram))?.answers.swap_remove(0))
    }

    fn earn(&self, y: &Mat<W>, gram: &Mat<W>) -> T {
        inner(y, gram).cast()
    }

    fn tail(&self, y: &Mat<W>, gram: &Mat<W>, _: u64) -> T {
        self.overlaps.tail(y, gram).cast()
    }

    fn between(&self, y: &Mat<W>, a: u64, b: u64) -> [T; 2] {
        self.overlaps.between(y, a, b).map(Real::cast)
    }
}
