//! Finds the modes that are identical, which the solver then treats as one.

use crate::Error;
use modecert_model::{Gaussian, Interval, Likeness, Matrix, Problem, limits};

/// Only an overlap this near 1 is worth the exact test for identical modes. An enclosure errs by far less.
const SUSPECT_DISTANCE: f64 = 1e-12;

/// The modes in each group, and K on the first mode of each with `bits` fractional bits.
pub fn find(
    problem: &Problem,
    likeness: Likeness,
    bits: u32,
) -> Result<(Vec<Vec<usize>>, Matrix), Error> {
    let modes = &problem.statement().modes;
    let count = problem.count().to_usize().unwrap_or(usize::MAX);
    // Phases of one mode are a single group however many they are, and need no enclosure to show it.
    if likeness == Likeness::UpToPhase && is_one_mode(problem) {
        return Ok((
            vec![(0..count).collect()],
            modes.enclose(&[0], bits)?.centre,
        ));
    }
    limits::at_most(
        "without a symmetry to use, the number of modes",
        count,
        limits::MODES,
    )?;
    let k = modes.enclose(&(0..count).collect::<Vec<_>>(), bits)?.centre;
    let nearly = Interval::new(1.0 - SUSPECT_DISTANCE, bits).units(bits).0;
    let is_suspect = |z: &Gaussian| match likeness {
        Likeness::UpToPhase => z.modulus() > nearly,
        Likeness::Identical => z.re > nearly,
    };
    let mut members: Vec<Vec<usize>> = Vec::new();
    for j in 0..count {
        let is_same = |first: usize| {
            is_suspect(&k[(first, j)])
                && problem
                    .setting()
                    .transmittances()
                    .is_none_or(|etas| etas[first] == etas[j])
                && modes.coincide(first, j, likeness, &mut 0)
                && modes.rows_agree(first, j, &mut 0)
        };
        match members.iter_mut().find(|group| is_same(group[0])) {
            Some(group) => group.push(j),
            None => members.push(vec![j]),
        }
    }
    let chosen: Vec<usize> = members.iter().map(|group| group[0]).collect();
    Ok((members, k.select(&chosen, &chosen)))
}

/// Whether the modes differ only in phase, in a way that holds even if K is only assumed valid.
pub fn is_one_mode(problem: &Problem) -> bool {
    let (modes, count) = (
        &problem.statement().modes,
        problem.count().to_usize().unwrap_or(0),
    );
    problem.is_one_mode(&mut 0) && (1..count).all(|j| modes.rows_agree(0, j, &mut 0))
}
