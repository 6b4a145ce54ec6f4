//! What to try for a problem, in order, and the reasons for which an interval may stay wide.

use crate::job::{DEFAULT_DIGITS, Job};
use modecert_model::{Light, Problem, Setting, Task};
use modecert_solve::{Effort, Engine, Precision, WIDE_MODES};
use rug::Rational;
use std::fmt;

/// The most digits that doubles are asked for, and the fewest that any solver is.
const DOUBLE_DIGITS: u32 = 11;
const LEAST_DIGITS: u32 = 3;
/// The digits of the draft that comes before one in wide floats.
const QUICK_DIGITS: u32 = 6;
/// The digits of a coarse plan.
pub const COARSE_DIGITS: u32 = 5;
/// It is for problems in which the modes times the photons that arrive pass this,
const LARGE_WITH_TWO_PROBLEMS: u32 = 200;
/// above this transmittance. Under a heavier loss the two sides draw together.
const MILD_LOSS: f64 = 0.1;
/// The most modes for which Clarabel is a last resort.
const CLARABEL_MODES: u32 = 12;

/// Why an interval is wider than was asked.
#[derive(Clone, Debug)]
pub enum Shortfall {
    /// The widest floats, which have this many bits, were not enough.
    Precision(u32),
    DoublesOnly,
    /// The solver named a limit of its own.
    TooLarge(&'static str),
    Clarabel,
    Truncated,
    TimeLimit,
    Dependence,
    /// A side has only the bound that needs no solver, because of this fault.
    Unsolved(String),
    /// A narrower proof does not fit in a certificate, for this reason.
    Refused(String),
    /// Loss with no idler.
    TwoProblems {
        cutoff: Option<usize>,
        too_large: bool,
    },
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Precision(bits) => write!(f, "the solver got no closer with floats of up to {bits} bits"),
            Self::DoublesOnly => write!(f, "more than {WIDE_MODES} modes with no symmetry are solved in double precision only"),
            Self::TooLarge(limit) => f.write_str(limit),
            Self::Clarabel => f.write_str("Clarabel works in double precision and got no closer"),
            Self::Truncated => f.write_str("the proof would need more photon numbers than the solver's limit"),
            Self::Refused(reason) => write!(f, "a narrower proof was found, but cannot be written: {reason}"),
            Self::TimeLimit => f.write_str("the time limit was reached"),
            Self::Dependence => f.write_str(
                "some states are linearly dependent in a way that has no short closed form, and only \
                 an exact dependence lets the others be recognised",
            ),
            Self::Unsolved(fault) => write!(f, "no solver's proof could be used: {fault}"),
            Self::TwoProblems { cutoff, too_large } => {
                f.write_str(
                    "the two bounds belong to different problems. The lower one is what an explicit \
                     probe and measurement earn, and the upper one holds even with an idler, which \
                     can only help",
                )?;
                match cutoff {
                    Some(photons) => write!(f, ". The probe was also held to a cutoff of {photons}"),
                    None if *too_large => f.write_str(". The problem is also too large for the heuristic search"),
                    None => Ok(()),
                }
            }
        }
    }
}

/// The drafts to try, and what to say if none is enough.
pub struct Plan {
    pub efforts: Vec<Effort>,
    pub exhausted: Shortfall,
}

impl Plan {
    /// Wider and wider floats, from where the asked digits demand.
    pub fn ambitious(job: &Job) -> Self {
        Self::for_digits(job, job.options.digits)
    }

    /// Few digits, for a large problem under loss with no idler. Its two sides seldom meet, and more digits on each would take
    /// minutes.
    pub fn coarse(job: &Job) -> Option<Self> {
        (job.options.digits > COARSE_DIGITS && is_large_with_two_problems(&job.problem))
            .then(|| Self::for_digits(job, COARSE_DIGITS))
    }

    /// The usual digits, for a problem that defeats the solver at more.
    pub fn modest(job: &Job) -> Option<Self> {
        (job.options.digits > DOUBLE_DIGITS).then(|| Self::for_digits(job, DEFAULT_DIGITS))
    }

    /// One draft in doubles before the long work, so that there is an interval to show and to fall back on.
    pub fn quick(job: &Job) -> Option<Effort> {
        // The other settings offer their own drafts on the way.
        let may_end_empty =
            job.options.time_limit.is_some() && matches!(job.problem.setting(), Setting::Channel);
        let digits = match job.options.digits {
            asked if may_end_empty && asked > LEAST_DIGITS => LEAST_DIGITS,
            asked if asked > DOUBLE_DIGITS && job.options.engine == Engine::Structured => {
                QUICK_DIGITS
            }
            _ => return None,
        };
        Self::for_digits(job, digits).efforts.first().copied()
    }

    fn for_digits(
        Job {
            problem, options, ..
        }: &Job,
        digits: u32,
    ) -> Self {
        let effort = |precision, engine| {
            let most = if precision == Precision::Bits53 {
                DOUBLE_DIGITS
            } else {
                u32::MAX
            };
            Effort {
                digits: digits.clamp(LEAST_DIGITS, most),
                precision,
                engine,
                dependences: true,
            }
        };
        let in_doubles = |exhausted| Self {
            efforts: vec![effort(Precision::Bits53, options.engine)],
            exhausted,
        };
        if options.engine == Engine::Clarabel {
            return in_doubles(Shortfall::Clarabel);
        }
        let is_symmetric = problem.statement().modes.symmetry().is_some() && problem.is_uniform();
        if !is_symmetric && *problem.count() > WIDE_MODES {
            let mut plan = in_doubles(Shortfall::DoublesOnly);
            if digits <= DOUBLE_DIGITS && needs_only_a_wide_factor(problem) {
                plan.efforts
                    .push(effort(Precision::Bits192, options.engine));
            }
            return plan;
        }
        let precisions = Precision::for_digits(digits);
        let mut efforts: Vec<Effort> = precisions
            .iter()
            .map(|&precision| effort(precision, options.engine))
            .collect();
        if *problem.count() <= CLARABEL_MODES {
            efforts.push(effort(Precision::Bits53, Engine::Clarabel));
        }
        let widest = precisions.last().map_or(0, |precision| precision.bits());
        Self {
            efforts,
            exhausted: Shortfall::Precision(widest),
        }
    }
}

fn is_large_with_two_problems(problem: &Problem) -> bool {
    let (Setting::Lossy(eta), Light::Best(nbar)) = (problem.setting(), problem.light()) else {
        return false;
    };
    *eta > MILD_LOSS && Rational::from(nbar * eta) * problem.count() > LARGE_WITH_TWO_PROBLEMS
}

/// Whether the problem is minimum error on one Gram matrix, which wide floats need only factorise.
fn needs_only_a_wide_factor(problem: &Problem) -> bool {
    let has_one_gram = match (problem.setting(), problem.light()) {
        (Setting::Channel, light) => !matches!(light, Light::Best(_)),
        (Setting::Source(None), Light::Fixed(weights)) => weights.len() == 1,
        _ => false,
    };
    has_one_gram && problem.plain_task() == Some(Task::MinError)
}
