//! What a solver of one kind of case is, apart from the space and the limit.

use super::proofs::Proofs;
use crate::error::Error;
use crate::setting::Case;
use crate::space::Space;
use modecert_linalg::Real;

/// Solves the cases of one kind exactly, in any space. Several methods may share one.
pub trait Core {
    fn solve<T: Real, S: Space<T>>(
        &self,
        space: &S,
        case: &Case,
        outlet: Outlet,
    ) -> Result<Proofs, Error>;
}

/// Where a core hands what it has before a long step.
#[derive(Clone, Copy)]
pub struct Outlet<'a> {
    /// Has proofs checked, and says whether the interval is now narrow enough.
    pub offer: &'a dyn Fn(Proofs) -> bool,
    /// Under a time limit, has proofs checked if it is a while since the last were. Otherwise it never asks for them.
    pub save: &'a dyn Fn(&dyn Fn() -> Proofs),
}

impl Outlet<'_> {
    /// For a solve that is part of a larger step.
    pub const CLOSED: Self = Self {
        offer: &|_| false,
        save: &|_| (),
    };
}
