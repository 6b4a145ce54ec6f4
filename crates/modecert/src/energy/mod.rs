//! The least mean photon number that reaches a target, between two certificates.

mod search;

use crate::bound::Bound;
use crate::error::Result;
use crate::input::settings::key::Key;
use crate::input::{words::fraction, written::Written};
use crate::job::Job;
use crate::progress::Progress;
use crate::report::{caveats, wrap};
use modecert_check::Validity;
use modecert_model::Fraction;
use search::Bracket;
use serde_json::json;
use std::fmt;

/// What is proved about the least energy that reaches a target. It prints as the command's text.
#[derive(Clone, Debug)]
pub struct Energy {
    target: Fraction,
    pub(crate) bracket: Bracket,
    validity: Validity,
    notes: Vec<String>,
}

/// The job that a search sets out from. Any energy will do for checking the rest of the problem.
pub fn job(written: &Written) -> Result<Job> {
    written.settings.require_free_energy("find")?;
    let mut trial = written.clone();
    trial.amend(Key::Nbar, "1")?;
    trial.job()
}

impl Energy {
    pub(crate) fn find(job: Job, target: &str, progress: &Progress) -> Result<Self> {
        let (target, job) = (fraction("target", target)?, job.started());
        Ok(Self {
            bracket: progress.guard(|| search::least(&job, &target, progress))?,
            target,
            validity: job.problem.validity(),
            notes: job.notes,
        })
    }

    /// No smaller energy reaches the target. `None` if no energy at all does.
    pub fn lower(&self) -> Option<String> {
        (!self.bracket.unreachable).then(|| self.bracket.lower.to_string())
    }

    /// An energy that reaches the target, if one was found.
    pub fn upper(&self) -> Option<String> {
        self.bracket
            .enough
            .as_ref()
            .map(|(upper, _)| upper.to_string())
    }

    /// Whether any energy reaches the target, if that is proved either way.
    pub fn is_reachable(&self) -> Option<bool> {
        if self.bracket.unreachable {
            Some(false)
        } else {
            self.enough().map(|_| true)
        }
    }

    /// The proof of the lower end, which 0 does not need.
    pub fn too_little(&self) -> Option<&Bound> {
        self.bracket.too_little.as_ref()
    }

    /// The proof of the upper end.
    pub fn enough(&self) -> Option<&Bound> {
        self.bracket.enough.as_ref().map(|(_, bound)| bound)
    }

    /// Why the ends are more than 10⁻⁶ apart, if they are.
    pub fn why_wide(&self) -> Option<&'static str> {
        let reason = match (self.enough(), self.bracket.two_problems) {
            _ if self.bracket.is_cut_short => "the time limit was reached",
            (Some(_), true) => {
                "the interval is wide because its lower end allows an idler, and its upper end has none"
            }
            (Some(_), false) => {
                "the interval is wider than 1e-6, because the bounds on P straddle the target within it"
            }
            (None, true) => {
                "no probe that was found reaches the target, though one with an idler might"
            }
            (None, false) => {
                "no energy is proved to reach the target, which may be the very limit of the optimum; \
                 try one just below"
            }
        };
        (!self.bracket.is_decided()).then_some(reason)
    }

    /// What was changed or guessed in reading the problem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The result as `energy --json` gives it.
    pub fn json(&self) -> String {
        let report = json!({
            "lower": self.lower(),
            "upper": self.upper(),
            "target": self.target,
            "reachable": self.is_reachable(),
            "assumes_valid_modes": self.validity == Validity::Assumed,
            "notes": self.notes,
        });
        format!("{report:#}")
    }
}

impl fmt::Display for Energy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let target = &self.target;
        let least = format!("The least mean photon number n̄ that reaches P = {target} satisfies");
        match (self.lower(), self.upper()) {
            (None, _) => write!(f, "No energy reaches P = {target} (proved).")?,
            (Some(lower), Some(upper)) => {
                write!(f, "{least}\n\n    {lower} ≤ n̄ ≤ {upper}    (proved)")?
            }
            (Some(lower), None) => {
                write!(f, "{least}\n\n    {lower} ≤ n̄    (proved, if any does)")?
            }
        }
        caveats(self.validity, &self.notes)
            .iter()
            .try_for_each(|caveat| write!(f, "\n\n{}", wrap(caveat, "")))
    }
}
