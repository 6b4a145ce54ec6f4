//! The program for a choice of photon numbers and sectors.

use super::Arrivals;
use crate::program::{Column, Program, Term};
use crate::space::Space;
use modecert_linalg::Real;
use modecert_linalg::stop::checkpoint;
use std::collections::BTreeMap;

/// What becomes of light that arrives in none of the sectors.
#[derive(Clone, Copy)]
pub enum Overflow {
    /// It earns nothing, as in a lower bound.
    Wasted,
    /// It earns the ceiling, as in an upper bound.
    Credited,
    /// It shares the last sector.
    Shared,
}

/// The program with a weight for each of the `columns`, which are photons in the signal and in the reference. Fixed
/// light is one column, whatever is given. Also gives the number of each sector, since those that stay empty are left out.
pub fn program<T: Real, S: Space<T>>(
    space: &S,
    arrivals: &Arrivals<T>,
    columns: impl IntoIterator<Item = [u64; 2]>,
    overflow: Overflow,
) -> (Program<T, S::Gram>, Vec<u64>) {
    let (case, numbers) = (arrivals.case, arrivals.sectors);
    let mut program = Program {
        grams: Vec::new(),
        columns: Vec::new(),
        limits: case.energy_limits().iter().map(T::exact).collect(),
        sectors: vec![Vec::new(); numbers.len()],
        budget: None,
        earlier: BTreeMap::new(),
    };
    let (mut places, ceiling) = (BTreeMap::new(), space.ceiling());
    let mut add_column = |costs, parts: Vec<super::Part<T>>| {
        checkpoint();
        let (column, mut bonus) = (program.columns.len(), T::zero());
        for (number, content, weight) in parts {
            let sector = match (numbers.binary_search(&number), overflow) {
                (Ok(sector), _) => sector,
                (Err(_), Overflow::Shared) => numbers.len() - 1,
                (Err(_), Overflow::Wasted) => continue,
                (Err(_), Overflow::Credited) => {
                    bonus += weight * content.ceiling(space, ceiling);
                    continue;
                }
            };
            let gram = *places.entry(content).or_insert_with_key(|content| {
                program.grams.push(content.gram(space));
                program.grams.len() - 1
            });
            program.sectors[sector].push(Term {
                column,
                weight,
                gram,
            });
        }
        program.columns.push(Column { costs, bonus });
    };
    if case.is_free() {
        columns
            .into_iter()
            .for_each(|costs| add_column(costs, arrivals.of(costs)));
    } else {
        add_column([0, 0], arrivals.of_fixed_light());
    }
    let numbered = numbers
        .iter()
        .copied()
        .zip(std::mem::take(&mut program.sectors));
    let reached;
    (reached, program.sectors) = numbered.filter(|(_, terms)| !terms.is_empty()).unzip();
    (program, reached)
}
