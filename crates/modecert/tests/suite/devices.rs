//! Devices whose modes the probe chooses, against closed forms and against the problems that they reduce to.

use crate::support::*;
use modecert::{Array, Family, Question};
use nalgebra::DMatrix;
use num_complex::Complex64;
use std::f64::consts::FRAC_PI_4;

type Transfer = DMatrix<Complex64>;

const PAULIS: &str = "1 0\n0 1\n\n0 1\n1 0\n\n0 -i\ni 0\n\n1 0\n0 -1\n";
const BIT: &str = "devices:problems/rotators.txt --labels 0,1,0,1";

fn desk() -> Folder {
    let folder = Folder::new();
    folder
        .copy("certificates/problems", "problems")
        .write("paulis.txt", PAULIS);
    folder
}

fn rotator(angle: f64) -> Transfer {
    Transfer::from_row_slice(
        2,
        2,
        &[angle.cos(), -angle.sin(), angle.sin(), angle.cos()].map(Into::into),
    )
}

/// An isometry with no symmetry.
fn scrambler(outputs: usize, inputs: usize, seed: f64) -> Transfer {
    let entry = |i: usize, j: usize| {
        Complex64::from_polar(
            1.0 + (seed * (i + 2 * j) as f64).sin() / 2.0,
            seed * (1 + i * j + j) as f64 + (i * i) as f64,
        )
    };
    Transfer::from_fn(outputs, inputs, entry).qr().q()
}

fn interval(devices: &[Transfer], task: &str, nbar: &str) -> (f64, f64) {
    let (outputs, inputs) = devices[0].shape();
    let entries = devices
        .iter()
        .flat_map(|device| device.transpose().as_slice().to_vec());
    let question = Question::of(
        Family::Devices,
        &Array::new(&[devices.len(), outputs, inputs], entries),
    )
    .unwrap();
    let bound = question
        .task(task)
        .unwrap()
        .nbar(nbar)
        .unwrap()
        .digits(7)
        .unwrap()
        .bound()
        .unwrap();
    let (lower, upper) = bound.verified().interval().into_inner();
    assert!(upper - lower <= 1e-7, "[{lower}, {upper}]");
    (lower, upper)
}

#[track_caller]
fn assert_holds((lower, upper): (f64, f64), value: f64) {
    assert!(
        lower - 1e-12 <= value && value <= upper + 1e-12,
        "{value} against [{lower}, {upper}]"
    );
}

#[test]
fn one_photon_codes_densely() {
    for (flags, value) in [
        ("--task min-error --nbar 1", 1.0),
        ("--task unambiguous --nbar 0.4", 0.4),
        ("--task min-error --inconclusive 0.25 --nbar 2", 0.75),
        ("--task min-error --nbar 0", 0.25),
    ] {
        let (run, certificate) = desk().certify(&format!("devices:paulis.txt {flags}"));
        assert_proves(&run.json(), value);
        assert_eq!(certificate["format"]["version"], 3);
    }
}

#[test]
fn two_devices_are_their_relative_eigenphases() {
    // With the phases ±θ, the probe spends its energy on the photon number that lowers the overlap fastest.
    let fastest = (1..20)
        .map(|n| (1.0 - (f64::from(n) * FRAC_PI_4).cos()) / f64::from(n))
        .fold(0.0, f64::max);
    let pair = [rotator(0.3), rotator(0.3 + FRAC_PI_4)];
    assert_holds(interval(&pair, "unambiguous", "0.5"), 0.5 * fastest);
    assert_holds(
        interval(&pair, "min-error", "0.5"),
        helstrom(1.0 - 0.5 * fastest),
    );

    // With the phases 0, 0 and θ, two modes are of no use.
    let (basis, phases) = (scrambler(3, 3, 0.7), [0.0, 0.0, 0.9].map(Complex64::cis));
    let pair = [
        basis.clone(),
        Transfer::from_diagonal(&phases.to_vec().into()) * basis,
    ];
    let one_mode = ends(&bound(
        "phases:0,0.9 --scenario channel --task min-error --nbar 0.7",
    ));
    assert_holds(interval(&pair, "min-error", "0.7"), one_mode.0);
}

#[test]
fn a_change_of_basis_that_all_devices_share_changes_nothing() {
    let devices = [0.4, 1.1, 2.3].map(|seed| scrambler(3, 2, seed));
    let changed = devices
        .each_ref()
        .map(|device| scrambler(5, 3, 0.9) * device * scrambler(2, 2, 1.7));
    for task in ["min-error", "unambiguous", "exclude"] {
        let [first, second] = [&devices, &changed].map(|devices| interval(devices, task, "0.05"));
        assert!(
            first.0 <= second.1 + 1e-12 && second.0 <= first.1 + 1e-12,
            "{task}"
        );
    }
}

#[test]
fn a_probe_that_chooses_beats_every_fixed_mode_in_every_task() {
    let folder = desk();
    for task in [
        "min-error",
        "unambiguous",
        "exclude",
        "min-error --max-error 0.02",
        "min-error --inconclusive 0.4",
        "min-error --false-alarm 0.05",
    ] {
        let flags = format!("--task {task} --nbar 0.4 --scenario channel --digits 7");
        let (lower, upper) = ends(&folder.certify(&format!("{BIT} {flags}")).0.json());
        assert!(upper - lower <= 1e-7, "{task}");
        for modes in ["fourier:2", "phases:0,pi/2,pi/4,-pi/4"] {
            assert!(
                ends(&bound(&format!("{modes} --labels 0,1,0,1 {flags}"))).0 <= upper,
                "{task}, {modes}"
            );
        }
    }
}

#[test]
fn one_input_mode_gives_the_certificate_of_its_vectors() {
    let folder = Folder::new();
    folder
        .write("columns.txt", "1\n0\n\n0.6\n0.8i\n")
        .write("rows.txt", "1 0\n0.6 0.8i\n");
    let [devices, vectors] = ["devices:columns.txt", "vectors:rows.txt"].map(|modes| {
        folder
            .certify(&format!(
                "{modes} --scenario channel --task min-error --nbar 0.5"
            ))
            .1
    });
    assert_eq!(devices, vectors);
}

#[test]
fn the_report_gives_the_probe() {
    let folder = desk();
    let result = folder.bound("devices:paulis.txt --task unambiguous --nbar 0.4");
    let states = result["probe"].as_array().unwrap();
    let used = states
        .iter()
        .filter(|state| state["weight"].as_f64().unwrap() > 1e-6);
    let used = Vec::from_iter(used.map(|state| {
        format!(
            "{} {:.4}",
            state["photons"],
            state["weight"].as_f64().unwrap()
        )
    }));
    assert_eq!(used, ["0 0.6000", "1 0.2000", "1 0.2000"]);
    assert_eq!(states[1]["fock_basis"], serde_json::json!([[1, 0], [0, 1]]));
    assert!((result["chances"][2][2].as_f64().unwrap() - 0.4).abs() < 1e-8);

    let run = folder.run("bound devices:problems/rotators.txt --labels 0,1,0,1 --task min-error --nbar 0.4 --digits 7").exits(0);
    run.says("any state of the input modes and a lossless idler, used once")
        .says("Read 4 devices with 2 input modes as columns")
        .says("1.0000|0,0⟩");
}

#[test]
fn rounding_is_taken_with_a_note_and_a_loss_is_refused() {
    let folder = Folder::new();
    let run = |second: &str| {
        folder.write("d.txt", format!("1 0\n0 1\n\n{second}"));
        folder.run("bound devices:d.txt --task min-error --nbar 0.1")
    };
    run("0.7071 -0.7071\n0.7071 0.7071")
        .exits(0)
        .says("device 2 was lossless only up to rounding");
    assert_eq!(
        run("sqrt(1/2) -sqrt(1/2)\nsqrt(1/2) sqrt(1/2)")
            .exits(0)
            .err,
        ""
    );
    run("1 0\n0 0.1")
        .exits(2)
        .says("device 2: column 2 keeps the share 0.010000 of the power");
    run("1 0\n0 0.999").exits(2).says("must be lossless");
    run("1 0.6\n0 0.8")
        .exits(2)
        .says("columns 1 and 2 overlap by 6.0e-1");
    run("1 0\n0 1\n0 0").exits(2).says("matrix 2 is 3×2");
}

#[test]
fn devices_that_differ_by_rounding_alone_are_one() {
    let folder = Folder::new();
    let turned = [1.0, 1e-16 / 3.0, -1e-16 / 3.0, 1.0];
    folder.write(
        "d.npy",
        npy(
            "(3, 2, 2)",
            [[1.0, 0.0, 0.0, 1.0], turned, [0.0, -1.0, 1.0, 0.0]].as_flattened(),
        ),
    );
    let (run, _) = folder.certify("devices:d.npy --labels a,a,b --task unambiguous --nbar 1");
    assert_proves(
        &run.says("device 2 was equal to an earlier one up to rounding")
            .json(),
        1.0,
    );
}

#[test]
fn what_has_no_rule_is_refused_with_a_way_out() {
    let folder = desk();
    folder
        .write("wide.npy", npy("(2, 2, 4)", &[0.5; 16]))
        .write("one.txt", "1 0\n0 1\n")
        .write("unequal.txt", "1 0\n0 1\n\n1 0\n0 0\n0 1\n");
    for (problem, words) in [
        (
            "paulis.txt --scenario source --nbar 1",
            "more photons can tell less of them. Use the channel scenario",
        ),
        ("paulis.txt --probe fock:2", "devices take no fixed probe"),
        ("paulis.txt --probe coherent --nbar 1", "as vectors:FILE"),
        (
            "paulis.txt --nbar 1 --transmittance 0.5",
            "Give the energy that arrives as nbar",
        ),
        (
            "paulis.txt --nbar 1 --mode-transmittance 1,1,1,1",
            "take no mode-transmittance",
        ),
        (
            "paulis.txt --nbar 1 --reference-nbar 1",
            "not supported with a weak reference",
        ),
        (
            "paulis.txt --nbar 1 --thermal 0.1",
            "thermal is supported only for",
        ),
        ("paulis.txt --nbar 1 --columns", "--columns is for"),
        ("wide.npy --nbar 1", "if the last axis counts the devices"),
        ("one.txt --nbar 1", "but this is one table"),
        ("unequal.txt --nbar 1", "is 2×2; all devices must share"),
    ] {
        folder
            .run(&format!("bound devices:{problem} --task min-error"))
            .exits(2)
            .says(words);
    }
}

#[test]
fn sweep_energy_and_audit_take_devices() {
    let folder = desk();
    let sweep = folder
        .run("sweep devices:paulis.txt --task unambiguous --nbar 0,0.3,2 --json --plot band.svg")
        .exits(0)
        .json();
    for (point, value) in sweep["points"]
        .as_array()
        .unwrap()
        .iter()
        .zip([0.0, 0.3, 1.0])
    {
        assert_proves(point, value);
    }
    let energy = ends(
        &folder
            .run("energy devices:paulis.txt --task unambiguous --target 0.7 --json")
            .exits(0)
            .json(),
    );
    assert!(energy.0 <= 0.7 && 0.7 <= energy.1 && energy.1 - energy.0 <= 1e-6);
    let claim = |value| {
        format!(
            "[problems.dense]\nmodes = 'devices:paulis.txt'\ntask = 'unambiguous'\nnbar = 0.4\n[[claim]]\nlabel = 'dense'\nproblem = 'dense'\nequals = {value}\n"
        )
    };
    folder
        .write("true.toml", claim("0.400"))
        .write("false.toml", claim("0.300"));
    folder.run("audit true.toml").exits(0);
    folder.run("audit false.toml").exits(1);
}

#[test]
fn too_many_photons_leave_a_wide_interval_and_its_reason() {
    // In eight modes a proof reaches four photons, and these two devices need twelve.
    let matrix = |first: &str| {
        Vec::from_iter((0..8).map(|i| {
            Vec::from_iter((0..8).map(|j| {
                if i != j {
                    "0"
                } else if i == 0 {
                    first
                } else {
                    "1"
                }
            }))
            .join(" ")
        }))
        .join("\n")
    };
    let folder = Folder::new();
    folder.write(
        "d.txt",
        format!("{}\n\n{}", matrix("1"), matrix("exp(0.2i)")),
    );
    let run = folder
        .run("bound devices:d.txt --task min-error --nbar 0.1 --digits 4 --json")
        .exits(3);
    let (wide, truth) = (
        ends(&run.json()),
        ends(&bound(
            "phases:0,0.2 --scenario channel --task min-error --nbar 0.1",
        )),
    );
    assert!(
        0.53 < wide.0 && wide.0 <= truth.1 && truth.0 <= wide.1 && wide.1 < 0.8,
        "{wide:?}"
    );
    run.says("would have to test more photons");
}
