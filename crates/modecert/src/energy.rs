//! The least mean photon number that reaches a target, between two certificates.

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::prove::{self, Bound, Options};
use crate::question::Question;
use crate::report::{round_down, round_up};
use modecert_model::{Fraction, Probe, limits};
use rug::Rational;

/// Decimal places of the energies that are tried.
const PLACES: u32 = 8;
/// Bounds that one search may compute.
const PATIENCE: usize = 150;

pub struct Energy {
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
}

impl Energy {
    pub fn is_decided(&self) -> bool {
        let narrow = |(upper, _): &(Fraction, Bound)| {
            Rational::from(upper.value() - self.lower.value()) * 1_000_000 <= 1
        };
        self.unreachable || self.enough.as_ref().is_some_and(narrow)
    }

    /// Takes in the bound at one energy, and says whether it lies clear of the target.
    fn learn(&mut self, nbar: &Fraction, bound: Bound, target: &Rational) -> bool {
        let (lower, upper) = bound.ends();
        let (reaches, falls_short) = (lower >= target, upper < target);
        self.two_problems |= bound.has_two_problems();
        // The optimum never falls as the energy grows, and it lies under the line at every energy.
        let mut least = if falls_short {
            nbar.value().clone()
        } else {
            Rational::new()
        };
        if let Some(line) = bound.line() {
            let limit = bound.problem().statement().reference_nbar.as_ref();
            let reference = line
                .reference_slope
                .as_ref()
                .zip(limit)
                .map(|(z, limit)| Rational::from(z.value() * limit.value()));
            let room =
                Rational::from(target - line.intercept.value()) - reference.unwrap_or_default();
            match *line.slope.value() > 0 {
                true => {
                    least = least.max(
                        round_down(&(room / line.slope.value()), PLACES)
                            .value()
                            .clone(),
                    )
                }
                false => self.unreachable |= room > 0,
            }
        }
        self.unreachable |= falls_short && is_dark(&bound);
        if least > *self.lower.value() || self.unreachable {
            (self.lower, self.too_little) = (round_down(&least, PLACES), Some(bound.clone()));
        }
        if reaches
            && self
                .enough
                .as_ref()
                .is_none_or(|(upper, _)| nbar.value() < upper.value())
        {
            self.enough = Some((nbar.clone(), bound));
        }
        reaches || falls_short
    }
}

/// Whether no light arrives, so that the energy does not matter.
fn is_dark(bound: &Bound) -> bool {
    bound
        .problem()
        .statement()
        .loss
        .as_ref()
        .is_some_and(|loss| *loss.transmittance.value() == 0)
}

pub fn least(question: &Question, target: &Fraction, progress: &Progress) -> Result<Energy> {
    if !(0..=1).contains(target.value()) {
        return Err(Error::input(format!(
            "the target is a probability between 0 and 1, not {target}"
        )));
    }
    if !matches!(question.probe, Probe::Best | Probe::Coherent) {
        return Err(Error::input(
            "a fock or weights probe fixes its own energy, so there is none to find",
        ));
    }
    let at = |probe: &Probe, nbar: &Fraction, digits: u32| {
        progress.doing(format!("trying n̄ = {nbar}"));
        let mut question = question.clone();
        (question.nbar, question.probe) = (Some(nbar.clone()), probe.clone());
        prove::bound(
            &question.problem()?,
            &Options {
                digits,
                ..question.options
            },
            &Progress::silent(),
        )
    };
    let zero = round_down(Rational::ZERO, PLACES);
    let mut energy = Energy {
        lower: zero.clone(),
        too_little: None,
        enough: None,
        unreachable: false,
        two_problems: false,
    };
    let mut digits = question.options.digits.max(10);
    energy.learn(&zero, at(&question.probe, &zero, digits)?, target.value());
    // The energies between which the bounds straddle the target, however many digits they have.
    let mut unclear: Option<(Rational, Rational)> = None;
    for round in 0..PATIENCE {
        let next = next_energy(&energy, unclear.as_ref(), round).filter(|_| !energy.is_decided());
        let Some(nbar) = next.map(|nbar| round_up(&nbar, PLACES)) else {
            break;
        };
        let bound = match at(&question.probe, &nbar, digits) {
            Err(_) if round > 0 => break,
            bound => bound?,
        };
        let (may_sharpen, has_line) = (
            bound.why_wide().is_none() && digits < 30,
            bound.line().is_some(),
        );
        if !energy.learn(&nbar, bound, target.value()) {
            let (from, to) = unclear
                .take()
                .unwrap_or((nbar.value().clone(), nbar.value().clone()));
            unclear = (!may_sharpen)
                .then(|| (from.min(nbar.value().clone()), to.max(nbar.value().clone())));
            digits += if may_sharpen { 7 } else { 0 };
        } else if !has_line && energy.enough.is_none() && *nbar.value() > 100 {
            // What the best probe never reaches, the coherent one does not either.
            let mut best = Energy {
                too_little: None,
                enough: None,
                lower: zero.clone(),
                ..energy
            };
            best.learn(&nbar, at(&Probe::Best, &nbar, digits)?, target.value());
            if best.unreachable {
                return Ok(best);
            }
        }
    }
    Ok(energy)
}

/// The energy to try next, if any is left that could narrow the interval.
fn next_energy(
    energy: &Energy,
    unclear: Option<&(Rational, Rational)>,
    round: usize,
) -> Option<Rational> {
    let (lower, step) = (energy.lower.value(), Rational::from((4, 10_000_000)));
    let middle = |a: &Rational, b: &Rational| {
        if *a == 0 {
            Rational::from(b / 8)
        } else {
            Rational::from(a + b) / 2
        }
    };
    let grow = |from: &Rational| {
        Some(Rational::from(from * 2) + 1).filter(|next| *next <= limits::PHOTONS)
    };
    let upper = energy.enough.as_ref().map(|(upper, _)| upper.value());
    if let Some((from, to)) = unclear {
        let fine = if energy.two_problems {
            step.max(Rational::from(to - from) / 50)
        } else {
            step
        };
        return match upper {
            _ if Rational::from(from - lower) > fine => Some(Rational::from(from + lower) / 2),
            Some(upper) => (Rational::from(upper - to) > fine).then(|| middle(to, upper)),
            None => grow(to).filter(|next| *next < Rational::from(from * 16) + 16),
        };
    }
    // Where a line meets the target is a step of Newton's method, which nears the answer from below.
    let newton = energy
        .too_little
        .as_ref()
        .is_some_and(|bound| bound.line().is_some())
        && round % 4 != 3;
    match upper {
        _ if newton => Some(lower + step),
        Some(upper) => Some(middle(lower, upper)),
        None => grow(lower),
    }
}
