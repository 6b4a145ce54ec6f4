//! The table of rewards, laid out along the columns of a matrix.
//!
//! Answer a earns from the operator Σ_j W_ja ρ_j, so each of its vectors is drawn towards a sum over
//! the modes that reward it. A [`Layout`] lists the terms of those sums.

use nalgebra::DMatrix;

/// A mode j that rewards some answer a.
#[derive(Clone, Copy)]
pub(crate) struct Stake {
    pub(crate) mode: usize,
    /// √W_ja.
    pub(crate) root: f64,
}

/// For each answer, the modes that reward it. An answer that none rewards gets one stake of zero.
pub(crate) fn stakes(rewards: &DMatrix<f64>) -> Vec<Vec<Stake>> {
    let of_answer = |answer: usize| {
        let stake = |mode: usize| Stake {
            mode,
            root: rewards[(mode, answer)].sqrt(),
        };
        let mut stakes: Vec<_> = (0..rewards.nrows()).map(stake).collect();
        stakes.retain(|stake| stake.root > 0.0);
        if stakes.is_empty() {
            stakes.push(stake(0));
        }
        stakes
    };
    (0..rewards.ncols()).map(of_answer).collect()
}

/// A linear map from states of one mode to vectors: term t adds √W_ja V_j A_t to its vector.
#[derive(Default)]
pub(crate) struct Layout {
    /// The stake of each term, and the vector that it adds to.
    pub(crate) terms: Vec<(Stake, usize)>,
    /// The answer of each vector.
    pub(crate) answers: Vec<usize>,
}

impl Layout {
    /// Adds `width` vectors for an answer, and then for each stake in turn a term in each of them.
    pub(crate) fn push(&mut self, answer: usize, stakes: &[Stake], width: usize) {
        let vectors = self.answers.len()..self.answers.len() + width;
        self.answers.resize(vectors.end, answer);
        for &stake in stakes {
            self.terms
                .extend(vectors.clone().map(|vector| (stake, vector)));
        }
    }

    /// The columns of √W_ja V_j A for every stake, where A has `width` columns.
    pub(crate) fn side_by_side(stakes: &[Vec<Stake>], width: usize) -> Self {
        let mut layout = Self::default();
        for (answer, stakes) in stakes.iter().enumerate() {
            for &stake in stakes {
                layout.push(answer, &[stake], width);
            }
        }
        layout
    }
}
