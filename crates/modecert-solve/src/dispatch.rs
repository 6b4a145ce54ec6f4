//! Chooses the space and the scenario for a problem.

use crate::budget::Accuracy;
use crate::dense::{Dense, groups};
use crate::game::{self, GameSpace};
use crate::program::Space;
use crate::scenario::{channel, faint, idler, psk, reference, source};
use crate::spectrum::{self, Spectrum};
use crate::{Draft, Effort, Engine, Error};
use modecert_linalg::Real;
use modecert_model::certificate::{LowerProof, LowerRule};
use modecert_model::{
    Game, Light, Likeness, Modes, Probe, Problem, Scenario, Setting, Stakes, Statement, Symmetry,
    Task,
};
use rug::Rational;

/// The drafts that a scenario asks of others, which depend on the kind of space.
struct Helpers<'a> {
    /// The best probe of the channel scenario at a given energy.
    lossless: &'a dyn Fn(&Rational) -> Result<Draft, Error>,
    /// The strategies of a receiver that counts photons behind a given loss.
    counting: &'a dyn Fn(&Rational) -> Result<Vec<LowerProof>, Error>,
}

/// Iterates in the floats T. A game also finds its spans in the wider floats W.
pub fn draft_in<T: Real, W: Real>(problem: &Problem, effort: Effort) -> Result<Draft, Error> {
    match (problem.stakes(), problem.statement().modes.states()) {
        (Stakes::Plain(task), _) => plain::<T>(problem, *task, effort),
        (Stakes::Game(game), Some(states)) => game::states::draft::<T, W>(states, game, effort),
        (Stakes::Game(game), None) if game.budget.is_some() => {
            limited::<T, W>(problem, game, effort)
        }
        (Stakes::Game(game), None) => {
            let space = |likeness| GameSpace::<T, W>::new(problem, game, likeness, effort);
            by_entries(&space(likeness(problem))?, problem, &|eta| {
                counting(&space(Likeness::UpToPhase)?, problem, eta)
            })
        }
    }
}

fn plain<T: Real>(problem: &Problem, task: Task, effort: Effort) -> Result<Draft, Error> {
    let Some(symmetry) = usable_symmetry(problem, effort.engine) else {
        let space = |likeness| Dense::<T>::new(problem, task, likeness, effort);
        return by_entries(&space(likeness(problem))?, problem, &|eta| {
            counting(&space(Likeness::UpToPhase)?, problem, eta)
        });
    };
    let space = Spectrum::<T>::new(
        symmetry,
        task,
        Accuracy {
            digits: effort.digits,
        },
    );
    let lossless = |nbar: &Rational| match is_psk(problem) {
        true => Ok(psk::draft(&space, task, nbar)),
        false => channel::best(&space, nbar),
    };
    draft_on(
        &space,
        problem,
        &Helpers {
            lossless: &lossless,
            counting: &|eta| counting(&space, problem, eta),
        },
    )
}

/// The draft in a space that has no closed form for the channel.
fn by_entries<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    counting: &dyn Fn(&Rational) -> Result<Vec<LowerProof>, Error>,
) -> Result<Draft, Error> {
    draft_on(
        space,
        problem,
        &Helpers {
            lossless: &|nbar| channel::best(space, nbar),
            counting,
        },
    )
}

fn counting<T: Real>(
    space: &impl Space<T>,
    problem: &Problem,
    eta: &Rational,
) -> Result<Vec<LowerProof>, Error> {
    Ok(source::draft(space, problem.light(), Some(eta))?.lower)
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
            by_entries(space, &problem, &|_| Ok(Vec::new()))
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
        (Setting::Source(eta), light) => source::draft(space, light, eta.as_ref()),
        (Setting::Reference(limit), Light::Best(nbar)) => {
            let limits = [nbar.clone(), limit.clone()];
            reference::draft(space, &limits, groups::is_one_mode(problem))
        }
        (Setting::Idler(eta) | Setting::Lossy(eta), _) => under_loss(space, problem, eta, helpers),
        (_, Light::Best(nbar)) => (helpers.lossless)(nbar),
        (_, light) => channel::draft(space, light),
    }
}

/// The draft with an idler, and further candidates for each side that it leaves open.
fn under_loss<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    eta: &Rational,
    helpers: &Helpers,
) -> Result<Draft, Error> {
    let mut draft = match problem.light() {
        Light::Fixed(weights) => idler::fixed(space, eta, weights)?,
        Light::Best(nbar) | Light::Coherent(nbar) => idler::best(space, eta, nbar)?,
    };
    let has_no_idler = matches!(problem.setting(), Setting::Lossy(_));
    if has_no_idler {
        let assisted = draft.lower.pop();
        draft.assisted = assisted.map(|proof| proof.probe).unwrap_or_default();
    }
    if has_no_idler || draft.truncated {
        // The strategies that need no idler: counting photons, and a coherent probe where the probe is free.
        draft.lower.extend((helpers.counting)(eta)?);
        if let Light::Best(nbar) = problem.light() {
            draft
                .lower
                .push(channel::coherent_under_loss(space, &(nbar * eta).into())?);
        }
    }
    if let (true, Light::Best(nbar)) = (draft.truncated, problem.light()) {
        let proofs = (helpers.lossless)(&Rational::from(nbar * eta))?
            .upper
            .into_iter();
        draft
            .upper
            .extend(proofs.map(|proof| idler::behind_loss(proof, eta)));
    }
    Ok(draft)
}
