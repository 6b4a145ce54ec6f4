//! One sector during the iteration, and the elimination of its own variables.

use super::{Block, Pairs, Quadratic, column};
use modecert_linalg::matrix::balanced_lu;
use modecert_linalg::{Real, Solver};
use nalgebra::DMatrix;

/// A sector's block, with the current values of its own variables v.
pub struct SectorState<T, B> {
    pub block: B,
    pub pairs: Pairs<T>,
    /// dv at dc = 0.
    free_step: DMatrix<T>,
}

/// A sector's model with v eliminated.
pub struct Reduced<T> {
    pub model: Quadratic<T>,
    solve: Solver<T>,
    /// −dv/dc.
    response: DMatrix<T>,
}

impl<T: Real, B: Block<T>> SectorState<T, B> {
    pub fn start(mut block: B, c: &[T]) -> Option<Self> {
        let pairs = Pairs::centred(block.start(c)?);
        Some(Self {
            block,
            pairs,
            free_step: DMatrix::zeros(0, 1),
        })
    }

    pub fn reduce(&mut self, c: &[T]) -> Option<Reduced<T>> {
        let mut model = self.block.linearise(&self.pairs.x, c)?;
        let order = self.pairs.x.len();
        (0..order).for_each(|i| model.vv[(i, i)] += self.pairs.z[i] / self.pairs.x[i]);
        let solve = balanced_lu(
            &model.vv,
            &(0..order)
                .map(|i| model.vv[(i, i)].abs().sqrt())
                .collect::<Vec<_>>(),
        );
        let response = solve(&model.vc);
        model.cc -= model.vc.tr_mul(&response);
        Some(Reduced {
            model,
            solve,
            response,
        })
    }

    /// The gradient in c once v follows c.
    pub fn aim(&mut self, reduced: &Reduced<T>, target: T, correct: bool) -> DMatrix<T> {
        self.pairs.aim(target, correct);
        let (gv, gc) = self.block.gradient(target, correct);
        self.free_step = (reduced.solve)(&(column(gv) + column(self.pairs.pull.clone())));
        column(gc) - reduced.model.vc.tr_mul(&self.free_step)
    }

    /// Lets v follow dc, and gives the inverse of the longest step.
    pub fn direct(&mut self, reduced: &Reduced<T>, dc: Vec<T>) -> Option<T> {
        let dv = &self.free_step - &reduced.response * column(dc.clone());
        Some(
            self.block
                .direct(dv.as_slice(), &dc)?
                .max(self.pairs.direct(dv.as_slice().to_vec())),
        )
    }
}
