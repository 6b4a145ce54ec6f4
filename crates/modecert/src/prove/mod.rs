//! Solve, round, check, and go again at a higher precision while the interval is too wide.

mod plan;
mod sides;

use crate::bound::{Bound, GUARD_PLACES, has_two_problems};
use crate::error::{Error, Result};
use crate::heuristic::{self, Found};
use crate::job::{DEFAULT_DIGITS, Job};
use crate::progress::Progress;
use crate::verified::Verified;
use modecert_check::Verdict;
use modecert_linalg::stop::checkpoint;
use modecert_model::certificate::Weight;
use modecert_solve::{Draft, Effort, Precision, WIDE_MODES};
use plan::{COARSE_DIGITS, Plan, Shortfall};
use rug::Rational;
use rug::ops::Pow;
use sides::{Rejections, Sides};
use std::cell::RefCell;

/// The share of the asked width that the bounds may take. Rounding the claim takes the rest.
const BEFORE_ROUNDING: (u32, u32) = (99, 100);

/// Proves the narrowest interval that is in reach. Only a stated limit leaves a problem with none.
pub fn bound(job: &Job, progress: &Progress) -> Result<Bound> {
    progress.guard(|| narrowest(job, progress))
}

fn narrowest(job: &Job, progress: &Progress) -> Result<Bound> {
    heuristic::check_cutoff(&job.problem, job.options.max_photons)?;
    let mut search = Search::new(job, progress);
    let finished = progress.until(job.deadline(), || search.run());
    checkpoint();
    search.conclude(finished.transpose()?.unwrap_or(Shortfall::TimeLimit))
}

/// 10^−digits.
fn width(digits: u32) -> Rational {
    Rational::from((1, 10)).pow(digits)
}

/// Where one draft leaves the search.
enum State {
    /// Wider floats may do better.
    Open,
    /// The same, though the solver ran out of photon numbers.
    OpenAndTruncated,
    /// The checker could not follow the dependences that wide floats see among the states.
    StuckOnDependence,
    /// The solver ran out of photon numbers, and the checker accepted all that it drafted.
    Truncated,
    /// The problem is too large for these floats, and so for wider ones.
    TooLarge(&'static str),
    /// The interval is narrow enough, or as narrow as two different problems allow.
    Done,
}

struct Search<'j> {
    job: &'j Job,
    progress: &'j Progress,
    sides: Sides<'j>,
    found: Option<Found>,
    /// What went wrong, to be told if a side is left with no proof.
    fault: Option<String>,
}

impl<'j> Search<'j> {
    fn new(job: &'j Job, progress: &'j Progress) -> Self {
        let sides = Sides::new(&job.problem, job.options.digits + GUARD_PLACES);
        Self {
            job,
            progress,
            sides,
            found: None,
            fault: None,
        }
    }

    /// Follows each plan that may help. Gives the reason if the asked digits should not be reached.
    fn run(&mut self) -> Result<Shortfall> {
        let job = self.job;
        if let Some(plan) = Plan::coarse(job) {
            self.follow(plan, COARSE_DIGITS)?;
            if !self.is_within(COARSE_DIGITS - 1) {
                return Ok(self.two_problems());
            }
        }
        if let Some(effort) = Plan::quick(job) {
            self.attempt(effort, effort.digits)?;
        }
        let shortfall = self.follow(Plan::ambitious(job), job.options.digits)?;
        if let (Shortfall::Precision(_) | Shortfall::TooLarge(_), Some(plan)) =
            (&shortfall, Plan::modest(job))
            && !self.is_within(DEFAULT_DIGITS)
        {
            self.follow(plan, DEFAULT_DIGITS)?;
        }
        Ok(if has_two_problems(&job.problem) {
            self.two_problems()
        } else {
            shortfall
        })
    }

    /// Tries each effort until so many digits are reached. Gives the reason if they should not be.
    fn follow(&mut self, Plan { efforts, exhausted }: Plan, digits: u32) -> Result<Shortfall> {
        let mut shortfall = exhausted;
        for effort in efforts {
            match self.attempt(effort, digits)? {
                State::Open => {}
                State::OpenAndTruncated => shortfall = Shortfall::Truncated,
                State::StuckOnDependence => {
                    self.attempt(
                        Effort {
                            dependences: false,
                            ..effort
                        },
                        digits,
                    )?;
                    return Ok(Shortfall::Dependence);
                }
                State::Truncated => return Ok(Shortfall::Truncated),
                State::TooLarge(limit) => return Ok(Shortfall::TooLarge(limit)),
                State::Done => break,
            }
        }
        Ok(shortfall)
    }

    /// Drafts proofs, and has them checked.
    fn attempt(&mut self, effort: Effort, digits: u32) -> Result<State> {
        let mut draft = match self.draft(effort, digits) {
            Ok(draft) => draft,
            Err(modecert_solve::Error::Input(limit)) if self.sides.upper.is_empty() => {
                return Err(limit.into());
            }
            Err(error) => {
                log::info!("no draft: {error}");
                self.fault.get_or_insert(error.to_string());
                return Ok(match error {
                    modecert_solve::Error::TooLarge(limit) => State::TooLarge(limit),
                    _ => State::Open,
                });
            }
        };
        let (truncated, assisted) = (draft.truncated, std::mem::take(&mut draft.assisted));
        let rejections = self.consider(draft);
        self.search_probe(&assisted)?;

        let problem = &self.job.problem;
        let all_passed = rejections.first().is_none();
        // Doubles may imagine a dependence, so they are believed only where no wider floats follow.
        let is_believed = effort.precision > Precision::Bits53 || *problem.count() > WIDE_MODES;
        Ok(if rejections.may_be_of_dependence() && is_believed {
            State::StuckOnDependence
        } else if self.is_within(digits) || (all_passed && has_two_problems(problem)) {
            State::Done
        } else if truncated && all_passed {
            State::Truncated
        } else if truncated {
            State::OpenAndTruncated
        } else {
            State::Open
        })
    }

    /// The solver's last draft. Those that it offers on the way are checked at once.
    fn draft(
        &mut self,
        effort: Effort,
        digits: u32,
    ) -> std::result::Result<Draft, modecert_solve::Error> {
        let (bits, engine, job) = (effort.precision.bits(), effort.engine, self.job);
        log::info!(
            "drafting {} digits in {bits}-bit floats, with the {engine:?} engine",
            effort.digits
        );
        let solving = format!("solving in {bits}-bit floats");
        self.doing(&solving);
        let search = RefCell::new(self);
        modecert_solve::draft(&job.problem, effort, &|draft| {
            let mut search = search.borrow_mut();
            search.consider(draft);
            search.doing(&solving);
            search.is_within(digits)
        })
    }

    /// Has the checker judge a draft.
    fn consider(&mut self, mut draft: Draft) -> Rejections {
        // With a cutoff, only the heuristic's probe is a candidate.
        if self.job.options.max_photons.is_some() && has_two_problems(&self.job.problem) {
            draft.lower.clear();
        }
        self.check(draft)
    }

    fn check(&mut self, Draft { lower, upper, .. }: Draft) -> Rejections {
        self.doing("checking the proof exactly");
        let rejections = self.sides.consider(lower, upper);
        if let Some(rejection) = rejections.first() {
            log::info!("the checker rejected a draft: {rejection}");
            self.fault = Some(rejection.to_string());
        }
        if let Some(width) = self.sides.width() {
            log::info!("proved so far: a width of {:.1e}", width.to_f64());
        }
        rejections
    }

    /// Under loss with no idler, adds the heuristic's candidate. It searches only once.
    fn search_probe(&mut self, assisted: &[Weight]) -> Result<()> {
        let (problem, options) = (&self.job.problem, &self.job.options);
        if self.found.is_some() || (self.is_within(options.digits) && assisted.is_empty()) {
            return Ok(());
        }
        self.doing("searching for a probe");
        if let Some((found, proof)) = heuristic::search(problem, options.max_photons, assisted)? {
            self.found = Some(found);
            self.check(Draft {
                lower: vec![proof],
                ..Draft::default()
            });
        }
        Ok(())
    }

    /// Shows an activity, with the width so far.
    fn doing(&self, activity: &str) {
        self.progress.doing(match self.sides.width() {
            Some(width) => format!("width {:.1e} so far; {activity}", width.to_f64()),
            None => activity.into(),
        });
    }

    /// Whether the claim, once rounded, will be no wider than 10^−digits.
    fn is_within(&self, digits: u32) -> bool {
        let allowed = width(digits) * Rational::from(BEFORE_ROUNDING);
        self.sides.width().is_some_and(|width| width <= allowed)
    }

    fn two_problems(&self) -> Shortfall {
        let searches = heuristic::suits(&self.job.problem);
        Shortfall::TwoProblems {
            cutoff: self.job.options.max_photons,
            too_large: searches && self.found.is_none(),
        }
    }

    /// Writes the certificate of the best sides.
    fn conclude(mut self, mut shortfall: Shortfall) -> Result<Bound> {
        let digits = self.job.options.digits;
        let is_cut_short = matches!(shortfall, Shortfall::TimeLimit);
        let (certified, refusal) = self.sides.certify();
        match (&certified, refusal) {
            _ if is_cut_short => {}
            (_, Some(refusal)) => shortfall = Shortfall::Refused(refusal.to_string()),
            (None, None) => shortfall = Shortfall::Unsolved(self.fault.take().unwrap_or_default()),
            (Some(_), None) => {}
        }
        let (verdict, file) = certified.map_or_else(|| self.fall_back(), Ok)?;
        let claim = &verdict.certificate().claim;
        let is_wide = Rational::from(claim.upper.value() - claim.lower.value()) > width(digits);
        Ok(Bound {
            verified: Verified::new(verdict, &file),
            digits,
            heuristic: self.found,
            shortfall: is_wide.then(|| shortfall.to_string()),
            is_cut_short: is_cut_short && is_wide,
            notes: self.job.notes.clone(),
            warnings: self.job.warnings.clone(),
            labels: self.job.labels.clone(),
        })
    }

    /// The narrowest certificate in which a side, or both, is the bound that needs no solver.
    fn fall_back(&mut self) -> Result<(Verdict, String)> {
        let Draft { lower, upper, .. } = modecert_solve::fallback(&self.job.problem)?;
        self.sides.consider(lower, upper);
        self.sides
            .certify()
            .0
            .ok_or_else(|| Error::Solver("no solver gave a proof that the checker accepts".into()))
    }
}
