//! Noisy codewords and Gaussian states, against closed forms and against states that are built from operators.

use crate::support::*;
use modecert::{Array, Question};
use modecert_linalg::decompose::{eigen, eigenvalues};
use nalgebra::DMatrix;
use num_complex::Complex64;
use serde_json::{Value, json};

type Operator = DMatrix<Complex64>;

const BPSK: &str = "coherent:bpsk.csv --task min-error";
/// The levels on which operators are built.
const LEVELS: usize = 70;

fn desk() -> Folder {
    let folder = Folder::new();
    folder
        .write("bpsk.csv", "1\n-1\n")
        .write("qpsk.csv", "1\ni\n-1\n-i\n")
        .write("ook.csv", "0\n1.5\n");
    folder
}

fn gaussian(hbar: f64, order: &str, states: &[(&[f64], Value)]) -> String {
    let states: Vec<Value> = states
        .iter()
        .map(|(mean, cov)| json!({ "mean": mean, "cov": cov }))
        .collect();
    json!({ "hbar": hbar, "order": order, "states": states }).to_string()
}

fn lowering() -> Operator {
    Operator::from_fn(LEVELS, LEVELS, |m, n| {
        if n == m + 1 { (n as f64).sqrt() } else { 0.0 }.into()
    })
}

/// exp(G − G†).
fn unitary(generator: &Operator) -> Operator {
    let found = eigen(&((generator - generator.adjoint()) * Complex64::i())).unwrap();
    let phases = Operator::from_diagonal(&found.eigenvalues.map(|angle| Complex64::cis(-angle)));
    &found.eigenvectors * phases * found.eigenvectors.adjoint()
}

/// D(α) S(ξ) of a thermal state, under phase noise.
fn built(alpha: Complex64, xi: Complex64, thermal: f64, sigma: f64) -> Operator {
    let raising = lowering().adjoint();
    let turn = unitary(&(&raising * alpha)) * unitary(&(&raising * &raising * (-xi / 2.0)));
    let weight = |m: usize, n: usize| {
        f64::from(m == n) * (thermal / (1.0 + thermal)).powi(n as i32) / (1.0 + thermal)
    };
    let state =
        &turn * Operator::from_fn(LEVELS, LEVELS, |m, n| weight(m, n).into()) * turn.adjoint();
    state.map_with_location(|m, n, z| z * (-(sigma * m.abs_diff(n) as f64).powi(2) / 2.0).exp())
}

fn helstrom_of(first: &Operator, second: &Operator) -> f64 {
    0.5 + eigenvalues(&(first - second))
        .unwrap()
        .iter()
        .map(|value| value.abs())
        .sum::<f64>()
        / 4.0
}

/// The covariance of S(ξ) of a thermal state, where the vacuum has I.
fn squeezed(xi: Complex64, thermal: f64) -> Value {
    let (r, angle) = xi.to_polar();
    let [c, s] = [(2.0 * r).cosh(), (2.0 * r).sinh()].map(|x| x * (1.0 + 2.0 * thermal));
    json!([
        [c - s * angle.cos(), -s * angle.sin()],
        [-s * angle.sin(), c + s * angle.cos()]
    ])
}

#[test]
fn noisy_codewords_are_displaced_thermal_states() {
    for (flags, amplitude, thermal, sigma) in [
        ("--thermal 0.1", 1.0, 0.1, 0.0),
        ("--phase-noise 0.5", 1.0, 0.0, 0.5),
        (
            "--thermal 0.3 --phase-noise 0.2 --transmittance 0.36",
            0.6,
            0.3,
            0.2,
        ),
    ] {
        let (run, certificate) = desk().certify(&format!("{BPSK} {flags}"));
        let [plus, minus] =
            [amplitude, -amplitude].map(|alpha| built(alpha.into(), 0.0.into(), thermal, sigma));
        assert_proves(&run.json(), helstrom_of(&plus, &minus));
        assert_eq!(certificate["format"]["version"], 3);
        let photons = &run.json()["mean_photons"][1];
        assert_eq!(photons["sent"], 1.0);
        assert!(
            (photons["arriving"].as_f64().unwrap() - amplitude * amplitude - thermal).abs() < 1e-12
        );
    }
}

#[test]
fn squeezed_states_are_those_of_their_operators() {
    let states = [
        (
            Complex64::new(0.3, -0.6),
            Complex64::from_polar(0.35, 0.8),
            0.05,
        ),
        (
            Complex64::new(-0.2, 0.1),
            Complex64::from_polar(0.2, -2.0),
            0.0,
        ),
    ];
    let means = states.map(|(alpha, ..)| [2.0 * alpha.re, 2.0 * alpha.im]);
    let moments = [0, 1].map(|x| (&means[x][..], squeezed(states[x].1, states[x].2)));
    let folder = Folder::new();
    folder.write("s.json", gaussian(2.0, "xpxp", &moments));
    let (run, _) = folder.certify("gaussian:s.json --task min-error --phase-noise 0.3");
    let [first, second] = states.map(|(alpha, xi, thermal)| built(alpha, xi, thermal, 0.3));
    assert_proves(&run.json(), helstrom_of(&first, &second));
}

#[test]
fn closed_forms_hold_in_every_convention() {
    // The vacuum against a two-mode squeezed vacuum with cosh 2r = 13/12. Their overlap is 1/cosh r = √(24/25).
    let entangled = |unit: &str, order: &str| {
        let [c, s, minus] = ["13/12", "5/12", "-5/12"].map(|entry| format!("{entry}*{unit}"));
        let cov = match order {
            "xpxp" => json!([
                [c, 0, s, 0],
                [0, c, 0, minus],
                [s, 0, c, 0],
                [0, minus, 0, c]
            ]),
            _ => json!([
                [c, s, 0, 0],
                [s, c, 0, 0],
                [0, 0, c, minus],
                [0, 0, minus, c]
            ]),
        };
        let vacuum = json!([
            [unit, 0, 0, 0],
            [0, unit, 0, 0],
            [0, 0, unit, 0],
            [0, 0, 0, unit]
        ]);
        [(&[0.0; 4][..], vacuum), (&[0.0; 4][..], cov)]
    };
    let folder = Folder::new();
    for (hbar, unit, order) in [
        (2.0, "1", "xpxp"),
        (1.0, "1/2", "xxpp"),
        (0.5, "1/4", "xpxp"),
    ] {
        folder.write("e.json", gaussian(hbar, order, &entangled(unit, order)));
        let result = folder.bound("gaussian:e.json --task min-error --digits 6");
        let (lower, upper) = ends(&result);
        assert!(lower <= 0.6 && 0.6 <= upper && upper - lower <= 1e-6);
        assert_eq!(result["notes"], json!([]));
        assert!(result["read"][0].as_str().unwrap().ends_with(order));
        assert_eq!(
            result["fock_basis"].as_array().unwrap()[..4],
            [[0, 0], [1, 0], [0, 1], [2, 0]].map(|m| json!(m))
        );
    }

    // Means of ±1 at ħ = 1 are the amplitudes ±√½.
    let state = |x| format!("[[states]]\nmean = [{x}, 0]\ncov = [[0.5, 0], [0, 0.5]]\n");
    folder.write("c.toml", format!("hbar = 1\n{}{}", state(1), state(-1)));
    assert_proves(
        &folder.bound("gaussian:c.toml --task min-error"),
        helstrom((-1.0f64).exp()),
    );

    // The vacuum against one thermal photon: guess the vacuum exactly if nothing is counted.
    let (means, covs) = (
        Array::new(&[2, 2], [0; 4]),
        Array::new(&[2, 2, 2], [1, 0, 0, 1, 3, 0, 0, 3]),
    );
    let bound = Question::gaussian(&means, &covs, "2", None)
        .unwrap()
        .task("min-error")
        .unwrap()
        .bound()
        .unwrap();
    assert!(bound.verified().interval().contains(&0.75) && bound.why_wide().is_none());
    assert_eq!(bound.verified().mean_photons(), [0.0, 1.0]);
}

/// Under full dephasing, on-off keying is photon counting, for which every task has a closed form.
#[test]
fn every_task_with_no_forbidden_pair_is_proved() {
    let (folder, dark) = (desk(), (-2.25f64).exp());
    folder.write("r.csv", "1,0\n0,1/2\n");
    for (task, value) in [
        ("min-error", 1.0 - dark / 2.0),
        ("exclude", 1.0 - dark / 2.0),
        ("min-error --priors 0.9,0.1", 1.0 - dark / 10.0),
        ("rewards:r.csv", 0.5 + (1.0 - dark) / 4.0),
        ("min-error --false-alarm 0.25", 1.0 - 0.75 * dark),
        ("min-error --inconclusive 0.6", 0.4),
        (
            "min-error --max-error 0.01",
            (1.0 - dark) / 2.0 + 0.01 / dark,
        ),
    ] {
        let (run, _) = folder.certify(&format!("coherent:ook.csv --phase-noise 100 --task {task}"));
        assert_proves(&run.json(), value);
    }
    let [even, odd] = [Complex64::ONE, Complex64::I].map(|alpha| {
        (built(alpha, 0.0.into(), 0.1, 0.0) + built(-alpha, 0.0.into(), 0.1, 0.0)).scale(0.5)
    });
    let labelled =
        folder.bound("coherent:qpsk.csv --task min-error --labels 0,1,0,1 --thermal 0.1");
    assert_proves(&labelled, helstrom_of(&even, &odd));
}

#[test]
fn small_limits_and_many_digits_are_reached() {
    let folder = desk();
    let dark = (-2.25f64).exp();
    assert_proves(
        &folder.bound("coherent:ook.csv --task min-error --phase-noise 100 --false-alarm 1e-7"),
        1.0 - (1.0 - 1e-7) * dark,
    );
    let fine = folder.bound(&format!("{BPSK} --thermal 0.01 --digits 25"));
    assert_meet(&fine, &folder.bound(&format!("{BPSK} --thermal 0.01")));
    // Here some answers are never given at the prices that are tried first.
    folder.bound("coherent:qpsk.csv --task min-error --thermal 0.01 --priors 0.97,0.01,0.01,0.01 --max-error 0.01 --digits 6");
}

#[test]
fn with_no_noise_codewords_keep_their_own_rules() {
    let folder = desk();
    let (_, silent) =
        folder.certify("coherent:qpsk.csv --task unambiguous --thermal 0 --phase-noise 0");
    assert_eq!(
        silent,
        folder.certify("coherent:qpsk.csv --task unambiguous").1
    );
    assert_eq!(silent["format"]["version"], 2);
}

#[test]
fn what_cannot_be_proved_is_refused_by_name() {
    let folder = desk();
    let file = |name: &str, cov: Value| {
        let size = cov.as_array().unwrap().len();
        folder.write(
            name,
            gaussian(
                2.0,
                "xpxp",
                &[(&vec![0.0; size], cov.clone()), (&vec![1.0; size], cov)],
            ),
        );
    };
    file("quiet.json", json!([[0.5, 0], [0, 0.5]]));
    file("silent.json", json!([[0.1, 0], [0, 0.1]]));
    file(
        "turned.json",
        json!([
            [4, 0, 0, 0],
            [0, 0.25, 0, 0],
            [0, 0, 0.25, 0],
            [0, 0, 0, 3.9]
        ]),
    );
    file(
        "swapped.json",
        json!([[4, 0, 0, 0], [0, 4, 0, 0], [0, 0, 0.25, 0], [0, 0, 0, 0.25]]),
    );
    file("skew.json", json!([[2, 0.5], [0, 2]]));
    file("complex.json", json!([[2, "i"], ["i", 2]]));
    folder
        .write(
            "nameless.json",
            folder.read("quiet.json").replace("\"hbar\":2.0,", ""),
        )
        .write(
            "unordered.json",
            folder
                .read("swapped.json")
                .replace("\"order\":\"xpxp\",", ""),
        )
        .write(
            "typo.json",
            folder.read("quiet.json").replace("\"cov\"", "\"covs\""),
        );
    for (arguments, words) in [
        (
            "coherent:bpsk.csv --task unambiguous --thermal 0.1",
            "--max-error",
        ),
        (
            "coherent:bpsk.csv --task min-error --false-alarm 0 --phase-noise 0.1",
            "no answer can be forbidden",
        ),
        (
            "coherent:bpsk.csv --task min-error --thermal -1",
            "thermal must not be negative",
        ),
        (
            "coherent:bpsk.csv --task min-error --thermal 1 --nbar 1",
            "take no nbar",
        ),
        (
            "psk:2 --scenario channel --nbar 1 --task min-error --phase-noise 1",
            "phase-noise is supported only for",
        ),
        ("gaussian:bpsk.csv", "JSON or TOML"),
        ("gaussian:quiet.json", "would keep it with hbar = 1,"),
        ("gaussian:silent.json", "No usual hbar"),
        (
            "gaussian:turned.json",
            "state 1: the covariance breaks the uncertainty relation",
        ),
        (
            "gaussian:swapped.json",
            "and the order xxpp; was that meant?",
        ),
        ("gaussian:skew.json", "must be symmetric"),
        (
            "gaussian:complex.json",
            "cov, row 1, entry 2: quadratures are real",
        ),
        ("gaussian:nameless.json", "hbar is missing"),
        ("gaussian:unordered.json", "the order is missing"),
        ("gaussian:typo.json", "unknown field `covs`"),
    ] {
        folder
            .run(&format!("bound {arguments}"))
            .exits(2)
            .says(words);
    }
}

#[test]
fn a_pure_state_is_raised_to_the_uncertainty_relation_with_a_note() {
    let folder = Folder::new();
    for (small, large, added) in [("exp(-1)", "exp(1)", "1e-40"), ("0.3678", "2.7183", "1e-4")] {
        let cov = json!([[small, 0], [0, large]]);
        folder.write(
            "s.json",
            gaussian(
                2.0,
                "xpxp",
                &[(&[1.0, 0.0], cov.clone()), (&[-1.0, 0.0], cov)],
            ),
        );
        let (run, _) = folder.certify("gaussian:s.json --task min-error");
        let (lower, _) = ends(&run.json());
        assert!(
            (lower - helstrom((-1f64.exp() / 2.0).exp())).abs()
                < 1e-9 + added.parse::<f64>().unwrap()
        );
        run.says(&format!("states 1 and 2 were at the edge of the uncertainty relation, as pure states are, and at most {added} of"));
    }
}

#[test]
fn light_that_passes_the_largest_block_gets_a_wide_interval() {
    let folder = Folder::new();
    let row = |x: &str| format!("{x}{}\n", ",0".repeat(11));
    folder
        .write("long.csv", row("0.2") + &row("-0.2"))
        .write("short.csv", "0.2\n-0.2\n")
        .write("bright.csv", "100\n101\n");
    let wide = folder
        .run("bound coherent:long.csv --task min-error --thermal 1e-3 --json")
        .exits(3);
    let wide = wide.says("at most 3 photons in all modes").json();
    assert_meet(
        &wide,
        &folder.bound("coherent:short.csv --task min-error --thermal 1e-3"),
    );
    assert!(ends(&wide).1 - ends(&wide).0 < 0.01);
    folder
        .run("bound coherent:bright.csv --task min-error --thermal 0.1")
        .exits(3)
        .says("subtract their mean");
}

#[test]
fn the_measurement_in_the_fock_basis_earns_the_lower_bound() {
    let folder = desk();
    let question =
        Question::about(&format!("coherent:{}", folder.path("qpsk.csv").display())).unwrap();
    let bound = question
        .task("min-error")
        .unwrap()
        .thermal("0.1")
        .unwrap()
        .bound()
        .unwrap();
    let earned = |(x, operator): (u32, &Vec<Vec<Complex64>>)| {
        let state = built(Complex64::I.powu(x), 0.0.into(), 0.1, 0.0);
        let entries = operator
            .iter()
            .enumerate()
            .flat_map(|(m, row)| row.iter().enumerate().map(move |(n, z)| (m, n, z)));
        entries
            .map(|(m, n, z)| (z * state[(n, m)]).re / 4.0)
            .sum::<f64>()
    };
    let earned: f64 = (0..)
        .zip(&bound.receiver().measurement().unwrap())
        .map(earned)
        .sum();
    assert!((earned - bound.verified().interval().start()).abs() < 1e-9);
    folder
        .run(&format!("bound {BPSK} --thermal 0.1 --measurement m.npy"))
        .exits(0);
}

#[test]
fn the_band_of_a_sweep_holds_between_its_points() {
    let folder = desk();
    let question =
        Question::about(&format!("coherent:{}", folder.path("bpsk.csv").display())).unwrap();
    let question = question.task("min-error").unwrap();
    for name in ["thermal", "phase-noise"] {
        let sweep = question
            .sweep(name.parse().unwrap(), "0,0.4", &modecert::Progress::new())
            .unwrap();
        let inner = question
            .clone()
            .set(name, "0.2")
            .unwrap()
            .bound()
            .unwrap()
            .verified()
            .interval();
        let (lower, upper) = sweep.band();
        assert!(!lower.is_empty() && lower.iter().all(|(_, y)| y < inner.start()));
        assert!(upper.iter().all(|(_, y)| y > inner.end()));
    }
    folder
        .run(&format!(
            "sweep {BPSK} --thermal 0.1 --phase-noise 0:1:lin:3 --plot p.svg --failure"
        ))
        .exits(0)
        .says("phase_noise,lower");
}

#[test]
fn claims_files_take_the_noises() {
    let folder = desk();
    let problem =
        |noise| format!("{{ modes = \"coherent:bpsk.csv\", task = \"min-error\", {noise} }}");
    let claim = format!(
        "[[claim]]\nlabel = \"noise\"\nproblem = {}\nabove = {}\n",
        problem("thermal = 0.1"),
        problem("thermal = 0.1, phase_noise = 0.1")
    );
    folder
        .write("c.toml", claim)
        .run("audit c.toml --no-evidence")
        .exits(0)
        .says("proved");
}

#[test]
fn the_report_names_the_noises_the_convention_and_the_energies() {
    let folder = Folder::new();
    let states = [
        (&[1.0, 0.0][..], json!([[0.125, 0], [0, 2]])),
        (&[0.0, 0.0][..], json!([[0.6, 0], [0, 0.6]])),
    ];
    folder.write("s.json", gaussian(1.0, "xpxp", &states));
    let flags = "--task min-error --transmittance 0.5 --thermal 0.1 --phase-noise 0.2 --digits 5";
    let run = folder
        .run(&format!("bound gaussian:s.json {flags} -o c.json"))
        .exits(0);
    insta::assert_snapshot!(stable(&run.out));
    folder.typeset(&folder.run("show c.json --latex").exits(0).out);
}
