//! One method, in one kind of floats.

use crate::cutoff::Cutoff;
use crate::effort::{Effort, Engine, Precision};
use crate::error::Error;
use crate::method::{Context, Leads, Method, Outcome, Sides, Thresholds};
use crate::panic::without_panic;
use crate::setting::Case;
use crate::sink::Sink;
use modecert_linalg::Wide;
use modecert_model::Problem;
use std::fmt;

/// When a step is taken. Whatever this says, a method is tried again in wider floats only if the floats fell short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// While the interval is wider than the step's aim.
    Wide,
    /// At once under a time limit. Without one it is put off, and taken only if all else leaves the interval wide.
    Reserve,
    /// If the interval is wide, and the exact method was truncated or failed.
    Rescue,
    /// If the interval is wide, but within so many digits.
    Near(u32),
    /// Even if the interval is narrow, since the report shows what it finds.
    Always,
}

/// One entry of a plan.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// What is done.
    pub method: Method,
    /// The sides that it offers.
    pub sides: Sides,
    /// When it is done.
    pub when: When,
    /// It is done for a width of 10^−aim.
    pub aim: u32,
    /// How it is done.
    pub effort: Effort,
    /// The block on which Gaussian states are solved.
    pub cutoff: Option<Cutoff>,
    /// Whether a plain task is solved by eigenspaces.
    pub(crate) is_symmetric: bool,
    /// Whether states are solved on the span of their kets.
    pub(crate) is_on_span: bool,
    pub(crate) thresholds: Thresholds,
}

impl Step {
    /// Runs the method. A panic in it becomes an error.
    pub fn run(
        &self,
        problem: &Problem,
        leads: &mut Leads,
        sink: &dyn Sink,
    ) -> Result<Outcome, Error> {
        let &Self {
            method,
            sides,
            effort,
            is_symmetric,
            is_on_span,
            cutoff,
            thresholds,
            ..
        } = self;
        let context = &mut Context {
            problem,
            case: Case::of(problem),
            effort,
            sides,
            is_symmetric,
            is_on_span,
            cutoff,
            leads,
            sink,
        };
        without_panic(|| match effort.precision {
            Precision::Bits53 => method.run::<f64, Wide<3>>(context, thresholds),
            Precision::Bits192 => method.run::<Wide<3>, Wide<6>>(context, thresholds),
            Precision::Bits384 => method.run::<Wide<6>, Wide<16>>(context, thresholds),
            Precision::Bits1024 => method.run::<Wide<16>, Wide<16>>(context, thresholds),
        })
    }

    /// The engine that solves its programs. Two methods have none.
    pub fn engine(&self) -> Option<Engine> {
        (!matches!(self.method, Method::Blind | Method::Heuristic)).then_some(self.effort.engine)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sides = match self.sides {
            Sides::Lower => "lower bound",
            Sides::Upper => "upper bound",
            Sides::Both => "both bounds",
        };
        write!(f, "{} ({sides}", self.method.name())?;
        if let Some(engine) = self.engine() {
            write!(
                f,
                ", {} digits in {}-bit floats",
                self.effort.digits,
                self.effort.precision.bits()
            )?;
            match engine {
                Engine::Clarabel => f.write_str(", by Clarabel")?,
                Engine::Structured if self.is_symmetric => f.write_str(", by eigenspaces")?,
                Engine::Structured if self.is_on_span => f.write_str(", on the span")?,
                Engine::Structured => {}
            }
        }
        if let Some(cutoff) = self.cutoff {
            write!(f, ", up to {} photons", cutoff.photons)?;
        }
        match self.when {
            When::Wide | When::Always => f.write_str(")"),
            When::Reserve => f.write_str("), in reserve"),
            When::Rescue => f.write_str("), if the exact method falls short"),
            When::Near(digits) => write!(f, "), if the width is below 1e-{digits}"),
        }
    }
}
