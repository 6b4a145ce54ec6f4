//! Checks each draft within the time limit, keeps what passes, and says when the interval is narrow enough.

use super::sides::{Certified, Kept, Origin, Scope, Sides};
use crate::bound::GUARD_PLACES;
use crate::job::Job;
use crate::progress::Progress;
use modecert_check::{Pace, Rejection, prove_lower_paced, prove_upper_paced};
use modecert_linalg::stop::{checkpoint, checkpoint_before};
use modecert_model::limits;
use modecert_solve::{Draft, Sink, Step, When};
use rug::Rational;
use rug::ops::Pow;
use std::cell::RefCell;
use std::time::{Duration, Instant};

/// The share of the asked width that the bounds may take. Rounding the claim takes the rest.
const BEFORE_ROUNDING: (u32, u32) = (99, 100);
/// About the nanoseconds that the checker takes for a unit of work in its largest steps: at the least precision, where it
/// has machine words to work with, and at any other.
const QUICK_UNIT: u64 = 8;
const SLOW_UNIT: u64 = 32;
/// A check may end this share of the time limit late, since all the work before it is lost if it does not end.
const GRACE: f64 = 0.1;
/// Under a time limit, what there is gets checked after this time, and after this many times that of the last check.
const SAVE_AFTER: Duration = Duration::from_millis(200);
const SAVE_AFTER_CHECKS: u32 = 4;

/// 10^−digits.
pub fn width(digits: u32) -> Rational {
    Rational::from((1, 10)).pow(digits)
}

/// The distance of two bounds whose claim, once rounded, is no wider than 10^−digits.
fn allowed(digits: u32) -> Rational {
    width(digits) * Rational::from(BEFORE_ROUNDING)
}

/// Gives up a check at this precision before a step that would end too late.
fn pace(precision: u32) -> Pace {
    fn before<const NANOSECONDS: u64>(work: u64) {
        checkpoint_before(Duration::from_nanos(work.saturating_mul(NANOSECONDS)));
    }
    if precision <= limits::LEAST_PRECISION {
        before::<QUICK_UNIT>
    } else {
        before::<SLOW_UNIT>
    }
}

/// Why the checker turned down the last proof of each side that a step offered.
#[derive(Default)]
pub struct Rejections {
    pub lower: Option<Rejection>,
    pub upper: Option<Rejection>,
}

/// All that the checker has said so far.
pub struct Ledger<'j> {
    job: &'j Job,
    progress: &'j Progress,
    /// When checks must end.
    deadline: Option<Instant>,
    pub sides: Sides<'j>,
    /// The file of the planned proofs, once that is as narrow as asked.
    closed: Option<Certified>,
    /// Why a narrow pair of proofs made no file.
    pub refusal: Option<Rejection>,
    /// Whether a check was given up for lack of time.
    pub is_late: bool,
    turns: usize,
    /// When a spare draft is next worth checking.
    next_save: Instant,
}

impl<'j> Ledger<'j> {
    pub fn new(job: &'j Job, progress: &'j Progress, deadline: Option<Instant>) -> Self {
        let grace = job.options.time_limit.unwrap_or_default().mul_f64(GRACE);
        Self {
            job,
            progress,
            deadline: deadline.and_then(|deadline| deadline.checked_add(grace)),
            sides: Sides::default(),
            closed: None,
            refusal: None,
            is_late: false,
            turns: 0,
            next_save: Instant::now() + SAVE_AFTER,
        }
    }

    /// Whether there is a claim no wider than 10^−digits.
    pub fn is_within(&self, digits: u32, scope: Scope) -> bool {
        match scope {
            Scope::Planned if digits == self.job.options.digits => self.closed.is_some(),
            Scope::Planned | Scope::All => {
                self.refusal.is_none()
                    && self
                        .sides
                        .width(scope)
                        .is_some_and(|width| width <= allowed(digits))
            }
        }
    }

    pub fn is_closed(&self) -> bool {
        self.closed.is_some()
    }

    /// The sink for one step. Unless it `keeps_time`, its checks run to their end.
    pub fn sink<'l>(&'l mut self, step: Step, keeps_time: bool) -> StepSink<'l, 'j> {
        self.turns += 1;
        let origin = Origin {
            step,
            turn: self.turns,
            is_spare: step.when == When::Reserve,
        };
        self.show(&solving(&step));
        StepSink {
            deadline: self.deadline.filter(|_| keeps_time),
            origin,
            ledger: RefCell::new(self),
            rejections: RefCell::default(),
        }
    }

    /// The best file, and why a narrower one cannot be written.
    pub fn conclude(&mut self) -> (Option<Certified>, Option<Rejection>) {
        match self.closed.take() {
            Some(closed) => (Some(closed), None),
            None => self.certify(Scope::All),
        }
    }

    fn certify(&self, scope: Scope) -> (Option<Certified>, Option<Rejection>) {
        let digits = self.job.options.digits;
        self.sides
            .certify(scope, &allowed(digits), digits + GUARD_PLACES)
    }

    /// Has the checker judge both sides at once. Gives its rejection of each side that there is, if it has one.
    fn check(
        &mut self,
        draft: Draft,
        origin: Origin,
        deadline: Option<Instant>,
    ) -> [Option<Option<Rejection>>; 2] {
        let (problem, places) = (&self.job.problem, self.job.options.digits + GUARD_PLACES);
        let (progress, start) = (self.progress, Instant::now());
        self.show("checking the proof exactly");
        let (lower, upper) = rayon::join(
            || {
                draft.lower.map(|proof| {
                    let pace = pace(proof.precision);
                    progress.until(deadline, || prove_lower_paced(problem, proof, pace))
                })
            },
            || {
                draft.upper.map(|proof| {
                    let pace = pace(proof.precision);
                    progress.until(deadline, || prove_upper_paced(problem, proof, places, pace))
                })
            },
        );
        if matches!(lower, Some(None)) || matches!(upper, Some(None)) {
            log::info!("a check could not end within the time limit");
            self.is_late = true;
        }
        let rejections = [
            lower.flatten().map(|outcome| {
                outcome
                    .map(|proved| self.sides.lower.push(Kept { proved, origin }))
                    .err()
            }),
            upper.flatten().map(|outcome| {
                outcome
                    .map(|proved| self.sides.upper.push(Kept { proved, origin }))
                    .err()
            }),
        ];
        for rejection in rejections.iter().flatten().flatten() {
            log::info!("the checker rejected a draft: {rejection}");
        }
        if let Some(width) = self.sides.width(Scope::All) {
            log::info!("proved so far: a width of {:.1e}", width.to_f64());
        }
        self.next_save = Instant::now() + SAVE_AFTER.max(start.elapsed() * SAVE_AFTER_CHECKS);
        self.show(&solving(&origin.step));
        rejections
    }

    /// Writes the file if the planned proofs are narrow enough. It may yet pass a limit of the format.
    fn try_to_close(&mut self) {
        let digits = self.job.options.digits;
        if self
            .sides
            .width(Scope::Planned)
            .is_some_and(|width| width <= allowed(digits))
        {
            let (certified, refusal) = self.certify(Scope::Planned);
            self.closed = certified.filter(|certified| certified.width() <= width(digits));
            self.refusal = refusal.filter(|_| self.closed.is_none());
        }
    }

    /// Shows an activity, with the width so far.
    fn show(&self, activity: &str) {
        self.progress.doing(match self.sides.width(Scope::All) {
            Some(width) => format!("width {:.1e} so far; {activity}", width.to_f64()),
            None => activity.into(),
        });
    }
}

fn solving(step: &Step) -> String {
    format!(
        "solving in {}-bit floats, by the method {}",
        step.effort.precision.bits(),
        step.method.name()
    )
}

pub struct StepSink<'l, 'j> {
    ledger: RefCell<&'l mut Ledger<'j>>,
    origin: Origin,
    deadline: Option<Instant>,
    rejections: RefCell<Rejections>,
}

impl StepSink<'_, '_> {
    pub fn into_rejections(self) -> Rejections {
        self.rejections.into_inner()
    }
}

impl Sink for StepSink<'_, '_> {
    fn offer(&self, draft: Draft) -> bool {
        let (mut ledger, mut rejections) = (self.ledger.borrow_mut(), self.rejections.borrow_mut());
        let [lower, upper] = ledger.check(draft, self.origin, self.deadline);
        rejections.lower = lower.unwrap_or(rejections.lower.take());
        rejections.upper = upper.unwrap_or(rejections.upper.take());
        if self.origin.is_spare {
            return ledger.is_within(self.origin.step.aim, Scope::All);
        }
        ledger.try_to_close();
        ledger.is_within(self.origin.step.aim, Scope::Planned)
    }

    fn save(&self, draft: &dyn Fn() -> Draft) {
        let mut ledger = self.ledger.borrow_mut();
        if self.deadline.is_some() && Instant::now() >= ledger.next_save {
            ledger.check(
                draft(),
                Origin {
                    is_spare: true,
                    ..self.origin
                },
                self.deadline,
            );
            checkpoint();
        }
    }

    fn upper_bound(&self) -> Option<Rational> {
        self.ledger
            .borrow()
            .sides
            .least_upper(Scope::Planned)
            .cloned()
    }
}
