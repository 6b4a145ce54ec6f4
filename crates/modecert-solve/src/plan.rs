//! The methods for a problem, in order. Every threshold of that choice is here.

use crate::budget::{self, Accuracy, leading_zeros};
use crate::cutoff::{Cutoff, Tails};
use crate::effort::{Effort, Engine, Precision};
use crate::method::{Method, SectorCount, Sides, Thresholds};
use crate::setting::Case;
use crate::space::dense::WIDE_MODES;
use crate::space::game::contenders;
use crate::space::spectrum::BRIGHTEST;
use crate::step::{Step, When};
use modecert_model::{Game, Kets, Light, Modes, Problem, Scoring, Setting, Task, limits};
use rug::Rational;

// Digits.

/// The most digits that doubles are asked for, and the fewest that any solver is.
const DOUBLE_DIGITS: u32 = 11;
const LEAST_DIGITS: u32 = 3;
/// The digits of what is held in reserve.
const RESERVE_DIGITS: u32 = 9;
/// Under loss with no idler the two sides seldom meet, so a large problem is first solved to these digits only.
const COARSE_DIGITS: u32 = 5;
/// It is large if the modes times the photons that arrive pass this.
const LARGE_WITH_TWO_PROBLEMS: u32 = 200;
/// A limit with more zeros than this may need the widest floats.
const TINY_LIMIT_ZEROS: u32 = 30;

// Loss.

/// Below this transmittance the sectors are many, and it pays to estimate how many.
const STRONG_LOSS: f64 = 0.1;
/// Below this one they may be too many, and the diluted overlaps are nearly tight.
const HEAVY_LOSS: f64 = 0.02;
/// And below this one their blend is tighter than the bound of a milder loss, unless that is heavy too.
const EXTREME_LOSS: f64 = 1e-4;
/// So many lost photons make the sectors slow at any transmittance, and the simple bounds worth a try before them.
const MANY_LOST: f64 = 20.0;

// Modes.

/// Up to this many modes, a solve entry by entry takes no time to speak of.
const FEW_MODES: u32 = 32;
/// Up to this many, the coherent probe of a source is quick beside the first bounds on the best one.
const FEW_COUNTED_MODES: u32 = 16;
/// Up to this many devices, wide floats are quick enough for the last digits.
const FEW_DEVICES: u32 = 6;
/// Above this many, even the blind guess takes time to check.
const MANY_MODES: u32 = 64;

// Games on one Gram matrix.

/// From this dimension on polar factors beat interior points, or from the second under a limit, which takes many solves.
const POLAR_ORDER: usize = 12;
const LIMITED_POLAR_ORDER: usize = 24;
/// Up to this one, interior points follow where polar factors fall short. For two answers only the floats can do that.
const INTERIOR_ORDER: usize = 80;
/// Above this one, interior points and wide floats are slow enough to be worth a change to the span.
const SPAN_ORDER: usize = 20;
/// The most answers times the cube of the order. Each answer takes a factorisation, and all together then about a minute.
pub(crate) const FACTORISATIONS: usize = 1 << 32;

// Gaussian states.

/// The largest block of a blind guess, which must be quick to check.
const BLIND_ORDER: usize = 32;
/// A block that is too small is solved to so many digits more than it allows.
const BEYOND_THE_BLOCK: u32 = 2;

/// What the user asks of a plan.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A width of 10^−digits.
    pub digits: u32,
    /// The engine for every program.
    pub engine: Engine,
    /// Whether the search under loss has a fixed cutoff, and is then to be the only candidate for the lower bound.
    pub has_cutoff: bool,
}

/// The steps for a problem: the cheap ones first, then each method in doubles, then in wider and wider floats.
pub fn plan(problem: &Problem, aim: Aim) -> Vec<Step> {
    let planner = Planner {
        problem,
        case: Case::of(problem),
        tails: problem
            .statement()
            .modes
            .gaussian()
            .map(|states| Tails::of(states, budget(problem))),
        aim,
    };
    let mut steps = planner.reserve();
    let mut when = None;
    if planner.is_large_with_two_problems() {
        steps.extend(planner.rounds(COARSE_DIGITS, &planner.precisions(COARSE_DIGITS), None));
        when = Some(When::Near(COARSE_DIGITS - 1));
    }
    steps.extend(planner.rounds(aim.digits, &planner.precisions(aim.digits), when));
    planner.add_search(&mut steps);
    merge_twins(&mut steps);
    if aim.has_cutoff && problem.setting().has_two_problems() {
        steps.retain(|step| step.sides != Sides::Lower || step.method == Method::Heuristic);
        let faint = steps.iter_mut().filter(|step| step.method == Method::Faint);
        faint.for_each(|step| step.sides = Sides::Upper);
    }
    steps
}

/// A step in reserve that the plan takes anyway is taken once, in its early place. But nothing is to precede the vacuum,
/// where that suffices.
fn merge_twins(steps: &mut Vec<Step>) {
    if steps.iter().any(|step| step.method == Method::Faint) {
        return;
    }
    let mut place = 0;
    while let Some(&held) = steps.get(place) {
        let is_twin = |step: &Step| {
            (step.method, step.effort.precision) == (held.method, held.effort.precision)
                && !step.method.is_exact()
                && step.aim >= held.aim
                && matches!(step.when, When::Wide | When::Reserve)
        };
        let twin = steps[place + 1..].iter().position(is_twin);
        if let (When::Reserve, Some(offset)) = (held.when, twin) {
            steps[place] = steps.remove(place + 1 + offset);
        }
        place += 1;
    }
}

/// Whether the search under loss can take on the task: minimum error, or a game with no limit and no forbidden pair.
pub fn has_search(problem: &Problem) -> bool {
    match problem.scoring() {
        Scoring::Plain(Task::MinError) => true,
        Scoring::Plain(Task::Unambiguous) => false,
        Scoring::Game(game) => game.budget.is_none() && !game.forbids(),
    }
}

/// b, if there is a limit.
fn budget(problem: &Problem) -> Option<&Rational> {
    problem.game()?.budget.as_ref()
}

/// The number of kets, if the problem is about states that are best solved on their span.
fn span(problem: &Problem, digits: u32) -> Option<usize> {
    let states = problem.statement().modes.states()?;
    let (kets, d) = (Kets::of(states)?.owners.len(), states[0].dimension());
    let is_slow = digits > DOUBLE_DIGITS || problem.game().is_some_and(Game::forbids);
    // The span is found in wide floats, and its basis needs version 3.
    let is_better = match is_slow {
        true => d > SPAN_ORDER && kets < d,
        false => d > limits::SMALL_DIMENSION && 2 * kets <= d,
    };
    (is_better || d > limits::DIMENSION).then_some(kets)
}

/// The order of the matrices in a proof.
pub(crate) fn order(problem: &Problem, digits: u32) -> usize {
    span(problem, digits).unwrap_or(own_order(problem))
}

fn own_order(problem: &Problem) -> usize {
    match problem.statement().modes.states() {
        Some(states) => states[0].dimension(),
        None => problem.count().to_usize().unwrap_or(usize::MAX),
    }
}

/// A method with the sides that it offers, and when.
type Choice = (Method, Sides, When);

struct Planner<'a> {
    problem: &'a Problem,
    case: Case,
    tails: Option<Tails>,
    aim: Aim,
}

impl Planner<'_> {
    /// The methods that may reach a width of 10^−digits, in order.
    fn methods(&self, digits: u32) -> Vec<Choice> {
        let exact = |method| vec![(method, Sides::Both, When::Wide)];
        let after_polar = |method| match (
            self.suits_polar(digits) && !self.case.is_free(),
            self.order(digits) <= INTERIOR_ORDER
                && self.problem.game().is_some_and(|game| contenders(game) > 2),
        ) {
            (true, true) => [exact(Method::Polar), exact(method)].concat(),
            (true, false) => exact(Method::Polar),
            (false, _) => exact(method),
        };
        let mut methods = match &self.case.setting {
            Setting::Channel if !self.problem.statement().modes.have_overlaps() => {
                match (
                    span(self.problem, digits),
                    own_order(self.problem) <= limits::SMALL_DIMENSION,
                ) {
                    (None, _) => after_polar(Method::States),
                    (Some(_), false) => after_polar(Method::Span),
                    // Kets that are nearly dependent may fare better in their own basis.
                    (Some(_), true) => [after_polar(Method::Span), exact(Method::States)].concat(),
                }
            }
            Setting::Channel => after_polar(Method::Channel),
            Setting::Source(_) => return after_polar(Method::Source),
            Setting::Reference(_) => exact(Method::Reference),
            Setting::Devices => return exact(Method::Devices),
            Setting::Unequal { .. } if self.case.has_one_gram() => after_polar(Method::Channel),
            Setting::Unequal { idler, .. } => self.under_unequal_loss(*idler),
            Setting::Idler(eta) | Setting::Lossy(eta) => self.under_loss(eta),
        };
        if self.case.is_free()
            && self.case.arriving() <= Accuracy::new(digits).share::<f64>(budget::FAINT_LIGHT)
        {
            methods.insert(0, (Method::Faint, Sides::Both, When::Wide));
        }
        methods
    }

    /// The idler's sectors are exact, but the more the heavier the loss is. Diluted overlaps need none, and are the
    /// tighter the heavier it is.
    fn under_loss(&self, eta: &Rational) -> Vec<Choice> {
        let has_idler = !self.case.setting.has_two_problems();
        let idler = (
            Method::Idler,
            if has_idler { Sides::Both } else { Sides::Upper },
            When::Wide,
        );
        if !self.case.is_free() {
            let counting = (Method::Counting, Sides::Lower, When::Wide);
            return [idler]
                .into_iter()
                .chain((!has_idler).then_some(counting))
                .collect();
        }
        let (count, is_heavy) = (self.problem.count(), *eta < HEAVY_LOSS);
        let lost = self.case.nbar() - self.case.arriving();
        let is_slow = *eta < STRONG_LOSS || lost > MANY_LOST;
        let can_dilute = *count <= FEW_MODES || (is_heavy && *count <= limits::MODES);
        // Counted photons lose their phase.
        let can_count = !matches!(
            self.problem.statement().modes,
            Modes::Psk(_) | Modes::Phases(_)
        );

        let when = if is_slow { When::Wide } else { When::Rescue };
        let lower = |method| {
            (
                method,
                Sides::Lower,
                if has_idler { when } else { When::Wide },
            )
        };
        let upper = |method| (method, Sides::Upper, when);
        let simple = [
            Some(lower(Method::Coherent)),
            Some(upper(if can_dilute {
                Method::Diluted
            } else {
                Method::Lossless
            })),
            can_count.then(|| lower(Method::Counting)),
        ];
        let tighter = [
            (is_heavy && has_idler && self.may_decline()).then(|| lower(Method::Bursts)),
            (is_heavy && can_dilute).then(|| upper(Method::Blend)),
            can_dilute.then_some((
                Method::Turned,
                Sides::Upper,
                if is_heavy { when } else { When::Rescue },
            )),
            (is_heavy && can_dilute).then(|| upper(Method::Sliding)),
            is_heavy.then(|| upper(Method::Milder)),
        ];
        let others = simple.into_iter().chain(tighter).flatten();
        let (before, after): (Vec<_>, Vec<_>) = others.partition(|&(.., when)| when == When::Wide);
        [before, vec![idler], after].concat()
    }

    /// Only the idler's sectors bound it from above. With no idler, the lower bounds are the coherent and a Fock probe.
    fn under_unequal_loss(&self, has_idler: bool) -> Vec<Choice> {
        let when = if has_idler { When::Rescue } else { When::Wide };
        let lower = |method| (method, Sides::Lower, when);
        let is_free = self.case.is_free();
        // Bright coherent light may reach the ceiling, and then spares very many sectors.
        let is_bright = is_free && self.case.nbar() > MANY_LOST;
        let steps = [
            is_bright.then_some((Method::Blind, Sides::Both, When::Wide)),
            is_bright.then_some((Method::Coherent, Sides::Lower, When::Wide)),
            Some((
                Method::Idler,
                if has_idler { Sides::Both } else { Sides::Upper },
                When::Wide,
            )),
            (is_free && !is_bright).then(|| lower(Method::Coherent)),
            (is_free || !has_idler).then(|| lower(Method::Counting)),
            (is_free && has_idler && self.may_decline()).then(|| lower(Method::Bursts)),
        ];
        steps.into_iter().flatten().collect()
    }

    /// What bounds the problem cheaply: the blind guess and the ceiling, the coherent probe, and the lossless optimum.
    fn reserve(&self) -> Vec<Step> {
        let (count, digits) = (self.problem.count(), self.aim.digits.min(RESERVE_DIGITS));
        let held = |method, sides, digits| {
            self.step((method, sides, When::Reserve), digits, Precision::Bits53)
        };
        // A dear one is checked only if the interval would otherwise say nothing.
        let mut steps = vec![held(
            Method::Blind,
            Sides::Both,
            if *count > MANY_MODES { 0 } else { digits },
        )];
        let (coherent, lossless) = (
            held(Method::Coherent, Sides::Lower, digits),
            held(Method::Lossless, Sides::Upper, digits),
        );
        match self.case.setting {
            _ if !self.case.is_free() => {
                let is_long = self.suits_polar(digits)
                    && (self.order(digits) > INTERIOR_ORDER || budget(self.problem).is_some())
                    && digits > LEAST_DIGITS;
                steps.extend(is_long.then(|| held(Method::Polar, Sides::Both, LEAST_DIGITS)));
            }
            Setting::Channel => {
                steps.push(coherent);
                steps.extend(
                    (*count > FEW_MODES && digits > LEAST_DIGITS)
                        .then(|| held(Method::Channel, Sides::Both, LEAST_DIGITS)),
                );
            }
            Setting::Source(_) => steps.extend((*count <= FEW_COUNTED_MODES).then_some(coherent)),
            Setting::Idler(_) | Setting::Lossy(_) => steps.extend([coherent, lossless]),
            Setting::Unequal { .. } => steps.push(coherent),
            Setting::Devices => steps.push(held(Method::Devices, Sides::Both, LEAST_DIGITS)),
            // Its first round is the lossless optimum.
            Setting::Reference(_) => {}
        }
        // Wide floats are slow, and may fail, so the usual digits are held too.
        if self.precisions(self.aim.digits)[0] != Precision::Bits53 {
            steps.extend(self.rounds(RESERVE_DIGITS, &[Precision::Bits53], Some(When::Reserve)));
        }
        steps
    }

    /// Every method in each of these floats. A condition that is given replaces their own.
    fn rounds(&self, digits: u32, precisions: &[Precision], when: Option<When>) -> Vec<Step> {
        let round = |&precision| {
            let step = move |(method, sides, own): Choice| {
                self.step((method, sides, when.unwrap_or(own)), digits, precision)
            };
            self.methods(digits).into_iter().map(step)
        };
        precisions.iter().flat_map(round).collect()
    }

    /// Under loss with no idler, the search starts once the idler's probe has been sought.
    fn add_search(&self, steps: &mut Vec<Step>) {
        let is_sought = |step: &Step| step.method == Method::Idler && step.when != When::Reserve;
        let Some(place) = steps.iter().position(is_sought) else {
            return;
        };
        if matches!(self.case.setting, Setting::Lossy(_)) && has_search(self.problem) {
            let is_faint = steps.iter().any(|step| step.method == Method::Faint);
            let is_shown =
                self.case.is_free() && *self.case.transmittance() >= HEAVY_LOSS && !is_faint;
            let when = if is_shown || self.aim.has_cutoff {
                When::Always
            } else {
                When::Wide
            };
            steps.insert(
                place + 1,
                self.step(
                    (Method::Heuristic, Sides::Lower, when),
                    self.aim.digits,
                    Precision::Bits53,
                ),
            );
        }
    }

    fn step(&self, (method, sides, when): Choice, aim: u32, precision: Precision) -> Step {
        let most = if precision == Precision::Bits53 {
            DOUBLE_DIGITS
        } else {
            u32::MAX
        };
        let digits = aim.clamp(LEAST_DIGITS, most);
        let cutoff = self.cutoff(
            digits,
            if method == Method::Blind {
                BLIND_ORDER
            } else {
                limits::DIMENSION
            },
        );
        let in_reach = cutoff
            .and_then(|cutoff| cutoff.allows)
            .map_or(digits, |allowed| allowed + BEYOND_THE_BLOCK);
        let eta = self.case.transmittance();
        let sectors = match self.case.is_free() {
            true if *eta < HEAVY_LOSS => SectorCount::Capped,
            true if *eta < STRONG_LOSS => SectorCount::Estimated,
            true | false => SectorCount::Grown,
        };
        let has_tight_blend = *eta < EXTREME_LOSS && *self.problem.count() <= FEW_MODES;
        Step {
            method,
            sides,
            when,
            aim,
            effort: Effort {
                digits: in_reach.clamp(LEAST_DIGITS, digits),
                precision,
                engine: self.aim.engine,
                dependences: true,
                is_polar: method == Method::Polar
                    || (method == Method::Coherent
                        && precision == Precision::Bits53
                        && self.order(aim) >= LIMITED_POLAR_ORDER
                        && self.suits_polar(aim)),
            },
            cutoff,
            is_symmetric: self.suits_eigenspaces(method),
            is_on_span: method != Method::States && span(self.problem, aim).is_some(),
            thresholds: Thresholds {
                sectors,
                is_glance: when == When::Reserve,
                mildest: if has_tight_blend {
                    2.0 * HEAVY_LOSS
                } else {
                    1.0
                },
            },
        }
    }

    /// The floats to try for a width of 10^−digits, in order.
    fn precisions(&self, digits: u32) -> Vec<Precision> {
        if self.aim.engine == Engine::Clarabel {
            return vec![Precision::Bits53];
        }
        if self.case.setting == Setting::Devices {
            let can_gain = digits <= DOUBLE_DIGITS && *self.problem.count() <= FEW_DEVICES;
            return [Precision::Bits53]
                .into_iter()
                .chain(can_gain.then_some(Precision::Bits192))
                .collect();
        }
        if !self.has_eigenspaces()
            && self.problem.game().is_none()
            && *self.problem.count() > WIDE_MODES
        {
            let factor = (digits <= DOUBLE_DIGITS && self.needs_only_a_wide_factor())
                .then_some(Precision::Bits192);
            return [Precision::Bits53].into_iter().chain(factor).collect();
        }
        let mut precisions = Precision::for_digits(digits).to_vec();
        if budget(self.problem).is_some_and(|budget| leading_zeros(budget) > TINY_LIMIT_ZEROS) {
            precisions.push(Precision::Bits1024);
            precisions.dedup();
        }
        precisions
    }

    fn order(&self, digits: u32) -> usize {
        let cutoff = self.cutoff(digits, limits::DIMENSION);
        cutoff.map_or_else(|| order(self.problem, digits), |cutoff| cutoff.order)
    }

    /// For Gaussian states, the block for a width of 10^−digits, as far as this order and the checker's limits allow.
    fn cutoff(&self, digits: u32, most: usize) -> Option<Cutoff> {
        let (tails, game) = (self.tails.as_ref()?, self.problem.game()?);
        let (answers, states) = (game.answers.len(), game.answers[0].rewards.len());
        let fits = |order: &usize| {
            answers * order.pow(3) <= FACTORISATIONS
                && states * order.pow(2) <= limits::BLOCK_ENTRIES
        };
        Some(tails.cutoff(digits, (1..=most).take_while(fits).count()))
    }

    fn suits_polar(&self, digits: u32) -> bool {
        let suits = |game: &Game| {
            let least = if game.budget.is_some() {
                LIMITED_POLAR_ORDER
            } else {
                POLAR_ORDER
            };
            !game.forbids() && self.order(digits) >= least
        };
        let has_its_rule = self.case.setting.transmittances().is_none() || self.case.has_one_gram();
        self.aim.engine == Engine::Structured
            && has_its_rule
            && self.problem.game().is_some_and(suits)
    }

    fn has_eigenspaces(&self) -> bool {
        let problem = self.problem;
        problem.statement().modes.symmetry().is_some()
            && problem.is_uniform()
            && problem.game().is_none()
    }

    /// Whether the eigenspaces of the modes are the better basis for a method.
    fn suits_eigenspaces(&self, method: Method) -> bool {
        let is_psk = matches!(self.problem.statement().modes, Modes::Psk(_));
        // Counted photons leave psk a single mode, and its coherent states are summed photon number by photon number.
        let is_counted = self.case.counts_photons() || method == Method::Counting;
        let has_coherent_light = match (&self.case.setting, &self.case.light) {
            (Setting::Channel, Light::Coherent(_)) => true,
            (Setting::Idler(_) | Setting::Lossy(_), Light::Best(_)) => method != Method::Blind,
            (
                Setting::Channel
                | Setting::Idler(_)
                | Setting::Lossy(_)
                | Setting::Source(_)
                | Setting::Reference(_)
                | Setting::Unequal { .. }
                | Setting::Devices,
                _,
            ) => false,
        };
        let is_too_bright = has_coherent_light && self.case.arriving() > BRIGHTEST;
        let needs_entries = matches!(
            method,
            Method::Diluted | Method::Blend | Method::Turned | Method::Sliding | Method::Heuristic
        ) || (self.aim.engine == Engine::Clarabel && method != Method::Blind)
            || (is_psk && (is_counted || is_too_bright));
        self.has_eigenspaces() && !needs_entries
    }

    /// Whether declining is worth something, so that the vacuum between bursts may earn nothing.
    fn may_decline(&self) -> bool {
        !has_search(self.problem)
    }

    fn is_large_with_two_problems(&self) -> bool {
        let is_large = self.case.arriving() * self.problem.count() > LARGE_WITH_TWO_PROBLEMS;
        // Under a heavier loss the two sides draw together.
        let is_mild = *self.case.transmittance() > STRONG_LOSS;
        matches!(self.case.setting, Setting::Lossy(_))
            && self.case.is_free()
            && is_large
            && is_mild
            && self.aim.digits > COARSE_DIGITS
    }

    /// Whether the problem is minimum error on one Gram matrix, which wide floats need only factorise.
    fn needs_only_a_wide_factor(&self) -> bool {
        let has_one_gram = match self.case.setting {
            Setting::Channel => !self.case.is_free(),
            Setting::Source(None) => self.case.light.weights().len() == 1,
            Setting::Source(Some(_))
            | Setting::Idler(_)
            | Setting::Lossy(_)
            | Setting::Reference(_)
            | Setting::Unequal { .. }
            | Setting::Devices => false,
        };
        has_one_gram && self.problem.plain_task() == Some(Task::MinError)
    }
}
