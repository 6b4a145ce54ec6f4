//! What the interior-point method needs from each sector.

use modecert_linalg::Real;
use nalgebra::DMatrix;

/// The quadratic model of a sector in its own variables v ≥ 0 and the coefficients c of its terms.
pub struct Quadratic<T> {
    /// Blocks of minus the Hessian.
    pub vv: DMatrix<T>,
    pub vc: DMatrix<T>,
    pub cc: DMatrix<T>,
    /// What the current strategy earns.
    pub value: T,
    /// What the current witness, made valid, allows each term to earn.
    pub earnings: Vec<T>,
}

/// One sector. The methods with a default are for a sector that has a cone of its own.
pub trait Block<T: Real>: Send {
    /// What the witness is made from.
    type Dual: Send;

    /// A strictly feasible v.
    fn start(&mut self, c: &[T]) -> Option<Vec<T>>;

    /// Moves to (v, c), or fails if that is numerically outside the domain.
    fn linearise(&mut self, v: &[T], c: &[T]) -> Option<Quadratic<T>>;

    /// The gradient in v and in c when aiming for the complementarity `target`, corrected by the last direction.
    fn gradient(&mut self, target: T, correct: bool) -> (Vec<T>, Vec<T>);

    fn dual(&self) -> Self::Dual;

    /// The order of the cone.
    fn degree(&self) -> usize {
        0
    }

    /// The gradient at the witness that the present direction leads to, if the block can tell it more exactly than its
    /// model does.
    fn refine(&mut self) -> Option<(Vec<T>, Vec<T>)> {
        None
    }

    /// Takes a direction, and gives the inverse of the longest step that stays in the cone. If [`Self::refine`] has
    /// given a gradient, the direction is a correction to the last.
    fn direct(&mut self, _dv: &[T], _dc: &[T]) -> Option<T> {
        Some(T::zero())
    }

    /// The cone's complementarity after a step along the direction.
    fn complementarity(&self, _step: T) -> T {
        T::zero()
    }

    fn advance(&mut self, _step: T) {}
}
