//! Problems from short descriptions, and the way from a draft to a verified file.

use modecert_check::{ValidProblem, certify, prove_lower, prove_upper, verify};
use modecert_model::{Fraction, Loss, Modes, Probe, Problem, Scenario, Statement, Task};
use modecert_solve::{Aim, Draft, Engine, Error, Leads, Sink, Step, plan};
use rug::Rational;
use std::cell::RefCell;

pub const TASKS: [Task; 2] = [Task::MinError, Task::Unambiguous];

pub fn fractions(texts: &[&str]) -> Vec<Fraction> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

/// The best probe of this energy in each setting: channel, source, lossy source, idler, loss alone, weak reference.
pub fn settings(modes: &Modes, task: Task, nbar: &str) -> [Statement; 6] {
    let statement = |scenario, idler: Option<bool>, reference: Option<&str>| {
        let mut statement = Statement::new(modes.clone(), scenario, task);
        statement.nbar = Some(nbar.parse().unwrap());
        statement.loss = idler.map(|idler| Loss {
            transmittance: "0.5".parse().unwrap(),
            idler,
        });
        statement.reference_nbar = reference.map(|limit| limit.parse().unwrap());
        statement
    };
    [
        statement(Scenario::Channel, None, None),
        statement(Scenario::Source, None, None),
        statement(Scenario::Source, Some(false), None),
        statement(Scenario::Channel, Some(true), None),
        statement(Scenario::Channel, Some(false), None),
        statement(Scenario::Channel, None, Some("2")),
    ]
}

/// The statement with each kind of probe that its setting takes.
pub fn lights(statement: &Statement) -> Vec<Statement> {
    let with = |probe: Probe| {
        let mut statement = statement.clone();
        if !matches!(probe, Probe::Best | Probe::Coherent) {
            statement.nbar = None;
        }
        statement.probe = Some(probe);
        statement
    };
    if statement.reference_nbar.is_some() {
        return vec![with(Probe::Best)];
    }
    let weights = Probe::Weights(fractions(&["0", "1/3", "0", "2/3"]));
    let fock = Probe::Fock(modecert_model::limits::PHOTONS);
    [Probe::Best, Probe::Coherent, fock, weights]
        .map(with)
        .into()
}

pub fn steps(problem: &Problem, digits: u32) -> Vec<Step> {
    plan(
        problem,
        Aim {
            digits,
            engine: Engine::Structured,
            has_cutoff: false,
        },
    )
}

/// Keeps the last proof of each side, and never asks to stop.
struct Last(RefCell<Draft>);

impl Sink for Last {
    fn offer(&self, draft: Draft) -> bool {
        let kept = self.0.take();
        self.0.replace(Draft {
            lower: draft.lower.or(kept.lower),
            upper: draft.upper.or(kept.upper),
        });
        false
    }

    fn save(&self, _: &dyn Fn() -> Draft) {}

    fn upper_bound(&self) -> Option<Rational> {
        None
    }
}

pub fn drafted(problem: &Problem, step: &Step) -> Result<Draft, Error> {
    let sink = Last(RefCell::default());
    step.run(problem, &mut Leads::default(), &sink)?;
    Ok(sink.0.take())
}

/// The interval of so many `places` that a draft proves, once written to a file and read back.
pub fn proved(problem: &Problem, draft: Draft, places: u32) -> (Rational, Rational) {
    let problem = &ValidProblem::new(problem.clone()).unwrap();
    let verdict = prove_lower(problem, draft.lower.unwrap())
        .and_then(|lower| {
            certify(
                &lower,
                &prove_upper(problem, draft.upper.unwrap(), places)?,
                places,
            )
        })
        .and_then(|(_, file)| verify(file.as_bytes()))
        .unwrap_or_else(|rejection| panic!("{rejection}, for {:?}", problem.statement()));
    let claim = &verdict.certificate().claim;
    (claim.lower.value().clone(), claim.upper.value().clone())
}
