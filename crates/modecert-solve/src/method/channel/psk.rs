//! The best probe for N evenly spaced phases, in closed form. Only the photon numbers below N carry weight.

use crate::method::proofs::{Proofs, line, lower, upper};
use crate::space::Space;
use crate::space::spectrum::Spectrum;
use modecert_linalg::Real;
use modecert_model::Task;
use modecert_model::certificate::{LowerRule, UpperRule};
use rug::Rational;

/// The search for x stays between this and its inverse, where the product of the two ends is still a double. Only wide
/// floats meet a smaller mean, and x then lies above that mean.
const LEAST_OFFSET: f64 = 1e-150;
/// Bisections beyond one for each bit, which find the exponent of x.
const EXPONENT_BISECTIONS: u32 = 12;

pub fn proofs<T: Real>(space: &Spectrum<T>, task: Task, nbar: &Rational) -> Proofs {
    let count = space.size();
    // Equal weights make the states orthogonal. `fill` is the share of their energy that there is.
    let fill = T::exact(nbar) * T::of(2.0) / T::count(count - 1);
    let (weights, u): (Vec<T>, Vec<T>) = match task {
        _ if fill >= T::one() => (
            vec![T::one() / T::count(count); count],
            vec![T::one(); count],
        ),
        Task::MinError => {
            let weights = inverse_squares(count, T::exact(nbar));
            let u = space.tangent(&weights);
            (weights, u)
        }
        Task::Unambiguous => {
            let mut weights = vec![fill / T::count(count); count];
            weights[0] += T::one() - fill;
            (weights, (0..count).map(T::count).collect())
        }
    };
    let answer = space.answer(&u, &weights, &[]);
    let slope = answer.dual[1] - answer.dual[0];
    let slope = slope.max((answer.dual[count - 1] - answer.dual[0]) / T::count(count - 1));
    let costs: Vec<[u64; 2]> = (0..count as u64).map(|n| [n, 0]).collect();
    let probe = space
        .accuracy()
        .probe(&costs, &weights, std::slice::from_ref(nbar));
    let line = line(space, &[slope], (0..count as u64).collect());
    Proofs::new(
        lower(space, probe, LowerRule::Channel(answer.strategy)),
        upper(space, line, UpperRule::Channel(answer.witness)),
        answer.value,
    )
}

/// p_n ∝ 1/(x + n)², with x found by bisection so that the mean is `nbar`, and not above it.
fn inverse_squares<T: Real>(count: usize, nbar: T) -> Vec<T> {
    let weights = |x: T| {
        let raw: Vec<T> = (0..count)
            .map(|n| x / (x + T::count(n)))
            .map(|root| root * root)
            .collect();
        let total: T = raw.iter().copied().sum();
        raw.into_iter().map(|p| p / total).collect::<Vec<T>>()
    };
    let (mut low, mut high) = (
        T::of(LEAST_OFFSET).min(nbar),
        T::one() / T::epsilon().max(T::of(LEAST_OFFSET)),
    );
    for _ in 0..T::BITS + EXPONENT_BISECTIONS {
        let x = (low * high).sqrt();
        let mean: T = weights(x)
            .into_iter()
            .enumerate()
            .map(|(n, p)| T::count(n) * p)
            .sum();
        if mean <= nbar { low = x } else { high = x }
    }
    weights(low)
}
