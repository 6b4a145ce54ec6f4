//! States that are sums of few kets, seen through the inner products of those.

use super::{State, keeps_good_bits};
use crate::row::LONGEST;
use crate::{Enclosure, Error, Exact, Interval};

/// All the kets of some states, in order.
pub struct Kets<'a> {
    states: &'a [State],
    /// The state of each ket.
    pub owners: Vec<usize>,
}

impl<'a> Kets<'a> {
    /// `None` if some state is written as a matrix.
    pub fn of(states: &'a [State]) -> Option<Self> {
        let own = |(x, state): (usize, &State)| std::iter::repeat_n(x, state.width());
        states
            .iter()
            .all(|state| matches!(state, State::Kets(_)))
            .then(|| Self {
                states,
                owners: states.iter().enumerate().flat_map(own).collect(),
            })
    }

    /// Their Gram matrix, where each state has been scaled to the trace 1.
    pub fn gram(&self, bits: u32) -> Result<Enclosure, Error> {
        let spans = self.states.iter().map(|state| state.span(bits));
        let spans = spans.collect::<Result<Vec<_>, _>>()?;
        // The sum runs in stretches that machine words can add up. No ket is longer than 1, so no entry of a part exceeds 1.
        let components: Vec<usize> = (0..self.states[0].dimension()).collect();
        let part = |stretch: &[usize]| {
            let cut = |span: &Enclosure| span.select(&Vec::from_iter(0..span.order()), stretch);
            Enclosure::stacked(&Vec::from_iter(spans.iter().map(cut))).gram_of_rows()
        };
        let (zeros, one) = (
            Enclosure::zeros(self.owners.len(), bits),
            Interval::new(1, bits),
        );
        keeps_good_bits(
            components
                .chunks(LONGEST)
                .fold(zeros, |sum, stretch| sum.plus(&one, &part(stretch))),
        )
    }

    /// The inner product of two kets as they are written, in closed form.
    pub fn exact(&self, i: usize, j: usize, work: &mut u64) -> Option<Exact> {
        let find = |ket: usize| {
            let owner = self.owners[ket];
            (
                &self.states[owner],
                ket - self.owners.partition_point(|&x| x < owner),
            )
        };
        let (state, own) = find(i);
        state.exact_inner(own, find(j), work)
    }
}
