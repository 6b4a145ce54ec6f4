//! Finds the modes that are identical, which the solver then treats as one.

use crate::Error;
use modecert_model::{Gaussian, Interval, Likeness, Matrix, Problem, limits};
use rug::Rational;

/// Only an overlap this near 1 is worth the exact test for identical modes. An enclosure errs by far less.
const SUSPECT_DISTANCE: f64 = 1e-12;

/// The modes of a problem, with identical ones together.
#[derive(Clone, Debug)]
pub struct Groups {
    /// The modes in each group.
    pub members: Vec<Vec<usize>>,
    /// What each group is worth.
    pub priors: Vec<Rational>,
}

impl Groups {
    /// The groups, and K on the first mode of each with `bits` fractional bits.
    pub fn find(problem: &Problem, up_to_phase: bool, bits: u32) -> Result<(Self, Matrix), Error> {
        let modes = &problem.statement().modes;
        let count = problem.count().to_usize().unwrap_or(usize::MAX);
        // Phases of one mode are a single group however many they are, and need no enclosure to show it.
        let single = up_to_phase && is_one_mode(problem);
        if !single {
            limits::at_most(
                "without a symmetry to use, the number of modes",
                count,
                limits::MODES,
            )?;
        }
        let k = modes.enclose(
            &(0..if single { 1 } else { count }).collect::<Vec<_>>(),
            bits,
        )?;
        let nearly = Interval::new(1.0 - SUSPECT_DISTANCE, bits).units(bits).0;
        let suspect = |z: &Gaussian| {
            if up_to_phase {
                z.modulus() > nearly
            } else {
                z.re > nearly
            }
        };
        let mut members: Vec<Vec<usize>> = Vec::new();
        for j in 0..count {
            let same = |first: usize| {
                single
                    || (suspect(&k.centre[(first, j)])
                        && modes.coincide(first, j, Likeness::for_receiver(up_to_phase), &mut 0)
                        && modes.rows_agree(first, j, &mut 0))
            };
            match members.iter_mut().find(|group| same(group[0])) {
                Some(group) => group.push(j),
                None => members.push(vec![j]),
            }
        }
        let k = Matrix::hermitian(members.len(), bits, |i, j| {
            k.centre[(members[i][0], members[j][0])].clone()
        });
        Ok((
            Self {
                priors: members.iter().map(|group| problem.prior(group)).collect(),
                members,
            },
            k,
        ))
    }
}

/// Whether the modes differ only in phase, in a way that holds even if K is only assumed valid.
pub fn is_one_mode(problem: &Problem) -> bool {
    let (modes, count) = (
        &problem.statement().modes,
        problem.count().to_usize().unwrap_or(0),
    );
    problem.is_one_mode(&mut 0) && (1..count).all(|j| modes.rows_agree(0, j, &mut 0))
}
