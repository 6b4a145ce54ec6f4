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
    /// The gradient in c at dc = 0.
    gradient: DMatrix<T>,
    /// The last dv and dc.
    direction: (DMatrix<T>, DMatrix<T>),
    /// What a correction adds to, for a block that takes only whole directions.
    earlier: Option<(DMatrix<T>, DMatrix<T>)>,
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
        let empty = || DMatrix::zeros(0, 1);
        Some(Self {
            block,
            pairs,
            free_step: empty(),
            gradient: empty(),
            direction: (empty(), empty()),
            earlier: None,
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
        self.earlier = None;
        let gradient = self.block.gradient(target, correct);
        self.eliminate(reduced, gradient)
    }

    /// The same after a whole step along the present direction, for a correction to that.
    pub fn refine(&mut self, reduced: &Reduced<T>) -> DMatrix<T> {
        self.pairs.refine();
        if let Some(gradient) = self.block.refine() {
            return self.eliminate(reduced, gradient);
        }
        let (dv, dc) = self.direction.clone();
        self.free_step.fill(T::zero());
        let left = &self.gradient - &reduced.model.cc * &dc;
        self.earlier = Some((dv, dc));
        left
    }

    fn eliminate(&mut self, reduced: &Reduced<T>, (gv, gc): (Vec<T>, Vec<T>)) -> DMatrix<T> {
        self.free_step = (reduced.solve)(&(column(gv) + column(self.pairs.pull.clone())));
        self.gradient = column(gc) - reduced.model.vc.tr_mul(&self.free_step);
        self.gradient.clone()
    }

    /// Lets v follow dc, and gives the inverse of the longest step.
    pub fn direct(&mut self, reduced: &Reduced<T>, dc: Vec<T>) -> Option<T> {
        let mut dc = column(dc);
        let mut dv = &self.free_step - &reduced.response * &dc;
        let in_pairs = self.pairs.direct(dv.as_slice());
        if let Some((earlier_dv, earlier_dc)) = self.earlier.take() {
            dv += earlier_dv;
            dc += earlier_dc;
        }
        let in_block = self.block.direct(dv.as_slice(), dc.as_slice())?;
        self.direction = (dv, dc);
        Some(in_block.max(in_pairs))
    }
}
