//! Keeps rounding from deciding a problem that forbids errors.
//!
//! An answer may respond only to what lies outside the span of its forbidden states. The optimum moves little with
//! those spans, but jumps with their dimensions, and rounding makes every dimension as large as it can be. So each span
//! is given its numerical rank. Where it has none, and the answer would turn on that, the problem is refused.

mod frame;
mod origin;
mod span;

pub use origin::{Origin, Rank};

use super::places::{named, were};
use crate::error::{Error, Result};
use modecert_model::{Game, Limit, Modes, Problem, State, Task};
use span::{Deficient, Finding, Supports};

/// What became of the modes.
#[derive(Default)]
pub struct Outcome {
    /// Nearby ones whose spans have their numerical ranks, if these have not.
    pub moved: Option<Modes>,
    pub notes: Vec<String>,
}

/// An answer that earns something, and is forbidden for some states.
struct Constraint {
    forbidden: Vec<usize>,
    rewarded: Vec<usize>,
}

fn constraints(game: &Game) -> Vec<Constraint> {
    let all = game.answers.iter().map(|answer| Constraint {
        forbidden: answer.forbidden(),
        rewarded: (0..answer.rewards.len())
            .filter(|&x| answer.rewards[x] > 0)
            .collect(),
    });
    all.filter(|it| !it.forbidden.is_empty() && !it.rewarded.is_empty())
        .collect()
}

/// Whether the optimum turns on exact linear dependence.
pub fn forbids(problem: &Problem) -> bool {
    problem.plain_task() == Some(Task::Unambiguous)
        || problem
            .game()
            .is_some_and(|game| !constraints(game).is_empty())
}

/// The nearest problem in which no digit decides.
pub fn way_out(problem: &Problem) -> &'static str {
    match problem.statement().limit {
        Some(Limit::FalseAlarm(_)) => {
            "allow a few errors, as --max-error does in other tasks, with --false-alarm 1e-6"
        }
        Some(_) => "allow a few errors, with --max-error 1e-6",
        None => "allow a few errors, with --task min-error --max-error 1e-6",
    }
}

/// Gives each forbidden span its numerical rank. There is an origin for each mode, or none for exact modes.
pub fn settle(problem: &Problem, origins: &[Origin]) -> Result<Outcome> {
    if origins
        .iter()
        .all(|origin| matches!(origin.rank, Rank::Exact))
        || !forbids(problem)
    {
        return Ok(Outcome::default());
    }
    let (noun, states) = match &problem.statement().modes {
        Modes::Vectors(rows) => (
            "mode",
            rows.iter()
                .map(|row| State::Kets(vec![row.clone()]))
                .collect(),
        ),
        modes => ("state", modes.states().unwrap_or_default().to_vec()),
    };
    // In the plain task each mode is its own label, and the repair of K has kept the spans of the others.
    let Some(constraints) = problem.game().map(constraints) else {
        return Ok(Outcome {
            moved: None,
            notes: notes_on_ranks(problem, noun, origins, |_| true),
        });
    };
    let is_forbidden = |x: usize| constraints.iter().any(|it| it.forbidden.contains(&x));
    let mut notes = notes_on_ranks(problem, noun, origins, is_forbidden);
    let undecided = |what: String| {
        Error::input(format!(
            "{what}, so with no errors allowed, rounding would decide the answer; {}, or give exact entries",
            way_out(problem)
        ))
    };

    // 1. Find the spans that are smaller than so many vectors would have by chance.
    let supports = Supports::new(&states, origins)?;
    let (mut deficient, mut faint) = (Vec::<Deficient>::new(), None);
    for Constraint {
        forbidden,
        rewarded,
    } in &constraints
    {
        match supports.examine(forbidden, rewarded)? {
            Finding::AsWritten => {}
            Finding::Faint => faint = faint.or(Some(forbidden)),
            Finding::Deficient(span) => deficient.push(span),
            Finding::UnclearState(x) => {
                return Err(undecided(format!(
                    "{} has no clear rank: no clear gap sets its eigenvalues apart from the noise of rounding",
                    named(noun, &[x])
                )));
            }
            Finding::UnclearSpan => {
                return Err(undecided(format!(
                    "{} are nearly dependent, with no clear rank",
                    named(noun, forbidden)
                )));
            }
        }
    }
    notes.extend(faint.map(|states| {
        format!(
            "{} taken as written, with a span that is nearly dependent; with no errors allowed its faintest directions may decide \
             the answer, so if they are not real, give more accurate {noun}s, or {}",
            were(noun, states),
            way_out(problem)
        )
    }));
    if deficient.iter().all(|span| supports.has_exactly(span)) {
        return Ok(Outcome { moved: None, notes });
    }

    // 2. Move their states into spaces of exactly those dimensions, and see that this has worked.
    let moved = frame::moved(&states, &supports, &deficient)?;
    let after = Supports::new(&moved.states, origins)?;
    let subject = named(noun, &moved.indices);
    if !moved.is_near || !deficient.iter().all(|span| after.has_exactly(span)) {
        return Err(undecided(format!(
            "{subject} are nearly dependent, but no nearby {noun}s were found that are exactly so"
        )));
    }
    notes.push(format!(
        "{} linearly dependent up to rounding, and moved by at most {:.1e} to be exactly so; with no errors allowed that \
         decides the answer, and the certificate states the new {noun}s",
        were(noun, &moved.indices),
        moved.change
    ));
    let modes = match problem.statement().modes {
        Modes::Vectors(_) => Modes::Vectors(
            moved
                .states
                .into_iter()
                .flat_map(|(State::Kets(rows) | State::Matrix(rows))| rows)
                .collect(),
        ),
        _ => Modes::States(moved.states),
    };
    Ok(Outcome {
        moved: Some(modes),
        notes,
    })
}

/// The notes on ranks that were chosen, or kept although rounding could have made them.
fn notes_on_ranks(
    problem: &Problem,
    noun: &str,
    origins: &[Origin],
    is_forbidden: impl Fn(usize) -> bool,
) -> Vec<String> {
    let with = |has: fn(&Origin) -> bool| -> Vec<usize> {
        (0..origins.len())
            .filter(|&x| has(&origins[x]) && is_forbidden(x))
            .collect()
    };
    let (lowered, faint) = (
        with(|origin| origin.is_lowered),
        with(|origin| matches!(origin.rank, Rank::Faint)),
    );
    let mut notes = Vec::new();
    if !lowered.is_empty() {
        notes.push(format!(
            "with no errors allowed, the repair of {} decides the answer, which may be far smaller if the eigenvalues that it \
             took for 0 are real; in that case {}",
            named(noun, &lowered),
            way_out(problem)
        ));
    }
    if !faint.is_empty() {
        notes.push(format!(
            "{} taken as written, with eigenvalues above 0 that rounding or a numerical method could explain; with no errors allowed those decide \
             the answer, so if they are not real, give kets or more accurate entries, or {}",
            were(noun, &faint),
            way_out(problem)
        ));
    }
    notes
}
