//! Takes the steps of the solver's plan until the interval is narrow enough, and writes the certificate.

mod shortfall;
mod sides;
mod sink;

use crate::bound::Bound;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::progress::Progress;
use crate::verified::Verified;
use modecert_check::Rejection;
use modecert_linalg::stop::checkpoint;
use modecert_model::{Loss, Probe, Problem, Scenario, Setting};
use modecert_solve::{
    Aim, Engine, Leads, Method, Outcome, Precision, Sides, Step, WIDE_MODES, When, has_search,
};
use shortfall::Shortfall;
use sides::Scope;
use sink::{Ledger, Rejections, width};

/// Proves the narrowest interval that is in reach. Only a stated limit leaves a problem with none.
pub fn bound(job: &Job, progress: &Progress) -> Result<Bound> {
    progress.guard(|| narrowest(job, progress))
}

fn narrowest(job: &Job, progress: &Progress) -> Result<Bound> {
    let options = &job.options;
    check_cutoff(&job.problem, options.max_photons)?;
    if let Some(refusal) = modecert_solve::refusal(&job.problem, options.digits) {
        return Err(Error::input(refusal));
    }
    let aim = Aim {
        digits: options.digits,
        engine: options.engine,
        has_cutoff: options.max_photons.is_some(),
    };
    let (plan, deadline) = (modecert_solve::plan(&job.problem, aim), job.deadline());
    for (number, step) in (1..).zip(&plan) {
        log::info!("plan {number:>2}: {step}");
    }
    let mut prover = Prover::new(job, Ledger::new(job, progress, deadline), &plan);
    let (reserve, planned): (Vec<Step>, Vec<Step>) =
        plan.iter().partition(|step| step.when == When::Reserve);
    let is_finished = match deadline {
        None => {
            prover.follow(&planned)?;
            if !prover.ledger.is_closed() {
                prover.follow(&reserve)?;
            }
            true
        }
        // The first step is the blind one, without which there might be no certificate at all.
        Some(_) => {
            prover.follow(&plan[..1])?;
            progress
                .until(deadline, || prover.follow(&plan[1..]))
                .transpose()?
                .is_some()
        }
    };
    checkpoint();
    prover.conclude(is_finished)
}

/// Refuses a cutoff where there is no search to apply it to.
fn check_cutoff(problem: &Problem, max_photons: Option<usize>) -> Result<()> {
    let statement = problem.statement();
    let searches = matches!(statement.loss, Some(Loss { idler: false, .. }))
        && (statement.scenario, &statement.probe) == (Some(Scenario::Channel), &Some(Probe::Best))
        && statement.mode_transmittance.is_none()
        && has_search(problem);
    if searches || max_photons.is_none() {
        return Ok(());
    }
    Err(Error::input(
        "--max-photons is supported only for the heuristic search: the best probe in the channel scenario, with \
         one --transmittance and no idler, for min-error, exclude or rewards with no limit",
    ))
}

struct Prover<'j> {
    job: &'j Job,
    ledger: Ledger<'j>,
    /// What the planned steps hand on, and what those in reserve do.
    leads: Leads,
    spare_leads: Leads,
    /// The methods, each with its aim, that wider floats would not improve.
    settled: Vec<(Method, u32)>,
    /// Whether the exact method has been truncated, or has failed.
    needs_rescue: bool,
    /// Why the interval is wide, if it stays so.
    shortfall: Shortfall,
    /// What went wrong first, to be told if a side is left blind.
    fault: Option<modecert_solve::Error>,
    rejection: Option<Rejection>,
}

impl<'j> Prover<'j> {
    fn new(job: &'j Job, ledger: Ledger<'j>, plan: &[Step]) -> Self {
        let widest = plan.iter().map(|step| step.effort.precision).max();
        let shortfall = match (job.options.engine, widest) {
            (Engine::Clarabel, _) => Shortfall::Clarabel,
            _ if *job.problem.setting() == Setting::Devices => Shortfall::Devices,
            (Engine::Structured, Some(widest)) if widest > Precision::Bits192 => {
                Shortfall::Precision(widest.bits())
            }
            (Engine::Structured, _) => Shortfall::DoublesOnly,
        };
        Self {
            job,
            ledger,
            leads: Leads::new(job.options.max_photons),
            spare_leads: Leads::default(),
            settled: Vec::new(),
            needs_rescue: false,
            shortfall,
            fault: None,
            rejection: None,
        }
    }

    fn follow(&mut self, steps: &[Step]) -> Result<()> {
        for &step in steps {
            if self.is_due(&step) {
                self.take(step)?;
            }
        }
        Ok(())
    }

    fn is_due(&self, step: &Step) -> bool {
        let is_within = |digits, scope| self.ledger.is_within(digits, scope);
        let is_wide = !self.ledger.is_closed() && !is_within(step.aim, Scope::Planned);
        !self.settled.contains(&(step.method, step.aim))
            && match step.when {
                When::Wide => is_wide,
                When::Reserve => !is_within(step.aim, Scope::All),
                When::Rescue => is_wide && self.needs_rescue,
                When::Near(digits) => is_wide && is_within(digits, Scope::Planned),
                When::Always => true,
            }
    }

    /// Runs a step, and has its proofs checked.
    fn run(
        &mut self,
        step: Step,
    ) -> (
        std::result::Result<Outcome, modecert_solve::Error>,
        Rejections,
    ) {
        log::info!("method: {step}");
        let leads = if step.when == When::Reserve {
            &mut self.spare_leads
        } else {
            &mut self.leads
        };
        let sink = self.ledger.sink(step, step.method != Method::Blind);
        let outcome = step.run(&self.job.problem, leads, &sink);
        match &outcome {
            Ok(Outcome::Declined(reason)) => {
                log::info!("{} is left out: {reason}", step.method.name())
            }
            Ok(outcome) => log::info!("{} has ended: {outcome:?}", step.method.name()),
            Err(error) => log::info!("{} has failed: {error}", step.method.name()),
        }
        (outcome, sink.into_rejections())
    }

    /// Runs a step, and notes what its ending means for the others.
    fn take(&mut self, step: Step) -> Result<()> {
        use modecert_solve::Error::{Input, Search, TooLarge};
        let (outcome, rejections) = self.run(step);
        let has_passed = rejections.lower.is_none() && rejections.upper.is_none();
        let (is_settled, shortfall) = match outcome {
            Ok(_) if self.is_stuck_on_dependence(&step, &rejections) => {
                let mut independent = step;
                independent.effort.dependences = false;
                self.run(independent).0.ok();
                (true, Some(Shortfall::Dependence))
            }
            Ok(Outcome::Truncated) => (
                has_passed,
                Some(step.cutoff.map_or(Shortfall::Truncated, Shortfall::Block)),
            ),
            Ok(Outcome::Imprecise) => (false, None),
            Ok(Outcome::Finished | Outcome::Declined(_)) => {
                let should_close = step.method.is_exact() && step.sides == Sides::Both;
                (
                    has_passed && (!should_close || self.ledger.refusal.is_some()),
                    None,
                )
            }
            Err(Input(limit))
                if step.method.is_exact()
                    && self.ledger.sides.least_upper(Scope::Planned).is_none() =>
            {
                return Err(limit.into());
            }
            Err(Search(error)) if self.job.options.max_photons.is_some() => {
                return Err(Error::input(error));
            }
            Err(Search(_)) => (true, None),
            Err(TooLarge(limit)) => (true, Some(Shortfall::TooLarge(limit))),
            Err(error) => {
                self.needs_rescue |= step.method.is_exact();
                let is_limit = matches!(error, Input(_));
                self.fault.get_or_insert(error);
                (is_limit, None)
            }
        };
        self.settled
            .extend(is_settled.then_some((step.method, step.aim)));
        self.rejection = rejections
            .lower
            .or(rejections.upper)
            .or(self.rejection.take());
        if step.method.is_exact() && step.when != When::Reserve {
            self.needs_rescue |= shortfall.is_some() || self.ledger.refusal.is_some();
            self.shortfall = shortfall.unwrap_or(self.shortfall.clone());
        }
        Ok(())
    }

    /// Whether a strategy has failed because the checker could not follow the dependences that it rests on.
    fn is_stuck_on_dependence(&self, step: &Step, rejections: &Rejections) -> bool {
        // Doubles may imagine a dependence, so they are believed only where no wider floats follow. Where the losses differ,
        // a state may be so faint that the next floats do so too.
        let doubted = match self.job.problem.setting().transmittances() {
            Some(_) => Precision::Bits192,
            None => Precision::Bits53,
        };
        let is_believed = step.effort.precision > doubted || *self.job.problem.count() > WIDE_MODES;
        let may_be_of_dependence = |rejection: &Rejection| {
            matches!(
                rejection.reason(),
                Rejection::DependenceUndecided
                    | Rejection::NotUnambiguous
                    | Rejection::ForbiddenAnswer(_)
                    | Rejection::Input(_)
            )
        };
        is_believed
            && step.engine().is_some()
            && rejections.lower.as_ref().is_some_and(may_be_of_dependence)
    }

    /// Writes the certificate of the best sides.
    fn conclude(mut self, is_finished: bool) -> Result<Bound> {
        let (job, (certified, refusal)) = (self.job, self.ledger.conclude());
        let Some(certified) = certified else {
            let unsolved =
                || Error::Solver("no solver gave a proof that the checker accepts".into());
            return Err(self.fault.map_or_else(unsolved, Error::from));
        };
        let is_late = !is_finished || self.ledger.is_late;
        let fault = self
            .fault
            .map(|error| error.to_string())
            .or(self.rejection.map(|it| it.to_string()));
        let shortfall = match (refusal, fault) {
            _ if is_late => Shortfall::TimeLimit,
            (Some(refusal), _) => Shortfall::Refused(refusal.to_string()),
            (None, Some(fault)) if self.ledger.sides.is_half_blind() => Shortfall::Unsolved(fault),
            (None, _) if job.problem.setting().has_two_problems() => Shortfall::TwoProblems {
                has_search: job.problem.setting().transmittance().is_some(),
                cutoff: job.options.max_photons,
                too_large: has_search(&job.problem) && self.leads.found().is_none(),
            },
            (None, _) => self.shortfall,
        };
        let is_wide = certified.width() > width(job.options.digits);
        Ok(Bound {
            verified: Verified::new(certified.verdict, &certified.file),
            digits: job.options.digits,
            steps: certified.steps,
            heuristic: self.leads.found().cloned(),
            shortfall: is_wide.then(|| shortfall.to_string()),
            is_cut_short: is_late && is_wide,
            notes: job.notes.clone(),
            warnings: job.warnings.clone(),
            labels: job.labels.clone(),
        })
    }
}
