//! The table of chances and the exported measurement, against the bounds that they must earn.

use crate::support::*;
use nalgebra::DMatrix;
use num_complex::Complex64;
use rayon::prelude::*;
use serde_json::Value;

fn chances(result: &Value) -> Vec<Vec<f64>> {
    let table: Vec<Vec<f64>> = serde_json::from_value(result["chances"].clone()).unwrap();
    for row in &table {
        assert_eq!(row.len(), result["answers"].as_array().unwrap().len());
        assert!(
            (row.iter().sum::<f64>() - 1.0).abs() < 1e-9 && row.iter().all(|&chance| chance >= 0.0),
            "{row:?}"
        );
    }
    table
}

/// Equal priors, so the mean chance of the answer that `right` names is what the receiver earns.
fn earned(table: &[Vec<f64>], right: impl Fn(usize) -> usize) -> f64 {
    table
        .iter()
        .enumerate()
        .map(|(x, row)| row[right(x)])
        .sum::<f64>()
        / table.len() as f64
}

#[test]
fn the_table_earns_the_lower_bound_under_every_rule() {
    let settings = [
        "--scenario channel --nbar 0.7",
        "--scenario channel --nbar 1e-6",
        "--scenario source --nbar 1.3",
        "--scenario source --nbar 1 --transmittance 0.5",
        "--scenario source --nbar 1 --probe coherent",
        "--scenario channel --nbar 1 --probe coherent",
        "--scenario channel --probe weights:0.3,0.4,0.2,0.1",
        "--scenario channel --nbar 0.4 --transmittance 0.7",
        "--scenario channel --nbar 0.4 --transmittance 0.7 --idler",
        "--scenario channel --nbar 0.5 --reference-nbar 0.2",
    ];
    settings.par_iter().for_each(|setting| {
        for modes in ["psk:3", "dps:2", "phases:0,0,2"] {
            for task in ["min-error", "unambiguous"] {
                let result = bound(&format!("{modes} {setting} --task {task} --digits 7"));
                let (value, lower) = (earned(&chances(&result), |x| x), ends(&result).0);
                assert!(
                    lower - 1e-10 <= value && value < lower + 1e-6,
                    "{modes} {setting} {task}: {value} against {lower}"
                );
            }
        }
        let result = bound(&format!(
            "fourier:2 --labels a,b,a,b {setting} --task min-error --max-error 0.01 --digits 7"
        ));
        let table = chances(&result);
        assert!(
            (earned(&table, |x| x % 2) - ends(&result).0).abs() < 1e-8,
            "{setting}"
        );
        assert!(earned(&table, |x| 1 - x % 2) <= 0.01 + 1e-12, "{setting}");
    });
}

#[test]
fn symmetric_states_have_the_same_table_by_eigenspace_as_by_entry() {
    for modes in ["psk:5", "dps:3"] {
        let problem =
            format!("{modes} --scenario channel --task min-error --probe coherent --nbar 1.5");
        let (fast, general) = (
            chances(&bound(&problem)),
            chances(&bound(&format!("{problem} --engine clarabel --digits 7"))),
        );
        assert!(
            fast.concat()
                .iter()
                .zip(general.concat())
                .all(|(a, b)| (a - b).abs() < 1e-4),
            "{modes}"
        );
    }
    assert!(bound("psk:101 --scenario channel --task min-error --nbar 1")["chances"].is_null());
}

/// The square matrices in a `.npy` file of complex doubles in C's order.
fn matrices(bytes: &[u8], order: usize) -> Vec<DMatrix<Complex64>> {
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    let header = str::from_utf8(&bytes[10..start]).unwrap();
    assert!(
        header.contains("'<c16'")
            && header.contains("False")
            && header.contains(&format!(", {order}, {order})"))
    );
    let parts: Vec<f64> = bytes[start..]
        .as_chunks()
        .0
        .iter()
        .map(|&part| f64::from_le_bytes(part))
        .collect();
    let entries: Vec<Complex64> = parts
        .chunks(2)
        .map(|z| Complex64::new(z[0], z[1]))
        .collect();
    entries
        .chunks(order * order)
        .map(|entries| DMatrix::from_row_slice(order, order, entries))
        .collect()
}

#[test]
fn the_exported_measurement_earns_the_lower_bound() {
    let bytes = std::fs::read(root().join("tests/states/rank2.npy")).unwrap();
    let (states, folder) = (matrices(&bytes, 5), Folder::new());
    folder.write("rho.npy", bytes);
    for (task, answers, most_error) in [
        ("min-error", 3, 1.0),
        ("unambiguous", 4, 1e-15),
        ("min-error --max-error 0.01", 4, 0.01),
    ] {
        let result = folder.bound(&format!("states:rho.npy --task {task} --measurement m.npy"));
        let operators = matrices(&std::fs::read(folder.path("m.npy")).unwrap(), 5);
        assert_eq!(operators.len(), answers);
        let sum = operators
            .iter()
            .fold(DMatrix::zeros(5, 5), |sum, operator| sum + operator);
        assert!((sum - DMatrix::identity(5, 5)).norm() < 1e-13);
        for operator in &operators {
            assert!(
                (operator + DMatrix::identity(5, 5).scale(1e-13))
                    .cholesky()
                    .is_some()
            );
        }
        let row = |state: &DMatrix<Complex64>| {
            operators
                .iter()
                .map(|operator| (operator * state).trace().re)
                .collect()
        };
        let table: Vec<Vec<f64>> = states.iter().map(row).collect();
        let (value, (lower, upper)) = (earned(&table, |x| x), ends(&result));
        assert!(lower <= value && value <= upper, "{task}: {value}");
        assert!(
            earned(&table, |x| (x + 1) % 3) + earned(&table, |x| (x + 2) % 3) <= most_error,
            "{task}"
        );
        assert!(
            table
                .concat()
                .iter()
                .zip(chances(&result).concat())
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
}
