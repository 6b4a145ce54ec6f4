//! A matrix K as it was printed: taken as it is if valid, and moved to nearby valid modes if rounding has spoilt it.

use super::places;
use crate::error::{Error, Result};
use modecert_check::{Rejection, check_modes};
use modecert_model::{Exact, Fraction, Modes, Number, Probe, Problem, Scenario, Statement, Task};
use nalgebra::DMatrix;
use num_complex::{Complex, Complex64};
use rug::Rational;

/// The most that a repair may change an entry.
const TOLERANCE: f64 = 1.000_001e-3;
/// Decimal places of the repaired amplitudes.
const PLACES: u32 = 14;

pub fn modes(k: &[Vec<Number>], notes: &mut Vec<String>) -> Result<Modes> {
    let order = k.len();
    let values = k
        .iter()
        .flatten()
        .map(|entry| entry.enclose(128))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let values = values
        .iter()
        .map(|z| Complex64::new(z.re.lo().to_f64(), z.im.lo().to_f64()));
    let printed = DMatrix::from_row_iterator(order, order, values);
    let defect = entry_defect(k, &printed)?;
    if is_exactly_hermitian(k) {
        let upper = Modes::Gram((1..order).map(|i| k[i - 1][i..].to_vec()).collect());
        let mut statement = Statement::new(upper.clone(), Scenario::Source, Task::MinError);
        statement.probe = Probe::Fock(1);
        match Problem::new(statement)
            .map_err(Rejection::from)
            .and_then(|problem| check_modes(&problem))
        {
            Ok(_) => return Ok(upper),
            Err(fault) if order < 2 => return Err(Error::input(fault)),
            Err(_) => {}
        }
    }

    let hermitian = (&printed + printed.adjoint()).scale(0.5);
    let eigen = hermitian.try_symmetric_eigen(f64::EPSILON, 100_000);
    let mut eigen =
        eigen.ok_or_else(|| Error::input("the eigenvalues of K could not be computed"))?;
    let least = eigen.eigenvalues.min();
    // Errors of one size in every entry move the eigenvalues by about 2√N times that, and at most N − 1 times.
    let spread = (3.0 * (order as f64).sqrt()).min(1.5 * (order - 1) as f64) * rounding(k);
    let indefinite = || {
        Error::input(format!(
            "K is not positive semidefinite: it has the eigenvalue {least:.4}"
        ))
    };
    let bearable = TOLERANCE.max(spread);
    if least < -bearable {
        return Err(indefinite());
    }
    let noise = spread.max(3.0 * defect.max(-least)).min(2.0 * bearable);
    eigen
        .eigenvalues
        .apply(|value| *value = if *value > noise { *value } else { 0.0 });
    let rank = eigen
        .eigenvalues
        .iter()
        .filter(|&&value| value > 0.0)
        .count();

    let truncated = eigen.recompose();
    let candidates = [noise, 0.0]
        .into_iter()
        .map(|noise| factor(truncated.clone(), rank, noise));
    let mut candidates = candidates.map(|rows| (largest_change(&rows, &printed), rows));
    let (change, rows) = candidates
        .find(|(change, _)| *change <= TOLERANCE)
        .ok_or_else(indefinite)?;
    notes.push(format!(
        "K is valid only up to rounding, and was moved to nearby modes of rank {rank}; the largest change to an entry \
         is {change:.1e}, and the certificate states the new modes"
    ));
    Ok(Modes::Vectors(
        rows.iter()
            .map(|row| row.iter().map(decimal).collect())
            .collect::<Result<_>>()?,
    ))
}

/// How far the overlaps of these rows are from the printed ones.
fn largest_change(rows: &[Vec<Complex<i128>>], printed: &DMatrix<Complex64>) -> f64 {
    let entry = |a: usize, i: usize| Complex64::new(rows[i][a].re as f64, rows[i][a].im as f64);
    let mut unit = DMatrix::from_fn(rows[0].len(), rows.len(), entry);
    for mut column in unit.column_iter_mut() {
        column.normalize_mut();
    }
    (unit.ad_mul(&unit) - printed)
        .iter()
        .map(|z| z.norm())
        .fold(0.0, f64::max)
}

/// The largest fault of single entries, or an error that names one beyond repair.
fn entry_defect(k: &[Vec<Number>], printed: &DMatrix<Complex64>) -> Result<f64> {
    let mut defect: f64 = 0.0;
    for (i, j) in (0..k.len()).flat_map(|i| (i..k.len()).map(move |j| (i, j))) {
        let entry =
            |i: usize, j: usize| format!("row {}, column {} holds {:.60}", i + 1, j + 1, k[i][j]);
        let (z, mirror) = (printed[(i, j)], printed[(j, i)].conj());
        let (skew, excess) = if i == j {
            ((z - 1.0).norm(), 0.0)
        } else {
            ((z - mirror).norm(), z.norm() - 1.0)
        };
        if skew > TOLERANCE || !skew.is_finite() {
            return Err(Error::input(match i == j {
                true => format!("the diagonal of K must be 1, but {}", entry(i, j)),
                false => {
                    format!(
                        "K is not Hermitian: {}, and {}, which is not its conjugate",
                        entry(i, j),
                        entry(j, i)
                    )
                }
            }));
        }
        if excess > TOLERANCE {
            return Err(Error::input(format!(
                "an overlap must have |k| at most 1, but {}",
                entry(i, j)
            )));
        }
        defect = defect.max(skew);
    }
    Ok(defect)
}

/// Whether K has a unit diagonal and mirrors itself, in closed form or else to 70 digits.
fn is_exactly_hermitian(k: &[Vec<Number>]) -> bool {
    let conjugates = |a: &Number, b: &Number| {
        let gap = a
            .exact()
            .zip(b.exact())
            .and_then(|(a, b)| a.plus(&b.conj().times(&Exact::integer(-1))?)?.norm());
        gap.and_then(|gap| gap.rational())
            .map(|gap| gap == 0)
            .unwrap_or_else(|| {
                let gap = a
                    .enclose(256)
                    .ok()
                    .zip(b.enclose(256).ok())
                    .map(|(a, b)| [&a.re - &b.re, &a.im + &b.im]);
                gap.is_some_and(|gap| gap.iter().all(|part| *part.abs().hi() < 1e-70))
            })
    };
    let one: Option<Number> = "1".parse().ok();
    (0..k.len()).all(|i| {
        one.as_ref().is_some_and(|one| conjugates(&k[i][i], one))
            && (0..i).all(|j| conjugates(&k[i][j], &k[j][i]))
    })
}

/// The error that printing has left in each entry, from the number of decimal places that the longest ones have.
fn rounding(k: &[Vec<Number>]) -> f64 {
    let finest = |entry: &Number| {
        let text = entry.to_string().replace("e-", "e~");
        text.split(['+', '-', 'i'])
            .filter_map(|part| places(&part.replace('~', "-")))
            .max()
    };
    let mut all: Vec<i32> = k
        .iter()
        .flatten()
        .filter_map(finest)
        .filter(|&places| places > 0)
        .collect();
    all.sort_unstable();
    // Printing to so many significant digits gives small entries more places, so the median is the fair count.
    all.get(all.len() / 2)
        .map_or(0.0, |&places| 0.5 * 0.1f64.powi(places.max(3)))
        .max(2e-15)
}

/// Rows v_i, in units of 10^(−2·PLACES), with ⟨v_i|v_j⟩ ≈ K_ij for a K of the given rank.
///
/// Each mode outside a basis is an exact combination of the basis, without the modes whose part in it is only
/// `noise`. So a mode that lay outside the span of the others still does, and can still be recognised.
fn factor(mut k: DMatrix<Complex64>, rank: usize, noise: f64) -> Vec<Vec<Complex<i128>>> {
    let order = k.nrows();
    let (mut basis, mut l) = (Vec::new(), DMatrix::<Complex64>::zeros(order, rank));
    for a in 0..rank {
        let pivot = (0..order).fold(0, |best, i| {
            if k[(i, i)].re > k[(best, best)].re + 1e-12 * k[(i, i)].re {
                i
            } else {
                best
            }
        });
        let column = k.column(pivot).unscale(k[(pivot, pivot)].re.sqrt());
        k -= &column * column.adjoint();
        l.set_column(a, &column.conjugate());
        basis.push(pivot);
    }
    let triangle = l.select_rows(&basis).lower_triangle();
    let coordinates = triangle
        .tr_solve_lower_triangular(&l.transpose())
        .unwrap_or_else(|| l.transpose());
    let units = |z: Complex64| {
        let part = |x: f64| (x * 10f64.powi(PLACES as i32)).round() as i128;
        Complex::new(part(z.re), part(z.im))
    };
    let row = |i: usize| {
        let parts = (0..rank)
            .filter(|&b| coordinates[(b, i)].norm() > noise)
            .map(|b| (b, units(coordinates[(b, i)])));
        let parts: Vec<_> = parts.collect();
        (0..rank)
            .map(|a| {
                parts
                    .iter()
                    .map(|&(b, part)| part * units(triangle[(b, a)]))
                    .sum()
            })
            .collect()
    };
    (0..order).map(row).collect()
}

fn decimal(z: &Complex<i128>) -> Result<Number> {
    let part = |x: i128| Fraction::from(Rational::from((x, 10i128.pow(2 * PLACES))));
    let text = match z.im {
        0 => part(z.re).to_string(),
        im => format!(
            "{}{}{}i",
            part(z.re),
            if im < 0 { '-' } else { '+' },
            part(im.abs())
        ),
    };
    Ok(text.parse()?)
}
