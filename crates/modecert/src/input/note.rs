//! What was changed or guessed in reading a problem, and whether that can matter.

use modecert_model::{Light, Problem};

/// A change of an entry up to this is one that arithmetic in doubles makes too.
const SLIGHT: f64 = 1e-12;
/// A slight change cannot matter if the asked width is this many times what it may do to the optimum.
const MARGIN: f64 = 10.0;

/// One sentence for the user.
#[derive(Clone, Debug)]
pub struct Note {
    pub text: String,
    /// For a slight change, how far it has moved a state or a distribution. `None` for all else.
    distance: Option<f64>,
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self {
            text,
            distance: None,
        }
    }
}

impl Note {
    /// For a change of at most this `size` to each entry of a matrix of this `order`.
    pub fn of_change(text: String, size: f64, order: usize) -> Self {
        Self {
            text,
            distance: (size <= SLIGHT).then_some(size * order as f64),
        }
    }

    /// The same note, with its place in front.
    pub fn at(self, place: &str) -> Self {
        Self {
            text: format!("{place}: {}", self.text),
            ..self
        }
    }

    /// Whether it may show in so many digits of the optimum. This is an estimate, which only decides how loudly the
    /// note is told: each photon feels a change, and under a limit b its costs have a price of up to 1/b.
    pub fn can_matter(&self, problem: &Problem, digits: u32) -> bool {
        let photons = match problem.light() {
            Light::Best(nbar) | Light::Coherent(nbar) => nbar.to_f64(),
            Light::Fixed(weights) => weights.last().map_or(0.0, |(photons, _)| *photons as f64),
        };
        let budget = problem.game().and_then(|game| game.budget.as_ref());
        let gain = photons.max(1.0) / budget.map_or(1.0, |budget| budget.to_f64());
        self.distance
            .is_none_or(|distance| MARGIN * distance * gain > 0.1f64.powi(digits as i32))
    }
}
