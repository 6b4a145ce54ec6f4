//! The sector formulas against density matrices built in a Fock space, with an explicit beam splitter.

use crate::support::*;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use std::collections::BTreeMap;

/// Photons in: two signal modes, their two modes of the environment, and an idler or reference.
type Occupation = [usize; 5];
type Ket = BTreeMap<Occupation, Complex64>;

const K: Complex64 = Complex64::new(-0.3, 0.5);
const MODES: &str = "two:-0.3+0.5i --priors 0.6,0.4 --task min-error";

/// m photons in mode j behind a beam splitter, beside r photons in the last mode.
fn fock(j: usize, m: usize, r: usize, eta: f64) -> Ket {
    let mode = if j == 0 {
        [1.0.into(), 0.0.into()]
    } else {
        [K, (1.0 - K.norm_sqr()).sqrt().into()]
    };
    let parts: [Complex64; 4] =
        std::array::from_fn(|a| mode[a % 2] * if a < 2 { eta } else { 1.0 - eta }.sqrt());
    (1..=m).fold(
        Ket::from([([0, 0, 0, 0, r], Complex64::ONE)]),
        |ket, step| {
            let mut raised = Ket::new();
            for (a, (mut state, amplitude)) in
                (0..4).flat_map(|a| ket.iter().map(move |(s, c)| (a, (*s, *c))))
            {
                state[a] += 1;
                *raised.entry(state).or_default() +=
                    amplitude * parts[a] * (state[a] as f64 / step as f64).sqrt();
            }
            raised
        },
    )
}

/// Helstrom's value for the probe Σ c |m⟩|r⟩. States that differ in `hidden` have no coherence for the receiver.
fn helstrom_value(
    probe: &[(usize, usize, Complex64)],
    eta: f64,
    hidden: impl Fn(&Occupation) -> [usize; 3],
) -> f64 {
    let kets = [0, 1].map(|j| {
        let terms = probe.iter().flat_map(|&(m, r, c)| {
            fock(j, m, r, eta)
                .into_iter()
                .map(move |(state, x)| (state, c * x))
        });
        terms.collect::<Ket>()
    });
    let seen = |state: &Occupation| [state[0], state[1], state[4]];
    let mut places = BTreeMap::new();
    for state in kets[1].keys() {
        let next = places.len();
        places.entry(seen(state)).or_insert(next);
    }
    let mut difference = DMatrix::<Complex64>::zeros(places.len(), places.len());
    for (ket, prior) in kets.iter().zip([0.6, -0.4]) {
        let mut branches = BTreeMap::new();
        for (state, amplitude) in ket {
            branches
                .entry(hidden(state))
                .or_insert_with(|| DVector::zeros(places.len()))[places[&seen(state)]] = *amplitude;
        }
        branches
            .values()
            .for_each(|branch| difference += (branch * branch.adjoint()).scale(prior));
    }
    (1.0 + difference.symmetric_eigenvalues().abs().sum()) / 2.0
}

fn environment(state: &Occupation) -> [usize; 3] {
    [state[2], state[3], 0]
}

#[test]
fn a_fixed_probe_behind_a_beam_splitter() {
    let solve = |rest: &str| {
        bound(&format!(
            "{MODES} --probe weights:0.2,0.4,0.3,0.1 --transmittance 0.6 {rest}"
        ))
    };
    let probe = |idler: usize| {
        [0.2, 0.4, 0.3, 0.1f64]
            .iter()
            .enumerate()
            .map(|(m, p)| (m, idler * m, p.sqrt().into()))
            .collect::<Vec<_>>()
    };
    assert_proves(
        &solve("--scenario channel --idler"),
        helstrom_value(&probe(1), 0.6, environment),
    );
    let dephased = helstrom_value(&probe(0), 0.6, |s| [s[2], s[3], s[0] + s[1]]);
    assert_proves(&solve("--scenario source"), dephased);
    let ((lower, upper), alone) = (
        ends(&solve("--scenario channel")),
        helstrom_value(&probe(0), 0.6, environment),
    );
    assert!(lower <= alone && alone < lower + 1e-9 && alone <= upper);
}

#[test]
fn the_heuristic_probe_earns_its_lower_bound() {
    let result = bound(&format!(
        "{MODES} --scenario channel --nbar 1 --transmittance 0.6 --max-photons 5"
    ));
    let part = |name: &str, m: usize| result["heuristic"][name][m].as_f64().unwrap();
    let probe: Vec<_> = (0..=5)
        .map(|m| {
            (
                m,
                0,
                Complex64::from_polar(part("weights", m).sqrt(), part("phases", m)),
            )
        })
        .collect();
    let (lower, value) = (ends(&result).0, helstrom_value(&probe, 0.6, environment));
    assert!(
        lower <= value + 1e-13 && value < lower + 1e-9,
        "{lower} {value}"
    );
}

#[test]
fn the_probe_with_a_weak_reference_earns_its_bound() {
    let result = bound(&format!(
        "{MODES} --scenario channel --nbar 0.4 --reference-nbar 0.2"
    ));
    let count = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
    let term = |w: &serde_json::Value| {
        (
            count(&w["photons"]),
            count(&w["reference"]),
            w["weight"].as_f64().unwrap().sqrt().into(),
        )
    };
    let probe: Vec<_> = result["weights"]
        .as_array()
        .unwrap()
        .iter()
        .map(term)
        .collect();
    assert_proves(
        &result,
        helstrom_value(&probe, 1.0, |s| [s[2], s[3], s[0] + s[1] + s[4]]),
    );
}
