//! What a method works with: the problem in a space, the sink, and what earlier methods have found.

use super::core::{Core, Outlet};
use super::limit;
use super::proofs::{Proofs, lower, rational};
use crate::budget::{self, Accuracy};
use crate::cutoff::Cutoff;
use crate::effort::Effort;
use crate::error::Error;
use crate::program::Program;
use crate::setting::Case;
use crate::sink::{Draft, Sink};
use crate::space::Space;
use crate::space::dense::Dense;
use crate::space::game::{GameSpace, Limited};
use crate::space::spectrum::Spectrum;
use modecert_linalg::Real;
use modecert_model::certificate::{LowerProof, LowerRule, Strategy, UpperProof, Weight};
use modecert_model::{Fraction, Kets, Likeness, Problem, Scoring};
use num_complex::Complex64;
use rug::Rational;

/// How a method has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It has offered all that it can find.
    Finished,
    /// Its floats fell short.
    Imprecise,
    /// It would need more photon numbers or sectors than a proof should hold.
    Truncated,
    /// It has offered nothing, for this reason.
    Declined(&'static str),
}

/// The sides that a step offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Sides {
    Lower,
    Upper,
    Both,
}

/// The probe that the search under loss has found. None of this is proved.
#[derive(Clone, Debug)]
pub struct Found {
    /// The amplitude of each photon number.
    pub amplitudes: Vec<Complex64>,
    /// What it earns.
    pub value: f64,
}

/// What the methods of a plan hand on to those after them.
#[derive(Clone, Debug, Default)]
pub struct Leads {
    /// The cutoff for the search under loss, if the user has fixed one.
    pub(super) max_photons: Option<usize>,
    /// Under a limit, the most that coherent light has earned, and the price of the limit there.
    pub(super) priced: Option<(Rational, Fraction)>,
    /// The arriving energy up to which the sectors of an idler must reach.
    pub(super) reach: Option<f64>,
    /// The probe that is best with an idler.
    pub(super) assisted: Vec<Weight>,
    /// The states of a probe for devices, beyond the first ones.
    pub(super) states: Vec<super::devices::State>,
    pub(super) found: Option<Found>,
}

impl Leads {
    /// For the start of a plan. `max_photons` fixes the cutoff of the search under loss.
    pub fn new(max_photons: Option<usize>) -> Self {
        Self {
            max_photons,
            ..Self::default()
        }
    }

    /// What that search has found, if it has run.
    pub fn found(&self) -> Option<&Found> {
        self.found.as_ref()
    }

    /// The best guess at the price of a limit.
    pub(super) fn price(&self) -> Fraction {
        self.priced
            .as_ref()
            .map_or_else(|| Rational::new().into(), |(_, price)| price.clone())
    }
}

pub struct Context<'a> {
    pub problem: &'a Problem,
    /// The problem's own case.
    pub case: Case,
    pub effort: Effort,
    pub sides: Sides,
    /// Whether a plain task is solved by eigenspaces.
    pub is_symmetric: bool,
    /// Whether states are solved on the span of their kets.
    pub is_on_span: bool,
    /// The block on which Gaussian states are solved.
    pub cutoff: Option<Cutoff>,
    pub leads: &'a mut Leads,
    pub sink: &'a dyn Sink,
}

/// The modes in one of the spaces. The iteration runs in the floats T, and a game finds its spans in the wider W.
pub enum AnySpace<T, W> {
    Dense(Dense<T>),
    Spectrum(Spectrum<T>),
    Game(GameSpace<T, W>),
}

/// Evaluates an expression on whichever space there is.
macro_rules! in_space {
    ($any:expr, $space:ident => $work:expr) => {
        match $any {
            AnySpace::Dense($space) => $work,
            AnySpace::Spectrum($space) => $work,
            AnySpace::Game($space) => $work,
        }
    };
}
pub(super) use in_space;

/// The best measurement of coherent states.
pub struct Steady<T> {
    pub strategy: Strategy,
    pub value: T,
    /// That of the limit, if there is one.
    pub price: Option<Fraction>,
    pub outcome: Outcome,
}

impl<T: Real, W: Real> AnySpace<T, W> {
    pub fn accuracy(&self) -> Accuracy {
        *in_space!(self, space => space.accuracy())
    }

    pub fn lower(&self, rule: LowerRule) -> LowerProof {
        in_space!(self, space => lower(space, Vec::new(), rule))
    }

    /// For coherent states of this mean that are sent in this `share` of the shots, which have all of any budget.
    pub fn steady(&self, mean: &Rational, share: T) -> Result<Steady<T>, Error> {
        let (strategy, value, gap, price) = match self {
            Self::Game(space) if space.budget().is_some() => {
                let mut program = Program::fixed(space.coherent(mean));
                program.sectors[0][0].weight = share;
                let Limited {
                    mut strategies,
                    value,
                    price,
                    gap,
                    ..
                } = space.solve_limited(program, true)?;
                (
                    strategies.swap_remove(0),
                    value,
                    gap,
                    Some(space.accuracy().decimal(price)),
                )
            }
            Self::Dense(_) | Self::Spectrum(_) | Self::Game(_) => in_space!(self, space => {
                let answer = space.solve_fixed(space.coherent(mean))?;
                (answer.strategy, share * answer.value, share * (answer.earnings[0] - answer.value), None)
            }),
        };
        let is_precise = gap <= self.accuracy().share(budget::STRATEGY_GAP);
        let outcome = if is_precise {
            Outcome::Finished
        } else {
            Outcome::Imprecise
        };
        Ok(Steady {
            strategy,
            value,
            price,
            outcome,
        })
    }

    /// Charges the costs of any limit at this price from now on. Gives the multiplier for the witnesses.
    pub fn charge(&mut self, price: Fraction) -> Option<Fraction> {
        match self {
            Self::Game(space) if space.budget().is_some() => {
                space.set_price(price.value());
                Some(price)
            }
            Self::Dense(_) | Self::Spectrum(_) | Self::Game(_) => None,
        }
    }
}

impl Context<'_> {
    /// The modes, as the receiver of this case tells them apart.
    pub fn space<T: Real, W: Real>(&self, case: &Case) -> Result<AnySpace<T, W>, Error> {
        let (problem, likeness) = (self.problem, Likeness::for_receiver(case.counts_photons()));
        let symmetry = problem
            .statement()
            .modes
            .symmetry()
            .filter(|_| self.is_symmetric);
        Ok(match (problem.scoring(), symmetry) {
            (Scoring::Plain(task), Some(symmetry)) => AnySpace::Spectrum(Spectrum::new(
                symmetry,
                *task,
                Accuracy::new(self.effort.digits),
            )),
            (Scoring::Plain(task), None) => {
                AnySpace::Dense(Dense::new(problem, *task, likeness, self.effort)?)
            }
            (Scoring::Game(game), _) => AnySpace::Game(
                match problem.statement().modes.states().and_then(Kets::of) {
                    Some(kets) => GameSpace::on_kets(&kets, game, self.effort)?,
                    None => GameSpace::new(problem, game, likeness, self.effort)?,
                },
            ),
        })
    }

    /// The modes with the overlaps (1 − η)Z + ηK, entry by entry, where Z holds any `turns`.
    pub fn diluted_space<T: Real, W: Real>(
        &self,
        turns: Option<&[Fraction]>,
    ) -> Result<AnySpace<T, W>, Error> {
        let (problem, eta, likeness) =
            (self.problem, self.case.transmittance(), Likeness::Identical);
        Ok(match problem.scoring() {
            Scoring::Plain(task) => AnySpace::Dense(
                Dense::new(problem, *task, likeness, self.effort)?.diluted(eta, turns),
            ),
            Scoring::Game(game) => AnySpace::Game(
                GameSpace::new(problem, game, likeness, self.effort)?.diluted(eta, turns),
            ),
        })
    }

    /// The sides of some proofs that this step offers.
    fn draft(&self, lower: Option<LowerProof>, upper: Option<UpperProof>) -> Draft {
        Draft {
            lower: lower.filter(|_| self.sides != Sides::Upper),
            upper: upper.filter(|_| self.sides != Sides::Lower),
        }
    }

    /// Hands proofs to the sink, and says whether the interval is now narrow enough.
    pub fn offer(&self, lower: Option<LowerProof>, upper: Option<UpperProof>) -> bool {
        self.sink.offer(self.draft(lower, upper))
    }

    /// Offers a strategy for coherent light, and keeps its price if it is the best so far.
    pub fn offer_steady<T: Real, W: Real>(
        &mut self,
        space: &AnySpace<T, W>,
        steady: Steady<T>,
        rule: impl FnOnce(Strategy) -> LowerRule,
    ) -> Outcome {
        let value = rational(steady.value);
        if let Some(price) = steady.price
            && self
                .leads
                .priced
                .as_ref()
                .is_none_or(|(best, _)| value > *best)
        {
            self.leads.priced = Some((value, price));
        }
        self.offer(Some(space.lower(rule(steady.strategy))), None);
        steady.outcome
    }

    /// Has a core solve a case, under the limit if there is one. Offers each result once `restate` has made it a proof
    /// about the problem, and gives the last.
    pub fn solve<T: Real, W: Real>(
        &self,
        space: &mut AnySpace<T, W>,
        core: &impl Core,
        case: &Case,
        restate: &dyn Fn(Proofs) -> Proofs,
    ) -> Result<Proofs, Error> {
        let draft = |proofs: Proofs| {
            let Proofs { lower, upper, .. } = restate(proofs);
            self.draft(Some(lower), Some(upper))
        };
        let outlet = Outlet {
            offer: &|proofs| self.sink.offer(draft(proofs)),
            save: &|proofs| self.sink.save(&|| draft(proofs())),
        };
        let proofs = match space {
            AnySpace::Game(space) if space.budget().is_some() => {
                let witness = |upper| Draft {
                    lower: None,
                    ..draft(upper)
                };
                let witnesses = Outlet {
                    offer: &|proofs| self.sink.offer(witness(proofs)),
                    save: &|proofs| self.sink.save(&|| witness(proofs())),
                };
                limit::solve(space, core, case, self.leads.price(), [outlet, witnesses])?
            }
            AnySpace::Dense(_) | AnySpace::Spectrum(_) | AnySpace::Game(_) => {
                in_space!(space, space => core.solve(space, case, outlet)?)
            }
        };
        (outlet.offer)(proofs.clone());
        Ok(proofs)
    }

    /// The same for a case that needs no other space, and whose proofs hold as they are.
    pub fn solve_as_it_is<T: Real, W: Real>(
        &self,
        core: &impl Core,
        case: &Case,
    ) -> Result<Outcome, Error> {
        let proofs = self.solve(&mut self.space::<T, W>(case)?, core, case, &|proofs| proofs)?;
        Ok(Outcome::of(&proofs))
    }
}

impl Outcome {
    pub(super) fn of(proofs: &Proofs) -> Self {
        if proofs.is_truncated {
            Self::Truncated
        } else {
            Self::Finished
        }
    }
}
