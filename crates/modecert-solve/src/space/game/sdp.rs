//! One sector of a game as a semidefinite programme, in a basis of its own.
//!
//! Maximise Σ Tr(R_a Z_a) over Z_a ⪰ 0 with Σ P_a Z_a P_a† = B, where the columns of P_a span the
//! vectors that avoid the answer's forbidden modes. Under a limit also Σ Tr(C_a Z_a) ≤ β. The dual
//! is a witness Y and a price λ with S_a = P_a† Y P_a + λ C_a − R_a ⪰ 0 for every answer.

use super::ensemble::Ensemble;
use super::payoff::Payoff;
use super::span::Avoidance;
use modecert_linalg::Real;
use modecert_linalg::matrix::{Mat, adjoint, combine, converted, triple};

/// One answer.
pub struct Cone<T> {
    /// Its number in the game. The rest answer has none, and nor has the slack of the limit.
    pub answer: Option<usize>,
    /// P, where that is not the identity.
    pub basis: Option<Mat<T>>,
    /// R.
    pub reward: Mat<T>,
    /// C, under a limit.
    pub cost: Option<Mat<T>>,
}

impl<T: Real> Cone<T> {
    pub fn order(&self) -> usize {
        self.reward.nrows()
    }

    /// P† A P.
    pub fn restricted(&self, a: &Mat<T>) -> Mat<T> {
        restricted(self.basis.as_ref(), a)
    }

    /// P Z P†.
    pub fn extended(&self, z: &Mat<T>) -> Mat<T> {
        match &self.basis {
            Some(p) => triple(p, z, &adjoint(p)),
            None => z.clone(),
        }
    }

    /// P† Y P + λ C.
    pub fn charge(&self, witness: &Mat<T>, price: T) -> Mat<T> {
        let charge = self.restricted(witness);
        match &self.cost {
            Some(cost) => combine([(T::one(), &charge), (price, cost)]),
            None => charge,
        }
    }

    /// S.
    pub fn slack(&self, witness: &Mat<T>, price: T) -> Mat<T> {
        self.charge(witness, price) - &self.reward
    }
}

fn restricted<T: Real>(basis: Option<&Mat<T>>, a: &Mat<T>) -> Mat<T> {
    match basis {
        Some(p) => triple(&adjoint(p), a, p),
        None => a.clone(),
    }
}

pub struct SectorSdp<T> {
    /// B is Σ c_k B_k over these.
    pub terms: Vec<Mat<T>>,
    /// The rest answer, then each answer that can earn something, then the slack of any limit.
    pub cones: Vec<Cone<T>>,
    /// A witness that needs no solver: each state times its best reward.
    pub ceiling: Mat<T>,
    /// What makes every reward semidefinite, where some answer can lose. Under a limit, it is for each unit of the price.
    pub refund: Option<Mat<T>>,
    pub has_limit: bool,
}

impl<T: Real> SectorSdp<T> {
    /// The place of the rest answer among the cones.
    pub const REST: usize = 0;

    /// The `avoidances` belong to the answers.
    pub fn new<W: Real>(
        payoff: &Payoff<T>,
        states: &Ensemble<T>,
        avoidances: &[Avoidance<W>],
        terms: Vec<Mat<T>>,
    ) -> Self {
        let (order, has_limit) = (states.order(), payoff.budget.is_some());
        let mixture = |weights: &[T]| states.mixture(weights);
        let mut cones = vec![Cone {
            answer: None,
            basis: None,
            reward: Mat::zeros(order, order),
            cost: None,
        }];
        for (a, (answer, avoidance)) in payoff.answers.iter().zip(avoidances).enumerate() {
            let basis = avoidance.basis.as_ref().map(converted);
            let has_room = basis.as_ref().is_none_or(|p| p.ncols() > 0);
            if has_room && answer.rewards.iter().any(|&reward| reward > T::zero()) {
                let operator = |weights: &[T]| restricted(basis.as_ref(), &mixture(weights));
                let (reward, cost) = (
                    operator(&answer.rewards),
                    has_limit.then(|| operator(&answer.costs)),
                );
                cones.push(Cone {
                    answer: Some(a),
                    basis,
                    reward,
                    cost,
                });
            }
        }
        if has_limit {
            // A cone of order 1 that holds no state, and only costs.
            cones.push(Cone {
                answer: None,
                basis: Some(Mat::zeros(order, 1)),
                reward: Mat::zeros(1, 1),
                cost: Some(Mat::identity(1, 1)),
            });
        }
        Self {
            terms,
            cones,
            ceiling: mixture(&payoff.best_rewards()),
            refund: Some(payoff.worst_losses())
                .filter(|losses| losses.iter().any(|&loss| loss > T::zero()))
                .map(|losses| mixture(&losses)),
            has_limit,
        }
    }

    /// r, the dimension.
    pub fn order(&self) -> usize {
        self.ceiling.nrows()
    }

    /// B.
    pub fn gram(&self, c: &[T]) -> Mat<T> {
        combine(c.iter().copied().zip(&self.terms))
    }
}

/// Both sides of a sector's solution.
#[derive(Clone)]
pub struct Play<T> {
    /// Z, for each cone.
    pub operators: Vec<Mat<T>>,
    /// Y.
    pub witness: Mat<T>,
    /// λ, or 0 with no limit.
    pub price: T,
}
