//! Closes in on the least energy, with a certificate on each side.

use crate::bound::Bound;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::progress::Progress;
use crate::prove;
use crate::report::{round_down, round_up};
use modecert_model::{Fraction, Probe, limits};
use rug::Rational;

/// Decimal places of the energies that are tried.
const PLACES: u32 = 8;
/// The interval is narrow enough at one over this.
const RESOLUTION: u32 = 1_000_000;
/// How far a trial oversteps a known end. Two such steps still fit in the resolution.
const STEP: (u32, u32) = (4, 10_000_000);
/// Bounds that one search may compute.
const PATIENCE: usize = 150;
/// The digits of the first bounds, those added when one straddles the target, and where that ends.
const FIRST_DIGITS: u32 = 10;
const MORE_DIGITS: u32 = 7;
const ENOUGH_DIGITS: u32 = 30;
/// One round in this many bisects, in case Newton's steps crawl.
const BISECT_EVERY: usize = 4;
/// The energy past which a coherent probe that falls short is compared with the best probe.
const BRIGHT: u32 = 100;
/// Where two problems leave a stretch of energies unclear, its ends are found to this part of it.
const STRETCH_PARTS: u32 = 50;
/// How many times past an unclear stretch the search looks for an energy that is enough.
const FARTHEST: u32 = 16;

/// What is proved about the least energy.
#[derive(Clone, Debug)]
pub struct Bracket {
    /// No smaller energy reaches the target.
    pub lower: Fraction,
    /// The proof of that, which 0 does not need.
    pub too_little: Option<Bound>,
    /// An energy that does reach it, with its proof.
    pub enough: Option<(Fraction, Bound)>,
    /// Whether `too_little` shows that no energy at all does.
    pub unreachable: bool,
    /// Whether the two sides of each bound belong to different problems.
    pub two_problems: bool,
    /// Whether the time limit ended the search.
    pub is_cut_short: bool,
}

/// Where a bound lies against the target.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Reaches,
    FallsShort,
    Straddles,
}

impl Bracket {
    fn unknown() -> Self {
        Self {
            lower: round_down(Rational::ZERO, PLACES),
            too_little: None,
            enough: None,
            unreachable: false,
            two_problems: false,
            is_cut_short: false,
        }
    }

    fn upper(&self) -> Option<&Rational> {
        self.enough.as_ref().map(|(upper, _)| upper.value())
    }

    pub fn is_decided(&self) -> bool {
        let is_narrow =
            |upper: &Rational| Rational::from(upper - self.lower.value()) * RESOLUTION <= 1;
        self.unreachable || self.upper().is_some_and(is_narrow)
    }

    /// Takes in the bound at one energy.
    fn learn(&mut self, nbar: &Fraction, bound: Bound, target: &Rational) -> Standing {
        let standing = match bound.ends() {
            (lower, _) if lower >= target => Standing::Reaches,
            (_, upper) if upper < target => Standing::FallsShort,
            _ => Standing::Straddles,
        };
        self.two_problems |= bound.has_two_problems();
        // The optimum never falls as the energy grows, and it lies under the line at every energy.
        let mut least = Rational::new();
        if standing == Standing::FallsShort {
            least = nbar.value().clone();
            self.unreachable |= is_dark(&bound);
        }
        match crossing(&bound, target) {
            Some(Crossing::At(energy)) => least = least.max(energy),
            Some(Crossing::Never) => self.unreachable = true,
            None => {}
        }
        let least = round_down(&least, PLACES);
        if least.value() > self.lower.value() || self.unreachable {
            (self.lower, self.too_little) = (least, Some(bound.clone()));
        }
        if standing == Standing::Reaches && self.upper().is_none_or(|upper| nbar.value() < upper) {
            self.enough = Some((nbar.clone(), bound));
        }
        standing
    }
}

/// Where a line rises to the target.
enum Crossing {
    At(Rational),
    Never,
}

/// `None` if the bound has no line, or a flat one that is already there.
fn crossing(bound: &Bound, target: &Rational) -> Option<Crossing> {
    let line = bound.line()?;
    let mut room = Rational::from(target - line.intercept.value());
    if let (Some(slope), Some(limit)) = (
        &line.reference_slope,
        &bound.problem().statement().reference_nbar,
    ) {
        room -= Rational::from(slope.value() * limit.value());
    }
    if *line.slope.value() > 0 {
        return Some(Crossing::At(room / line.slope.value()));
    }
    (room > 0).then_some(Crossing::Never)
}

/// Whether no light arrives, so that the energy does not matter.
fn is_dark(bound: &Bound) -> bool {
    let loss = bound.problem().statement().loss.as_ref();
    loss.is_some_and(|loss| *loss.transmittance.value() == 0)
}

/// How the search chooses its next energy.
enum Phase {
    /// Each bound has fallen on one side of the target, or can still be sharpened.
    Closing,
    /// Between these energies the bounds straddle the target, however many digits they have.
    Unclear { from: Rational, to: Rational },
}

struct Narrowing<'a> {
    job: &'a Job,
    target: &'a Rational,
    progress: &'a Progress,
    digits: u32,
    phase: Phase,
    energy: Bracket,
}

/// The probe of `job` is the best or the coherent one, and its energy only a placeholder.
pub fn least(job: &Job, target: &Fraction, progress: &Progress) -> Result<Bracket> {
    if !(0..=1).contains(target.value()) {
        return Err(Error::input(format!(
            "the target is a probability between 0 and 1, not {target}"
        )));
    }
    let mut search = Narrowing {
        job,
        target: target.value(),
        progress,
        digits: job.options.digits.max(FIRST_DIGITS),
        phase: Phase::Closing,
        energy: Bracket::unknown(),
    };
    search.try_energy(Rational::ZERO)?;
    for round in 0..PATIENCE {
        let Some(nbar) = search.next_energy(round) else {
            break;
        };
        if job.is_late() {
            break;
        }
        match search.try_energy(&nbar) {
            Ok(()) => {}
            Err(error) if round == 0 => return Err(error),
            // A limit that a later energy passes takes nothing from what is proved.
            Err(_) => break,
        }
    }
    search.energy.is_cut_short = job.is_late();
    Ok(search.energy)
}

impl Narrowing<'_> {
    fn bound(&self, probe: &Option<Probe>, nbar: &Fraction) -> Result<Bound> {
        self.progress.doing(format!("trying n̄ = {nbar}"));
        let job = self.job.with(|statement| {
            statement.nbar = Some(nbar.clone());
            statement.probe = probe.clone();
        })?;
        prove::bound(&job.to_digits(self.digits), &self.progress.quiet())
    }

    fn try_energy(&mut self, nbar: &Rational) -> Result<()> {
        let nbar = round_up(nbar, PLACES);
        let bound = self.bound(&self.job.problem.statement().probe, &nbar)?;
        let may_sharpen = bound.why_wide().is_none() && self.digits < ENOUGH_DIGITS;
        let is_hopeless =
            bound.line().is_none() && self.energy.enough.is_none() && *nbar.value() > BRIGHT;
        match self.energy.learn(&nbar, bound, self.target) {
            // The vacuum is exact enough: a target that it straddles is the blind guess itself.
            Standing::Straddles if *nbar.value() == 0 => {}
            Standing::Straddles if may_sharpen => {
                self.digits += MORE_DIGITS;
                self.phase = Phase::Closing;
            }
            Standing::Straddles => self.widen_unclear(nbar.value()),
            Standing::FallsShort if is_hopeless => self.ask_best_probe(&nbar)?,
            Standing::FallsShort | Standing::Reaches => {}
        }
        Ok(())
    }

    fn widen_unclear(&mut self, nbar: &Rational) {
        let (from, to) = match &self.phase {
            Phase::Closing => (nbar, nbar),
            Phase::Unclear { from, to } => (from.min(nbar), to.max(nbar)),
        };
        self.phase = Phase::Unclear {
            from: from.clone(),
            to: to.clone(),
        };
    }

    /// What the best probe never reaches, the coherent one does not either.
    fn ask_best_probe(&mut self, nbar: &Fraction) -> Result<()> {
        let mut best = Bracket::unknown();
        best.learn(nbar, self.bound(&Some(Probe::Best), nbar)?, self.target);
        if best.unreachable {
            self.energy = best;
        }
        Ok(())
    }

    /// The energy to try next, if any is left that could narrow the interval.
    fn next_energy(&self, round: usize) -> Option<Rational> {
        match &self.phase {
            _ if self.energy.is_decided() => None,
            Phase::Closing => self.close_in(round),
            Phase::Unclear { from, to } => self.trim(from, to),
        }
    }

    /// Where a line meets the target is a step of Newton's method, which nears the answer from below.
    fn close_in(&self, round: usize) -> Option<Rational> {
        let lower = self.energy.lower.value();
        let has_line = self
            .energy
            .too_little
            .as_ref()
            .is_some_and(|bound| bound.line().is_some());
        match self.energy.upper() {
            _ if has_line && !(round + 1).is_multiple_of(BISECT_EVERY) => {
                Some(lower + Rational::from(STEP))
            }
            Some(upper) => Some(between(lower, upper)),
            None => doubled(lower),
        }
    }

    /// Moves the lower end up to the unclear stretch, and then the upper end down to it.
    fn trim(&self, from: &Rational, to: &Rational) -> Option<Rational> {
        let lower = self.energy.lower.value();
        let mut near = Rational::from(STEP);
        if self.energy.two_problems {
            near = near.max(Rational::from(to - from) / STRETCH_PARTS);
        }
        match self.energy.upper() {
            _ if Rational::from(from - lower) > near => Some(Rational::from(from + lower) / 2),
            Some(upper) => (Rational::from(upper - to) > near).then(|| between(to, upper)),
            None => doubled(to).filter(|next| *next < Rational::from(from + 1) * FARTHEST),
        }
    }
}

/// The middle, or from 0 an eighth of the way, since the answer may be tiny.
fn between(a: &Rational, b: &Rational) -> Rational {
    if *a == 0 {
        Rational::from(b / 8)
    } else {
        Rational::from(a + b) / 2
    }
}

/// The next energy on the way up, within the limit.
fn doubled(from: &Rational) -> Option<Rational> {
    Some(Rational::from(from * 2) + 1).filter(|next| *next <= limits::PHOTONS)
}
