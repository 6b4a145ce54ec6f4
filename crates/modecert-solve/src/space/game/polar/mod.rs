//! A game on one Gram matrix with no forbidden pair, at about d³ operations a step.
//!
//! Two answers are one eigendecomposition. More are a fixed point of polar factors. A limit is met by mixing the solutions
//! at two prices.

mod fixed_point;
mod two;

use super::sdp::{Cone, Play, SectorSdp};
use crate::budget::{self, Accuracy};
use crate::effort::is_wide;
use crate::error::{Breakdown, Error};
use crate::round;
use fixed_point::FixedPoint;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, adjoint, combine, inner, narrowed, widened};
use modecert_model::{Answer, Game};

/// The most prices that are tried under a limit. Each should leave no more than this share of the gap.
const PRICES: usize = 60;
const PRICE_GAIN: f64 = 0.25;
/// Once the prices on the two sides are within this ratio, the cost is taken to be a straight line between them.
const NEAR_PRICES: f64 = 1.25;
/// At each, the game is solved to this share of the gap that is left.
const PRICE_GAP: f64 = 0.05;
/// The largest dimension in wide floats, where an eigendecomposition then takes seconds.
const WIDE_ORDER: usize = 128;

/// A measurement, as the vectors of each answer, and a witness for the same rewards.
struct Solved<T> {
    vectors: Vec<Mat<T>>,
    witness: Mat<T>,
}

/// The solution at one price, with what it earns and costs in the game itself.
#[derive(Clone)]
struct Point<T> {
    play: Play<T>,
    value: T,
    cost: T,
}

struct Solver<'a, T> {
    sdp: &'a SectorSdp<T>,
    /// The cones that take part. Where none can lose, any answer is as good as the rest answer.
    cones: Vec<usize>,
    fixed_point: FixedPoint,
}

/// The answers that can earn something, and the rest answer if there is a limit.
pub fn contenders(game: &Game) -> usize {
    let can_earn = |answer: &&Answer| answer.rewards.iter().any(|reward| *reward > 0);
    game.answers.iter().filter(can_earn).count() + usize::from(game.budget.is_some())
}

/// Refuses so many answers, if these floats would take too long for them.
pub fn require_floats<T: Real>(answers: usize) -> Result<(), Error> {
    if is_wide::<T>() && answers > 2 {
        return Err(Error::TooLarge(
            "games in more than 20 dimensions get more than double precision only if they have two answers",
        ));
    }
    Ok(())
}

/// The optimum where the Gram matrix is the identity, under the `budget` if there is one.
pub fn solve<T: Real>(
    sdp: &SectorSdp<T>,
    budget: Option<T>,
    accuracy: Accuracy,
) -> Result<Play<T>, Error> {
    let answers = (0..sdp.cones.len()).filter(|&cone| sdp.cones[cone].answer.is_some());
    let mut cones: Vec<usize> = answers.collect();
    if sdp.refund.is_some() || cones.len() < 2 {
        cones.push(SectorSdp::<T>::REST);
    }
    require_floats::<T>(cones.len())?;
    if is_wide::<T>() && sdp.order() > WIDE_ORDER {
        return Err(Error::TooLarge(
            "games in more than 128 dimensions are solved in double precision only",
        ));
    }
    let mut solver = Solver {
        sdp,
        cones,
        fixed_point: FixedPoint::new(sdp.order()),
    };
    let gap = accuracy.share(budget::POLAR_GAP);
    match budget {
        None => Ok(solver.at(T::zero(), gap)?.play),
        Some(budget) => solver.within(budget, gap),
    }
}

impl<T: Real> Solver<'_, T> {
    /// The play that never answers, with a witness that is still to be set.
    fn idle(&self) -> Play<T> {
        let zeros = |cone: &Cone<T>| Mat::zeros(cone.order(), cone.order());
        Play {
            operators: self.sdp.cones.iter().map(zeros).collect(),
            witness: self.sdp.ceiling.clone(),
            price: T::zero(),
        }
    }

    /// Solves the game whose rewards are R − λC.
    fn at(&mut self, price: T, gap: T) -> Result<Point<T>, Error> {
        let cones = || self.cones.iter().map(|&cone| &self.sdp.cones[cone]);
        let net = |cone: &Cone<T>| {
            combine(
                [(T::one(), &cone.reward)]
                    .into_iter()
                    .chain(cone.cost.iter().map(|cost| (-price, cost))),
            )
        };
        let rewards: Vec<Mat<T>> = cones().map(net).collect();
        let solved = match &rewards[..] {
            [only] => two::solve(only, only, gap),
            [first, second] => two::solve(first, second, gap),
            _ => {
                let (order, times) = (
                    self.sdp.order(),
                    if self.sdp.has_limit {
                        price.to_f64()
                    } else {
                        1.0
                    },
                );
                let refund = self
                    .sdp
                    .refund
                    .as_ref()
                    .map_or(Mat::zeros(order, order), |refund| {
                        narrowed(refund).scale(times)
                    });
                let found = self.fixed_point.solve(
                    rewards.iter().map(narrowed).collect(),
                    &refund,
                    gap.to_f64(),
                );
                found.map(|Solved { vectors, witness }| Solved {
                    vectors: vectors.iter().map(widened).collect(),
                    witness: widened(&witness),
                })
            }
        };
        let Solved { vectors, witness } = solved.ok_or(Error::Stalled(Breakdown::NoFiniteGap))?;
        let mut point = Point {
            play: Play {
                witness,
                price,
                ..self.idle()
            },
            value: T::zero(),
            cost: T::zero(),
        };
        for (&place, vectors) in self.cones.iter().zip(&vectors) {
            let (cone, operator) = (
                &self.sdp.cones[place],
                round::product(vectors, &adjoint(vectors)),
            );
            point.value += inner(&cone.reward, &operator);
            point.cost += cone
                .cost
                .as_ref()
                .map_or(T::zero(), |cost| inner(cost, &operator));
            point.play.operators[place] = operator;
        }
        Ok(point)
    }

    /// Keeps one point on each side of the budget. The price at which the two earn the same always narrows the gap. Where
    /// the cost changes smoothly, that at which it should meet the budget does so faster.
    fn within(&mut self, budget: T, gap: T) -> Result<Play<T>, Error> {
        let bound = |play: &Play<T>| {
            play.witness.diagonal().iter().map(|z| z.re).sum::<T>() + play.price * budget
        };
        let mut over = self.at(T::zero(), gap)?;
        if over.cost <= budget {
            return Ok(over.play);
        }
        let mut under = Point {
            play: self.idle(),
            value: T::zero(),
            cost: T::zero(),
        };
        let mut lowest = over.play.clone();
        let share =
            |over: &Point<T>, under: &Point<T>| (budget - under.cost) / (over.cost - under.cost);
        let (mut last, mut has_guessed) = (T::zero(), false);
        for _ in 0..PRICES {
            let share = share(&over, &under);
            let left = bound(&lowest) - under.value - share * (over.value - under.value);
            let (low, high) = (over.play.price, under.play.price);
            has_guessed = low < high
                && high < low * T::of(NEAR_PRICES)
                && (!has_guessed || left < last * T::of(PRICE_GAIN));
            let price = match has_guessed {
                true => high + share * (low - high),
                false => ((over.value - under.value) / (over.cost - under.cost)).max(T::zero()),
            };
            last = left;
            log::info!(
                "polar: the limit leaves the gap {:.2e}, near the price {:.6}",
                left.to_f64(),
                price.to_f64()
            );
            if left <= gap || self.fixed_point.is_spent() {
                break;
            }
            let point = self.at(price, (left * T::of(PRICE_GAP)).max(gap * T::of(0.5)))?;
            let is_lower = bound(&point.play) < bound(&lowest);
            let net = |point: &Point<T>| point.value - price * point.cost;
            let is_better = net(&point) > net(if point.cost > budget { &over } else { &under });
            if is_lower {
                lowest = point.play.clone();
            }
            match (is_better, point.cost > budget) {
                (true, true) => over = point,
                (true, false) => under = point,
                (false, _) if is_lower || has_guessed => {}
                (false, _) => break,
            }
        }
        let share = share(&over, &under);
        let mixed = |(over, under)| combine([(share, over), (T::one() - share, under)]);
        Ok(Play {
            operators: over
                .play
                .operators
                .iter()
                .zip(&under.play.operators)
                .map(mixed)
                .collect(),
            ..lowest
        })
    }
}
