//! Chooses the space and the scenario for a problem.

use crate::budget::Accuracy;
use crate::dense::{self, Dense};
use crate::program::Space;
use crate::scenario::{channel, faint, idler, psk, reference, source};
use crate::spectrum::{self, Spectrum};
use crate::{Draft, Effort, Engine, Error};
use modecert_linalg::Real;
use modecert_model::certificate::{Basis, LowerProof};
use modecert_model::{Light, Modes, Problem, Setting, Symmetry};
use rug::Rational;

/// Drafts the best probe of the channel scenario at a given energy.
type Lossless<'a> = &'a dyn Fn(&Rational) -> Result<Draft, Error>;

pub fn draft_in<T: Real>(problem: &Problem, effort: Effort) -> Result<Draft, Error> {
    let Some(symmetry) = usable_symmetry(problem, effort.engine) else {
        let space = Dense::<T>::new(problem, counts_photons(problem), effort)?;
        return draft_on(&space, problem, effort, &|nbar| channel::best(&space, nbar));
    };
    let (task, digits) = (problem.statement().task, effort.digits);
    let space = Spectrum::<T>::new(symmetry, task, Accuracy { digits });
    let lossless = |nbar: &Rational| match is_psk(problem) {
        true => Ok(psk::draft(&space, task, nbar)),
        false => channel::best(&space, nbar),
    };
    draft_on(&space, problem, effort, &lossless)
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
    effort: Effort,
    lossless: Lossless,
) -> Result<Draft, Error> {
    if let Some(draft) = faint::draft(space, problem)? {
        return Ok(draft);
    }
    match (problem.setting(), problem.light()) {
        (Setting::Source(eta), light) => source::draft(space, light, eta.as_ref()),
        (Setting::Reference(limit), Light::Best(nbar)) => {
            let limits = [nbar.clone(), limit.clone()];
            reference::draft(space, &limits, dense::is_one_mode(problem))
        }
        (Setting::Idler(eta) | Setting::Lossy(eta), _) => {
            under_loss(space, problem, effort, eta, lossless)
        }
        (_, Light::Best(nbar)) => lossless(nbar),
        (_, light) => channel::draft(space, light),
    }
}

/// The draft with an idler, and further candidates for each side that it leaves open.
fn under_loss<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    effort: Effort,
    eta: &Rational,
    lossless: Lossless,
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
        draft.lower.extend(unassisted(space, problem, effort, eta)?);
    }
    if let (true, Light::Best(nbar)) = (draft.truncated, problem.light()) {
        let proofs = lossless(&Rational::from(nbar * eta))?.upper.into_iter();
        draft
            .upper
            .extend(proofs.map(|proof| idler::behind_loss(proof, eta)));
    }
    Ok(draft)
}

/// The strategies under loss that need no idler: counting photons, and a coherent probe where the probe is free.
fn unassisted<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    effort: Effort,
    eta: &Rational,
) -> Result<Vec<LowerProof>, Error> {
    let light = problem.light();
    let counting = match space.basis() {
        Basis::Eigenspaces => source::draft(space, light, Some(eta))?,
        Basis::Groups(_) => {
            source::draft(&Dense::<T>::new(problem, true, effort)?, light, Some(eta))?
        }
    };
    let mut proofs = counting.lower;
    if let Light::Best(nbar) = light {
        proofs.push(channel::coherent_under_loss(space, &(nbar * eta).into())?);
    }
    Ok(proofs)
}
