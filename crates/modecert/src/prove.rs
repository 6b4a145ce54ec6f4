//! Solve, round, check, and go again at a higher precision while the interval is too wide.

use crate::error::{Error, Result};
use crate::heuristic::{self, Found};
use crate::progress::Progress;
use modecert_check::{Proved, Rejection, Verdict, certify, prove_lower, prove_upper};
use modecert_model::certificate::{Claim, Line, LowerProof, UpperProof};
use modecert_model::{Problem, Setting, Task};
use modecert_solve::{Draft, Effort, Engine, Precision};
use rayon::prelude::*;
use rug::Rational;
use rug::ops::Pow;

/// Decimals that are printed beyond the digits asked for.
const GUARD_PLACES: u32 = 3;
/// The most digits that doubles are asked for.
const DOUBLE_DIGITS: u32 = 11;
/// The most modes without a symmetry that are solved in wider floats, and by Clarabel as a last resort.
const WIDE_MODES: u32 = 80;
const CLARABEL_MODES: u32 = 12;

const DEPENDENCE: &str = "some states are linearly dependent in a way that has no short closed form, and only an exact \
    dependence lets the others be recognised";
const TWO_PROBLEMS: &str = "the two bounds belong to different problems. The lower one is what an explicit probe and \
    measurement earn, and the upper one holds even with an idler, which can only help";

/// How a bound is sought.
#[derive(Clone, Debug)]
pub struct Options {
    pub digits: u32,
    pub engine: Engine,
    /// A fixed cutoff for the heuristic under loss, whose probe is then the only candidate.
    pub max_photons: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            digits: 9,
            engine: Engine::Structured,
            max_photons: None,
        }
    }
}

/// A proved interval around the optimum of a problem.
#[derive(Clone, Debug)]
pub struct Bound {
    pub(crate) verdict: Verdict,
    file: String,
    pub(crate) digits: u32,
    pub(crate) heuristic: Option<Found>,
    shortfall: Option<String>,
}

impl Bound {
    /// A success probability that can be reached, as a decimal rounded down.
    pub fn lower(&self) -> String {
        self.claim().lower.to_string()
    }

    /// A success probability that cannot be exceeded, as a decimal rounded up.
    pub fn upper(&self) -> String {
        self.claim().upper.to_string()
    }

    /// The text of the certificate file.
    pub fn certificate(&self) -> &str {
        &self.file
    }

    /// Why the interval is wider than was asked, if it is. It is proved all the same.
    pub fn why_wide(&self) -> Option<&str> {
        self.shortfall.as_deref()
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.verdict.certificate().problem
    }

    pub(crate) fn claim(&self) -> &Claim {
        &self.verdict.certificate().claim
    }

    pub(crate) fn ends(&self) -> (&Rational, &Rational) {
        (self.claim().lower.value(), self.claim().upper.value())
    }

    pub(crate) fn line(&self) -> Option<&Line> {
        self.verdict.certificate().proof.upper.line.as_ref()
    }

    /// Whether the two sides bound different problems, so that no precision closes the gap.
    pub(crate) fn has_two_problems(&self) -> bool {
        has_two_problems(self.problem())
    }

    /// Why the interval is wider than asked, where it might have been narrower.
    pub(crate) fn why_undecided(&self) -> Option<&str> {
        self.why_wide().filter(|_| !self.has_two_problems())
    }

    /// The decimals to which the claim is written.
    pub(crate) fn places(&self) -> u32 {
        self.digits + GUARD_PLACES
    }
}

fn has_two_problems(problem: &Problem) -> bool {
    matches!(problem.setting(), Setting::Lossy(_))
}

/// The best proof of each side so far, and the last thing that went wrong.
struct Search<'p> {
    problem: &'p Problem,
    options: &'p Options,
    progress: &'p Progress,
    lower: Option<Proved<'p, LowerProof>>,
    upper: Option<Proved<'p, UpperProof>>,
    found: Option<Found>,
    fault: Option<Error>,
}

/// How one draft fared.
struct Attempt {
    /// The checker accepted all of its candidates.
    passed: bool,
    /// The solver ran out of photon numbers.
    truncated: bool,
    /// The checker could not follow its dependences among the states.
    dependence_failed: bool,
}

impl Search<'_> {
    fn attempt(&mut self, effort: Effort) -> Result<Attempt> {
        let (problem, max_photons, places) = (
            self.problem,
            self.options.max_photons,
            self.options.digits + GUARD_PLACES,
        );
        self.progress
            .doing(format!("solving in {}-bit floats", effort.precision.bits()));
        let Draft {
            mut lower,
            upper,
            truncated,
            assisted,
        } = modecert_solve::draft(problem, effort)?;
        if self.found.is_none() {
            self.progress.doing("searching for a probe");
            self.found = heuristic::search(problem, max_photons, &assisted, &mut lower)?;
        } else if max_photons.is_some() {
            lower.clear();
        }

        self.progress.doing("checking the proof exactly");
        let (lower, upper): (Vec<_>, Vec<_>) = rayon::join(
            || {
                lower
                    .into_par_iter()
                    .map(|proof| prove_lower(problem, proof))
                    .collect()
            },
            || {
                upper
                    .into_par_iter()
                    .map(|proof| prove_upper(problem, proof, places))
                    .collect()
            },
        );
        let faults = lower
            .iter()
            .filter_map(|r| r.as_ref().err())
            .chain(upper.iter().filter_map(|r| r.as_ref().err()));
        let faults: Vec<&Rejection> = faults.collect();
        let of_dependence = |fault: &Rejection| {
            matches!(
                fault.reason(),
                Rejection::DependenceUndecided | Rejection::NotUnambiguous | Rejection::Input(_)
            )
        };
        let dependence_failed = lower
            .iter()
            .any(|result| result.as_ref().is_err_and(of_dependence));
        if let Some(&fault) = faults.first() {
            self.fault = Some(match Error::from(fault.clone()) {
                Error::Rejected(reason) => Error::Solver(format!(
                    "the checker did not accept the solver's proof: {reason}"
                )),
                limit => limit,
            });
        }
        let passed = faults.is_empty();
        self.lower = self
            .lower
            .take()
            .into_iter()
            .chain(lower.into_iter().flatten())
            .max_by(|a, b| a.bound().cmp(b.bound()));
        self.upper = self
            .upper
            .take()
            .into_iter()
            .chain(upper.into_iter().flatten())
            .min_by(|a, b| a.bound().cmp(b.bound()));
        Ok(Attempt {
            passed,
            truncated,
            dependence_failed,
        })
    }

    /// Whether the claim, once rounded, will be narrow enough.
    fn is_within(&self, width: &Rational) -> bool {
        let gap = self
            .lower
            .as_ref()
            .zip(self.upper.as_ref())
            .map(|(l, u)| Rational::from(u.bound() - l.bound()));
        gap.is_some_and(|gap| gap <= width.clone() * Rational::from((99, 100)))
    }
}

/// What to try, in order, and what to say if none of it is enough.
fn plan(problem: &Problem, options: &Options) -> (Vec<Effort>, String) {
    let Options { digits, engine, .. } = *options;
    let effort = |precision, engine| {
        let digits = if precision == Precision::Bits53 {
            digits.min(DOUBLE_DIGITS)
        } else {
            digits
        };
        Effort {
            digits: digits.max(3),
            precision,
            engine,
            dependences: true,
        }
    };
    let symmetric = problem.statement().modes.symmetry().is_some() && problem.is_uniform();
    if engine == Engine::Clarabel {
        return (
            vec![effort(Precision::Bits53, engine)],
            "Clarabel works in double precision and got no closer".into(),
        );
    }
    if !symmetric && *problem.count() > WIDE_MODES {
        let reason = format!(
            "more than {WIDE_MODES} modes with no symmetry are solved in double precision only"
        );
        return (vec![effort(Precision::Bits53, engine)], reason);
    }
    let precisions = Precision::for_digits(digits);
    let mut efforts: Vec<Effort> = precisions
        .iter()
        .map(|&precision| effort(precision, engine))
        .collect();
    if *problem.count() <= CLARABEL_MODES {
        efforts.push(effort(Precision::Bits53, Engine::Clarabel));
    }
    let bits = precisions.last().map_or(0, |precision| precision.bits());
    (
        efforts,
        format!("the solver got no closer with floats of up to {bits} bits"),
    )
}

pub fn bound(problem: &Problem, options: &Options, progress: &Progress) -> Result<Bound> {
    heuristic::check_cutoff(problem, options.max_photons)?;
    let (width, places) = (
        Rational::from((1, 10)).pow(options.digits),
        options.digits + GUARD_PLACES,
    );
    let mut search = Search {
        problem,
        options,
        progress,
        lower: None,
        upper: None,
        found: None,
        fault: None,
    };
    let (efforts, mut reason) = plan(problem, options);
    for effort in efforts {
        let Attempt {
            passed,
            truncated,
            dependence_failed,
        } = match search.attempt(effort) {
            Ok(outcome) => outcome,
            Err(error @ Error::Input(_)) if search.upper.is_none() => return Err(error),
            Err(error) => {
                search.fault.get_or_insert(error);
                continue;
            }
        };
        // Doubles may imagine a dependence. Wider floats that see one the checker cannot follow must do without it.
        let stuck = dependence_failed
            && (effort.precision > Precision::Bits53 || *problem.count() > WIDE_MODES);
        if stuck
            && search
                .attempt(Effort {
                    dependences: false,
                    ..effort
                })
                .is_ok()
        {
            reason = DEPENDENCE.into();
            break;
        }
        if truncated {
            reason = "the proof would need more photon numbers than the solver's limit".into();
        }
        if search.is_within(&width) || (passed && (truncated || has_two_problems(problem))) {
            break;
        }
    }
    if has_two_problems(problem) {
        reason = match (options.max_photons, &search.found, problem.statement().task) {
            (Some(photons), ..) => {
                format!("{TWO_PROBLEMS}. The probe was also held to a cutoff of {photons}")
            }
            (_, None, Task::MinError) => {
                format!("{TWO_PROBLEMS}. The problem is also too large for the heuristic search")
            }
            _ => TWO_PROBLEMS.into(),
        };
    }
    let Search {
        lower: Some(lower),
        upper: Some(upper),
        found,
        ..
    } = search
    else {
        return Err(search
            .fault
            .unwrap_or_else(|| Error::Solver("no solver gave a proof".into())));
    };
    let (verdict, file) = certify(lower, upper, places)?;
    let Claim { lower, upper } = &verdict.certificate().claim;
    let shortfall = (Rational::from(upper.value() - lower.value()) > width).then_some(reason);
    Ok(Bound {
        verdict,
        file,
        digits: options.digits,
        heuristic: found,
        shortfall,
    })
}
