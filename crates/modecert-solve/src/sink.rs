//! Where proofs go as soon as a method has them.

use modecert_model::certificate::{LowerProof, UpperProof};
use rug::Rational;

/// Candidate proofs, to be checked.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// The proof of a lower bound.
    pub lower: Option<LowerProof>,
    /// The proof of an upper bound, with the intercept of its line still to be set.
    pub upper: Option<UpperProof>,
}

/// Checks each side, keeps the best, and says when to stop.
pub trait Sink {
    /// Takes a draft, and says whether the interval is now narrow enough.
    fn offer(&self, draft: Draft) -> bool;

    /// Asks for a draft only if a time limit may soon end the work. Such a draft never changes a result that is reached
    /// in time.
    fn save(&self, draft: &dyn Fn() -> Draft);

    /// The least upper bound that has been proved, leaving out what is kept only for a time limit.
    fn upper_bound(&self) -> Option<Rational>;
}
