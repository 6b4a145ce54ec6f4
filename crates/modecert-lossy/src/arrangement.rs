//! The table of rewards, laid out along the columns of a matrix.
//!
//! Answer a earns from the operator Σ_j W_ja ρ_j, so each of its vectors is drawn towards a sum over
//! the modes that reward it. An [`Arrangement`] lists the terms of those sums.

use nalgebra::DMatrix;

/// A mode j that rewards some answer a.
#[derive(Clone, Copy)]
pub(crate) struct Prize {
    pub(crate) mode: usize,
    /// √W_ja.
    pub(crate) root: f64,
}

/// For each answer, the modes that reward it. An answer that none rewards gets one prize of zero.
pub(crate) fn prizes(rewards: &DMatrix<f64>) -> Vec<Vec<Prize>> {
    let of_answer = |answer: usize| {
        let prize = |mode: usize| Prize {
            mode,
            root: rewards[(mode, answer)].sqrt(),
        };
        let mut prizes: Vec<_> = (0..rewards.nrows()).map(prize).collect();
        prizes.retain(|prize| prize.root > 0.0);
        if prizes.is_empty() {
            prizes.push(prize(0));
        }
        prizes
    };
    (0..rewards.ncols()).map(of_answer).collect()
}

/// A linear map from states of one mode to vectors: term t adds √W_ja V_j A_t to its vector.
#[derive(Default)]
pub(crate) struct Arrangement {
    /// The prize of each term, and the vector that it adds to.
    pub(crate) terms: Vec<(Prize, usize)>,
    /// The answer of each vector.
    pub(crate) answers: Vec<usize>,
}

impl Arrangement {
    /// Adds `width` vectors for an answer, and then for each prize in turn a term in each of them.
    pub(crate) fn push(&mut self, answer: usize, prizes: &[Prize], width: usize) {
        let vectors = self.answers.len()..self.answers.len() + width;
        self.answers.resize(vectors.end, answer);
        for &prize in prizes {
            self.terms
                .extend(vectors.clone().map(|vector| (prize, vector)));
        }
    }

    /// The columns of √W_ja V_j A for every prize, where A has `width` columns.
    pub(crate) fn side_by_side(prizes: &[Vec<Prize>], width: usize) -> Self {
        let mut arrangement = Self::default();
        for (answer, prizes) in prizes.iter().enumerate() {
            for &prize in prizes {
                arrangement.push(answer, &[prize], width);
            }
        }
        arrangement
    }
}
