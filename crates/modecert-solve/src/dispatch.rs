//! Chooses the space and the scenario for a problem.

use crate::budget::Accuracy;
use crate::dense::{Dense, groups};
use crate::game::{self, GameSpace};
use crate::program::Space;
use crate::scenario::loss::{self, Helpers};
use crate::scenario::{channel, diluted, faint, psk, reference, source};
use crate::spectrum::{self, Spectrum};
use crate::{Draft, Effort, Engine, Error, Judge};
use modecert_linalg::Real;
use modecert_model::certificate::{LowerProof, LowerRule};
use modecert_model::{
    Game, Light, Likeness, Modes, Probe, Problem, Scenario, Setting, Stakes, Statement, Symmetry,
    Task,
};
use rug::Rational;

/// The most symmetric modes that are also taken entry by entry, for their diluted overlaps.
const DILUTED_MODES: u32 = 32;

/// Iterates in the floats T. A game also finds its spans in the wider floats W.
pub fn draft_in<T: Real, W: Real>(
    problem: &Problem,
    effort: Effort,
    judge: Judge,
) -> Result<Draft, Error> {
    match (problem.stakes(), problem.statement().modes.states()) {
        (Stakes::Plain(task), _) => plain::<T>(problem, *task, effort, judge),
        (Stakes::Game(game), Some(states)) => game::states::draft::<T, W>(states, game, effort),
        (Stakes::Game(game), None) if game.budget.is_some() => {
            limited::<T, W>(problem, game, effort)
        }
        (Stakes::Game(game), None) => {
            let new = |likeness| GameSpace::<T, W>::new(problem, game, likeness, effort);
            let (space, behind) = (new(likeness(problem))?, |eta: &Rational| {
                Ok::<_, Error>(new(likeness(problem))?.diluted(eta))
            });
            let helpers = Helpers {
                lossless: &|nbar| channel::best(&space, nbar),
                counting: &|eta| counting(&new(Likeness::UpToPhase)?, problem, eta),
                diluted: &|eta, nbar| diluted::single(&behind(eta)?, nbar),
                blended: &|eta, nbar| diluted::blended(&behind(eta)?, eta, nbar, true),
                can_dilute: true,
                judge: Some(judge),
            };
            draft_on(&space, problem, &helpers)
        }
    }
}

fn plain<T: Real>(
    problem: &Problem,
    task: Task,
    effort: Effort,
    judge: Judge,
) -> Result<Draft, Error> {
    let dense = |likeness| Dense::<T>::new(problem, task, likeness, effort);
    let behind = |eta: &Rational| Ok::<_, Error>(dense(likeness(problem))?.diluted(eta));
    let by_entries = Helpers {
        counting: &|eta| counting(&dense(Likeness::UpToPhase)?, problem, eta),
        diluted: &|eta, nbar| diluted::single(&behind(eta)?, nbar),
        blended: &|eta, nbar| diluted::blended(&behind(eta)?, eta, nbar, task == Task::Unambiguous),
        can_dilute: true,
        judge: Some(judge),
        ..Helpers::NONE
    };
    let Some(symmetry) = usable_symmetry(problem, effort.engine) else {
        let space = dense(likeness(problem))?;
        return draft_on(
            &space,
            problem,
            &Helpers {
                lossless: &|nbar| channel::best(&space, nbar),
                ..by_entries
            },
        );
    };
    let space = Spectrum::<T>::new(
        symmetry,
        task,
        Accuracy {
            digits: effort.digits,
        },
    );
    let helpers = Helpers {
        lossless: &|nbar| match is_psk(problem) {
            true => Ok(psk::draft(&space, task, nbar)),
            false => channel::best(&space, nbar),
        },
        counting: &|eta| counting(&space, problem, eta),
        ..if *problem.count() <= DILUTED_MODES {
            by_entries
        } else {
            Helpers {
                judge: Some(judge),
                ..Helpers::NONE
            }
        }
    };
    draft_on(&space, problem, &helpers)
}

fn counting<T: Real>(
    space: &impl Space<T>,
    problem: &Problem,
    eta: &Rational,
) -> Result<Vec<LowerProof>, Error> {
    Ok(source::draft(space, problem.light(), Some(eta), &|_| false)?.lower)
}

/// A game with a limit. Each strategy under loss that needs no idler has a price of its own, and so
/// is drafted as a problem of its own.
fn limited<T: Real, W: Real>(
    problem: &Problem,
    game: &Game,
    effort: Effort,
) -> Result<Draft, Error> {
    let solve = |change: &dyn Fn(&mut Statement)| {
        let mut statement = problem.statement().clone();
        change(&mut statement);
        let problem = problem.restate(statement).map_err(|fault| fault.error)?;
        let space = GameSpace::<T, W>::new(&problem, game, likeness(&problem), effort)?;
        game::limit::draft(space, &problem, game, |space| {
            draft_on(
                space,
                &problem,
                &Helpers {
                    lossless: &|nbar| channel::best(space, nbar),
                    ..Helpers::NONE
                },
            )
        })
    };
    let (Setting::Lossy(_) | Setting::Idler(_)) = problem.setting() else {
        return solve(&|_| ());
    };
    let set_idler = |statement: &mut Statement, idler| {
        statement
            .loss
            .iter_mut()
            .for_each(|loss| loss.idler = idler)
    };
    let mut draft = solve(&|statement| set_idler(statement, true))?;
    if matches!(problem.setting(), Setting::Lossy(_)) {
        draft.lower.clear();
    } else if !draft.truncated {
        return Ok(draft);
    }
    let counted = solve(&|statement| {
        set_idler(statement, false);
        statement.scenario = Some(Scenario::Source);
    })?;
    draft.lower.extend(counted.lower);
    if let Light::Best(_) = problem.light() {
        for mut proof in solve(&|statement| statement.probe = Some(Probe::Coherent))?.lower {
            if let LowerRule::Channel(strategy) = proof.rule {
                proof.rule = LowerRule::Coherent(strategy);
                draft.lower.push(proof);
            }
        }
    }
    Ok(draft)
}

fn likeness(problem: &Problem) -> Likeness {
    Likeness::for_receiver(counts_photons(problem))
}

fn counts_photons(problem: &Problem) -> bool {
    matches!(problem.setting(), Setting::Source(_))
}

fn is_psk(problem: &Problem) -> bool {
    matches!(problem.statement().modes, Modes::Psk(_))
}

/// Whether the proof has a coherent probe that is too bright to be summed photon number by photon number.
fn is_bright(problem: &Problem) -> bool {
    match (problem.setting(), problem.light()) {
        (Setting::Channel, Light::Coherent(mean)) => *mean > spectrum::BRIGHTEST,
        (Setting::Lossy(eta) | Setting::Idler(eta), Light::Best(nbar)) => {
            Rational::from(nbar * eta) > spectrum::BRIGHTEST
        }
        _ => false,
    }
}

/// The eigenspaces of the modes, if they are the better basis for this problem.
fn usable_symmetry(problem: &Problem, engine: Engine) -> Option<Box<dyn Symmetry>> {
    // Counted photons lose their phase, which leaves psk a single mode.
    let prefers_entries = is_psk(problem) && (counts_photons(problem) || is_bright(problem));
    let suits = problem.is_uniform() && engine == Engine::Structured && !prefers_entries;
    problem.statement().modes.symmetry().filter(|_| suits)
}

fn draft_on<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    helpers: &Helpers,
) -> Result<Draft, Error> {
    if let Some(draft) = faint::draft(space, problem)? {
        return Ok(draft);
    }
    match (problem.setting(), problem.light()) {
        (Setting::Source(eta), light) => source::draft(
            space,
            light,
            eta.as_ref(),
            helpers.judge.unwrap_or(&|_| false),
        ),
        (Setting::Reference(limit), Light::Best(nbar)) => {
            let limits = [nbar.clone(), limit.clone()];
            reference::draft(
                space,
                &limits,
                groups::is_one_mode(problem),
                helpers.judge.unwrap_or(&|_| false),
            )
        }
        (Setting::Idler(eta) | Setting::Lossy(eta), _) => loss::draft(space, problem, eta, helpers),
        (_, Light::Best(nbar)) => (helpers.lossless)(nbar),
        (_, light) => channel::draft(space, light),
    }
}
