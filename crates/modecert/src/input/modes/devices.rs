//! Transfer matrices: taken if they are isometries up to rounding, and otherwise refused.

use super::places::were;
use crate::error::{Error, Result};
use crate::input::note::Note;
use crate::input::rounding::digits::{self, READING_BITS};
use modecert_linalg::largest;
use modecert_linalg::matrix::Mat;
use modecert_model::{Device, Interval, Modes, Number, Rectangle, limits};
use modecert_table::Matrix;
use std::f64::consts::SQRT_2;

/// What arithmetic in doubles may leave in a product of matrices, however they are printed.
const ARITHMETIC_ERROR: f64 = 1e-12;
/// Arithmetic in other floats leaves so many times their rounding.
const ARITHMETIC_ULPS: f64 = 4.0;
/// Less than this is no defect, but the width of an enclosure.
const NO_DEFECT: f64 = 1e-30;

/// An error repeats the `notes` so far, since the choice of an axis may be its cause.
pub fn read(matrices: &[Matrix], notes: &mut Vec<Note>) -> Result<Modes> {
    let choices: String = notes
        .iter()
        .map(|note| format!(". Note that {}", note.text))
        .collect();
    isometries(matrices, notes).map_err(|error| Error::input(format_args!("{error}{choices}")))
}

fn isometries(matrices: &[Matrix], notes: &mut Vec<Note>) -> Result<Modes> {
    let (outputs, inputs) = (matrices[0].len(), matrices[0][0].len());
    if matrices.len() < 2 {
        return Err(Error::input("at least two devices are needed"));
    }
    if inputs > outputs {
        return Err(Error::input(format_args!(
            "each device is {outputs}×{inputs}, but a lossless one has a column for each input mode and at least as many rows. \
             Transpose each, or, if the last axis counts the devices, move it to the front with numpy.moveaxis(U, -1, 0)"
        )));
    }
    limits::at_most("the number of devices", matrices.len(), limits::GAME_MODES)?;
    limits::at_most("the number of input modes", inputs, limits::INPUT_MODES)?;

    let (mut devices, mut floats): (Vec<Device>, Vec<Mat<f64>>) = (Vec::new(), Vec::new());
    let (mut rounded, mut merged, mut worst) = (Vec::new(), Vec::new(), 0.0_f64);
    for (index, rows) in matrices.iter().enumerate() {
        let columns: Device = (0..inputs)
            .map(|j| rows.iter().map(|row| row[j].clone()).collect())
            .collect();
        let own = digits::in_doubles(rows)?;
        let defect =
            defect(&columns, &own).map_err(|error| error.at(format!("device {}", index + 1)))?;
        rounded.extend((defect > NO_DEFECT).then_some(index));
        worst = worst.max(defect);

        // Where errors are forbidden, the least difference between two devices would count in full.
        let twin = floats.iter().position(|other| {
            (other - &own)
                .iter()
                .all(|gap| gap.norm() <= ARITHMETIC_ERROR)
        });
        let is_rounded = |device: &Device| digits::evident_error(device, 1.0).is_some();
        let twin = twin.filter(|&twin| {
            is_rounded(&columns)
                || is_rounded(&devices[twin])
                || are_equal(&columns, &devices[twin])
        });
        merged.extend(
            twin.filter(|&twin| !are_equal(&columns, &devices[twin]))
                .map(|_| index),
        );
        devices.push(twin.map_or(columns, |twin| devices[twin].clone()));
        floats.push(own);
    }
    if !rounded.is_empty() {
        let text = format!(
            "{} lossless only up to rounding; U†U differs from I by up to {worst:.1e}, and the columns are made orthonormal, in order",
            were("device", &rounded)
        );
        notes.push(Note::of_change(text, worst, inputs));
    }
    if !merged.is_empty() {
        notes.push(
            format!(
                "{} equal to an earlier one up to rounding, and the certificate states that one",
                were("device", &merged)
            )
            .into(),
        );
    }
    Ok(Modes::Devices(devices))
}

/// Whether the entries are written alike, or have the same closed forms.
fn are_equal(a: &Device, b: &Device) -> bool {
    a.iter().flatten().zip(b.iter().flatten()).all(|(a, b)| {
        let gap = || a.exact()?.plus(&b.exact()?.negated());
        a == b || gap().is_some_and(|gap| gap.is_zero())
    })
}

/// The largest entry of U†U − I, unless one is larger than rounding explains.
fn defect(columns: &Device, floats: &Mat<f64>) -> Result<f64> {
    let evident = digits::evident_error(columns, 1.0).unwrap_or(0.0);
    let error = (SQRT_2 * digits::printing_error(columns)).max(ARITHMETIC_ULPS * evident);
    let size = |j: usize| floats.column(j).iter().map(|z| z.norm()).sum::<f64>();
    let enclose = |column: &Vec<_>| {
        column
            .iter()
            .map(|entry: &Number| entry.enclose(READING_BITS))
            .collect()
    };
    let enclosed: Vec<Vec<Rectangle>> = columns
        .iter()
        .map(enclose)
        .collect::<std::result::Result<_, _>>()?;
    let entry = |(i, j): (usize, usize)| {
        let minus_identity = Rectangle::real(Interval::new(-i32::from(i == j), READING_BITS));
        let gap = enclosed[i]
            .iter()
            .zip(&enclosed[j])
            .fold(minus_identity, |sum, (a, b)| {
                &sum + &(&a.clone().conj() * b)
            });
        let (real, modulus) = (gap.re.lo().to_f64(), gap.norm().abs_sqrt().lo().to_f64());
        if modulus
            <= ARITHMETIC_ERROR
                + error * (size(i) + size(j)).min(2.0 * (floats.nrows() as f64).sqrt())
        {
            return Ok(modulus);
        }
        let fault = match i == j {
            true => format!(
                "column {} keeps the share {:.6} of the power, which is {modulus:.1e} from 1",
                i + 1,
                1.0 + real
            ),
            false => format!("columns {} and {} overlap by {modulus:.1e}", j + 1, i + 1),
        };
        let advice = match i == j && real > 0.0 {
            true => "Normalise the columns, or give more digits",
            false => {
                "Give more digits; or divide out a loss that all modes and devices share, and give the energy that arrives; or \
                 add rows for the modes into which light is lost, which bounds P from above"
            }
        };
        Err(Error::input(format_args!(
            "{fault}, more than rounding explains. A device must be lossless, with orthonormal columns. {advice}"
        )))
    };
    let entries = (0..columns.len()).flat_map(|i| (0..=i).rev().map(move |j| (i, j)));
    Ok(largest(entries.map(entry).collect::<Result<Vec<f64>>>()?))
}
